"""What every output of a plan says, before it is laid out."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from precast_cli.model.instance import Order
from precast_cli.model.plan import Booking, Plan
from precast_cli.model.plant import Kind
from precast_cli.planning.reasons import Reason
from precast_cli.wording import some_of

Value: TypeAlias = str | int | float | datetime | None


class Column(NamedTuple):
    key: str
    title: str
    kind: Literal["text", "count", "money", "hours", "moment"]


class Sheet(NamedTuple):
    columns: list[Column]
    rows: list[list[Value]]


class Operation(NamedTuple):
    """From the first minute of an order's work on a stage to the last. `number` is its place in the sequence."""

    number: int
    start: int
    end: int
    booking: Booking


def hours(minutes: int) -> float:
    return minutes // 60 if minutes % 60 == 0 else round(minutes / 60, 6)


def money(amount: Fraction | float) -> str:
    return f"{float(amount):,.2f}"


def shown(value: Value, kind: str = "moment") -> str:
    if isinstance(value, datetime):
        return f"{value:%a %Y-%m-%d %H:%M}"
    if value is None or isinstance(value, str):
        return value or ""
    return money(value) if kind == "money" else f"{value:.2f}".rstrip("0").rstrip(".")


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

    def reason(self, order: Order) -> str:
        reason = self.reasons.get(order.name)
        if reason is None:
            return ""
        booking = reason.booking
        if reason.kind == "deadline":
            assert order.deadline is not None
            if order.deadline < 0:
                return f"Its deadline, {self.when(order.deadline)}, had passed before the plan starts."
            return (
                f"Misses its deadline even when made first: ready {self.when(booking.completion)}, "
                f"deadline {self.when(order.deadline)}."
            )
        if reason.kind == "loss":
            outcome = "Loses money" if booking.net_revenue else "Earns nothing"
            return f"{outcome} even when made first: its net revenue would be {money(booking.net_revenue)}."
        if reason.kind == "displaces_required":
            return "Wherever it is itself in time, it would make a required order miss its deadline."
        place = f"after {self.plan.bookings[reason.position - 1].order.name}" if reason.position else "first"
        amounts = (
            f"its best place ({place}) it would earn {money(booking.net_revenue)} "
            f"and cost other orders {money(reason.cost_to_others)}."
        )
        return f"At {amounts}" if reason.kind == "crowds_out" else f"Left out of this sequence, though at {amounts}"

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
            [number, booking.order.name, self.moment(start), self.moment(end), hours(booking.order.minutes[stage])]
            for number, start, end, booking in self.operations[stage]
        ]
        return Sheet(columns, rows)

    @cached_property
    def operations(self) -> list[list[Operation]]:
        """By stage. An order with no work on a stage has no operation there."""
        return [list(self._operations(position)) for position in range(len(self.plan.instance.plant.stages))]

    def _operations(self, position: int) -> Iterator[Operation]:
        plant = self.plan.instance.plant
        kind, time = plant.stages[position].kind, plant.working_time(plant.stages[position])
        for number, booking in enumerate(self.plan.bookings, 1):
            minutes, ready, end = (
                booking.order.minutes[position],
                booking.stage_ready[position],
                booking.stage_ends[position],
            )
            if minutes and kind is Kind.CURING:
                yield Operation(number, ready, ready + minutes, booking)
            elif minutes:
                yield Operation(
                    number, time.next_work(ready) if kind is Kind.INTERRUPTIBLE else end - minutes, end, booking
                )

    @cached_property
    def detail_columns(self) -> list[Column]:
        """The order book's own words: type and required if it uses them, then its other columns."""
        orders = self.plan.instance.orders
        used = [name for name in ("type", "required") if any(getattr(order, name) for order in orders)]
        own = [Column(name, name.title(), "text") for name in used]
        return own + [Column(name, name, "text") for name in orders[0].other_columns]

    def details(self, order: Order) -> list[Value]:
        values = {"type": order.type, "required": "yes" if order.required else "", **order.other_columns}
        return [values.get(column.key, "") for column in self.detail_columns]

    def _moment_column(self, key: str, title: str) -> Column:
        return Column(key, title if self.plan.instance.plant.start else f"{title} (hour)", "moment")
