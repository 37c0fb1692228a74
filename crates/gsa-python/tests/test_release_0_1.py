"""A Python program written against release 0.1 (commit b8cabd6).

This file is frozen, and so uses no other file of the tests. The rules are in
crates/gsa-cli/tests/release-0.1/README.md.
"""

import copy
import inspect
import json
import pickle
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import mobius_gsa as gsa
import numpy as np
import pandas as pd
import pytest
import scipy.stats
from SALib.sample import sobol

matplotlib.use("agg")
pytestmark = pytest.mark.filterwarnings("ignore::mobius_gsa.StudyWarning")

INPUTS = {"a": (0, 1), "b": (0, 1), "c": (-1, 2), "d": (0, 1)}
FORMULA = "a + 2 * b * c + a * b * d / (1 + d)"
NUMBERS = ["estimate", "se", "low", "high", "p_value", "p_adjusted"]
RADIAL = {"design": "radial", "n": 64}
RADIAL_TOTAL = [0.06445649687, 0.2966882448, 0.8326114352, 0.001577354027]


def model(x):
    a, b, c, d = x.T
    return a + 2 * b * c + a * b * d / (1 + d)


def assert_close(found, recorded):
    """The last bits may depend on the CPU."""
    np.testing.assert_allclose(found, recorded, rtol=1e-9, atol=1e-9)
    assert np.shape(found) == np.shape(recorded)


@pytest.fixture(scope="module")
def result():
    return gsa.run(model, INPUTS, n=256, seed=1, all_sets=True)


SHOWN = "scale='share' all_sets=False threads=None progress=None"
SIGNATURES = [
    (
        gsa.run,
        "model inputs=None",
        "vectorized=True outputs=None chunk=None dependence=None tests=None executor=None "
        f"workers=None store=None version=None watch=None retry_failed=False {SHOWN}",
    ),
    (gsa.sample, "inputs", "dependence=None"),
    (gsa.analyze, "X Y inputs=None", f"outputs=None dependence=None tests=None surrogate {SHOWN}"),
    (gsa.linear_gaussian, "beta covariance", f"names=None {SHOWN}"),
    (gsa.load, "path", ""),
    (gsa.Result.indices, "self kind output=None", ""),
    (gsa.Result.test, "self kind", ""),
    (gsa.Result.contrast, "self terms output=None", ""),
    (gsa.Result.covariance, "self kind output=None", ""),
    (gsa.Result.to_frame, "self kind=None", ""),
    (gsa.Result.to_salib, "self output=None", ""),
    (gsa.Result.plot, "self output=None", "top=20 ax=None"),
    (gsa.Result.save, "self path", ""),
    (gsa.Result.save_report, "self path", ""),
    (gsa.Indices, "sets estimate se low high p_value p_adjusted", ""),
    (gsa.Interval, "estimate se low high", ""),
    (gsa.kernel.zeta, "array threads=1", "axis=-1"),
    (gsa.kernel.mobius, "array threads=1", "axis=-1"),
    (gsa.kernel.superset_zeta, "array threads=1", "axis=-1"),
    (gsa.kernel.superset_mobius, "array threads=1", "axis=-1"),
    (gsa.kernel.walsh_hadamard, "array threads=1", "axis=-1"),
]


@pytest.mark.parametrize(("function", "by_place", "by_name"), SIGNATURES)
def test_parameters_keep_their_places_names_and_defaults(function, by_place, by_name):
    signature = inspect.signature(function)
    places = [word.partition("=")[0] for word in by_place.split()]
    names = [word.partition("=")[0] for word in by_name.split()]
    assert list(signature.bind(*places).arguments) == places
    assert set(signature.bind(**dict.fromkeys(places + names)).arguments) == {*places, *names}
    for word in f"{by_place} {by_name}".split():
        name, _, default = word.partition("=")
        assert not default or repr(signature.parameters[name].default) == default, word


def test_the_package_keeps_its_names_and_its_command():
    names = "Indices InputError Interval ModelError Result Sample StudyWarning analyze kernel"
    assert {*names.split(), "linear_gaussian", "load", "run", "sample"} <= set(gsa.__all__)
    command = [sys.executable, "-m", "mobius_gsa", "--version"]
    assert gsa.__version__ in subprocess.check_output(command, text=True)


