"""Tables of runs without a study, and categories in words."""

import mobius_gsa as gsa
import numpy as np
import pandas as pd
import pytest
from models import SQUARE, assert_within_errors, line

pytestmark = pytest.mark.filterwarnings("ignore::mobius_gsa.StudyWarning")

SOILS = {"soil": ["sand", "clay"], "x": (0, 1)}
# Of x + (soil == "clay"), whose terms have the variances 1/4 and 1/12.
SOIL_SHARES = [0.75, 0.25]


def seepage(points):
    points = points.copy()
    points[:, 1] *= 4
    soil, x = points.T
    return np.sqrt(x * x) / 4 + (soil == "clay")


def codes(result):
    return [warning["code"] for warning in result.to_dict()["warnings"]]


@pytest.fixture(scope="module")
def frame():
    """A Latin hypercube, with what else a driver script would save."""
    rng, runs = np.random.default_rng(0), 40
    table = pd.DataFrame(
        {
            "soil": pd.Categorical(rng.permutation(["sand", "clay"] * (runs // 2))),
            "X (m)": (rng.permutation(runs) + 0.5) / runs,
            "seed": rng.integers(10**6, size=runs),
            "started": pd.date_range("2020-01-01", periods=runs, freq="h"),
            "note": [None] * (runs - 1) + ["slow"],
        }
    )
    return table.assign(depth=table["X (m)"] + (table["soil"] == "clay"))


def test_a_frame_and_the_names_of_its_outputs_are_enough(frame, tmp_path):
    result = gsa.analyze(frame, outputs="depth")
    assert (result.inputs, result.outputs) == (["soil", "X (m)"], ["depth"])
    np.testing.assert_allclose(result.total, SOIL_SHARES, atol=0.01)
    frame.to_csv(tmp_path / "runs.csv")
    for same in (
        gsa.analyze(frame, ["depth"]),
        gsa.analyze(frame.iloc[::-1], input_columns="1:2", output_columns=6),
        gsa.analyze(frame.drop(columns="depth"), frame["depth"]),
        gsa.analyze(tmp_path / "runs.csv", output_columns="Depth"),
    ):
        np.testing.assert_allclose(same.total, result.total, atol=1e-9)

    np.testing.assert_allclose(result.predict(frame), frame["depth"], atol=0.01)
    np.testing.assert_allclose(result.predict({"SOIL": "clay", "x": 0.5}), [1.5], atol=0.01)
    np.testing.assert_allclose(result.predict([["sand", 0.5]]), [0.5], atol=0.01)
    with pytest.raises(gsa.InputError, match="must be one of"):
        result.predict({"soil": "silt", "x": 0.5})
    with pytest.raises(gsa.InputError, match="`output_columns`"):
        gsa.analyze(frame)


def test_a_frame_is_held_to_a_study_by_its_names_and_words(frame):
    result = gsa.analyze(frame, outputs="depth", inputs={"x": (0, 1), "Soil": ["sand", "clay"]})
    np.testing.assert_allclose(result.total, SOIL_SHARES[::-1], atol=0.002)


def test_whole_numbers_that_label_a_frames_columns_mean_those():
    points = np.random.default_rng(1).random((24, 2))
    table = pd.DataFrame(np.column_stack([points[:, 1], points]))
    np.testing.assert_allclose(gsa.analyze(table, output_columns=0).total, [0, 1], atol=1e-3)


def test_marks_of_failure_are_named_and_left_out():
    points = gsa.sample(SQUARE, n=64)
    failed = np.arange(len(points)) % 41 == 5
    dropped = gsa.analyze(points, np.where(failed, np.nan, line(points)), on_failure="drop")
    marked = np.where(failed, -9999, line(points))
    with pytest.warns(gsa.StudyWarning, match="missing=-9999"):
        gsa.analyze(points, marked)
    worded = pd.Series(line(points), dtype=object).mask(failed, "Crashed")
    with pytest.raises(gsa.InputError, match="'Crashed'"):
        gsa.analyze(points, worded)
    for outputs, mark in ((marked, -9999), (worded, "crashed")):
        np.testing.assert_array_equal(
            gsa.analyze(points, outputs, missing=mark).total, dropped.total
        )


def test_labels_truth_values_and_shuffled_lines():
    points = gsa.sample(SQUARE, n=64)
    wet = line(points) > 1.5
    labelled = {"case": [f"case_{run + 1}" for run in range(len(wet))][::-1], "wet": wet[::-1]}
    np.testing.assert_array_equal(
        gsa.analyze(points, labelled).total, gsa.analyze(points, 1.0 * wet).total
    )
    shuffled = np.random.default_rng(0).permutation(line(points))
    assert "unrelated-outputs" in codes(gsa.analyze(points, shuffled))


def test_a_function_gets_words_and_so_does_a_sample():
    result = gsa.run(seepage, SOILS, n=512)
    assert_within_errors(result.indices("total"), SOIL_SHARES)
    one_by_one = gsa.run(lambda x: x[1] + (x[0] == "clay"), SOILS, n=512, vectorized=False)
    np.testing.assert_array_equal(one_by_one.total, result.total)

    points = gsa.sample(SOILS, n=512)
    assert set(points[:, 0]) == {"sand", "clay"} and points[:, 1].dtype == float
    np.testing.assert_array_equal(gsa.analyze(points, seepage(points)).total, result.total)


def test_a_store_is_not_used_for_other_words(tmp_path):
    keys = {"n": 32, "store": tmp_path / "runs.sqlite", "version": "1"}
    gsa.run(seepage, SOILS, **keys)
    assert gsa.run(seepage, SOILS, **keys).runs_reused > 0
    assert gsa.run(seepage, {**SOILS, "soil": ["clay", "sand"]}, **keys).runs_reused == 0


def test_arrays_of_one_file_and_packed_files_are_read(command, tmp_path):
    points, both = gsa.sample(SQUARE, n=32), tmp_path / "runs.npz"
    expected = gsa.analyze(np.array(points), line(points)).total
    np.savez_compressed(both, outputs=line(points), points=np.array(points))
    np.testing.assert_array_equal(
        gsa.analyze(both, both, sheet=["points", "outputs"]).total, expected
    )
    np.savetxt(packed := tmp_path / "Y.txt.gz", line(points))
    command(
        "analyze", "-X", both, "-Y", packed, "--sheet", "points", "-o", tmp_path / "result.json"
    )
    np.testing.assert_array_equal(gsa.load(tmp_path / "result.json").total, expected)
