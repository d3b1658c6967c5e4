"""What a planner must act on, and what a replanning has changed."""

from typing import Literal, NamedTuple

from precast_cli.model.plan import Booking, Change, Plan
from precast_cli.outputs.cells import Clock, Column, Sheet, Value, hours

AlertKind = Literal["misses_deadline", "breaks_promise", "dropped", "accepted", "planned_late", "later_than_wished"]

# In their order of urgency. After a replanning, the first four are the customers to ring.
ACTIONS: dict[AlertKind, str] = {
    "misses_deadline": "Ring: misses its deadline",
    "breaks_promise": "Ring: later than promised",
    "dropped": "Ring: no longer in the plan",
    "accepted": "Ring: can be accepted",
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


def alerts_of(plan: Plan) -> list[Alert]:
    """One for each order that has any, the most urgent first."""
    changed = {(change.order, change.kind) for change in plan.changes}
    alerts = [Alert(change.order, "dropped", None) for change in plan.changes if change.kind == "dropped"]
    for booking in plan.bookings:
        order = booking.order
        facts: dict[AlertKind, object] = {
            "misses_deadline": booking.misses_deadline,
            "breaks_promise": (order.name, "late") in changed,
            "accepted": (order.name, "accepted") in changed and order.promised is None,
            "planned_late": booking.tardiness,
            "later_than_wished": order.promised is None and booking.due > order.due_min,
        }
        alerts += [Alert(order.name, kind, booking) for kind, holds in facts.items() if holds][:1]
    return sorted(alerts, key=lambda alert: list(ACTIONS).index(alert.kind))


def action_of(alert: Alert, clock: Clock) -> str:
    booking, action = alert.booking, ACTIONS[alert.kind]
    if booking and alert.kind == "misses_deadline" and booking.order.deadline is not None:
        return f"{action}, {clock.when(booking.order.deadline)}"
    if booking and booking.tardiness and alert.kind == "accepted":
        return f"{action}, but will miss this date"
    if booking and booking.order.promised is not None and alert.kind == "planned_late":
        return "Later than promised"
    return action


def alert_sheet(alerts: list[Alert], clock: Clock) -> Sheet:
    columns = [Column("order", "Order", "text"), Column("action", "What", "text")]
    columns += [clock.column("wished", "Wished"), clock.column("due", "Quoted"), clock.column("completion", "Ready")]
    rows: list[list[Value]] = []
    for alert in alerts:
        booking = alert.booking
        moments = (booking.order.due_min, booking.due, booking.completion) if booking else (None,) * 3
        late = hours(booking.tardiness) if booking else None
        rows.append([alert.order, action_of(alert, clock), *map(clock.moment, moments), late])
    return Sheet([*columns, Column("tardiness", "Hours late", "hours")], rows)


def alert_counts(alerts: list[Alert], is_replanned: bool) -> str:
    bookings = [alert.booking for alert in alerts if alert.booking]
    calls = sum(ACTIONS[alert.kind].startswith("Ring") for alert in alerts)
    late = sum(booking.tardiness > 0 for booking in bookings)
    later = sum(each.order.promised is None and each.due > each.order.due_min for each in bookings)
    ringing = f"Customers to ring: {calls or 'none'}. " * is_replanned
    return f"{ringing}Planned late: {late or 'none'}. Quoted later than wished: {later or 'none'}."


def change_sheet(changes: tuple[Change, ...], clock: Clock) -> Sheet:
    def value(given: int | str | None) -> Value:
        return given if isinstance(given, str) else clock.moment(given)

    columns = [Column("order", "Order", "text"), Column("kind", "Change", "text")]
    rows: list[list[Value]] = [[each.order, _CHANGES[each.kind], value(each.was), value(each.now)] for each in changes]
    return Sheet([*columns, clock.column("was", "Was"), clock.column("is", "Is")], rows)
