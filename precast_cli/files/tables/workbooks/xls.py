"""The sheets of an Excel 97-2003 workbook."""

import io
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd

from precast_cli.files.tables.grid import NO_STORED_VALUE, Cell, Row
from precast_cli.files.tables.workbooks.number_formats import MAC_DAY_ZERO, built_in, parse_format
from precast_cli.files.tables.workbooks.sheet import MAX_CELLS, Range, Sheet, Style, TooManyCellsError, UnreadableError
from precast_cli.files.text import tidy
from precast_cli.files.values.dates import EXCEL_DAY_ZERO

_FORMULA, _END_OF_SHEET, _BLANKS = 0x06, 0x0A, 0xBE
_VALUES = {_FORMULA, 0xBD, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}


def xls_sheets(data: bytes, most_rows: int) -> list[Sheet]:
    if _has_stream(data, "EncryptedPackage"):
        raise UnreadableError("it is protected by a password. Save a copy without one.")
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    )
    # Spreadsheets describe the document in this stream. The libraries that scripts use do not, nor do they calculate.
    reader = _Reader(book, most_rows, is_calculated=_has_stream(data, "SummaryInformation"))
    return [
        Sheet(name, not hiding, partial(reader.rows, index))
        for index, (name, hiding) in enumerate(zip(book.sheet_names(), book._sheet_visibility, strict=True))
    ]


def _has_stream(data: bytes, name: str) -> bool:
    return name.encode("utf-16-le") in data


class _Reader:
    def __init__(self, book: Any, most_rows: int, is_calculated: bool) -> None:
        self.book, self.most_rows, self.is_calculated = book, most_rows, is_calculated
        self.day_zero = MAC_DAY_ZERO if book.datemode else EXCEL_DAY_ZERO
        formats = {each.format_key: parse_format(each.format_str) for each in book.format_list}
        self.styles = {
            number: Style(
                formats[style.format_key] if style.format_key in formats else built_in(style.format_key),
                style.font_index < len(book.font_list) and bool(book.font_list[style.font_index].struck_out),
            )
            for number, style in enumerate(book.xf_list)
        }

    def rows(self, index: int, merges: list[Range]) -> Iterator[Row]:
        sheet, formulas = self._load(index)
        merges += (Range(top + 1, left, bottom, right - 1) for top, bottom, left, right in sheet.merged_cells)
        for row in range(sheet.nrows):
            cells, struck = [], set()
            for position, cell in enumerate(sheet.row(row)):
                style = self.styles.get(cell.xf_index, Style())
                lacks_value = not self.is_calculated and not cell.value and (row, position) in formulas
                cells.append(NO_STORED_VALUE if lacks_value else self._value(cell, style))
                struck |= {position} if style.is_struck else set()
            looks = sheet.rowinfo_map.get(row)
            yield Row(row + 1, cells, bool(looks and looks.hidden), frozenset(struck))

    def _value(self, cell: Any, style: Style) -> Cell:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return style.format.cell(float(cell.value), self.day_zero)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value)).upper()
        return tidy(xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value)

    def _load(self, index: int) -> tuple[Any, set[tuple[int, int]]]:
        """A sheet and the places of its formulas.

        xlrd neither tells a formula from a value nor reads part of a sheet. So its records are skimmed first, and
        one with too many rows is ended just past the limit.
        """
        book, records = self.book, self.book.mem
        if book.biff_version < 50:  # These are loaded on opening.
            return book.sheet_by_index(index), set()
        rows: set[int] = set()
        formulas, cells = set(), 0
        at, kind = book._sh_abs_posn[index], 0
        while kind != _END_OF_SHEET and len(rows) <= self.most_rows + 1:
            kind, length = struct.unpack_from("<HH", records, at)
            if kind in _VALUES:
                row, position = struct.unpack_from("<HH", records, at + 4)
                rows.add(row)
                formulas |= {(row, position)} if kind == _FORMULA else set()
            if (cells := cells + (length // 2 if kind == _BLANKS else 1)) > MAX_CELLS:
                raise TooManyCellsError
            # A formula's text follows it in a record of its own, so the cut comes before a cell.
            at += 4 + length if len(rows) <= self.most_rows + 1 else 0
        if kind != _END_OF_SHEET:
            book.mem = records[:at] + struct.pack("<HH", _END_OF_SHEET, 0)
        try:
            return book.sheet_by_index(index), formulas
        finally:
            book.mem = records
