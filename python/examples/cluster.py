"""Spreads a genome's records over a Dask cluster.

Usage: cluster.py SCHEDULER MOTIFS GENOME.fa >hits.tsv

It needs distributed, pandas and Biopython. The workers need motifdfa and pandas, and no files.
"""

import sys
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd
from Bio import SeqIO
from distributed import Client

import motifdfa

# So many records are under way for each thread, so that the genome is never in memory at once.
RECORDS_PER_THREAD = 2


def hits_of(searcher: motifdfa.Searcher, name: str, letters: bytes) -> pd.DataFrame:
    return searcher.search({name: letters}).to_pandas()


def spread(
    client: Client, searcher: motifdfa.Searcher, records: Iterable[Any]
) -> Iterator[pd.DataFrame]:
    """The hits of each record, in the records' order."""
    # Each worker loads the searcher once, and the tasks only refer to it.
    shared = client.scatter(searcher, broadcast=True)
    most_waiting = RECORDS_PER_THREAD * sum(client.nthreads().values())
    waiting: deque[Any] = deque()
    for record in records:
        letters = client.scatter(bytes(record.seq), hash=False)
        waiting.append(client.submit(hits_of, shared, record.id, letters))
        if len(waiting) >= most_waiting:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()


def main(scheduler: str, motifs: str, genome: str) -> None:
    searcher = motifdfa.Searcher(motifdfa.read_motifs(motifs))
    with Client(scheduler) as client, open(genome) as file:
        for index, hits in enumerate(spread(client, searcher, SeqIO.parse(file, "fasta"))):
            hits.to_csv(sys.stdout, sep="\t", index=False, header=index == 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
