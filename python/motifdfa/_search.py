"""One search of many records."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _calls as c
from ._batches import BATCH_BYTES, Batch, Names, Source, batches
from ._calls import Pointer, ffi, lib
from ._columns import HIT, Columns, Rows
from ._places import Places, Run
from ._threads import in_order

# The least room that a call gets for its hits.
_ROOM = 1 << 12
_COLUMNS = ("motif", "strand", "start", "end", "errors", "score")
# A piece's margins are scanned twice, so it is at least this many times as long as each.
_PIECE_OVER_MARGIN = 8


class Task(NamedTuple):
    run: Run
    # For a piece of the run's one long record, where it starts and ends.
    piece: tuple[int, int] | None


def _hit_pointer(hits: NDArray[Any]) -> Pointer:
    return ffi.from_buffer("mdfa_hit[]", hits)


def letters_of(searcher: Pointer, hit: Pointer, record: tuple[Pointer, int]) -> str:
    room = bytearray(hit.end - hit.start)
    c.call(lib.mdfa_searcher_hit_letters, searcher, hit, *record, ffi.from_buffer(room), len(room))
    return room.decode("latin-1")


@dataclass
class Search:
    searcher: Pointer
    alphabet: Pointer
    # Lends a scanner.
    scanner: Callable[[], AbstractContextManager[Pointer]]
    places: Places
    threads: int
    motif_names: Names
    has_matrix: bool
    matched: bool = False
    align: bool = False
    record_names: list[Names] = field(default_factory=list)

    def _runs(self, source: Source) -> Iterator[Run]:
        return self.places.runs(batches(source, self.alphabet))

    def _named_runs(self, source: Source) -> Iterator[Run]:
        """The same, and keeps the records' names for the columns."""

        def noting_names() -> Iterator[Batch]:
            for batch in batches(source, self.alphabet):
                self.record_names.append(batch.names)
                yield batch

        return self.places.runs(noting_names())

    def _tasks(self, source: Source) -> Iterator[Task]:
        step = max(BATCH_BYTES, _PIECE_OVER_MARGIN * lib.mdfa_searcher_margin(self.searcher))
        for run in self._named_runs(source):
            if len(run.batch) == 1 and (length := int(run.batch.lengths[0])) > step:
                for start in range(0, length, step):
                    yield Task(run, (start, min(start + step, length)))
            else:
                yield Task(run, None)

    def _cigar(self, hit: Pointer, record: tuple[Pointer, int]) -> str | None:
        cigar = c.written(lib.mdfa_searcher_hit_cigar, self.searcher, hit, *record, ffi.NULL)
        return cigar.decode() or None

    def _describe(self, rows: Rows, start: int, batch: Batch | None) -> None:
        """Adds the further columns of the rows from `start` on, which are those of `batch`."""
        hits = _hit_pointer(rows.filled()[start:])
        count = rows.count - start
        if self.has_matrix:
            pvalues = np.empty(count)
            room = ffi.from_buffer("double[]", pvalues)
            c.call(lib.mdfa_searcher_hit_pvalues, self.searcher, hits, count, room)
            rows.add_column("pvalue", pvalues)
        if self.matched or self.align:
            indexes = rows.records[start : rows.count].tolist()
            records = [batch.record(index - batch.first) for index in indexes] if batch else []
            each = [(hits + index, record) for index, record in enumerate(records)]
            if self.matched:
                letters = [letters_of(self.searcher, *own) for own in each]
                rows.add_column("matched", np.array(letters, object))
            if self.align:
                rows.add_column("cigar", np.array([self._cigar(*own) for own in each], object))

    def _new_rows(self) -> Rows:
        """With all their columns, though there may never be a hit."""
        rows = Rows(HIT)
        self._describe(rows, 0, None)
        return rows

    def _scan(self, task: Task, rows: Rows) -> Rows:
        """Adds the task's hits to `rows`, and returns those."""
        run, piece = task
        start = rows.count
        count = ffi.new("size_t *")
        with self.scanner() as scanner:
            is_full = True
            while is_full:
                rows.reserve(_ROOM)
                hits = _hit_pointer(rows.items[rows.count :])
                records = rows.records[rows.count :]
                if piece is None:
                    room = (hits, ffi.from_buffer("size_t[]", records), len(hits), count)
                    given = (scanner, *run.batch.arguments(), run.scope)
                    c.call(lib.mdfa_scanner_batch_hits, *given, *room)
                    records[: count[0]] += run.batch.first
                else:
                    whole = (scanner, *run.batch.record(0), run.scope)
                    c.call(lib.mdfa_scanner_piece_hits, *whole, *piece, hits, len(hits), count)
                    records[: count[0]] = run.batch.first
                rows.count += count[0]
                is_full = count[0] == len(hits)
        self._describe(rows, start, run.batch)
        return rows

    def _columns(self, rows: Rows) -> Columns:
        names = {"record": self.record_names, "motif": [self.motif_names]}
        return Columns(rows.columns(_COLUMNS), names)

    def hits(self, source: Source) -> Columns:
        rows = self._new_rows()
        if self.threads == 1:
            # The hits go straight to where they stay.
            for task in self._tasks(source):
                self._scan(task, rows)
        else:
            tasks = self._tasks(source)
            rows.extend(in_order(lambda task: self._scan(task, Rows(HIT)), tasks, self.threads))
        return self._columns(rows)

    def _ask(self, function: Any, run: Run, *outputs: Any) -> None:
        with self.scanner() as scanner:
            c.call(function, scanner, *run.batch.arguments(), run.scope, *outputs)

    def _assign(self, run: Run) -> Rows:
        hits, rivals = np.empty(len(run.batch), HIT), np.empty(len(run.batch), np.uint32)
        room = (_hit_pointer(hits), ffi.from_buffer("uint32_t[]", rivals))
        self._ask(lib.mdfa_scanner_batch_assign, run, *room)
        # A record without a hit gets zeros, and no hit ends at 0.
        assigned = hits["end"].nonzero()[0]
        rows = Rows(HIT)
        rows.append(hits[assigned], assigned + run.batch.first)
        self._describe(rows, 0, run.batch)
        rows.add_column("rivals", rivals[assigned])
        return rows

    def assignments(self, source: Source) -> Columns:
        rows = self._new_rows()
        rows.add_column("rivals", np.empty(0, np.uint32))
        rows.extend(in_order(self._assign, self._named_runs(source), self.threads))
        return self._columns(rows)

    def mark(self, run: Run) -> NDArray[np.bool_]:
        marks = np.empty(len(run.batch), np.bool_)
        self._ask(lib.mdfa_scanner_batch_mark, run, ffi.from_buffer("bool[]", marks))
        return marks

    def marks(self, source: Source) -> NDArray[np.bool_]:
        parts = in_order(self.mark, self._runs(source), self.threads)
        return np.concatenate([np.empty(0, np.bool_), *parts])

    def counts(self, source: Source) -> NDArray[np.uint64]:
        motifs = lib.mdfa_searcher_motif_count(self.searcher)

        def count(run: Run) -> NDArray[np.uint64]:
            counts = np.empty((len(run.batch), motifs), np.uint64)
            room = ffi.from_buffer("uint64_t[]", counts)
            self._ask(lib.mdfa_scanner_batch_count, run, room, motifs)
            return counts

        parts = in_order(count, self._runs(source), self.threads)
        return np.concatenate([np.empty((0, motifs), np.uint64), *parts])
