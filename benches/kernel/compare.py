"""The kernel beside its peers. Arguments choose sections: ffht, sparse, threads, figure."""

import math
import statistics
import sys

import matplotlib.pyplot as plt
from contenders import Race, check_agreement, ffht, rust, scipy_csr, whole_numbers
from support import FIGURES, cpu_name, print_table

SIZES = (12, 16, 20, 24, 26)
MEMORIES = {"small pages, unaligned": False, "huge pages, aligned": True}
SPARSE = ("faer CSR", "faer CSC")


def duration(seconds: float) -> str:
    unit, scale = ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}"


def backends() -> list[str]:
    names = ("AVX-512", "AVX2", "NEON", "portable")
    return [name for name in names if not math.isnan(rust("mobius", name)(whole_numbers(2), 1, 1))]


def against_ffht() -> None:
    """Also against the triple loop and one pass over the memory, which share the buffer."""
    contenders = {name: rust(name) for name in ("mobius", "hadamard", "one pass", "triple loop")}
    contenders["FFHT"] = ffht
    check_agreement([ffht, contenders["hadamard"]], 16, 2**16)
    check_agreement([contenders["triple loop"], contenders["mobius"]], 16, 2**16)
    ratios = {
        "FFHT / Walsh–Hadamard": ("FFHT", "hadamard"),
        "FFHT / Möbius": ("FFHT", "mobius"),
        "triple loop / Möbius": ("triple loop", "mobius"),
        "Möbius / one pass": ("mobius", "one pass"),
    }
    for memory, huge_pages in MEMORIES.items():
        races = {d: Race(contenders, d, 2**d, huge_pages=huge_pages) for d in SIZES}
        lines = [
            [d]
            + [duration(race.seconds(name)) for name in ("mobius", "hadamard", "FFHT")]
            + [f"{race.ratio(*pair):.2f}" for pair in ratios.values()]
            for d, race in races.items()
        ]
        print(f"\n{memory}:")
        print_table(["d", "Möbius", "Walsh–Hadamard", "FFHT", *ratios], lines)
        mean = statistics.geometric_mean(race.ratio("FFHT", "mobius") for race in races.values())
        print(f"\nFFHT / Möbius, geometric mean: {mean:.2f}")

    names, sizes = backends(), SIZES[:3]
    forced = {name: rust("hadamard", name) for name in names} | {"FFHT": ffht}
    forced_races = [Race(forced, d, 2**d) for d in sizes]
    print_table(
        ["FFHT / Walsh–Hadamard on", *(f"d = {d}" for d in sizes)],
        ([name, *(f"{race.ratio('FFHT', name):.2f}" for race in forced_races)] for name in names),
    )


def sparse_race(d: int, is_matrix: bool) -> Race:
    size = 4**d if is_matrix else 2**d
    ours = rust("mobius, both sides" if is_matrix else "mobius")
    contenders = {"ours": ours, "SciPy CSR": scipy_csr} | {name: rust(name) for name in SPARSE}
    check_agreement(list(contenders.values()), d, size)
    products = 6**d if is_matrix else 3**d
    return Race(contenders, d, size, rounds=15 if products < 1e7 else 3)


def against_sparse() -> None:
    peers = (*SPARSE, "SciPy CSR")
    lines = []
    for product, d in (("M x", 12), ("M x", 16), ("M T Mᵀ", 10)):
        race = sparse_race(d, is_matrix=product != "M x")
        ratios = [f"{race.ratio(peer, 'ours'):.0f}" for peer in peers]
        lines.append([product, d, duration(race.seconds("ours")), *ratios])
    print_table(["Product", "d", "Ours", *(f"{peer} / ours" for peer in peers)], lines)


def threads() -> None:
    contenders = {"one": rust("hadamard"), "two": rust("hadamard, two threads")}
    check_agreement(list(contenders.values()), 12, 2**18)
    lines = []
    for d, count in ((12, 32), (12, 128), (16, 8), (24, 1)):
        race = Race(contenders, d, count << d)
        size = f"{count << d >> 17} MiB"
        lines.append([count, d, size, f"{race.ratio('one', 'two'):.2f}"])
    print_table(["Vectors", "d", "Size", "One thread / two"], lines)


def figure() -> None:
    """Figure 1 of Mazo & Tournier, measured anew."""
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "kernel", "font.size": 10})
    drawing, panels = plt.subplots(1, 2, figsize=(8.5, 3.4), layout="constrained", sharey=True)
    kinds = (("Vector: M x", range(6, 17, 2)), ("Matrix: M T Mᵀ", range(4, 11)))
    for panel, (title, sizes), is_matrix in zip(panels, kinds, (False, True), strict=True):
        races = [sparse_race(d, is_matrix) for d in sizes]
        for label, names, style in (
            ("SciPy, sparse", ("SciPy CSR",), "s:C1"),
            ("faer, sparse", SPARSE, "^:C2"),
            ("mobius-kernel", ("ours",), "o-C0"),
        ):
            times = [min(race.seconds(name) for name in names) for race in races]
            panel.semilogy(sizes, times, style, label=label, markersize=4)
        panel.set(title=title, xlabel="d", xticks=list(sizes))
        panel.grid(color="0.9")
        panel.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("seconds")
    panels[0].legend(frameon=False)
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
