"""What a planner must act on: the customers to ring, and the orders that need no call but should not be forgotten."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple, get_args

from precast_cli.files.book.labels import Label, contact_labels
from precast_cli.model.order import Order
from precast_cli.model.plan import Booking, Change, Plan
from precast_cli.outputs.cells import Clock, Column, Sheet, Value, hours
from precast_cli.outputs.changes import SMALL_MINUTES
from precast_cli.support.wording import counted

# In their order of urgency.
AlertKind = Literal[
    "misses_deadline",
    "breaks_promise",
    "dropped",
    "accepted",
    "misses_make_by",
    "planned_late",
    "later_than_wished",
    "rejected",
]
_URGENCY = {kind: rank for rank, kind in enumerate(get_args(AlertKind))}
_FACTS: dict[AlertKind, str] = {
    "misses_deadline": "misses its deadline",
    "breaks_promise": "later than promised",
    "dropped": "no longer in the plan",
    "accepted": "can be accepted",
    "misses_make_by": "misses its make_by date",
    "planned_late": "will miss the quoted date",
    "later_than_wished": "quoted later than wished",
    "rejected": "rejected",
}


class Alert(NamedTuple):
    order: Order
    kind: AlertKind
    booking: Booking | None
    is_known: bool = False  # The earlier plan said as much, so the customer has been rung already.
    call: int | None = None  # Counted from 1. The orders of one customer share a call.

    @property
    def due(self) -> int:
        return self.booking.due if self.booking else self.order.due_min

    @property
    def is_news(self) -> bool:
        """For the customer. A `make_by` date is the planner's own."""
        return not self.is_known and self.kind != "misses_make_by"

    @property
    def fact(self) -> str:
        """What the summary counts it as."""
        is_promised = self.kind == "planned_late" and self.order.promised is not None
        fact = _FACTS["breaks_promise" if is_promised else self.kind]
        return f"still {fact}" if self.is_known else fact


def is_past_deadline(booking: Booking) -> bool:
    """The customer's deadline. `Booking.misses_deadline` counts the planner's `make_by` too."""
    return booking.order.deadline is not None and booking.completion > booking.order.deadline


class CallList:
    """An alert for each order that has any: call by call, from the most urgent, and then those that need no call."""

    def __init__(self, plan: Plan, changes: list[Change], clock: Clock) -> None:
        """`changes` are those of the plan that are large enough to tell a customer."""
        self._clock, self.contacts = clock, contact_labels(plan.instance)
        found = sorted(_alerts_of(plan, changes), key=lambda alert: (_URGENCY[alert.kind], alert.due))
        listed = [alert for alert in found if not self._is_barely_late(alert)]
        self.barely_late = len(found) - len(listed)
        numbers: dict[tuple[str, str], int] = {}
        calls = [
            alert._replace(call=numbers.setdefault(_person(alert.order, self.contacts), len(numbers) + 1))
            for alert in listed
            if alert.is_news
        ]
        self.calls = len(numbers)
        self.alerts = sorted(calls, key=lambda alert: alert.call or 0) + [each for each in listed if not each.is_news]

    def _is_barely_late(self, alert: Alert) -> bool:
        is_only_late = alert.kind == "planned_late" and alert.is_known
        return is_only_late and alert.booking is not None and alert.booking.tardiness < SMALL_MINUTES

    @property
    def counts(self) -> str:
        """Each row is counted once, under the words that it has."""
        rung = sum(alert.is_news for alert in self.alerts)
        calls = f"{self.calls:,}, for {counted(rung, 'order')}" if rung else "none"
        facts = Counter(each.fact for each in sorted(self.alerts, key=lambda x: (not x.is_news, _URGENCY[x.kind])))
        return " ".join(
            [f"Customers to ring: {calls}.", *(f"{fact.capitalize()}: {n:,}." for fact, n in facts.items())]
        )

    def action(self, alert: Alert) -> str:
        order, booking, when = alert.order, alert.booking, self._clock.when_due
        action = f"Ring: {alert.fact}" if alert.is_news else alert.fact.capitalize()
        if alert.kind == "misses_deadline" and order.deadline is not None:
            action += f", {when(order.deadline)}"
        elif alert.kind == "accepted" and booking and booking.tardiness:
            action += ", but will miss this date"
        if not (booking and booking.misses_make_by and order.make_by is not None):
            return action
        missed = f"{_FACTS['misses_make_by'].capitalize()}, {when(order.make_by)}"
        missed += f": it leaves the line {self._clock.when(booking.finish)}"
        return missed if alert.kind == "misses_make_by" else f"{action}. {missed}"

    @property
    def sheet(self) -> Sheet:
        clock = self._clock
        columns = [Column("call", "Call", "count"), *(Column(name, name.title(), "text") for name in self.contacts)]
        columns += [Column("order", "Order", "text"), Column("action", "What", "text")]
        columns += [clock.column("wished", "Wished"), clock.column("due", "Quoted"), clock.completion_column]
        rows: list[list[Value]] = []
        for alert in self.alerts:
            order, booking = alert.order, alert.booking
            cells: list[Value] = [None] * 3
            if booking:
                cells = [clock.quoted(booking), clock.moment(booking.completion), hours(booking.tardiness)]
            contacts = (label.text(order) for label in self.contacts.values())
            rows.append([alert.call, *contacts, order.name, self.action(alert), clock.due(order.due_min), *cells])
        return Sheet([*columns, Column("tardiness", "Hours late", "hours")], rows)


def every_alert(plan: Plan) -> list[Alert]:
    """For programs: however small the change, and only of orders that this plan or the earlier one holds."""

    def rank(alert: Alert) -> tuple[bool, int]:
        return alert.is_known or _URGENCY[alert.kind] > _URGENCY["accepted"], _URGENCY[alert.kind]

    return sorted((alert for alert in _alerts_of(plan, plan.changes) if alert.kind != "rejected"), key=rank)


def _alerts_of(plan: Plan, changes: Iterable[Change]) -> Iterator[Alert]:
    changed, is_replanned = {(change.order, change.kind) for change in changes}, plan.kept_sequence_tnr is not None
    for booking in plan.bookings:
        order = booking.order
        slips = (order.name, "late") in changed
        # By kind: whether it holds, and whether the customer knows.
        facts: dict[AlertKind, tuple[bool, bool]] = {
            "misses_deadline": (is_past_deadline(booking), order.name in plan.missed_before and not slips),
            "breaks_promise": (slips, False),
            "accepted": ((order.name, "accepted") in changed and order.promised is None, False),
            "misses_make_by": (booking.misses_make_by, False),
            "planned_late": (booking.tardiness > 0, is_replanned and order.promised is not None),
            "later_than_wished": (order.promised is None and booking.due > order.due_min, False),
        }
        if alerts := [Alert(order, kind, booking, is_known) for kind, (holds, is_known) in facts.items() if holds]:
            yield next((alert for alert in alerts if alert.is_news), alerts[0])
    for order in plan.rejected:
        if (order.name, "dropped") in changed:
            yield Alert(order, "dropped", None)
        else:
            yield Alert(order, "rejected", None, plan.quoted_before.get(order.name, 0) is None)


def _person(order: Order, contacts: dict[str, Label]) -> tuple[str, str]:
    """Who is rung about an order: its customer, or else its site, its contract, or somebody for it alone."""
    for name, label in contacts.items():
        if text := " ".join(label.text(order).casefold().split()):
            return name, text
    return ("contract", order.together) if order.together else ("order", order.name)
