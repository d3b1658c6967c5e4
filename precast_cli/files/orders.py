"""Order books."""

import logging
import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from precast_cli.errors import InputError, suggest
from precast_cli.files.options import DETECT, ReadOptions
from precast_cli.files.tables.csv_writer import csv_text
from precast_cli.files.tables.formats import Source
from precast_cli.files.tables.grid import NO_STORED_VALUE, Cell, as_text
from precast_cli.files.tables.table import Record, Table
from precast_cli.files.tables.totals import entries
from precast_cli.files.text import fold
from precast_cli.files.types import Types, longest_times, misfit
from precast_cli.files.values.dates import EXCEL_DAY_ZERO, Dates, is_date
from precast_cli.files.values.errors import NotANumberError
from precast_cli.files.values.numbers import currency_sign, show_number
from precast_cli.model.calendar import DAY
from precast_cli.model.instance import Instance, Order
from precast_cli.model.limits import MAX_DAYS, MAX_ORDERS
from precast_cli.model.money import amounts, fit_amounts
from precast_cli.model.plant import Plant

log = logging.getLogger("precast")

AMOUNTS = ("profit", "tardiness_cost", "quote_cost")
MOMENTS = ("due_min", "due_max", "deadline")
COLUMNS = ("order", "type", *AMOUNTS, *MOMENTS, "required")
OPTIONAL = ("type", "quote_cost", "due_max", "deadline", "required")

_YES = {"yes", "y", "true", "t", "1", "x", "on", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "sí", "是"}
_NO = {"no", "n", "false", "f", "0", "off", "nein", "falsch", "non", "faux", "否"}
_NOTHING = {"-", "–", "—", "none", "na", "null", "无"}


def read_orders(source: Source, plant: Plant, types: Types | None = None, options: ReadOptions = DETECT) -> Instance:
    stages = [stage.name for stage in plant.stages]
    table = Table(source, options, [*COLUMNS, *stages], numeric=[*stages, *AMOUNTS, *MOMENTS])
    table.require(name for name in COLUMNS if name not in OPTIONAL)
    if types is None:
        table.require(stages, "Add it, take the hours from a table with --types, or name your stages with --plant.")
    elif not set(stages) <= set(table.columns):
        table.require(["type"], "Add it: stage hours that are absent come from the order's type.")
    table.check_spelling([*OPTIONAL, *(stages if types else ())])

    records = entries(table, "order", ["profit", *stages], essential=["due_min", "tardiness_cost"])
    if len(records) > MAX_ORDERS:
        raise InputError(
            f"{table.place}: {len(records):,} orders are past the limit of {MAX_ORDERS:,}. Split the book."
        )
    reader = _OrderReader(table, plant, types, options)
    orders = tuple(reader.order(record) for record in records)
    reader.check_columns(records)
    table.finish()
    if not orders:
        raise InputError(f"{table.place}: there are no orders below the header. Add a row for each.")
    try:
        instance, decimals = fit_amounts(Instance(plant, orders, source.stem if isinstance(source, Path) else "orders"))
    except InputError as error:
        raise InputError(f"{table.place}: {error}") from None
    pairs = zip(orders, instance.orders, strict=True)
    if instance.orders is not orders and any(
        abs(given - kept) > 1e-9 for pair in pairs for given, kept in zip(*map(amounts, pair), strict=True)
    ):
        log.warning(f"{table.place}: amounts were rounded to {decimals} decimals.")
    return instance


