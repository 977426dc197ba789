"""Text models and the statistics of counts."""

import math
import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from . import _calls as c
from ._calls import DEFAULT_MAX_MEMORY, Pointer, Text, ffi, lib
from ._dfa import Dfa
from ._errors import ArgumentError, LimitError
from ._motif import Alphabet, AlphabetLike, as_alphabet


def _sample(
    texts: Text | Iterable[Text], alphabet: Alphabet, order: int, budget: Pointer
) -> Pointer:
    sample = c.make("sample", lib.mdfa_sample_new, alphabet._handle, order, budget)
    for text in [texts] if isinstance(texts, str | bytes | bytearray | memoryview) else texts:
        c.call(lib.mdfa_sample_add, sample, *c.letters(text))
    return sample


class Model:
    """A model of random texts: a Markov chain of order 0 to 5."""

    _handle: Pointer

    def __init__(self) -> None:
        raise TypeError("a Model comes from uniform, from_frequencies, markov or estimate")

    @classmethod
    def _make(cls, function: Any, *arguments: Any) -> "Model":
        model = object.__new__(cls)
        model._handle = c.make("model", function, *arguments)
        return model

    @classmethod
    def uniform(cls, *, alphabet: AlphabetLike = "dna") -> "Model":
        """Independent letters, all equally likely."""
        return cls._make(lib.mdfa_model_uniform, as_alphabet(alphabet)._handle)

    @classmethod
    def from_frequencies(
        cls, frequencies: Iterable[float], *, alphabet: AlphabetLike = "dna"
    ) -> "Model":
        """Independent letters with these frequencies, in the alphabet's order."""
        return cls.markov(0, [frequencies], alphabet=alphabet)

    @classmethod
    def markov(
        cls,
        order: int,
        transitions: Iterable[Iterable[float]],
        *,
        initial: Sequence[float] = (),
        alphabet: AlphabetLike = "dna",
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> "Model":
        """A letter depends on the `order` letters before it.

        `transitions` has a row for each word of `order` letters, in the alphabet's order, with each
        next letter's probability. `initial` gives each such word's probability of starting a
        text; by default all are equally likely.
        """
        alphabet = as_alphabet(alphabet)
        entries = c.table(transitions, len(alphabet.letters), float)
        with c.budget(max_memory) as budget:
            return cls._make(
                lib.mdfa_model_markov,
                alphabet._handle,
                order,
                list(initial),
                len(initial),
                *entries,
                budget,
            )

    @classmethod
    def estimate(
        cls,
        texts: Text | Iterable[Text],
        *,
        order: int = 0,
        alphabet: AlphabetLike = "dna",
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> "Model":
        """The maximum-likelihood model of one or more texts."""
        with c.budget(max_memory) as budget:
            return cls._make(
                lib.mdfa_sample_estimate,
                _sample(texts, as_alphabet(alphabet), order, budget),
                budget,
            )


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
    letters give the lengths. The model is by default uniform. Probabilities have a relative error
    of at most 1e-6, or else raise an error.
    """

    def __init__(
        self,
        dfa: Dfa,
        lengths: int | Iterable[int] | None = None,
        *,
        texts: Text | Iterable[Text] | None = None,
        model: Model | None = None,
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> None:
        self._max_memory = max_memory
        handles = (dfa._handle, (model or Model.uniform(alphabet=dfa.alphabet))._handle)
        with c.budget(max_memory) as budget:
            if texts is not None and lengths is None:
                sample = _sample(texts, dfa.alphabet, 0, budget)
                self._handle = c.make(
                    "statistics", lib.mdfa_statistics_for_sample, *handles, sample, budget
                )
            elif lengths is not None and texts is None and not isinstance(lengths, str | bytes):
                each = [lengths] if isinstance(lengths, int | numbers.Integral) else list(lengths)
                self._handle = c.make(
                    "statistics", lib.mdfa_statistics_new, *handles, each, len(each), budget
                )
            else:
                raise ArgumentError("give either lengths, or sequences as texts=")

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
        if 8 * max_count > self._max_memory:
            raise LimitError(f"{max_count} probabilities exceed max_memory; raise it")
        logs = ffi.new("double[]", max_count + 1)
        with c.budget(self._max_memory) as budget:
            c.call(lib.mdfa_statistics_ln_distribution, self._handle, budget, logs, len(logs))
        return list(logs)
