"""Orders, and an order book together with its plant."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from precast_cli.errors import InputError, suggest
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

    def _index(self, item: str | int) -> int:
        if isinstance(item, str):
            if item not in self.index_of:
                raise InputError(f"The sequence has the unknown order '{item}'. {suggest(item, self.index_of)}")
            return self.index_of[item]
        if isinstance(item, bool) or not hasattr(item, "__index__") or not 0 <= item < len(self):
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
