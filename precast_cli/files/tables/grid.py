"""A table's typed cells, whatever file they came from."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple, TypeAlias

from precast_cli.files.values.units import Quantity
from precast_cli.model.limits import MAX_ORDERS, MAX_PIECES
from precast_cli.support.errors import InputError

# Text, or one of a workbook's typed cells. An empty cell is "".
Cell: TypeAlias = str | float | Quantity | date | datetime | timedelta

MAX_COLUMNS = 1000
HEADER_WITHIN = 50
NO_STORED_VALUE = "=(a formula with no stored value)"

# As spreadsheets show them in any language, and save them into CSV.
_ERROR = re.compile(r"#(?:N/[ADB]|NV|Н/Д|GETTING_DATA|[¡¿]?[^\W\d][\w/. ]{1,20}[!?]|##+)|Err:\d{3}", re.I)


class RowLimit(NamedTuple):
    entries: int
    name: str

    @property
    def rows(self) -> int:
        """With room for titles, and for a subtotal of each order."""
        return self.entries + MAX_ORDERS + 1000


A_ROW_AN_ORDER = RowLimit(MAX_ORDERS, "orders or types")
A_ROW_A_PIECE = RowLimit(MAX_PIECES, "pieces")


class Row(NamedTuple):
    number: int  # As a spreadsheet shows it.
    cells: Sequence[Cell]
    is_hidden: bool = False
    struck: frozenset[int] = frozenset()  # The positions of the cells that are struck through.

    def at(self, position: int) -> Cell:
        return self.cells[position] if position < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. `separator` is None unless they come from a text file."""

    place: str
    rows: list[Row]
    separator: str | None
    row_name: Callable[[int], str] = "row {}".format


# How much a row looks like the header.
HeaderScore: TypeAlias = Callable[[Sequence[Cell]], int]


def within_limits(rows: Iterable[Row], place: str, limit: RowLimit) -> Iterator[Row]:
    filled = (row for row in rows if row.cells.count("") < len(row.cells))
    for count, row in enumerate(filled, 1):
        if count > limit.rows:
            raise InputError(f"{place}: more than the limit of {limit.entries:,} {limit.name}. Split the file.")
        if len(row.cells) <= MAX_COLUMNS:
            yield row
        elif any(cell != "" for cell in row.cells[MAX_COLUMNS:]):
            raise InputError(f"{place}, row {row.number}: more than the limit of {MAX_COLUMNS:,} columns. Remove some.")
        else:
            yield row._replace(cells=row.cells[:MAX_COLUMNS])


def is_error(cell: Cell | None) -> bool:
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


def is_formula(cell: Cell | None) -> bool:
    return isinstance(cell, str) and cell.startswith("=")


def as_quantity(cell: Cell) -> Quantity:
    if isinstance(cell, Quantity):
        return cell
    return Quantity(cell if isinstance(cell, float) else as_text(cell), as_text(cell))


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, Quantity):
        return cell.text
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "minutes")
    if isinstance(cell, timedelta):
        return "{}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell)
