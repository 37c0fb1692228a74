import json
import pickle

import mobius_gsa as gsa
import numpy as np
import pandas as pd
import pytest
from models import CUBE, S1, S2, S13, SQUARE, assert_within_errors, ishigami, line
from SALib.analyze import sobol as salib_analyze
from SALib.sample import sobol as salib_sample
from scipy import stats

PROBLEM = {"num_vars": 3, "names": list(CUBE), "bounds": list(CUBE.values())}


@pytest.fixture(scope="module")
def runs():
    """Points, their outputs, and the result of the same study in one go."""
    points = gsa.sample(SQUARE, n=64)
    return points, line(points), gsa.run(line, SQUARE, n=64)


def same_numbers(one, other):
    return one.to_dict()["outputs"] == other.to_dict()["outputs"]


@pytest.mark.parametrize(
    "keys",
    [
        {"design": "radial"},
        {"design": "permutation", "seed": 7, "n": 100},
        {"design": "full", "sampler": "random", "batches": 16, "level": 0.9},
        {"control_variate": True, "n": 256},
        {"dependence": {"pairs": [["x1", "x3", 0.5]]}},
    ],
    ids=str,
)
def test_sample_and_analyze_give_the_bits_of_run(keys):
    inputs = {"x3": stats.norm(0, 1), "x2": (0, 3), "x1": (-3, 3), "fixed": 5}
    points, whole = gsa.sample(inputs, **keys), gsa.run(ishigami, inputs, **keys)
    assert points.names == list(inputs) and points.shape == (whole.runs, 4)
    assert same_numbers(gsa.analyze(points, ishigami(points)), whole)
    assert same_numbers(gsa.analyze(points, ishigami(points), inputs), whole)
    assert same_numbers(gsa.analyze(np.array(points), ishigami(points), inputs, **keys), whole)


def test_a_sample_remembers_its_study_and_its_parts_do_not(runs):
    points, outputs, whole = runs
    for kept in (pickle.loads(pickle.dumps(points)), points.copy("F")):
        assert same_numbers(gsa.analyze(kept, outputs), whole)
    parts = points[:, 0], points[0], points * 2, points @ [1, 2], points.sum(axis=1), *points.T
    assert {type(part) for part in parts} == {np.ndarray} and type(points.max()) is np.float64
    assert gsa.analyze(np.array(points), outputs).inputs == ["x1", "x2"]


def test_python_and_the_command_exchange_files(command, tmp_path):
    study, x, y = (tmp_path / name for name in ("study.toml", "x.npy", "y.txt"))
    study.write_text("inputs = { a = [0, 1], b = [0, 1] }\nanalysis.n = 64")
    command("sample", study, "-o", x)
    np.testing.assert_array_equal(np.load(x), gsa.sample(study))
    np.savetxt(y, line(np.load(x)))
    printed = command("analyze", study, "-X", x, "-Y", y, "--format", "json")
    assert gsa.analyze(x, [y], study).to_dict() == json.loads(printed)


def test_salibs_sample_gives_salibs_indices():
    points = salib_sample.sample(PROBLEM, 4096, seed=1)
    theirs = salib_analyze.analyze(PROBLEM, ishigami(points), num_resamples=2)
    result = gsa.analyze(points, ishigami(points), PROBLEM)
    assert_within_errors(result.indices("total"), [S1 + S13, S2, S13])
    np.testing.assert_allclose(result.first_order, theirs["S1"], atol=0.02)
    with pytest.raises(gsa.InputError, match=r"analyze\(X, Y, problem\)"):
        gsa.analyze(PROBLEM, ishigami(points))


def test_frames_and_dicts_bring_their_names(runs):
    points, outputs, whole = runs
    frame = pd.DataFrame(points, columns=points.names)[["b", "a"]]
    columns = {"line": outputs, "a squared": points[:, 0] ** 2}
    for table in (columns, pd.DataFrame(columns)):
        result = gsa.analyze(frame, table, SQUARE)
        assert (result.inputs, result.outputs) == (["a", "b"], list(columns))
        np.testing.assert_array_equal(result.total[0], whole.total)
    assert gsa.analyze(frame, outputs, outputs="depth").outputs == ["depth"]


