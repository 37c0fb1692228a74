"""`run`: sample, call the model, analyse."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ._definitions import warnings_of
from ._dispatch import Dispatcher
from ._function import Function
from ._native import Draft, InputError, Study, print_notes
from ._options import Analysis, Options, Scale, StrPath, check_count, with_surrogate
from ._pools import Executor, pool_for
from ._progress import Progress, reporting
from ._result import Result, finished
from ._setup import of_function, of_own_model
from ._signature import signature_of
from ._study import Inputs, Recipe, Tests, output_names, read

if TYPE_CHECKING:
    from typing_extensions import Unpack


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
        model: A function from an (m, d) array, with a line for each run, to (m,) or (m, k). It may
            instead have a parameter for each input, and return a dict, a pandas Series or a frame,
            which may hold curves. With `noisy=True`, a parameter `seed` gets a whole number for
            each run. Or a whole study: the path of its file, or its tables as a dict.
        inputs: A dict from names to distributions, a SALib problem, or the path of a study or a
            SALib parameter file. A distribution is `(min, max)`, a constant, a list of words, a
            study file's table as a dict, or anything with a `ppf`.
        vectorized: If false, the function takes one run, and returns the outputs of that run.
        outputs: The names of the function's outputs. By default `y`, or `y1`, `y2` and so on.
            If it returns labels, these choose among them.
        chunk: The most runs in one call of a vectorized function. By default about 1/256 of all.
        dependence: The correlation matrix of the inputs' normal scores, or a `[dependence]` table.
        tests: `[[tests]]` tables, as dicts.
        surrogate: Whether to get every index from few runs, through a model fitted to them. A small
            `max_runs` chooses that by itself.
        executor: A Dask `Client` or a `concurrent.futures` executor to make the runs.
        workers: How many tasks the executor runs at once, if it should not be asked.
        store: A file that keeps finished runs, so that a study goes on where it stopped.
        version: Stands for the function's content, in the store and to workers. Change it when the
            model changes.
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
        function = Function(
            model, vectorized, signature_of(model, study.input_names, study.is_noisy)
        )
        setup = of_function(
            study, recipe, function, output_names(outputs, inputs), store, version, watch
        )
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
        setup = of_own_model(study, recipe, store)

    own, found, budget = setup.own, setup.outputs, setup.budget
    first_choice = study.first_choice(budget)
    pool = pool_for(
        executor,
        setup.job,
        study,
        workers,
        is_stored=store is not None,
        has_version=version is not None,
    )
    with (
        reporting(progress) as report,
        Dispatcher(
            study,
            pool,
            None if store is None else setup.open(store),
            found,
            report,
            call_size=chunk if own is None and vectorized else 1,
            retry_failed=retry_failed,
            repeats=study.repeats_to_check(budget) if own is None or study.has_command else 0,
        ) as dispatcher,
    ):
        if not found.names:
            dispatcher.learn_outputs(first_choice)
        named = found.names, found.curves
        outcome = study.run_on(dispatcher, named, budget, own, options, report)
    print_notes([*dict.fromkeys(dispatcher.notices), *filter(None, [study.kept_runs_notice()])])
    warnings = setup.warnings() | warnings_of(dispatcher.doubts)
    return finished(outcome, dispatcher.runs_reused, found.notes(), warnings)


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
