"""What a planner must act on, and what a replanning has changed."""

from typing import Literal, NamedTuple

from precast_cli.model.plan import Booking, Change, Plan
from precast_cli.outputs.cells import Clock, Column, Sheet, Value, hours

AlertKind = Literal[
    "misses_deadline", "breaks_promise", "dropped", "accepted", "misses_make_by", "planned_late", "later_than_wished"
]

# In their order of urgency. After a replanning, the first four are the customers to ring.
ACTIONS: dict[AlertKind, str] = {
    "misses_deadline": "Ring: misses its deadline",
    "breaks_promise": "Ring: later than promised",
    "dropped": "Ring: no longer in the plan",
    "accepted": "Ring: can be accepted",
    "misses_make_by": "Misses its make_by date",
    "planned_late": "Will miss this date",
    "later_than_wished": "Quoted later than wished",
}
_CHANGES = {
    "late": "Misses the promised date",
    "later": "Ready later",
    "earlier": "Ready earlier",
    "accepted": "Newly accepted",
    "dropped": "Dropped",
    "cancelled": "Cancelled",
    "delivered": "Delivered",
    "moved_line": "Moves to another line",
    "redone": "Casting done again",
}


class Alert(NamedTuple):
    order: str
    kind: AlertKind
    booking: Booking | None
    is_known: bool = False  # The earlier plan was at least as late, so the customer has been rung already.

    @property
    def is_call(self) -> bool:
        return ACTIONS[self.kind].startswith("Ring") and not self.is_known


def is_past_deadline(booking: Booking) -> bool:
    """The customer's deadline. `Booking.misses_deadline` counts the planner's `make_by` too."""
    return booking.order.deadline is not None and booking.completion > booking.order.deadline


def alerts_of(plan: Plan) -> list[Alert]:
    """One for each order that has any. The customers to ring come first, and among them the most urgent."""
    changed = {(change.order, change.kind) for change in plan.changes}
    alerts = [Alert(change.order, "dropped", None) for change in plan.changes if change.kind == "dropped"]
    for booking in plan.bookings:
        order = booking.order
        facts: dict[AlertKind, object] = {
            "misses_deadline": is_past_deadline(booking),
            "breaks_promise": (order.name, "late") in changed,
            "accepted": (order.name, "accepted") in changed and order.promised is None,
            "misses_make_by": booking.misses_make_by,
            "planned_late": booking.tardiness,
            "later_than_wished": order.promised is None and booking.due > order.due_min,
        }
        is_known = order.name in plan.missed_before and not facts["breaks_promise"]
        alerts += [Alert(order.name, kind, booking, is_known) for kind, holds in facts.items() if holds][:1]
    return sorted(alerts, key=lambda alert: (not alert.is_call, list(ACTIONS).index(alert.kind)))


def action_of(alert: Alert, clock: Clock) -> str:
    action, booking = _first_action(alert, clock), alert.booking
    if not (booking and booking.misses_make_by and booking.order.make_by is not None):
        return action
    missed = f"{ACTIONS['misses_make_by']}, {clock.when_due(booking.order.make_by)}"
    return missed if alert.kind == "misses_make_by" else f"{action}. {missed}"


def _first_action(alert: Alert, clock: Clock) -> str:
    booking, action = alert.booking, ACTIONS[alert.kind]
    if booking and alert.kind == "misses_deadline" and booking.order.deadline is not None:
        return f"{'Still misses its deadline' if alert.is_known else action}, {clock.when_due(booking.order.deadline)}"
    if booking and booking.tardiness and alert.kind == "accepted":
        return f"{action}, but will miss this date"
    if booking and booking.order.promised is not None and alert.kind == "planned_late":
        return "Later than promised"
    return action


def alert_sheet(alerts: list[Alert], clock: Clock) -> Sheet:
    columns = [Column("order", "Order", "text"), Column("action", "What", "text")]
    columns += [clock.column("wished", "Wished"), clock.column("due", "Quoted"), clock.completion_column]
    rows: list[list[Value]] = []
    for alert in alerts:
        booking = alert.booking
        cells: list[Value] = [None] * 4
        if booking:
            dates = clock.due(booking.order.due_min), clock.quoted(booking)
            cells = [*dates, clock.moment(booking.completion), hours(booking.tardiness)]
        rows.append([alert.order, action_of(alert, clock), *cells])
    return Sheet([*columns, Column("tardiness", "Hours late", "hours")], rows)


def alert_counts(alerts: list[Alert], is_replanned: bool) -> str:
    bookings = [alert.booking for alert in alerts if alert.booking]
    calls = sum(alert.is_call for alert in alerts)
    late = sum(booking.tardiness > 0 for booking in bookings)
    later = sum(each.order.promised is None and each.due > each.order.due_min for each in bookings)
    ringing = f"Customers to ring: {calls or 'none'}. " * is_replanned
    return f"{ringing}Planned late: {late or 'none'}. Quoted later than wished: {later or 'none'}."


def change_sheet(changes: tuple[Change, ...], clock: Clock) -> Sheet:
    def value(given: int | str | None, is_promise: bool = False) -> Value:
        return given if isinstance(given, str) else clock.due(given, is_promise) if is_promise else clock.moment(given)

    columns = [Column("order", "Order", "text"), Column("kind", "Change", "text")]
    rows: list[list[Value]] = [
        [each.order, _CHANGES[each.kind], value(each.was, each.kind == "late"), value(each.now)] for each in changes
    ]
    return Sheet([*columns, clock.column("was", "Was"), clock.column("is", "Is")], rows)
