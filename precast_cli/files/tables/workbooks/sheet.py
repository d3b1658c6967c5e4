"""What every workbook format is read into."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from precast_cli.files.tables.grid import Row
from precast_cli.files.tables.workbooks.number_formats import NumberFormat

MAX_CELLS = 3_000_000
MAX_SHEETS = 10_000


class UnreadableError(Exception):
    """A workbook is refused. The message has the cause and the fix, but not the file's name."""


class TooManyCellsError(UnreadableError):
    def __init__(self) -> None:
        super().__init__(f"more than {MAX_CELLS:,} cells. Copy the table into a new workbook.")


class TooManySheetsError(UnreadableError):
    def __init__(self) -> None:
        super().__init__(f"more than {MAX_SHEETS:,} sheets. Copy the table into a new workbook.")


class Range(NamedTuple):
    """Row numbers from 1 and column positions from 0, ends included."""

    top: int
    left: int
    bottom: int
    right: int


class Style(NamedTuple):
    format: NumberFormat = NumberFormat()
    is_struck: bool = False


class Sheet(NamedTuple):
    """`rows` reads no further than it is asked to, and adds the merged ranges that it meets to the given list."""

    name: str
    is_visible: bool
    rows: Callable[[list[Range]], Iterator[Row]]
