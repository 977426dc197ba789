"""Which motifs of a library are too common in some texts."""

import math
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _calls as c
from ._alphabet import AlphabetLike
from ._batches import Batch, Source, batches
from ._builder import Motifs, Strands, both_strands
from ._calls import DEFAULT_MAX_MEMORY, Pointer, ffi, lib
from ._columns import Columns
from ._errors import AccuracyError, ArgumentError, Error, LimitError
from ._model import Model, add_to_sample, new_sample
from ._searcher import Searcher
from ._threads import in_order

# One motif can take as long as hundreds of others.
_MOTIFS_AHEAD = 256
_METHODS = ["approximate", "exact"]


class _Row(NamedTuple):
    mean: float
    deviation: float
    ln_at_least: float
    ln_at_most: float
    is_approximate: bool


def _observe(
    searcher: Searcher, texts: Source, sample: Pointer, threads: int
) -> NDArray[np.uint64]:
    """Each motif's count, from one pass that also fills the sample."""
    total = np.zeros(len(searcher.motifs), np.uint64)

    def sampled() -> Iterator[Batch]:
        for batch in batches(texts, searcher.alphabet._handle):
            add_to_sample(sample, batch)
            yield batch

    def count(batch: Batch) -> NDArray[np.uint64]:
        counts = np.zeros_like(total)
        room = ffi.from_buffer("uint64_t[]", counts)
        with searcher._scanner() as scanner:
            c.call(
                lib.mdfa_scanner_batch_count_ends, scanner, *batch.arguments(), room, len(counts)
            )
        return counts

    return sum(in_order(count, sampled(), threads), total)


def enrichment(
    motifs: Motifs,
    texts: Source,
    *,
    alphabet: AlphabetLike | None = None,
    mismatches: int = 0,
    edits: int = 0,
    strand: Strands | None = None,
    order: int = 0,
    model: Model | None = None,
    approximate: bool = False,
    threads: int = 1,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Columns:
    """Each motif's count of end positions in `texts`, and how likely that is in random ones.

    The motifs are given as to a `Searcher`, and the texts as to its `search`. Without a `model`,
    one of this `order` is estimated from the texts. With `approximate`, a motif that is too large
    for the exact method gets an approximate row. One that no method can do gets NaN, and a warning.

    The columns are `motif`, `observed`, `mean`, `sd`, `p_at_least`, `p_at_most`, `q_at_least` (by
    Benjamini and Hochberg), the logarithms `ln_at_least` and `ln_at_most`, and `method`.
    """
    searcher = Searcher(
        motifs,
        alphabet=alphabet,
        mismatches=mismatches,
        edits=edits,
        strand=strand,
        max_memory=max_memory,
    )
    if searcher.alphabet.unknown != "break":
        raise ArgumentError("a random text has no unknown letters, so unknown must be 'break'")
    # With a model given, only the sample's lengths matter, and order 0 is the cheapest.
    sample = new_sample(searcher.alphabet, order if model is None else 0, max_memory)
    counts = _observe(searcher, texts, sample, threads)
    own_model = model or Model._of_sample(sample, searcher.alphabet, max_memory)
    strands = lib.MDFA_STATS_BOTH_STRANDS if both_strands(strand, searcher.alphabet) else 0

    def by(index: int, method: int) -> _Row:
        given = (searcher.motifs[index]._handle, own_model._handle, sample, strands | method)
        logs = ffi.new("double[2]")
        with c.budget(max_memory) as budget:
            own = c.make("statistics", lib.mdfa_statistics_for_motif_in_sample, *given, budget)
            c.call(lib.mdfa_statistics_tails, own, int(counts[index]), budget, logs, logs + 1)
        return _Row(
            mean=lib.mdfa_statistics_mean(own),
            deviation=lib.mdfa_statistics_standard_deviation(own),
            ln_at_least=logs[0],
            ln_at_most=logs[1],
            is_approximate=lib.mdfa_statistics_is_approximate(own),
        )

    def row(index: int) -> _Row | Error:
        try:
            return by(index, lib.MDFA_STATS_APPROXIMATE_IF_LARGE if approximate else 0)
        except (LimitError, AccuracyError) as refusal:
            # The exact method may refuse a tail only once it has tried.
            try:
                return by(index, lib.MDFA_STATS_APPROXIMATE_ALWAYS) if approximate else refusal
            except (ArgumentError, LimitError, AccuracyError):
                return refusal

    names = [motif.name for motif in searcher.motifs]
    table = np.full((len(names), len(_Row._fields)), math.nan)
    for index, found in enumerate(in_order(row, range(len(names)), threads, _MOTIFS_AHEAD)):
        if isinstance(found, Error):
            way_out = "" if approximate else "; approximate=True serves most large motifs"
            warnings.warn(f"motif {names[index]!r}: {found}{way_out}", stacklevel=c.user_level())
        else:
            table[index] = found
    mean, deviation, at_least, at_most, is_approximate = table.T
    # A motif without a row counts as one with a p-value of 1.
    adjusted = np.where(np.isnan(at_least), 0.0, at_least)
    c.call(lib.mdfa_statistics_adjust, ffi.from_buffer("double[]", adjusted), len(adjusted))
    columns = {
        "motif": np.arange(len(names)),
        "observed": counts,
        "mean": mean,
        "sd": deviation,
        "p_at_least": np.exp(at_least),
        "p_at_most": np.exp(at_most),
        "q_at_least": np.where(np.isnan(at_least), math.nan, np.exp(adjusted)),
        "ln_at_least": at_least,
        "ln_at_most": at_most,
        "method": np.select([is_approximate == 1, is_approximate == 0], _METHODS, ""),
    }
    return Columns(columns, {"motif": [names.copy]})
