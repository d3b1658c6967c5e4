"""What every output of a plan says, before it is laid out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from precast_cli.model.instance import Order
from precast_cli.model.plan import Change, Plan
from precast_cli.outputs import DEFAULT_DAYS
from precast_cli.outputs.attention import CallList, is_past_deadline
from precast_cli.outputs.causes import late_causes
from precast_cli.outputs.cells import Clock, Column, Sheet, Value, hours, money, piece_name, shown
from precast_cli.outputs.changes import change_sheet, notable_changes
from precast_cli.outputs.floor.day_sheets import DaySheet, day_sheets
from precast_cli.outputs.floor.extent import shown_until
from precast_cli.outputs.floor.line_view import LineView
from precast_cli.outputs.floor.units import task_of, unit_name
from precast_cli.outputs.reasons import late_promises_text, reason_text
from precast_cli.outputs.type_colours import type_colours
from precast_cli.planning.reasons import Reason
from precast_cli.support.wording import counted, some_of


@dataclass(frozen=True)
class PlanView:
    plan: Plan
    reasons: Mapping[str, Reason]
    days: int = DEFAULT_DAYS  # How many working days get day sheets.
    earlier_colours: Mapping[str, str] = field(default_factory=dict)  # By type, from the plan before this one.

    @cached_property
    def clock(self) -> Clock:
        return Clock.of(self.plan.instance)

    @cached_property
    def lines(self) -> list[LineView]:
        return [LineView(self.plan, line, self.until) for line in range(len(self.plan.instance.plant.all_lines))]

    @cached_property
    def until(self) -> int | None:
        """Where the work lists and the chart stop, if the plan is too large to show whole."""
        return shown_until(self.plan)

    @cached_property
    def day_sheets(self) -> list[DaySheet]:
        return day_sheets(self.lines, self.days)

    @cached_property
    def type_colours(self) -> dict[str, str]:
        """A plan of format 1 cannot record them, so it has those that follow from its own book."""
        return type_colours(self.plan.instance, self.earlier_colours if self.has_pieces else {})

    @property
    def where_all_is(self) -> str:
        if self.has_pieces:
            return "pieces.csv has the times of every piece at every stage."
        return "plan.csv says when every order leaves every stage."

    def shortening_note(self, parts: str) -> str:
        if self.until is None:
            return ""
        shown_part = f"{parts} have only the work that begins before {self.clock.when(self.until)}"
        return f"This plan is very large, so {shown_part}. {self.where_all_is}"

    @property
    def has_lines(self) -> bool:
        return bool(self.plan.instance.plant.lines)

    @property
    def has_changeovers(self) -> bool:
        """Whether the plant knows any, though the plan may need none."""
        return self.plan.instance.has_changeovers

    @property
    def is_replanned(self) -> bool:
        return self.plan.kept_sequence_tnr is not None

    @property
    def origin(self) -> str:
        """For a sheet of paper, so that it can be told from that of an older plan."""
        return f"Plan for {self.plan.instance.name}, as of {self.clock.when(self.plan.instance.now)}"

    @property
    def earnings(self) -> str:
        plan, orders = self.plan, counted(len(self.plan.instance), "order")
        return f"Total net revenue (TNR) {money(plan.tnr)} from {len(plan.bookings):,} of {orders}."

    @property
    def batches_note(self) -> str:
        pieces, batches = len(self.plan.pieces), self.plan.batches
        made = f"{counted(pieces, 'piece')} {'is' if pieces == 1 else 'are'} made"
        return f"{made} in {batches:,} {'batch' if batches == 1 else 'batches'}." if self.has_pieces and pieces else ""

    @property
    def earnings_note(self) -> str:
        """What that sum is, in a planner's words."""
        plan = self.plan
        profit = sum(booking.order.profit for booking in plan.bookings)
        causes = (
            "later dates, lateness and line costs"
            if any(b.order.line_costs for b in plan.bookings)
            else "later dates and lateness"
        )
        # The sums are rounded first, so that what is printed adds up to the cent.
        whole, tnr, changing = (
            Decimal(f"{float(each):.2f}") for each in (profit, plan.exact_tnr, plan.changeover_cost)
        )
        lost = whole - tnr - changing if plan.changeover_cost else profit - plan.exact_tnr
        note = f"That is their profit of {money(profit)}, less {money(float(lost))} for {causes}"
        if count := len(self.changeovers.rows):
            taking = f"which take{'s' * (count == 1)} {shown(hours(plan.changeover_minutes))} h"
            note += f", and {money(plan.changeover_cost)} for {counted(count, 'changeover')}, {taking}."
        else:
            note += ". No changeover is needed." if self.has_changeovers else "."
        return " ".join(filter(None, (note, self._gain_note, late_promises_text(plan))))

    @property
    def _gain_note(self) -> str:
        """What a replanning earns over the kept sequence, by new orders and by reshuffling."""
        plan, kept, gain = self.plan, self.plan.kept_sequence_tnr, self.plan.reshuffling_gain
        is_all_new = sum(change.kind == "accepted" for change in plan.changes) == len(plan.bookings)
        if kept is None or gain is None or is_all_new:
            return ""
        if plan.run is None:
            return "The earlier sequence is kept."
        if not plan.new_orders_tnr:
            return f"Keeping the earlier sequence would earn {money(kept) if gain else 'as much'}."
        if gain < 0:
            others = f"The other orders earn {money(-gain)} less than with the earlier sequence kept"
        else:
            others = f"Reshuffling the other orders gains {money(gain) if gain else 'nothing'}"
        return f"Newly accepted orders bring {money(plan.new_orders_tnr)}. {others}."

    @cached_property
    def call_list(self) -> CallList:
        return CallList(self.plan, self._notable_changes, self.clock)

    @cached_property
    def to_act_on(self) -> Sheet:
        sheet = self.call_list.sheet
        pairs = zip(sheet.rows, self.call_list.alerts, strict=True)
        return Sheet(sheet.columns + self._cause_column, [row + self._cause_cell(each.order) for row, each in pairs])

    @cached_property
    def late_causes(self) -> dict[str, str]:
        """By late order: its main cause, in a few words."""
        return late_causes(self.plan)

    @property
    def _cause_column(self) -> list[Column]:
        return [Column("late_cause", "Why late", "text")] * bool(self.late_causes)

    def _cause_cell(self, order: Order) -> list[Value]:
        return [self.late_causes.get(order.name, "")] if self.late_causes else []

    @cached_property
    def changes(self) -> Sheet:
        return change_sheet(self._notable_changes, self.clock)

    @cached_property
    def _notable_changes(self) -> list[Change]:
        return notable_changes(self.plan)

    @property
    def left_out_note(self) -> str:
        """What is too small for the call list and the table of changes."""
        changes, late = len(self.plan.changes) - len(self._notable_changes), self.call_list.barely_late
        parts = [f"{counted(changes, 'change')} of less than an hour"] * bool(changes)
        parts += [f"{counted(late, 'order')} late by less than an hour"] * bool(late)
        return f"Not listed: {', and '.join(parts)}." if parts else ""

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
        if plan.missed_deadlines:
            late = [booking.order.name for booking in plan.bookings if is_past_deadline(booking)]
            unmade = [booking.order.name for booking in plan.bookings if booking.misses_make_by]
            causes = {"Required or promised, but past the deadline": late, "Will miss the make_by date": unmade}
            return " ".join(f"{cause}: {some_of(names)}." for cause, names in causes.items() if names)
        if plan.status == "optimal" and plan.instance.outset:
            return "Proved optimal: no plan that keeps as many promises and deadlines earns more."
        if plan.status == "optimal":
            return "Proved optimal: no plan earns more."
        if plan.exact_bound is None:
            return ""
        gap = "" if self.gap_percent is None else f"This is at most {self.gap_percent:g}% below the best possible. "
        return f"{gap}No plan earns more than {money(math.ceil(plan.exact_bound * 100) / 100)}."

    @property
    def has_pieces(self) -> bool:
        return self.plan.instance.plant.format > 1 or self.plan.instance.outset is not None

    @property
    def price_hint(self) -> str:
        crowded = (name for name, reason in self.reasons.items() if reason.kind == "crowds_out")
        hint = (
            "Making room with a new sequence often costs far less. 'precast quote' finds the lowest profit that pays."
        )
        return hint * any(name not in self.plan.prices for name in crowded)

    def reason(self, order: Order) -> str:
        return self._reason_texts.get(order.name, "")

    @cached_property
    def _reason_texts(self) -> dict[str, str]:
        return {name: reason_text(self.plan, reason, self.clock) for name, reason in self.reasons.items()}

    @cached_property
    def quotes(self) -> Sheet:
        columns = [
            Column("position", "No.", "count"),
            Column("order", "Order", "text"),
            *[Column("line", "Line", "text")] * self.has_lines,
            self.clock.column("wished", "Wished"),
            self.clock.column("due", "Quoted" if self.is_replanned else "Date to quote"),
            *[self.clock.column("leaves", "Leaves the line")] * self.clock.has_leads,
            self.clock.completion_column,
            Column("tardiness", "Hours late", "hours"),
            Column("profit", "Profit", "money"),
            Column("net_revenue", "Net revenue", "money"),
        ]
        rows: list[list[Value]] = [
            [
                *(number, booking.order.name, *[self.lines[booking.line].name] * self.has_lines),
                *(self.clock.due(booking.order.due_min), self.clock.quoted(booking)),
                *[self.clock.moment(booking.finish)] * self.clock.has_leads,
                self.clock.moment(booking.completion),
                *(hours(booking.tardiness), float(booking.order.profit), float(booking.net_revenue)),
                *self.details(booking.order),
                *self._cause_cell(booking.order),
            ]
            for number, booking in enumerate(self.plan.bookings, 1)
        ]
        return Sheet(columns + self.detail_columns + self._cause_column, rows)

    @cached_property
    def for_foreman(self) -> Sheet:
        """The quotes without their money."""
        return self.quotes.without_money()

    @cached_property
    def changeovers(self) -> Sheet:
        """All that the TNR counts, so after a replanning the past ones too."""
        columns = [
            *[Column("line", "Line", "text")] * self.has_lines,
            self.clock.column("start", "Start"),
            Column("unit", "Where", "text"),
            Column("task", "What", "text"),
            Column("order", "For", "text"),
            Column("hours", "Hours", "hours"),
            Column("cost", "Cost", "money"),
        ]
        rows: list[list[Value]] = [
            [
                *[line.name] * self.has_lines,
                *(self.clock.moment(start), unit_name(line.plant, use), task_of(use), piece_name(piece)),
                *(hours(use.minutes), float(use.cost)),
            ]
            for line in self.lines
            for piece, use, start, _ in sorted(line.changeovers, key=lambda each: each.start)
        ]
        return Sheet(columns, rows)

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

    @cached_property
    def by_line(self) -> Sheet:
        """Loads run from now until the last line is finished."""
        end = max(line.end for line in self.lines)
        columns = [
            Column("line", "Line", "text"),
            Column("orders", "Orders", "count"),
            Column("pieces", "Pieces", "count"),
        ]
        columns.append(Column("net_revenue", "Net revenue", "money"))
        columns += [Column("changeover_cost", "Changeover cost", "money")] * self.has_changeovers
        columns.append(self.clock.column("end", "Finished"))
        stages, stations = self.plan.instance.plant.stages, self.lines[0].stations
        rows: list[list[Value]] = [
            [
                *(line.name, len(line.bookings), len(line.pieces), float(sum(b.net_revenue for b in line.bookings))),
                *[float(sum(each.use.cost for each in line.changeovers))] * self.has_changeovers,
                *(self.clock.moment(line.end or None), *line.whole_loads(end)),
            ]
            for line in self.lines
        ]
        return Sheet([*columns, *(Column(f"load {n}", f"{stages[n].name} load", "percent") for n in stations)], rows)

    @cached_property
    def detail_columns(self) -> list[Column]:
        """The order book's own words: those of ours that it uses, then its other columns."""
        orders = self.plan.instance.orders
        own = [Column("quantity", "Pieces", "count")] * self.has_pieces
        used = [name for name in ("type", "required", "together") if any(getattr(order, name) for order in orders)]
        own += [Column(name, name.title(), "text") for name in used]
        own += [self.clock.column("release", "Released")] * any(order.release for order in orders)
        own += [self.clock.column("promised", "Promised")] * any(order.promised is not None for order in orders)
        own += [self.clock.column("make_by", "Make by")] * any(order.make_by is not None for order in orders)
        own += [Column("lead_hours", "Lead hours", "hours")] * self.clock.has_leads
        return own + [Column(name, name, "text") for name in orders[0].other_columns]

    def details(self, order: Order) -> list[Value]:
        values: dict[str, Value] = {"type": order.type, "required": "yes" if order.required else ""}
        if self.has_pieces:
            values |= {"quantity": order.quantity, "together": order.together}
            values["release"] = self.clock.moment(order.release or None)
            values["promised"] = self.clock.due(order.promised, is_promise=True)
            values["make_by"] = self.clock.due(order.make_by)
        values["lead_hours"] = hours(self.plan.instance.leads[self.plan.instance.index_of[order.name]])
        values |= order.other_columns
        return [values.get(column.key, "") for column in self.detail_columns]
