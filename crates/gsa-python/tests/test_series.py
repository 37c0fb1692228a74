"""Curves as outputs. Those here are a + b t, in which a has the share 1 / (1 + t²)."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import matplotlib.pyplot as plt
import mobius_gsa as gsa
import numpy as np
import pandas as pd
import pytest
from models import REPEATS, SQUARE, adaptive

T = pd.Index([0.01, 0.1, 1, 10], name="time")
TIMES = T.to_numpy()


def shares(t):
    return np.c_[1 / (1 + t**2), t**2 / (1 + t**2)]


def numbers(result):
    return [result.to_dict()[key] for key in ("outputs", "series")]


def one(a, b):
    return pd.Series(a + b * TIMES, T)


def many(a, b):
    return pd.DataFrame(a[:, None] + np.outer(b, T), columns=T)


@pytest.fixture(scope="module")
def mixed():
    def model(a, b):
        return {"level": many(a, b), "cost": a, "steps": np.c_[a, b, 0 * a]}

    return gsa.run(model, SQUARE, n=256)


def test_a_series_has_indices_along_its_axis(mixed):
    level, steps = mixed.series.values()
    assert mixed.outputs[:5] == ["level[0.01]", "level[0.1]", "level[1]", "level[10]", "cost"]
    assert (level.name, level.axis, level.at.tolist()) == ("level", "time", list(T))
    np.testing.assert_allclose(level.total, shares(TIMES), atol=0.02)
    np.testing.assert_allclose(level.mean, (1 + TIMES) / 2, atol=0.02)
    frame = level.to_frame("first_order", "high")
    assert frame.index.equals(T) and frame.index.name == "time"
    assert frame.loc[1.0, "b"] == mixed.indices("first_order", "level[1]").high[1]
    assert (steps.axis, steps.at.tolist()) == (None, [0, 1, 2])
    np.testing.assert_allclose(steps.shapley, [[1, 0], [0, 1], [np.nan] * 2], atol=0.02)
    assert pickle.loads(pickle.dumps(mixed)).series.keys() == {"level", "steps"}


def test_a_series_has_one_aggregate_and_unlike_outputs_have_none(mixed):
    truth = np.array([len(T), sum(TIMES**2)]) / (len(T) + sum(TIMES**2))
    np.testing.assert_allclose(mixed.series["level"].aggregate().estimate, truth, atol=0.01)
    np.testing.assert_allclose(mixed.indices("shapley", "steps").estimate, 0.5, atol=0.02)
    lines = mixed.to_frame("total").query("series == 'level' and inputs == 'b'")
    np.testing.assert_allclose(lines["at"], [*T, np.nan])
    np.testing.assert_allclose(lines["estimate"], [*shares(TIMES)[:, 1], truth[1]], atol=0.02)
    assert "aggregated" not in mixed.to_dict()
    assert "4 points, time from 0.01 to 10\n  first_order: b 0.9" in repr(mixed.series["level"])
    with pytest.raises(gsa.InputError, match=r"one of \['cost', 'level', 'steps'\]"):
        mixed.indices("total")


@pytest.mark.parametrize(
    ("model", "vectorized"),
    [
        (lambda a, b: {"y": many(a, b)}, True),
        (lambda a, b: {"y": list(map(one, a, b))}, True),
        (lambda x: [{"y": one(*point)} for point in x], True),
        (one, False),
        (lambda a, b: {"y": one(a, b)[::-1]}, False),
        (lambda x: one(*x).to_frame("y"), False),
    ],
)
def test_every_form_of_a_curve_gives_the_same_bits(model, vectorized):
    assert gsa.run(model, SQUARE, n=32, vectorized=vectorized) == gsa.run(many, SQUARE, n=32)


def test_what_the_release_read_as_an_array_keeps_its_names_and_its_aggregate():
    plain = gsa.run(lambda x: many(*x.T).to_numpy(), SQUARE, n=32)
    result = gsa.run(lambda x: many(*x.T), SQUARE, n=32)
    assert result.outputs == result.series["y"].outputs == ["y1", "y2", "y3", "y4"]
    pooled = plain.to_dict()["aggregated"]
    assert result.indices("total").estimate[0] == pytest.approx(pooled["total"][0]["estimate"])
    assert "aggregated" in result.to_dict()
    uneven = gsa.run(lambda x: many(*x.T).set_axis([0, 1, 2, 9], axis=1), SQUARE, n=32)
    assert uneven.to_dict()["aggregated"] == pooled and "in a dict" in uneven.notes[-1]
    with pytest.warns(gsa.StudyWarning, match="labels-differ"):
        moving = gsa.run(lambda x: one(*x).set_axis(T * (1 + x[0])), SQUARE, n=32, vectorized=False)
    np.testing.assert_array_equal(moving.total, plain.total)


def test_axes_that_differ_are_interpolated_to_that_of_the_first_success():
    def fails_first(a, b):
        return np.nan if a == points[0, 0] else adaptive(a, b)

    points, keys = gsa.sample(SQUARE, n=64), {"n": 64, "vectorized": False, "on_failure": "drop"}
    second = next(point for point in points if point[0] != points[0, 0])
    with pytest.warns(gsa.StudyWarning, match="dropped-rows") as caught:
        result = gsa.run(fails_first, SQUARE, **keys)
    level = result.series["level"]
    assert level.at.tolist() == adaptive(*second)["level"].index.tolist() and len(caught) == 1
    np.testing.assert_allclose(level.total, shares(level.at), atol=0.06)
    assert "axis of `level` differs between runs" in result.notes[-1]


@pytest.mark.filterwarnings("ignore:rough-intervals|dominant-run")
def test_a_run_that_ends_early_is_told_of_and_a_curve_needs_an_axis():
    def ends_early(a, b):
        return {"y": one(a, b)[: 4 if a == first[0] else 3]}

    first, keys = gsa.sample(SQUARE, n=32)[0], {"n": 32, "vectorized": False}
    with pytest.warns(gsa.StudyWarning, match="extrapolated.* to 10, .* only 0.01 to 1\\."):
        gsa.run(ends_early, SQUARE, **keys)
    with pytest.warns(gsa.StudyWarning, match="curves-cut.* only from 0.01 to 1,"):
        gsa.run(lambda a, b: one(a, b)[: 3 if a == first[0] else 4], SQUARE, **keys)
    for model, message in [
        (lambda a, b: {"y": ends_early(a, b)["y"].to_numpy()}, "no axis to match them by"),
        (lambda a, b: pd.Series([a, b, a], [0, 1, 0]), "comes back"),
        (lambda a, b: pd.Series([a, b], [0, np.nan]), "must be finite"),
        (lambda a, b: {"y": pd.Series([a, b], pd.date_range("2020", periods=2))}, "for dates"),
    ]:
        with pytest.raises(gsa.InputError, match=message):
            gsa.run(model, SQUARE, **keys)
    with pytest.raises(gsa.ModelError, match="nan for `y` at 10"):
        gsa.run(lambda a, b: one(a, b).mask(T > 5), SQUARE, **keys)


class Solver:
    def __init__(self, limit=np.inf):
        self.runs, self.limit = 0, limit

    def __call__(self, a, b):
        if self.runs >= self.limit:
            raise KeyboardInterrupt
        self.runs += 1
        return adaptive(a, b) if b < 0.95 else np.nan


@pytest.mark.filterwarnings("ignore:dropped-rows|few-rows")
def test_a_store_resumes_curves_with_the_same_bits_and_pays_once(tmp_path):
    keys = {"n": 32, "vectorized": False, "on_failure": "drop"}
    kept = {"store": tmp_path / "runs", "version": "1", **keys}
    with pytest.raises(KeyboardInterrupt):
        gsa.run(Solver(limit=60), SQUARE, **kept)
    rest, whole = Solver(), gsa.run(Solver(), SQUARE, **keys)
    with ThreadPoolExecutor(1) as pool:
        resumed = gsa.run(rest, SQUARE, executor=pool, **kept)
    assert numbers(resumed) == numbers(whole) and resumed.runs_reused >= 16
    assert rest.runs == 128 + REPEATS - resumed.runs_reused
    assert numbers(gsa.run(Solver(limit=0), SQUARE, **kept)) == numbers(whole)
    assert gsa.run(Solver(limit=0), SQUARE, outputs="end", **kept).outputs == ["end"]


def test_runs_made_elsewhere_bring_their_curves():
    points = gsa.sample(SQUARE, n=32)
    whole = gsa.run(adaptive, SQUARE, n=32, vectorized=False)
    assert numbers(gsa.analyze(points, [adaptive(*point) for point in points])) == numbers(whole)
    whole, frame = gsa.run(many, SQUARE, n=32), many(*points.T)
    assert numbers(gsa.analyze(points, {"y": frame})) == numbers(whole)
    with pytest.raises(gsa.InputError, match="different orders"):
        gsa.analyze(points, {"y": frame[::-1]})
    runs = [adaptive(*point) for point in points]
    runs[7]["level"].iloc[1] = -9999
    with pytest.warns(gsa.StudyWarning, match="dropped-rows|few-rows"):
        assert gsa.analyze(points, runs, missing=-9999).to_dict()["dropped_rows"] == 1
    stated = gsa.analyze(points, frame.add_prefix("t"), series="depth=t0.01:t10.0").series["depth"]
    assert stated.at.tolist() == list(T) and (stated.total == whole.total).all()


def test_a_surrogate_predicts_a_series():
    result = gsa.run(lambda a, b: {"cost": a, "y": many(a, b)}, SQUARE, n=32, surrogate=True)
    point = {"b": [0.25], "a": [0.5]}
    np.testing.assert_allclose(result.predict(point, "y"), [0.5 + 0.25 * TIMES], atol=1e-3)
    np.testing.assert_allclose(result.predict(point, "cost"), [0.5], atol=1e-3)


def test_a_series_is_one_panel_along_its_axis(mixed):
    cost, level, steps = mixed.plot().axes
    assert [axes.get_title() for axes in (cost, level, steps)] == ["cost", "level", "steps"]
    assert (level.get_xscale(), level.get_xlabel(), steps.get_xscale()) == ("log", "time", "linear")
    total = mixed.series["level"].indices("total")
    assert level.lines[0].get_label() == "b"
    np.testing.assert_array_equal(level.lines[0].get_xydata(), np.c_[T, total.estimate[:, 1]])
    band = level.collections[0].get_paths()[0].vertices[:, 1]
    assert set(band) == {*total.low[:, 1], *total.high[:, 1]}
    assert len(mixed.plot("level", top=1).axes[0].collections) == 1
    with pytest.raises(gsa.InputError, match="must be one of"):
        mixed.plot(ax=level)
    plt.close("all")


def test_many_plain_outputs_share_a_panel():
    t = np.linspace(-1, 4, 11)

    def drawn(names):
        result = gsa.run(lambda x: x[:, [0]] + x[:, [1]] * t, SQUARE, n=32, outputs=names)
        return result, result.plot().axes

    for names, at in [(t, t), (None, range(1, 12))]:
        _, (axes,) = drawn(names)
        np.testing.assert_array_equal(axes.lines[0].get_xdata(), at)
    result, (axes, _) = drawn(list("ABCDEFGHIJK"))
    np.testing.assert_array_equal(axes.images[0].get_array(), result.total[:, ::-1])
    plt.close("all")


@pytest.mark.parametrize("direction", [1, -1])
def test_bare_curves_that_go_by_place_are_told_of_if_their_axes_differ(direction):
    def model(x):
        return pd.Series([2 * x[0], 2 * x[1]], [0, direction * (1 + x[0])])

    points = gsa.sample(SQUARE, n=32)
    with pytest.warns(gsa.StudyWarning, match="labels-differ"):
        gsa.run(model, SQUARE, n=32, vectorized=False)
    with pytest.warns(gsa.StudyWarning, match="labels-differ"):
        gsa.analyze(points, [model(x) for x in points])
