"""How a new plan differs from the earlier one."""

from collections.abc import Iterator
from typing import get_args

from precast_cli.model.plan import Booking, Change, ChangeKind, Plan
from precast_cli.model.records import StoredPlan
from precast_cli.planning.replanning.history import History


def changes_of(plan: Plan, stored: StoredPlan | None, history: History, delivered: set[str]) -> tuple[Change, ...]:
    """The customers to ring come first. `delivered` orders are reported as finished."""
    redone = [Change(name, "redone", was, now) for name, was, now in history.redone if name in plan.instance.index_of]
    changes = [*_of_accepted(plan, stored, history), *_of_others(plan, history, delivered), *redone]
    return tuple(sorted(changes, key=lambda change: get_args(ChangeKind).index(change.kind)))


def missed_before(plan: Plan, stored: StoredPlan | None, history: History) -> frozenset[str]:
    """The orders whose deadlines the earlier plan missed too, and by at least as much."""

    def is_known(booking: Booking) -> bool:
        name, deadline = booking.order.name, booking.order.deadline
        if not stored or name not in stored.accepted or not stored.accepted[name].misses_deadline:
            return False
        was, make_by = stored.accepted[name].wishes.get("deadline"), stored.accepted[name].make_by
        if booking.misses_make_by and (make_by is None or make_by + history.shift != booking.order.make_by):
            return False
        return booking.completion <= history.completions[name] and (was is None or was + history.shift == deadline)

    return frozenset(each.order.name for each in plan.bookings if each.misses_deadline and is_known(each))


def quoted_before(stored: StoredPlan | None, history: History) -> dict[str, int | None]:
    """By order of the earlier plan: the date that it quoted, or None if it rejected the order."""
    if stored is None:
        return {}
    return dict.fromkeys(stored.rejected) | {name: each.due + history.shift for name, each in stored.accepted.items()}


def _of_accepted(plan: Plan, stored: StoredPlan | None, history: History) -> Iterator[Change]:
    lines = plan.instance.plant.all_lines
    old_lines = {past.order: line for line, pasts in enumerate(history.pasts) for past in pasts}
    for booking in plan.bookings:
        name, completion, promise = booking.order.name, booking.completion, booking.order.promised
        was = history.completions.get(name)
        quoted = stored.accepted[name].due + history.shift if stored and name in stored.accepted else None
        is_known = was is not None and completion <= was and quoted == promise  # It is no later than it was.
        if promise is not None and completion > promise and not is_known:
            yield Change(name, "late", promise, completion)
        if was != completion:
            yield Change(
                name, "accepted" if was is None else "earlier" if completion < was else "later", was, completion
            )
        if old_lines.get(name, booking.line) != booking.line:
            yield Change(name, "moved_line", lines[old_lines[name]].name, lines[booking.line].name)


def _of_others(plan: Plan, history: History, delivered: set[str]) -> Iterator[Change]:
    accepted = set(plan.sequence)
    unfinished = {past.order for pasts in history.pasts for past in pasts if past.ends[-1] > history.now} - delivered
    for name, was in history.completions.items():
        if name not in plan.instance.index_of:
            yield Change(name, "cancelled" if name in unfinished else "delivered", was, None)
        elif name not in accepted:
            yield Change(name, "dropped", was, None)
