"""A model, made ready for Python to hand out its runs."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field

from ._command_outputs import CommandOutputs
from ._fingerprint import fingerprint
from ._function import Function
from ._native import Model, Store, Study
from ._options import StrPath
from ._outputs import Outputs
from ._store import RunStore
from ._study import Recipe
from ._watched import Watched
from ._worker import Job

FUNCTION_BUDGET = 1 << 20


@dataclass(frozen=True)
class Setup:
    """`own` is the study's own model, unless a function takes its place."""

    job: Job
    outputs: Outputs
    budget: int
    own: Model | None = None
    watched: Watched | None = None
    order_matters: bool = False
    # The warnings about how the model gets its inputs, by code.
    of_call: dict[str, str] = field(default_factory=dict)

    def open(self, path: StrPath) -> RunStore:
        assert self.job.fingerprint is not None
        store, key, own = Store(path, self.job.fingerprint), self.job.fingerprint, self.own
        if own is not None:
            key = own.fingerprint_in(store, has_run=False)
            return RunStore(store, key, lambda: own.fingerprint_in(store, has_run=True))
        assert self.watched is not None
        return RunStore(store, key, self.watched.check_untouched, self.order_matters)

    def warnings(self) -> dict[str, str]:
        """By their codes, once the runs are made."""
        of_files = self.watched.warnings() if self.watched else {}
        return self.of_call | self.outputs.warnings() | of_files


def of_function(
    study: Study,
    recipe: Recipe,
    function: Function,
    names: list[str] | None,
    store: StrPath | None,
    version: str | None,
    watch: StrPath | Iterable[StrPath] | None,
) -> Setup:
    of_call = function.signature.warnings
    if store is None:
        return Setup(Job(recipe, function), Outputs(names), FUNCTION_BUDGET, of_call=of_call)
    watched = Watched([watch] if isinstance(watch, str | os.PathLike) else watch or (), store)
    # Stored runs know a category by its place, so other words make another model.
    pairs = zip(study.input_names, study.categories, strict=True)
    columns = [f"{name} in {words}" if words else name for name, words in pairs]
    key, uses_pandas = fingerprint(function, columns, version, watched)
    order_matters = uses_pandas and function.takes_array and len(names or ()) > 1
    job = Job(recipe, function, key, files=watched.digests)
    return Setup(job, Outputs(names), FUNCTION_BUDGET, None, watched, order_matters, of_call)


def of_own_model(study: Study, recipe: Recipe, store: StrPath | None) -> Setup:
    own = study.model(store)
    coarse = own.check_fields(study)
    of_call = {"coarse-field": " ".join(coarse)} if coarse else {}
    outputs = Outputs(own.output_names, are_known=True)
    if study.has_series:
        outputs = CommandOutputs(study, own, study.plan(study.first_choice(own.default_budget)))
    job = Job(recipe, None, own.fingerprint)
    return Setup(job, outputs, own.default_budget, own, of_call=of_call)
