"""A worker runs the driver's model or is refused, and stops when it is told to."""

import importlib
import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import mobius_gsa as gsa
import pytest
from models import SQUARE, line


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Writes and imports anew a module of the user's."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def load(source):
        (tmp_path / "mine.py").write_text(f"import numpy as np\n{source}")
        sys.modules.pop("mine", None)
        importlib.invalidate_caches()
        return importlib.import_module("mine")

    yield load
    del sys.modules["mine"]


@pytest.fixture
def pool():
    """Its worker is forked at the first task, and keeps the modules of that time."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        yield pool


# In each, K stands for one of two values that make different models.
PLAIN = {
    "dict": "P = {'k': K}\ndef f(x): return x @ [1, P['k']]",
    "array": "w = np.array([1, K])\ndef f(x): return x @ w",
    "default": "def f(x, k=K): return x @ [1, k]",
    "method": "class M:\n def __call__(self, x): return x @ [1, K]\nf = M()",
    "helper": "def g(): return K\ndef f(x): return x @ [1, g()]",
    "setter": """
k = K
def put(value):
    global k
    k = value
def f(x):
    import mine
    return x @ [1, mine.k]""",
    "decorated": """
import functools
def timed(g): return functools.wraps(g)(lambda x: g(x))
@timed
def f(x): return x @ [1, K]""",
}
OTHER = {
    "text": "mode = 'K'\ndef f(x): return x @ [1, int(mode)]",
    "class": "class M:\n k = K\ndef f(x): return x @ [1, M.k]",
    "object": "import types\ns = types.SimpleNamespace(k=K)\ndef f(x): return x @ [1, s.k]",
}


@pytest.mark.parametrize("name", PLAIN | OTHER)
def test_a_stale_worker_never_passes_in_silence(load, pool, tmp_path, name):
    source, store = (PLAIN | OTHER)[name], tmp_path / "runs"
    two = load(source.replace("K", "2")).f
    assert gsa.run(two, SQUARE, n=32, executor=pool, store=store) == gsa.run(line, SQUARE, n=32)
    three = load(source.replace("K", "3")).f
    with pytest.raises(gsa.InputError, match="a worker has another `mine"):
        gsa.run(three, SQUARE, n=32, executor=pool, store=store)
    assert gsa.run(three, SQUARE, n=32, store=store).runs_reused == 0
    refused = pytest.raises(gsa.InputError, match="a worker has another")
    with refused if name in PLAIN else pytest.warns(gsa.StudyWarning, match="worker-differs"):
        gsa.run(three, SQUARE, n=32, executor=pool)


SCRIPT = """
import multiprocessing, sys, mobius_gsa as gsa
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
@dataclass
class Soil:
    k: float
SOIL, K = Soil(2), 1
def f(a, b): return K * a + SOIL.k * b
if __name__ == "__main__":
    with ProcessPoolExecutor(1, multiprocessing.get_context(sys.argv[1])) as pool:
        for K in (1, 3):
            gsa.run(f, {"a": (0, 1), "b": (0, 1)}, n=32, executor=pool, store="runs")
            print(K)
"""


@pytest.mark.parametrize("context", ["fork", "spawn"])
def test_the_globals_of_a_script_are_compared_too(tmp_path, context):
    (tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, "script.py", context]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ended.stdout == "1\n" and "a worker has another `__main__.K`" in ended.stderr


OWN_STATE = """
import threading
weights, cache, calls, generator = None, {}, 0, np.random.default_rng()
def start():
    global weights
    weights = np.array([1, 2])
def f(x):
    global calls
    calls += 1
    cache[len(x)] = generator.random()
    return x @ weights
