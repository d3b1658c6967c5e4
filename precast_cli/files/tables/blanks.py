"""What people and programs write into a cell that has no value."""

from precast_cli.files.tables.grid import Cell, is_error
from precast_cli.files.text import fold

_WORDS = {"none", "na", "null", "nil", "nan", "nat", "blank", "empty", "ka", "无"}
_COULD_BE_NAMES = {"none", "nil", "blank", "empty", "nat", "ka", "无"}  # Of a colour or a finish, for example.


def is_blank(cell: Cell) -> bool:
    """Such as `n/a`, `(null)` or a dash. A spreadsheet's `#N/A` is an error, and not this."""
    return isinstance(cell, str) and (not cell.strip("-–—−/ ") or (fold(cell) in _WORDS and not is_error(cell)))


def is_surely_blank(text: str) -> bool:
    """For a column of names, where `none` or `blank` may be one."""
    return is_blank(text) and fold(text) not in _COULD_BE_NAMES
