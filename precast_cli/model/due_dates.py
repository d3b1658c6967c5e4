"""Net revenue, and the due date that makes the most of it."""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction

from precast_cli.model.instance import Order
from precast_cli.model.plant import Plant, QuoteCostFrom, Quoting


def costed_minutes(order: Order, due: int, since: QuoteCostFrom) -> int:
    """Those for which quoting this date costs the order's `quote_cost`."""
    return due if since == QuoteCostFrom.START else max(0, due - order.due_min)


def net_revenue(order: Order, completion: int, due: int, since: QuoteCostFrom = QuoteCostFrom.DUE_MIN) -> Fraction:
    cost = order.tardiness_cost * max(0, completion - due) + order.quote_cost * costed_minutes(order, due, since)
    return order.profit - cost / 60


def first_date(order: Order) -> int:
    return order.due_min if order.promised is None else order.promised


def permitted_dates(order: Order, plant: Plant) -> Sequence[int]:
    if order.promised is not None:
        return [order.promised]
    if plant.quote is Quoting.STEPS:
        return range(order.due_min, order.due_max + 1, plant.due_step)
    ends = plant.day_ends
    return [order.due_min, *ends[bisect_right(ends, order.due_min) : bisect_right(ends, order.due_max)]]


def due_by_rule(order: Order, completion: int, plant: Plant) -> int:
    """The best due date without trying them all. The earliest wins ties."""
    dates = permitted_dates(order, plant)
    if order.quote_cost >= order.tardiness_cost or completion <= dates[0]:
        return dates[0]
    if completion >= dates[-1]:
        return dates[-1]
    number = bisect_right(dates, completion)
    before, after = dates[number - 1], dates[number]
    # Quoting the later date costs the whole gap, and saves the tardiness since `before`.
    pays = order.quote_cost * (after - before) < order.tardiness_cost * (completion - before)
    return after if pays else before


def due_by_enumeration(order: Order, completion: int, plant: Plant) -> int:
    """The best due date, by trying them all. The earliest wins ties."""
    return max(
        permitted_dates(order, plant), key=lambda due: net_revenue(order, completion, due, plant.quote_cost_from)
    )
