"""The keywords of the package's functions."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Literal, TypedDict

from ._native import InputError

StrPath = str | os.PathLike[str]
Scale = Literal["share", "variance"]


class Analysis(TypedDict, total=False):
    """The keys of a study file's `[analysis]` table."""

    design: str
    n: int
    max_runs: int
    max_memory: int | str
    precision: float
    screen: int
    sampler: Literal["sobol", "sobol-single", "random"]
    seed: int
    batches: int
    estimator: Literal["symmetric", "jansen"]
    control_variate: bool
    levels: int
    reuse_morris: bool
    measures: str | Iterable[str]
    series: str | Iterable[str] | Mapping[str, object]
    logarithm: bool
    noisy: bool
    check_repeats: bool
    level: float
    simultaneous: bool
    negligible: float
    threshold: float
    on_failure: Literal["stop", "drop"]
    curve_points: int
    harmonics: int


def with_surrogate(analysis: Analysis, surrogate: bool) -> Analysis:
    """`surrogate=True` is short for `design="surrogate"`."""
    return {**analysis, "design": "surrogate"} if surrogate else analysis


@dataclass(frozen=True)
class Options:
    """How to run a study and what to put in its result. None of it changes a number."""

    scale: Scale = "share"
    all_sets: bool = False
    threads: int | None = None
    store: StrPath | None = None
    retry_failed: bool = False

    def __post_init__(self) -> None:
        if self.scale not in ("share", "variance"):
            raise InputError(f'`scale` must be "share" or "variance", not {self.scale!r}')
        check_count("threads", self.threads)


def check_count(keyword: str, count: object) -> None:
    if count is not None and not (isinstance(count, Integral) and int(count) >= 1):
        raise InputError(f"`{keyword}` must be a whole number, 1 or more, not {count!r}")


def as_list(names: str | Iterable[str]) -> list[str]:
    """One name may stand for a list of one."""
    return [names] if isinstance(names, str) else [str(name) for name in names]


def distinct_names(keyword: str, names: str | Iterable[str]) -> list[str]:
    listed = as_list(names)
    if not listed or len(set(listed)) < len(listed):
        raise InputError(f"`{keyword}` must be one or more different names, not {listed}")
    return listed