class _OrderReader:
    def __init__(self, table: Table, plant: Plant, types: Types | None, options: ReadOptions) -> None:
        self.table, self.plant, self.types = table, plant, types
        self.dates = Dates(table.texts(MOMENTS), options.date_order)
        self.longest = longest_times(plant)
        self.rows: dict[str, int] = {}
        self.times_of_day: set[time] = set()

    def order(self, record: Record) -> Order:
        """Bad cells are complained of, and stand as 0."""
        table, name = self.table, self.name(record)

        def given(column: str) -> bool:
            cell = record.cells.get(column)
            return column not in OPTIONAL or not (cell is None or (isinstance(cell, str) and fold(cell) in _NOTHING))

        profit, tardiness, quote = (
            (table.read(record, column, table.amount) if given(column) else None) or Fraction(0) for column in AMOUNTS
        )
        moments = {column: table.read(record, column, self.moment) for column in MOMENTS if given(column)}
        self.check_order_of(record, {column: moment for column, moment in moments.items() if moment is not None})
        due_min = moments["due_min"] or 0
        return Order(
            name,
            self.minutes(record, name),
            profit,
            tardiness,
            quote,
            due_min,
            moments.get("due_max") or due_min,
            moments.get("deadline"),
            given("required") and bool(table.read(record, "required", _yes_or_no)),
            as_text(record.cells.get("type", "")),
            {column: as_text(record.cells.get(column, "")) for column in table.others},
        )

    def name(self, record: Record) -> str:
        name = as_text(record.cells.get("order", ""))
        if name in self.rows:
            self.table.complain(
                record.number, "order", f"'{name}' is in {self.table.row_name(self.rows[name])} too. Rename one."
            )
        elif name == NO_STORED_VALUE:
            self.table.complain(record.number, "order", "a formula has no stored value. Open the file and save it.")
        elif name:
            self.rows[name] = record.number
        elif "order" in self.table.columns:
            self.table.complain(record.number, "order", "the cell is empty. Name the order, or delete the row.")
        return name

    def minutes(self, record: Record, name: str) -> tuple[int, ...]:
        table, stages = self.table, self.plant.stages
        lacks_hours = any(stage.name not in record.cells for stage in stages)
        standard = self.type_minutes(record, self.types) if self.types and lacks_hours else None
        minutes = []
        for position, stage in enumerate(stages):
            from_type = standard[position] if standard and stage.name not in record.cells else None
            minutes.append((table.read(record, stage.name, table.minutes) or 0) if from_type is None else from_type)
            if self.longest.get(stage, minutes[-1]) < minutes[-1]:
                table.complain(
                    record.number, stage.name, misfit(f"order '{name}'", stage, minutes[-1], self.longest[stage])
                )
        return tuple(minutes)

    def type_minutes(self, record: Record, types: Types) -> tuple[int, ...] | None:
        name = as_text(record.cells.get("type", ""))
        matches = [name] if name in types else [known for known in types if _type_key(known) == _type_key(name)]
        if len(matches) == 1:
            return types[matches[0]]
        if "type" not in self.table.columns:
            return None
        cause = (
            f"'{name}' is not in the type table. {suggest(name, types)}" if name else "the cell is empty. Fill it in."
        )
        self.table.complain(record.number, "type", cause)
        return (0,) * len(self.plant.stages)

    def moment(self, cell: Cell) -> int:
        start = self.plant.start
        if isinstance(cell, float) and is_date(as_text(cell)):
            cell = as_text(cell)
        if isinstance(cell, str) and is_date(cell):
            cell = self.dates.read(cell) if start else date.min
        if not isinstance(cell, date):
            try:
                return self.table.minutes(cell)
            except NotANumberError:
                raise ValueError("is neither hours nor a date. Write it like 36 or 2027-03-25 14:30") from None
        if start is None:
            raise ValueError(
                "is a date, but hour 0 has none. Give a --plant file with a line like 'start: 2027-03-01 07:30'"
            )
        if isinstance(cell, datetime):
            self.times_of_day.add(cell.time())
            exact = Fraction(round((cell - start) / timedelta(seconds=1)), 60)
        else:
            exact = Fraction((cell - start.date()).days * DAY + self.plant.shift)
        if exact < 0 or cell.toordinal() < start.toordinal():
            raise ValueError(f"is before the plant's start, {start:%Y-%m-%d %H:%M}. Move one of the two")
        if (cell.toordinal() - start.toordinal()) > MAX_DAYS - 1:
            raise ValueError("is past the limit of ten years from the plant's start. Check the year")
        return self.table.whole_minutes(exact, cell)

    def check_order_of(self, record: Record, moments: dict[str, int]) -> None:
        for earlier, later in pairwise(moments):
            if moments[later] < moments[earlier]:
                first, second = (as_text(record.cells[column]) for column in (earlier, later))
                cause = f"{second} is before {earlier} ({first}). Keep due_min <= due_max <= deadline."
                self.table.complain(record.number, later, cause)

    def check_columns(self, records: list[Record]) -> None:
        """What only a whole column shows."""
        table, start = self.table, self.plant.start
        signs = sorted({currency_sign(text) for text in table.texts(AMOUNTS) if not text.isdigit()} - {""})
        if len(signs) > 1:
            table.complain(table.header_number, None, f"amounts are in {' and '.join(signs)}. Use one currency.")
        if start is None:
            return
        if self.times_of_day == {time()} and start.time() != time():
            log.warning(f"{table.place}: all times of day are 00:00. A date with no time would mean the shift's end.")
        first_serial = (start - EXCEL_DAY_ZERO).days
        for column in MOMENTS:
            cells = [as_text(record.cells[column]) for record in records if column in record.cells]
            with suppress(ValueError):
                if cells and all(0 <= table.numbers.number(cell) - first_serial <= MAX_DAYS for cell in cells):
                    fix = f"Format the column as dates, or write '{cells[0]} h'."
                    table.complain(table.header_number, column, f"{cells[0]} may be Excel's number for a date. {fix}")


def _type_key(name: str) -> str:
    """Some programs save the type 2 as 2.0."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", name.casefold())


def _yes_or_no(cell: Cell) -> bool:
    word = as_text(cell).casefold()
    word = word[:-2] if word in ("1.0", "0.0", "1,0", "0,0") else word
    if word not in _YES and word not in _NO:
        raise ValueError("is neither yes nor no. Write one of those, or leave the cell empty")
    return word in _YES


def orders_as_csv(instance: Instance) -> str:
    """A generated instance in the order-book format."""
    rows: list[list[object]] = [["order", "type", *(stage.name for stage in instance.plant.stages), *AMOUNTS, *MOMENTS]]
    for order in instance.orders:
        hours = [show_number(Fraction(minutes, 60), 6) for minutes in order.minutes]
        moments = [order.due_min, order.due_max, order.deadline]
        dates = ["" if moment is None else show_number(Fraction(moment, 60), 6) for moment in moments]
        rows.append([order.name, order.type, *hours, *map(show_number, amounts(order)), *dates])
    return csv_text(rows, ending="\n")
