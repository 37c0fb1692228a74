"""The outputs of a study's command that gives a series. Rust puts its runs on their axes."""

import numpy as np

from ._arrays import Floats
from ._layout import Block
from ._native import Model, Plan, Study
from ._outputs import Curve, Outputs

# How many rows the command itself would look through for a run that succeeds.
LEADING_ROWS = 64


class CommandOutputs(Outputs):
    """A run's values are its record, as the command stores it."""

    def __init__(self, study: Study, model: Model, plan: Plan) -> None:
        super().__init__(model.output_names)
        self._study, self._model = study, model
        lasts = (plan.run_count(row + 1) - 1 for row in range(1, min(plan.rows, LEADING_ROWS)))
        self._leaders = [0, *lasts]

    def may_lead(self, run: int) -> bool:
        """The runs that the command tries, so that an executor changes no axis."""
        return run in self._leaders or run > self._leaders[-1]

    def learn(self, first: Block) -> None:
        self._model = self._model.aligned(self._study, first.values[0].tolist())
        self.names, self.curves = (
            self._model.output_names,
            [Curve(*own) for own in self._model.series],
        )

    def arrange(self, block: Block) -> Floats:
        arranged = np.full((len(block.values), len(self.names)), np.nan)
        for line in np.flatnonzero(block.succeeded) if self.curves else ():
            arranged[line] = self._model.outputs_in(block.values[line].tolist())
        return arranged

    def failure(self, block: Block, line: int) -> str | None:
        return (
            self._model.shortfall_of(block.values[line].tolist()) if block.succeeded[line] else None
        )

    def notes(self) -> list[str]:
        return self._model.notes_on_axes()