def test_moved_lines_are_put_back_by_their_run_or_refused(runs):
    points, outputs, whole = runs
    moved = pd.Series(outputs).sample(frac=1, random_state=0)
    with pytest.raises(gsa.InputError, match="different orders"):
        gsa.analyze(points, moved)
    named = moved.rename_axis("run")
    for table in (named, named.reset_index(name="y")):
        assert same_numbers(gsa.analyze(points, table), whole)
        assert gsa.analyze(points, table, outputs="depth").outputs == ["depth"]


def test_columns_go_by_name_and_lines_by_their_labels(runs):
    points = runs[0]
    truth = gsa.analyze(points, np.array(points), outputs=["cost", "depth"])
    labels = [f"job {k}" for k in range(len(points))]
    x = pd.DataFrame(np.array(points), labels, ["a", "b"])
    y = pd.DataFrame({"depth": x.b, "time": 1.0, "cost": x.a})
    turned = [run.iloc[:: (-1) ** k] for k, (_, run) in enumerate(y.iterrows())]
    for table in (y, y[::-1], {"depth": x.b[::-1], "cost": x.a}, turned, list(map(dict, turned))):
        assert same_numbers(gsa.analyze(x, table, SQUARE, outputs=["cost", "depth"]), truth)
    problem = {"names": ["a", "b"], "bounds": [[0, 1]] * 2, "outputs": ["cost", "depth"]}
    assert same_numbers(gsa.analyze(x, y, problem), truth)
    assert gsa.analyze(points, [run[["depth", "cost"]] for run in turned]).outputs == ["y1", "y2"]
    with pytest.raises(gsa.InputError, match="but Y has `depth`, `time`, `cost`"):
        gsa.analyze(points, y, outputs=["cost", "h", "t"])
    with pytest.raises(gsa.InputError, match="different lines"):
        gsa.analyze(x[1:], y[:-1])


def test_masked_values_are_failed_runs_in_any_container(runs):
    points, outputs, _ = runs
    holed = np.ma.masked_equal(np.where(np.arange(len(outputs)) == 21, -9999, outputs), -9999)
    lines = [holed[k : k + 1] for k in range(len(holed))]
    nullable = pd.DataFrame({"y": holed.filled(np.nan), "z": outputs}, dtype="Float64")
    for table in (lines, list(holed), holed.astype(object), {"y": list(holed)}, nullable):
        with pytest.raises(gsa.ModelError, match="run 21 "):
            gsa.analyze(points, table)


def test_a_failed_run_stops_the_analysis_or_drops_its_row(runs):
    points, outputs, _ = runs
    holed = np.where(np.arange(len(outputs)) == 21, np.nan, outputs)
    with pytest.raises(gsa.ModelError, match=r'(?s)run 21 .*on_failure="drop"'):
        gsa.analyze(points, holed)
    with pytest.warns(gsa.StudyWarning, match="dropped-rows") as caught:
        assert gsa.analyze(points, holed, on_failure="drop").to_dict()["dropped_rows"] == 1
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda y: y[:-1], "Y has 255 runs, but X has 256"),
        (lambda y: np.array([y, y]), "a line for each run"),
        (lambda y: y.reshape(4, 8, 8), "must have shape"),
        (lambda y: [], "must have shape"),
        (lambda y: {"y": y, "z": y[1:]}, "one shape"),
        (lambda y: y * 1j, "not complex"),
        (lambda y: "missing.csv", "missing.csv"),
    ],
)
def test_outputs_that_do_not_fit_are_refused(runs, spoil, message):
    with pytest.raises(gsa.InputError, match=message):
        gsa.analyze(runs[0], spoil(runs[1]))


def test_runs_without_a_design_get_a_surrogate():
    points = np.random.default_rng(0).uniform(-np.pi, np.pi, (150, 3))
    with pytest.warns(gsa.StudyWarning, match="surrogate"):
        result = gsa.analyze(points, ishigami(points), CUBE)
    np.testing.assert_allclose(result.total, [S1 + S13, S2, S13], atol=0.005)
    assert "Predicted against actual" in result._repr_html_()
