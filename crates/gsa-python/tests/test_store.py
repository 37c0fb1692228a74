import importlib
import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import mobius_gsa as gsa
import numpy as np
import pandas as pd
import pytest
from mobius_gsa._fingerprint import fingerprint
from mobius_gsa._function import Function
from mobius_gsa._native import Store
from mobius_gsa._signature import Signature
from mobius_gsa._watched import Watched
from models import CUBE, REPEATS, SQUARE, Counted, by_call_shape, ishigami, line


@pytest.fixture
def store(tmp_path):
    return tmp_path / "runs.sqlite"


@pytest.mark.parametrize(("model", "vectorized"), [(by_call_shape, True), (ishigami, False)])
def test_an_interrupted_study_resumes(store, model, vectorized):
    keys = {"n": 256, "vectorized": vectorized}
    with pytest.raises(KeyboardInterrupt):
        gsa.run(Counted(model, limit=1000), CUBE, store=store, version="1", **keys)
    rest = Counted(model)
    with ThreadPoolExecutor(1) as pool:
        result = gsa.run(rest, CUBE, store=store, version="1", executor=pool, **keys)
    assert result == gsa.run(model, CUBE, **keys)
    assert 200 < result.runs_reused <= 1016 and rest.runs == 2048 + REPEATS - result.runs_reused


def test_a_longer_or_richer_study_pays_only_for_new_points(store):
    gsa.run(ishigami, CUBE, store=store, n=64, design="radial")
    result = gsa.run(ishigami, CUBE, store=store, n=128)
    assert result.runs_reused == 5 * 64 and result == gsa.run(ishigami, CUBE, n=128)


def test_failures_are_stored_until_they_are_retried(store):
    keys = {"n": 32, "store": store, "version": "1", "outputs": "y"}
    with pytest.raises(gsa.ModelError):
        gsa.run(Counted(lambda x: np.where(x[:, 0] > 0.9, np.nan, line(x))), SQUARE, **keys)
    with pytest.raises(gsa.ModelError, match="stored earlier. retry_failed=True"):
        gsa.run(Counted(line), SQUARE, **keys)
    assert gsa.run(Counted(line), SQUARE, retry_failed=True, **keys) == gsa.run(line, SQUARE, n=32)


def reused(model, store, **keys):
    return gsa.run(model, SQUARE, n=32, store=store, **keys).runs_reused


def defined(source):
    scope = {"np": np, "__name__": "__main__"}
    exec(source, scope)
    return scope["f"]


# In each, K stands for one of two values that make different models.
MODELS = {
    "constant": "f = lambda x: x[:, 0] + K * x[:, 1]",
    "default": "def f(x, k=K): return x[:, 0] + k * x[:, 1]",
    "keyword default": "def f(x, *, k=K): return x[:, 0] + k * x[:, 1]",
    "closure": "f = (lambda k: lambda x: x[:, 0] + k * x[:, 1])(K)",
    "global array": "w = np.ones(5000); w[2500] = K\ndef f(x): return x @ w[2499:2501]",
    "global of a helper": "k = K\ndef g(x): return k * x\ndef f(x): return x[:, 0] + g(x[:, 1])",
    "global in a comprehension": "k = K\ndef f(x): return [a + k * b for a, b in x]",
    "function's attribute": "def f(x): return x[:, 0] + f.k * x[:, 1]\nf.k = K",
    "set": "s = {'a', 'b', 'c' * K}\ndef f(x): return x[:, 0] + max(map(len, s)) * x[:, 1]",
    "partial": "import functools\nf = functools.partial(np.dot, b=[1, K])",
    "library function": "g = [np.sin, np.exp][K - 2]\ndef f(x): return g(x).sum(axis=1)",
    "vectorize": "g = np.vectorize(lambda a, b: a + K * b)\ndef f(x): return g(*x.T)",
    "cache": "import functools\ng = functools.cache(lambda: K)\ndef f(x): return x @ [1, g()]",
    "library decorator": """
import contextlib
@contextlib.contextmanager
def k(): yield K
def f(x):
    with k() as weight: return x @ [1, weight]""",
    "distribution": "from scipy import stats\ng = stats.norm(0, K)\nf = lambda x: g.cdf(x[:, 0])",
    "frame": "import pandas as pd\nt = pd.DataFrame({'w': [1, K]})\nf = lambda x: x @ t.w.values",
    "field": """
import dataclasses
@dataclasses.dataclass
class Model:
    k: float
    def run(self, x): return x @ [1, self.k]
f = Model(K).run""",
    "inherited property": """
import abc
class Base(abc.ABC):
    k = property(lambda self: K)
class Model(Base):
    def __call__(self, x): return x @ [1, super().k]
f = Model()""",
    "made class": "import abc\nC = abc.ABCMeta('C', (), {'k': K})\nf = lambda x: x @ [1, C.k]",
    "made module": "m = type(np)('settings'); m.k = K\nf = lambda x: x @ [1, m.k]",
    "enum": "import enum\nclass E(enum.Enum): k = K\nf = lambda x: x @ [1, E.k.value]",
}


