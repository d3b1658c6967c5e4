"""A run's rush orders and breakdowns: how they are drawn, and what each changes. Moments are minutes from hour 0."""

import math
import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from precast_cli.model.instance import Instance
from precast_cli.model.plant import Closure, Kind, Plant
from precast_cli.study.config import Breakdowns, Events

LATEST_ARRIVAL = Fraction(3, 5)  # Of the order's `due_min`.
MAX_BREAKDOWNS = 1000  # In one run, on average.

Share = Callable[[], float]  # Draws uniformly from 0 up to 1.


class Arrival(NamedTuple):
    at: int
    order: str


class Breakdown(NamedTuple):
    at: int
    until: int
    stage: str
    line: str | None


Event = Arrival | Breakdown


def draw_events(instance: Instance, wanted: Events, seed: int) -> list[Event]:
    """In the order of time. Each kind has random numbers of its own, so a level of one does not change the other."""
    # Python promises the same `random()` stream for the same seed in every version; NumPy's distributions do not.
    events: list[Event] = [*_arrivals(instance, wanted.rush_orders, random.Random(f"{seed}/rush").random)]
    if wanted.breakdowns:
        events += _breakdowns(instance, wanted.breakdowns, random.Random(f"{seed}/breakdowns").random)
    return sorted(events, key=lambda event: event.at)


def _arrivals(instance: Instance, rush_share: float, share: Share) -> Iterator[Arrival]:
    """A greater share adds rush orders, and leaves the others as they were.

    A contract arrives whole. The plant is already bound to a required order, so it knows of that one.
    """
    left = math.floor(Fraction(str(rush_share)) * len(instance) + Fraction(1, 2))
    for _, when, group in sorted((share(), share(), group) for group in instance.groups):
        orders = [instance.orders[index] for index in group]
        if len(orders) <= left and not orders[0].required:
            left -= len(orders)
            latest = max(0, math.floor(LATEST_ARRIVAL * min(order.due_min for order in orders)))
            yield from (Arrival(int(when * (latest + 1)), order.name) for order in orders)


def _breakdowns(instance: Instance, wanted: Breakdowns, share: Share) -> Iterator[Breakdown]:
    lines, stages, end = instance.plant.all_lines, _stations(instance.plant), _last_due_max(instance)
    shortest, longest = (round(hours * 60) for hours in wanted.hours)
    moment = 0.0
    while (moment := moment - wanted.every_hours * 60 * math.log(1 - share())) <= end:
        position, line = stages[int(share() * len(stages))], lines[int(share() * len(lines))]
        at = line.plant.times[position].next_work(math.ceil(moment))
        minutes = shortest + int(share() * (longest - shortest + 1))
        yield Breakdown(at, at + minutes, line.plant.stages[position].name, line.name)


def _stations(plant: Plant) -> list[int]:
    return [position for position, stage in enumerate(plant.stages) if stage.kind is not Kind.CURING]


def _last_due_max(instance: Instance) -> int:
    return max(order.due_max for order in instance.orders)


def obstacle_to(wanted: Events, instance: Instance) -> str | None:
    """Why these events cannot be drawn for this instance."""
    if wanted.rush_orders and all(order.required for order in instance.orders):
        return f"every order of {instance.name} is required or promised, so none can be a rush order. Take the key out."
    if not wanted.breakdowns:
        return None
    if not _stations(instance.plant):
        return "the plant has no stage but curing, so nothing can break down. Take 'breakdowns' out."
    if (count := _last_due_max(instance) / 60 / wanted.breakdowns.every_hours) > MAX_BREAKDOWNS:
        return (
            f"a run on {instance.name} would have about {count:,.0f} breakdowns, which is more than the limit of "
            f"{MAX_BREAKDOWNS:,}. Raise 'every_hours'."
        )
    return None


def knowing(book: Instance, events: Iterable[Event]) -> Instance:
    """The book with these rush orders released as they arrive, and its plant with these breakdowns as closures."""
    plant, releases = book.plant, {}
    for event in events:
        if isinstance(event, Arrival):
            releases[event.order] = event.at
        else:
            plant = _closed(plant, Closure(event.at, event.until, event.stage), event.line)
    orders = (
        replace(order, release=releases[order.name]) if order.name in releases else order for order in book.orders
    )
    return replace(book, plant=plant, orders=tuple(orders))


def _closed(plant: Plant, closure: Closure, line: str | None) -> Plant:
    if line is None:
        return replace(plant, closed=(*plant.closed, closure))
    lines = (
        replace(each, plant=_closed(each.plant, closure, None)) if each.name == line else each for each in plant.lines
    )
    return replace(plant, lines=tuple(lines))


def in_hours(event: Event) -> dict[str, Any]:
    """As a run's line has it."""
    return {key: value / 60 if isinstance(value, int) else value for key, value in event._asdict().items()}
