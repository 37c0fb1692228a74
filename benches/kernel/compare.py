"""The kernel beside its peers. Arguments choose sections: ffht, sparse, threads, figure."""

import math
import statistics
import sys

import matplotlib.pyplot as plt
import numpy as np
from kernel.contenders import Contender, Race, check_agreement, ffht, rust, scipy_csr, whole_numbers
from support import FIGURES, cpu_name, print_table

SIZES = (12, 16, 20, 24, 26)
MEMORIES = {"plain": False, "aligned": True}
OURS = ("Möbius", "Walsh–Hadamard", "triple loop", "one pass")
RATIOS = (
    ("FFHT", "Walsh–Hadamard"),
    ("FFHT", "Möbius"),
    ("triple loop", "Möbius"),
    ("Möbius", "one pass"),
)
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
    vector_backends = [backend for backend in backends() if backend != "portable"]
    for backend in vector_backends or backends():
        contenders = {name: rust(name, backend) for name in OURS} | {"FFHT": ffht}
        check_agreement([ffht, contenders["Walsh–Hadamard"]], 16, 2**16)
        check_agreement([contenders["triple loop"], contenders["Möbius"]], 16, 2**16)
        races = {
            memory: [Race(contenders, d, whole_numbers(2**d), huge_pages=is_huge) for d in SIZES]
            for memory, is_huge in MEMORIES.items()
        }
        lines = []
        for pair in RATIOS:
            for memory, by_size in races.items():
                row = [race.ratio(*pair) for race in by_size]
                row.append(statistics.geometric_mean(row))
                lines.append([" / ".join(pair), memory, *(f"{ratio:.2f}" for ratio in row)])
        for memory, by_size in races.items():
            times = (duration(race.seconds("Möbius")) for race in by_size)
            lines.append(["Möbius", memory, *times, ""])
        print_table([backend, "Memory", *(f"d = {d}" for d in SIZES), "Geometric mean"], lines)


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
