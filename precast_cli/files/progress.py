"""Progress files: what really happened on the floor."""

import logging
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

from precast_cli.files.book.columns import FORMAT_2_COLUMNS
from precast_cli.files.book.rows import read_quantity
from precast_cli.files.moments import Moments, is_bare_date
from precast_cli.files.options import ReadOptions
from precast_cli.files.saved_again import could_become, with_encoding_mended
from precast_cli.files.tables.blanks import is_blank
from precast_cli.files.tables.entries import entries, text_in
from precast_cli.files.tables.formats import Source, read_grid
from precast_cli.files.tables.grid import A_ROW_A_PIECE, Cell, as_text
from precast_cli.files.tables.header import Names
from precast_cli.files.tables.table import Record, Table
from precast_cli.files.tables.totals import Totals
from precast_cli.files.text import fold
from precast_cli.files.values.dates import is_date
from precast_cli.model.instance import Instance
from precast_cli.model.names import KnownNames
from precast_cli.model.records import Progress
from precast_cli.support.errors import nearest, suggest
from precast_cli.support.wording import some_of

log = logging.getLogger("precast")

COLUMNS = ("order", "pieces", "done", "since", "hours_left", "line")
NOTES = ("piece", "planned_start", "planned_finish")  # In the file that comes with a plan, for whoever fills it in.
UNITS_NOTE = "planned_units"  # One more, where a plan says which moulds a piece takes.
# That file repeats here, in brackets, the names that a spreadsheet may turn into numbers or dates.
EXACT_NAMES = {"order": "exact_order", "line": "exact_line"}

_TELLING = {"done", "since", "hours_left"}  # A row with none of these says nothing.
# What the headers of other programs have in them, for finding the nearest column of ours.
_HINTS = {
    "since": r"date|time|when|day$|(?:cast|done|finished|poured)(?:at|on)|datum|zeit|日期|时间",
    "hours_left": r"left|remain|rest|togo|hours|hrs|minutes|stunden",
    "pieces": FORMAT_2_COLUMNS["quantity"],
    "line": r"line|hall|factory|plant|werk",
    "done": r"stat[eu]|stage|step|progress|finished|complete",
}


def read_progress(
    source: Source, book: Instance, now: int, options: ReadOptions, gone: set[str]
) -> tuple[list[Progress], set[str]]:
    """The rows that say something, and those of the orders `gone` from the book that it calls finished."""
    known, numeric = [*COLUMNS, *NOTES, UNITS_NOTE, *EXACT_NAMES.values()], ["pieces", "since", "hours_left"]
    options = replace(options, sheet=None)
    order_names, line_names = [*book.index_of, *sorted(gone)], [line.name or "" for line in book.plant.lines]
    written = (form.format(name) for name in (*order_names, *line_names) for form in ("{}", "'{}", "[{}]"))
    grid = with_encoding_mended(read_grid(source, options, Names(known, {}).score, A_ROW_A_PIECE), written)
    table = Table(grid, options, known, numeric, limit=A_ROW_A_PIECE)
    table.require(["order", "done"])
    _check_other_columns(table)
    orders, lines = _NameColumn(table, "order", order_names), _NameColumn(table, "line", line_names)
    table.records = [_without_blanks(record, book, lines) for record in table.records]
    _skip_totals(table, orders)
    records = [each for each in entries(table, "order", summed=[]) if each.cells.keys() & _TELLING]
    reader = _RowReader(table, records, book, now, lines)
    named = [(orders.name_in(each, "is not in the order book"), each) for each in records]
    rows = [reader.row(each, name) for name, each in named if name and name not in gone]
    reader.moments.check_columns()
    table.finish()
    _warn_of_gaps(table, records, orders)
    unfinished = {name for name, each in named if reader.stages_in(each) != len(book.plant.stages)}
    return rows, {name for name, _ in named if name in gone and name not in unfinished}


