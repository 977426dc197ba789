"""Draws the sweeps and prints their steepest steps. Usage: plot.py SWEEPS.tsv PICTURE.svg."""

import csv
import itertools
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = {"forward": "#0072B2", "both": "#E69F00"}


@dataclass
class Point:
    """One automaton, with what it cost for each state."""

    sweep: str
    strand: str
    draw: int
    value: int
    states: int
    nanoseconds: float
    bytes: float


Cost = Callable[[Point], float]
COSTS: dict[str, Cost] = {
    "ns a state": lambda point: point.nanoseconds,
    "Bytes a state": lambda point: point.bytes,
}


def read(path: Path) -> list[Point]:
    points = []
    for row in csv.DictReader(path.read_text().splitlines(), delimiter="\t"):
        states = int(row["states"])
        point = Point(
            sweep=row["sweep"],
            strand=row["strand"],
            draw=int(row["draw"]),
            value=int(row["value"]),
            states=states,
            nanoseconds=float(row["seconds"]) * 1e9 / states,
            bytes=int(row["bytes"]) / states,
        )
        points.append(point)
    return points


def lines(points: list[Point]) -> list[list[Point]]:
    """The points of each draw on each strand, in the order of the sweep."""
    runs = itertools.groupby(points, lambda point: (point.draw, point.strand))
    return [list(run) for _, run in runs]


def draw(sweeps: dict[str, list[Point]], path: Path) -> None:
    figure, grid = plt.subplots(
        len(COSTS), len(sweeps), figsize=(12, 5.5), sharex="col", sharey="row", layout="constrained"
    )
    for row, (label, cost) in zip(grid, COSTS.items(), strict=True):
        for axes, (sweep, points) in zip(row, sweeps.items(), strict=True):
            for line in lines(points):
                strand = line[0].strand
                name = f"--strand {strand}" if line[0].draw == 0 else None
                values = [point.value for point in line]
                axes.plot(values, list(map(cost, line)), lw=1, color=COLOURS[strand], label=name)
            axes.set(yscale="log", xscale="linear" if sweep == "Edits" else "log", xlabel=sweep)
            axes.grid(alpha=0.3)
            axes.label_outer()
        row[0].set_ylabel(label)
    grid[0][1].legend()
    figure.savefig(path, metadata={"Date": None})


def steepest(steps: list[tuple[Point, Point]], cost: Cost) -> str:
    before, after = max(steps, key=lambda step: cost(step[1]) / cost(step[0]))
    if before.strand == after.strand:
        place = f"{before.value:,} to {after.value:,}, {after.strand}"
    else:
        place = f"at {after.value:,}"
    return f"{cost(after) / cost(before):.2f} ({place})"


def print_table(sweeps: dict[str, list[Point]]) -> None:
    print("| Sweep | Most states | Step in time | In bytes | Second strand, in time | In bytes |")
    print("| --- " * 6 + "|")
    for sweep, points in sweeps.items():
        along = [step for line in lines(points) for step in itertools.pairwise(line)]
        forward, both = ([p for p in points if p.strand == strand] for strand in COLOURS)
        across = list(zip(forward, both, strict=True))
        cells = [steepest(steps, cost) for steps in (along, across) for cost in COSTS.values()]
        print(f"| {sweep} | {max(point.states for point in points):,} | {' | '.join(cells)} |")


def main() -> None:
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "motifdfa"})
    by_sweep = itertools.groupby(read(Path(sys.argv[1])), lambda point: point.sweep)
    sweeps = {sweep: list(points) for sweep, points in by_sweep}
    draw(sweeps, Path(sys.argv[2]))
    print_table(sweeps)


if __name__ == "__main__":
    main()