@pytest.mark.parametrize("source", MODELS.values(), ids=MODELS)
def test_a_changed_function_gets_no_old_outputs(store, source):
    two, three = source.replace("K", "2"), source.replace("K", "3")
    assert reused(defined(two), store) == 0
    assert reused(defined(three), store) == 0
    assert reused(defined("# A comment.\n" + two), store) == 128


def test_another_process_finds_the_same_runs(store):
    script = f"""
import numpy as np, mobius_gsa as gsa
for source in {list(MODELS.values())!r}:
    scope = {{"np": np, "__name__": "__main__"}}
    exec(source.replace("K", "2"), scope)
    print(gsa.run(scope["f"], {SQUARE}, n=32, store={str(store)!r}).runs_reused)
"""
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )
    assert (first.split(), second.split()) == ([b"0"] * len(MODELS), [b"128"] * len(MODELS))


@pytest.fixture
def write_helper(tmp_path, monkeypatch):
    """Writes and loads anew a module of the user's."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def write(k, power=1):
        (tmp_path / "helper.py").write_text(f"k = {k}\ndef f(x): return (x @ [1, k]) ** {power}")
        sys.modules.pop("helper", None)
        importlib.invalidate_caches()
        return importlib.import_module("helper")

    yield write
    del sys.modules["helper"]


@pytest.mark.parametrize(
    "source",
    ["import helper\nf = lambda x: helper.f(x)", "def f(x):\n from helper import f\n return f(x)"],
)
def test_the_users_modules_are_followed(store, write_helper, source):
    for k, expected in [(2, 0), (3, 0), (2, 128)]:
        write_helper(k)
        assert reused(defined(source), store) == expected


def test_a_worker_with_an_older_module_is_refused(store, write_helper):
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        assert reused(write_helper(2).f, store, executor=pool) == 0
        for change, name in [((3, 1), "k"), ((2, 2), "f")]:
            with pytest.raises(gsa.InputError, match=f"another `helper.{name}`"):
                reused(write_helper(*change).f, store, executor=pool)


def test_a_watched_file_belongs_to_the_model(store, tmp_path):
    for content, expected in [("2", 0), ("3", 0), ("2", 128)]:
        (tmp_path / "mesh").write_text(content)
        assert reused(line, store, watch=tmp_path) == expected


def test_what_cannot_be_read_needs_a_version(store):
    lock = threading.Lock()

    def model(x):
        with lock:
            return line(x)

    with pytest.raises(gsa.InputError, match='version="1"'):
        reused(model, store)
    assert [reused(model, store, version=version) for version in "121"] == [0, 0, 128]
    assert reused(line, store, version="1") == 0


@pytest.mark.parametrize(
    ("version", "key"),
    [
        ("1", "python 1e1ac9569ec2a70f1c9fb77138f1c652"),
        (None, "python 5bf0f5fa208ea8e0068ef08e2b7196ac"),
    ],
)
def test_the_fingerprints_of_release_0_1_still_find_their_runs(store, tmp_path, version, key):
    if version is None and sys.implementation.cache_tag != "cpython-311":
        pytest.skip("the key is that of Python 3.11's bytecode")
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "k").write_text("2")
    points = np.array(gsa.sample(SQUARE, n=32))
    Store(store, key).save(points, line(points)[:, None].tolist())
    model = defined("k = {'w': {2}}\ndef f(x): return x[:, 0] + max(k['w']) * x[:, 1]")
    assert reused(model, store, version=version, watch=tmp_path / "in") == 128


def frame(x):
    return pd.DataFrame({"depth": x[:, 1], "cost": x[:, 0]})


@pytest.mark.parametrize(("version", "rows"), [(None, 32), (None, 64), ("1", 64)])
def test_runs_that_were_stored_without_their_labels_get_them_back(store, version, rows):
    function = Function(frame, True, Signature())
    key, _ = fingerprint(function, list(SQUARE), version, Watched([], store))
    points = np.array(gsa.sample(SQUARE, n=32))
    Store(store, key).save(points, points[:, ::-1].tolist())
    keys = {"n": rows, "outputs": ["cost", "depth"]}
    if version:
        with pytest.raises(gsa.InputError, match="call again"):
            gsa.run(frame, SQUARE, store=store, version=version, **keys)
    result = gsa.run(frame, SQUARE, store=store, version=version, **keys)
    assert result == gsa.run(lambda x: x, SQUARE, **keys) and result.runs_reused >= 128
