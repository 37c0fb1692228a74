from concurrent.futures import ThreadPoolExecutor

import mobius_gsa as gsa
import numpy as np
import pytest
from models import REPEATS, SQUARE, Counted, assert_within_errors, line


def noisy(x, seed):
    """Half of its variance is noise, and it never reads b."""
    return x[..., 0] + seed / 2**31


def unseeded(x):
    return x[:, 0] + np.random.default_rng().random(len(x))


def test_the_noise_is_a_share_of_its_own():
    result = gsa.run(noisy, SQUARE, noisy=True, n=8192)
    assert_within_errors(result.indices("total"), [0.5, 0])
    noise = result.noise()
    assert (
        abs(noise.estimate - 0.5) < 6 * noise.se < 0.1 and noise.low < noise.estimate < noise.high
    )
    assert gsa.run(unseeded, SQUARE, noisy=True, n=256).noise().low > 0.1
    with pytest.raises(gsa.InputError, match="noisy=True"):
        gsa.run(line, SQUARE, n=32).noise()


def test_seeds_are_the_same_however_the_runs_are_made(tmp_path):
    keys = {"noisy": True, "n": 64}
    expected = gsa.run(noisy, SQUARE, **keys)
    assert gsa.run(noisy, SQUARE, vectorized=False, **keys) == expected
    x = gsa.sample(SQUARE, **keys)
    assert np.array_equal(gsa.analyze(x, noisy(x, x.seeds)).total, expected.total)

    gsa.run(noisy, SQUARE, noisy=True, n=32, store=tmp_path / "runs")
    with ThreadPoolExecutor(2) as pool:
        resumed = gsa.run(noisy, SQUARE, store=tmp_path / "runs", executor=pool, **keys)
    assert resumed == expected and resumed.runs_reused == 32 * 5


def test_an_executor_gives_a_command_its_seeds_and_checks_one_without(tmp_path):
    script = 'NR > 1 { printf "%.17g\\n", $1 + $3 / 2147483648 }'
    (tmp_path / "sim.awk").write_text(script)
    model = {"command": ["awk", "-F,", "-f", str(tmp_path / "sim.awk")], "outputs": ["y"]}
    study = {"inputs": SQUARE, "model": {**model, "seed_column": True}}
    with ThreadPoolExecutor(2) as pool:
        result = gsa.run(study, noisy=True, n=32, control_variate=False, executor=pool)
        assert result.noise() == gsa.run(noisy, SQUARE, noisy=True, n=32).noise()
        model["command"] = ["sh", "-c", 'awk -F, "NR > 1 {{ print $$ }}"']
        with pytest.raises(gsa.ModelError, match="repeated alone"):
            gsa.run({"inputs": SQUARE, "model": model}, n=32, executor=pool)


def test_a_seed_parameter_is_left_alone_without_noisy():
    assert gsa.run(lambda x, seed=0: line(x) + seed, SQUARE, n=32) == gsa.run(line, SQUARE, n=32)


@pytest.mark.parametrize("workers", [0, 2])
def test_noise_that_is_not_declared_stops_the_study_and_leaves_no_run(tmp_path, workers):
    model, keys = Counted(unseeded), {"store": tmp_path / "runs", "version": "1"}
    with ThreadPoolExecutor(2) as pool, pytest.raises(gsa.ModelError, match="noisy=True"):
        gsa.run(model, SQUARE, executor=pool if workers else None, **keys)
    assert model.runs < 1024
    assert gsa.run(model, SQUARE, check_repeats=False, **keys).runs_reused == 0


def test_a_function_that_mixes_its_runs_is_told_so():
    with pytest.raises(gsa.ModelError, match="vectorized=False"):
        gsa.run(lambda x: x[:, 0] + np.max(x), SQUARE, surrogate=True, n=200)


def test_runs_that_were_stopped_before_the_check_are_checked_when_the_study_goes_on(tmp_path):
    keys = {"store": tmp_path / "runs", "version": "1", "n": 256}
    with pytest.raises(KeyboardInterrupt):
        gsa.run(Counted(lambda x: 2 * line(x), limit=64), SQUARE, **keys)
    with pytest.raises(gsa.ModelError, match="were discarded"):
        gsa.run(Counted(line), SQUARE, **keys)
    assert gsa.run(Counted(line), SQUARE, **keys) == gsa.run(line, SQUARE, n=256)


def test_a_stored_run_is_repeated_only_when_runs_are_added(tmp_path):
    keys = {"store": tmp_path / "runs", "version": "1"}
    model, changed = Counted(line), Counted(lambda x: 2 * line(x))
    gsa.run(model, SQUARE, n=32, **keys)
    gsa.run(changed, SQUARE, n=32, **keys)
    assert (model.runs, changed.runs) == (128 + REPEATS, 0)
    with pytest.raises(gsa.ModelError, match="model has changed"):
        gsa.run(changed, SQUARE, n=64, **keys)
    assert changed.runs == 1 and gsa.run(model, SQUARE, n=64, **keys).runs_reused == 128


def test_first_runs_that_all_fail_put_the_check_off_or_end_the_study():
    def late(x):
        return unseeded(x[None])[0] if model.runs > 200 else np.nan

    model = Counted(late)
    with pytest.raises(gsa.ModelError, match="repeated alone"):
        gsa.run(model, SQUARE, vectorized=False, on_failure="drop")
    model = Counted(late)
    with pytest.raises(gsa.ModelError, match="failed at"):
        gsa.run(model, SQUARE, vectorized=False)
    assert model.runs == 1


def test_the_repeats_never_pass_the_budget_or_break_a_model_that_needs_two_lines():
    model = Counted(line)
    gsa.run(model, SQUARE, n=32, max_runs=129)
    assert model.runs == 129
    assert gsa.run(lambda x: line(x) + 0 * x[1, 0], SQUARE, n=32) == gsa.run(line, SQUARE, n=32)
