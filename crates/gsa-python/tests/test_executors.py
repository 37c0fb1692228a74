import multiprocessing
import threading
import traceback
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import mobius_gsa as gsa
import numpy as np
import pytest
from distributed import Client, LocalCluster
from models import (
    CUBE,
    NAMED,
    REPEATS,
    ROOT,
    SQUARE,
    Broken,
    adaptive,
    broken,
    by_call_shape,
    dies_once,
    ishigami,
    line,
    named,
)
from scipy import stats


@pytest.fixture(scope="module")
def client():
    """A scheduler and two worker processes, on loopback."""
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # Even without a dashboard the scheduler serves HTTP, by default on every interface.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module", params=["threads", "fork", "spawn", "dask"])
def executor(request):
    if request.param == "dask":
        yield request.getfixturevalue("client")
        return
    if request.param == "threads":
        pool = ThreadPoolExecutor(3)
    else:
        pool = ProcessPoolExecutor(2, multiprocessing.get_context(request.param))
    with pool:
        yield pool


@pytest.mark.parametrize("keys", [{"n": 300}, {"screen": 1, "precision": 0.03, "n": 32}], ids=str)
def test_a_function_gives_the_local_bits(executor, keys):
    inputs = CUBE | {"x2": stats.norm(0, 1)}
    local = gsa.run(by_call_shape, inputs, **keys)
    assert gsa.run(by_call_shape, inputs, executor=executor, **keys) == local


@pytest.mark.filterwarnings("ignore::mobius_gsa.StudyWarning")
def test_named_inputs_and_curves_give_the_local_bits(executor, tmp_path):
    assert gsa.run(named, NAMED, n=8, executor=executor) == gsa.run(named, NAMED, n=8)
    keys = {"n": 8, "vectorized": False}
    remote = gsa.run(adaptive, SQUARE, executor=executor, store=tmp_path / "runs", **keys)
    assert remote == gsa.run(adaptive, SQUARE, **keys)


def test_a_study_file_gives_the_local_bits(executor):
    for name in ("flood", "g-function", "dependent"):
        path = ROOT / "examples" / f"{name}.toml"
        assert gsa.run(path, n=128, executor=executor) == gsa.run(path, n=128)


def test_a_command_gives_the_local_bits_and_shares_its_store(executor, command_study):
    store = command_study.with_name("runs.sqlite")
    remote = gsa.run(command_study, executor=executor, store=store)
    assert remote == gsa.run(command_study)
    assert gsa.run(command_study, store=store).runs_reused == remote.runs


@pytest.mark.filterwarnings("ignore::mobius_gsa.StudyWarning")
def test_a_commands_series_has_the_local_axis_and_is_stored_as_the_command_would(tmp_path):
    first = gsa.sample(SQUARE, n=8)[0, 0]
    script = f"""
        echo >> '{tmp_path}/log'; [ $0 != {first} ] || exit 1
        printf '0 %s\\n%s 1\\n2 %s\\n' $0 $1 $1 > curve.txt
    """
    outputs = {"y": {"file": "curve.txt", "column": 2, "axis": 1}}
    model = {"command": ["sh", "-c", script, "{a}", "{b}"], "outputs": outputs}
    study = {"inputs": SQUARE, "model": model, "analysis": {"n": 8, "on_failure": "drop"}}
    with ThreadPoolExecutor(2) as pool:
        remote = gsa.run(study, executor=pool, store=tmp_path / "runs")
    assert len((tmp_path / "log").read_text()) == remote.runs + REPEATS
    stored = gsa.run(study, store=tmp_path / "runs")
    assert len((tmp_path / "log").read_text()) == remote.runs + REPEATS
    assert remote == gsa.run(study) and len(remote.series["y"].at) == 3
    assert stored.to_dict()["outputs"] == remote.to_dict()["outputs"]


