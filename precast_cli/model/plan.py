"""A plan: what is made, when, and what it earns."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Literal, NamedTuple

from precast_cli.model.instance import Instance, Order

if TYPE_CHECKING:
    import pandas as pd


class Piece(NamedTuple):
    """One piece's way through the line. Times are minutes from hour 0."""

    order: Order
    number: int  # Among its order's pieces, from 1.
    stage_ready: tuple[int, ...]
    stage_ends: tuple[int, ...]


@dataclass(frozen=True)
class Booking:
    """An accepted order, with its last piece's times. Times are minutes from hour 0."""

    order: Order
    stage_ready: tuple[int, ...]
    stage_ends: tuple[int, ...]
    due: int
    net_revenue: Fraction

    @property
    def completion(self) -> int:
        return self.stage_ends[-1]

    @property
    def tardiness(self) -> int:
        return max(0, self.completion - self.due)


@dataclass(frozen=True)
class Run:
    """How a plan was found. `trace` has (seconds, TNR) for each new best."""

    algorithm: str
    seed: int
    seconds: float
    iterations: int
    evaluations: int
    trace: tuple[tuple[float, float], ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class Plan:
    instance: Instance = field(repr=False)
    bookings: tuple[Booking, ...] = field(repr=False)  # In the order of their first pieces.
    exact_bound: Fraction | None = None
    run: Run | None = None
    pieces: tuple[Piece, ...] = field(default=(), repr=False)  # In production order.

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
        """Each piece's order, in production order. `evaluate` makes this plan of it again."""
        return [piece.order.name for piece in self.pieces]

    def stage_starts(self, piece: Piece) -> tuple[int, ...]:
        return tuple(map(self.instance.plant.begin, count(), piece.stage_ready, piece.order.minutes))

    @property
    def rejected(self) -> list[Order]:
        accepted = set(self.sequence)
        return [order for order in self.instance.orders if order.name not in accepted]

    @property
    def missed(self) -> list[str]:
        """The required orders that the plan lacks."""
        return [order.name for order in self.rejected if order.required]

    @property
    def status(self) -> Literal["optimal", "feasible", "infeasible"]:
        if self.missed:
            return "infeasible"
        return "optimal" if self.exact_bound == self.exact_tnr else "feasible"

    def to_frame(self, reasons: bool = True) -> "pd.DataFrame":
        """A row for each order, with the columns of `plan.csv`. The reasons for rejections take long on a huge book."""
        from precast_cli.outputs.as_frame import plan_frame

        return plan_frame(self, reasons)
