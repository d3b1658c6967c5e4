"""An order book together with its plant."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from numbers import Integral, Rational

from precast_cli.model.calendar import DAY, WEEK
from precast_cli.model.order import Order as Order
from precast_cli.model.order import Piece
from precast_cli.model.plant import Kind, Plant
from precast_cli.model.sequence import Entry, routes_of
from precast_cli.model.units import PoolKey, Unit
from precast_cli.support.errors import InputError, wrong_argument


@dataclass(frozen=True)
class Outset:
    """The state of the plant when a replanning begins.

    In an instance that has one, a required order stays in the plan even if it misses its deadline.

    Attributes
    ----------
    now : int
        The moment of the replanning, in minutes from hour 0. No new work starts before it.
    pieces : tuple of Piece
        The fixed pieces, line by line: those that are started or frozen. They come before all others, and no sequence
        changes their times. Their orders are required.
    holds : mapping of str to int
        By the name of a promised order: the latest completion that does not count as breaking its promise by choice.
    units : mapping
        By line and pool: how its first units stand at `now`, with every changeover that has begun by then.
    """

    now: int
    pieces: tuple[Piece, ...] = ()
    holds: Mapping[str, int] = field(default_factory=dict, hash=False)
    units: Mapping[int, Mapping[PoolKey, Sequence[Unit]]] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Instance:
    """One problem to solve: an order book together with the plant that is to make it.

    `read_instance` makes one from files or a DataFrame, and `generate` draws one at random. `len(instance)` is the
    number of orders. An instance cannot be changed; `dataclasses.replace` makes a changed copy.

    Attributes
    ----------
    plant : Plant
        The stages, calendars, resources and lines.
    orders : tuple of Order
        The orders, in the order of the book. An order's *index* is its position here. An order that is promised or has
        a `make_by` is marked as required, and so is every order of a contract that has a required one.
    name : str
        What reports call the instance. For one read from a file, this is the file's name without its ending.
    outset : Outset or None
        In a replanning, the present moment and the pieces that are already started. Otherwise None.

    Notes
    -----
    A *route* is an order on a line, numbered `line * len(instance) + index`. A sequence of routes has one for each
    piece that is still to be placed. For a piece that waits, `len(plant.all_lines) * len(instance)` is added.

    Examples
    --------
    >>> from precast_cli import generate
    >>> instance = generate(5)
    >>> len(instance), instance.orders[0].name
    (5, 'O01')
    >>> instance.indices(["O03", "O01"])
    [2, 0]
    """

    plant: Plant
    orders: tuple[Order, ...]
    name: str = ""
    outset: Outset | None = None

    def __post_init__(self) -> None:
        orders = [order for order in self.orders if isinstance(order, Order)]
        if any(_is_dated(order) or order.together for order in orders):
            binding = {order.together for order in orders if order.required or _is_dated(order)} - {""}
            marked = (
                replace(order, required=True) if _is_dated(order) or order.together in binding else order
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
            "lines": any(any(order.line_costs.values()) for order in self.orders),
            "replan": self.outset is not None,
        }
        own = (name for name, is_used in used.items() if is_used)
        return list(dict.fromkeys([*self.plant.features, *own, *self.shop_floor_features]))

    @cached_property
    def shop_floor_features(self) -> list[str]:
        """Those of its `features` that a plan has more keys for."""
        used = {"lead_hours": any(self.leads), "make_by": any(order.make_by is not None for order in self.orders)}
        return list(dict.fromkeys([*self.plant.shop_floor_features, *(name for name in used if used[name])]))

    @cached_property
    def has_changeovers(self) -> bool:
        """Whether any line has one. If none has, no piece waits."""
        return bool(self.plant.changeovers)

    @cached_property
    def leads(self) -> list[int]:
        """By order: the minutes from its last piece leaving the last stage until it is complete."""
        return [self.plant.lead if order.lead is None else order.lead for order in self.orders]

    @cached_property
    def groups(self) -> list[list[int]]:
        """The indices of the orders that stand or fall together. A lone order is a group of one."""
        members: dict[str | int, list[int]] = {}
        for index, order in enumerate(self.orders):
            members.setdefault(order.together or index, []).append(index)
        return list(members.values())

    @cached_property
    def group_of(self) -> list[int]:
        """By order: the position of its group in `groups`."""
        numbers = {index: number for number, members in enumerate(self.groups) for index in members}
        return [numbers[index] for index in range(len(self))]

    @property
    def now(self) -> int:
        """The moment before which no new work starts: hour 0, or that of the replanning."""
        return self.outset.now if self.outset else 0

    @cached_property
    def fixed_pieces(self) -> list[Piece]:
        """The outset's, with the orders as this instance has them."""
        pieces = self.outset.pieces if self.outset else ()
        return [piece._replace(order=self.orders[self.index_of[piece.order.name]]) for piece in pieces]

    @cached_property
    def last_fixed_orders(self) -> list[int]:
        """By line: the index of the order that its last fixed piece belongs to, or -1 if it has none."""
        lasts = {piece.line: self.index_of[piece.order.name] for piece in self.fixed_pieces}
        return [lasts.get(line, -1) for line in range(len(self.plant.all_lines))]

    @cached_property
    def open_quantities(self) -> list[int]:
        """By order: its pieces that are still to be placed."""
        fixed = Counter(piece.order.name for piece in self.fixed_pieces)
        return [order.quantity - fixed[order.name] for order in self.orders]

    @cached_property
    def piece_count(self) -> int:
        """How many pieces are still to be placed, if every order is accepted."""
        return sum(self.open_quantities)

    @cached_property
    def choices(self) -> list[dict[int, tuple[int, ...]]]:
        """By order: the lines that may make it, each with the minutes that it takes there."""
        lines = self.plant.all_lines
        if not self.plant.lines:
            return [{0: order.minutes} for order in self.orders]
        bound = {piece.order.name: piece.line for piece in self.fixed_pieces}
        return [
            {bound[order.name]: lines[bound[order.name]].scaled(order.minutes)}
            if order.name in bound
            else {number: minutes for number, line in enumerate(lines) if (minutes := order.minutes_on(line))}
            for order in self.orders
        ]

    @cached_property
    def twins(self) -> list[int]:
        """By line: the first one that is the same in every way, and so could take over its sequence."""
        busy = {piece.line for piece in self.fixed_pieces}
        pairs = list(zip(self.orders, self.choices, strict=True))
        units = self.outset.units if self.outset and self.has_changeovers else {}
        traits = [
            (
                number if number in busy else (line.plant, units.get(number)),
                [(on.get(number), order.cost_on(line)) for order, on in pairs],
            )
            for number, line in enumerate(self.plant.all_lines)
        ]
        return list(map(traits.index, traits))

    @cached_property
    def index_of(self) -> dict[str, int]:
        """By name: the order's index."""
        return {order.name: index for index, order in enumerate(self.orders)}

    def routes(self, sequence: Iterable[Entry]) -> list[int]:
        """Check a sequence, and return each piece's route."""
        return routes_of(self, sequence)

    def route(self, index: int, line: int, waits: bool = False) -> int:
        """The route of a piece of this order on this line."""
        return (line + len(self.plant.all_lines) * (waits and self.has_changeovers)) * len(self) + index

    def split_route(self, route: int) -> tuple[int, int, bool]:
        """A route's order, its line, and whether the piece waits."""
        rest, index = divmod(route, len(self))
        waits, line = divmod(rest, len(self.plant.all_lines))
        return index, line, bool(waits)

    def indices(self, sequence: Iterable[Entry]) -> list[int]:
        """Check a sequence, and return the index of each piece's order."""
        return [route % len(self) for route in self.routes(sequence)]

    @cached_property
    def horizon(self) -> int:
        """A moment by which any sequence is finished: one operation at a time, after the last holiday.

        An order's lead time comes on top.
        """
        plant = self.plant
        if self.features:
            busy = [self.now, *(order.release for order in self.orders), *(p.stage_ends[-1] for p in self.fixed_pieces)]
            return max(
                max(line.plant.regular_from * DAY, *busy) + WEEK * self._most_weeks(number)
                for number, line in enumerate(plant.all_lines)
            )
        workdays = 1
        for position, stage in enumerate(plant.stages):
            window = plant.working_time(stage).window
            per_day = DAY if stage.kind is Kind.CURING else min(window, DAY)
            awaits_week = stage.kind is Kind.UNINTERRUPTIBLE and window >= DAY and len(plant.workdays) < 7
            slack = 2 + (7 if awaits_week else 0)
            workdays += sum(minutes // per_day + slack for order in self.orders if (minutes := order.minutes[position]))
        weeks = workdays // len(plant.workdays) + 1
        return (plant.regular_from + 7 * weeks) * DAY

    def _most_weeks(self, line: int) -> int:
        """Stages may be open on different days, so each operation can wait a week."""
        own = self.plant.all_lines[line]
        plant = own.plant
        paces = [
            time.per_week if stage.kind is Kind.INTERRUPTIBLE else WEEK
            for stage, time in zip(plant.stages, plant.times, strict=True)
        ]
        return sum(
            quantity * (minutes // pace + 2)
            for order, quantity, choices in zip(self.orders, self.open_quantities, self.choices, strict=True)
            if line in choices
            for minutes, pace in zip(order.longest_minutes(own, choices[line]), paces, strict=True)
            if minutes
        )


def _is_dated(order: Order) -> bool:
    return order.promised is not None or order.make_by is not None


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
        if not exact or not all(isinstance(each, Rational) for each in (order.profit, *order.line_costs.values())):
            raise InputError(f"Order '{order.name}' has an amount that is not exact. Give each as a Fraction.")
    if not all(isinstance(lead, Integral) and lead >= 0 for lead in instance.leads):
        raise InputError("A lead time needs whole minutes, 0 or more.")
    for line in instance.plant.all_lines:
        _check_pools(line.plant)
    for order, choices in zip(instance.orders, instance.choices, strict=True):
        if not choices:
            raise InputError(f"No line may make order '{order.name}'. Check its type, its line and its hours.")


def _check_pools(plant: Plant) -> None:
    for stage in plant.stages:
        if not isinstance(stage.stations, Integral) or stage.stations < 1:
            raise InputError(f"Stage '{stage.name}' needs a whole number of stations, 1 or more.")
    for pool in plant.pools:
        if not (changeover := pool.changeover):
            continue
        stage, times = plant.stages[pool.first], {changeover.minutes, *(n for n, _ in changeover.table.values())}
        if stage.kind is Kind.CURING:
            raise InputError(f"Stage '{stage.name}' is curing, so no changeover can be done there.")
        if not all(isinstance(each, Integral) and each >= 0 for each in times):
            raise InputError(f"A changeover at '{stage.name}' needs whole minutes, 0 or more.")
        if not all(isinstance(each, Rational) and each >= 0 for each in changeover.costs):
            raise InputError(f"A changeover at '{stage.name}' needs each cost as a Fraction, 0 or more.")