def test_an_executor_notices_a_changed_script_as_the_command_does(tmp_path, capsys):
    model = {"command": ["sh", "-c", f"awk -F, -f {tmp_path}/sim.awk"], "outputs": ["y"]}
    study, store = {"inputs": SQUARE, "model": model}, tmp_path / "runs"
    with ThreadPoolExecutor(1) as pool:
        for column in (1, 2):
            (tmp_path / "sim.awk").write_text(f"NR > 1 {{ print ${column} }}")
            result = gsa.run(study, n=32, executor=pool, store=store)
            assert result.total[column - 1] == pytest.approx(1) and result.runs_reused == 0
    assert "sim.awk has changed" in capsys.readouterr().err
    assert gsa.run(study, n=32, store=store).runs_reused == result.runs


def test_a_commands_notices_are_printed_once(capsys):
    command = ["sh", "-c", "echo 0; echo $0", "{a}", "{b}"]
    study = {"inputs": SQUARE, "model": {"command": command, "outputs": ["y"]}}
    with ThreadPoolExecutor(2) as pool:
        for executor in (None, pool):
            gsa.run(study, design="morris", n=8, executor=executor)
            assert capsys.readouterr().err.count("Only the last of 2 lines") == 1


def test_a_field_that_rounds_an_input_is_caught_before_an_executor_gets_it():
    model = {"command": ["sh", "-c", "echo $0", "{a:.1f}"], "outputs": ["y"]}
    with ThreadPoolExecutor(1) as pool:
        keys = {"design": "morris", "n": 8, "executor": pool}
        with pytest.warns(gsa.StudyWarning, match="coarse-field"):
            gsa.run({"inputs": {"a": (0, 1)}, "model": model}, **keys)
        with pytest.raises(gsa.InputError, match="more digits"):
            gsa.run({"inputs": {"a": (0, 0.01)}, "model": model}, **keys)


def test_a_workers_exception_comes_back_with_its_traceback(executor):
    with pytest.raises(Broken, match="no licence") as caught:
        gsa.run(broken, SQUARE, executor=executor)
    assert "in broken" in "".join(traceback.format_exception(caught.value))


def test_a_commands_failures_are_the_local_ones(command_study):
    command_study.with_name("fail").touch()
    with ThreadPoolExecutor(2) as pool:
        with pytest.raises(gsa.ModelError, match="the mesh collapsed") as remote:
            gsa.run(command_study, executor=pool)
        with pytest.raises(gsa.ModelError) as local:
            gsa.run(command_study)
        assert str(remote.value) == str(local.value)
        with pytest.warns(gsa.StudyWarning, match="dropped-rows|few-rows"):
            dropping = partial(gsa.run, command_study, on_failure="drop")
            assert dropping(executor=pool) == dropping()


def test_an_input_that_never_reaches_a_command_is_told_of():
    model = {"command": ["echo", "{a}"], "outputs": ["y"]}
    with ThreadPoolExecutor(2) as pool, pytest.warns(gsa.StudyWarning, match="unused-input"):
        gsa.run({"inputs": SQUARE, "model": model}, n=32, executor=pool)


def test_a_killed_dask_worker_changes_no_bit(client, tmp_path):
    marker, workers = tmp_path / "died", set(client.nthreads())
    keys = {"n": 256, "vectorized": False}
    result = gsa.run(partial(dies_once, marker), CUBE, executor=client, **keys)
    assert marker.exists() and len(workers) == 2 and not workers <= set(client.nthreads())
    assert result == gsa.run(ishigami, CUBE, **keys)


def test_dask_takes_a_closure(client):
    weights = np.array([1.0, 2.0])
    assert gsa.run(lambda x: x @ weights, SQUARE, n=64, executor=client) == gsa.run(
        line, SQUARE, n=64
    )


def test_all_workers_are_used_and_few_tasks_are_in_flight():
    together, waited = threading.Barrier(4, timeout=30), threading.local()

    def model(x):
        if not vars(waited):
            waited.place = together.wait()
        return line(x)

    class Watched(ThreadPoolExecutor):
        futures, most = [], 0

        def submit(self, *arguments):
            self.futures.append(super().submit(*arguments))
            self.most = max(self.most, sum(not future.done() for future in self.futures))
            return self.futures[-1]

    with Watched(4) as pool:
        result = gsa.run(model, SQUARE, vectorized=False, executor=pool)
    assert 4 <= pool.most <= 8 and len(pool.futures) < result.runs / 4
