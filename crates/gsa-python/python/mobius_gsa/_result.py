"""The result of a study."""

from __future__ import annotations

import html
import json
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Floats
from ._indices import (
    NUMBERS,
    TITLES,
    Entry,
    Indices,
    Interval,
    NotGivenError,
    along,
    indices_of,
    lists_of,
    pair_matrix,
)
from ._native import InputError, Outcome, render, with_keywords
from ._options import StrPath, as_list, check_count
from ._salib import SalibResult
from ._series import SeriesResult, points_by_series
from ._study import to_json
from ._tables import Table, points_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class StudyWarning(UserWarning):
    """Something that could make a result mislead. `Result.warnings` lists them too."""


class Result:
    """What a study found. `run`, `analyze`, `linear_gaussian` and `load` make one.

    With one output, per-input arrays have shape (d,), in the order of `inputs`. With k outputs
    they have shape (k, d), and an output that has no variance is NaN. Methods that are about one
    output take its name as `output`. Each point of a curve is an output, and `series` has the curve
    as one thing.

    Attributes:
        runs_reused: How many runs were not made, because their point had been run before.
    """

    def __init__(self, document: str, outcome: Outcome | None = None, runs_reused: int = 0) -> None:
        self._json, self._outcome, self.runs_reused = document, outcome, runs_reused

    @cached_property
    def _document(self) -> dict[str, Any]:
        return self.to_dict()

    @property
    def inputs(self) -> list[str]:
        """The names of what was analysed: the groups, and the ungrouped inputs that vary."""
        return list(self._document["inputs"])

    @property
    def outputs(self) -> list[str]:
        """The outputs' names."""
        return [output["name"] for output in self._document["outputs"]]

    @property
    def series(self) -> dict[str, SeriesResult]:
        """The curves among the outputs, by name."""
        points = points_by_series(self._document)
        return {
            own["name"]: SeriesResult(
                own["name"], own.get("axis"), self.inputs, own, points[own["name"]]
            )
            for own in self._document.get("series", ())
        }

    @property
    def method(self) -> str:
        """How the numbers were found: "pick-freeze", "surrogate", "screening" or "exact"."""
        # A pickle of an early release names none, so Rust works it out.
        named = self._document if "method" in self._document else self._migrated()
        return str(named["method"])

    @property
    def design(self) -> str:
        """The design's name."""
        return str(self._document["design"])

    @property
    def n(self) -> int:
        """The number of rows."""
        return int(self._document["n"])

    @property
    def runs(self) -> int:
        """The number of runs."""
        return int(self._document["runs"])

    @property
    def warnings(self) -> list[dict[str, str]]:
        """What could make the numbers mislead, each with a `code` and a `message`."""
        return [dict(warning) for warning in self._document["warnings"]]

    @property
    def notes(self) -> list[str]:
        """What was chosen and why, and how to get more."""
        return [with_keywords(note) for note in self._document["notes"]]

    @property
    def mean(self) -> Floats:
        """The output's mean."""
        return self._stack(lambda output: np.array(output["mean"]["estimate"], float))

    @property
    def variance(self) -> Floats:
        """The output's variance."""
        return self._stack(lambda output: np.array(output["variance"]["estimate"], float))

    def noise(self, output: str | None = None) -> Interval:
        """The share of the variance that is the model's own noise, with its interval."""
        part = self._output(output)
        if "noise" not in part:
            raise NotGivenError(
                f"no noise was measured in `{part['name']}`; run the study with noisy=True"
            )
        return Interval(*np.array([part["noise"][key] for key in Interval._fields], float).tolist())

    @property
    def first_order(self) -> Floats:
        """What each input explains alone."""
        return self._per_input("first_order")

    @property
    def total(self) -> Floats:
        """What each input explains, alone and with others."""
        return self._per_input("total")

    @property
    def shapley(self) -> Floats:
        """Each input's Shapley effect. They sum to the whole variance, less any noise."""
        return self._per_input("shapley")

    @property
    def second_order(self) -> Floats:
        """The Sobol term of each pair, as a symmetric matrix.

        It is NaN on its diagonal, and for pairs that the `sobol` list leaves out.
        """
        return self._per_pair("sobol")

    @property
    def total_interaction(self) -> Floats:
        """All that each pair explains together, as a symmetric matrix with NaN on its diagonal."""
        return self._per_pair("total_interaction")

    @property
    def measures(self) -> dict[str, Indices]:
        """What is no share of the variance, such as "mu_star" or "delta", with its intervals.

        With several outputs, each array has a line for each.
        """
        outputs = self._document["outputs"]
        names = {name: None for output in outputs for name in output.get("measures", ())}
        if len(outputs) == 1:
            return {name: indices_of(outputs[0]["measures"][name]) for name in names}
        return {name: along(outputs, name) for name in names}

    def indices(self, kind: str, output: str | None = None) -> Indices:
        """One list of the result, such as "total", "sobol" or a measure, with its intervals.

        Of a series it gives the aggregate.
        """
        self._check_given(kind)
        if series := self._whole_series(output):
            return series.aggregate(kind)
        part = self._output(output)
        if kind not in lists_of(part):
            raise NotGivenError(f"`{part['name']}` has no variance, and so no indices")
        return indices_of(lists_of(part)[kind])

    def test(self, kind: str, **keys: object) -> dict[str, Any]:
        """Makes one more test, with the keys of a `[[tests]]` table, and returns its result.

        For example `result.test("greater", index="total", inputs="x1", than="x2")["p_value"]`.
        """
        document, statistic = self._live().test(to_json({"kind": kind, **keys}))
        return {**json.loads(document), "statistic": statistic}

    def contrast(
        self, terms: Iterable[tuple[float, str, str | Iterable[str]]], output: str | None = None
    ) -> Interval:
        """A weighted sum of indices. Each term is a weight, a kind of index and its inputs.

        For example `result.contrast([(1, "total", "x1"), (-1, "first_order", "x1")])`.
        """
        listed = [(weight, kind, as_list(inputs)) for weight, kind, inputs in terms]
        return Interval(*self._live().contrast(output, listed))

    def covariance(self, kind: str, output: str | None = None) -> Floats:
        """The covariance matrix of the estimates of one kind, in the units of the variance.

        Lines and columns follow the list. Where that has all sets, a set stands at its bits, with
        input j as bit j. The rank is below the number of batches.
        """
        entries = self._live().covariance(output, kind)
        if self.method == "surrogate":
            message = (
                f"this is the covariance of the `{self.design}` design's own estimates, not of the "
                "surrogate's, which the result lists; state `design` to list those"
            )
            issue([{"code": "surrogate", "message": message}], depth=1)
        return entries.reshape(round(len(entries) ** 0.5), -1)

    def predict(self, x: Table, output: str | None = None) -> Floats:
        """The surrogate's outputs at the points `x`: of shape (m,), or (m, k) for k outputs.

        `x` has a column for each input, constants included: in their order, or by name in a frame
        or a dict. Outside the ranges that the runs cover, nothing checks a prediction.
        `output` chooses one output, or the points of one series.
        """
        if self.method != "surrogate":
            raise InputError("only a surrogate predicts; run the study with `surrogate=True`")
        summaries = self._document["distributions"]
        inputs = [summary["name"] for summary in summaries]
        categories = [summary.get("categories", []) for summary in summaries]
        outputs = self._live().predict(points_of(x, inputs, categories))
        if output is not None:
            column_of = {name: column for column, name in enumerate(self.outputs)}
            if series := self._whole_series(output):
                return outputs[:, [column_of[name] for name in series.outputs]]
            return outputs[:, column_of[self._output(output)["name"]]]
        return outputs[:, 0] if outputs.shape[1] == 1 else outputs

    def to_dict(self) -> dict[str, Any]:
        """The JSON result, as the `gsa` command writes it."""
        return dict(json.loads(self._json))

    def to_frame(self, kind: str | None = None) -> pd.DataFrame:
        """A pandas frame with a line for each index, of every kind or of one.

        Its columns are `output`, `index`, `inputs` (a set's members joined by ":"), `estimate`,
        `se`, `low`, `high`, `p_value` and `p_adjusted`. With a series there are also `series` and
        `at`, and lines for its aggregate, whose `output` is the series and whose `at` is NaN.
        """
        import pandas as pd

        if kind is not None:
            self._check_given(kind)
        aggregates = [{**own, "series": own["name"]} for own in self._document.get("series", ())]
        more = ("series", "at") if aggregates else ()
        lines = [
            (output["name"], index, ":".join(entry.get("inputs") or [str(entry["order"])]))
            + tuple(entry.get(key) for key in NUMBERS)
            + tuple(output.get(key) for key in more)
            for output in (*self._document["outputs"], *aggregates)
            for index, entries in lists_of(output).items()
            if kind in (None, index)
            for entry in entries
        ]
        frame = pd.DataFrame(lines, columns=["output", "index", "inputs", *NUMBERS, *more])
        return frame.astype(dict.fromkeys((*NUMBERS, *more[1:]), float))

    def to_salib(self, output: str | None = None) -> SalibResult:
        """A dict with SALib's keys, and its `to_df` and `plot`. `S2` needs indices of pairs."""
        if self._document["scale"] != "share":
            raise InputError('SALib\'s indices are shares; run the study with scale="share"')
        has_sobol = not self._whole_series(output) and "sobol" in self._output(output)
        sobol = self.indices("sobol", output) if has_sobol else None
        first_order, total = self.indices("first_order", output), self.indices("total", output)
        return SalibResult(self.inputs, first_order, total, sobol)

    def plot(self, output: str | None = None, *, top: int = 20, ax: Axes | None = None) -> Figure:
        """The `top` inputs with their intervals, in a panel for each output and series, or for one.

        An output has bars, and a series lines along its axis. Over eight outputs share a panel.
        A measure that is no share of the variance has a panel of its own. Morris's μ* is drawn
        against σ.
        """
        from ._plot import figure_of, panels_of

        check_count("top", top)
        if output is not None and not self._whole_series(output):
            self._output(output)
        panels = list(panels_of(self._document, output))
        if ax and output is None and len({panel.title for panel in panels}) > 1:
            raise self._not_one(output)
        if not panels:
            raise NotGivenError("there is no per-input index to draw")
        return figure_of(panels, top, ax)

    def save(self, path: StrPath) -> None:
        """Writes the JSON result, which `load` and `gsa report` read; or CSV, to a `.csv` file."""
        is_csv = Path(path).suffix.lower() == ".csv"
        Path(path).write_bytes((render(self._json, "csv") if is_csv else self._json).encode())

    def save_report(self, path: StrPath) -> None:
        """Writes the report: one HTML page that needs no other file."""
        Path(path).write_bytes(render(self._json, "html").encode())

    def __repr__(self) -> str:
        return with_keywords(render(self._json, "text"))

    def _repr_html_(self) -> str:
        # A frame keeps the report's styles and the notebook's apart.
        # It would resolve a link to a section against the notebook's address, and load that.
        page = render(self._json, "html").replace("<head>", '<head><base href="about:srcdoc">', 1)
        page = html.escape(page)
        style = "width: 100%; height: 720px; border: 0"
        return f'<iframe title="Sensitivity report" style="{style}" srcdoc="{page}"></iframe>'

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self._json == other._json

    def __hash__(self) -> int:
        return hash(self._json)

    def __reduce__(self) -> tuple[type[Result], tuple[str, None, int]]:
        return Result, (self._json, None, self.runs_reused)

    def __deepcopy__(self, memo: object) -> Result:
        return self.__copy__()

    def __copy__(self) -> Result:
        return Result(self._json, self._outcome, self.runs_reused)

    def _migrated(self) -> dict[str, Any]:
        return dict(json.loads(render(self._json, "json")))

    def _live(self) -> Outcome:
        """The batch sums or the surrogate, from which further answers come."""
        if self.method == "screening":
            raise InputError(
                "tests, contrasts and covariances are of shares of the variance, which Morris's "
                "method does not give; compare the intervals in `measures`"
            )
        if self._outcome is not None:
            return self._outcome
        if self.method == "exact":
            raise InputError("exact indices have no sampling error; compare them as they are")
        if self.method == "surrogate":
            raise InputError(
                "predictions, tests and contrasts need the fitted surrogate, which a saved or "
                "pickled result does not keep; ask before saving, or analyse the runs again"
            )
        raise InputError(
            "tests, contrasts and covariances need the batch sums, which a saved or pickled "
            "result does not keep; ask before saving, or run the study again with its `store`"
        )

    def _output(self, name: str | None) -> Entry:
        names = self.outputs
        if name not in names and (name is not None or len(names) > 1):
            raise self._not_one(name)
        part: Entry = self._document["outputs"][0 if name is None else names.index(name)]
        return part

    def _whole_series(self, name: str | None) -> SeriesResult | None:
        """The series of this `name`; or without one, that which all outputs are the points of."""
        series = self.series
        if name is None:
            return next((own for own in series.values() if own.outputs == self.outputs), None)
        return series.get(name)

    def _not_one(self, name: str | None) -> InputError:
        series = self.series
        if whole := self._whole_series(name):
            return InputError(
                f"`{whole.name}` is a series, and this is about one of its points, such as "
                f"{whole.outputs[0]!r}"
            )
        plain = [own["name"] for own in self._document["outputs"] if "series" not in own]
        return InputError(f"`output` must be one of {[*plain, *series]}, not {name!r}")

    def _check_given(self, kind: str) -> None:
        given = list({k: None for part in self._document["outputs"] for k in lists_of(part)})
        # If no output has any variance, the warnings say so.
        if kind in (given or TITLES):
            return
        message = f"this result of the `{self.design}` design has no `{kind}`, only {given}"
        if kind in TITLES and self.method == "screening":
            message += (
                '. Morris\'s method gives no shares of the variance: rank by measures["mu_star"], '
                "or run the study with surrogate=True"
            )
        elif kind in TITLES:
            limit = " that dependent inputs have" if self._document["dependent"] else ""
            message += f'; design="full" with all_sets=True gives every index{limit}'
        raise NotGivenError(message)

    def _stack(self, array_of: Callable[[Entry], Floats]) -> Floats:
        arrays = np.array([array_of(output) for output in self._document["outputs"]])
        stacked: Floats = arrays[0] if len(arrays) == 1 else arrays
        return stacked

    def _per_input(self, kind: str) -> Floats:
        self._check_given(kind)
        blank = np.full(len(self.inputs), np.nan)
        return self._stack(lambda part: indices_of(part[kind]).estimate if kind in part else blank)

    def _per_pair(self, kind: str) -> Floats:
        def matrix_of(output: Entry) -> Floats:
            indices = indices_of(output.get(kind, ()))
            return pair_matrix(indices, indices.estimate, self.inputs)

        self._check_given(kind)
        return self._stack(matrix_of)


