"""Text models, and the samples that they are estimated from."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _calls as c
from ._alphabet import Alphabet, AlphabetLike, as_alphabet
from ._batches import Batch, Source, batches
from ._calls import DEFAULT_MAX_MEMORY, NO_LIMIT, Pointer, ffi, lib


def new_sample(alphabet: Alphabet, order: int, max_memory: int) -> Pointer:
    with c.budget(max_memory) as budget:
        return c.make("sample", lib.mdfa_sample_new, alphabet._handle, order, budget)


def add_to_sample(sample: Pointer, batch: Batch) -> None:
    for index in range(len(batch)):
        c.call(lib.mdfa_sample_add, sample, *batch.record(index))


def sample_of(texts: Source, alphabet: Alphabet, order: int, max_memory: int) -> Pointer:
    sample = new_sample(alphabet, order, max_memory)
    for batch in batches(texts, alphabet._handle):
        add_to_sample(sample, batch)
    return sample


class Model:
    """A model of random texts: a Markov chain of order 0 to 5. It is immutable, and pickles."""

    _handle: Pointer
    _alphabet: Alphabet

    def __init__(self) -> None:
        raise TypeError("a Model comes from uniform, from_frequencies, markov or estimate")

    @classmethod
    def _make(cls, alphabet: Alphabet, function: Any, *arguments: Any) -> "Model":
        model = object.__new__(cls)
        model._handle = c.make("model", function, *arguments)
        model._alphabet = alphabet
        return model

    @classmethod
    def _of_sample(cls, sample: Pointer, alphabet: Alphabet, max_memory: int) -> "Model":
        with c.budget(max_memory) as budget:
            return cls._make(alphabet, lib.mdfa_sample_estimate, sample, budget)

    @classmethod
    def uniform(cls, *, alphabet: AlphabetLike = "dna") -> "Model":
        """Independent letters, all equally likely."""
        alphabet = as_alphabet(alphabet)
        return cls._make(alphabet, lib.mdfa_model_uniform, alphabet._handle)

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
                alphabet,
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
        texts: Source,
        *,
        order: int = 0,
        alphabet: AlphabetLike = "dna",
        max_memory: int = DEFAULT_MAX_MEMORY,
    ) -> "Model":
        """The maximum-likelihood model of one or more texts, or of a sequence file."""
        alphabet = as_alphabet(alphabet)
        return cls._of_sample(sample_of(texts, alphabet, order, max_memory), alphabet, max_memory)

    def __getstate__(self) -> dict[str, Any]:
        order = lib.mdfa_model_order(self._handle)
        width = len(self._alphabet.letters)
        contexts = width**order
        initial = ffi.new("double[]", contexts)
        entries = ffi.new("double[]", contexts * width)
        room = (initial, len(initial), entries, len(entries))
        c.call(lib.mdfa_model_probabilities, self._handle, *room)
        rows = [list(entries[start : start + width]) for start in range(0, len(entries), width)]
        return c.versioned(
            order=order, transitions=rows, initial=list(initial), alphabet=self._alphabet
        )

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        c.check_version(state)
        given = {name: state[name] for name in ("order", "transitions", "initial", "alphabet")}
        self.__dict__.update(self.markov(**given, max_memory=NO_LIMIT).__dict__)
