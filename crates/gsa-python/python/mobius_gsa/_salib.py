"""A result in the form of SALib's."""

from __future__ import annotations

from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Floats
from ._indices import Indices, pair_matrix

if TYPE_CHECKING:
    import pandas as pd


class SalibResult(dict[str, Floats]):
    """`S1`, `ST` and `S2`, each with the half-widths of its intervals as `_conf`."""

    def __init__(
        self, names: list[str], first_order: Indices, total: Indices, sobol: Indices | None
    ) -> None:
        super().__init__()
        self.problem = {"num_vars": len(names), "names": names}
        self._names = names
        for key, indices in (("S1", first_order), ("ST", total)):
            self[key], self[f"{key}_conf"] = indices.estimate, (indices.high - indices.low) / 2
        if sobol is not None and any(len(members) == 2 for members in sobol.sets):
            for key, values in (("S2", sobol.estimate), ("S2_conf", (sobol.high - sobol.low) / 2)):
                self[key] = pair_matrix(sobol, values, names)
                self[key][np.tril_indices(len(names))] = np.nan

    def to_df(self) -> list[pd.DataFrame]:
        """Frames of the total, the first-order and any second-order indices, in that order."""
        import pandas as pd

        def frame(key: str, part: Any, labels: list[Any]) -> pd.DataFrame:
            return pd.DataFrame({k: self[k][part] for k in (key, f"{key}_conf")}, index=labels)

        frames = [frame(key, slice(None), self._names) for key in ("ST", "S1")]
        if "S2" in self:
            above = np.triu_indices(len(self._names), 1)
            frames.append(frame("S2", above, list(combinations(self._names, 2))))
        return frames

    def plot(self, ax: Any = None) -> Any:
        """A bar chart of each frame, on as many axes, which it returns."""
        import matplotlib.pyplot as plt

        frames = self.to_df()
        axes = plt.subplots(1, len(frames))[1] if ax is None else ax
        for frame, panel in zip(frames, axes, strict=False):
            frame.iloc[:, [0]].plot.bar(yerr=frame.iloc[:, 1].to_numpy(), ax=panel)
        return axes
