"""Order books."""

import logging
import re
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from precast_cli.errors import InputError, nearest, suggest
from precast_cli.files.columns import AMOUNTS, MOMENTS, OPTIONAL, PIECE_COLUMNS, columns_of, warn_of_format_2
from precast_cli.files.moments import Moments
from precast_cli.files.options import DETECT, ReadOptions
from precast_cli.files.tables.csv_writer import csv_text
from precast_cli.files.tables.entries import entries, names_of, text_in
from precast_cli.files.tables.formats import Source
from precast_cli.files.tables.grid import Cell, as_quantity, as_text, is_error
from precast_cli.files.tables.table import Record, Table
from precast_cli.files.text import fold
from precast_cli.files.types import Types, longest_times, misfit, stage_minutes
from precast_cli.files.values.amounts import currencies_of
from precast_cli.files.values.currencies import LOCAL, codes_of, is_currency
from precast_cli.files.values.numbers import show_number
from precast_cli.files.values.units import Quantity, is_pieces
from precast_cli.model.instance import Instance, Order
from precast_cli.model.limits import MAX_ORDERS, MAX_PIECES
from precast_cli.model.money import amounts, fit_amounts
from precast_cli.model.plant import Plant
from precast_cli.wording import some_of

log = logging.getLogger("precast")

_YES = {"yes", "y", "true", "t", "1", "x", "on", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "sí", "是"}
_NO = {"no", "n", "false", "f", "0", "off", "nein", "falsch", "non", "faux", "否"}
_NOTHING = {"-", "–", "—", "none", "na", "null", "无"}
_CURRENCY_COLUMNS = {"currency", "curr", "ccy", "währung", "devise", "moneda", "valuta", "币种"}


def read_orders(source: Source, plant: Plant, types: Types | None = None, options: ReadOptions = DETECT) -> Instance:
    stages = [stage.name for stage in plant.stages]
    columns = columns_of(plant.format)
    numeric = [*stages, *AMOUNTS, *MOMENTS, *("release", "promised") * (plant.format > 1)]
    table = Table(source, options, [*columns, *stages], numeric, plant.own_headers)
    table.require(name for name in columns if name not in (*OPTIONAL, *PIECE_COLUMNS) or name in table.own_headers)
    if types is None:
        table.require(stages, "Add it, take the hours from a table with --types, or name your stages with --plant.")
    elif not set(stages) <= set(table.columns):
        table.require(["type"], "Add it: stage hours that are absent come from the order's type.")
    table.check_spelling(
        [*OPTIONAL, *(stages if types else ())], warn_of_format_2(table, plant.own_headers, plant.format)
    )

    records = entries(table, "order", ["profit", *stages], essential=["due_min", "tardiness_cost"])
    if len(records) > MAX_ORDERS:
        raise InputError(
            f"{table.place}: {len(records):,} orders are past the limit of {MAX_ORDERS:,}. Split the book."
        )
    reader = _OrderReader(table, records, plant, types)
    orders = tuple(map(reader.order, records, names_of(table, records, "order")))
    reader.moments.check_columns()
    _check_currencies(table, records)
    table.finish()
    if not orders:
        raise InputError(f"{table.place}: there are no orders below the header. Add a row for each.")
    if (pieces := sum(order.quantity for order in orders)) > MAX_PIECES:
        raise InputError(f"{table.place}: {pieces:,} pieces are past the limit of {MAX_PIECES:,}. Split the book.")
    _warn_of_unserved_types(table, plant, orders)
    if overdue := [order.name for order in orders if (order.due_min if order.promised is None else order.promised) < 0]:
        log.warning(f"{table.place}: due before the plan starts, and so late from that date: {some_of(overdue)}.")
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
    def __init__(self, table: Table, records: list[Record], plant: Plant, types: Types | None) -> None:
        self.table, self.plant, self.types = table, plant, types
        self.moments = Moments(table, records, (*MOMENTS, *("release", "promised") * (plant.format > 1)), plant)
        self.longest = longest_times(plant)

    def order(self, record: Record, name: str) -> Order:
        """Bad cells are complained of, and stand as 0."""
        table = self.table

        def given(column: str) -> bool:
            cell = record.cells.get(column, "-")
            is_needed = column not in (*OPTIONAL, *PIECE_COLUMNS) and not (column == "due_min" and given("promised"))
            if column in PIECE_COLUMNS and self.plant.format == 1:
                return False
            return is_needed or not isinstance(cell, str) or fold(cell) not in _NOTHING or is_error(cell)

        profit, tardiness, quote = (
            (table.read(record, column, parse) if given(column) else None) or Fraction(0)
            for column, parse in zip(AMOUNTS, (table.amount, table.rate, table.rate), strict=True)
        )
        read = ((column, table.read(record, column, self.moments.read)) for column in MOMENTS if given(column))
        moments = {column: moment for column, moment in read if moment is not None}
        self.check_order_of(record, moments)
        promised = table.read(record, "promised", self.moments.read) if given("promised") else None
        release = table.read(record, "release", self.moments.read_start) if given("release") else None
        due_min = moments.get("due_min", min([promised or 0, *moments.values()]))
        return Order(
            name,
            self.minutes(record, name),
            profit,
            tardiness,
            quote,
            due_min,
            moments.get("due_max", due_min),
            moments.get("deadline"),
            given("required") and bool(table.read(record, "required", _yes_or_no)),
            text_in(table, record, "type"),
            {column: as_text(record.cells.get(column, "")) for column in table.others},
            (table.read(record, "quantity", self.quantity) if given("quantity") else None) or 1,
            max(0, release or 0),
            text_in(table, record, "together") if given("together") else "",
            promised,
        )

    def quantity(self, cell: Cell) -> int:
        if isinstance(cell, date | timedelta):
            raise ValueError("is a date or time, not a number of pieces. Format the cell as a number, and retype it")
        given = as_quantity(cell)
        if isinstance(cell, str) and (counted := re.fullmatch(r"(\d+) ?(\D+)", cell)):
            given = Quantity(counted[1], cell, counted[2])
        if given.unit and not is_pieces(given.unit):
            raise ValueError(f"is in {given.unit}, not in pieces. Give the number of pieces")
        count = self.table.numbers.number(given.value)
        if count.denominator != 1 or count < 1:
            raise ValueError("is not a whole number of pieces from 1 up. Round it, or delete the row")
        return int(count)

    def minutes(self, record: Record, name: str) -> tuple[int, ...]:
        table, stages = self.table, self.plant.stages
        lacks_hours = any(stage.name not in record.cells for stage in stages)
        standard = self.type_minutes(record, self.types) if self.types and lacks_hours else None
        minutes = []
        for position, stage in enumerate(stages):
            from_type = standard[position] if standard and stage.name not in record.cells else None
            minutes.append(stage_minutes(table, record, self.plant, stage) if from_type is None else from_type)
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

    def check_order_of(self, record: Record, moments: dict[str, int]) -> None:
        for earlier, later in pairwise(moments):
            if moments[later] < moments[earlier]:
                first, second = (as_text(record.cells[column]) for column in (earlier, later))
                cause = f"{second} is before {earlier} ({first}). Keep due_min <= due_max <= deadline."
                self.table.complain(record.number, later, cause)


