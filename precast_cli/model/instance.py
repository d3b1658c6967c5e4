"""Orders, and an order book together with its plant."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import islice
from numbers import Integral, Rational

from precast_cli.errors import InputError, suggest, wrong_argument
from precast_cli.model.calendar import DAY, WEEK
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
    quantity: int = 1  # `minutes` are for one piece; the amounts are for the whole order.
    release: int = 0
    together: str = ""  # Orders with the same text here are all accepted, or none.
    promised: int | None = None  # Its only permitted due date. It makes the order required.


@dataclass(frozen=True)
class Instance:
    """One problem to solve."""

    plant: Plant
    orders: tuple[Order, ...]
    name: str = ""

    def __post_init__(self) -> None:
        """A promised order is required, and so is every order of a contract that has a required one."""
        orders = [order for order in self.orders if isinstance(order, Order)]
        if any(order.promised is not None or order.together for order in orders):
            binding = {order.together for order in orders if order.required or order.promised is not None} - {""}
            marked = (
                replace(order, required=True) if order.promised is not None or order.together in binding else order
                for order in orders
            )
            object.__setattr__(self, "orders", tuple(marked))

    def __len__(self) -> int:
        return len(self.orders)

    @cached_property
    def features(self) -> list[str]:
        """What it has that the article's problem lacks, by the names of the files."""
        used = {
            "quantity": any(order.quantity > 1 for order in self.orders),
            "release": any(order.release > 0 for order in self.orders),
            "together": len(self.groups) < len(self),
            "promised": any(order.promised is not None for order in self.orders),
        }
        return [*self.plant.features, *(name for name, is_used in used.items() if is_used)]

    @cached_property
    def groups(self) -> list[list[int]]:
        """The indices of the orders that stand or fall together. A lone order is a group of one."""
        members: dict[str | int, list[int]] = {}
        for index, order in enumerate(self.orders):
            members.setdefault(order.together or index, []).append(index)
        return list(members.values())

    @cached_property
    def group_of(self) -> list[int]:
        numbers = {index: number for number, members in enumerate(self.groups) for index in members}
        return [numbers[index] for index in range(len(self))]

    @cached_property
    def piece_count(self) -> int:
        return sum(order.quantity for order in self.orders)

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {order.name: index for index, order in enumerate(self.orders)}

    def indices(self, sequence: Iterable[str | int]) -> list[int]:
        """Check a sequence of order names or indices, and return the index of each piece's order.

        An order that is given once stands for all its pieces, one after another.
        """
        if isinstance(sequence, str | bytes | Mapping) or not isinstance(sequence, Iterable):
            raise InputError(f"A sequence is a list of order names or indices, not {sequence!r:.60}.")
        given = list(map(self._index, islice(sequence, self.piece_count + 1)))
        counts = Counter(given)
        for index, count in counts.items():
            order = self.orders[index]
            if count > 1 and order.quantity == 1:
                raise InputError(f"The sequence has order '{order.name}' twice. List each order once.")
            if count not in (1, order.quantity):
                raise InputError(
                    f"The sequence has order '{order.name}' {count} times, but its quantity is {order.quantity}. "
                    "List it once, or once for each piece."
                )
        return [index for index in given for _ in range(self.orders[index].quantity // counts[index])]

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
        if self.features:
            return max(plant.regular_from * DAY, *(order.release for order in self.orders)) + WEEK * self._most_weeks()
        workdays = 1
        for position, stage in enumerate(plant.stages):
            window = plant.working_time(stage).window
            per_day = DAY if stage.kind is Kind.CURING else min(window, DAY)
            awaits_week = stage.kind is Kind.UNINTERRUPTIBLE and window >= DAY and len(plant.workdays) < 7
            slack = 2 + (7 if awaits_week else 0)
            workdays += sum(minutes // per_day + slack for order in self.orders if (minutes := order.minutes[position]))
        weeks = workdays // len(plant.workdays) + 1
        return (plant.regular_from + 7 * weeks) * DAY

    def _most_weeks(self) -> int:
        """Stages may be open on different days, so each operation can wait a week."""
        paces = [
            time.per_week if stage.kind is Kind.INTERRUPTIBLE else WEEK
            for stage, time in zip(self.plant.stages, self.plant.times, strict=True)
        ]
        return sum(
            order.quantity * (minutes // pace + 2)
            for order in self.orders
            for minutes, pace in zip(order.minutes, paces, strict=True)
            if minutes
        )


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
        if not isinstance(order.quantity, Integral) or order.quantity < 1:
            raise InputError(f"Order '{order.name}' needs a whole quantity of 1 or more.")
        exact = isinstance(order.tardiness_cost, Fraction) and isinstance(order.quote_cost, Fraction)
        if not exact or not isinstance(order.profit, Rational):
            raise InputError(f"Order '{order.name}' has an amount that is not exact. Give each as a Fraction.")
