"""A changeover's table: the hours and the cost for pairs of values."""

from fractions import Fraction
from pathlib import Path
from typing import TypeAlias

from precast_cli.files.options import ReadOptions
from precast_cli.files.tables.entries import text_in
from precast_cli.files.tables.grid import RowLimit
from precast_cli.files.tables.table import Table
from precast_cli.model.limits import MAX_CHANGEOVER_ROWS
from precast_cli.support.errors import InputError

Pairs: TypeAlias = dict[tuple[str, str], tuple[int, Fraction]]

_A_ROW_A_PAIR = RowLimit(MAX_CHANGEOVER_ROWS, "rows of a changeover table")


def read_changeover_table(path: Path, options: ReadOptions) -> Pairs:
    table = Table(path, options, ["from", "to", "hours", "cost"], ["hours", "cost"], limit=_A_ROW_A_PAIR)
    table.require(["from", "to", "hours"])
    pairs: Pairs = {}
    for record in table.records:
        pair = text_in(table, record, "from"), text_in(table, record, "to")
        cost = table.read(record, "cost", table.amount) if "cost" in record.cells else None
        pairs[pair] = table.read(record, "hours", table.manual_minutes) or 0, cost or Fraction(0)
    table.finish()
    if len(pairs) > MAX_CHANGEOVER_ROWS:
        raise InputError(f"{table.place}: {len(pairs):,} rows are past the limit of {MAX_CHANGEOVER_ROWS:,}.")
    return pairs


def same_pair_fault(pair: tuple[str, str], needs: tuple[int, Fraction]) -> str | None:
    """A full matrix has rows from each value to itself. They are harmless as long as they ask for nothing."""
    if pair[0] != pair[1] or not any(needs):
        return None
    return f"a unit that is set for '{pair[0]}' needs no changeover to '{pair[1]}'. Delete the row, or correct a value"
