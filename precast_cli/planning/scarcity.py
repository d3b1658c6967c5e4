"""Which station or resource a rejected order lacks."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from precast_cli.model.calendar import WorkingTime
from precast_cli.model.floor import Floor
from precast_cli.model.instance import Instance, Order
from precast_cli.model.plan import Plan
from precast_cli.model.plant import Kind

SCARCE_FROM = 85  # Percent.


class Scarcity(NamedTuple):
    """`percent` is what the plan and the order together need of it, from the order's release to `until`.

    Both are None for a resource whose units are too few for the order even on an empty line.
    """

    kind: Literal["stage", "resource"]
    name: str
    line: int
    percent: int | None = None
    until: int | None = None


def holds_up_alone(instance: Instance, order: Order) -> tuple[Scarcity, ...]:
    """A resource without whose limit an order would meet its deadline when made first, if there is one."""
    for line, minutes in instance.choices[instance.index_of[order.name]].items():
        plant = instance.plant.all_lines[line].plant
        for resource in plant.resources:
            if resource.serves(order.type) and resource.count < order.quantity:
                floor = Floor(plant.with_resources(tuple(other for other in plant.resources if other is not resource)))
                if max(floor.add(order, minutes).stage_ends[-1] for _ in range(order.quantity)) <= (
                    order.deadline or 0
                ):
                    return (Scarcity("resource", resource.name, line),)
    return ()


class _Use:
    """The working time for which a plan's pieces hold something, from one stage to another."""

    def __init__(self, time: WorkingTime, count: int, spans: list[tuple[int, int]]) -> None:
        import numpy as np

        self.time, self.count = time, count
        self._spans = np.array([list(map(time.worked_by, span)) for span in spans], np.int64).reshape(-1, 2)

    def percent(self, start: int, end: int, more: int) -> int:
        first, last = self.time.worked_by(start), self.time.worked_by(end)
        clipped = self._spans.clip(first, last)
        return 100 * (int((clipped[:, 1] - clipped[:, 0]).sum()) + more) // max(1, self.count * (last - first))


class Loads:
    """Of one line."""

    def __init__(self, plan: Plan, line: int) -> None:
        self._instance, self._line = plan.instance, line
        plant = self._plant = plan.instance.plant.all_lines[line].plant
        times = [(each.order, plan.stage_starts(each), each.stage_ends) for each in plan.pieces if each.line == line]
        self._stations = {
            position: _Use(plant.times[position], 1, [(starts[position], ends[position]) for _, starts, ends in times])
            for position, stage in enumerate(plant.stages)
            if stage.kind is not Kind.CURING
        }
        self._units = {
            each: _Use(
                plant.times[each.first],
                each.count,
                [(starts[each.first], ends[each.last]) for order, starts, ends in times if each.serves(order.type)],
            )
            for each in plant.resources
        }

    def scarcest(self, order: Order) -> Scarcity | None:
        """Until its deadline, or without one its latest due date: the fullest thing that it needs, if that is full."""
        until = order.deadline if order.deadline is not None else order.due_max
        since = max(order.release, self._instance.now)
        if until <= since:
            return None
        fullest = max(self._needs(order, since, until), key=lambda need: need.percent or 0, default=None)
        return fullest if fullest and (fullest.percent or 0) >= SCARCE_FROM else None

    def _needs(self, order: Order, since: int, until: int) -> Iterator[Scarcity]:
        plant, line = self._plant, self._line
        minutes = self._instance.choices[self._instance.index_of[order.name]][line]
        for position, use in self._stations.items():
            if more := order.quantity * minutes[position]:
                yield Scarcity("stage", plant.stages[position].name, line, use.percent(since, until, more), until)
        alone = Floor(plant, line, since).add(order, minutes)
        for resource, use in self._units.items():
            if resource.serves(order.type):
                start = plant.begin(resource.first, alone.stage_ready[resource.first], minutes[resource.first])
                held = use.time.worked_by(alone.stage_ends[resource.last]) - use.time.worked_by(start)
                yield Scarcity("resource", resource.name, line, use.percent(since, until, order.quantity * held), until)
