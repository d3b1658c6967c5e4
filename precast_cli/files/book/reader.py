"""From a table to an instance."""

import logging
from pathlib import Path

from precast_cli.files.book.changeovers import require_changeover_columns, warn_of_changeover_values
from precast_cli.files.book.checks import check_currencies, warn_of_promises_past_deadlines, warn_of_unserved_types
from precast_cli.files.book.columns import (
    AMOUNTS,
    MOMENTS,
    OPTIONAL,
    PIECE_COLUMNS,
    PIECE_MOMENTS,
    columns_of,
    cost_columns,
    own_headers_of,
    warn_of_format_2,
)
from precast_cli.files.book.rows import OrderReader
from precast_cli.files.book.statuses import open_rows
from precast_cli.files.options import DETECT, ReadOptions
from precast_cli.files.tables.entries import entries, names_of
from precast_cli.files.tables.formats import Source
from precast_cli.files.tables.table import Table
from precast_cli.files.types import Types
from precast_cli.model.instance import Instance
from precast_cli.model.limits import MAX_ORDERS, MAX_PIECES
from precast_cli.model.money import amounts, fit_amounts
from precast_cli.model.plant import Plant
from precast_cli.support.errors import InputError
from precast_cli.support.wording import some_of

log = logging.getLogger("precast")


def read_orders(source: Source, plant: Plant, types: Types | None = None, options: ReadOptions = DETECT) -> Instance:
    stages = [stage.name for stage in plant.stages]
    columns, money = columns_of(plant.format), [*AMOUNTS, *cost_columns(plant)]
    known = [*columns, *stages, *(["line", *cost_columns(plant)] if plant.lines else [])]
    numeric = [*stages, *money, *MOMENTS, *(*PIECE_MOMENTS, "lead_hours") * (plant.format > 1)]
    table = Table(source, options, known, numeric, own_headers_of(plant))
    table.require(name for name in columns if name not in (*OPTIONAL, *PIECE_COLUMNS))
    table.require(name for name in table.own_headers if name not in stages)
    if types is None:
        table.require(stages, "Add it, take the hours from a table with --types, or name your stages with --plant.")
    elif not set(stages) <= set(table.columns):
        table.require(["type"], "Add it: stage hours that are absent come from the order's type.")
    require_changeover_columns(table, plant)
    table.check_spelling([*OPTIONAL, *(stages if types else ())], warn_of_format_2(table, plant))

    records = entries(table, "order", ["profit", *stages], essential=["due_min", "tardiness_cost"])
    records = open_rows(table, records, plant)
    if len(records) > MAX_ORDERS:
        raise InputError(
            f"{table.place}: {len(records):,} orders are past the limit of {MAX_ORDERS:,}. Split the book."
        )
    reader = OrderReader(table, records, plant, types)
    orders = tuple(map(reader.order, records, names_of(table, records, "order")))
    reader.moments.check_columns()
    check_currencies(table, records, money)
    table.finish()
    if not orders:
        raise InputError(f"{table.place}: there are no orders below the header. Add a row for each.")
    if (pieces := sum(order.quantity for order in orders)) > MAX_PIECES:
        raise InputError(f"{table.place}: {pieces:,} pieces are past the limit of {MAX_PIECES:,}. Split the book.")
    warn_of_unserved_types(table, plant, orders)
    warn_of_changeover_values(table, plant, orders)
    if overdue := [order.name for order in orders if (order.due_min if order.promised is None else order.promised) < 0]:
        log.warning(f"{table.place}: due before the plan starts, and so late from that date: {some_of(overdue)}.")
    warn_of_promises_past_deadlines(table, orders)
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
