"""Searching texts."""

import os
import struct
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Unpack

from . import _calls as c
from ._alphabet import Alphabet, AlphabetLike
from ._batches import Source
from ._builder import Motifs, Strands, builder_of_search
from ._calls import DEFAULT_MAX_MEMORY, NO_LIMIT, Pointer, ffi, lib
from ._columns import Columns
from ._filter import filter_files
from ._motif import Motif
from ._places import Places, Scope
from ._search import Search
from ._texts import Text, letters

# The layout of mdfa_hit.
_HIT = struct.Struct("=QQIIIi")
_CAPACITY = 512
# Texts go in pieces, between which Ctrl-C is heard.
_PIECE = 1 << 20


@dataclass(frozen=True, slots=True)
class Hit:
    """An occurrence: `text[start:end]`, of the motif with the index `motif`.

    `errors` is 0 for a matrix, and `score` is 0 for a pattern.
    """

    start: int
    end: int
    motif: int
    strand: Literal["+", "-"]
    errors: int
    score: int


class Searcher:
    """Motifs made ready for searching. It is immutable, can be shared by threads, and pickles.

    The arguments are those of `build`, but `strand` is by default `"both"` for DNA. A motif whose
    automaton would not fit `max_memory` is checked directly. With `expected_length`, about how many
    letters will be searched in all, no more is prepared than pays.
    """

    def __init__(
        self,
        motifs: Motifs,
        *,
        alphabet: AlphabetLike | None = None,
        mismatches: int = 0,
        edits: int = 0,
        strand: Strands | None = None,
        expected_length: int | None = None,
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> None:
        builder = builder_of_search(motifs, alphabet, mismatches, edits, strand)
        if expected_length is not None:
            c.call(lib.mdfa_builder_set_expected_length, builder, expected_length)
        self._make(lib.mdfa_searcher_new, builder, max_memory=max_memory)

    def _make(self, function: Any, *arguments: Any, max_memory: int) -> None:
        self._max_memory = max_memory
        # By their flags.
        self._idle: dict[int, list[Pointer]] = {}
        with c.budget(max_memory) as budget:
            self._handle = c.make("searcher", function, *arguments, budget)

    @contextmanager
    def _scanner(self, flags: int = 0) -> Iterator[Pointer]:
        """A scanner that is not in use. They are kept, since short texts come in millions."""
        idle = self._idle.setdefault(flags, [])
        try:
            scanner = idle.pop()
        except IndexError:
            scanner = c.make("scanner", lib.mdfa_scanner_new, self._handle)
            if flags:
                c.call(lib.mdfa_scanner_set_flags, scanner, flags)
        yield scanner
        # Not after an exception or an abandoned loop, which may leave it in mid-record.
        idle.append(scanner)

    @cached_property
    def alphabet(self) -> Alphabet:
        """The alphabet."""
        return Motif._copy(lib.mdfa_searcher_motif(self._handle, 0)).alphabet

    @cached_property
    def _has_matrix(self) -> bool:
        count, motif = lib.mdfa_searcher_motif_count(self._handle), lib.mdfa_searcher_motif
        return any(lib.mdfa_motif_is_matrix(motif(self._handle, index)) for index in range(count))

    def _names(self) -> list[str]:
        count, motif = lib.mdfa_searcher_motif_count(self._handle), lib.mdfa_searcher_motif
        return [c.string(lib.mdfa_motif_name(motif(self._handle, index))) for index in range(count)]

    def _search(
        self, threads: int, where: Scope, best: bool = False, all_starts: bool = False
    ) -> Search:
        flags = lib.MDFA_SCAN_BEST * bool(best) | lib.MDFA_SCAN_ALL_STARTS * bool(all_starts)
        return Search(
            searcher=self._handle,
            alphabet=self.alphabet._handle,
            scanner=partial(self._scanner, flags),
            places=Places(where),
            threads=threads,
            motif_names=self._names,
            has_matrix=self._has_matrix,
        )

    @cached_property
    def motifs(self) -> tuple[Motif, ...]:
        """The motifs, which hits refer to by index."""
        indexes = range(lib.mdfa_searcher_motif_count(self._handle))
        return tuple(Motif._copy(lib.mdfa_searcher_motif(self._handle, index)) for index in indexes)

    def search(
        self,
        texts: Source,
        *,
        best: bool = False,
        all_starts: bool = False,
        matched: bool = False,
        align: bool = False,
        threads: int = 1,
        **where: Unpack[Scope],
    ) -> Columns:
        """All hits, in columns: `record`, `motif`, `strand`, `start`, `end`, `errors` and `score`.

        If a motif is a matrix, there is also `pvalue`.

        Args:
            texts: One text, any iterable of them, a mapping from their names, or the `Path` of a
                sequence file. A `str` is always letters.
            best: Drop a hit if an overlapping one of the same motif is better.
            all_starts: Give a hit for every start that fits, and not one for each end.
            matched: Add a column with each hit's letters, as its motif reads.
            align: Add the column `cigar`, with their alignment.
            threads: How many share the records, and pieces of long ones; 0 for one per core.
            where: `circular`, `within` or `regions`: see `Scope`.
        """
        search = self._search(threads, where, best, all_starts)
        search.matched, search.align = matched, align
        return search.hits(texts)

    def assign(
        self,
        texts: Source,
        *,
        matched: bool = False,
        align: bool = False,
        threads: int = 1,
        **where: Unpack[Scope],
    ) -> Columns:
        """The best hit of each record that has one: by fewest errors, or lowest p-value.

        One more column, `rivals`, counts the other motifs that do as well.
        """
        search = self._search(threads, where)
        search.matched, search.align = matched, align
        return search.assignments(texts)

    def mark(self, texts: Source, *, threads: int = 1, **where: Unpack[Scope]) -> NDArray[np.bool_]:
        """Whether each record has a hit."""
        return self._search(threads, where).marks(texts)

    def count_each(
        self,
        texts: Source,
        *,
        best: bool = False,
        all_starts: bool = False,
        threads: int = 1,
        **where: Unpack[Scope],
    ) -> NDArray[np.uint64]:
        """The numbers of hits, with a row for each record and a column for each motif."""
        return self._search(threads, where, best, all_starts).counts(texts)

    def filter(
        self,
        path: str | os.PathLike[str],
        output: str | os.PathLike[str],
        *,
        invert: bool = False,
        mate: str | os.PathLike[str] | None = None,
        mate_output: str | os.PathLike[str] | None = None,
        threads: int = 1,
        **where: Unpack[Scope],
    ) -> int:
        """Writes a file's records that have a hit, or with `invert` none, and returns how many.

        With `mate`, a pair has a hit if either read has one. An output is replaced only by a
        complete new one, and is compressed if it ends in `.gz`, `.bz2` or `.xz`.
        """
        sources = [Path(own) for own in (path, mate) if own is not None]
        targets = [Path(own) for own in (output, mate_output) if own is not None]
        return filter_files(self._search(threads, where), sources, targets, invert)

    def scan(self, text: Text) -> Iterator[Hit]:
        """One record's hits, each an object, as they are found. For many, `search` is faster."""
        data, length = letters(text)
        hits = ffi.new("mdfa_hit[]", _CAPACITY)
        consumed = ffi.new("size_t *")
        count = ffi.new("size_t *")
        at = 0
        is_done = False
        with self._scanner() as scanner:
            while not is_done:
                if at < length:
                    size = min(length - at, _PIECE)
                    c.call(
                        lib.mdfa_scanner_feed,
                        scanner,
                        data + at,
                        size,
                        hits,
                        _CAPACITY,
                        consumed,
                        count,
                    )
                    at += consumed[0]
                else:
                    c.call(lib.mdfa_scanner_finish, scanner, hits, _CAPACITY, count)
                    is_done = count[0] < _CAPACITY
                for start, end, motif, strand, errors, score in _HIT.iter_unpack(
                    ffi.buffer(hits, count[0] * _HIT.size)
                ):
                    yield Hit(start, end, motif, "-" if strand else "+", errors, score)

    def count(self, text: Text) -> list[int]:
        """Each motif's number of hits in one record."""
        data, length = letters(text)
        counts = ffi.new("uint64_t[]", lib.mdfa_searcher_motif_count(self._handle))
        with self._scanner() as scanner:
            for at in range(0, length, _PIECE):
                c.call(
                    lib.mdfa_scanner_count,
                    scanner,
                    data + at,
                    min(length - at, _PIECE),
                    counts,
                    len(counts),
                )
            c.call(lib.mdfa_scanner_finish_count, scanner, counts, len(counts))
        return list(counts)

    def describe(self) -> str:
        """Which engines search for which motifs. The wording may change."""
        return c.written(lib.mdfa_searcher_describe, self._handle).decode()

    def __getstate__(self) -> dict[str, Any]:
        with c.budget(NO_LIMIT) as budget:
            json = c.written(lib.mdfa_searcher_to_json, self._handle, budget)
        return c.to_pickle(json, max_memory=self._max_memory)

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        self._make(
            lib.mdfa_searcher_from_json, *c.from_pickle(state), max_memory=state["max_memory"]
        )

    def __repr__(self) -> str:
        return f"<Searcher of {lib.mdfa_searcher_motif_count(self._handle)} motifs>"
