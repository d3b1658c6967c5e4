"""What every output of a plan says, before it is laid out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from precast_cli.model.instance import Order
from precast_cli.model.plan import Piece, Plan
from precast_cli.model.plant import Kind
from precast_cli.outputs.cells import Column, Sheet, Value, hours, money, piece_name, shown
from precast_cli.outputs.reasons import reason_text
from precast_cli.planning.reasons import Reason
from precast_cli.wording import some_of


class Operation(NamedTuple):
    """From the first minute of a piece's work on a stage to the last, or for as long as it holds a unit."""

    position: int  # The piece's, in the sequence.
    number: int  # Its order's, among the quotes.
    start: int
    end: int
    piece: Piece


@dataclass(frozen=True)
class PlanView:
    plan: Plan
    reasons: Mapping[str, Reason]

    def moment(self, minutes: int | None) -> Value:
        """A date and time if the plant has a start, else hours."""
        return None if minutes is None else self.plan.instance.plant.wall_clock(minutes) or hours(minutes)

    def when(self, minutes: int) -> str:
        moment = self.moment(minutes)
        return shown(moment) if isinstance(moment, datetime) else f"hour {shown(moment)}"

    @property
    def gap_percent(self) -> float | None:
        """Rounded up, so that "at most" stays true."""
        bound = self.plan.exact_bound
        if bound is None or (bound <= 0 and bound != self.plan.exact_tnr):
            return None
        return math.ceil(10_000 * (bound - self.plan.exact_tnr) / (bound or 1)) / 100

    @property
    def verdict(self) -> str:
        plan = self.plan
        if plan.missed:
            return f"This sequence misses required orders: {some_of(plan.missed)}."
        if plan.status == "optimal":
            return "Proved optimal: no plan earns more."
        if plan.exact_bound is None:
            return ""
        gap = "" if self.gap_percent is None else f"This is at most {self.gap_percent:g}% below the best possible. "
        return f"{gap}No plan earns more than {money(math.ceil(plan.exact_bound * 100) / 100)}."

    @property
    def has_pieces(self) -> bool:
        return self.plan.instance.plant.format > 1

    def reason(self, order: Order) -> str:
        reason = self.reasons.get(order.name)
        return "" if reason is None else reason_text(self.plan, reason, self.when)

    @cached_property
    def quotes(self) -> Sheet:
        columns = [
            Column("position", "No.", "count"),
            Column("order", "Order", "text"),
            self._moment_column("due", "Date to quote"),
            self._moment_column("completion", "Ready"),
            Column("tardiness", "Hours late", "hours"),
            Column("profit", "Profit", "money"),
            Column("net_revenue", "Net revenue", "money"),
        ]
        rows: list[list[Value]] = [
            [
                *(number, booking.order.name, self.moment(booking.due), self.moment(booking.completion)),
                *(hours(booking.tardiness), float(booking.order.profit), float(booking.net_revenue)),
                *self.details(booking.order),
            ]
            for number, booking in enumerate(self.plan.bookings, 1)
        ]
        return Sheet(columns + self.detail_columns, rows)

    @cached_property
    def rejections(self) -> Sheet:
        columns = [
            Column("order", "Order", "text"),
            Column("profit", "Profit", "money"),
            Column("reason", "Why", "text"),
        ]
        rows: list[list[Value]] = [
            [order.name, float(order.profit), self.reason(order), *self.details(order)] for order in self.plan.rejected
        ]
        return Sheet(columns + self.detail_columns, rows)

    def work_list(self, stage: int) -> Sheet:
        columns = [
            Column("position", "No.", "count"),
            Column("order", "Order", "text"),
            self._moment_column("start", "Start"),
            self._moment_column("end", "End"),
            Column("hours", "Hours", "hours"),
        ]
        rows: list[list[Value]] = [
            [position, piece_name(piece), self.moment(start), self.moment(end), hours(piece.order.minutes[stage])]
            for position, _, start, end, piece in self.operations[stage]
        ]
        return Sheet(columns, rows)

    def holding_list(self, resource: int) -> Sheet:
        columns = [
            Column("position", "No.", "count"),
            Column("order", "Order", "text"),
            self._moment_column("start", "Taken"),
            self._moment_column("end", "Free again"),
        ]
        rows: list[list[Value]] = [
            [position, piece_name(piece), self.moment(start), self.moment(end)]
            for position, _, start, end, piece in self.holdings[resource]
        ]
        return Sheet(columns, rows)

    @cached_property
    def orders_begun(self) -> list[int]:
        """By the number of pieces made."""
        return [0, *accumulate(int(piece.number == 1) for piece in self.plan.pieces)]

    @cached_property
    def starts(self) -> list[tuple[int, ...]]:
        """By piece and stage."""
        return list(map(self.plan.stage_starts, self.plan.pieces))

    @cached_property
    def operations(self) -> list[list[Operation]]:
        """By stage. A piece with no work on a stage has no operation there. Curing ends when the piece is cured."""
        return [
            [
                Operation(
                    position,
                    number,
                    starts[n],
                    starts[n] + minutes if stage.kind is Kind.CURING else piece.stage_ends[n],
                    piece,
                )
                for position, number, starts, piece in self._numbered
                if (minutes := piece.order.minutes[n])
            ]
            for n, stage in enumerate(self.plan.instance.plant.stages)
        ]

    @cached_property
    def holdings(self) -> list[list[Operation]]:
        """By resource."""
        return [
            [
                Operation(position, number, starts[resource.first], piece.stage_ends[resource.last], piece)
                for position, number, starts, piece in self._numbered
                if resource.serves(piece.order.type)
            ]
            for resource in self.plan.instance.plant.resources
        ]

    @cached_property
    def _numbered(self) -> list[tuple[int, int, tuple[int, ...], Piece]]:
        numbers = {name: number for number, name in enumerate(self.plan.sequence, 1)}
        pairs = enumerate(zip(self.starts, self.plan.pieces, strict=True), 1)
        return [(position, numbers[piece.order.name], starts, piece) for position, (starts, piece) in pairs]

    @cached_property
    def detail_columns(self) -> list[Column]:
        """The order book's own words: those of ours that it uses, then its other columns."""
        orders = self.plan.instance.orders
        own = [Column("quantity", "Pieces", "count")] * self.has_pieces
        used = [name for name in ("type", "required", "together") if any(getattr(order, name) for order in orders)]
        own += [Column(name, name.title(), "text") for name in used]
        own += [self._moment_column("release", "Released")] * any(order.release for order in orders)
        own += [self._moment_column("promised", "Promised")] * any(order.promised is not None for order in orders)
        return own + [Column(name, name, "text") for name in orders[0].other_columns]

    def details(self, order: Order) -> list[Value]:
        values: dict[str, Value] = {"type": order.type, "required": "yes" if order.required else ""}
        if self.has_pieces:
            dates = {"release": self.moment(order.release or None), "promised": self.moment(order.promised)}
            values |= {"quantity": order.quantity, "together": order.together, **dates}
        values |= order.other_columns
        return [values.get(column.key, "") for column in self.detail_columns]

    def _moment_column(self, key: str, title: str) -> Column:
        return Column(key, title if self.plan.instance.plant.start else f"{title} (hour)", "moment")
