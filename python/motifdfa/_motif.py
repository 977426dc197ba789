"""Alphabets, motifs and motif files."""

import math
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

from . import _calls as c
from ._calls import DEFAULT_MAX_MEMORY, Pointer, ffi, lib
from ._errors import ArgumentError, Error

Unknown: TypeAlias = Literal["break", "mismatch", "prosite"]
Strands: TypeAlias = Literal["forward", "both"]

_UNKNOWN: dict[Unknown, int] = {
    "break": lib.MDFA_UNKNOWN_BREAK,
    "mismatch": lib.MDFA_UNKNOWN_MISMATCH,
    "prosite": lib.MDFA_UNKNOWN_PROSITE,
}
_NO_THRESHOLD = 2**31 - 1


class Alphabet:
    """The letters of motifs and texts, and the policy for other bytes.

    Under `unknown="break"` no hit covers such a byte. Under `"mismatch"` it is one more, last,
    letter, which costs an error wherever a position does not allow every letter. Under `"prosite"`
    only `x` and `{...}` accept that letter, and a protein's U and O are unknown too.
    """

    _handle: Pointer

    def __init__(
        self, name: Literal["dna", "protein"] = "dna", *, unknown: Unknown = "break"
    ) -> None:
        kind = c.choice(
            "alphabet", name, {"dna": lib.MDFA_ALPHABET_DNA, "protein": lib.MDFA_ALPHABET_PROTEIN}
        )
        self._handle = c.make(
            "alphabet", lib.mdfa_alphabet_new, kind, c.choice("unknown", unknown, _UNKNOWN)
        )

    @classmethod
    def from_letters(cls, letters: str | bytes, *, unknown: Unknown = "break") -> "Alphabet":
        """The alphabet of 1 to 255 distinct letters, in which case matters."""
        if isinstance(letters, str) and any(letter > "\xff" for letter in letters):
            raise ArgumentError("a letter is one byte: a character up to U+00FF")
        policy = c.choice("unknown", unknown, _UNKNOWN)
        return cls._wrap(
            c.make("alphabet", lib.mdfa_alphabet_from_letters, *c.letters(letters), policy)
        )

    @classmethod
    def _wrap(cls, handle: Pointer) -> "Alphabet":
        alphabet = object.__new__(cls)
        alphabet._handle = handle
        return alphabet

    @property
    def name(self) -> str:
        """`dna`, `protein` or `custom`."""
        return c.string(lib.mdfa_alphabet_name(self._handle))

    @property
    def letters(self) -> str:
        """The letters in order, without the unknown letter."""
        length = ffi.new("size_t *")
        first = lib.mdfa_alphabet_letters(self._handle, length)
        return bytes(ffi.buffer(first, length[0])).decode("latin-1")

    @property
    def unknown(self) -> Unknown:
        """The policy for bytes that are no letter."""
        policy = lib.mdfa_alphabet_unknown(self._handle)
        return next(name for name, number in _UNKNOWN.items() if number == policy)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Alphabet) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        return f"<Alphabet {self.name} {self.letters}, unknown={self.unknown}>"


AlphabetLike: TypeAlias = Alphabet | Literal["dna", "protein"]


def as_alphabet(alphabet: AlphabetLike) -> Alphabet:
    return alphabet if isinstance(alphabet, Alphabet) else Alphabet(alphabet)


@dataclass(frozen=True, kw_only=True)
class Scoring:
    """How counts become scores, and how a matrix gets its threshold.

    Attributes:
        pvalue: The threshold is the lowest attainable score whose tail is at most this, by
            default 1e-4.
        threshold: Instead of a p-value. Scores from counts are thousandths: 10 bits is 10000.
        pseudocount: What each position adds to its counts, shared out by the background.
        background: The letters' frequencies in the alphabet's order; uniform by default.
    """

    pvalue: float | None = None
    threshold: int | None = None
    pseudocount: float = 0.1
    background: Sequence[float] | None = None

    def _make(self) -> Pointer:
        handle = c.make("scoring", lib.mdfa_scoring_new)
        if self.pvalue is not None:
            if self.threshold is not None:
                raise ArgumentError("give a pvalue or a threshold, not both")
            c.call(lib.mdfa_scoring_set_pvalue, handle, self.pvalue)
        c.call(lib.mdfa_scoring_set_pseudocount, handle, self.pseudocount)
        if self.threshold is not None:
            c.call(lib.mdfa_scoring_set_threshold, handle, self.threshold)
        if self.background is not None:
            c.call(
                lib.mdfa_scoring_set_background, handle, list(self.background), len(self.background)
            )
        return handle


