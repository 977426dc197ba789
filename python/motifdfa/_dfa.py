"""Building, reading and checking DFAs."""

import shutil
import subprocess
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from . import _calls as c
from ._alphabet import Alphabet, AlphabetLike, as_alphabet
from ._builder import Motifs, Strands, builder_of_automaton
from ._calls import DEFAULT_MAX_MEMORY, NO_LIMIT, Pointer, ffi, lib
from ._errors import ArgumentError
from ._motif import Motif
from ._texts import Text, letters

FORMATS = {"json": lib.MDFA_FORMAT_JSON, "att": lib.MDFA_FORMAT_ATT, "dot": lib.MDFA_FORMAT_DOT}
_METHODS = {"auto": lib.MDFA_METHOD_AUTO, "subset": lib.MDFA_METHOD_SUBSET}
# MDFA_NO_STATE.
_NO_STATE = 2**32 - 1
# Beyond this a picture is unreadable, and slow to lay out.
_MOST_STATES_TO_DRAW = 80


def word_of(verdict: Pointer) -> str:
    word = ffi.buffer(lib.mdfa_verdict_word(verdict), lib.mdfa_verdict_word_length(verdict))
    return bytes(word).decode("latin-1")


class Label(NamedTuple):
    """A motif, by its index, on a strand."""

    motif: int
    strand: Literal["+", "-"]


@dataclass(frozen=True, kw_only=True)
class Minimality:
    """The verdict on a DFA's size. It is true if the DFA is minimal.

    Attributes:
        minimal_states: The states of the smallest complete DFA with the same outputs.
        equivalent: Two states that no text tells apart, by the numbers that they were loaded
            with. A dead state that was added to complete a table is -1.
        unreachable: If no states are equivalent, one that no text reaches.
    """

    minimal_states: int
    equivalent: tuple[int, int] | None
    unreachable: int | None

    def __bool__(self) -> bool:
        return self.equivalent is None and self.unreachable is None


