"""Calling the C ABI. cffi releases the GIL for each call."""

import gzip
import inspect
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, TypeAlias

from ._errors import AccuracyError, ArgumentError, Error, FormatError, LimitError, PatternError
from ._native import ffi, lib

__all__ = ["ffi", "lib"]

# A cffi pointer, which has no static type.
Pointer: TypeAlias = Any

DEFAULT_MAX_MEMORY = 1 << 30
# For what is already in memory, and only changes its form.
NO_LIMIT = 1 << 62
PICKLE_VERSION = 1

_EXCEPTIONS = {
    lib.MDFA_ERROR_ARGUMENT: ArgumentError,
    lib.MDFA_ERROR_PATTERN: PatternError,
    lib.MDFA_ERROR_FORMAT: FormatError,
    lib.MDFA_ERROR_LIMIT: LimitError,
    lib.MDFA_ERROR_ACCURACY: AccuracyError,
}


def string(pointer: Pointer) -> str:
    return bytes(ffi.string(pointer)).decode()


def version() -> str:
    return string(lib.mdfa_version())


def user_level() -> int:
    """The `stacklevel` of a warning that points at the first caller outside the package."""
    frame, level = inspect.currentframe(), 0
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level


def call(function: Any, *arguments: Any) -> None:
    """Calls a function that returns a status, and raises its error."""
    out = ffi.new("mdfa_error **")
    try:
        status = function(*arguments, out)
    except OverflowError as overflow:
        raise ArgumentError(f"an argument is out of range: {overflow}") from None
    if status == lib.MDFA_OK:
        return
    handle = ffi.gc(out[0], lib.mdfa_error_free)
    message = string(lib.mdfa_error_message(handle))
    if lib.mdfa_error_is_over_budget(handle):
        message += " (for a larger budget, raise max_memory)"
    if status == lib.MDFA_ERROR_OUT_OF_MEMORY:
        raise MemoryError(message)
    if status == lib.MDFA_ERROR_IO:
        raise OSError(message)
    error = _EXCEPTIONS.get(status, Error)(message)
    for place in ("motif", "offset", "line"):
        value = getattr(lib, f"mdfa_error_{place}")(handle)
        setattr(error, place, value if value >= 0 else None)
    raise error


def make(kind: str, function: Any, *arguments: Any) -> Pointer:
    """Calls a function that makes an `mdfa_<kind>`, which is freed with the result."""
    out = ffi.new(f"mdfa_{kind} **")
    call(function, *arguments, out)
    return ffi.gc(out[0], getattr(lib, f"mdfa_{kind}_free"))


def borrow(pointer: Pointer, owner: object) -> Pointer:
    """A pointer into `owner` that keeps it alive."""
    # The destructor frees nothing; it is there to hold the reference.
    return ffi.gc(pointer, lambda _: owner)


def written(function: Any, *arguments: Any) -> bytes:
    buffer = make("buffer", function, *arguments)
    return bytes(ffi.buffer(lib.mdfa_buffer_data(buffer), lib.mdfa_buffer_length(buffer)))


@contextmanager
def budget(max_memory: int) -> Iterator[Pointer]:
    """A budget under which Ctrl-C ends a call, with the exception that its handler raises."""
    handle = make("budget", lib.mdfa_budget_new)
    call(lib.mdfa_budget_set_max_memory, handle, max_memory)
    raised: list[BaseException] = []
    # Signal handlers run only on the main thread, and only while it runs Python code. A callback
    # that does nothing gives them that chance.
    if threading.current_thread() is threading.main_thread():
        # Where no memory may be both written and run, as under SELinux, cffi can make no callback.
        # Ctrl-C then waits for the call's end.
        with suppress(MemoryError):
            callback = ffi.callback(
                "mdfa_progress_fn",
                lambda _data, _states, _bytes: 0,
                error=1,
                onerror=lambda _kind, exception, _traceback: raised.append(exception),
            )
            call(lib.mdfa_budget_set_progress, handle, callback, ffi.NULL)
    try:
        yield handle
    except Error:
        if raised:
            raise raised[0] from None
        raise


def document(data: str | bytes) -> tuple[bytes, int]:
    encoded = data.encode() if isinstance(data, str) else data
    return encoded, len(encoded)


def table(rows: Iterable[Iterable[Any]], width: int, kind: type) -> tuple[list[Any], int]:
    """The entries of rows of `width` numbers, and how many those are."""
    entries: list[Any] = []
    for index, row in enumerate(rows):
        own = list(row)
        if len(own) != width:
            raise ArgumentError(
                f"row {index} has {len(own)} entries, not one for each of {width} letters"
            )
        if kind is int and any(entry != int(entry) for entry in own):
            raise ArgumentError(f"row {index} has an entry that is not an integer")
        entries += map(kind, own)
    return entries, len(entries)


def choice(name: str, value: object, choices: Mapping[Any, int]) -> int:
    if value not in choices:
        raise ArgumentError(f"{name} is one of {', '.join(map(repr, choices))}, not {value!r}")
    return choices[value]


def versioned(**state: Any) -> dict[str, Any]:
    return {"version": PICKLE_VERSION, **state}


def check_version(state: Mapping[str, Any]) -> None:
    if state["version"] != PICKLE_VERSION:
        raise FormatError(
            f"this pickle has version {state['version']}; upgrade motifdfa to open it"
        )


def to_pickle(json: bytes, **more: Any) -> dict[str, Any]:
    return versioned(json=gzip.compress(json, 1, mtime=0), **more)


def from_pickle(state: Mapping[str, Any]) -> tuple[bytes, int]:
    check_version(state)
    return document(state["json"])
