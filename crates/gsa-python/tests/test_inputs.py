import mobius_gsa as gsa
import numpy as np
import pandas as pd
import pytest
from models import SQUARE, Broken, assert_within_errors, line
from scipy import stats


def total(x):
    return x.sum(axis=1)


def shares(*variances):
    return np.array(variances) / sum(variances)


def test_every_way_to_state_an_input():
    inputs = {
        "pair": np.array([0, 6]),
        "table": {"dist": "normal", "mean": np.float32(1), "sd": 2, "max": np.inf},
        "constant": 5,
        "frozen": stats.gamma(3, scale=0.5),
        "discrete": stats.poisson(2),
        "new": stats.Normal(mu=0, sigma=1.5),
        "first": {"dist": stats.norm(0, 1), "group": "both"},
        "second": {"dist": "exponential", "rate": 1, "group": "both"},
    }
    result = gsa.run(total, inputs)
    assert result.inputs == ["pair", "table", "frozen", "discrete", "new", "both"]
    assert_within_errors(result.indices("total"), shares(3, 4, 0.75, 2, 2.25, 2))
    described = result.to_dict()["distributions"][3]
    assert described["distribution"] == "gamma(3, scale=0.5)"
    assert described["mean"] == pytest.approx(1.5)


def test_a_salib_problem():
    problem = {
        "num_vars": 4,
        "names": ["a", "b", "c", "d"],
        "bounds": [[0, 6], [1, 2], [0, 6, 0.5], [0, 1]],
        "dists": ["unif", "norm", "triang", "lognorm"],
        "groups": ["g", "g", "h", "k"],
        "outputs": ["sum"],
    }
    result = gsa.run(lambda x: total(x[:, :3]) + np.log(x[:, 3]), problem)
    assert (result.inputs, result.outputs) == (["g", "h", "k"], ["sum"])
    assert_within_errors(result.indices("total"), shares(3 + 4, 1.5, 1))


def test_a_salib_parameter_file_with_a_correlation(tmp_path):
    (tmp_path / "inputs.txt").write_text("a 0 1 NA norm\nb 0 1 NA norm\n")
    correlation = np.array([[1, 0.5], [0.5, 1]])
    result = gsa.run(line, tmp_path / "inputs.txt", dependence=correlation, n=4096)
    # Var Y = 7, and E(Y | a) = 2a, E(Y | b) = 2.5b.
    assert_within_errors(result.indices("first_order"), [4 / 7, 6.25 / 7])


def test_inputs_may_have_the_names_of_tables():
    inputs = {"model": {"dist": "uniform", "min": 0, "max": 1}, "inputs": (0, 1)}
    assert gsa.run(line, inputs, n=32).inputs == ["model", "inputs"]


class Law:
    def __init__(self, ppf):
        self.ppf = ppf


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"a": stats.norm(0, -1)}, "`a`: its ppf gives nan"),
        ({"a": Law(lambda u: 0.5)}, "same shape"),
        ({"a": Law(lambda u: -u)}, "decreases"),
        ({"a": {"dist": stats.norm(), "min": 0}}, "only `group`"),
        ({"a": {"dist": "normal", "mean": 0, "sd": 1, "max": np.nan}}, "a.max` must be finite"),
        ({"a": (1, 0)}, "input `a`"),
        ({"a": {0, 1}}, "cannot be a set"),
        ({1: (0, 1)}, "must be strings"),
        ([(0, 1)], "not list"),
        ({"names": ["a"], "bounds": [[0, 1], [0, 1]]}, "2 `bounds` but 1 `names`"),
        ({"names": ["a", "a"], "bounds": [[0, 1], [0, 1]]}, "different names"),
        ({"names": ["a"], "bounds": [[0, 1]], "dists": ["norml"]}, "did you mean `norm`"),
    ],
)
def test_bad_inputs_are_named(inputs, message):
    with pytest.raises(gsa.InputError, match=message):
        gsa.run(total, inputs)


def test_a_labelled_correlation_is_not_read_by_position():
    with pytest.raises(gsa.InputError, match="labels"):
        gsa.run(line, SQUARE, dependence=pd.DataFrame(np.eye(2), ["b", "a"], ["b", "a"]))


def holed(u):
    return np.where(abs(u - 0.51) < 0.005, np.nan, u)


def raising(u):
    if np.isnan(holed(u)).any():
        raise Broken
    return u


@pytest.mark.parametrize(("ppf", "error"), [(holed, gsa.InputError), (raising, Broken)])
def test_a_ppf_that_fails_midway_raises_even_if_rows_may_be_dropped(ppf, error):
    inputs = {"a": Law(ppf), "b": (0, 1)}
    with pytest.raises(error):
        gsa.run(line, inputs, on_failure="drop")
    with pytest.raises(error):
        gsa.run({"inputs": inputs, "model": {"formula": "a + b"}}, on_failure="drop")
