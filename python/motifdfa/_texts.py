"""What counts as one sequence, and its bytes."""

import ctypes
import sys
from collections.abc import Sized
from typing import Any, TypeAlias

from ._calls import Pointer, ffi
from ._errors import ArgumentError

# A str, a buffer of one byte a letter, or a sequence of Biopython's, pysam's or the like.
Text: TypeAlias = Any

# From this length on, a str is read where it is rather than copied.
_LONG = 1 << 16
# Where records keep their letters and their names: pysam's two kinds, Biopython's, pyfaidx's.
_RECORDS = (("query_sequence", "query_name"), ("sequence", "name"), ("seq", "id"), ("seq", "name"))


def _record_fields(item: object) -> tuple[str, str] | None:
    # A table with such columns has these attributes too.
    if hasattr(item, "shape"):
        return None
    return next((own for own in _RECORDS if all(hasattr(item, field) for field in own)), None)


def _is_buffer(item: Any) -> bool:
    try:
        return memoryview(item).itemsize == 1
    except (TypeError, ValueError):
        return False


def _spells_itself(item: Any) -> bool:
    """Whether it prints as its letters, as a sequence does and a list of texts does not."""
    is_candidate = isinstance(item, Sized) and not isinstance(item, list | tuple | set | dict)
    return is_candidate and not hasattr(item, "shape") and len(str(item)) == len(item)


def is_text(item: object) -> bool:
    """Whether it is one sequence, though it may look like a list of letters."""
    return (
        isinstance(item, str)
        or _is_buffer(item)
        or hasattr(item, "__bytes__")
        or _record_fields(item) is not None
        or _spells_itself(item)
    )


def name_of(text: Text) -> str | None:
    fields = None if isinstance(text, str | bytes) else _record_fields(text)
    return None if fields is None else getattr(text, fields[1])


def _plain(text: Text) -> Any:
    """A str or a buffer."""
    if isinstance(text, str | bytes):
        return text
    if _is_buffer(text):
        view = memoryview(text)
        if view.ndim > 1:
            raise ArgumentError("an array of several dimensions is not one text; give its rows")
        return view if view.contiguous else view.tobytes()
    if (fields := _record_fields(text)) is not None:
        # An alignment stores its read as the reference has it.
        read = getattr(text, "get_forward_sequence", lambda: getattr(text, fields[0]))()
        return _plain("" if read is None else read)
    if hasattr(text, "__bytes__"):
        return bytes(text)
    if _spells_itself(text):
        return str(text)
    raise ArgumentError(
        "a text is a str, a buffer of one byte a letter, or a sequence of Biopython's or pysam's, "
        f"not a {type(text).__name__}"
    )


def _in_place(text: str) -> Pointer:
    """The bytes of an ASCII str, which CPython keeps as they are."""
    utf8 = ctypes.pythonapi["PyUnicode_AsUTF8"]
    utf8.argtypes, utf8.restype = [ctypes.py_object], ctypes.c_void_p
    return ffi.gc(ffi.cast("char *", utf8(text)), lambda _: text)


def letters(text: Text) -> tuple[Pointer, int]:
    """A text's bytes and their number. A `str` gives one byte a character, so positions agree."""
    plain = _plain(text)
    if isinstance(plain, str):
        if len(plain) >= _LONG and plain.isascii() and sys.implementation.name == "cpython":
            return _in_place(plain), len(plain)
        plain = plain.encode("latin-1", "replace")
    data = ffi.from_buffer(plain)
    return data, len(data)
