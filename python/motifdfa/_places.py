"""Where in each record to look."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

from . import _calls as c
from ._batches import BATCH_BYTES, Batch
from ._calls import Pointer, ffi, lib


class Scope(TypedDict, total=False):
    """Where in each record to look.

    Attributes:
        circular: Let hits run from a record's end into its start.
        within: Only from the first of these positions to the second: from 1 and inclusive, or from
            -1 backwards.
        regions: Only inside intervals: a BED file's, or those under each record's name, from 0 and
            half-open.
    """

    circular: bool
    within: tuple[int, int] | None
    regions: str | os.PathLike[str] | Mapping[str, Iterable[tuple[int, int]]] | None


@dataclass(frozen=True)
class Run:
    """Neighbouring records that have one scope."""

    batch: Batch
    scope: Pointer


class Places:
    def __init__(self, where: Scope) -> None:
        if unknown := where.keys() - Scope.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {unknown.pop()!r}")
        self._where = where
        self._regions = where.get("regions")
        self._common = self._scope()
        self._file: Pointer = None
        if isinstance(self._regions, str | os.PathLike):
            data = Path(self._regions).read_bytes()
            self._file = c.make("region_file", lib.mdfa_region_file_read, data, len(data), ffi.NULL)

    def _scope(self) -> Pointer:
        is_circular = self._where.get("circular")
        topology = lib.MDFA_TOPOLOGY_CIRCULAR if is_circular else lib.MDFA_TOPOLOGY_LINEAR
        scope = c.make("scope", lib.mdfa_scope_new, topology)
        if (within := self._where.get("within")) is not None:
            c.call(lib.mdfa_scope_set_within, scope, *within)
        return scope

    def _scope_of(self, name: str) -> Pointer:
        scope = self._scope()
        if isinstance(self._regions, Mapping):
            intervals = self._regions.get(name, ())
            bounds = [int(bound) for start, end in intervals for bound in (start, end)]
            c.call(lib.mdfa_scope_set_regions, scope, bounds, len(bounds) // 2)
        else:
            c.call(lib.mdfa_scope_set_regions_of, scope, self._file, *c.document(name))
        return scope

    def _names(self) -> list[str]:
        if isinstance(self._regions, Mapping):
            return list(self._regions)
        names: list[str] = []
        length = ffi.new("size_t *")
        while first := lib.mdfa_region_file_record_name(self._file, len(names), length):
            names.append(bytes(ffi.buffer(first, length[0])).decode())
        return names

    def runs(self, batches: Iterable[Batch]) -> Iterator[Run]:
        """A long record is a run of its own."""
        # A set that keeps its order.
        unseen = dict.fromkeys([] if self._regions is None else self._names())
        for batch in batches:
            if self._regions is not None:
                for index, name in enumerate(batch.names()):
                    unseen.pop(name, None)
                    yield Run(batch.part(index, index + 1), self._scope_of(name))
                continue
            start = 0
            for long in (batch.lengths > BATCH_BYTES).nonzero()[0].tolist():
                yield Run(batch.part(start, long), self._common)
                yield Run(batch.part(long, long + 1), self._common)
                start = long + 1
            yield Run(batch.part(start, len(batch)), self._common)
        if unseen:
            others = f", or {len(unseen) - 1} other names" if len(unseen) > 1 else ""
            message = f"no record is called {next(iter(unseen))!r}{others} of the regions"
            warnings.warn(message, stacklevel=c.user_level())
