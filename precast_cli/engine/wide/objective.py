"""`cost_at` for vectors, in 32-bit floats. That is close enough to choose among moves."""

from precast_cli.engine.compiling.jit import inlined
from precast_cli.engine.compiling.lanes import Lanes, any_lane, least, most, quotient, repeat, where
from precast_cli.engine.tables import DUE, LAST_DATE, LEAD, QUOTE_COST, TARDINESS_COST, Tables
from precast_cli.engine.wide.tables import FAR


@inlined
def day_before(tables: Tables, moment: int) -> int:
    """The number of the last day end that is not after a moment, or -1."""
    low, high = -1, len(tables.day_ends)
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if tables.day_ends[middle] <= moment else (low, middle)
    return low


@inlined
def costs_at(tables: Tables, route: int, finishes: Lanes, day: int) -> Lanes:
    """`finishes` are on the clock. If day ends are quoted, `day` is a guess at `day_before` them."""
    order, day_ends = tables.routes[route], tables.day_ends
    due, span = min(order[DUE], FAR), min(order[LAST_DATE] - order[DUE], FAR)
    late = most(finishes + (order[LEAD] - due), 0)
    tardiness_cost, quote_cost = float(order[TARDINESS_COST]), float(order[QUOTE_COST])
    if span == 0:
        return late * tardiness_cost
    # The permitted dates before and after the completion, counted from the first.
    before, after = repeat(0, late), repeat(span, late)
    is_between = (late > 0) & (late < span)
    if tables.due_step:
        before = quotient(least(late, span), tables.due_step) * tables.due_step
        after = before + tables.due_step
    elif any_lane(is_between):
        while day > 0 and (day >= len(day_ends) or any_lane(is_between & (late < day_ends[day] - due))):
            day -= 1
        for number in range(max(day, 0), len(day_ends)):
            date = day_ends[number] - due
            is_past = late > date - 1
            before, after = where(is_past, max(date, 0), before), where(is_past, after, least(after, date))
            if not any_lane(is_between & is_past):
                break
    before = where(late < span, before, span)
    tardiness = (late - before) * tardiness_cost
    return before * quote_cost + where(late < span, least(tardiness, (after - before) * quote_cost), tardiness)
