"""Which station or resource a rejected order lacks."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from math import inf
from typing import TYPE_CHECKING, Literal, NamedTuple

from precast_cli.model.calendar import Window, WorkingTime
from precast_cli.model.changeover import Changeover
from precast_cli.model.floor import Floor
from precast_cli.model.instance import Instance
from precast_cli.model.order import Order, Piece, last_to_finish
from precast_cli.model.plan import Plan
from precast_cli.model.plant import Kind, Plant, Resource

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

SCARCE_FROM = 85  # Percent.
# A reason has a sentence for each line on which something is scarce. With more lines than this, it would be too long
# to read, so it names only what is scarce on the order's best line.
MOST_LINES_NAMED = 5


class Scarcity(NamedTuple):
    """`percent` is what the plan and the order together need of it, from the order's release to `until`.

    Both are None for a resource whose units are too few for the order even on an empty line.
    """

    kind: Literal["stage", "resource"]
    name: str
    line: int
    percent: int | None = None
    until: int | None = None


def without_changeovers(plant: Plant) -> Plant:
    """The same pools, but no changeover takes time or money. No order can be made sooner than it is first here."""
    return plant.with_changeovers(lambda each: Changeover(each.by))


def latest_finish(instance: Instance, order: Order) -> int | None:
    """When its last piece must have left the last stage, for its deadline and its `make_by`."""
    limits = [] if order.deadline is None else [order.deadline - instance.leads[instance.index_of[order.name]]]
    return min(limits + ([] if order.make_by is None else [order.make_by]), default=None)


def lines_to_name(instance: Instance, order: Order, best: int) -> list[int]:
    choices = instance.choices[instance.index_of[order.name]]
    return list(choices) if len(choices) <= MOST_LINES_NAMED else [best]


class EmptyLines:
    """An instance's lines before any piece, to find what an order lacks even when it is made first."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._floors: dict[tuple[int, Container[int]], Floor] = {}  # By line and unlimited resources.

    def holding_up(self, order: Order, best_line: int) -> tuple[Scarcity, ...]:
        """For an order that is late on every line: a resource without whose limit it would be in time, if any."""
        instance = self._instance
        for line in lines_to_name(instance, order, best_line):
            resources = instance.plant.all_lines[line].plant.resources
            if instance.twins[line] != line or not resources or order.quantity == 1:
                continue
            if not self._is_in_time(order, line, unlimited=range(len(resources))):
                continue
            pieces = self._pieces(order, line)
            for number, resource in enumerate(resources):
                is_short = resource.count < order.quantity and resource.serves(order.type)
                if is_short and _is_waited_for(resource, pieces) and self._is_in_time_with_more(order, line, number):
                    return (Scarcity("resource", resource.name, line),)
        return ()

    def _is_in_time_with_more(self, order: Order, line: int, number: int) -> bool:
        plant = self._instance.plant.all_lines[line].plant
        if not (resource := plant.resources[number]).changeover:
            return self._is_in_time(order, line, (number,))
        # More units may need changeovers too, which a resource without a limit would not show.
        more = replace(resource, count=resource.count + order.quantity)
        floor = Floor(plant.with_resources((*plant.resources[:number], more, *plant.resources[number + 1 :])), line)
        deadline = latest_finish(self._instance, order) or 0
        pieces = floor.trials(order, self._minutes(order, line), order.quantity, deadline)
        return last_to_finish(pieces).stage_ends[-1] <= deadline

    def _is_in_time(self, order: Order, line: int, unlimited: Container[int]) -> bool:
        deadline = latest_finish(self._instance, order) or 0
        if order.release + sum(self._minutes(order, line)) > deadline:
            return False
        return last_to_finish(self._pieces(order, line, unlimited, deadline)).stage_ends[-1] <= deadline

    def _pieces(self, order: Order, line: int, unlimited: Container[int] = (), until: float = inf) -> list[Piece]:
        if (line, unlimited) not in self._floors:
            self._floors[line, unlimited] = Floor(self._instance.plant.all_lines[line].plant, line, 0, unlimited)
        return self._floors[line, unlimited].trials(order, self._minutes(order, line), order.quantity, until)

    def _minutes(self, order: Order, line: int) -> tuple[int, ...]:
        return self._instance.choices[self._instance.index_of[order.name]][line]


def _is_waited_for(resource: Resource, pieces: list[Piece]) -> bool:
    """Whether a piece becomes ready for it just as one lets it go. If none does, more units would change nothing."""
    freed = {piece.stage_ends[resource.last] for piece in pieces}
    return any(piece.stage_ready[resource.first] in freed for piece in pieces)


