"""Motifs."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from . import _calls as c
from ._alphabet import Alphabet, AlphabetLike, as_alphabet
from ._calls import DEFAULT_MAX_MEMORY, NO_LIMIT, Pointer, ffi, lib
from ._errors import ArgumentError
from ._texts import Text, letters, name_of

# A row for each position, as in an array; or a column under each letter, as in Biopython's matrices
# and in data frames.
Matrix: TypeAlias = Iterable[Iterable[float]] | Mapping[str, Iterable[float]]

# INT32_MAX, as `mdfa_motif_threshold` gives it.
_NO_THRESHOLD = 2**31 - 1


@dataclass(frozen=True, kw_only=True)
class Scoring:
    """How counts become scores, and how a matrix gets its threshold.

    Attributes:
        pvalue: The threshold is the lowest attainable score whose tail is at most this, by
            default 1e-4.
        threshold: Instead of a p-value. Scores from counts are thousandths: 10 bits is 10000.
        relative_threshold: Or a share, such as 0.8, of the way from the lowest score to the best.
        pseudocount: What each position adds to its counts, shared out by the background.
        background: The letters' frequencies in the alphabet's order; uniform by default.
    """

    pvalue: float | None = None
    threshold: int | None = None
    relative_threshold: float | None = None
    pseudocount: float = 0.1
    background: Sequence[float] | None = None

    def _make(self) -> Pointer:
        handle = c.make("scoring", lib.mdfa_scoring_new)
        ways = (self.pvalue, self.threshold, self.relative_threshold)
        if sum(way is not None for way in ways) > 1:
            raise ArgumentError("give only one of pvalue, threshold and relative_threshold")
        if self.relative_threshold is not None:
            c.call(lib.mdfa_scoring_set_relative_threshold, handle, self.relative_threshold)
        if self.pvalue is not None:
            c.call(lib.mdfa_scoring_set_pvalue, handle, self.pvalue)
        c.call(lib.mdfa_scoring_set_pseudocount, handle, self.pseudocount)
        if self.threshold is not None:
            c.call(lib.mdfa_scoring_set_threshold, handle, self.threshold)
        if self.background is not None:
            c.call(
                lib.mdfa_scoring_set_background, handle, list(self.background), len(self.background)
            )
        return handle


DEFAULT_SCORING = Scoring()


def is_foreign_motif(item: object) -> bool:
    """Whether it is a motif of Biopython's."""
    return hasattr(item, "counts") and hasattr(item, "degenerate_consensus")


def _rows_of(matrix: Any, alphabet: Alphabet) -> Iterable[Iterable[float]]:
    keys = list(matrix.keys()) if hasattr(matrix, "keys") else None
    if keys is None:
        rows: Iterable[Iterable[float]] = matrix
        return rows
    spelled = {"T" if key == "U" and alphabet.name == "dna" else key: key for key in keys}
    if set(spelled) != set(alphabet.letters):
        raise ArgumentError(
            f"the matrix has the columns {keys}, not the letters {alphabet.letters}"
        )
    return zip(*(matrix[spelled[letter]] for letter in alphabet.letters), strict=True)


