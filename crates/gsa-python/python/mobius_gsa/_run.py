"""`run`: sample, call the model, analyse."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from typing import TYPE_CHECKING, Any

from ._arrays import Floats
from ._dispatch import Dispatcher
from ._fingerprint import fingerprint
from ._function import Function
from ._native import InputError, Store
from ._options import Analysis, Options, Scale, StrPath, check_count, distinct_names
from ._pools import Elsewhere, Executor, Pool, ThisThread
from ._progress import Progress, reporting
from ._result import Result, announce
from ._study import Inputs, read
from ._worker import Job, Worker

if TYPE_CHECKING:
    from typing_extensions import Unpack

FUNCTION_BUDGET = 1 << 20


def run(
    model: Callable[[Floats], Any] | Inputs,
    inputs: Inputs | None = None,
    *,
    vectorized: bool = True,
    outputs: str | Iterable[str] | None = None,
    chunk: int | None = None,
    dependence: object = None,
    tests: Iterable[Mapping[str, object]] | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    store: StrPath | None = None,
    version: str | None = None,
    watch: StrPath | Iterable[StrPath] | None = None,
    retry_failed: bool = False,
    scale: Scale = "share",
    all_sets: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    **analysis: Unpack[Analysis],
) -> Result:
    """Samples the inputs, runs the model and analyses its outputs.

    Args:
        model: A function from an (m, d) array, with a line for each run, to (m,) or (m, k). Or a
            whole study: the path of its file, or its tables as a dict.
        inputs: A dict from names to distributions, a SALib problem, or the path of a study or a
            SALib parameter file. A distribution is `(min, max)`, a constant, a study file's table
            as a dict, or anything with a `ppf`.
        vectorized: If false, the function takes one run of shape (d,) and returns a number or k.
        outputs: The names of the function's outputs. By default `y`, or `y1`, `y2` and so on.
        chunk: The most runs in one call of a vectorized function. By default about 1/256 of all.
        dependence: The correlation matrix of the inputs' normal scores, or a `[dependence]` table.
        tests: `[[tests]]` tables, as dicts.
        executor: A Dask `Client` or a `concurrent.futures` executor to make the runs.
        workers: How many tasks the executor runs at once, if it should not be asked.
        store: A file that keeps finished runs, so that a study goes on where it stopped.
        version: Stands for the function's content in the store. Change it when the model changes.
        watch: Files and folders that the function reads. Stored runs are not used if they change.
        retry_failed: Whether to try again the runs that are stored as failed.
        scale: Whether indices are shares of the variance, or in its units.
        all_sets: Whether to list every index of every set of inputs.
        threads: The threads that Rust may use. By default one for each core.
        progress: Whether to show a bar, or a function to call with the runs done and planned. By
            default terminals and notebooks get a bar.
        **analysis: The keys of `[analysis]`, such as `n`, `design`, `seed` and `precision`.

    Raises:
        InputError: If the study cannot be run as stated, or the function returns the wrong shape.
        ModelError: If a run gives no finite number. The function's own exceptions come as they are.
    """
    options = Options(scale, all_sets, threads, store, retry_failed)
    check_count("chunk", chunk)
    check_count("workers", workers)
    if callable(model):
        if inputs is None:
            raise InputError('a function needs its inputs, as in run(f, {"x": (0, 1)})')
        study, recipe = read(inputs, analysis, dependence, tests)
        function = Function(model, vectorized)
        names = None if outputs is None else distinct_names("outputs", outputs)
        job, budget = Job(recipe, function), FUNCTION_BUDGET
        if store is not None:
            watched = [watch] if isinstance(watch, str | os.PathLike) else watch or ()
            job = Job(recipe, function, *fingerprint(function, study.input_names, version, watched))
    else:
        _refuse_for_study(inputs=inputs, outputs=outputs, chunk=chunk, version=version, watch=watch)
        study, recipe = read(model, analysis, dependence, tests)
        if store is not None and not study.has_command:
            raise InputError("`store` is for functions and commands; other runs are cheap to make")
        if executor is None:
            with reporting(progress) as report:
                outcome = study.run(options, report)
            return announce(Result(outcome.to_json(), outcome, outcome.runs_reused))
        own = study.model()
        job, budget, names = (
            Job(recipe, None, own.fingerprint),
            own.default_budget,
            own.output_names,
        )

    first_choice = study.first_choice(budget)
    pool: Pool = (
        ThisThread(Worker(job, study)) if executor is None else Elsewhere(executor, job, workers)
    )
    with reporting(progress) as report:
        dispatcher = Dispatcher(
            study,
            pool,
            Store(store, job.fingerprint) if store is not None and job.fingerprint else None,
            report,
            width=len(names) if names else None,
            call_size=chunk if job.function and vectorized else 1,
            starts_processes=job.function is None and study.has_command,
            retry_failed=retry_failed,
        )
        with closing(dispatcher):
            names = names or usual_names(dispatcher.learn_width(first_choice))
            outcome = study.run_on(dispatcher.fetch, names, budget, options)
    return announce(Result(outcome.to_json(), outcome, dispatcher.runs_reused))


def usual_names(outputs: int) -> list[str]:
    return ["y"] if outputs == 1 else [f"y{k + 1}" for k in range(outputs)]


def _refuse_for_study(**keywords: object) -> None:
    for keyword, value in keywords.items():
        if value is not None:
            raise InputError(f"`{keyword}` goes with a function; a study states that itself")
