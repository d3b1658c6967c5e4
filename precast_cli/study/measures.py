"""What a run's line says of its plan, besides the TNR."""

from precast_cli.model.plan import Plan

MEASURES = ("accepted_share", "total_tardiness", "mean_quote_delay")


def measures_of(plan: Plan) -> dict[str, float | None]:
    """Times are hours. The delay is from the wished date to the quoted one, and None if no order is accepted."""
    bookings = plan.bookings
    delay = sum(max(0, booking.due - booking.order.due_min) for booking in bookings)
    values = (
        round(len(bookings) / len(plan.instance), 6),
        round(sum(booking.tardiness for booking in bookings) / 60, 6),
        round(delay / len(bookings) / 60, 6) if bookings else None,
    )
    return dict(zip(MEASURES, values, strict=True))