def scarcest_on_line(plan: Plan, line: int, orders: list[Order]) -> dict[str, Scarcity]:
    """By the name of a rejected order: the fullest stage or resource that it needs on a line, if that is full.

    An order needs it from its release until it must leave the line for its deadline or its `make_by`. Without those,
    its latest due date counts.
    """
    instance, now, fullest = plan.instance, plan.instance.now, dict[str, Scarcity]()
    orders = [order for order in orders if _until(instance, order) > max(order.release, now)]
    spans = [(max(order.release, now), _until(instance, order)) for order in orders]
    percents = [SCARCE_FROM - 1] * len(orders)
    for use in _uses(plan, line, orders) if orders else ():
        for number, percent in zip(use.wanted, use.percents([spans[n] for n in use.wanted]), strict=True):
            if percent > percents[number]:
                percents[number] = percent
                fullest[orders[number].name] = Scarcity(use.kind, use.name, line, percent, spans[number][1])
    return fullest


def _until(instance: Instance, order: Order) -> int:
    latest = latest_finish(instance, order)
    return order.due_max - instance.leads[instance.index_of[order.name]] if latest is None else latest


class _Use(NamedTuple):
    """A stage or a resource with `units`: when the plan's pieces hold it, and how long rejected orders would."""

    kind: Literal["stage", "resource"]
    name: str
    units: int
    time: WorkingTime
    held: list[Window]
    wanted: dict[int, int]  # By the number of a rejected order: working minutes.

    def percents(self, spans: list[Window]) -> list[int]:
        """For each order in `wanted`, with its span: what it and the plan need of the working time within that."""
        import numpy as np

        if not spans:
            return []
        held, asked = (self._in_working_minutes(each) for each in (self.held, spans))
        # By any moment, each piece has held it for the time since it took it, less the time since it let it go.
        held_by = _time_since(held[:, 0], asked) - _time_since(held[:, 1], asked)
        needed = held_by[:, 1] - held_by[:, 0] + np.array(list(self.wanted.values()), np.int64)
        percents: list[int] = (100 * needed // np.maximum(1, self.units * (asked[:, 1] - asked[:, 0]))).tolist()
        return percents

    def _in_working_minutes(self, spans: list[Window]) -> "NDArray[np.int64]":
        import numpy as np

        moments, numbers = np.unique(np.fromiter(chain.from_iterable(spans), np.int64), return_inverse=True)
        return np.fromiter(map(self.time.worked_by, moments.tolist()), np.int64)[numbers].reshape(-1, 2)


def _time_since(events: "NDArray[np.int64]", moments: "NDArray[np.int64]") -> "NDArray[np.int64]":
    """For each moment, the sum of the times since each of the events that lie before it."""
    import numpy as np

    events = np.sort(events)
    count = events.searchsorted(moments)
    return np.asarray(count * moments - np.append(0, events.cumsum())[count], np.int64)


def _uses(plan: Plan, line: int, orders: list[Order]) -> Iterator[_Use]:
    """Of the line's stations, and then of its resources."""
    instance, plant = plan.instance, plan.instance.plant.all_lines[line].plant
    # An interruptible stage does no work between a piece's being ready and its start, so either moment will do there.
    unbroken = [n for n, stage in enumerate(plant.stages) if stage.kind is Kind.UNINTERRUPTIBLE]

    def starts_of(piece: Piece) -> Sequence[int]:
        starts = list(piece.stage_ready)
        for n in unbroken:
            starts[n] = plant.begin(n, starts[n], piece.minutes[n])
        return piece.known_starts or starts

    pieces = [(piece.order.type, starts_of(piece), piece.stage_ends) for piece in plan.pieces if piece.line == line]
    minutes = [instance.choices[instance.index_of[order.name]][line] for order in orders]
    for n, stage in enumerate(plant.stages):
        if stage.kind is not Kind.CURING:
            wanted = {number: orders[number].quantity * own[n] for number, own in enumerate(minutes) if own[n]}
            yield _Use(
                "stage", stage.name, stage.stations, plant.times[n], [(s[n], e[n]) for _, s, e in pieces], wanted
            )
    # Which changeovers a rejected order would need depends on its place, so it counts without any.
    empty, alone = Floor(without_changeovers(plant), line, instance.now), dict[int, Piece]()
    types = {order.type for order in orders} | {own for own, _, _ in pieces}
    for resource in plant.resources:
        first, last, time, served = (
            resource.first,
            resource.last,
            plant.times[resource.first],
            set(filter(resource.serves, types)),
        )
        wanted = {}
        for number, order in enumerate(orders):
            if order.type in served:
                piece = alone[number] = alone.get(number) or empty.trial(order, minutes[number])
                start = plant.begin(first, piece.stage_ready[first], piece.minutes[first])
                wanted[number] = order.quantity * (time.worked_by(piece.stage_ends[last]) - time.worked_by(start))
        held = [(starts[first], ends[last]) for own, starts, ends in pieces if own in served]
        yield _Use("resource", resource.name, resource.count, time, held, wanted)
