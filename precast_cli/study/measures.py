"""What a run's line says of its plans."""

from collections.abc import Sequence
from typing import Any

from precast_cli.model.instance import Instance
from precast_cli.model.plan import Plan

MEASURES = ("accepted_share", "total_tardiness", "mean_quote_delay")


def measures_of(plan: Plan, instance: Instance) -> dict[str, float | None]:
    """Times are hours. The delay is from the wished date to the quoted one, and None if no order is accepted.

    `instance` has all the orders. A dynamic run's last plan no longer knows those that were rejected before.
    """
    bookings = plan.bookings
    delay = sum(max(0, booking.due - booking.order.due_min) for booking in bookings)
    values = (
        round(len(bookings) / len(instance), 6),
        round(sum(booking.tardiness for booking in bookings) / 60, 6),
        round(delay / len(bookings) / 60, 6) if bookings else None,
    )
    return dict(zip(MEASURES, values, strict=True))


def effort_of(plans: Sequence[Plan]) -> dict[str, Any]:
    """Summed over the searches. Plans for different books cannot be compared, so of several only the last is traced."""
    runs = [plan.run for plan in plans if plan.run]
    seconds, evaluations = sum(run.seconds for run in runs), sum(run.evaluations for run in runs)
    only = plans[0].run if len(plans) == 1 else None
    trace, counts = (only.trace, only.trace_evaluations) if only else (((seconds, plans[-1].tnr),), (evaluations,))
    return {
        "seconds": round(seconds, 6),
        "iterations": int(sum(run.iterations for run in runs)),  # A user's algorithm may count with NumPy's numbers.
        "evaluations": evaluations,
        "scored": sum(run.scored for run in runs),
        "ruled_out": sum(run.ruled_out for run in runs),
        "trace": [[round(at, 6), tnr] for at, tnr in trace],
        "trace_evaluations": list(counts),
    }