class Dfa:
    """A complete deterministic automaton, whose start state is 0. It is immutable, and pickles.

    `build` gives a minimal one; the `from_` methods load anyone's.
    """

    _handle: Pointer

    def __init__(self) -> None:
        raise TypeError("a Dfa comes from motifdfa.build, or from one of its from_ methods")

    @classmethod
    def _make(cls, function: Any, *arguments: Any, max_memory: int) -> "Dfa":
        dfa = object.__new__(cls)
        with c.budget(max_memory) as budget:
            dfa._handle = c.make("dfa", function, *arguments, budget)
        return dfa

    @classmethod
    def from_table(
        cls,
        table: Iterable[Iterable[int]],
        accepting: Iterable[int],
        *,
        start: int = 0,
        alphabet: AlphabetLike = "dna",
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> "Dfa":
        """Loads a row for each state, with a column for each letter; -1 is a missing transition.

        `accepting` lists the numbers of the accepting states.
        """
        alphabet = as_alphabet(alphabet)
        width = lib.mdfa_alphabet_letter_count(alphabet._handle)
        rows: Any = table.tolist() if isinstance(table, memoryview) else table
        entries, count = c.table(rows, width, int)
        entries = [_NO_STATE if entry == -1 else entry for entry in entries]
        given = list(accepting)
        # By its name, NumPy's bool is caught too.
        if any(type(state).__name__.startswith("bool") for state in given):
            raise ArgumentError("accepting lists state numbers, not a flag for each state")
        states = [int(state) for state in given]
        arguments = (alphabet._handle, entries, count, start, states, len(states))
        return cls._make(lib.mdfa_dfa_from_table, *arguments, max_memory=max_memory)

    @classmethod
    def from_att(
        cls,
        data: str | bytes,
        *,
        alphabet: AlphabetLike = "dna",
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> "Dfa":
        """Loads a deterministic acceptor from OpenFst's text."""
        arguments = (as_alphabet(alphabet)._handle, *c.document(data))
        return cls._make(lib.mdfa_dfa_from_att, *arguments, max_memory=max_memory)

    @classmethod
    def from_json(cls, data: str | bytes, *, max_memory: int = DEFAULT_MAX_MEMORY) -> "Dfa":
        """Loads what `export("json")` wrote."""
        return cls._make(lib.mdfa_dfa_from_json, *c.document(data), max_memory=max_memory)

    @property
    def state_count(self) -> int:
        """The number of states."""
        return int(lib.mdfa_dfa_state_count(self._handle))

    @property
    def alphabet(self) -> Alphabet:
        """The alphabet, whose letters are the table's columns."""
        return Alphabet._wrap(c.borrow(lib.mdfa_dfa_alphabet(self._handle), self._handle))

    @cached_property
    def motifs(self) -> tuple[Motif, ...]:
        """The motifs that it was built from."""
        indexes = range(lib.mdfa_dfa_motif_count(self._handle))
        return tuple(Motif._copy(lib.mdfa_dfa_motif(self._handle, index)) for index in indexes)

    @property
    def transitions(self) -> memoryview:
        """The table of states by letters, read-only and not copied. `numpy.asarray` takes it."""
        shape = (self.state_count, lib.mdfa_dfa_letter_count(self._handle))
        first = c.borrow(lib.mdfa_dfa_transitions(self._handle), self._handle)
        size = ffi.sizeof("uint32_t") * shape[0] * shape[1]
        return memoryview(ffi.buffer(first, size)).cast("I", shape).toreadonly()

    def _checked(self, state: int) -> int:
        if not 0 <= state < self.state_count:
            raise IndexError(f"there is no state {state} among {self.state_count}")
        return state

    def is_accepting(self, state: int) -> bool:
        """Whether an occurrence ends in this state, whatever follows."""
        return bool(lib.mdfa_dfa_is_accepting(self._handle, self._checked(state)))

    def is_accepting_at_end(self, state: int) -> bool:
        """Whether an occurrence ends in this state if the text does, as with `>`."""
        return bool(lib.mdfa_dfa_is_accepting_at_end(self._handle, self._checked(state)))

    def _labels(self, function: Any, state: int) -> list[Label]:
        count = ffi.new("size_t *")
        labels = function(self._handle, self._checked(state), count)
        # Each is twice a motif's index, plus 1 for the reverse strand.
        return [Label(labels[i] // 2, "-" if labels[i] % 2 else "+") for i in range(count[0])]

    def labels(self, state: int) -> list[Label]:
        """What ends in this state of a labelled automaton."""
        return self._labels(lib.mdfa_dfa_labels, state)

    def labels_at_end(self, state: int) -> list[Label]:
        """What else ends in this state if the text does."""
        return self._labels(lib.mdfa_dfa_labels_at_end, state)

    def count_ends(self, text: Text) -> int:
        """The positions of `text` at which it accepts: the count that `Statistics` is about."""
        count = ffi.new("uint64_t *")
        c.call(lib.mdfa_dfa_count_ends, self._handle, *letters(text), count)
        return int(count[0])

    def difference(self, other: "Dfa", *, max_memory: int = DEFAULT_MAX_MEMORY) -> str | None:
        """A shortest text, perhaps empty, on which the two differ; None if they never do."""
        with c.budget(max_memory) as budget:
            verdict = c.make(
                "verdict", lib.mdfa_dfa_check_equivalent, self._handle, other._handle, budget
            )
        if lib.mdfa_verdict_kind(verdict) == lib.MDFA_VERDICT_PASSED:
            return None
        return word_of(verdict)

    def minimality(self, *, max_memory: int = DEFAULT_MAX_MEMORY) -> Minimality:
        """Tests whether the automaton is minimal."""
        with c.budget(max_memory) as budget:
            verdict = c.make("verdict", lib.mdfa_dfa_check_minimal, self._handle, budget)
        kind = lib.mdfa_verdict_kind(verdict)
        first, second = (lib.mdfa_verdict_state(verdict, index) for index in (0, 1))
        pair = (first, -1 if second == _NO_STATE else second)
        return Minimality(
            minimal_states=lib.mdfa_verdict_minimal_states(verdict),
            equivalent=pair if kind == lib.MDFA_VERDICT_EQUIVALENT_STATES else None,
            unreachable=first if kind == lib.MDFA_VERDICT_UNREACHABLE else None,
        )

    def describe(self) -> str:
        """Which construction made the automaton, with the sizes of its stages, for people."""
        return c.written(lib.mdfa_dfa_describe, self._handle).decode()

    def export(
        self, format: Literal["json", "att", "dot"], *, max_memory: int = DEFAULT_MAX_MEMORY
    ) -> str:
        """The automaton as JSON, as OpenFst's text, or as a drawing for Graphviz."""
        with c.budget(max_memory) as budget:
            return c.written(
                lib.mdfa_dfa_export, self._handle, c.choice("format", format, FORMATS), budget
            ).decode()

    def export_c(self, prefix: str = "motif", *, max_memory: int = DEFAULT_MAX_MEMORY) -> str:
        """The automaton as a C header that needs no library, whose names start with `prefix`."""
        with c.budget(max_memory) as budget:
            return c.written(lib.mdfa_dfa_export_c, self._handle, prefix.encode(), budget).decode()

    def __getstate__(self) -> dict[str, Any]:
        return c.to_pickle(self.export("json", max_memory=NO_LIMIT).encode())

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        self._handle = self._make(
            lib.mdfa_dfa_from_json, *c.from_pickle(state), max_memory=NO_LIMIT
        )._handle

    def __repr__(self) -> str:
        return f"<Dfa of {self.state_count} states over {self.alphabet.letters}>"

    def _repr_svg_(self) -> str | None:
        """The picture in a notebook, if the automaton is small and Graphviz is installed."""
        dot = shutil.which("dot")
        if dot is None or self.state_count > _MOST_STATES_TO_DRAW:
            return None
        drawn = subprocess.run(
            [dot, "-Tsvg"], input=self.export("dot").encode(), capture_output=True, check=False
        )
        return drawn.stdout.decode() or None


def build(
    motifs: Motifs,
    *,
    alphabet: AlphabetLike | None = None,
    mismatches: int = 0,
    edits: int = 0,
    strand: Strands = "forward",
    anchored: bool = False,
    labelled: bool = False,
    method: Literal["auto", "subset"] = "auto",
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Dfa:
    """The minimal DFA that accepts the texts which end in an occurrence of any of the motifs.

    Args:
        motifs: A pattern or `Motif`, or several.
        alphabet: By default that of the first `Motif`, or else DNA.
        mismatches: If not 0, every pattern allows this many.
        edits: If not 0, every pattern allows this many substitutions, insertions and deletions.
        strand: Whether to take the reverse strand too.
        anchored: Accept the occurrences alone.
        labelled: Have each state list the motifs and strands that end there.
        method: `"subset"` is the paper's route. It gives the same table.
        max_memory: The budget in bytes, which also bounds the time.
    """
    builder = builder_of_automaton(motifs, alphabet, mismatches, edits, strand, anchored, labelled)
    c.call(lib.mdfa_builder_set_method, builder, c.choice("method", method, _METHODS))
    return Dfa._make(lib.mdfa_builder_build, builder, max_memory=max_memory)
