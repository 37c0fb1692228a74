"""Inputs that bring their own quantile function, as SciPy's distributions do."""

from typing import Any

import numpy as np

from ._arrays import Floats, floats
from ._native import InputError

# Further out, quantiles that are found by search overflow or take for ever.
LEAST_SCORE = 2.0**-40


def has_quantiles(value: object) -> bool:
    return hasattr(value, "ppf") or hasattr(value, "icdf")


class Quantiles:
    """An input's `ppf`, which either gives one finite number a score or raises."""

    def __init__(self, name: str, distribution: Any) -> None:
        self.name = name
        self.distribution = distribution
        values = self(np.linspace(0, 1, 33))
        if (np.diff(values) < -1e-9 * (values[24] - values[8])).any():
            raise InputError(f"input `{name}`: its ppf decreases, so it is no quantile function")

    def __call__(self, scores: Floats) -> Floats:
        scores = scores.clip(LEAST_SCORE, 1 - LEAST_SCORE)
        ppf = getattr(self.distribution, "ppf", None) or self.distribution.icdf
        values = floats(ppf(scores), f"input `{self.name}`: the values of its ppf")
        if values.shape != scores.shape:
            raise InputError(
                f"input `{self.name}`: its ppf must map an array to one of the same shape, but "
                f"gave {values.shape} for {scores.shape}"
            )
        if not (finite := np.isfinite(values)).all():
            raise InputError(
                f"input `{self.name}`: its ppf gives {values[~finite][0]} at "
                f"{scores[~finite][0]:.6g}; check the distribution's parameters"
            )
        return np.ascontiguousarray(values)

    def describe(self) -> str:
        """Such as `norm(0, scale=2)`."""
        law = self.distribution
        try:
            named = [f"{key}={value}" for key, value in law.kwds.items()]
            return f"{law.dist.name}({', '.join([*map(str, law.args), *named])})"
        except AttributeError:
            text = str(law)
            return type(law).__name__ if " at 0x" in text or len(text) > 80 else text
