"""Draws the sweeps and prints their worst cases. Usage: plot.py FILTERS.tsv FOLDER."""

import csv
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"]
ERROR_CLASSES = ["1 error", "A tenth", "A fifth", "A quarter"]


@dataclass
class Point:
    """One search by both programs."""

    peer: str
    text: str
    length: int
    errors: int
    motifs: int
    seconds: float
    megabytes: float
    # None if the peer cannot do it, and a lower bound if it was stopped.
    peer_seconds: float | None
    peer_finished: bool

    @property
    def gain(self) -> float:
        return (self.peer_seconds or 0.0) / self.seconds

    @property
    def error_class(self) -> str:
        counts = [1, self.length // 10, self.length // 5, self.length // 4]
        return ERROR_CLASSES[counts.index(self.errors)]


def read(path: Path) -> list[Point]:
    return [
        Point(
            peer=row["peer"],
            text=row["text"],
            length=int(row["length"]),
            errors=int(row["errors"]),
            motifs=int(row["motifs"]),
            seconds=float(row["seconds"]),
            megabytes=float(row["megabytes"]),
            peer_seconds=float(row["peer_seconds"]) if row["peer_seconds"] else None,
            peer_finished=row["peer_finished"] == "true",
        )
        for row in csv.DictReader(path.read_text().splitlines(), delimiter="\t")
    ]


def draw_edits(points: list[Point], path: Path) -> None:
    figure, grid = plt.subplots(
        2, 4, figsize=(11, 5.5), sharex=True, sharey=True, layout="constrained"
    )
    for row, text in zip(grid, ["genome", "reads"], strict=True):
        for axes, error_class in zip(row, ERROR_CLASSES, strict=True):
            own = [p for p in points if (p.text, p.error_class) == (text, error_class)]
            for colour, motifs in zip(COLOURS, sorted({p.motifs for p in own}), strict=False):
                line = [p for p in own if p.motifs == motifs]
                lengths, gains = [p.length for p in line], [p.gain for p in line]
                axes.plot(lengths, gains, lw=1, color=colour, label=f"{motifs:,}")
                for p in line:
                    axes.plot(p.length, p.gain, "o" if p.peer_finished else "^", ms=4, color=colour)
            axes.axhline(1, color="black", lw=0.8)
            axes.set(xscale="log", yscale="log", title=f"{error_class}, {text}", xlabel="Length")
            axes.set_ylabel("sassy's time over ours")
            axes.grid(alpha=0.3)
            axes.label_outer()
    grid[0][0].legend(title="Patterns", ncols=2, loc="lower left")
    figure.savefig(path, metadata={"Date": None})


def draw_mismatches(points: list[Point], path: Path) -> None:
    figure, row = plt.subplots(1, 2, figsize=(9, 4), sharey=True, layout="constrained")
    for axes, text in zip(row, ["20-mers", "guides"], strict=True):
        for errors, colour in enumerate(COLOURS):
            line = [p for p in points if (p.text, p.errors) == (text, errors)]
            counts = [p.motifs for p in line]
            axes.plot(
                counts, [p.seconds for p in line], "o-", ms=3, lw=1, color=colour, label=errors
            )
            axes.plot(counts, [p.peer_seconds for p in line], "--", lw=1, color=colour)
        axes.set(xscale="log", yscale="log", xlabel=text.capitalize())
        axes.grid(alpha=0.3)
    row[0].set_ylabel("Seconds; Bowtie's are dashed")
    row[1].legend(title="Mismatches", ncols=2)
    figure.savefig(path, metadata={"Date": None})


def print_edits(points: list[Point]) -> None:
    print("| Errors | Points | sassy stopped | Geometric mean | Worst | Where |")
    print("| --- " * 6 + "|")
    for name in [*ERROR_CLASSES, "All"]:
        own = [p for p in points if name in (p.error_class, "All")]
        worst = min(own, key=lambda p: p.gain)
        mean = statistics.geometric_mean(p.gain for p in own)
        stopped = sum(not p.peer_finished for p in own)
        bound = "" if worst.peer_finished else "over "
        place = f"{worst.motifs:,} of {worst.length} letters, `-e {worst.errors}`, {worst.text}"
        gains = f"{mean:.1f}x | {bound}{worst.gain:.2f}x"
        print(f"| {name} | {len(own)} | {stopped} | {gains} | {place} |")


def print_mismatches(points: list[Point]) -> None:
    print("\n| Motifs | `-m 0` | `-m 1` | `-m 2` | `-m 3` | `-m 4` | `-m 5` |")
    print("| --- " * 7 + "|")
    for text, motifs in sorted({(p.text, p.motifs) for p in points}):
        cells = [
            f"{p.seconds:.2f} s, {p.megabytes:.0f} MB" + (f" ({p.gain:.1f}x)" if p.gain else "")
            for p in points
            if (p.text, p.motifs) == (text, motifs)
        ]
        print(f"| {motifs:,} {text} | {' | '.join(cells + [''] * (6 - len(cells)))} |")


def main() -> None:
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "motifdfa"})
    points, folder = read(Path(sys.argv[1])), Path(sys.argv[2])
    edits, mismatches = ([p for p in points if p.peer == peer] for peer in ["sassy", "bowtie"])
    draw_edits(edits, folder / "edits.svg")
    draw_mismatches(mismatches, folder / "mismatches.svg")
    print_edits(edits)
    print_mismatches(mismatches)


if __name__ == "__main__":
    main()