def test_a_result_has_its_arrays(result):
    assert isinstance(result, gsa.Result)
    assert (result.inputs, result.outputs, result.design) == (["a", "b", "c", "d"], ["y"], "full")
    assert (result.n, result.runs, result.runs_reused) == (256, 4096, 0)
    assert isinstance(result.notes, list) and isinstance(result.warnings, list)
    assert_close([result.mean, result.variance], [1.086186134, 1.296899212])
    assert_close(result.first_order, [0.08528048524, 0.1078868157, 0.6328444627, 0.0008700942597])
    assert_close(result.total, [0.08636185962, 0.2806145769, 0.8045621002, 0.001708207284])
    assert_close(result.shapley, [0.0857997388, 0.1942292626, 0.7187032814, 0.001267717137])
    assert_close(result.second_order[1], [0.0005623916166, np.nan, 0.1717176375, 0.0003191302587])
    assert_close(
        result.total_interaction[1], [0.0006909934236, np.nan, 0.1717176375, 0.0004477320657]
    )

    total = result.indices("total")
    assert isinstance(total, gsa.Indices) and len(total) == 4
    assert total.sets == [("a",), ("b",), ("c",), ("d",)]
    assert all(getattr(total, field).shape == (4,) for field in NUMBERS)
    assert total.low[2] < total.estimate[2] == result.total[2] < total.high[2]
    assert result.indices("variance_by_order").sets == [(1,), (2,), (3,), (4,)]
    for kind in ["sobol", "closed", "set_total", "superset", "dual"]:
        assert len(result.indices(kind, output="y")) == 15


def test_a_result_answers_further_questions(result):
    greater = result.test("greater", index="total", inputs="c", than="b")
    assert {*NUMBERS, "kind", "statement", "statistic"} <= set(greater)
    assert_close(greater["estimate"], result.total[2] - result.total[1])
    assert greater["p_value"] < 0.01
    assert result.test("zero", index="sobol", inputs=["b", "c"])["p_value"] < 0.01
    assert result.test("interaction", input="b", output="y")["p_value"] < 0.01
    assert result.test("contribution", terms=[["c"], ["b", "c"]], share=0.5)["shown_share"] > 0.5

    gap = result.contrast([(1, "total", "b"), (-1, "first_order", ["b"])])
    estimate, se, low, high = gap
    assert isinstance(gap, gsa.Interval) and low < estimate < high and se > 0
    assert_close(gap.estimate, result.total[1] - result.first_order[1])
    assert result.covariance("shapley").shape == (4, 4)


def test_a_result_is_converted_saved_and_shown(result, tmp_path):
    document = result.to_dict()
    assert document["outputs"][0]["total"][2]["estimate"] == result.total[2]
    frame = result.to_frame()
    assert list(frame.columns[:9]) == ["output", "index", "inputs", *NUMBERS]
    assert_close(frame[frame["index"] == "total"]["estimate"], result.total)
    assert "b:c" in list(result.to_frame("total_interaction")["inputs"])

    salib = result.to_salib()
    assert {"S1", "S1_conf", "ST", "ST_conf", "S2", "S2_conf"} <= set(salib)
    assert_close(salib["ST"], result.total)
    assert salib["S2"][1, 2] == result.second_order[1, 2] and np.isnan(salib["S2"][2, 1])
    assert [frame.columns[0] for frame in salib.to_df()] == ["ST", "S1", "S2"]
    assert salib.problem["names"] == result.inputs and len(salib.plot()) == 3
    assert isinstance(result.plot(top=2), matplotlib.figure.Figure)
    matplotlib.pyplot.close("all")

    result.save(tmp_path / "result.json")
    result.save(tmp_path / "result.csv")
    result.save_report(tmp_path / "report.html")
    assert json.loads((tmp_path / "result.json").read_bytes()) == document
    assert (tmp_path / "result.csv").read_bytes().startswith(b"output,index,inputs,estimate,")
    assert b"<svg" in (tmp_path / "report.html").read_bytes()
    assert_close(gsa.load(tmp_path / "result.json").total, result.total)
    assert len({result, copy.deepcopy(result), pickle.loads(pickle.dumps(result))}) == 1
    assert "total" in repr(result).lower() and "svg" in result._repr_html_()


