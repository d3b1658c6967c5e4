"""A generated instance as an order book."""

from fractions import Fraction

from precast_cli.files.book.columns import AMOUNTS, MOMENTS
from precast_cli.files.tables.csv_writer import csv_text
from precast_cli.files.values.numbers import show_number
from precast_cli.model.instance import Instance
from precast_cli.model.money import amounts


def orders_as_csv(instance: Instance) -> str:
    more = ["quantity", "release"] if instance.plant.format > 1 else []
    stages = [stage.name for stage in instance.plant.stages]
    own = list(dict.fromkeys(header for order in instance.orders for header in order.other_columns))
    rows: list[list[object]] = [["order", "type", *stages, *AMOUNTS, *MOMENTS, *more, *own]]

    def hours(minutes: int | None) -> str:
        return "" if minutes is None else show_number(Fraction(minutes, 60), 6)

    for order in instance.orders:
        dates = map(hours, (order.due_min, order.due_max, order.deadline))
        rows.append([order.name, order.type, *map(hours, order.minutes), *map(show_number, amounts(order)), *dates])
        rows[-1] += [order.quantity, hours(order.release)] if more else []
        rows[-1] += [order.other_columns.get(header, "") for header in own]
    return csv_text(rows, ending="\n")
