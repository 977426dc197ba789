"""The Python package beside `re`, the bare C call, and memelite, on one thread.

`make languages` runs it. It needs the package, pandas, memelite, Biopython and MOTIFDFA_DATA.
"""

import gzip
import os
import re
import statistics
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import memelite
import numba
import numpy as np
from Bio import motifs as bio_motifs

import motifdfa
from motifdfa._calls import call, ffi, lib

RANDOM = np.random.default_rng(int(os.environ.get("MOTIFDFA_SEED", "1")))
HIT_BYTES = ffi.sizeof("mdfa_hit")

# A search, which returns its number of hits.
Run = Callable[[], int]


def random_dna(length: int) -> bytes:
    return RANDOM.bytes(length).translate(b"ACGT" * 64)


def compare(job: str, ours: Run, peer: str, theirs: Run, rounds: int = 5) -> None:
    """The two take turns, after a first run that is not timed."""
    hits = [ours(), theirs()]
    times: list[list[float]] = [[], []]
    for _ in range(rounds):
        for run, own in zip((ours, theirs), times, strict=True):
            start = time.perf_counter()
            run()
            own.append(time.perf_counter() - start)
    own_time, peer_time = map(statistics.median, times)
    counts = " and ".join(f"{count:,}" for count in dict.fromkeys(hits))
    gain = f"{peer_time:.3f} s ({peer_time / own_time:.2f}x)"
    print(f"| {job} | {counts} | {own_time:.3f} s | {peer} {gain} |", flush=True)


def reads(site: str, length: int) -> None:
    letters = random_dna(150_000_000).decode()
    texts = [letters[start : start + length] for start in range(0, len(letters), length)]
    searcher, expression = motifdfa.Searcher(site, strand="forward"), re.compile(site)
    compare(
        f"`{site}` in {len(texts):,} reads of {length}",
        lambda: len(searcher.search(texts)["start"]),
        "`re`",
        lambda: len([found.start() for text in texts for found in expression.finditer(text)]),
    )


def genome(length: int) -> None:
    """A random word of this length, in a text where it has about a million hits."""
    text = random_dna(4**length * 1_000_000)
    searcher = motifdfa.Searcher(random_dna(length), strand="forward")

    def bare() -> int:
        room = ffi.from_buffer("mdfa_hit[]", np.empty(2_000_000 * HIT_BYTES, np.uint8))
        count, record = ffi.new("size_t *"), (ffi.from_buffer(text), len(text))
        with searcher._scanner() as scanner:
            piece = (*record, ffi.NULL, 0, len(text))
            call(lib.mdfa_scanner_piece_hits, scanner, *piece, room, len(room), count)
        return int(count[0])

    job = f"A word of {length} in {len(text) // 1_000_000:,} Mb"
    compare(job, lambda: len(searcher.search(text)["start"]), "the C call", bare)


def library(data: Path, folder: Path) -> None:
    """memelite gets its matrices ready-made. It rounds scores more coarsely, so its hits differ."""
    jaspar, coli = data / "motifs/JASPAR2026_CORE_vertebrates.jaspar", folder / "coli.fa"
    coli.write_bytes(gzip.decompress((data / "seq/ecoli_K12_MG1655.fa.gz").read_bytes()))
    with jaspar.open() as file:
        parsed = bio_motifs.parse(file, "jaspar")
    counts = {own.matrix_id: np.array([own.counts[base] for base in "ACGT"]) for own in parsed}
    matrices = {name: own / own.sum(axis=0) for name, own in counts.items()}
    numba.set_num_threads(1)
    warnings.simplefilter("ignore")
    compare(
        "All of JASPAR on E. coli, into pandas",
        lambda: len(motifdfa.Searcher(motifdfa.read_motifs(jaspar)).search(coli).to_pandas()),
        "memelite",
        lambda: sum(map(len, memelite.fimo(matrices, str(coli)))),
        rounds=1,
    )


def main() -> None:
    print("| Search | Hits | motifdfa | Peer |\n" + "| --- " * 4 + "|")
    for site, length in [("GAATTC", 150), ("GAATTC", 50), (random_dna(12).decode(), 150)]:
        reads(site, length)
    for length in (2, 3, 4, 5):
        genome(length)
    with tempfile.TemporaryDirectory() as folder:
        library(Path(os.environ["MOTIFDFA_DATA"]), Path(folder))


if __name__ == "__main__":
    main()
