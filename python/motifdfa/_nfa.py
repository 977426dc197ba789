"""Building, reading and checking NFAs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from . import _calls as c
from ._alphabet import AlphabetLike, as_alphabet
from ._builder import Motifs, Strands, builder_of_automaton
from ._calls import DEFAULT_MAX_MEMORY, NO_LIMIT, Pointer, ffi, lib
from ._dfa import FORMATS, Dfa, word_of


@dataclass(frozen=True, kw_only=True)
class Simplicity:
    """The verdict on an NFA. It is true if that is simple, so that determinizing gives the minimum.

    Attributes:
        unreachable: A state that no text reaches.
        empty: Or one that accepts no word.
        shared: Or two states, and a shortest word that both accept.
    """

    unreachable: int | None
    empty: int | None
    shared: tuple[int, int, str] | None

    def __bool__(self) -> bool:
        return self.unreachable is None and self.empty is None and self.shared is None


class Nfa:
    """A non-deterministic automaton. It is immutable, and pickles."""

    _handle: Pointer

    def __init__(self) -> None:
        raise TypeError("an Nfa comes from motifdfa.build_nfa, or from one of its from_ methods")

    @classmethod
    def _make(cls, function: Any, *arguments: Any, max_memory: int) -> "Nfa":
        nfa = object.__new__(cls)
        with c.budget(max_memory) as budget:
            nfa._handle = c.make("nfa", function, *arguments, budget)
        return nfa

    @classmethod
    def from_att(
        cls,
        data: str | bytes,
        *,
        alphabet: AlphabetLike = "dna",
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> "Nfa":
        """Loads any acceptor from OpenFst's text."""
        arguments = (as_alphabet(alphabet)._handle, *c.document(data))
        return cls._make(lib.mdfa_nfa_from_att, *arguments, max_memory=max_memory)

    @classmethod
    def from_json(cls, data: str | bytes, *, max_memory: int = DEFAULT_MAX_MEMORY) -> "Nfa":
        """Loads what `export("json")` wrote."""
        return cls._make(lib.mdfa_nfa_from_json, *c.document(data), max_memory=max_memory)

    @property
    def state_count(self) -> int:
        """The number of states."""
        return int(lib.mdfa_nfa_state_count(self._handle))

    def determinize(self, *, max_memory: int = DEFAULT_MAX_MEMORY) -> Dfa:
        """The DFA of the subset construction."""

        def ignoring_vouched(budget: Pointer, dfa: Pointer, error: Pointer) -> Any:
            return lib.mdfa_nfa_determinize(self._handle, budget, dfa, ffi.new("bool *"), error)

        return Dfa._make(ignoring_vouched, max_memory=max_memory)

    def simplicity(self, *, max_memory: int = DEFAULT_MAX_MEMORY) -> Simplicity:
        """Tests that all states are reachable, with languages that are disjoint and not empty."""
        with c.budget(max_memory) as budget:
            verdict = c.make("verdict", lib.mdfa_nfa_check_simple, self._handle, budget)
        kind = lib.mdfa_verdict_kind(verdict)
        first, second = (lib.mdfa_verdict_state(verdict, index) for index in (0, 1))
        shared = (first, second, word_of(verdict))
        return Simplicity(
            unreachable=first if kind == lib.MDFA_VERDICT_UNREACHABLE else None,
            empty=first if kind == lib.MDFA_VERDICT_EMPTY_LANGUAGE else None,
            shared=shared if kind == lib.MDFA_VERDICT_SHARED_WORD else None,
        )

    def export(
        self, format: Literal["json", "att", "dot"], *, max_memory: int = DEFAULT_MAX_MEMORY
    ) -> str:
        """As for a `Dfa`."""
        constant = c.choice("format", format, FORMATS)
        with c.budget(max_memory) as budget:
            return c.written(lib.mdfa_nfa_export, self._handle, constant, budget).decode()

    def __getstate__(self) -> dict[str, Any]:
        return c.to_pickle(self.export("json", max_memory=NO_LIMIT).encode())

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        self._handle = self.from_json(c.from_pickle(state)[0], max_memory=NO_LIMIT)._handle

    def __repr__(self) -> str:
        return f"<Nfa of {self.state_count} states>"


def build_nfa(
    motifs: Motifs,
    *,
    alphabet: AlphabetLike | None = None,
    mismatches: int = 0,
    edits: int = 0,
    strand: Strands = "forward",
    anchored: bool = False,
    labelled: bool = False,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Nfa:
    """The simple NFA whose subset construction gives what `build` does for these arguments."""
    builder = builder_of_automaton(motifs, alphabet, mismatches, edits, strand, anchored, labelled)
    return Nfa._make(lib.mdfa_builder_build_nfa, builder, max_memory=max_memory)
