"""Prints the seconds that lightmotif's scanner takes on both strands, and its hits.

Usage: lightmotif_scan.py SEARCHER.json FASTA BLOCK_SIZE. Prints nothing without lightmotif.

It gets our scores and thresholds ready-made. Starting, reading and writing are not timed.
"""

import json
import sys
import time
from pathlib import Path

try:
    import lightmotif
except ImportError:
    sys.exit(0)


def main() -> None:
    stored = [motif["matrix"] for motif in json.loads(Path(sys.argv[1]).read_text())["motifs"]]
    letters = "".join(Path(sys.argv[2]).read_text().splitlines()[1:])
    block_size = int(sys.argv[3])
    searches = []
    for matrix in stored:
        if matrix["threshold"] is not None:
            scores = [float(score) for score in matrix["scores"]]
            forward = lightmotif.ScoringMatrix(
                {base: scores[at::4] for at, base in enumerate("ACGT")}
            )
            searches.append((forward, matrix["threshold"]))
            searches.append((forward.reverse_complement(), matrix["threshold"]))

    start = time.perf_counter()
    striped = lightmotif.stripe(letters)
    hits = 0
    for pssm, threshold in searches:
        scanner = lightmotif.scan(pssm, striped, threshold=threshold, block_size=block_size)
        hits += sum(1 for _ in scanner)
    print(time.perf_counter() - start, hits)


if __name__ == "__main__":
    main()
