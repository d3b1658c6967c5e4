"""Which reader a table needs. Each is imported only then."""

from pathlib import Path
from typing import TypeAlias

from precast_cli.errors import InputError
from precast_cli.files.options import ReadOptions
from precast_cli.files.tables.delimited import read_delimited
from precast_cli.files.tables.grid import Grid, HeaderScore
from precast_cli.files.text import read_bytes

Source: TypeAlias = Path | Grid


def read_grid(source: Source, options: ReadOptions, header_score: HeaderScore) -> Grid:
    """A file's content decides its format, not its name."""
    if isinstance(source, Grid):
        return source
    data = read_bytes(source)
    if data.startswith(b"PK\x03\x04"):
        from precast_cli.files.tables.xlsx import read_workbook

        return read_workbook(data, source, options.sheet, header_score)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source}: an old or password-protected Excel file. Save it as plain .xlsx, or as CSV.")
    return read_delimited(data, source, options, header_score)
