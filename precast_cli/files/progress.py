"""Progress files: what really happened on the floor."""

import logging
import re
from collections import Counter
from dataclasses import replace
from datetime import timedelta

from precast_cli.files.book.columns import FORMAT_2_COLUMNS
from precast_cli.files.book.rows import read_quantity
from precast_cli.files.moments import Moments, is_bare_date
from precast_cli.files.options import ReadOptions
from precast_cli.files.tables.entries import entries, text_in
from precast_cli.files.tables.formats import Source
from precast_cli.files.tables.grid import A_ROW_A_PIECE, Cell, as_text
from precast_cli.files.tables.table import Record, Table
from precast_cli.files.text import fold
from precast_cli.model.instance import Instance
from precast_cli.model.records import Progress
from precast_cli.model.sequence import line_named
from precast_cli.support.errors import suggest
from precast_cli.support.wording import some_of

log = logging.getLogger("precast")

COLUMNS = ("order", "pieces", "done", "since", "hours_left", "line")
NOTES = ("piece", "planned_start", "planned_finish")  # In the file that comes with a plan, for whoever fills it in.


def read_progress(
    source: Source, book: Instance, now: int, options: ReadOptions, gone: set[str]
) -> tuple[list[Progress], set[str]]:
    """The rows that say something, and those of the orders `gone` from the book that it calls finished."""
    numeric = ["pieces", "since", "hours_left"]
    table = Table(source, replace(options, sheet=None), [*COLUMNS, *NOTES], numeric, limit=A_ROW_A_PIECE)
    table.require(["order", "done"])
    table.check_spelling(COLUMNS[1:], table.others)
    counts = [
        name for name in table.columns if name == "piece" or re.fullmatch(FORMAT_2_COLUMNS["quantity"], fold(name))
    ]
    if counts and "pieces" not in table.columns:  # Each row would be about a whole order.
        table.complain(
            table.header_number,
            None,
            f"there is '{counts[0]}', but no 'pieces'. Give each row's count under that name.",
        )
    records = [
        each for each in entries(table, "order", ["pieces"]) if each.cells.keys() & {"done", "since", "hours_left"}
    ]
    reader = _RowReader(table, records, book, now)
    rows = [row for each in records if text_in(table, each, "order") not in gone and (row := reader.row(each))]
    reader.moments.check_columns()
    table.finish()
    _warn_of_gaps(table, records)
    unfinished = {text_in(table, each, "order") for each in records if fold(text_in(table, each, "done")) != "all"}
    return rows, gone & {text_in(table, each, "order") for each in records} - unfinished


def _warn_of_gaps(table: Table, filled: list[Record]) -> None:
    """Whoever fills in a later piece alone may mean that the earlier ones went to plan."""
    numbers, lasts = {each.number for each in filled}, {each.cells.get("order"): each.number for each in filled}
    empty = (each for each in table.records if each.number not in numbers)
    if names := {
        as_text(each.cells["order"]): None for each in empty if each.number < lasts.get(each.cells.get("order", ""), 0)
    }:
        log.warning(
            f"{table.place}: some rows of {some_of(list(names))} are filled in, so the empty ones count as not begun. "
            "Write 'all' for the pieces that are finished."
        )


class _RowReader:
    def __init__(self, table: Table, records: list[Record], book: Instance, now: int) -> None:
        self.table, self.book, self.now = table, book, now
        self.moments, self._counts = Moments(table, records, ["since"], book.plant), Counter[str]()

    def row(self, record: Record) -> Progress | None:
        table, book, name = self.table, self.book, text_in(self.table, record, "order")
        name = name if name in book.index_of else name.removeprefix("'")  # Our guard against formulas.
        if name not in book.index_of:
            cause = f"'{name}' is not in the order book. {suggest(name, book.index_of)}"
            table.complain(record.number, "order", cause if name else "the cell is empty. Name the order.")
            return None
        quantity = book.orders[book.index_of[name]].quantity
        given = table.read(record, "pieces", self._count) if "pieces" in record.cells else None
        self._counts[name] += (pieces := quantity if given is None else given)
        if self._counts[name] > quantity:
            cause = f"this makes {self._counts[name]} pieces of '{name}', whose quantity is {quantity}."
            table.complain(record.number, "pieces", f"{cause} Count each piece in one row only.")
        done = self._stages_done(record)
        left = table.read(record, "hours_left", table.manual_minutes) if "hours_left" in record.cells else None
        if left and done == len(book.plant.stages):
            table.complain(
                record.number, "hours_left", "all its stages are done, so no hours are left. Empty the cell."
            )
        place = f"{table.place}, {table.row_name(record.number)}"
        return Progress(place, name, pieces, done, self._since(record), left, self._line(record))

    def _count(self, cell: Cell) -> int:
        return 0 if as_text(cell) in ("0", "0.0") else read_quantity(cell, self.table)

    def _moment(self, cell: Cell) -> int:
        if self.book.plant.start and (isinstance(cell, timedelta) or re.fullmatch(r"\d\d?(:\d\d)+", as_text(cell))):
            raise ValueError("has no date. Write it like 2027-03-02 14:00")
        return self.moments.read(cell)

    def _stages_done(self, record: Record) -> int:
        stages, given = [stage.name for stage in self.book.plant.stages], text_in(self.table, record, "done")
        counts = {"none": 0, "all": len(stages)} | {fold(name): number for number, name in enumerate(stages, 1)}
        if fold(given) not in counts and "done" in self.table.columns:
            cause = (
                f"'{given}' is no stage of the plant." if given else "the cell is empty. Name the last stage finished."
            )
            self.table.complain(record.number, "done", f"{cause} {suggest(given, [*stages, 'all', 'none'])}")
        return counts.get(fold(given), 0)

    def _since(self, record: Record) -> int:
        since = self.table.read(record, "since", self._moment) if "since" in record.cells else None
        if since is not None and since > self.now:
            is_today = (
                is_bare_date(record.cells["since"]) and self.moments.read_start(record.cells["since"]) <= self.now
            )
            if not is_today:
                self.table.complain(
                    record.number, "since", "this is after --now. Give the time at which it was finished."
                )
        return self.now if since is None else min(since, self.now)

    def _line(self, record: Record) -> int | None:
        names, given = [line.name or "" for line in self.book.plant.lines], text_in(self.table, record, "line")
        line = line_named(names, given)
        if given and line is None:
            self.table.complain(record.number, "line", f"'{given}' is no line of the plant. {suggest(given, names)}")
        return line