def _check_other_columns(table: Table) -> None:
    """Without its count, a row would be about a whole order. So a column that may be the count is an error."""
    if "pieces" not in table.columns:
        for name in (*(["piece"] if "piece" in table.columns else []), *table.others):
            if re.fullmatch(FORMAT_2_COLUMNS["quantity"], fold(name)) or nearest(fold(name), ["pieces"], 0.8):
                cause = f"there is '{name}', but no 'pieces'. Give each row's count under that name."
                table.complain(table.header_number, None, cause)
                return
    for header in table.others:
        meant = _nearest_column(table, header)
        fix = "The file has that too." if meant in table.columns else "If that is meant, rename it."
        log.warning(f"{table.place}: the column '{header}' is not read. The nearest that would be is '{meant}'. {fix}")


def _nearest_column(table: Table, header: str) -> str:
    """By its spelling, by a word in it, or by what its cells hold."""
    text = fold(header)[:60]
    cells = [record.cells[header] for record in table.records[:200] if header in record.cells]
    has_dates = any(isinstance(cell, date) or is_date(as_text(cell)) for cell in cells)
    hinted = (name for name, pattern in _HINTS.items() if re.search(pattern, text))
    absent = [name for name in COLUMNS if name not in table.columns]
    guess = nearest(text, COLUMNS, 0.7) or "since" * has_dates or next(hinted, None)
    return guess or nearest(text, absent or COLUMNS, 0) or "since"


class _NameColumn:
    """The orders or the lines that a column's cells name, also after a spreadsheet has changed them."""

    def __init__(self, table: Table, column: str, names: Iterable[str]) -> None:
        self._table, self._column, self._names = table, column, list(names)
        self._known, self._found = KnownNames(self._names), dict[tuple[str, str], list[str]]()

    def matches(self, record: Record) -> list[str]:
        key = tuple(as_text(record.cells.get(column, "")) for column in (self._column, EXACT_NAMES[self._column]))
        given, bracketed = key
        if (given, bracketed) not in self._found:
            self._found[given, bracketed] = self._matches(given, bracketed[1:-1]) if given else []
        return self._found[given, bracketed]

    def _matches(self, given: str, exact: str) -> list[str]:
        """The exact name gives way to a cell that names something else, as in a row that was copied and changed."""
        alike, meant = self._known.alike(given), self._known.matches(exact) if exact else []
        if len(meant) == 1 and (meant[0] in alike or (not alike and could_become(meant[0], given))):
            return meant
        unguarded = given.removeprefix("'")
        return [name for name in (given, unguarded) if name in alike][:1] or alike

    def name_in(self, record: Record, if_unknown: str) -> str | None:
        """None, with a complaint, if the cell names none or several."""
        if len(matches := self.matches(record)) == 1:
            return matches[0]
        given = text_in(self._table, record, self._column)
        if not given:
            cause = f"the cell is empty. Name the {self._column}."
        elif matches:
            cause = f"'{given}' could be {' or '.join(map(repr, matches[:5]))}. Write the name exactly, as text."
        elif "?" in given and not all(map(str.isascii, self._names)):
            cause = f"'{given}' {if_unknown}. Its letters may have been lost in saving. Save the file as UTF-8."
        else:
            cause = f"'{given}' {if_unknown}. {suggest(given, self._names)}"
        self._table.complain(record.number, self._column, cause)
        return None


def _without_blanks(record: Record, book: Instance, lines: _NameColumn) -> Record:
    """`n/a` and the like, unless it is a name. Under `done`, `none` has a meaning of its own."""

    def counts(column: str, cell: Cell) -> bool:
        if column not in COLUMNS[1:] or not is_blank(cell):
            return True
        if column == "done":
            return fold(as_text(cell)) in ("none", *(fold(stage.name) for stage in book.plant.stages))
        return column == "line" and bool(lines.matches(record))

    return record._replace(cells={column: cell for column, cell in record.cells.items() if counts(column, cell)})


def _skip_totals(table: Table, orders: _NameColumn) -> None:
    """A row that names an order is no subtotal, whatever it adds up to."""
    named = {record.number for record in table.records if orders.matches(record)}
    totals = Totals(table, [record for record in table.records if record.cells], "order", ["pieces"], (), named).rows
    if rows := [table.row_name(number) for number in sorted(totals)]:
        log.warning(f"{table.place}, {some_of(rows, 20)}: skipped as a totals row.")
    table.records = [record for record in table.records if record.number not in totals]


