"""Which reader a table needs. Each is imported only then."""

from pathlib import Path
from typing import TypeAlias

from precast_cli.files.options import ReadOptions
from precast_cli.files.tables.delimited import read_delimited
from precast_cli.files.tables.grid import Grid, HeaderScore, RowLimit
from precast_cli.files.text import read_bytes

Source: TypeAlias = Path | Grid

# A zip archive, a compound file, and the bare record streams of Excel 2 to 97.
_WORKBOOK_MARKS = (
    b"PK\x03\x04",
    b"\xd0\xcf\x11\xe0",
    b"\t\0\4\0",
    b"\t\2\6\0",
    b"\t\4\6\0",
    b"\t\b\b\0",
    b"\t\b\x10\0",
)


def read_grid(source: Source, options: ReadOptions, header_score: HeaderScore, limit: RowLimit) -> Grid:
    """A file's content decides its format, not its name."""
    if isinstance(source, Grid):
        return source
    data = read_bytes(source)
    if data.startswith(_WORKBOOK_MARKS):
        from precast_cli.files.tables.workbooks.book import read_workbook

        return read_workbook(data, source, options.sheet, header_score, limit)
    return read_delimited(data, source, options, header_score, limit)
