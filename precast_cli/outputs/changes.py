"""What a replanning has changed, without what is too small to matter."""

from precast_cli.model.plan import Change, Plan
from precast_cli.outputs.cells import Clock, Column, Sheet, Value

SMALL_MINUTES = 60  # The texts call this "an hour".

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
_WITH_LEAD_TIMES = {"later": "Reaches the customer later", "earlier": "Reaches the customer earlier"}


def notable_changes(plan: Plan) -> list[Change]:
    """Without the completions that move by less than an hour, and the promises that slip by less than that."""
    delays = {change.order: _minutes(change) for change in plan.changes if change.kind == "later"}

    def is_small(change: Change) -> bool:
        if change.kind not in ("late", "later", "earlier"):
            return False
        is_old_promise = change.kind == "late" and plan.quoted_before.get(change.order) == change.was
        return _minutes(change) < SMALL_MINUTES or (is_old_promise and delays.get(change.order, 0) < SMALL_MINUTES)

    return [change for change in plan.changes if not is_small(change)]


def _minutes(change: Change) -> int:
    """Between the two moments of a change that has two."""
    assert isinstance(change.was, int) and isinstance(change.now, int)
    return abs(change.now - change.was)


def change_sheet(changes: list[Change], clock: Clock) -> Sheet:
    def value(given: int | str | None, is_promise: bool = False) -> Value:
        return given if isinstance(given, str) else clock.due(given, is_promise) if is_promise else clock.moment(given)

    columns = [Column("order", "Order", "text"), Column("kind", "Change", "text")]
    words = _CHANGES | (_WITH_LEAD_TIMES if clock.has_leads else {})
    rows: list[list[Value]] = [
        [each.order, words[each.kind], value(each.was, each.kind == "late"), value(each.now)] for each in changes
    ]
    return Sheet([*columns, clock.column("was", "Was"), clock.column("is", "Is")], rows)
