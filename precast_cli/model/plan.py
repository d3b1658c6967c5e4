"""A plan: what is made, when, and what it earns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import count, groupby
from typing import TYPE_CHECKING, Literal, NamedTuple

from precast_cli.model import layouts
from precast_cli.model.instance import Instance
from precast_cli.model.order import Order, Piece
from precast_cli.model.sequence import WAIT

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Booking:
    """An accepted order in a plan. Times are minutes from hour 0.

    Attributes
    ----------
    order : Order
        The order. After a replanning, its `promised` is the date that the earlier plan quoted.
    stage_ready, stage_ends : tuple of int
        When its last piece is ready for each stage, and when it leaves it.
    due : int
        The date to quote, or the one that is promised.
    net_revenue : Fraction
        Its profit, less the costs of a later date, of lateness and of its line.
    line : int
        A position in `Plant.all_lines`.
    lead : int
        Its lead time: the order's own, or else the plant's.
    finish : int
        When its last piece leaves the last stage.
    completion : int
        When it can be at the customer's: `finish` plus `lead`.
    tardiness : int
        The minutes by which `completion` is after `due`, or 0.
    misses_deadline : bool
        Whether `completion` is after the order's deadline, or `finish` after its `make_by`. Only a plan that keeps
        promises holds such an order.
    misses_make_by : bool
        Whether `finish` is after the order's `make_by`.
    """

    order: Order
    stage_ready: tuple[int, ...]
    stage_ends: tuple[int, ...]
    due: int
    net_revenue: Fraction
    line: int = 0
    lead: int = 0

    @property
    def misses_deadline(self) -> bool:
        return (self.order.deadline is not None and self.completion > self.order.deadline) or self.misses_make_by

    @property
    def misses_make_by(self) -> bool:
        return self.order.make_by is not None and self.finish > self.order.make_by

    @property
    def finish(self) -> int:
        return self.stage_ends[-1]

    @property
    def completion(self) -> int:
        return self.stage_ends[-1] + self.lead

    @property
    def tardiness(self) -> int:
        return max(0, self.completion - self.due)


@dataclass(frozen=True)
class Run:
    """How a plan was found.

    Attributes
    ----------
    algorithm : str
        Its name.
    seed : int
        Of its random numbers.
    seconds : float
        How long the search took, without preparing it.
    iterations : int
        The rounds of the algorithm's main loop.
    evaluations : int
        The candidate sequences that were `scored` or `ruled_out`.
    scored : int
        Those whose TNR was worked out.
    ruled_out : int
        Those that were known to give the same plan as another.
    trace : tuple of (float, float)
        The seconds and the TNR at each new best plan.
    trace_evaluations : tuple of int
        The count of evaluations at each entry of `trace`.
    """

    algorithm: str
    seed: int
    seconds: float
    iterations: int
    evaluations: int
    trace: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    ruled_out: int = 0
    trace_evaluations: tuple[int, ...] = field(default=(), repr=False)

    @property
    def scored(self) -> int:
        return self.evaluations - self.ruled_out


ChangeKind = Literal[
    "late", "later", "earlier", "accepted", "dropped", "cancelled", "delivered", "moved_line", "redone"
]


class Change(NamedTuple):
    """One way in which a replanned plan differs from the earlier one. An order may have several.

    Attributes
    ----------
    order : str
        The order's name.
    kind : str
        `late`, `later`, `earlier`, `accepted`, `dropped`, `cancelled`, `delivered`, `moved_line` or `redone`.
    was, now : int, str or None
        The order's completion before and now, in minutes from hour 0, or None where it has none. For `late` they are
        its promise and its completion, for `redone` a casting's two starts, and for `moved_line` the lines' names.
    """

    order: str
    kind: ChangeKind
    was: int | str | None
    now: int | str | None


class Price(NamedTuple):
    """How much more profit a rejected order or contract needs to be worth taking.

    Attributes
    ----------
    rise : Fraction
        With this much more profit, a plan that holds it earns as much as the plan without it.
    is_proved : bool
        Whether both plans are proved optimal. If not, less may do.
    """

    rise: Fraction
    is_proved: bool


class Faults(NamedTuple):
    """What a replanning avoids before it looks at money, the first before the second.

    Attributes
    ----------
    missed_deadlines : int
        The promised or required orders that are complete after their deadlines, or made after their `make_by`.
    broken_promises : int
        The orders that are complete after their promised dates, and also later than with the sequence kept.
    """

    missed_deadlines: int
    broken_promises: int


class LatePromise(NamedTuple):
    """A promised order that `solve` made late, or later than it had to be, because that earns more.

    Attributes
    ----------
    order : str
        The order's name.
    possible : int
        A completion that it could have had, in minutes from hour 0.
    gives_way_to : tuple of str
        The orders that are not required, and have a piece ahead of its last. Empty if they are not what holds it up.
    """

    order: str
    possible: int
    gives_way_to: tuple[str, ...]


@dataclass(frozen=True)
class Plan:
    """Which orders are accepted, for what dates, and when each piece is made. Times are minutes from hour 0.

    `solve`, `evaluate` and `replan` return one. `to_frame` gives it as a table.

    Attributes
    ----------
    tnr : float
        The total net revenue: the accepted orders' net revenues, less `changeover_cost`.
    bound : float or None
        A proved upper bound on the TNR of any plan, if the algorithm gives one.
    exact_tnr, exact_bound : Fraction
        The same two without rounding. The bound may be None.
    changeover_cost : Fraction
        What the changeovers of all its pieces cost.
    changeover_minutes : int
        How long they take.
    batches : int
        The runs of one order's pieces on a line with no other piece between them. Started pieces count too.
    status : str
        `optimal` if that is proved, `infeasible` if a required order is left out or too late, and otherwise `feasible`.
    sequence : list of str
        The accepted orders' names, in the order of their first pieces.
    bookings : tuple of Booking
        The same orders, with their dates and net revenues.
    rejected : list of Order
        The orders that are not accepted.
    pieces : tuple of Piece
        Line by line, in the order of production. `stage_starts(piece)` gives a piece's starts.
    piece_sequence : list of str
        Each piece's order, as `order@line` if the plant lists lines, and with `:wait` if the piece waits. `evaluate`
        makes this plan of it again.
    instance : Instance
        What was planned.
    run : Run or None
        How the search went. None if there was no search.
    missed : list of str
        The required orders that the plan lacks. Only `evaluate` gives such a plan.
    missed_deadlines : list of str
        The accepted orders that are complete after their deadlines. Only a plan that keeps promises has any.
    faults : Faults
        The counts of missed deadlines, and of promises that were broken by choice.
    late_promises : tuple of LatePromise
        After `solve`: the promised orders that it made wait.
    prices : mapping of str to Price
        By rejected order: what it would need to be worth taking. Only the command line fills this in.
    changes : tuple of Change
        After `replan`: how it differs from the earlier plan, with the missed promises first.
    missed_before : frozenset of str
        After `replan`: those of `missed_deadlines` that were at least as late in the earlier plan.
    quoted_before : mapping of str to int or None
        After `replan`: by order of the earlier plan, the date that it quoted, or None if it rejected the order.
    kept_sequence_tnr : float or None
        After `replan`: what the earlier sequence would earn now, with no new order but the required ones.
    new_orders_tnr : float or None
        After `replan`: the net revenue of the accepted orders that the kept sequence does not hold.
    reshuffling_gain : float or None
        After `replan`: how much more all other orders earn than in the kept sequence. It is negative if they earn less.
    """

    instance: Instance = field(repr=False)
    bookings: tuple[Booking, ...] = field(repr=False)
    exact_bound: Fraction | None = None
    run: Run | None = None
    pieces: tuple[Piece, ...] = field(default=(), repr=False)
    changes: tuple[Change, ...] = field(default=(), repr=False)
    kept_sequence_tnr: float | None = None
    prices: Mapping[str, Price] = field(default_factory=dict, repr=False, hash=False)
    new_orders_tnr: float | None = field(default=None, repr=False)
    missed_before: frozenset[str] = field(default=frozenset(), repr=False)
    late_promises: tuple[LatePromise, ...] = field(default=(), repr=False)
    quoted_before: Mapping[str, int | None] = field(default_factory=dict, repr=False, hash=False)

    @property
    def reshuffling_gain(self) -> float | None:
        if self.kept_sequence_tnr is None:
            return None
        return round(self.tnr - self.kept_sequence_tnr - (self.new_orders_tnr or 0), 6) or 0.0

    @cached_property
    def exact_tnr(self) -> Fraction:
        return sum((booking.net_revenue for booking in self.bookings), -self.changeover_cost)

    @cached_property
    def changeover_cost(self) -> Fraction:
        return sum((use.cost for piece in self.pieces for use in piece.uses if use.cost), Fraction(0))

    @property
    def changeover_minutes(self) -> int:
        return sum(piece.changeover_minutes for piece in self.pieces)

    @property
    def batches(self) -> int:
        return sum(1 for _ in groupby((piece.line, piece.order.name) for piece in self.pieces))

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
        """Each piece as an entry of a sequence. `evaluate` makes this plan of it again."""
        lines = [f"@{line.name}" for line in self.instance.plant.lines] or [""]
        return [each.order.name + lines[each.line] + f":{WAIT}" * each.waits for each in self.pieces]

    @property
    def routes(self) -> list[int]:
        """Of the pieces that are not fixed."""
        instance = self.instance
        pairs = ((instance.index_of[piece.order.name], piece) for piece in self.pieces)
        return [
            instance.route(index, piece.line, piece.waits)
            for index, piece in pairs
            if piece.number > piece.order.quantity - instance.open_quantities[index]
        ]

    @property
    def open_sequence(self) -> list[tuple[str, str | None] | tuple[str, str | None, str]]:
        """The same by name, with each one's line, and with `"wait"` for a piece that waits."""
        orders, lines = self.instance.orders, self.instance.plant.all_lines
        return [
            (orders[index].name, lines[line].name, WAIT) if waits else (orders[index].name, lines[line].name)
            for index, line, waits in map(self.instance.split_route, self.routes)
        ]

    def stage_starts(self, piece: Piece) -> tuple[int, ...]:
        """When each stage's work on the piece begins."""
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
        """The orders that it makes too late. Only a plan that keeps promises holds such."""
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
        frame: pd.DataFrame = layouts.plan_frame(self, reasons)
        return frame
