"""A plan: what is made, when, and what it earns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Literal, NamedTuple

from precast_cli.model.instance import Instance
from precast_cli.model.order import Order, Piece

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Booking:
    """An accepted order, with its last piece's times. Times are minutes from hour 0."""

    order: Order
    stage_ready: tuple[int, ...]
    stage_ends: tuple[int, ...]
    due: int
    net_revenue: Fraction
    line: int = 0  # A position in `Plant.all_lines`.

    @property
    def misses_deadline(self) -> bool:
        return self.order.deadline is not None and self.completion > self.order.deadline

    @property
    def completion(self) -> int:
        return self.stage_ends[-1]

    @property
    def tardiness(self) -> int:
        return max(0, self.completion - self.due)


@dataclass(frozen=True)
class Run:
    """How a plan was found. `trace` has (seconds, TNR) for each new best.

    `evaluations` is the sum of the candidates that were `scored`, and those `ruled_out` as the same plan as another.
    """

    algorithm: str
    seed: int
    seconds: float
    iterations: int
    evaluations: int
    trace: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    ruled_out: int = 0
    trace_evaluations: tuple[int, ...] = field(default=(), repr=False)  # The count at each entry of `trace`.

    @property
    def scored(self) -> int:
        return self.evaluations - self.ruled_out


ChangeKind = Literal[
    "late", "later", "earlier", "accepted", "dropped", "cancelled", "delivered", "moved_line", "redone"
]


class Change(NamedTuple):
    """`was` and `now` are minutes from hour 0, or for `moved_line` the lines' names."""

    order: str
    kind: ChangeKind
    was: int | str | None
    now: int | str | None


class Price(NamedTuple):
    """How much more profit a rejected group needs, for a plan with it to earn as much. If not proved, less may do."""

    rise: Fraction
    is_proved: bool


class Faults(NamedTuple):
    """What a replanning avoids before it looks at money, the first before the second."""

    missed_deadlines: int
    broken_promises: int


@dataclass(frozen=True)
class Plan:
    instance: Instance = field(repr=False)
    bookings: tuple[Booking, ...] = field(repr=False)  # In the order of their first pieces.
    exact_bound: Fraction | None = None
    run: Run | None = None
    pieces: tuple[Piece, ...] = field(default=(), repr=False)  # Line by line, in production order.
    # After a replanning: how it differs from the earlier plan, and what the earlier sequence would earn now.
    changes: tuple[Change, ...] = field(default=(), repr=False)
    kept_sequence_tnr: float | None = None
    prices: Mapping[str, Price] = field(default_factory=dict, repr=False, hash=False)  # By rejected order, if known.

    @cached_property
    def exact_tnr(self) -> Fraction:
        return sum((booking.net_revenue for booking in self.bookings), Fraction(0))

    @property
    def tnr(self) -> float:
        return float(self.exact_tnr)

    @property
    def bound(self) -> float | None:
        """A proved upper bound on the TNR of any plan, if the algorithm gives one."""
        return None if self.exact_bound is None else float(self.exact_bound)

    @property
    def sequence(self) -> list[str]:
        """The accepted orders' names, in the order of their first pieces."""
        return [booking.order.name for booking in self.bookings]

    @property
    def piece_sequence(self) -> list[str]:
        """Each piece's order, as `order@line` if the plant lists lines. `evaluate` makes this plan of it again."""
        lines = self.instance.plant.lines
        return [f"{each.order.name}@{lines[each.line].name}" if lines else each.order.name for each in self.pieces]

    @property
    def routes(self) -> list[int]:
        """Of the pieces that are not fixed."""
        instance = self.instance
        pairs = ((instance.index_of[piece.order.name], piece) for piece in self.pieces)
        return [
            piece.line * len(instance) + index
            for index, piece in pairs
            if piece.number > piece.order.quantity - instance.open_quantities[index]
        ]

    @property
    def open_sequence(self) -> list[tuple[str, str | None]]:
        """The same by name, with each one's line."""
        orders, lines = self.instance.orders, self.instance.plant.all_lines
        return [(orders[route % len(orders)].name, lines[route // len(orders)].name) for route in self.routes]

    def stage_starts(self, piece: Piece) -> tuple[int, ...]:
        begin = self.instance.plant.all_lines[piece.line].plant.begin
        return piece.known_starts or tuple(map(begin, count(), piece.stage_ready, piece.minutes))

    @property
    def rejected(self) -> list[Order]:
        accepted = set(self.sequence)
        return [order for order in self.instance.orders if order.name not in accepted]

    @property
    def missed(self) -> list[str]:
        """The required orders that the plan lacks."""
        return [order.name for order in self.rejected if order.required]

    @property
    def missed_deadlines(self) -> list[str]:
        """The orders that it makes too late. Only a replanning keeps such."""
        return [booking.order.name for booking in self.bookings if booking.misses_deadline]

    @property
    def merit(self) -> tuple[int, int, Fraction]:
        """Greater for a better plan."""
        return -self.faults.missed_deadlines - len(self.missed), -self.faults.broken_promises, self.exact_tnr

    @property
    def faults(self) -> Faults:
        holds = self.instance.outset.holds if self.instance.outset else {}
        broken = sum(each.completion > holds.get(each.order.name, each.completion) for each in self.bookings)
        return Faults(len(self.missed_deadlines), broken)

    @property
    def status(self) -> Literal["optimal", "feasible", "infeasible"]:
        if self.missed or self.missed_deadlines:
            return "infeasible"
        return "optimal" if self.exact_bound == self.exact_tnr else "feasible"

    def to_frame(self, reasons: bool = True) -> "pd.DataFrame":
        """A row for each order, with the columns of `plan.csv`. The reasons for rejections take long on a huge book."""
        from precast_cli.outputs.as_frame import plan_frame

        return plan_frame(self, reasons)
