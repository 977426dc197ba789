"""Draws the approximation's errors and prints the worst. Usage: plot.py ERRORS.tsv PICTURE.svg."""

import csv
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = {"matrix": "#0072B2", "pattern": "#D55E00"}
LABELS = {"matrix": "JASPAR", "pattern": "Repeats and palindromes, as patterns"}
DRAWN_TAILS = (-1, -3, -10, -20)


@dataclass
class Point:
    """One motif at one tail. The errors of its moments are relative."""

    kind: str
    motif: str
    dispersion: float
    mean_error: float
    variance_error: float
    tail: float
    exact: float
    approximate: float

    @property
    def error(self) -> float:
        return self.approximate - self.exact


def read(path: Path) -> list[Point]:
    _, *rows = csv.reader(path.read_text().splitlines(), delimiter="\t")
    return [Point(kind, motif, *map(float, numbers)) for kind, motif, *numbers in rows]


def draw(points: list[Point], path: Path) -> None:
    figure, row = plt.subplots(1, len(DRAWN_TAILS), figsize=(12, 3.2), layout="constrained")
    for axes, tail in zip(row, DRAWN_TAILS, strict=True):
        for kind, colour in COLOURS.items():
            own = [point for point in points if (point.kind, point.tail) == (kind, tail)]
            places = ([point.dispersion for point in own], [point.error for point in own])
            axes.scatter(*places, s=6, color=colour, label=LABELS[kind], rasterized=True)
        axes.set(title=f"p near 1e{tail}", xlabel="Variance / mean")
        axes.grid(alpha=0.3)
    row[0].set_ylabel("Error of log10 p")
    figure.legend(*row[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    figure.savefig(path, dpi=130, metadata={"Date": None})


def print_table(points: list[Point]) -> None:
    print("| p near | Motifs | Median size of the error | Most too small | Most too large |")
    print("| --- " * 5 + "|")
    for tail in sorted({point.tail for point in points}, reverse=True):
        own = sorted((point for point in points if point.tail == tail), key=lambda p: p.error)
        median = statistics.median(abs(point.error) for point in own)
        ends = " | ".join(f"{point.error:+.2f} (`{point.motif}`)" for point in (own[0], own[-1]))
        print(f"| 1e{tail:.0f} | {len(own):,} | {median:.3f} | {ends} |")
    for moment in ("mean_error", "variance_error"):
        sizes = [abs(getattr(point, moment)) for point in points if point.tail == -1]
        print(f"{moment}: median {statistics.median(sizes):.1e}, worst {max(sizes):.1e}")


def main() -> None:
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "motifdfa"})
    points = read(Path(sys.argv[1]))
    draw(points, Path(sys.argv[2]))
    print_table(points)


if __name__ == "__main__":
    main()
