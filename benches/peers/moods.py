"""Prints the seconds that MOODS takes on both strands at its best window size, and its hits.

Usage: moods.py SEARCHER.json FASTA. Prints nothing if MOODS is not installed.
"""

import json
import sys
import time
from pathlib import Path

try:
    import MOODS.scan
    import MOODS.tools
except ImportError:
    sys.exit(0)


def main() -> None:
    matrices = []
    thresholds = []
    for motif in json.loads(Path(sys.argv[1]).read_text())["motifs"]:
        scores, threshold = motif["matrix"]["scores"], motif["matrix"]["threshold"]
        if threshold is not None:
            rows = [[float(score) for score in scores[letter::4]] for letter in range(4)]
            matrices += [rows, MOODS.tools.reverse_complement(rows)]
            thresholds += [threshold - 0.5] * 2
    text = "".join(Path(sys.argv[2]).read_text().splitlines()[1:])

    runs = []
    for window in (6, 7, 8):
        start = time.perf_counter()
        scanner = MOODS.scan.Scanner(window)
        scanner.set_motifs(matrices, MOODS.tools.flat_bg(4), thresholds)
        results = scanner.scan(text)
        runs.append((time.perf_counter() - start, sum(len(hits) for hits in results)))
        del results
    print(*min(runs))


if __name__ == "__main__":
    main()