def test_every_key_of_the_analysis_is_a_keyword():
    result = gsa.run(
        model,
        INPUTS,
        design="full",
        n=64,
        max_runs=5000,
        max_memory="500 MB",
        sampler="random",
        seed=3,
        batches=16,
        estimator="jansen",
        control_variate=False,
        level=0.9,
        simultaneous=True,
        negligible=1e-5,
        threshold=0.02,
        on_failure="stop",
        scale="variance",
        threads=1,
        tests=[{"kind": "interaction", "input": "b"}],
    )
    assert_close(result.shapley, [0.04253249458, 0.2763668469, 0.9545695404, 0.006981358113])
    document = result.to_dict()
    assert (document["level"], document["outputs"][0]["tests"][0]["input"]) == (0.9, "b")

    fast = gsa.run(model, INPUTS, design="fast", n=4, curve_points=512, harmonics=4)
    assert_close(fast.total, [0.08982733761, 0.2892128397, 0.7966347863, 0.001983057415])
    sharpened = gsa.run(lambda x: abs(model(x)), INPUTS, **RADIAL, control_variate=True)
    assert_close(sharpened.total, [0.1061364486, 0.3471663713, 0.7606789493, 0.002141959316])
    assert gsa.run(model, INPUTS, screen=2, n=256).inputs == ["others", "b", "c"]
    assert gsa.run(model, INPUTS, **RADIAL, precision=1e-9, max_runs=2000).n == 256


def test_inputs_take_every_form():
    inputs = {
        "a": {"dist": "normal", "mean": 1, "sd": 0.5, "min": 0, "group": "pair"},
        "b": {"dist": scipy.stats.gamma(3), "group": "pair"},
        "c": scipy.stats.beta(2, 3),
        "d": 3,
    }
    points = gsa.sample(inputs, **RADIAL)
    assert_close(points[0], [1.51856817, 1.79813466, 0.7101366274, 3.0])
    assert gsa.run(model, inputs, **RADIAL).inputs == ["pair", "c"]

    matrix = np.eye(4)
    matrix[0, 2] = matrix[2, 0] = 0.5
    shapley = [0.06528100614, 0.2761232051, 0.6581508829, 0.0004449057818]
    for dependence in [matrix, {"pairs": [["a", "c", 0.5]]}]:
        assert_close(gsa.run(model, INPUTS, n=64, dependence=dependence).shapley, shapley)
        points = gsa.sample(INPUTS, n=64, dependence=dependence)
        assert_close(gsa.analyze(points, model(points)).shapley, shapley)


def test_models_take_every_form(tmp_path):
    assert_close(gsa.run(model, INPUTS, **RADIAL, chunk=10).total, RADIAL_TOTAL)
    assert_close(gsa.run(model, INPUTS, **RADIAL, vectorized=False).total, RADIAL_TOTAL)
    both = gsa.run(lambda x: np.c_[model(x), 0 * x[:, 0]], INPUTS, **RADIAL, outputs=["y", "flat"])
    assert both.outputs == ["y", "flat"]
    assert_close(both.total, [RADIAL_TOTAL, [np.nan] * 4])
    assert gsa.run(lambda x: x[:, :2], INPUTS, **RADIAL).outputs == ["y1", "y2"]

    study = {"inputs": INPUTS, "model": {"formula": FORMULA}, "analysis": RADIAL}
    assert_close(gsa.run(study).total, RADIAL_TOTAL)
    path = tmp_path / "study.toml"
    inputs = "inputs = { a = [0, 1], b = [0, 1], c = [-1, 2], d = [0, 1] }"
    path.write_text(f"{inputs}\nmodel.formula = '{FORMULA}'")
    assert_close(gsa.run(path, **RADIAL).total, RADIAL_TOTAL)
    assert_close(gsa.run(model, str(path), **RADIAL).total, RADIAL_TOTAL)


