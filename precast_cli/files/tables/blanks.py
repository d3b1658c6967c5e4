"""What people and programs write into a cell that has no value."""

from precast_cli.files.tables.grid import Cell, is_error
from precast_cli.files.text import fold

_WORDS = {"none", "na", "null", "nil", "nan", "nat", "blank", "empty", "ka", "无"}


def is_blank(cell: Cell) -> bool:
    """Such as `n/a`, `(null)` or a dash. A spreadsheet's `#N/A` is an error, and not this."""
    return isinstance(cell, str) and (not cell.strip("-–—−/ ") or (fold(cell) in _WORDS and not is_error(cell)))
