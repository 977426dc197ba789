"""Results as columns."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._batches import Names

# The layouts of mdfa_hit and mdfa_product. A strand is read as signed, to be turned into +1 or -1.
_PLACE = [("start", "i8"), ("end", "i8")]
HIT = np.dtype([*_PLACE, ("motif", "u4"), ("strand", "i4"), ("errors", "u4"), ("score", "i4")])
PRODUCT = np.dtype(
    [*_PLACE, ("pair", "u4"), ("strand", "i4"), ("forward_errors", "u4"), ("reverse_errors", "u4")]
)


class Columns(dict[str, Any]):
    """A dict of arrays of one length, which `pandas.DataFrame` and `polars.DataFrame` take.

    Positions are from 0 and half-open, and `strand` is +1 or -1. `record`, `motif` and `pair` are
    indexes, which `names` and `to_pandas` turn into names.
    """

    def __init__(self, columns: Mapping[str, Any], names: Mapping[str, Sequence[Names]]) -> None:
        super().__init__(columns)
        self._names = names

    def names(self, column: str) -> list[str]:
        """The name of each index in a column, whether or not a row has it."""
        return [name for part in self._names[column] for name in part()]

    def to_pandas(self) -> Any:
        """A data frame with names in place of indexes, and with `+` and `-`, as categories."""
        import pandas as pd

        columns = dict(self)
        for column in self._names:
            # Names may repeat, and categories may not.
            codes, categories = pd.factorize(np.array(self.names(column), object))
            columns[column] = pd.Categorical.from_codes(codes[self[column]], pd.Index(categories))
        if "strand" in self:
            is_reverse = (self["strand"] < 0).astype("i1")
            columns["strand"] = pd.Categorical.from_codes(is_reverse, pd.Index(["+", "-"]))
        return pd.DataFrame(columns)

    def __reduce__(self) -> tuple[Any, ...]:
        # Closures do not pickle, but a list's `copy` does, and it is a `Names` too.
        names = {column: [self.names(column).copy] for column in self._names}
        return type(self), (dict(self), names)


class Rows:
    """C's hits or products and their records' indexes, in arrays that grow."""

    def __init__(self, layout: np.dtype[Any]) -> None:
        self.count = 0
        self.items: NDArray[Any] = np.empty(0, layout)
        self.records: NDArray[np.intp] = np.empty(0, np.intp)
        # Further columns, in pieces.
        self.more: dict[str, list[NDArray[Any]]] = {}

    def reserve(self, more: int) -> None:
        """Pages that are never written cost nothing, so it grows in large steps."""
        if self.count + more > len(self.items):
            size = max(self.count + more, 8 * self.count)
            items, records = np.empty(size, self.items.dtype), np.empty(size, np.intp)
            # As bytes, since NumPy copies records field by field.
            items.view("u1")[: self.count * items.itemsize] = self.filled().view("u1")
            records[: self.count] = self.records[: self.count]
            self.items, self.records = items, records

    def filled(self) -> NDArray[Any]:
        return self.items[: self.count]

    def add_column(self, name: str, values: NDArray[Any]) -> None:
        self.more.setdefault(name, []).append(values)

    def append(self, items: NDArray[Any], records: NDArray[Any]) -> None:
        self.reserve(len(items))
        self.items[self.count : self.count + len(items)] = items
        self.records[self.count : self.count + len(items)] = records
        self.count += len(items)

    def extend(self, others: Iterable["Rows"]) -> None:
        for other in others:
            self.append(other.filled(), other.records[: other.count])
            for name, pieces in other.more.items():
                self.more.setdefault(name, []).extend(pieces)

    def columns(self, order: Iterable[str]) -> dict[str, Any]:
        items = self.filled()
        own = {name: items[name] for name in order}
        # MDFA_STRAND_FORWARD is 0, and MDFA_STRAND_REVERSE is 1.
        own["strand"] = 1 - 2 * items["strand"].astype("i1")
        more = {name: np.concatenate(pieces) for name, pieces in self.more.items()}
        return {"record": self.records[: self.count], **own, **more}
