"""Alphabets."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from . import _calls as c
from . import _texts
from ._calls import Pointer, ffi, lib
from ._errors import ArgumentError

Unknown: TypeAlias = Literal["break", "mismatch", "prosite"]

_UNKNOWN: dict[Unknown, int] = {
    "break": lib.MDFA_UNKNOWN_BREAK,
    "mismatch": lib.MDFA_UNKNOWN_MISMATCH,
    "prosite": lib.MDFA_UNKNOWN_PROSITE,
}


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
            c.make("alphabet", lib.mdfa_alphabet_from_letters, *_texts.letters(letters), policy)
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

    def __getstate__(self) -> dict[str, Any]:
        return c.versioned(name=self.name, letters=self.letters, unknown=self.unknown)

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        c.check_version(state)
        if state["name"] == "custom":
            self._handle = self.from_letters(state["letters"], unknown=state["unknown"])._handle
        else:
            self._handle = Alphabet(state["name"], unknown=state["unknown"])._handle

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Alphabet) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        return f"<Alphabet {self.name} {self.letters}, unknown={self.unknown}>"


AlphabetLike: TypeAlias = Alphabet | Literal["dna", "protein"]


def as_alphabet(alphabet: AlphabetLike) -> Alphabet:
    return alphabet if isinstance(alphabet, Alphabet) else Alphabet(alphabet)