def _warn_of_gaps(table: Table, filled: list[Record], orders: _NameColumn) -> None:
    """Whoever fills in a later piece alone may mean that the earlier ones went to plan."""
    numbers, lasts = {each.number for each in filled}, {orders.matches(each)[0]: each.number for each in filled}
    empty = ((name, each) for each in table.records if each.number not in numbers for name in orders.matches(each))
    if names := {name: None for name, each in empty if each.number < lasts.get(name, 0)}:
        log.warning(
            f"{table.place}: some rows of {some_of(list(names))} are filled in, so the empty ones count as not begun. "
            "Write 'all' for the pieces that are finished."
        )


class _RowReader:
    def __init__(self, table: Table, records: list[Record], book: Instance, now: int, lines: _NameColumn) -> None:
        self.table, self.book, self.now, self._lines = table, book, now, lines
        self.moments, self._counts = Moments(table, records, ["since"], book.plant), Counter[str]()
        self._stages = [stage.name for stage in book.plant.stages]
        self._stage_names = KnownNames(self._stages)
        self._words = {"none": 0, "all": len(self._stages)} | {fold(s): n for n, s in enumerate(self._stages, 1)}

    def row(self, record: Record, name: str) -> Progress:
        table, book = self.table, self.book
        quantity = book.orders[book.index_of[name]].quantity
        given = table.read(record, "pieces", self._count) if "pieces" in record.cells else None
        self._counts[name] += (pieces := quantity if given is None else given)
        if self._counts[name] > quantity:
            cause = f"this makes {self._counts[name]} pieces of '{name}', whose quantity is {quantity}."
            is_open = book.plant.quantity_means == "open"
            fix = "Count each piece in one row only" + ", and leave out those that are shipped" * is_open
            table.complain(record.number, "pieces", f"{cause} {fix}.")
        done = self._stages_done(record)
        left = table.read(record, "hours_left", table.manual_minutes) if "hours_left" in record.cells else None
        if left and done == len(book.plant.stages):
            table.complain(
                record.number, "hours_left", "all its stages are done, so no hours are left. Empty the cell."
            )
        place = f"{table.place}, {table.row_name(record.number)}"
        return Progress(place, name, pieces, done, self._since(record), left, self._line(record))

    def _count(self, cell: Cell) -> int:
        return 0 if re.fullmatch(r"0(?:[.,]0+)?", as_text(cell)) else read_quantity(cell, self.table)

    def _moment(self, cell: Cell) -> int:
        if self.book.plant.start and (isinstance(cell, timedelta) or re.fullmatch(r"\d\d?(:\d\d)+", as_text(cell))):
            raise ValueError("has no date. Write it like 2027-03-02 14:00")
        return self.moments.read(cell)

    def stages_in(self, record: Record) -> int | None:
        """The count of stages that the row calls done. None if it names no stage."""
        given = as_text(record.cells.get("done", ""))
        if fold(given) not in self._words and len(matches := self._stage_names.matches(given)) == 1:
            given = matches[0]  # Such as the stage `010`, saved as 10.
        return self._words.get(fold(given))

    def _stages_done(self, record: Record) -> int:
        given, done = text_in(self.table, record, "done"), self.stages_in(record)
        if done is None and "done" in self.table.columns:
            cause = (
                f"'{given}' is no stage of the plant." if given else "the cell is empty. Name the last stage finished."
            )
            self.table.complain(record.number, "done", f"{cause} {suggest(given, [*self._stages, 'all', 'none'])}")
        return done or 0

    def _since(self, record: Record) -> int | None:
        since = self.table.read(record, "since", self._moment) if "since" in record.cells else None
        if since is not None and since > self.now:
            is_today = (
                is_bare_date(record.cells["since"]) and self.moments.read_start(record.cells["since"]) <= self.now
            )
            if not is_today:
                self.table.complain(
                    record.number, "since", "this is after --now. Give the time at which it was finished."
                )
        return None if since is None else min(since, self.now)

    def _line(self, record: Record) -> int | None:
        name = self._lines.name_in(record, "is no line of the plant") if "line" in record.cells else None
        return None if name is None else [line.name for line in self.book.plant.lines].index(name)
