"""The course of a dynamic run: a plan at hour 0, and another at each moment that has events."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, Protocol

from precast_cli.model.evaluator import book_next, meets_deadline, walk
from precast_cli.model.floor import floors_of
from precast_cli.model.instance import Instance
from precast_cli.model.plan import Plan
from precast_cli.model.records import StoredPlan
from precast_cli.planning.replanning.situation import Situation, Terms
from precast_cli.study.config import Policy
from precast_cli.study.dynamic.events import Arrival, Event, in_hours, knowing


class Planner(Protocol):
    """Makes the choices: a run searches for them, and `verify` reads them from the run's line."""

    def plan(self, instance: Instance) -> Plan: ...

    def replan(self, kept: Plan) -> Plan: ...


def plans_through(instance: Instance, events: Sequence[Event], policy: Policy, planner: Planner) -> Iterator[Plan]:
    """Each plan in turn. The planner is given only the orders and the closures that are known by then."""
    if policy == "hindsight":
        yield planner.plan(knowing(instance, events))
        return
    rush = {event.order for event in events if isinstance(event, Arrival)}
    known = _only(instance, instance.index_of.keys() - rush)
    yield (plan := planner.plan(known))
    for now, at_once in groupby(events, key=lambda event: event.at):
        news = list(at_once)
        instance = knowing(instance, news)
        arrived = [event.order for event in news if isinstance(event, Arrival)]
        book = _only(instance, {*plan.sequence, *arrived})  # A rejected order is gone for good.
        kept = Situation(book, StoredPlan.of(plan), now, [], Terms()).kept
        yield (plan := planner.replan(kept) if policy == "replan" else _with_at_the_end(kept, arrived))


def _only(instance: Instance, names: set[str]) -> Instance:
    return replace(instance, orders=tuple(order for order in instance.orders if order.name in names))


def _with_at_the_end(plan: Plan, arrived: list[str]) -> Plan:
    """Each new order goes to the end of the line where it earns most. The evaluator rejects it if it does not pay."""
    instance = plan.instance
    for group in sorted({instance.group_of[instance.index_of[name]] for name in arrived}):
        routes, floors = plan.routes, floors_of(instance)
        for index, line, waits in map(instance.split_route, routes):
            floors[line].add(instance.orders[index], instance.choices[index][line], waits)
        for index in instance.groups[group]:
            bookings = (book_next(instance, floors[line], index) for line in instance.choices[index])
            line = max(bookings, key=lambda booking: (meets_deadline(booking), booking.net_revenue)).line
            for _ in range(instance.open_quantities[index]):
                floors[line].add(instance.orders[index], instance.choices[index][line])
                routes.append(line * len(instance) + index)
        plan = walk(instance, routes)
    return plan


def _as_text(entry: tuple[str | None, ...]) -> str:
    order, line, *waits = entry
    return "".join([str(order), f"@{line}" if line else "", *(f":{each}" for each in waits)])


def course_of(events: Sequence[Event], plans: Sequence[Plan]) -> dict[str, Any]:
    """What only a dynamic run's line has. Times are hours. `plans` has the pieces not yet started at each planning."""
    last = plans[-1]
    return {
        "events": list(map(in_hours, events)),
        "plans": [list(map(_as_text, plan.open_sequence)) for plan in plans],
        "orders": [
            {
                "order": b.order.name,
                "due": b.due / 60,
                "completion": b.completion / 60,
                "net_revenue": float(b.net_revenue),
            }
            for b in last.bookings
        ],
        "broken_promises": sum(booking.tardiness > 0 for booking in last.bookings),
        "missed_deadlines": len(last.missed_deadlines),
        "moved_pieces": sum(map(moved_pieces, plans, plans[1:])),
    }


def moved_pieces(earlier: Plan, later: Plan) -> int:
    """The fewest earlier pieces whose removal leaves the others on their lines and in their order."""
    before, after = ([(piece.line, piece.order.name) for piece in plan.pieces] for plan in (earlier, later))
    return len(before) - _longest_common(before, after)


def _longest_common(one: list[tuple[int, str]], other: list[tuple[int, str]]) -> int:
    """The length of their longest common subsequence, with a row of its table in one integer (Hyyrö, 2004)."""
    places = defaultdict[tuple[int, str], int](int)
    for position, piece in enumerate(one):
        places[piece] |= 1 << position
    row = whole = (1 << len(one)) - 1
    for piece in other:
        matches = row & places[piece]
        row = ((row + matches) | (row - matches)) & whole
    return len(one) - row.bit_count()
