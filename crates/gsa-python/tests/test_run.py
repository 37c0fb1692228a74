import json
import signal
import subprocess
import sys
import threading
import traceback

import mobius_gsa as gsa
import numpy as np
import pandas as pd
import pytest
from models import (
    CUBE,
    REPEATS,
    ROOT,
    S1,
    S2,
    S13,
    SQUARE,
    VARIANCE,
    Broken,
    Counted,
    assert_within_errors,
    broken,
    ishigami,
    line,
)


def test_ishigami_has_its_closed_forms(result):
    assert_within_errors(result.indices("first_order"), [S1, S2, 0])
    assert_within_errors(result.indices("total"), [S1 + S13, S2, S13])
    assert_within_errors(result.indices("shapley"), [S1 + S13 / 2, S2, S13 / 2])
    assert result.variance == pytest.approx(VARIANCE, rel=0.02)
    assert (result.design, result.n, result.runs) == ("full", 4096, 8 * 4096)


@pytest.mark.parametrize("name", ["ishigami", "flood", "dependent"])
def test_a_study_file_gives_what_the_command_gives(command, name):
    path = ROOT / "examples" / f"{name}.toml"
    printed = command("run", path, "--format", "json", "--n", "256", "--seed", "3")
    result = gsa.run(path, n=256, seed=3)
    assert result.to_dict() == json.loads(printed)
    assert gsa.run(result.to_dict()["study"]).to_dict()["outputs"] == result.to_dict()["outputs"]


@pytest.mark.parametrize(
    "keys",
    [
        {"design": "radial", "n": 40_000},
        {"design": "winding-stairs", "n": 333},
        {"design": "fast"},
        {"screen": 2, "n": 64},
        {"precision": 0.02, "n": 32},
        {"control_variate": True, "n": 128},
        {"dependence": {"pairs": [["a", "c", 0.5]]}, "n": 128},
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:biased-design")
def test_a_function_gives_the_bits_of_its_formula_and_no_run_is_made_twice(keys):
    inputs = {name: (0, 1) for name in "abcde"}
    function = Counted(lambda x: x[:, 0] * x[:, 1] + x[:, 2] - x[:, 3] * x[:, 4])
    result = gsa.run(function, inputs, **keys)
    formula = gsa.run({"inputs": inputs, "model": {"formula": "a*b + c - d*e"}}, **keys)
    assert result.to_dict()["outputs"] == formula.to_dict()["outputs"]
    assert function.runs - REPEATS == result.runs == formula.runs


def test_the_control_variate_narrows_the_intervals(result):
    sharpened = gsa.run(ishigami, CUBE, n=4096, control_variate=True).indices("total")
    assert_within_errors(sharpened, [S1 + S13, S2, S13])
    assert sharpened.se.max() < result.indices("total").se.max() / 3
    assert "`control_variate=True` would" in " ".join(result.notes)


def test_a_function_takes_the_place_of_a_studys_model():
    study = {"inputs": SQUARE, "model": {"formula": "a"}}
    assert gsa.run(line, study, n=32) == gsa.run(line, SQUARE, n=32)
    with pytest.raises(gsa.InputError, match="cannot replace a built-in"):
        gsa.run(line, {"model": {"builtin": "ishigami"}})


def test_the_commands_exit_status_comes_through(command):
    assert "missing.toml" in command("run", "missing.toml", status=2)


def test_a_function_has_a_budget_of_two_to_the_twenty():
    designs = [
        gsa.run(lambda x: x.sum(axis=1), {f"x{j}": (0, 1) for j in range(d)}).design
        for d in (10, 11)
    ]
    assert designs == ["full", "pairs"]


def test_one_run_at_a_time_threads_and_chunks_change_nothing():
    usual = gsa.run(line, SQUARE, n=64)
    assert gsa.run(line, SQUARE, n=64, vectorized=False) == usual
    assert gsa.run(line, SQUARE, n=64, threads=1, chunk=7) == usual
    assert gsa.run(line, SQUARE, n=64, seed=1) != usual


def test_the_model_is_called_on_this_thread_with_c_ordered_points():
    seen = set()

    def model(x):
        seen.add((threading.current_thread(), x.flags.c_contiguous, x.dtype.name, len(x) <= 50))
        return line(x)

    gsa.run(model, SQUARE, n=64, chunk=50)
    assert seen == {(threading.current_thread(), True, "float64", True)}


def counts(x):
    return np.column_stack([np.floor(100 * line(x)), np.floor(50 * x[:, 0])])


@pytest.mark.parametrize(
    "form",
    [
        np.asfortranarray,
        lambda y: np.repeat(y, 2, axis=1)[:, ::2],
        lambda y: y[::-1].copy()[::-1],
        lambda y: y.astype(np.float32),
        lambda y: y.astype(np.uint16),
        lambda y: y.astype(">f8"),
        lambda y: y.astype(object),
        lambda y: np.frombuffer(b"?" + y.tobytes(), offset=1).reshape(y.shape),
        lambda y: y.tolist(),
        pd.DataFrame,
    ],
)
def test_outputs_of_any_order_stride_and_type_are_read_rightly(form):
    assert gsa.run(lambda x: form(counts(x)), SQUARE, n=64) == gsa.run(counts, SQUARE, n=64)


def test_a_model_may_spoil_its_input_and_reuse_its_output():
    buffer = np.empty(4096)

    def model(x):
        buffer[: len(x)] = line(x)
        x[:] = 0
        return buffer[: len(x)]

    assert gsa.run(model, SQUARE) == gsa.run(line, SQUARE)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (lambda x: x.sum(), r"must return shape \(2,\) or \(2, outputs\), not \(\)"),
        (lambda x: x[0] + x[1], r"not \(2,\).*vectorized=False"),
        (lambda x: [x[:, 0], x[:, 1]], "np.column_stack"),
        (lambda x: x[:, :, None], r"not \(2, 2, 1\)"),
        (lambda x: x[:, : 1 + (len(x) > 2)], r"2 output\(s\) a run where 1"),
        (lambda x: None, "not NoneType"),
        (lambda x: x[:, 0] * 1j, "not complex"),
        (lambda x: x[:, 0].astype(str), "not str"),
    ],
)
def test_a_wrong_return_says_what_was_expected(model, message):
    with pytest.raises(gsa.InputError, match=message):
        gsa.run(model, SQUARE)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sed": 1}, "did you mean `seed`"),
        ({"level": 95}, "0.95"),
        ({"n": float("nan")}, "must be finite"),
        ({"scale": "percent"}, "`scale`"),
        ({"threads": 0}, "`threads`"),
        ({"outputs": ["y", "y"]}, "different names"),
        ({"executor": 4}, "`executor`"),
        ({"workers": 4}, "starts none"),
        ({"max_runs": 10}, "too small"),
    ],
)
def test_bad_keywords_are_refused_before_any_run(keys, message):
    with pytest.raises(gsa.InputError, match=message):
        gsa.run(broken, SQUARE, **keys)