def test_executors_stores_and_progress(tmp_path):
    (tmp_path / "data").write_text("1")
    kept = {"store": tmp_path / "runs.sqlite", "version": "1", "watch": [tmp_path / "data"]}
    seen = []
    with ThreadPoolExecutor(2) as pool:
        shared = {"executor": pool, "workers": 2, "progress": lambda *counts: seen.append(counts)}
        first = gsa.run(model, INPUTS, **RADIAL, **kept, **shared)
    again = gsa.run(model, INPUTS, **RADIAL, **kept, retry_failed=True, progress=False)
    assert_close([first.total, again.total], [RADIAL_TOTAL] * 2)
    assert (first.runs_reused, again.runs_reused, seen[-1]) == (0, 384, (384, 384))


def test_runs_made_elsewhere(tmp_path):
    points = gsa.sample(INPUTS, **RADIAL)
    assert isinstance(points, gsa.Sample) and isinstance(points, np.ndarray)
    assert (points.shape, points.names) == ((384, 4), list(INPUTS))
    assert isinstance(points.notes, list)
    assert points[-1].tolist() == [
        0.005463457959508422,
        0.8106104761686762,
        1.1520681104860961,
        0.7668397559774077,
    ]

    y = model(points)
    assert_close(gsa.analyze(pickle.loads(pickle.dumps(points)), y).total, RADIAL_TOTAL)
    assert gsa.analyze(points, y, outputs="depth").outputs == ["depth"]
    frame = pd.DataFrame(np.asarray(points), columns=points.names)
    assert_close(gsa.analyze(frame, {"depth": y}, INPUTS).total, RADIAL_TOTAL)
    np.save(tmp_path / "X.npy", points)
    np.savetxt(tmp_path / "Y.txt", y)
    assert_close(gsa.analyze(tmp_path / "X.npy", tmp_path / "Y.txt", INPUTS).total, RADIAL_TOTAL)

    problem = {"num_vars": 4, "names": list(INPUTS), "bounds": list(INPUTS.values())}
    assert_close(gsa.run(model, problem, **RADIAL).total, RADIAL_TOTAL)
    theirs = sobol.sample(problem, 64, seed=1)
    assert gsa.analyze(theirs, model(theirs), problem).design == "saltelli"

    fitted = gsa.analyze(points[::6], y[::6], INPUTS, surrogate=True)
    assert (fitted.design, fitted.shapley.shape, fitted.total.argmax()) == ("surrogate", (4,), 2)


def test_failures_keep_their_types():
    def failing(x):
        return np.where(x[:, 0] < 0.02, np.nan, model(x))

    with pytest.raises(gsa.ModelError):
        gsa.run(failing, INPUTS, **RADIAL)
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always")
        dropped = gsa.run(failing, INPUTS, **RADIAL, on_failure="drop")
    assert any(issubclass(warning.category, gsa.StudyWarning) for warning in issued)
    assert {warning["code"]: warning["message"] for warning in dropped.warnings}["dropped-rows"]
    assert not hasattr(dropped, "shapley")

    with pytest.raises(ZeroDivisionError):
        gsa.run(lambda x: 1 / 0, INPUTS)
    with pytest.raises(gsa.InputError):
        gsa.run(model, INPUTS, level=2)
    assert issubclass(gsa.InputError, ValueError) and issubclass(gsa.StudyWarning, UserWarning)


def test_linear_models_are_exact():
    exact = gsa.linear_gaussian([1, 1], [[1, 0.5], [0.5, 2]], names=["u", "v"])
    assert (exact.design, exact.inputs, exact.runs) == ("linear", ["u", "v"], 0)
    assert_close([exact.first_order, exact.shapley], [[0.5625, 0.78125], [0.390625, 0.609375]])


@pytest.mark.parametrize(
    ("transform", "expected"),
    [
        (gsa.kernel.zeta, [1, 3, 4, 10]),
        (gsa.kernel.mobius, [1, 1, 2, 0]),
        (gsa.kernel.superset_zeta, [10, 6, 7, 4]),
        (gsa.kernel.superset_mobius, [0, -2, -1, 4]),
        (gsa.kernel.walsh_hadamard, [10, -2, -4, 0]),
    ],
)
def test_the_kernel_transforms_in_place(transform, expected):
    for dtype in [np.float64, np.float32, np.int64, np.int32]:
        column = np.array([[1], [2], [3], [4]], dtype)
        assert transform(column, None, axis=0) is None
        assert column.ravel().tolist() == expected
