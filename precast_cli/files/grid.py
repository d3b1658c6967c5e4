"""A spreadsheet's cells, from CSV, TSV or XLSX."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TypeAlias

from precast_cli.errors import InputError
from precast_cli.files.options import ReadOptions
from precast_cli.files.text import decode, read_bytes, tidy
from precast_cli.model.limits import MAX_ORDERS

# Text, or one of a workbook's typed cells. An empty cell is "".
Cell: TypeAlias = str | float | date | datetime | timedelta

MAX_ROWS = MAX_ORDERS + 1000  # With room for titles and subtotals.
MAX_COLUMNS = 1000
HEADER_WITHIN = 50
_END = "\0"


class Row(NamedTuple):
    number: int  # As a spreadsheet shows it.
    cells: Sequence[Cell]


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. `separator` is None for a workbook."""

    place: str
    rows: list[Row]
    separator: str | None


# How much a row looks like the header.
HeaderScore: TypeAlias = Callable[[Sequence[Cell]], int]


def read_grid(path: Path, options: ReadOptions, header_score: HeaderScore) -> Grid:
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        from precast_cli.files.workbook import read_workbook

        return read_workbook(data, path, options.sheet, header_score)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old or password-protected Excel file. Save it as plain .xlsx, or as CSV.")
    if options.sheet is not None:
        raise InputError(f"{path}: a text file has no sheets. Leave --sheet out.")
    text = decode(data, path, options.encoding)

    def best_score(separator: str) -> int:
        try:
            rows = islice(_split(text[:50_000], separator), 10 * HEADER_WITHIN)
            return max((header_score(row.cells) for row in rows), default=0)
        except csv.Error:
            return 0

    separator = max(",;\t|", key=best_score)
    rows: list[Row] = []
    try:
        # A quote that is never closed swallows the rest of the file, and the end mark with it.
        rows.extend(within_limits(_split(f"{text}\n{_END}", separator), str(path)))
    except csv.Error:
        rows.append(Row(rows[-1].number + 1 if rows else 1, []))
    if (last := rows.pop()).cells != [_END]:
        raise InputError(f'{path}, row {last.number}: a cell is endless or its quote (") is never closed. Close it.')
    return Grid(str(path), rows, separator)


def _split(text: str, separator: str) -> Iterator[Row]:
    records = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    for number, record in enumerate(records, 1):
        if any(record):
            yield Row(number, [tidy(cell) for cell in record])


def within_limits(rows: Iterable[Row], place: str) -> Iterator[Row]:
    filled = (row for row in rows if row.cells.count("") < len(row.cells))
    for count, row in enumerate(filled, 1):
        if count > MAX_ROWS:
            raise InputError(f"{place}: more than the limit of {MAX_ORDERS:,} orders or types. Split the file.")
        if any(cell != "" for cell in row.cells[MAX_COLUMNS:]):
            raise InputError(f"{place}, row {row.number}: more than the limit of {MAX_COLUMNS:,} columns. Remove some.")
        yield Row(row.number, row.cells[:MAX_COLUMNS])


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "minutes")
    if isinstance(cell, timedelta):
        return "{}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell)