def load(path: StrPath) -> Result:
    """Reads a JSON result that `Result.save` or the `gsa` command wrote.

    Raises:
        InputError: If the file is no result.
    """
    try:
        return Result(render(Path(path).read_text(encoding="utf-8-sig"), "json"))
    except (InputError, UnicodeError) as error:
        raise InputError(f"{path}: {error}") from None


def finished(
    outcome: Outcome | str,
    runs_reused: int = 0,
    notes: Sequence[str] = (),
    warnings: Mapping[str, str] | None = None,
) -> Result:
    """A new result, from its sums or its JSON alone. Its warnings are issued, with more by code."""
    text, live = (outcome, None) if isinstance(outcome, str) else (outcome.to_json(), outcome)
    if notes or warnings:
        document = json.loads(text)
        document["notes"] += notes
        document["warnings"] += [{"code": k, "message": v} for k, v in (warnings or {}).items()]
        text = render(json.dumps(document), "json")
    result = Result(text, live, runs_reused)
    issue(result.warnings, depth=2)
    return result


def issue(notices: Iterable[Mapping[str, str]], depth: int) -> None:
    """Issues warnings at the user's line, which is `depth` calls above the caller's."""
    for notice in notices:
        message = f"{notice['code']}: {with_keywords(notice['message'])}"
        warnings.warn(message, StudyWarning, stacklevel=depth + 2)
