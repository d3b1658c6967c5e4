"""The cells of an XLSX workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import islice, repeat
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.styles.numbers import is_datetime
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.escape import unescape

from precast_cli.errors import AmbiguousInputError, InputError, suggest
from precast_cli.files.tables.grid import HEADER_WITHIN, NO_STORED_VALUE, Cell, Grid, HeaderScore, Row, within_limits
from precast_cli.files.text import MAX_BYTES, fold, tidy

MAX_CELLS = 3_000_000
_EXCEL_ROWS = 2**20
_MAX_PART_BYTES = {"styles.xml": 5_000_000, "workbook.xml": 5_000_000, "sharedStrings.xml": 15_000_000}
_UNCALCULATED = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^>]*/>)(?!<(?:\w+:)?v>[^<])")


def read_workbook(data: bytes, path: Path, sheet: str | None, header_score: HeaderScore) -> Grid:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl lists the features that it would drop on saving.
            lacks_values = _inspect(data, path)
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            name = _choose_sheet(book, path, sheet, header_score)
            place = f"{path}, sheet '{name}'" if len(book.worksheets) > 1 else str(path)
            formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)[name] if lacks_values else None
            return Grid(place, list(within_limits(_rows(book[name], formulas, place), place)), None)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can raise nearly anything.
        raise InputError(f"{path}: not a readable XLSX workbook ({error}). Save it again as .xlsx or CSV.") from None


def _inspect(data: bytes, path: Path) -> bool:
    """Refuse an absurd size before unpacking, and say whether a formula may lack its value."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [part for part in archive.infolist() if "/media/" not in part.filename]
        size = sum(part.file_size for part in parts)
        if size > MAX_BYTES or any(p.file_size > _MAX_PART_BYTES.get(Path(p.filename).name, size) for p in parts):
            raise InputError(
                f"{path}: unpacks to {size // 10**6:,} MB, far more than an order book needs. "
                "Copy the table into a new workbook, or save it as CSV."
            )
        return any(_UNCALCULATED.search(archive.read(part)) for part in parts if "worksheets/" in part.filename)


def _choose_sheet(book: Any, path: Path, wanted: str | None, header_score: HeaderScore) -> str:
    names: list[str] = [sheet.title for sheet in book.worksheets]
    if wanted is not None:
        found = [name for name in names if name == wanted] or [name for name in names if fold(name) == fold(wanted)]
        if not found and wanted.isdecimal() and 1 <= int(wanted) <= len(names):
            found = [names[int(wanted) - 1]]
        if not found:
            raise InputError(f"{path}: there is no sheet '{wanted}'. {suggest(wanted, names)}")
        return found[0]
    visible = [name for name in names if book[name].sheet_state == "visible"] or names
    if len(visible) == 1:
        return visible[0]
    scores = {}
    for name in visible:
        rows = islice(within_limits(_rows(book[name], None, str(path)), str(path)), HEADER_WITHIN)
        scores[name] = max((header_score(row.cells) for row in rows), default=0)
    best = max(scores.values())
    rivals = [name for name in visible if scores[name] > 0.7 * best] or visible[:1]
    if len(rivals) > 1:
        raise AmbiguousInputError(
            f"{path}: the sheets {', '.join(map(repr, rivals))} could all be meant. Name one with --sheet."
        )
    return rivals[0]


def _rows(sheet: Any, formulas: Any, place: str) -> Iterator[Row]:
    for each in filter(None, (sheet, formulas)):
        each.reset_dimensions()  # Some programs store a wrong size, which would cut the table short.
    seen = 0
    pairs = zip(sheet.iter_rows(), formulas.iter_rows() if formulas else repeat(()), strict=False)
    for number, (row, sources) in enumerate(pairs, 1):
        seen += len(row)
        if seen > MAX_CELLS or number > _EXCEL_ROWS:
            raise InputError(f"{place}: more than {MAX_CELLS:,} cells. Copy the table into a new workbook.")
        cells = [_value(cell) for cell in row]
        for column, source in enumerate(sources):
            # A formula whose result is empty text has the type "str".
            if source.data_type == "f" and cells[column] == "" and row[column].data_type != "str":
                cells[column] = NO_STORED_VALUE
        if cells:
            yield Row(number, cells)


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return tidy(unescape(value))
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, int | float):
        return float(value) if abs(value) < 1e15 else str(value)
    if isinstance(value, time) or (isinstance(value, datetime) and value.year < 1905):
        return timedelta(seconds=round(to_excel(value, cell.parent.parent.epoch) * 86400))
    if isinstance(value, datetime) and value.time() == time() and is_datetime(cell.number_format.lower()) == "date":
        return value.date()
    typed: Cell = value
    return typed
