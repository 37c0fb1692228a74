"""Functions that take their inputs by name, and return their outputs by name."""

import functools
import math
from collections import namedtuple

import mobius_gsa as gsa
import numpy as np
import pandas as pd
import pytest
from models import NAMED, SQUARE, line, named

A, B, LINE = [1, 0], [0, 1], [0.2, 0.8]


def run(model, inputs=SQUARE, **keys):
    return gsa.run(model, inputs, **{"n": 128, **keys})


def assert_totals(result, truth):
    assert result.outputs == list(truth)
    np.testing.assert_allclose(np.atleast_2d(result.total), list(truth.values()), atol=0.04)


@pytest.mark.parametrize("vectorized", [True, False])
def test_inputs_go_by_name_with_constants_and_categories(vectorized):
    result = run(named, NAMED, vectorized=vectorized)
    assert_totals(result, {"sum": [0.2, 0, 0.8], "soil": [0, 1, 0]})
    assert result.mean == pytest.approx([4.5, 0.5], abs=0.01)


def passes_on(function):
    return functools.wraps(function)(lambda *arguments, **keys: function(*arguments, **keys))


@pytest.mark.parametrize(
    "model",
    [
        lambda b, a: a + 2 * b,
        lambda b, a, /: a + 2 * b,
        lambda *, a, b=0: a + 2 * b,
        lambda a=0, b=0, k=2: a + k * b,
        lambda **inputs: inputs["a"] + 2 * inputs["b"],
        functools.partial(lambda k, a, b: a + k * b, 2),
        passes_on(lambda b, a: a + 2 * b),
        np.vectorize(lambda b, a: math.fsum([a, 2 * b])),
        # These take an array.
        lambda a, k=2: a[:, 0] + k * a[:, 1],
        lambda *arguments, **keys: line(*arguments),
        functools.wraps(lambda a, b: 0)(lambda x: line(x)),
    ],
)
def test_any_signature_gives_the_same_bits(model):
    assert run(model) == run(line)


def test_a_signature_that_may_be_a_slip_is_told_of():
    with pytest.raises(gsa.InputError, match="parameter `c` is none of the inputs `a`, `b`"):
        run(lambda a, c: a)
    with pytest.raises(gsa.InputError, match="noisy=True"):
        run(lambda a, b, seed: a)
    with pytest.warns(gsa.StudyWarning, match="unused-input.*`c`"):
        run(lambda a, b, C=1: a + b, SQUARE | {"c": (0, 1)})
    with pytest.warns(gsa.StudyWarning, match="array-argument"):
        assert_totals(run(lambda a, b=2: a[:, 0] + b * a[:, 1]), {"y": LINE})
    with pytest.raises(ZeroDivisionError) as caught:
        run(lambda a, b: a / 0, vectorized=False)
    assert "given a=0." in getattr(caught.value, "__notes__", ["given a=0."])[0]
    assert_totals(run(lambda q, k: q, {"K (m/s)": (0, 1), "Q": (0, 1)}), {"y": B})


@pytest.mark.parametrize("vectorized", [True, False])
def test_a_seed_goes_by_name_unless_an_input_has_it(vectorized):
    keys = {"noisy": True, "vectorized": vectorized}
    by_place = run(lambda x, seed: x[..., 0] + seed / 2**31, **keys)
    assert run(lambda seed, b, a: a + seed / 2**31, **keys) == by_place
    assert run(lambda a, seed: a + seed, {"a": (0, 1), "seed": (0, 1)}, **keys).noise()[0] == 0


def turned(a, b):
    """In another order in half of the runs."""
    return {"a": a, "b": b} if np.ravel(a)[0] < 0.5 else {"b": b, "a": a}


@pytest.mark.parametrize(
    ("model", "vectorized"),
    [
        (turned, True),
        (turned, False),
        (lambda a, b: pd.DataFrame(turned(a, b)), True),
        (lambda a, b: pd.Series(turned(a, b)), False),
        (lambda a, b: pd.DataFrame([turned(a, b)]), False),
        (lambda x: [turned(*point) for point in x], True),
        (lambda x: [pd.Series(turned(*point)) for point in x], True),
        (lambda x: pd.DataFrame(turned(*x.T)), True),
        (lambda x: namedtuple("Run", "a b")(*x), False),
    ],
)
def test_outputs_are_matched_by_name_in_every_run(model, vectorized):
    keys = {"vectorized": vectorized, "n": 32}
    assert run(model, outputs=["b", "A"], **keys) == run(
        lambda x: x[:, ::-1], outputs=["b", "A"], n=32
    )


