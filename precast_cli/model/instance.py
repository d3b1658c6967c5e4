"""Orders, and an order book together with its plant."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from numbers import Integral, Rational

from precast_cli.errors import InputError, suggest, wrong_argument
from precast_cli.model.calendar import DAY
from precast_cli.model.plant import Kind, Plant


@dataclass(frozen=True)
class Order:
    """Times are minutes from hour 0; the two costs are per hour."""

    name: str
    minutes: tuple[int, ...]
    profit: Fraction
    tardiness_cost: Fraction
    quote_cost: Fraction
    due_min: int
    due_max: int
    deadline: int | None = None
    required: bool = False
    type: str = ""
    other_columns: Mapping[str, str] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Instance:
    """One problem to solve."""

    plant: Plant
    orders: tuple[Order, ...]
    name: str = ""

    def __len__(self) -> int:
        return len(self.orders)

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {order.name: index for index, order in enumerate(self.orders)}

    def indices(self, sequence: Iterable[str | int]) -> list[int]:
        """Check a sequence of order names or indices, and return the indices."""
        if isinstance(sequence, str | bytes | Mapping) or not isinstance(sequence, Iterable):
            raise InputError(f"A sequence is a list of order names or indices, not {sequence!r:.60}.")
        indices: dict[int, None] = {}
        for item in sequence:
            index = self._index(item)
            if index in indices:
                raise InputError(f"The sequence has order '{self.orders[index].name}' twice. List each order once.")
            indices[index] = None
        return list(indices)

    def _index(self, item: object) -> int:
        if isinstance(item, str):
            if item not in self.index_of:
                raise InputError(f"The sequence has the unknown order '{item}'. {suggest(item, self.index_of)}")
            return self.index_of[item]
        if isinstance(item, bool) or not isinstance(item, Integral) or not 0 <= int(item) < len(self):
            raise InputError(f"The sequence has {item!r:.60}. Use order names, or indices from 0 to {len(self) - 1}.")
        return int(item)

    @cached_property
    def horizon(self) -> int:
        """A moment by which any sequence is finished: one operation at a time, after the last holiday."""
        plant = self.plant
        workdays = 1
        for position, stage in enumerate(plant.stages):
            window = plant.working_time(stage).window
            per_day = DAY if stage.kind is Kind.CURING else min(window, DAY)
            awaits_week = stage.kind is Kind.UNINTERRUPTIBLE and window >= DAY and len(plant.workdays) < 7
            slack = 2 + (7 if awaits_week else 0)
            workdays += sum(minutes // per_day + slack for order in self.orders if (minutes := order.minutes[position]))
        weeks = workdays // len(plant.workdays) + 1
        return (plant.regular_time.regular_from + 7 * weeks) * DAY


def check_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise wrong_argument("instance", instance, "Give an Instance, as read_instance() or generate() returns it.")


def check_solvable(instance: Instance) -> None:
    """What the readers ensure, and the kernels trust, of an instance that a program may have built itself."""
    check_instance(instance)
    if not isinstance(instance.plant, Plant) or not all(isinstance(order, Order) for order in instance.orders):
        raise InputError("An Instance holds a Plant and a tuple of Orders. Make it with read_instance().")
    if not instance.orders or len(instance.index_of) < len(instance):
        raise InputError("An Instance needs at least one order, and a different name for each.")
    stages = len(instance.plant.stages)
    for order in instance.orders:
        if len(order.minutes) != stages or not all(isinstance(each, Integral) and each >= 0 for each in order.minutes):
            raise InputError(f"Order '{order.name}' needs whole minutes, 0 or more, for each of the {stages} stages.")
        exact = isinstance(order.tardiness_cost, Fraction) and isinstance(order.quote_cost, Fraction)
        if not exact or not isinstance(order.profit, Rational):
            raise InputError(f"Order '{order.name}' has an amount that is not exact. Give each as a Fraction.")
