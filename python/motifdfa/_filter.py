"""Writing the records of a file that have a hit."""

import bz2
import gzip
import lzma
import os
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _calls as c
from ._batches import field, from_reader, open_file
from ._calls import ffi, lib
from ._errors import ArgumentError
from ._places import Run
from ._search import Search
from ._threads import in_order

_OPENERS: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
# The program packs these too. Plain text under such a name would mislead.
_NOT_WRITTEN = (".zst", ".bgz")


@contextmanager
def _replacing(target: Path) -> Iterator[Path]:
    """A file to write, which takes the target's place only if all goes well."""
    draft = target.with_name(f".motifdfa{secrets.token_hex(4)}")
    try:
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _check(sources: Sequence[Path], targets: Sequence[Path]) -> None:
    if len(sources) != len(targets) or len(set(targets)) != len(targets):
        raise ArgumentError("mate goes with a mate_output of its own")
    for target in targets:
        if target.suffix.lower() in _NOT_WRITTEN or (target.exists() and not target.is_file()):
            raise ArgumentError(f"{target} must be a file: plain, .gz, .bz2 or .xz")
        if target.exists() and any(os.path.samefile(target, source) for source in sources):
            raise ArgumentError(f"the output would overwrite {target}, which is read")


def filter_files(search: Search, sources: list[Path], targets: list[Path], invert: bool) -> int:
    targets = [target.resolve() for target in targets]
    _check(sources, targets)
    readers = [open_file(source, search.alphabet) for source in sources]
    for reader in readers:
        c.call(lib.mdfa_sequence_reader_keep_raw, reader)

    def mark(run: Run) -> tuple[Any, NDArray[np.bool_]]:
        return run.batch.owner, search.mark(run)

    marked = in_order(mark, search.places.runs(from_reader(*readers)), search.threads)
    kept = 0
    waiting = []
    with ExitStack() as stack:
        # Every file is closed before any takes its target's place.
        drafts = [stack.enter_context(_replacing(target)) for target in targets]
        openers = [_OPENERS.get(target.suffix.lower(), open) for target in targets]
        files = [
            stack.enter_context(opener(draft, "wb"))
            for opener, draft in zip(openers, drafts, strict=True)
        ]
        for handle, marks in marked:
            # A batch may come in several runs.
            waiting.append(marks)
            if sum(map(len, waiting)) == lib.mdfa_record_batch_record_count(handle):
                # A record and its mate take turns, so each row is a pair.
                has_hit = np.concatenate(waiting).reshape(-1, len(files)).any(axis=1)
                is_kept = has_hit != invert
                _write(handle, is_kept, files)
                kept += int(is_kept.sum())
                waiting.clear()
    return kept


def _write(handle: Any, is_kept: NDArray[np.bool_], files: list[Any]) -> None:
    data, lengths = field(handle, lib.MDFA_FIELD_RAW)
    texts = np.frombuffer(ffi.buffer(data, int(lengths.sum())), np.uint8)
    for index, file in enumerate(files):
        # Whether each record goes to this file, and then whether each byte does.
        takes_record = np.outer(is_kept, np.arange(len(files)) == index).ravel()
        takes_byte = np.repeat(takes_record, lengths.astype(np.intp))
        file.write(texts[takes_byte].tobytes())
