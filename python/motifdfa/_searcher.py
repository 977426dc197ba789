"""Searching texts."""

import struct
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from . import _calls as c
from ._calls import DEFAULT_MAX_MEMORY, NO_LIMIT, Pointer, Text, ffi, lib
from ._motif import AlphabetLike, Motif, Motifs, Strands, make_builder, strand_flag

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
    automaton would not fit `max_memory` is checked directly.
    """

    def __init__(
        self,
        motifs: Motifs,
        *,
        alphabet: AlphabetLike | None = None,
        mismatches: int = 0,
        edits: int = 0,
        strand: Strands | None = None,
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> None:
        builder, alphabet = make_builder(motifs, alphabet, mismatches, edits)
        default = "both" if alphabet.name == "dna" else "forward"
        c.call(lib.mdfa_builder_set_flags, builder, strand_flag(strand or default))
        self._make(lib.mdfa_searcher_new, builder, max_memory=max_memory)

    def _make(self, function: Any, *arguments: Any, max_memory: int) -> None:
        self._max_memory = max_memory
        self._idle: list[Pointer] = []
        with c.budget(max_memory) as budget:
            self._handle = c.make("searcher", function, *arguments, budget)

    @contextmanager
    def _scanner(self) -> Iterator[Pointer]:
        """A scanner that is not in use. They are kept, since short texts come in millions."""
        try:
            scanner = self._idle.pop()
        except IndexError:
            scanner = c.make("scanner", lib.mdfa_scanner_new, self._handle)
        yield scanner
        self._idle.append(scanner)

    @cached_property
    def motifs(self) -> tuple[Motif, ...]:
        """The motifs, which hits refer to by index."""
        indexes = range(lib.mdfa_searcher_motif_count(self._handle))
        return tuple(Motif._copy(lib.mdfa_searcher_motif(self._handle, index)) for index in indexes)

    def scan(self, text: Text) -> Iterator[Hit]:
        """The hits in one record, in order of end, motif and strand. Leave line breaks out."""
        data, length = c.letters(text)
        hits, consumed, count = (
            ffi.new("mdfa_hit[]", _CAPACITY),
            ffi.new("size_t *"),
            ffi.new("size_t *"),
        )
        at, is_done = 0, False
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
        data, length = c.letters(text)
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
        """Which motifs are in automata and which are checked directly. The wording may change."""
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