_DEFAULT_SCORING = Scoring()


class Motif:
    """A pattern with the errors that it allows, or a matrix with a threshold. It is immutable.

    `protect` lists ranges of positions, counted from 1 and inclusive, that allow no error.
    """

    _handle: Pointer

    def __init__(
        self,
        pattern: str | bytes,
        *,
        alphabet: AlphabetLike = "dna",
        mismatches: int = 0,
        edits: int = 0,
        protect: Iterable[tuple[int, int]] = (),
        name: str | None = None,
    ) -> None:
        self._handle = c.make(
            "motif", lib.mdfa_motif_from_pattern, as_alphabet(alphabet)._handle, *c.letters(pattern)
        )
        self._allow(mismatches, edits, protect)
        self._name(name)

    @classmethod
    def from_counts(
        cls,
        counts: Iterable[Iterable[float]],
        *,
        alphabet: AlphabetLike = "dna",
        scoring: Scoring = _DEFAULT_SCORING,
        name: str | None = None,
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> "Motif":
        """A matrix with a row of counts for each position, a count per letter.

        Frequencies, whose rows sum to 1, count as 20 sites.
        """
        return cls._from_rows(counts, float, as_alphabet(alphabet), scoring, max_memory)._name(name)

    @classmethod
    def from_scores(
        cls,
        scores: Iterable[Iterable[int]],
        *,
        alphabet: AlphabetLike = "dna",
        scoring: Scoring = _DEFAULT_SCORING,
        name: str | None = None,
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> "Motif":
        """A matrix with a row of integer scores for each position, a score per letter."""
        return cls._from_rows(scores, int, as_alphabet(alphabet), scoring, max_memory)._name(name)

    @classmethod
    def _from_rows(
        cls,
        rows: Iterable[Iterable[float]],
        kind: type,
        alphabet: Alphabet,
        scoring: Scoring,
        max_memory: int,
    ) -> "Motif":
        function = lib.mdfa_motif_from_scores if kind is int else lib.mdfa_motif_from_counts
        entries = c.table(rows, len(alphabet.letters), kind)
        with c.budget(max_memory) as budget:
            motif = cls._wrap(
                c.make("motif", function, alphabet._handle, *entries, scoring._make(), budget)
            )
        warn_if_hopeless([motif], stacklevel=4)
        return motif

    @classmethod
    def _wrap(cls, handle: Pointer) -> "Motif":
        motif = object.__new__(cls)
        motif._handle = handle
        return motif

    @classmethod
    def _copy(cls, handle: Pointer) -> "Motif":
        return cls._wrap(c.make("motif", lib.mdfa_motif_copy, handle))

    def _name(self, name: str | None) -> "Motif":
        if name is not None:
            if "\0" in name:
                raise ArgumentError(f"the name {name!r} holds a NUL")
            c.call(lib.mdfa_motif_set_name, self._handle, name.encode())
        return self

    def _allow(
        self, mismatches: int | None, edits: int | None, protect: Iterable[tuple[int, int]]
    ) -> "Motif":
        if mismatches and edits:
            raise ArgumentError("give mismatches or edits, not both")
        for first, last in protect:
            c.call(lib.mdfa_motif_protect, self._handle, first, last)
        if mismatches is not None or edits is not None:
            setter = lib.mdfa_motif_set_edits if edits else lib.mdfa_motif_set_mismatches
            c.call(setter, self._handle, edits or mismatches or 0)
        return self

    def with_errors(
        self,
        *,
        mismatches: int | None = None,
        edits: int | None = None,
        protect: Iterable[tuple[int, int]] = (),
    ) -> "Motif":
        """A copy of a pattern that also protects these positions, with other errors if given."""
        return self._copy(self._handle)._allow(mismatches, edits, protect)

    @property
    def name(self) -> str:
        """The name, which for a pattern is by default its text."""
        return c.string(lib.mdfa_motif_name(self._handle))

    @property
    def alphabet(self) -> Alphabet:
        """The alphabet."""
        return Alphabet._wrap(c.borrow(lib.mdfa_motif_alphabet(self._handle), self))

    @property
    def is_matrix(self) -> bool:
        """Whether this is a matrix rather than a pattern."""
        return bool(lib.mdfa_motif_is_matrix(self._handle))

    @property
    def max_length(self) -> int:
        """No occurrence has more letters than this."""
        return int(lib.mdfa_motif_max_length(self._handle))

    @property
    def threshold(self) -> int | None:
        """A matrix's threshold. None for a pattern, and for a matrix that matches nothing."""
        threshold: int = lib.mdfa_motif_threshold(self._handle)
        return None if threshold == _NO_THRESHOLD else threshold

    @property
    def pvalue(self) -> float | None:
        """The probability that a random word reaches a matrix's threshold."""
        pvalue: float = lib.mdfa_motif_pvalue(self._handle)
        return None if math.isnan(pvalue) else pvalue

    def __repr__(self) -> str:
        return f"<Motif {self.name}>"


def warn_if_hopeless(motifs: list[Motif], stacklevel: int) -> None:
    hopeless = [motif for motif in motifs if motif.is_matrix and motif.threshold is None]
    if hopeless:
        best = lib.mdfa_motif_best_pvalue(hopeless[0]._handle)
        others = f"; nor do {len(hopeless) - 1} more" if hopeless[1:] else ""
        message = f"{hopeless[0].name!r} matches nothing, as its best p-value is {best:.6e}{others}"
        warnings.warn(message, stacklevel=stacklevel)


def read_motifs(
    source: str | os.PathLike[str] | bytes,
    *,
    alphabet: AlphabetLike = "dna",
    names: Iterable[str] | None = None,
    scoring: Scoring = _DEFAULT_SCORING,
    integer_scores: bool = False,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> list[Motif]:
    """Reads a motif file in any common format, plain or gzipped, from a path or from its bytes.

    `names` keeps only the motifs with those names or accessions. With `integer_scores`, matrices
    hold scores instead of counts. Whatever is passed over in the file gives a warning.
    """
    data = source if isinstance(source, bytes) else Path(source).read_bytes()
    flags = lib.MDFA_READ_INTEGER_SCORES if integer_scores else 0
    with c.budget(max_memory) as budget:
        arguments = (as_alphabet(alphabet)._handle, data, len(data), flags, scoring._make(), budget)
        file = c.make("motif_file", lib.mdfa_motif_file_read, *arguments)
    for note in c.string(lib.mdfa_motif_file_notes(file)).splitlines():
        warnings.warn(note, stacklevel=2)
    count = lib.mdfa_motif_file_motif_count(file)
    handles = [lib.mdfa_motif_file_motif(file, index) for index in range(count)]
    if names is not None:
        wanted: set[int] = set()
        for name in [names] if isinstance(names, str) else names:
            found = {i for i in range(count) if lib.mdfa_motif_is_called(handles[i], name.encode())}
            if not found:
                raise ArgumentError(f"no motif in the file has the name or accession {name!r}")
            wanted |= found
        handles = [handles[index] for index in sorted(wanted)]
    motifs = [Motif._copy(handle) for handle in handles]
    warn_if_hopeless(motifs, stacklevel=3)
    return motifs


Motifs: TypeAlias = str | bytes | Motif | Iterable[str | bytes | Motif]


def make_builder(
    motifs: Motifs, alphabet: AlphabetLike | None, mismatches: int, edits: int
) -> tuple[Pointer, Alphabet]:
    """A builder with the motifs. Without `alphabet`, it is that of the first `Motif`, or DNA."""
    if isinstance(motifs, Mapping):
        raise ArgumentError("give a list of patterns, or of Motif(pattern, name=name)")
    given = [motifs] if isinstance(motifs, str | bytes | Motif) else list(motifs)
    if (mismatches or edits) and given and all(isinstance(m, Motif) and m.is_matrix for m in given):
        raise ArgumentError("mismatches and edits are for patterns; a matrix has a threshold")
    if alphabet is None:
        alphabet = next((motif.alphabet for motif in given if isinstance(motif, Motif)), "dna")
    alphabet = as_alphabet(alphabet)
    builder = c.make("builder", lib.mdfa_builder_new, alphabet._handle)
    for index, item in enumerate(given):
        try:
            motif = item if isinstance(item, Motif) else Motif(item, alphabet=alphabet)
            if (mismatches or edits) and not motif.is_matrix:
                motif = motif.with_errors(mismatches=mismatches, edits=edits)
            c.call(lib.mdfa_builder_add, builder, motif._handle)
        except Error as error:
            error.motif = index
            raise
    return builder, alphabet


def strand_flag(strand: str) -> int:
    return c.choice("strand", strand, {"forward": 0, "both": lib.MDFA_BUILD_BOTH_STRANDS})