def test_the_models_exception_comes_back_as_itself():
    error = StopIteration("mine")

    def late(x):
        if x[0, 0] > 0.99:
            raise error
        return line(x)

    with pytest.raises(StopIteration) as late_one:
        gsa.run(late, SQUARE)
    with pytest.raises(Broken) as first_one:
        gsa.run(broken, SQUARE)
    assert late_one.value is error
    assert traceback.extract_tb(late_one.tb)[-1].name == "late"
    assert traceback.extract_tb(first_one.tb)[-1].name == "broken"


@pytest.mark.parametrize(
    "spoil", [lambda y, bad: np.where(bad, np.inf, y), lambda y, bad: np.ma.array(y, mask=bad)]
)
def test_a_failed_run_stops_the_study_early_or_drops_its_row(spoil):
    model = Counted(lambda x: spoil(line(x), x[:, 0] > 0.9))
    with pytest.raises(gsa.ModelError, match=r'(?s)failed at a = 0\.9.*on_failure="drop"'):
        gsa.run(model, SQUARE)
    assert model.runs < 1024
    with pytest.warns(gsa.StudyWarning, match="dropped-rows"):
        dropped = gsa.run(model, SQUARE, on_failure="drop").to_dict()["dropped_rows"]
    assert dropped == pytest.approx(0.19 * 1024, abs=25)


def test_progress_rises_to_the_planned_runs():
    reports = []
    result = gsa.run(ishigami, CUBE, n=32, precision=0.02, progress=lambda *r: reports.append(r))
    assert reports == sorted(reports)
    assert (reports[0][1], reports[-1]) == (256, (result.runs, result.runs))


def test_the_bar_is_drawn_and_wiped(capsys, monkeypatch):
    monkeypatch.setattr("mobius_gsa._progress.REDRAW_SECONDS", 0)
    gsa.run(line, SQUARE, n=32, progress=True)
    drawn = capsys.readouterr().err.split("\r")
    assert "128 of 128 runs" in drawn[-3] and drawn[-2].isspace()


ENDLESS = """
import signal, sys, mobius_gsa as gsa
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    gsa.run({model}, n=2**32, progress=lambda *_: print(flush=True))
except KeyboardInterrupt:
    sys.exit(42)
"""


@pytest.mark.parametrize(
    "model", ["lambda x: x[:, 0], {'a': (0, 1)}", "{'model': {'builtin': 'ishigami'}}"]
)
def test_ctrl_c_ends_a_study(model):
    """Progress is Python's to print, so this also shows that Rust does not hold the GIL."""
    script = ENDLESS.format(model=model)
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as child:
        try:
            assert child.stdout.readline()
            child.send_signal(signal.SIGINT)
            child.communicate(timeout=60)
        finally:
            child.kill()
    assert child.returncode == 42
