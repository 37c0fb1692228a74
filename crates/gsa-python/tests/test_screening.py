"""Morris's method, and the measures beyond the variance."""

from concurrent.futures import ThreadPoolExecutor

import matplotlib.pyplot as plt
import mobius_gsa as gsa
import numpy as np
import pytest
from models import CUBE, REPEATS, SQUARE, adaptive, ishigami, line
from SALib.analyze import morris, pawn
from SALib.sample import morris as morris_sample

pytestmark = pytest.mark.filterwarnings("ignore:surrogate|few-rows")

SIX = dict.fromkeys("abcdef", (0, 1))
PROBLEM = {"num_vars": 3, "names": list(CUBE), "bounds": [[0.5, 3]] * 3}


@pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning")
@pytest.mark.parametrize(
    "more", [{}, {"groups": ["g", "h", "g"]}, {"dists": ["norm", "unif", "unif"]}], ids=str
)
def test_salibs_trajectories_give_salibs_measures(more):
    problem = PROBLEM | more
    points = morris_sample.sample(problem, 12, seed=1)
    assert np.isinf(points).any() == ("dists" in more)
    outputs = ishigami(points.clip(-2, 4))
    theirs = morris.analyze(problem, points, outputs, num_resamples=2)
    ours = gsa.analyze(points, outputs, problem).measures
    for name in ("mu", "mu_star", "sigma"):
        np.testing.assert_allclose(ours[name].estimate, np.asarray(theirs[name]), rtol=1e-10)


def test_pawn_is_salibs_median():
    points = np.random.default_rng(1).random((200, 3))
    outputs = points @ [1, 1.5, 0]
    ours = gsa.analyze(points, outputs, measures="pawn").measures["pawn"]
    theirs = pawn.analyze(PROBLEM, points, outputs)["median"]
    # SALib leaves an input's largest value out of its last class, which can move the median.
    np.testing.assert_allclose(ours.estimate[:2], theirs[:2], rtol=1e-10)
    assert ours.estimate[2] == pytest.approx(theirs[2], abs=0.01)
    assert (ours.p_adjusted < 0.05).tolist() == [True, True, False]


def test_morris_gives_slopes_and_no_shares():
    result = gsa.run(lambda a, b: {"y": a - 2 * b, "z": 3 * b}, SQUARE, design="morris")
    np.testing.assert_allclose(result.measures["mu"].estimate, [[1, -2], [0, 3]])
    np.testing.assert_allclose(result.to_frame("mu_star")["estimate"], [1, 2, 0, 3])
    with pytest.raises(gsa.InputError, match=r"no `total`.*no shares of the variance"):
        result.indices("total", "y")
    with pytest.raises(gsa.InputError, match="compare the intervals"):
        result.test("greater", index="total", inputs="a", than="b")


def test_morris_gives_the_same_bits_however_it_is_run():
    result = gsa.run(ishigami, CUBE, design="morris")
    with ThreadPoolExecutor(2) as pool:
        assert gsa.run(ishigami, CUBE, design="morris", executor=pool) == result
    points = gsa.sample(CUBE, design="morris")
    assert gsa.analyze(points, ishigami(points)).to_frame().equals(result.to_frame())


def test_morris_is_drawn_as_mu_star_against_sigma():
    inputs = dict.fromkeys("abcd", (0, 1))
    result = gsa.run(lambda a, b, c, d: a + b + 4 * c * c + 0 * d, inputs, design="morris")
    (axes,) = result.plot().axes
    drawn = [result.measures[name].estimate for name in ("mu_star", "sigma")]
    assert np.array_equal(axes.collections[-1].get_offsets().T, drawn)
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("μ*", "σ")
    assert [sorted(text.get_text().split(", ")) for text in axes.texts] == [
        ["c"],
        ["a", "b"],
        ["d"],
    ]

    # Categories have no σ.
    soils = {"a": (0, 1), "soil": ["clay", "sand"]}
    (axes,) = gsa.run(lambda a, soil: 9 * a + (soil == "clay"), soils, design="morris").plot().axes
    assert len(axes.patches) == 2 and axes.patches[0].get_width() == pytest.approx(9)

    end, level = gsa.run(adaptive, SQUARE, vectorized=False, design="morris").plot().axes
    assert (end.get_ylabel(), level.get_ylabel()) == ("σ", "μ*")
    plt.close("all")


@pytest.mark.parametrize("has_executor", [False, True])
def test_a_surrogate_takes_in_stored_trajectories(tmp_path, has_executor):
    keys, calls = {"store": tmp_path / "runs", "version": "1", "vectorized": False}, []

    def model(x):
        calls.append(x)
        return line(x)

    screened = gsa.run(model, SIX, design="morris", n=4, **keys)
    calls.clear()
    keys |= {"surrogate": True, "n": 16}
    with ThreadPoolExecutor(2) as pool:
        result = gsa.run(model, SIX, executor=pool if has_executor else None, **keys)
    assert (result.runs, result.runs_reused) == (16 + screened.runs, screened.runs)
    np.testing.assert_allclose(result.total, [0.2, 0.8, 0, 0, 0, 0], atol=0.01)
    assert gsa.run(model, SIX, **keys) == result
    assert gsa.run(model, SIX, reuse_morris=False, **keys).runs == 16
    assert len(calls) == 16 + REPEATS


def test_the_trajectories_of_a_model_that_has_changed_are_not_taken_in(tmp_path):
    keys = {"store": tmp_path / "runs", "version": "1"}
    gsa.run(lambda x: line(x), SIX, design="morris", n=4, **keys)
    with pytest.raises(gsa.ModelError, match="store"):
        gsa.run(lambda x: line(x) + 1, SIX, surrogate=True, n=16, **keys)


def test_an_executor_takes_in_a_commands_trajectories(command_study):
    store = command_study.with_name("runs")
    screened = gsa.run(command_study, design="morris", n=8, store=store)
    with ThreadPoolExecutor(1) as pool:
        result = gsa.run(command_study, surrogate=True, n=16, executor=pool, store=store)
    # Two inputs have so few points that the store also holds later trajectories, which add none.
    assert 0 < result.runs_reused == result.runs - 16 <= screened.runs
