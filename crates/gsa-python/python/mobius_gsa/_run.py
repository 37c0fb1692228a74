"""`run`: sample, call the model, analyse."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ._dispatch import Dispatcher
from ._fingerprint import fingerprint
from ._function import Function
from ._native import Draft, InputError, Store, Study
from ._options import Analysis, Options, Scale, StrPath, check_count, with_surrogate
from ._pools import Executor, pool_for
from ._progress import Progress, reporting
from ._result import Result, finished
from ._study import Inputs, Recipe, Tests, output_names, read
from ._tables import numbered
from ._worker import Job

if TYPE_CHECKING:
    from typing_extensions import Unpack

FUNCTION_BUDGET = 1 << 20


def run(
    model: Callable[..., Any] | Inputs,
    inputs: Inputs | None = None,
    *,
    vectorized: bool = True,
    outputs: str | Iterable[str] | None = None,
    chunk: int | None = None,
    dependence: object = None,
    tests: Tests | None = None,
    surrogate: bool = False,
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
            whole study: the path of its file, or its tables as a dict. With `noisy=True`, a
            function that has a parameter `seed` gets there a whole number for each run.
        inputs: A dict from names to distributions, a SALib problem, or the path of a study or a
            SALib parameter file. A distribution is `(min, max)`, a constant, a list of words, a
            study file's table as a dict, or anything with a `ppf`.
        vectorized: If false, the function takes one run of shape (d,) and returns a number or k.
        outputs: The names of the function's outputs. By default `y`, or `y1`, `y2` and so on.
        chunk: The most runs in one call of a vectorized function. By default about 1/256 of all.
        dependence: The correlation matrix of the inputs' normal scores, or a `[dependence]` table.
        tests: `[[tests]]` tables, as dicts.
        surrogate: Whether to get every index from few runs, through a model fitted to them. A small
            `max_runs` chooses that by itself.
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
        ModelError: If a run gives no finite number, or other outputs when it is repeated. The
            function's own exceptions come as they are.
    """
    options = Options(scale, all_sets, threads, store, retry_failed)
    analysis = with_surrogate(analysis, surrogate)
    check_count("chunk", chunk)
    check_count("workers", workers)
    if workers is not None and executor is None:
        raise InputError(
            "`workers` describes an `executor` and starts none; pass one, such as "
            f"executor=concurrent.futures.ProcessPoolExecutor({workers})"
        )
    if callable(model):
        if inputs is None:
            raise InputError('a function needs its inputs, as in run(f, {"x": (0, 1)})')
        study, recipe = _without_model(*read(inputs, analysis, dependence, tests))
        own, function = None, Function(model, vectorized)
        names = output_names(outputs, inputs)
        job = Job(recipe, function)
        if store is not None:
            watched = [watch] if isinstance(watch, str | os.PathLike) else watch or ()
            # Stored runs know a category by its place, so other words make another model.
            pairs = zip(study.input_names, study.categories, strict=True)
            columns = [f"{name} in {words}" if words else name for name, words in pairs]
            identity = fingerprint(function, columns, store, version, watched)
            job = Job(recipe, function, *identity)
    else:
        _refuse_for_study(inputs=inputs, outputs=outputs, chunk=chunk, version=version, watch=watch)
        draft, recipe = read(model, analysis, dependence, tests)
        study = draft.build()
        if store is not None and not study.has_command:
            raise InputError("`store` is for functions and commands; other runs are cheap to make")
        if executor is None:
            with reporting(progress) as report:
                outcome = study.run(options, report)
            return finished(outcome, outcome.runs_reused)
        own = study.model()
        job, names = Job(recipe, None, own.fingerprint), own.output_names

    budget = FUNCTION_BUDGET if own is None else own.default_budget
    first_choice = study.first_choice(budget)
    with reporting(progress) as report:
        dispatcher = Dispatcher(
            study,
            pool_for(executor, job, study, workers),
            Store(store, job.fingerprint) if store is not None and job.fingerprint else None,
            report,
            names=names,
            call_size=chunk if own is None and vectorized else 1,
            retry_failed=retry_failed,
            repeats=study.repeats_to_check(budget) if own is None or study.has_command else 0,
        )
        with closing(dispatcher):
            names = names or numbered("y", dispatcher.learn_width(first_choice))
            outcome = study.run_on(dispatcher.fetch, names, budget, own, options, report)
    return finished(outcome, dispatcher.runs_reused)


def _without_model(draft: Draft, recipe: Recipe) -> tuple[Study, Recipe]:
    """A function takes the place of a study's model, which the result must not then claim."""
    if "model" in recipe.tables:
        if "builtin" in recipe.tables["model"]:
            raise InputError(
                "a function cannot replace a built-in model, which brings its own inputs; state "
                "the inputs, and leave out [model]"
            )
        recipe = replace(recipe, tables={k: v for k, v in recipe.tables.items() if k != "model"})
        draft = recipe.draft()
    return draft.build(), recipe


def _refuse_for_study(**keywords: object) -> None:
    for keyword, value in keywords.items():
        if value is not None:
            raise InputError(f"`{keyword}` goes with a function; a study states that itself")
