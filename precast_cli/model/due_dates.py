"""Net revenue, and the due date that makes the most of it."""

from fractions import Fraction

from precast_cli.model.instance import Order


def net_revenue(order: Order, completion: int, due: int) -> Fraction:
    cost = order.tardiness_cost * max(0, completion - due) + order.quote_cost * (due - order.due_min)
    return order.profit - cost / 60


def permitted_dates(order: Order, step: int) -> range:
    return range(order.due_min, order.due_max + 1, step)


def due_by_rule(order: Order, completion: int, step: int) -> int:
    """The best due date without a search. The earliest wins ties."""
    if order.quote_cost >= order.tardiness_cost or completion <= order.due_min:
        return order.due_min
    last = permitted_dates(order, step)[-1]
    if completion >= last:
        return last
    before = completion - (completion - order.due_min) % step
    # Quoting one step later costs a whole step, and saves the tardiness since `before`.
    pays = order.quote_cost * step < order.tardiness_cost * (completion - before)
    return before + step if pays else before


def due_by_enumeration(order: Order, completion: int, step: int) -> int:
    """The best due date, by trying them all. The earliest wins ties."""
    return max(permitted_dates(order, step), key=lambda due: net_revenue(order, completion, due))
