"""The progress bar."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

Report = Callable[[int, int], None]
Progress = bool | Report | None

# Work that ends sooner than this shows no bar.
REDRAW_SECONDS = 0.25
BAR_WIDTH = 30


@contextmanager
def reporting(progress: Progress, unit: str = "runs") -> Iterator[Report]:
    """Gives the function to tell what is done and what is planned."""
    if progress is None:
        progress = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    if callable(progress):
        yield progress
    elif not progress:
        yield lambda done, planned: None
    else:
        bar = _Bar(unit)
        try:
            yield bar
        finally:
            bar.draw("")


class _Bar:
    def __init__(self, unit: str) -> None:
        self._unit = unit
        self._began = self._drawn = time.monotonic()
        self._line = ""

    def _fitting(self, done: float) -> None:
        """The native module calls this in place of the bar itself while a surrogate is fitted."""
        if (now := time.monotonic()) >= self._drawn + REDRAW_SECONDS:
            self._drawn = now
            self.draw(f"[{'#' * int(BAR_WIDTH * done):{BAR_WIDTH}}] {done:.0%} of the surrogate's fit")

    def __call__(self, done: int, planned: int) -> None:
        now = time.monotonic()
        if now < self._drawn + REDRAW_SECONDS or planned == 0:
            return
        self._drawn = now
        line = f"[{'#' * (BAR_WIDTH * done // planned):{BAR_WIDTH}}] {done:,} of {planned:,}"
        seconds = (now - self._began) * (planned - done) / max(done, 1)
        left = f", {timedelta(seconds=round(seconds))} left" if done else ""
        self.draw(f"{line} {self._unit}{left}")

    def draw(self, line: str) -> None:
        if line or self._line:
            print(
                f"\r{line:{len(self._line)}}", end="" if line else "\r", file=sys.stderr, flush=True
            )
        self._line = line