"""


@pytest.mark.filterwarnings("error::mobius_gsa.StudyWarning")
def test_a_worker_may_load_data_and_keep_a_cache(load, tmp_path):
    mine = load(OWN_STATE)
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork"), mine.start) as pool:
        for store in (None, tmp_path / "runs"):
            result = gsa.run(mine.f, SQUARE, n=32, executor=pool, store=store)
            assert result == gsa.run(line, SQUARE, n=32)


@pytest.mark.parametrize("is_undone", [False, True])
def test_no_run_is_stored_after_a_watched_file_has_changed(tmp_path, is_undone):
    def model(x):
        calls.append(len(x))
        if len(calls) != edited_call:
            return x @ [1, float(file.read_text())]
        file.write_text("2" if is_undone else "3")
        os.utime(file, (0, 0))
        return x @ [1, 3]

    (tmp_path / "data").mkdir()
    file, calls, edited_call = tmp_path / "data" / "k", [], 15
    keys = {"n": 64, "store": tmp_path / "runs", "version": "1", "watch": tmp_path / "data"}
    keys["check_repeats"] = False
    file.write_text("2")
    with pytest.raises(gsa.InputError, match="k` is watched, and was changed"):
        gsa.run(model, SQUARE, **keys)
    file.write_text("2")
    resumed = gsa.run(model, SQUARE, **keys)
    assert resumed == gsa.run(line, SQUARE, n=64, check_repeats=False) and resumed.runs_reused > 0


def test_a_worker_in_another_folder_is_refused(load, pool, tmp_path, monkeypatch):
    model = load("def f(x): return x @ [1, np.loadtxt('k')]").f
    for k in "23":
        (tmp_path / k).mkdir()
        (tmp_path / k / "k").write_text(k)
        monkeypatch.chdir(tmp_path / k)
        pool.submit(int).result()
    with pytest.raises(gsa.InputError, match="a worker sees another `k`"):
        gsa.run(model, SQUARE, executor=pool, store="runs", watch="k")


STOPPED = """
import os, signal, sys, mobius_gsa as gsa
from concurrent import futures
signal.signal(signal.SIGINT, signal.default_int_handler)
script = "echo >> log; if [ $(wc -l < log) -gt 20 ]; then touch hangs; sleep 1000; fi; echo $0"
model = {"command": ["sh", "-c", f"cd '{os.getcwd()}'; {script}", "{a}"], "outputs": ["y"]}
study = {"inputs": {"a": [0, 1], "b": [0, 1]}, "model": model, "analysis": {"n": 8}}
def progress(done, planned):
    if os.path.exists("hangs"):
        os.killpg(0, signal.SIGINT)  # As a terminal does.
try:
    with getattr(futures, sys.argv[1])(1) as pool:
        gsa.run(study, executor=pool, store="runs", progress=progress)
except KeyboardInterrupt:
    os.remove("log")
    os.symlink(os.devnull, "log")
    print(gsa.run(study, store="runs").runs_reused)
"""


@pytest.mark.parametrize("executor", ["ThreadPoolExecutor", "ProcessPoolExecutor"])
def test_ctrl_c_ends_an_executors_commands_and_keeps_finished_runs(tmp_path, executor):
    command = [sys.executable, "-c", STOPPED, executor]
    printed = subprocess.check_output(command, cwd=tmp_path, start_new_session=True, timeout=120)
    assert int(printed) >= 4


def test_threads_start_no_call_after_ctrl_c_and_what_ends_later_is_not_stored(tmp_path):
    def model(x):
        calls.append(x)
        if len(calls) == 40:
            reached.set()
            stopped.wait()
            return -1.0
        return line(x)

    def progress(done, planned):
        if reached.is_set():
            raise KeyboardInterrupt

    calls, reached, stopped = [], threading.Event(), threading.Event()
    keys = {"n": 32, "vectorized": False, "store": tmp_path / "runs", "version": "1"}
    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(KeyboardInterrupt):
            gsa.run(model, SQUARE, executor=pool, progress=progress, **keys)
        stopped.set()
    assert len(calls) == 40
    resumed = gsa.run(model, SQUARE, **keys)
    assert resumed == gsa.run(line, SQUARE, n=32) and resumed.runs_reused > 0
