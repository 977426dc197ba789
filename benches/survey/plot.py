"""Draws the survey's plots and prints its tables. Usage: plot.py SURVEY.tsv FOLDER."""

import csv
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = {
    "PROSITE": "#E69F00",
    "JASPAR": "#0072B2",
    "REBASE": "#009E73",
    "Primers": "#CC79A7",
    "Barcodes": "#000000",
}


@dataclass
class Row:
    """One automaton. A size of 0 is one that was over the budget or not measured."""

    collection: str
    name: str
    length: int
    mismatches: int
    states: int
    seconds: float
    textbook: int


def read(path: Path) -> list[Row]:
    lines = list(csv.reader(path.read_text().splitlines(), delimiter="\t"))[1:]
    cells = [["0" if cell == "." else cell for cell in line] for line in lines]
    return [Row(c[0], c[1], int(c[2]), int(c[3]), int(c[4]), float(c[5]), int(c[6])) for c in cells]


def scatter(axes: Axes, collection: str, points: list[tuple[float, float]]) -> None:
    """Draws each point once, to three digits, which keeps the file small."""
    distinct = sorted({(float(f"{x:.3g}"), float(f"{y:.3g}")) for x, y in points})
    if distinct:
        xs, ys = zip(*distinct, strict=True)
        axes.plot(xs, ys, "o", ms=3, mew=0, alpha=0.6, color=COLOURS[collection], label=collection)


def new_figure(panels: int) -> tuple[Figure, list[Axes]]:
    figure = plt.figure(figsize=(4.4 * panels + 1.6, 3.8), layout="constrained")
    return figure, [figure.add_subplot(1, panels, index + 1) for index in range(panels)]


def sizes(rows: list[Row]) -> Figure:
    figure, (by_length, by_distance) = new_figure(2)
    for name in ("PROSITE", "JASPAR", "REBASE"):
        scatter(by_length, name, [(r.length, r.states) for r in rows if r.collection == name])
    by_length.set(xlabel="Longest occurrence (letters)", ylabel="States", yscale="log")
    by_length.set(xscale="log", title="Single motifs")
    by_length.set_xticks([4, 8, 16, 32, 64, 128], ["4", "8", "16", "32", "64", "128"])
    by_length.set_xticks([], minor=True)
    series: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        if row.collection in ("Primers", "Barcodes"):
            series.setdefault((row.collection, row.name), []).append(row)
    markers = iter("os^D")
    for index, ((collection, name), own) in enumerate(series.items()):
        xs, ys = [r.mismatches for r in own], [r.states for r in own]
        if collection == "Primers":
            label = None if index else "16S primers, each alone"
            by_distance.plot(xs, ys, lw=0.7, color=COLOURS[collection], label=label)
        else:
            by_distance.plot(xs, ys, lw=1, ms=4, marker=next(markers), color="k", label=name)
    by_distance.set(xlabel="Mismatches", yscale="log", title="Primers and barcode sets")
    return figure


def savings(rows: list[Row]) -> Figure:
    figure, (axes,) = new_figure(1)
    for name in COLOURS:
        own = [r for r in rows if r.collection == name and r.textbook]
        scatter(axes, name, [(r.states, r.textbook / r.states) for r in own])
    axes.set(xscale="log", yscale="log", xlabel="States of the minimal DFA")
    axes.set(ylabel="Textbook states / minimal states", title="The textbook subset construction")
    return figure


def times(rows: list[Row]) -> Figure:
    figure, (axes,) = new_figure(1)
    for name in COLOURS:
        scatter(axes, name, [(r.states, r.seconds) for r in rows if r.collection == name])
    axes.plot([1e2, 4e7], [1e2 * 30e-9, 4e7 * 30e-9], "--", lw=1, c="grey", label="30 ns a state")
    axes.set(xscale="log", yscale="log", xlabel="States of the minimal DFA", ylabel="Seconds")
    axes.set(title="Time to build real motifs' minimal DFAs")
    return figure


def print_tables(rows: list[Row]) -> None:
    print("| Collection | Automata | Median | 9 in 10 within | Over a million | Over the budget |")
    for name in ("REBASE", "PROSITE", "JASPAR"):
        own = sorted(r.states or sys.maxsize for r in rows if r.collection == name)
        large = sum(states > 1e6 for states in own)
        cells = [len(own), own[len(own) // 2], own[len(own) * 9 // 10], large]
        print(f"| {name} |", *(f"{cell:,} |" for cell in [*cells, own.count(sys.maxsize)]))
    print("\nStates by mismatches (the median of the primers)")
    groups: dict[str, dict[int, list[int]]] = {}
    for row in rows:
        if row.collection in ("Primers", "Barcodes"):
            name = row.name if row.collection == "Barcodes" else "One 16S primer"
            groups.setdefault(name, {}).setdefault(row.mismatches, []).append(row.states)
    for name, by_distance in groups.items():
        medians = [statistics.median_low(states) for states in by_distance.values()]
        print(f"| {name} |", *(f"{states:,} |" if states else "over |" for states in medians))
    print("\nTextbook states over minimal states: median, largest")
    for name in COLOURS:
        ratios = [r.textbook / r.states for r in rows if r.collection == name and r.textbook]
        if ratios:
            print(f"| {name} | {statistics.median(ratios):.1f} | {max(ratios):.1f} |")


def main() -> None:
    rows = read(Path(sys.argv[1]))
    plt.rcParams.update({"svg.hashsalt": "motifdfa", "svg.fonttype": "none"})
    plt.rcParams.update({"axes.spines.top": False, "axes.spines.right": False})
    for draw in (sizes, savings, times):
        figure = draw([row for row in rows if row.states])
        for axes in figure.axes:
            axes.legend(frameon=False, fontsize=8, markerscale=1.4)
        figure.savefig(Path(sys.argv[2]) / f"{draw.__name__}.svg", metadata={"Date": None})
    print_tables(rows)


if __name__ == "__main__":
    main()
