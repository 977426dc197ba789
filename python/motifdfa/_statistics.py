"""The statistics of one count."""

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from . import _calls as c
from ._batches import Source
from ._builder import Strands, both_strands
from ._calls import DEFAULT_MAX_MEMORY, Pointer, ffi, lib
from ._dfa import Dfa
from ._errors import ArgumentError, LimitError
from ._model import Model, sample_of
from ._motif import Motif
from ._texts import is_text

_APPROXIMATING = {
    False: 0,
    True: lib.MDFA_STATS_APPROXIMATE_IF_LARGE,
    "always": lib.MDFA_STATS_APPROXIMATE_ALWAYS,
}


def _lengths_in(sample: Pointer) -> Any:
    """The length of each stretch. The library gives each length once, with how many have it."""
    count = ffi.new("size_t *")
    first = lib.mdfa_sample_length_counts(sample, count)
    pairs = np.array(ffi.unpack(first, count[0]) if first else [], np.int64).reshape(-1, 2)
    return np.repeat(pairs[:, 0], pairs[:, 1]).astype(np.uint64)


@dataclass(frozen=True, kw_only=True)
class Tails:
    """P(N >= count) and P(N <= count). Their natural logarithms reach far below 1e-308."""

    ln_at_least: float
    ln_at_most: float

    @property
    def at_least(self) -> float:
        """P(N >= count), which is 0.0 if it is too small for a float."""
        return math.exp(self.ln_at_least)

    @property
    def at_most(self) -> float:
        """P(N <= count), which is 0.0 if it is too small for a float."""
        return math.exp(self.ln_at_most)


class Statistics:
    """The number N of positions at which `dfa` accepts, summed over independent random texts.

    Give either their `lengths`, one or several, or real `texts`, whose stretches between unknown
    letters give the lengths. The model is by default uniform. It is immutable, and pickles.

    In place of the automaton it takes a `Motif`, with a `strand` as for a `Searcher`. With
    `approximate`, a large one then does without an automaton, and with `"always"` any does. Other
    probabilities have a relative error of at most 1e-6, or else raise an error.
    """

    def __init__(
        self,
        dfa: Dfa | Motif,
        lengths: int | Iterable[int] | None = None,
        *,
        texts: Source | None = None,
        model: Model | None = None,
        strand: Strands | None = None,
        approximate: bool | Literal["always"] = False,
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> None:
        # An array of small numbers is a buffer too.
        is_sequence = is_text(lengths) and not hasattr(lengths, "shape")
        if texts is not None and lengths is None:
            each = _lengths_in(sample_of(texts, dfa.alphabet, 0, max_memory))
        elif lengths is not None and texts is None and not is_sequence:
            given = [lengths] if isinstance(lengths, int | numbers.Integral) else list(lengths)
            if not all(0 <= length < 2**64 and length == int(length) for length in given):
                raise ArgumentError("a length is a whole number from 0")
            each = np.array(given, np.uint64)
        else:
            raise ArgumentError("give either lengths, or sequences as texts=")
        model = model or Model.uniform(alphabet=dfa.alphabet)
        arguments = [dfa._handle, model._handle, ffi.from_buffer("uint64_t[]", each), len(each)]
        if isinstance(dfa, Motif):
            strands = lib.MDFA_STATS_BOTH_STRANDS if both_strands(strand, dfa.alphabet) else 0
            arguments.append(strands | c.choice("approximate", approximate, _APPROXIMATING))
        elif strand is not None or approximate:
            raise ArgumentError("strand and approximate go with a Motif; a Dfa has settled both")
        function = (
            lib.mdfa_statistics_new if isinstance(dfa, Dfa) else lib.mdfa_statistics_for_motif
        )
        with c.budget(max_memory) as budget:
            self._handle = c.make("statistics", function, *arguments, budget)
        self._max_memory = max_memory
        options = {"strand": strand, "approximate": approximate, "max_memory": max_memory}
        self._given = {"dfa": dfa, "lengths": each, "model": model, **options}

    def __getstate__(self) -> dict[str, Any]:
        lengths: Any = self._given["lengths"]
        return c.versioned(given={**self._given, "lengths": lengths.tolist()})

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        c.check_version(state)
        self.__dict__.update(Statistics(**state["given"]).__dict__)

    @property
    def is_approximate(self) -> bool:
        """Whether the probabilities are a compound Poisson law's, with N's mean and variance."""
        return bool(lib.mdfa_statistics_is_approximate(self._handle))

    @property
    def mean(self) -> float:
        """The expected count."""
        return float(lib.mdfa_statistics_mean(self._handle))

    @property
    def standard_deviation(self) -> float:
        """The count's standard deviation."""
        return float(lib.mdfa_statistics_standard_deviation(self._handle))

    def tails(self, count: int) -> Tails:
        """Both tails at `count`."""
        logs = ffi.new("double[2]")
        with c.budget(self._max_memory) as budget:
            c.call(lib.mdfa_statistics_tails, self._handle, count, budget, logs, logs + 1)
        return Tails(ln_at_least=logs[0], ln_at_most=logs[1])

    def ln_distribution(self, max_count: int) -> list[float]:
        """ln P(N = k) for k from 0 to `max_count`."""
        if max_count < 0:
            raise ArgumentError(f"a count is 0 or more, not {max_count}")
        if ffi.sizeof("double") * max_count > self._max_memory:
            raise LimitError(f"{max_count} probabilities exceed max_memory; raise it")
        logs = ffi.new("double[]", max_count + 1)
        with c.budget(self._max_memory) as budget:
            c.call(lib.mdfa_statistics_ln_distribution, self._handle, budget, logs, len(logs))
        return list(logs)
