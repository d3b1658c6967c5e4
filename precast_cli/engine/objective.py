"""What a route earns if its last piece is finished at some moment."""

from precast_cli.engine.arrays import Integers
from precast_cli.engine.compiling.jit import inlined, rare
from precast_cli.engine.tables import (
    BONUS,
    DEADLINE,
    DUE,
    HOLD,
    LAST_DATE,
    LAST_PERMITTED,
    LEAD,
    PROFIT,
    QUOTE_COST,
    TARDINESS_COST,
    Tables,
)

NEVER = -(2**62)  # The value of a route that is too late, or not allowed.


@inlined
def value_at(tables: Tables, route: int, finish: int) -> int:
    """Its net revenue, with its bonus and its fines."""
    order = tables.routes[route]
    if tables.enumerates:
        cost = cost_by_enumeration(order, tables.day_ends, tables.due_step, finish + order[LEAD])
    else:
        cost = cost_at(tables, route, finish)
    value: int = order[PROFIT] + order[BONUS] - cost - fines_at(tables, route, finish)
    return value


@inlined
def fines_at(tables: Tables, route: int, finish: int) -> int:
    order = tables.routes[route]
    fines: int = tables.fine * (finish > order[HOLD]) + tables.deadline_fine * (finish > order[DEADLINE])
    return fines


@inlined
def cost_at(tables: Tables, route: int, finish: int) -> int:
    """What quoting and lateness take off its profit, by the due-date rule."""
    order, day_ends = tables.routes[route], tables.day_ends
    due: int = order[DUE]
    completion: int = finish + order[LEAD]
    if completion <= due:
        return 0
    before: int = order[LAST_DATE]
    tardiness_cost: int = order[TARDINESS_COST]
    quote_cost: int = order[QUOTE_COST]
    if completion >= before:
        return quote_cost * (before - due) + tardiness_cost * (completion - before)
    if tables.due_step:
        before = completion - (completion - due) % tables.due_step
        after = before + tables.due_step
    else:
        low, high = -1, len(day_ends) - 1
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if day_ends[middle] <= completion else (low, middle)
        before, after = max(due, day_ends[low]) if low >= 0 else due, day_ends[high]
    return quote_cost * (before - due) + min(tardiness_cost * (completion - before), quote_cost * (after - before))


@rare
def cost_by_enumeration(order: Integers, day_ends: Integers, due_step: int, completion: int) -> int:
    """The same by trying every permitted date, which is what HIG_ENUM does."""
    least: int = order[TARDINESS_COST] * max(0, completion - order[DUE])
    for number in range((order[LAST_PERMITTED] - order[DUE]) // due_step if due_step else len(day_ends)):
        date = order[DUE] + (number + 1) * due_step if due_step else day_ends[number]
        if order[DUE] < date <= order[LAST_PERMITTED]:
            cost = order[QUOTE_COST] * (date - order[DUE]) + order[TARDINESS_COST] * max(0, completion - date)
            least = min(least, cost)
    return least
