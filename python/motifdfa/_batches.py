"""Texts and sequence files, as batches of records that one C call takes."""

import itertools
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _calls as c
from ._calls import Pointer, ffi, lib
from ._errors import ArgumentError
from ._texts import Text, is_text, letters, name_of

# One text, several, a mapping from their names, or the path of a sequence file.
Source: TypeAlias = Text | Iterable[Text] | Mapping[str, Text] | os.PathLike[str]
# Makes a list of names. They are seldom all wanted, and cost more than a short read's scan.
Names: TypeAlias = Callable[[], list[str]]

# Enough that a call's own cost does not count, and little enough for the cache and for Ctrl-C.
BATCH_BYTES = 1 << 20
_MOST_RECORDS = 1 << 14
# A batch has at most this many times the records of the last, in case those were unusually short.
_MOST_GROWTH = 16
# No system's paths are longer.
_LONGEST_PATH = 4096


@dataclass(frozen=True)
class Batch:
    """Records by their addresses, which `owner` keeps valid."""

    # The index of the first among all.
    first: int
    starts: NDArray[np.uintp]
    lengths: NDArray[np.uintp]
    owner: object
    names: Names

    def __len__(self) -> int:
        return len(self.lengths)

    def arguments(self) -> tuple[Pointer, Pointer, int]:
        starts = ffi.from_buffer("const char *[]", self.starts)
        return starts, ffi.from_buffer("size_t[]", self.lengths), len(self)

    def record(self, index: int) -> tuple[Pointer, int]:
        return ffi.cast("char *", int(self.starts[index])), int(self.lengths[index])

    def part(self, start: int, end: int) -> "Batch":
        return Batch(
            first=self.first + start,
            starts=self.starts[start:end],
            lengths=self.lengths[start:end],
            owner=self.owner,
            names=lambda: self.names()[start:end],
        )


def _address(pointer: Pointer) -> int:
    return int(ffi.cast("uintptr_t", pointer))


def _in_a_row(data: Pointer, lengths: NDArray[np.uintp]) -> NDArray[np.uintp]:
    """The addresses of records that follow each other from `data` on."""
    return np.cumsum(lengths) - lengths + np.uintp(_address(data))


def _numbered(first: int, count: int, own: Iterable[str | None] = ()) -> Names:
    """A record without a name of its own is called by its index."""
    given = list(own) or itertools.repeat(None)
    indexes = range(first, first + count)
    return lambda: [name or str(index) for index, name in zip(indexes, given, strict=False)]


def _of_texts(first: int, texts: list[Text], keys: list[str]) -> Batch:
    """`keys` are the texts' names in their mapping, and empty if they came from none."""
    joiner: Any = "" if isinstance(texts[0], str) else b""
    if len(texts) > 1 and set(map(type, texts)) == {type(joiner)}:
        # Joining spares a call for each.
        data, _ = letters(joiner.join(texts))
        lengths = np.fromiter(map(len, texts), np.uintp, len(texts))
        names = _numbered(first, len(texts), keys)
        return Batch(first, _in_a_row(data, lengths), lengths, data, names)
    each = [letters(text) for text in texts]
    starts = np.array([_address(data) for data, _ in each], np.uintp)
    lengths = np.array([length for _, length in each], np.uintp)
    names = _numbered(first, len(texts), keys or map(name_of, texts))
    return Batch(first, starts, lengths, each, names)


def _refuse_path(text: object) -> None:
    if not isinstance(text, str) or len(text) > _LONGEST_PATH:
        return
    if ("." in text or "/" in text) and os.path.isfile(text):
        raise ArgumentError(f"a str is letters; to read the file, give Path({text!r})")


def _from_memory(source: Any) -> Iterator[Batch]:
    if is_text(source):
        source = [source]
    elif not isinstance(source, Iterable) or hasattr(source, "columns"):
        # Iterating over a data frame would give its headings as the texts.
        raise ArgumentError(f"give texts or a Path, not a {type(source).__name__}")
    keys = map(str, source if isinstance(source, Mapping) else ())
    texts = iter(source.values() if isinstance(source, Mapping) else source)
    first = 0
    # An iterator's lengths are not known ahead, so each batch's tell how many to take next.
    count = 1
    while some := list(itertools.islice(texts, count)):
        if first == 0:
            _refuse_path(some[0])
        batch = _of_texts(first, some, list(itertools.islice(keys, count)))
        yield batch
        first += len(batch)
        fitting = BATCH_BYTES * len(batch) // (int(batch.lengths.sum()) + 1)
        count = max(1, min(fitting, _MOST_GROWTH * count, _MOST_RECORDS))


def field(handle: Pointer, kind: int) -> tuple[Pointer, NDArray[np.uintp]]:
    """The bytes of one field of a C batch's records, and each one's length."""
    data, lengths = ffi.new("const char **"), ffi.new("const size_t **")
    c.call(lib.mdfa_record_batch_field, handle, kind, data, lengths)
    size = lib.mdfa_record_batch_record_count(handle) * ffi.sizeof("size_t")
    return data[0], np.frombuffer(ffi.buffer(lengths[0], size), np.uintp).copy()


def _names_in(handle: Pointer) -> Names:
    data, lengths = field(handle, lib.MDFA_FIELD_NAME)
    joined = bytes(ffi.buffer(data, int(lengths.sum())))

    def names() -> list[str]:
        bounds = itertools.pairwise([0, *np.cumsum(lengths).tolist()])
        return [joined[start:end].decode(errors="backslashreplace") for start, end in bounds]

    return names


def open_file(path: str | os.PathLike[str], alphabet: Pointer) -> Pointer:
    # Python's own error says more than the library's.
    os.stat(path)
    opening = lib.mdfa_sequence_reader_from_path
    return c.make("sequence_reader", opening, alphabet, os.fsencode(path), ffi.NULL)


def from_reader(reader: Pointer, mate: Pointer = ffi.NULL) -> Iterator[Batch]:
    """With a mate, the records of the two take turns. Each batch's owner is its C handle."""
    first = 0
    while True:
        handle = c.make("record_batch", lib.mdfa_record_batch_read, reader, mate, BATCH_BYTES)
        if lib.mdfa_record_batch_record_count(handle) == 0:
            break
        data, lengths = field(handle, lib.MDFA_FIELD_LETTERS)
        yield Batch(first, _in_a_row(data, lengths), lengths, handle, _names_in(handle))
        first += len(lengths)
    if note := lib.mdfa_sequence_reader_note(reader):
        warnings.warn(c.string(note), stacklevel=c.user_level())


def batches(source: Source, alphabet: Pointer) -> Iterator[Batch]:
    if isinstance(source, os.PathLike):
        return from_reader(open_file(source, alphabet))
    return _from_memory(source)