def _warn_of_unserved_types(table: Table, plant: Plant, orders: tuple[Order, ...]) -> None:
    """A misspelt type would let its orders go without their moulds."""
    listed = {name.casefold() for resource in plant.resources for name in resource.types}
    present = {order.type.casefold(): order.type for order in orders}
    unlisted = [name for folded, name in present.items() if folded not in listed]
    if listed and unlisted == [""] and len(present) == 1:
        log.warning(f"{table.place}: no order has a type, so none needs the resources that list types.")
    for resource in plant.resources:
        for name in sorted(resource.types):
            if name.casefold() not in present and (similar := nearest(name, unlisted, 0.75)):
                log.warning(
                    f"{table.place}: no order has the type '{name}' of the resource '{resource.name}', but some have "
                    f"'{similar}', which needs none of it. If they are the same, spell them alike."
                )


def _check_currencies(table: Table, records: list[Record]) -> None:
    """In cells, number formats, headers, and a column of its own."""
    named: dict[str, tuple[int, str]] = {}
    for column in (*AMOUNTS, *(other for other in table.others if fold(other) in _CURRENCY_COLUMNS)):
        rows = {record.cells[column]: record.number for record in reversed(records) if column in record.cells}
        for cell, row in sorted(rows.items(), key=lambda item: item[1]):
            found = currencies_of(as_quantity(cell)) if column in AMOUNTS else filter(is_currency, [as_text(cell)])
            for currency in found:
                named.setdefault(currency, (row, column))
    if named.pop(LOCAL, None) and named:
        log.warning(f"{table.place}: amounts in the computer's own currency were taken to be in {next(iter(named))}.")
    first = next(iter(named), "")
    possible = codes_of(first)
    for currency, (row, column) in named.items():
        if not (possible := possible & codes_of(currency)):
            other = f"{table.row_name(named[first][0])} has {named[first][1]} in {first}"
            table.complain(row, column, f"this is in {currency}, but {other}. Use one currency.")
            return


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
    more = ["quantity", "release"] if instance.plant.format > 1 else []
    stages = [stage.name for stage in instance.plant.stages]
    rows: list[list[object]] = [["order", "type", *stages, *AMOUNTS, *MOMENTS, *more]]

    def hours(minutes: int | None) -> str:
        return "" if minutes is None else show_number(Fraction(minutes, 60), 6)

    for order in instance.orders:
        dates = map(hours, (order.due_min, order.due_max, order.deadline))
        rows.append([order.name, order.type, *map(hours, order.minutes), *map(show_number, amounts(order)), *dates])
        rows[-1] += [order.quantity, hours(order.release)] if more else []
    return csv_text(rows, ending="\n")
