"""From what a caller gives as motifs to a builder."""

from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias

from . import _calls as c
from ._alphabet import Alphabet, AlphabetLike, as_alphabet
from ._calls import Pointer, lib
from ._errors import ArgumentError, Error
from ._motif import Motif, is_foreign_motif
from ._texts import Text, is_text

Strands: TypeAlias = Literal["forward", "both"]
Motifs: TypeAlias = Text | Motif | Iterable[Text | Motif]


def _as_motif(item: object, alphabet: Alphabet) -> Motif:
    if isinstance(item, Motif):
        return item
    if is_foreign_motif(item):
        return Motif.from_counts(item, alphabet=alphabet)
    return Motif(item, alphabet=alphabet)


def make_builder(
    motifs: Motifs, alphabet: AlphabetLike | None, mismatches: int, edits: int
) -> tuple[Pointer, Alphabet]:
    """A builder with the motifs. Without `alphabet`, it is that of the first `Motif`, or DNA."""
    if isinstance(motifs, Mapping):
        raise ArgumentError("give a list of patterns, or of Motif(pattern, name=name)")
    is_one = isinstance(motifs, Motif) or is_foreign_motif(motifs) or is_text(motifs)
    given = [motifs] if is_one or not isinstance(motifs, Iterable) else list(motifs)
    if (mismatches or edits) and given and all(isinstance(m, Motif) and m.is_matrix for m in given):
        raise ArgumentError("mismatches and edits are for patterns; a matrix has a threshold")
    if alphabet is None:
        alphabet = next((motif.alphabet for motif in given if isinstance(motif, Motif)), "dna")
    alphabet = as_alphabet(alphabet)
    builder = c.make("builder", lib.mdfa_builder_new, alphabet._handle)
    for index, item in enumerate(given):
        try:
            motif = _as_motif(item, alphabet)
            if (mismatches or edits) and not motif.is_matrix:
                motif = motif.with_errors(mismatches=mismatches, edits=edits)
            c.call(lib.mdfa_builder_add, builder, motif._handle)
        except Error as error:
            error.motif = index
            raise
    return builder, alphabet


def strand_flag(strand: str) -> int:
    return c.choice("strand", strand, {"forward": 0, "both": lib.MDFA_BUILD_BOTH_STRANDS})


def builder_of_automaton(
    motifs: Motifs,
    alphabet: AlphabetLike | None,
    mismatches: int,
    edits: int,
    strand: Strands,
    anchored: bool,
    labelled: bool,
) -> Pointer:
    builder, _ = make_builder(motifs, alphabet, mismatches, edits)
    flags = lib.MDFA_BUILD_ANCHORED * bool(anchored) | lib.MDFA_BUILD_LABELLED * bool(labelled)
    c.call(lib.mdfa_builder_set_flags, builder, flags | strand_flag(strand))
    return builder


def both_strands(strand: Strands | None, alphabet: Alphabet) -> bool:
    """By default, a search takes both strands of DNA."""
    return alphabet.name == "dna" if strand is None else strand_flag(strand) != 0


def builder_of_search(
    motifs: Motifs,
    alphabet: AlphabetLike | None,
    mismatches: int,
    edits: int,
    strand: Strands | None,
) -> Pointer:
    builder, alphabet = make_builder(motifs, alphabet, mismatches, edits)
    if both_strands(strand, alphabet):
        c.call(lib.mdfa_builder_set_flags, builder, lib.MDFA_BUILD_BOTH_STRANDS)
    return builder


def remarks(
    motifs: Motifs,
    *,
    alphabet: AlphabetLike | None = None,
    mismatches: int = 0,
    edits: int = 0,
    strand: Strands | None = None,
) -> list[str]:
    """What probably was not meant as it is read, such as the cut mark of `G|AATTC`.

    The arguments are those of a `Searcher`. The wording may change.
    """
    builder = builder_of_search(motifs, alphabet, mismatches, edits, strand)
    with c.budget(c.DEFAULT_MAX_MEMORY) as budget:
        return c.written(lib.mdfa_builder_remarks, builder, budget).decode().splitlines()
