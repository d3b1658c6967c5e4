"""From a row of an order book to an order."""

import re
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise

from precast_cli.files.book.columns import (
    AMOUNTS,
    COLUMNS,
    MOMENTS,
    OPTIONAL,
    PIECE_COLUMNS,
    PIECE_MOMENTS,
    cost_columns,
)
from precast_cli.files.moments import Moments
from precast_cli.files.tables.blanks import is_blank, is_surely_blank
from precast_cli.files.tables.entries import text_in
from precast_cli.files.tables.grid import Cell, as_quantity, as_text
from precast_cli.files.tables.table import Record, Table
from precast_cli.files.types import Types, misfit, stage_minutes
from precast_cli.files.values.units import Quantity, is_pieces
from precast_cli.model.instance import Order
from precast_cli.model.names import KnownNames
from precast_cli.model.plant import Plant
from precast_cli.support.errors import suggest

_NEEDED = set(COLUMNS) - set(OPTIONAL)


class OrderReader:
    def __init__(self, table: Table, records: list[Record], plant: Plant, types: Types | None) -> None:
        self.table, self.plant, self.types = table, plant, types
        self.moments = Moments(table, records, (*MOMENTS, *PIECE_MOMENTS * (plant.format > 1)), plant)
        self.lines = KnownNames(line.name or "" for line in plant.lines)
        self.costs = {column: line for column, line in cost_columns(plant).items() if column in table.columns}
        self.changeover_columns = {changeover.header_among(table.others) for changeover in plant.changeovers}
        self._alike_types: dict[str, list[str]] = {}
        for name in types or ():
            self._alike_types.setdefault(_type_key(name), []).append(name)

    def order(self, record: Record, name: str) -> Order:
        """Bad cells are complained of, and stand as 0."""
        table = self.table

        def given(column: str) -> bool:
            cell = record.cells.get(column, "-")
            is_needed = column in _NEEDED and not (column == "due_min" and given("promised"))
            if column in PIECE_COLUMNS and self.plant.format == 1:
                return False
            return is_needed or not is_blank(cell)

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
        costs = {line: table.read(record, column, table.amount) for column, line in self.costs.items() if given(column)}
        order = Order(
            name,
            self.minutes(record),
            profit,
            tardiness,
            quote,
            due_min,
            moments.get("due_max", due_min),
            moments.get("deadline"),
            given("required") and bool(table.read(record, "required", table.flag)),
            text_in(table, record, "type"),
            {column: self.other_cell(record, column) for column in table.others},
            (table.read(record, "quantity", self.quantity) if given("quantity") else None) or 1,
            max(0, release or 0),
            text_in(table, record, "together") if given("together") else "",
            promised,
            self.line(record) if self.plant.lines else "",
            {line: cost for line, cost in costs.items() if cost},
            table.read(record, "lead_hours", table.minutes) if given("lead_hours") else None,
            table.read(record, "make_by", self.moments.read) if given("make_by") else None,
        )
        self.check_can_be_made(record, order)
        return order

    def other_cell(self, record: Record, column: str) -> str:
        """It is only carried along, unless a changeover goes by it."""
        if column not in self.changeover_columns:
            return as_text(record.cells.get(column, ""))
        text = text_in(self.table, record, column)
        return "" if is_surely_blank(text) else text

    def line(self, record: Record) -> str:
        given = text_in(self.table, record, "line")
        if len(matches := self.lines.matches(given)) == 1:
            return matches[0]
        if given.casefold() != "any" and not is_blank(given):
            fix = suggest(given, (line.name or "" for line in self.plant.lines))
            self.table.complain(record.number, "line", f"'{given}' is no line of the plant. {fix}")
        return ""

    def check_can_be_made(self, record: Record, order: Order) -> None:
        lines, what = self.plant.all_lines, f"order '{order.name}'"
        if any(order.minutes_on(line) for line in lines):
            return
        allowed = [line for line in lines if order.line in ("", line.name) and line.takes(order.type)]
        if not allowed:
            types = sorted({name for line in lines if order.line in ("", line.name) for name in line.types})
            kind = f"the type '{order.type}'" if order.type else "an order with no type"
            cause = f"it is tied to {order.line}, which does not take {kind}" if order.line else f"none takes {kind}"
            fix = f"{suggest(order.type, types)} Or add it to a line's 'types'."
            self.table.complain(
                record.number, "line" if order.line else "type", f"no line may make {what}: {cause}. {fix}"
            )
        for line in allowed:
            work = line.scaled(order.minutes)
            minutes = order.longest_minutes(line, work)
            for position in line.plant.too_long(minutes):
                who = what + ", with its longest changeover," * (minutes[position] > work[position])
                cause = misfit(f"on {line.name}, {who}" if line.name else who, line.plant, position, minutes)
                self.table.complain(record.number, self.plant.stages[position].name, cause)

    def quantity(self, cell: Cell) -> int:
        return read_quantity(cell, self.table)

    def minutes(self, record: Record) -> tuple[int, ...]:
        table, stages = self.table, self.plant.stages
        lacks_hours = any(stage.name not in record.cells for stage in stages)
        standard = self.type_minutes(record, self.types) if self.types and lacks_hours else None
        minutes = []
        for position, stage in enumerate(stages):
            from_type = standard[position] if standard and stage.name not in record.cells else None
            minutes.append(stage_minutes(table, record, self.plant, stage) if from_type is None else from_type)
        return tuple(minutes)

    def type_minutes(self, record: Record, types: Types) -> tuple[int, ...] | None:
        name = as_text(record.cells.get("type", ""))
        matches = [name] if name in types else self._alike_types.get(_type_key(name), [])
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


def read_quantity(cell: Cell, table: Table) -> int:
    if isinstance(cell, date | timedelta):
        raise ValueError("is a date or time, not a number of pieces. Format the cell as a number, and retype it")
    given = as_quantity(cell)
    if isinstance(cell, str) and (counted := re.fullmatch(r"(\d+) ?(\D+)", cell)):
        given = Quantity(counted[1], cell, counted[2])
    if given.unit and not is_pieces(given.unit):
        raise ValueError(f"is in {given.unit}, not in pieces. Give the number of pieces")
    count = table.numbers.number(given.value)
    if count.denominator != 1 or count < 1:
        raise ValueError("is not a whole number of pieces from 1 up. Round it, or delete the row")
    return int(count)


def _type_key(name: str) -> str:
    """Some programs save the type 2 as 2.0."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", name.casefold())
