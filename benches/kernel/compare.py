"""The kernel beside its peers. Arguments choose sections: ffht, sparse, threads, figure."""

import math
import statistics
import sys

import matplotlib.pyplot as plt
import numpy as np
from kernel.contenders import Contender, Race, check_agreement, ffht, rust, scipy_csr, whole_numbers
from support import FIGURES, cpu_name, print_table

SIZES = (12, 16, 20, 24, 26)
MEMORIES = {"Small pages, unaligned": False, "Huge pages, aligned": True}
FAER = ("faer CSR", "faer CSC")


def duration(seconds: float) -> str:
    unit, scale = ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}"


def backends() -> list[str]:
    names = ("AVX-512", "AVX2", "NEON", "portable")
    return [name for name in names if not math.isnan(rust("Möbius", name)(whole_numbers(2), 1, 1))]


def on_each_backend(*names: str) -> dict[str, Contender]:
    return {f"{name}, {backend}": rust(name, backend) for name in names for backend in backends()}


def against_ffht() -> None:
    """Also against the triple loop and one pass over the memory, which share the buffer."""
    mobius, hadamard = on_each_backend("Möbius"), on_each_backend("Walsh–Hadamard")
    peers = {"FFHT": ffht, "triple loop": rust("triple loop"), "one pass": rust("one pass")}
    check_agreement([ffht, *hadamard.values()], 16, 2**16)
    check_agreement([peers["triple loop"], *mobius.values()], 16, 2**16)
    contenders = mobius | hadamard | peers
    timed = (next(iter(mobius)), next(iter(hadamard)), *peers)
    ratios = [
        *(("FFHT", ours) for ours in hadamard | mobius),
        *(("triple loop", ours) for ours in mobius),
        *((ours, "one pass") for ours in mobius),
    ]
    for memory, huge_pages in MEMORIES.items():
        races = [Race(contenders, d, whole_numbers(2**d), huge_pages=huge_pages) for d in SIZES]
        lines = [[name, *(duration(race.seconds(name)) for race in races), ""] for name in timed]
        for pair in ratios:
            row = [race.ratio(*pair) for race in races]
            row.append(statistics.geometric_mean(row))
            lines.append([" / ".join(pair), *(f"{ratio:.2f}" for ratio in row)])
        print_table([memory, *(f"d = {d}" for d in SIZES), "Geometric mean"], lines)


def sparse_race(d: int, is_matrix: bool) -> Race:
    """Our contenders go by the names of their back ends."""
    size, ours = (4**d, "Möbius, both sides") if is_matrix else (2**d, "Möbius")
    contenders = {backend: rust(ours, backend) for backend in backends()}
    contenders |= {"SciPy CSR": scipy_csr} | {name: rust(name) for name in FAER}
    check_agreement(list(contenders.values()), d, size)
    products = 6**d if is_matrix else 3**d
    return Race(contenders, d, whole_numbers(size), rounds=15 if products < 1e7 else 5)


def against_sparse() -> None:
    peers = (*FAER, "SciPy CSR")
    lines = []
    for product, d in (("M x", 12), ("M x", 16), ("M T Mᵀ", 10)):
        race = sparse_race(d, is_matrix=product != "M x")
        for backend in backends():
            ratios = [f"{race.ratio(peer, backend):.0f}" for peer in peers]
            lines.append([product, d, backend, duration(race.seconds(backend)), *ratios])
    print_table(["Product", "d", "Back end", "Ours", *(f"{peer} / ours" for peer in peers)], lines)


def threads() -> None:
    one, two = on_each_backend("Walsh–Hadamard"), on_each_backend("Walsh–Hadamard, two threads")
    contenders = one | two
    check_agreement(list(contenders.values()), 12, 2**18)
    lines = []
    for d, count in ((12, 32), (12, 128), (16, 8), (24, 1)):
        # Long unbroken timings: Linux takes milliseconds to give a woken thread its own core.
        race = Race(contenders, d, np.zeros(count << d), rounds=9, seconds_a_timing=0.1)
        size = f"{count << d >> 17} MiB"
        ratios = (f"{race.ratio(*pair):.2f}" for pair in zip(one, two, strict=True))
        lines.append([count, d, size, *ratios])
    print_table(["Vectors", "d", "Size", *backends()], lines)


def figure() -> None:
    """Figure 1 of Mazo & Tournier, measured anew."""
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "kernel", "font.size": 10})
    drawing, panels = plt.subplots(1, 2, figsize=(8.5, 3.4), layout="constrained", sharey=True)
    kinds = (("Vector: M x", range(6, 17, 2)), ("Matrix: M T Mᵀ", range(4, 11)))
    for panel, (title, sizes), is_matrix in zip(panels, kinds, (False, True), strict=True):
        races = [sparse_race(d, is_matrix) for d in sizes]
        for label, names, style in (
            ("SciPy, sparse", ("SciPy CSR",), "s:C1"),
            ("faer, sparse", FAER, "^:C2"),
            ("mobius-kernel", backends()[:1], "o-C0"),
        ):
            times = [min(race.seconds(name) for name in names) for race in races]
            panel.semilogy(sizes, times, style, label=label, markersize=4)
        panel.set(title=title, xlabel="d", xticks=list(sizes))
        panel.grid(color="0.9")
        panel.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("seconds")
    panels[0].legend(frameon=False)
    FIGURES.mkdir(exist_ok=True)
    drawing.savefig(FIGURES / "kernel.svg", metadata={"Date": None})
    print("\nWrote docs/figures/kernel.svg")


def main() -> None:
    sections = {
        "ffht": against_ffht,
        "sparse": against_sparse,
        "threads": threads,
        "figure": figure,
    }
    chosen = sys.argv[1:] or list(sections)
    if not set(chosen) <= set(sections):
        sys.exit(__doc__)
    print(f"{cpu_name()}; back ends: {', '.join(backends())}")
    for name in chosen:
        sections[name]()


if __name__ == "__main__":
    main()