class Motif:
    """A pattern with the errors that it allows, or a matrix with a threshold. It is immutable.

    `protect` lists ranges of positions, counted from 1 and inclusive, that allow no error. With
    `regex` the pattern is a regular expression, whose `*` and `+` take up to `max_repeat` copies.
    """

    _handle: Pointer

    def __init__(
        self,
        pattern: Text,
        *,
        alphabet: AlphabetLike = "dna",
        mismatches: int = 0,
        edits: int = 0,
        protect: Iterable[tuple[int, int]] = (),
        name: str | None = None,
        regex: bool = False,
        max_repeat: int = 0,
    ) -> None:
        given = (as_alphabet(alphabet)._handle, *letters(pattern))
        if regex:
            self._handle = c.make("motif", lib.mdfa_motif_from_regex, *given, max_repeat)
        else:
            self._handle = c.make("motif", lib.mdfa_motif_from_pattern, *given)
        self._allow(mismatches, edits, protect)
        self._name(name_of(pattern) if name is None else name)

    @classmethod
    def from_counts(
        cls,
        counts: Matrix | Any,
        *,
        alphabet: AlphabetLike = "dna",
        scoring: Scoring = DEFAULT_SCORING,
        name: str | None = None,
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> "Motif":
        """A matrix with a row of counts for each position, a count per letter.

        It may instead have a column under each letter, or be a Biopython motif. Frequencies, whose
        rows sum to 1, count as 20 sites.
        """
        if is_foreign_motif(counts):
            foreign: Any = counts
            counts = foreign.counts
            name = name or foreign.name or None
        given = (counts, float, as_alphabet(alphabet), scoring, max_memory)
        return cls._from_rows(lib.mdfa_motif_from_counts, *given)._name(name)

    @classmethod
    def from_scores(
        cls,
        scores: Matrix,
        *,
        alphabet: AlphabetLike = "dna",
        scoring: Scoring = DEFAULT_SCORING,
        name: str | None = None,
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> "Motif":
        """A matrix with a row of integer scores for each position, a score per letter."""
        given = (scores, int, as_alphabet(alphabet), scoring, max_memory)
        return cls._from_rows(lib.mdfa_motif_from_scores, *given)._name(name)

    @classmethod
    def from_real_scores(
        cls,
        scores: Matrix,
        *,
        alphabet: AlphabetLike = "dna",
        scoring: Scoring = DEFAULT_SCORING,
        name: str | None = None,
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> "Motif":
        """The same for real scores, which are kept in thousandths of their own unit."""
        given = (scores, float, as_alphabet(alphabet), scoring, max_memory)
        return cls._from_rows(lib.mdfa_motif_from_real_scores, *given)._name(name)

    @classmethod
    def _from_rows(
        cls,
        function: Any,
        matrix: Matrix,
        kind: type,
        alphabet: Alphabet,
        scoring: Scoring,
        max_memory: int,
    ) -> "Motif":
        entries = c.table(_rows_of(matrix, alphabet), len(alphabet.letters), kind)
        with c.budget(max_memory) as budget:
            motif = cls._wrap(
                c.make("motif", function, alphabet._handle, *entries, scoring._make(), budget)
            )
        warn_if_hopeless([motif])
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
    def is_regex(self) -> bool:
        """Whether this is a pattern that was written as a regular expression."""
        return bool(lib.mdfa_motif_is_regex(self._handle))

    @property
    def text(self) -> str:
        """A pattern as it was read, or a matrix's consensus."""
        return c.written(lib.mdfa_motif_text, self._handle).decode("latin-1")

    def is_called(self, name: str) -> bool:
        """Whether this is its name, or an accession that its file gave it."""
        return bool(lib.mdfa_motif_is_called(self._handle, name.encode()))

    @property
    def min_length(self) -> int:
        """No occurrence has fewer letters than this."""
        return int(lib.mdfa_motif_min_length(self._handle))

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

    def __getstate__(self) -> dict[str, Any]:
        return c.to_pickle(c.written(lib.mdfa_motif_to_json, self._handle, ffi.NULL))

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        with c.budget(NO_LIMIT) as budget:
            self._handle = c.make("motif", lib.mdfa_motif_from_json, *c.from_pickle(state), budget)

    def __repr__(self) -> str:
        return f"<Motif {self.name}>"


def warn_if_hopeless(motifs: list[Motif]) -> None:
    hopeless = [motif for motif in motifs if motif.is_matrix and motif.threshold is None]
    if hopeless:
        best = lib.mdfa_motif_best_pvalue(hopeless[0]._handle)
        others = f"; nor do {len(hopeless) - 1} more" if hopeless[1:] else ""
        message = f"{hopeless[0].name!r} matches nothing, as its best p-value is {best:.6e}{others}"
        warnings.warn(message, stacklevel=c.user_level())
