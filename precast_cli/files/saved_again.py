"""What a spreadsheet does to a CSV file of ours between opening and saving it, and how that is undone."""

import re
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from precast_cli.files.tables.grid import Cell, Grid
from precast_cli.files.text import tidy
from precast_cli.model.names import meanings

# The words that a number, a date, a time or an amount can have in it. Months count by their first letters.
_IN_VALUES = re.compile(
    r"(?:[et]|[ap]m|eur|usd|[年月日])$|jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz]",
)
_TRUTHS = {"true", "false", "wahr", "falsch", "vrai", "faux"}
# Where Windows-1252 differs from Latin-1. Five bytes have no character in it, and LibreOffice gives them private ones.
_WINDOWS = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(0xF100 + byte) for byte in range(0x80, 0xA0)}
_MISREAD_MARK = "ï»¿"  # Our byte-order mark, as Windows-1252.


def is_at_risk(name: str) -> bool:
    """Whether a spreadsheet may take it for a number, a date, a time, an amount or a truth value."""
    if not any(map(str.isdigit, name)):
        return name.casefold() in _TRUTHS
    return all(map(_IN_VALUES.match, re.findall(r"[^\W\d_]+", name.casefold())))


def could_become(name: str, saved: str) -> bool:
    """A spreadsheet may rewrite such a name beyond recognition, but it only rounds a number."""
    before, after = ([each for each in meanings(text) if isinstance(each, Decimal)] for text in (name, saved))
    if before and after:
        # It keeps 15 digits, and may show only three, as in 1.23E+19.
        error = Decimal("0.005" if "e" in saved.casefold() else "1e-14" if len(name) > 15 else 0)
        return any(abs(a - b) <= abs(a) * error for a in before for b in after)
    return is_at_risk(name) and is_at_risk(saved)


def with_encoding_mended(grid: Grid, written: Iterable[str]) -> Grid:
    """LibreOffice may open our UTF-8 as Windows-1252, and then saves other letters. The first cell shows that.

    A cell is mended by finding it among the texts that were `written`, so that what was typed later stays as it is.
    """
    first = grid.rows[0].at(0) if grid.rows else ""
    if not (isinstance(first, str) and first.startswith(_MISREAD_MARK)):
        return grid
    mended: dict[Cell, Cell] = {tidy(text.encode().decode("latin-1").translate(_WINDOWS)): text for text in written}
    mended[first] = first.removeprefix(_MISREAD_MARK).strip('"')
    return replace(grid, rows=[row._replace(cells=[mended.get(cell, cell) for cell in row.cells]) for row in grid.rows])
