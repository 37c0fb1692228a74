"""Error against runs, for each design and kind of index."""

from pathlib import Path

import numpy as np
from accuracy.repeats import STYLES, repeat, rms, save, stack
from matplotlib.figure import Figure
from studies import Case, borehole, g_function
from support import print_table

SEEDS = 40
BUDGETS = [2**k for k in (13, 15, 17, 19)]
TABLE_RUNS = 2**16
DESIGNS = ["full", "pairs", "saltelli", "radial", "permutation"]
KINDS = {
    "First order and total": ["first_order", "total"],
    "Shapley": ["shapley"],
    "Total interaction": ["total_interaction"],
}


def curves(gsa: Path, case: Case, design: str) -> dict[str, list[tuple[int, float]]]:
    found: dict[str, list[tuple[int, float]]] = {}
    for budget in BUDGETS:
        if design == "full" and budget < 32 << case.inputs:
            continue
        results = repeat(gsa, case.study, SEEDS, design=design, max_runs=budget)
        for kind, indices in KINDS.items():
            if indices[0] in results[0]["outputs"][0]:
                truth = np.concatenate([case.truth[index] for index in indices])
                error = rms(stack(results, indices) - truth)
                found.setdefault(kind, []).append((results[0]["runs"], error))
    return found


def main(gsa: Path) -> None:
    cases = [g_function([0, 0, 0, 0.4, 0.4, 5]), borehole(), g_function(range(10))]
    figure = Figure(figsize=(9, 7.5), layout="constrained")
    axes = figure.subplots(len(cases), len(KINDS), sharex=True)
    lines, handles = {}, {}
    for case, panels in zip(cases, axes, strict=True):
        for design, (colour, marker) in zip(DESIGNS, STYLES, strict=True):
            for kind, points in curves(gsa, case, design).items():
                runs, errors = np.array(points).T
                panel = panels[list(KINDS).index(kind)]
                (handles[design],) = panel.loglog(runs, errors, color=colour, marker=marker, ms=4)
                error = np.exp(np.interp(np.log(TABLE_RUNS), np.log(runs), np.log(errors)))
                lines[kind, case.name, design] = f"{error:.1e}"
        panels[0].set_ylabel(f"{case.name}\nerror of shares")
    for top, bottom, kind in zip(axes[0], axes[-1], KINDS, strict=True):
        top.set_title(kind)
        bottom.set_xlabel("runs")
    figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=len(DESIGNS))
    save(figure, "design-error")
    print_table(
        ["Indices", "Model", *(f"`{design}`" for design in DESIGNS)],
        (
            [k, c.name, *(lines.get((k, c.name, d), "") for d in DESIGNS)]
            for k in KINDS
            for c in cases
        ),
    )
