"""A changeover's table: the hours and the cost for pairs of values."""

import gc
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import TypeAlias, TypeVar

from precast_cli.files.book.checks import check_currencies
from precast_cli.files.options import ReadOptions
from precast_cli.files.tables.blanks import is_blank, is_surely_blank
from precast_cli.files.tables.entries import text_in, without_notes
from precast_cli.files.tables.grid import Cell, RowLimit, as_text
from precast_cli.files.tables.table import Record, Table
from precast_cli.files.tables.totals import is_label
from precast_cli.model.limits import MAX_CHANGEOVER_ROWS
from precast_cli.support.errors import InputError
from precast_cli.support.wording import some_of

log = logging.getLogger("precast")

Pairs: TypeAlias = dict[tuple[str, str], tuple[int, Fraction]]
Value = TypeVar("Value")

_A_ROW_A_PAIR = RowLimit(MAX_CHANGEOVER_ROWS, "rows of a changeover table")


def read_changeover_table(path: Path, options: ReadOptions) -> Pairs:
    with _without_collecting_garbage():
        table = Table(path, options, ["from", "to", "hours", "cost"], ["hours", "cost"], limit=_A_ROW_A_PAIR)
        table.require(["from", "to", "hours"])
        table.check_spelling(["cost"], table.others)
        if table.others and "cost" not in table.columns:
            log.warning(f"{table.place}: no column is named 'cost', so its changeovers cost nothing.")
        records = _entries(table)
        if len(records) > MAX_CHANGEOVER_ROWS:
            raise InputError(
                f"{table.place}: {len(records):,} rows are past the limit of {MAX_CHANGEOVER_ROWS:,}. "
                "Give the usual hours and cost in the plant file, and list only the pairs that differ."
            )
        pairs = _pairs(table, records)
        check_currencies(table, records, ["cost"])
        table.finish()
        return pairs


def _entries(table: Table) -> list[Record]:
    """A totals row has its label in one of the two columns of values, and nothing in the other."""
    halves = (each for each in table.records if ("from" in each.cells) != ("to" in each.cells))
    totals = {each.number for each in halves if is_label(as_text(each.cells.get("from") or each.cells.get("to", "")))}
    if totals:
        log.warning(f"{table.place}, {some_of(list(map(table.row_name, sorted(totals))))}: skipped as a totals row.")
    return without_notes(table, [each for each in table.records if each.number not in totals], "to", totals)


def _pairs(table: Table, records: list[Record]) -> Pairs:
    def cost_in(record: Record) -> Fraction:
        is_given = not is_blank(record.cells.get("cost", ""))
        return (table.read(record, "cost", table.amount) if is_given else None) or Fraction(0)

    def minutes_in(record: Record) -> int | None:
        cells = record.cells
        if cells.get("from") == cells.get("to") and is_blank(cells.get("hours", "")):
            return None  # As on the diagonal of a full matrix.
        return table.read(record, "hours", table.manual_minutes)

    def old_value_in(record: Record) -> str:
        text = text_in(table, record, "from")
        return "" if is_surely_blank(text) else text

    olds = _column(records, "from", old_value_in)
    news = _column(records, "to", lambda record: text_in(table, record, "to"))
    needs = zip((n or 0 for n in _column(records, "hours", minutes_in)), _column(records, "cost", cost_in), strict=True)
    pairs: Pairs = {}
    rows: dict[tuple[str, str], int] = {}
    for record, pair, need in zip(records, zip(olds, news, strict=True), needs, strict=True):
        if not pair[1]:
            if "to" in table.columns:
                table.complain(record.number, "to", "the cell is empty. Name the value that the unit is set for.")
        elif rows.setdefault(pair, record.number) != record.number and "from" in table.columns:
            cause = f"the pair from '{pair[0]}' to '{pair[1]}' is in {table.row_name(rows[pair])} too"
            table.complain(record.number, None, f"{cause}. Keep one of the two rows.")
        elif pair[0] != pair[1]:
            pairs[pair] = need
        elif fault := same_pair_fault(pair, need):
            table.complain(record.number, None, f"{fault}.")
    return pairs


def _column(records: list[Record], name: str, read: Callable[[Record], Value]) -> Iterator[Value]:
    """A long table has few different cells, so each is read once. One that gives None is read wherever it stands."""
    known: dict[Cell | None, Value] = {}
    for record in records:
        if (value := known.get(cell := record.cells.get(name))) is None:
            value = known[cell] = read(record)
        yield value


@contextmanager
def _without_collecting_garbage() -> Iterator[None]:
    """Python would search a million new objects for cycles again and again, which doubles the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def same_pair_fault(pair: tuple[str, str], needs: tuple[int, Fraction]) -> str | None:
    """A full matrix has rows from each value to itself. They are harmless as long as they ask for nothing."""
    if pair[0] != pair[1] or not any(needs):
        return None
    return f"a unit that is set for '{pair[0]}' needs no changeover to '{pair[1]}'. Delete the row, or correct a value"