def test_outputs_choose_or_rename_but_never_swap():
    def frame(x):
        return pd.DataFrame({"depth": x[:, 1], "cost": x[:, 0]})

    assert_totals(run(frame, outputs="cost"), {"cost": A})
    assert_totals(run(frame, outputs=["h", "cost"]), {"h": B, "cost": A})
    with pytest.raises(gsa.InputError, match="has `depth`, `cost`"):
        run(frame, outputs=["cost", "h"])
    # The names of release 0.1.
    assert_totals(result := run(frame), {"y1": B, "y2": A})
    assert "`depth`, `cost` are called `y1`, `y2`" in result.notes[-1]
    assert_totals(run(lambda a, b: frame(np.c_[a, b])), {"depth": B, "cost": A})


def sorted_by_b(x):
    frame = pd.DataFrame(x, columns=["a", "b"]).sort_values("b", ascending=False)
    return frame.a + 2 * frame.b


@pytest.mark.parametrize("chunk", [2, 64])
def test_lines_go_by_their_index_unless_it_is_that_of_a_table(chunk):
    keys = {"chunk": chunk, "n": 32}
    assert run(sorted_by_b, **keys) == run(line, **keys)
    assert run(lambda x: {"y": sorted_by_b(x)}, **keys) == run(line, **keys)
    table = pd.Series([3.0, 5.0])
    looked_up = run(lambda x: table.loc[(x[:, 0] > 0.5).astype(int)], **keys)
    assert looked_up == run(lambda x: 3.0 + 2 * (x[:, 0] > 0.5), **keys)


def masked(point):
    return np.ma.masked_equal([line(point), point[0] if point[0] < 0.9 else -9999], -9999)


@pytest.mark.parametrize(
    ("model", "vectorized"),
    [
        (masked, False),
        (lambda x: list(masked(x)), False),
        (lambda x: [masked(point) for point in x], True),
        (lambda x: dict(zip(["y1", "y2"], masked(x), strict=True)), False),
        (lambda a, b: {"y1": a + 2 * b, "y2": a} if a < 0.9 else math.nan, False),
        (lambda a, b: {"y1": a + 2 * b, "y2": a if a < 0.9 else pd.NA}, False),
        (lambda a, b: {"y1": a + 2 * b, "y2": np.ma.masked_greater(a, 0.9)}, True),
    ],
)
@pytest.mark.filterwarnings("ignore:dropped-rows")
def test_a_masked_value_is_a_failed_run(model, vectorized):
    truth = run(
        lambda x: np.c_[line(x), np.where(x[:, 0] < 0.9, x[:, 0], np.nan)], on_failure="drop"
    )
    result = run(model, vectorized=vectorized, on_failure="drop")
    assert result.to_dict()["outputs"] == truth.to_dict()["outputs"]
    with pytest.raises(gsa.ModelError, match=r"failed at a = 0\.9"):
        run(model, vectorized=vectorized)


@pytest.mark.parametrize(
    ("model", "vectorized", "message"),
    [
        (lambda a, b: {"y": a} if a < 0.5 else {"y": a, "z": b}, False, "`z` in some runs"),
        (lambda a, b: {"y": a} if a < 0.5 else b, False, "in some runs"),
        (lambda a, b: {"y": a} if a > 0.5 else b, False, "in some runs"),
        (lambda a, b: {}, False, "must name its outputs"),
        (lambda a, b: {1: a}, False, "must name its outputs"),
        (lambda a, b: {"y": "fine"}, False, "`y` of what the model returns must be real"),
        (lambda a, b: {"y": np.eye(2)}, False, "a number or a curve"),
        (lambda a, b: {"y": a.sum()}, True, r"`y` .* must have shape \(2,\)"),
        (lambda a, b: pd.Series([a, b], ["y", "y"]), False, "different names"),
    ],
)
def test_outputs_that_cannot_be_matched_are_refused(model, vectorized, message):
    with pytest.raises(gsa.InputError, match=message):
        run(model, vectorized=vectorized)


@pytest.mark.parametrize("keys", [{"surrogate": True}, {"chunk": 2}], ids=str)
def test_two_outputs_are_not_taken_for_two_runs(keys):
    with pytest.raises(gsa.InputError, match="join several outputs"):
        gsa.run(lambda a, b: (a, b), SQUARE, n=64, **keys)
