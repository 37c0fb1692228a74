import copy
import html
import json
import pickle

import matplotlib.pyplot as plt
import mobius_gsa as gsa
import numpy as np
import pandas as pd
import pytest
from mobius_gsa._native import analysis_keys
from mobius_gsa._options import Analysis
from models import CUBE, S13, SQUARE, ishigami, line
from SALib.analyze import sobol as salib_analyze
from SALib.plotting.bar import plot as salib_bars
from SALib.sample import sobol as salib_sample


def test_pairs_are_symmetric_matrices(result):
    truth = [[np.nan, 0, S13], [0, np.nan, 0], [S13, 0, np.nan]]
    np.testing.assert_allclose(result.second_order, truth, atol=0.01)
    np.testing.assert_allclose(result.total_interaction, truth, atol=0.01)


def test_several_outputs_stack_and_a_constant_one_is_nan():
    def model(x):
        return np.column_stack([line(x), np.ones(len(x)), x[:, 0]])

    with pytest.warns(gsa.StudyWarning, match="no-variance"):
        result = gsa.run(model, SQUARE, outputs=["line", "flat", "a"])
    np.testing.assert_allclose(result.total, [[0.2, 0.8], [np.nan] * 2, [1, 0]], atol=0.01)
    np.testing.assert_allclose(result.mean, [1.5, 1, 0.5], atol=0.01)
    assert [axes.get_title() for axes in result.plot().axes] == ["line", "a"]
    with pytest.raises(gsa.InputError, match="must be one of"):
        result.indices("total")
    with pytest.raises(gsa.InputError, match="no variance"):
        result.indices("total", "flat")


def test_a_list_that_the_design_lacks_is_explained():
    result = gsa.run(ishigami, CUBE, design="radial", n=64)
    assert not hasattr(result, "shapley") and "S2" not in result.to_salib()
    with pytest.raises(gsa.InputError, match="`radial` design has no `shapley`"):
        result.indices("shapley")


def test_the_frame_has_every_index(result):
    frame = result.to_frame().set_index(["index", "inputs"]).sort_index()
    assert frame.loc[("sobol", "x1:x3"), "estimate"] == result.second_order[0, 2]
    assert len(frame.loc["variance_by_order"]) == 3
    assert result.to_frame("total")["high"].tolist() == result.indices("total").high.tolist()


def test_the_plot_has_bars_of_the_leading_inputs(result):
    axes = result.plot(top=2).axes[0]
    assert [label.get_text() for label in axes.get_yticklabels()] == ["x1", "x2"]
    widths = [bar.get_width() for bar in axes.patches]
    assert widths == [*result.first_order[:2], *result.shapley[:2], *result.total[:2]]
    figure, axes = plt.subplots()
    assert result.plot(ax=axes) is figure and len(axes.patches) == 9


def test_salibs_form_matches_salibs_own(result):
    problem = {"num_vars": 3, "names": list(CUBE), "bounds": list(CUBE.values())}
    outputs = ishigami(salib_sample.sample(problem, 4096, seed=1))
    theirs, ours = salib_analyze.analyze(problem, outputs, seed=1), result.to_salib()
    assert ours.keys() == theirs.keys()
    for key in ("S1", "ST", "S2"):
        np.testing.assert_allclose(ours[key], theirs[key], atol=0.02)
    assert (np.isnan(ours["S2_conf"]) == np.isnan(theirs["S2_conf"])).all()
    # Student's t for 8 batches, and the allowance for skew.
    ratios = ours["ST_conf"] / result.indices("total").se / 2.3646
    assert ((ratios > 0.999) & (ratios < 1.2)).all()
    for our_frame, their_frame in zip(ours.to_df(), theirs.to_df(), strict=True):
        pd.testing.assert_frame_equal(our_frame, their_frame, atol=0.08)
        assert len(salib_bars(our_frame).patches) == 3
    assert len(ours.plot()) == 3


def test_tests_after_the_study_equal_tests_within_it(result):
    keys = {"index": "total", "inputs": ["x1"], "than": ["x2"]}
    within = gsa.run(ishigami, CUBE, n=4096, tests=[{"kind": "greater", **keys}])
    assert result.test("greater", **keys) == within.to_dict()["outputs"][0]["tests"][0]
    assert result.test("interaction", input="x1")["p_value"] < 1e-6
    assert result.test("interaction", input="x2")["p_value"] > 0.05


