"""The products of pairs of primers."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _calls as c
from ._alphabet import Alphabet
from ._batches import Batch, Names, Source, batches
from ._calls import DEFAULT_MAX_MEMORY, ffi, lib
from ._columns import PRODUCT, Columns, Rows
from ._errors import ArgumentError
from ._motif import Motif
from ._motif_files import read_motifs
from ._search import letters_of
from ._searcher import Searcher
from ._texts import Text, is_text
from ._threads import in_order

Pair: TypeAlias = tuple[Text | Motif, Text | Motif]
Primers: TypeAlias = Pair | Iterable[Pair] | Mapping[str, Pair] | str | os.PathLike[str]

# The products that one call may give.
_ROOM = 256
_COLUMNS = ("pair", "strand", "start", "end", "forward_errors", "reverse_errors")


def _primers(given: Primers, alphabet: Alphabet) -> tuple[list[Motif], list[str]]:
    """Each forward primer and its reverse one, and the pairs' names."""
    if isinstance(given, str | os.PathLike):
        primers = read_motifs(given, alphabet=alphabet, pairs=True)
        return primers, [forward.name for forward in primers[::2]]

    def is_primer(item: object) -> bool:
        return isinstance(item, Motif) or is_text(item)

    items = list(given.values() if isinstance(given, Mapping) else given)
    # Primers that stand alone are one pair.
    pairs: list[Any] = [items] if items and all(map(is_primer, items)) else items
    if any(is_primer(pair) or len(pair) != 2 for pair in pairs):
        raise ArgumentError("a pair is a forward primer and a reverse one")
    each = [primer for pair in pairs for primer in pair]
    primers = [own if isinstance(own, Motif) else Motif(own, alphabet=alphabet) for own in each]
    if isinstance(given, Mapping):
        return primers, list(map(str, given))
    both = zip(primers[::2], primers[1::2], strict=True)
    return primers, [f"{forward.name}/{reverse.name}" for forward, reverse in both]


def pcr(
    primers: Primers,
    texts: Source,
    *,
    mismatches: int = 0,
    edits: int = 0,
    protect_3prime: int = 0,
    min_length: int = 0,
    max_length: int = 5000,
    circular: bool = False,
    unknown: Literal["break", "mismatch"] = "break",
    matched: bool = False,
    threads: int = 1,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Columns:
    """Every product of each pair of primers, which are both written from 5' to 3'.

    `primers` is a pair, several, a mapping from their names, or the path of a table or a primer
    scheme. `texts` is as for `Searcher.search`. Errors are for each primer, and none may be in its
    last `protect_3prime` letters. A product includes its primers, and its strand is that of the
    forward one. With `matched`, a column has its letters from that primer on.
    """
    alphabet = Alphabet(unknown=unknown)
    motifs, pair_names = _primers(primers, alphabet)
    if protect_3prime:
        ends = [(max(1, own.max_length - protect_3prime + 1), own.max_length) for own in motifs]
        motifs = [own.with_errors(protect=[end]) for own, end in zip(motifs, ends, strict=True)]
    searcher = Searcher(motifs, mismatches=mismatches, edits=edits, max_memory=max_memory)._handle
    topology = lib.MDFA_TOPOLOGY_CIRCULAR if circular else lib.MDFA_TOPOLOGY_LINEAR

    def letters(batch: Batch, record: int, product: np.void) -> str:
        # The product's place, as a hit of its forward primer.
        fields = {field: int(product[field]) for field in ("start", "end", "strand")}
        hit = ffi.new("mdfa_hit *", {**fields, "motif": 2 * int(product["pair"])})
        return letters_of(searcher, hit, batch.record(record - batch.first))

    def products(batch: Batch) -> tuple[Rows, Names]:
        handle = c.make("pcr", lib.mdfa_pcr_new, searcher)
        c.call(lib.mdfa_pcr_set_length_range, handle, min_length, max_length)
        with c.budget(max_memory) as budget:
            c.call(lib.mdfa_pcr_scan, handle, *batch.arguments(), topology, budget)
        found, records = np.empty(_ROOM, PRODUCT), np.empty(_ROOM, np.intp)
        room = (ffi.from_buffer("mdfa_product[]", found), ffi.from_buffer("size_t[]", records))
        rows = Rows(PRODUCT)
        # There may be more for as long as a call fills the room.
        count = ffi.new("size_t *", _ROOM)
        while count[0] == _ROOM:
            c.call(lib.mdfa_pcr_next_products, handle, *room, _ROOM, count)
            rows.append(found[: count[0]], records[: count[0]] + batch.first)
        if matched:
            each = zip(rows.records.tolist(), rows.filled(), strict=False)
            rows.add_column("matched", np.array([letters(batch, *own) for own in each], object))
        return rows, batch.names

    rows = Rows(PRODUCT)
    record_names = []
    if matched:
        # The column is there even if no batch is.
        rows.add_column("matched", np.empty(0, object))
    for own, names in in_order(products, batches(texts, alphabet._handle), threads):
        rows.extend([own])
        record_names.append(names)
    return Columns(rows.columns(_COLUMNS), {"record": record_names, "pair": [pair_names.copy]})