def test_contrasts_agree_with_the_covariance():
    result = gsa.run(ishigami, CUBE, scale="variance", all_sets=True)
    gap = result.contrast([(1, "shapley", "x1"), (-1, "shapley", ["x3"])])
    weights = np.array([1, 0, -1])
    assert gap.estimate == pytest.approx(weights @ result.shapley)
    assert gap.se**2 == pytest.approx(weights @ result.covariance("shapley") @ weights)
    closed = result.indices("closed")
    variance = result.covariance("closed")[0b101, 0b101]
    assert variance == pytest.approx(closed.se[closed.sets.index(("x1", "x3"))] ** 2)


def test_results_pickle_save_and_load(result, tmp_path):
    result.save(tmp_path / "result.json")
    for kept in (gsa.load(tmp_path / "result.json"), pickle.loads(pickle.dumps(result))):
        assert kept.to_dict() == result.to_dict() and repr(kept) == repr(result)
        with pytest.raises(gsa.InputError, match="batch sums"):
            kept.covariance("total")
    np.testing.assert_array_equal(
        copy.deepcopy(result).covariance("total"), result.covariance("total")
    )
    result.save(tmp_path / "result.csv")
    lines = pd.read_csv(tmp_path / "result.csv").set_index("index")
    np.testing.assert_allclose(lines.loc["total", "estimate"], result.total, rtol=1e-14)
    with pytest.raises(gsa.InputError, match="result.csv.*not a result"):
        gsa.load(tmp_path / "result.csv")


def test_a_notebook_shows_the_report(result, tmp_path):
    result.save_report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<svg" in page
    framed = html.unescape(result._repr_html_().split('srcdoc="')[1].split('"')[0])
    assert framed.replace('<base href="about:srcdoc">', "") == page


def test_linear_gaussian_is_exact():
    covariance = pd.DataFrame([[1, 0.5], [0.5, 1]], ["a", "b"], ["a", "b"])
    result = gsa.linear_gaussian([1, 2], covariance)
    assert result.inputs == ["a", "b"] and result.variance == pytest.approx(7)
    np.testing.assert_allclose(result.first_order, [4 / 7, 6.25 / 7])
    np.testing.assert_allclose(result.total, [0.75 / 7, 3 / 7])
    np.testing.assert_allclose(result.shapley, [4.75 / 14, 9.25 / 14])
    turned = gsa.linear_gaussian(
        pd.Series({"b": 2, "a": 1}), covariance[["b", "a"]], names=["a", "b"]
    )
    assert turned == result
    with pytest.raises(gsa.InputError, match="same labels"):
        gsa.linear_gaussian(pd.Series({"b": 2, "c": 1}), covariance)
    with pytest.raises(gsa.InputError, match=r"\(d, d\)"):
        gsa.linear_gaussian([1, 2], [1, 0, 0, 1])
    with pytest.raises(gsa.InputError, match="eigenvalue"):
        gsa.linear_gaussian([1, 2], [[1, 2], [2, 1]])


def test_measures_of_any_name_are_listed_and_drawn(result, tmp_path):
    document = result.to_dict()
    slopes = zip(CUBE, [1.0, -30.0, 2.0], strict=True)
    entries = [
        {"inputs": [x], "estimate": y, "se": 1, "low": -60, "high": 2 * abs(y)} for x, y in slopes
    ]
    document["outputs"][0]["measures"] = {"slope": entries}
    (tmp_path / "result.json").write_text(json.dumps(document))
    measured = gsa.load(tmp_path / "result.json")
    assert measured.indices("slope").high.tolist() == [2, 60, 4]
    assert measured.to_frame().query("`index` == 'slope'")["estimate"].tolist() == [1, -30, 2]
    shares, slopes = measured.plot().axes
    assert len(shares.patches) == 9 and [bar.get_width() for bar in slopes.patches] == [-30, 2, 1]
    assert "slope" in repr(measured)


def test_a_result_knows_its_method_even_if_its_document_does_not(result):
    exact = gsa.linear_gaussian([1], [[1]])
    for named, method in [(result, "pick-freeze"), (exact, "exact")]:
        unnamed = {key: value for key, value in named.to_dict().items() if key != "method"}
        assert named.method == gsa.Result(json.dumps(unnamed)).method == method


def test_the_typed_keywords_are_the_keys_of_analysis():
    assert list(Analysis.__annotations__) == analysis_keys()
