"""How many finished pieces wait in the yard at the end of each day."""

from collections import Counter
from collections.abc import Iterable
from itertools import accumulate

from precast_cli.model.plant import WEEKDAYS
from precast_cli.outputs.cells import Column, Sheet, Value
from precast_cli.outputs.floor.days import calendar_day
from precast_cli.outputs.floor.line_view import LineView
from precast_cli.outputs.page.axis import week_title


def yard_by_day(line: LineView, most_days: int) -> dict[int, int]:
    """From today until it is empty for good. A piece stays until its order's due date, or its completion if later."""
    plant, steps = line.plant, Counter[int]()
    today = calendar_day(plant, line.plan.instance.now)

    def day(moment: int) -> int:
        return max(today, calendar_day(plant, moment - 1))  # A midnight ends its day.

    leaves = {booking.order.name: day(max(booking.due, booking.completion)) for booking in line.bookings}
    for piece in line.pieces:
        steps[day(piece.stage_ends[-1])] += 1
        steps[leaves[piece.order.name]] -= 1
    days = range(today, min(today + most_days, max(steps, default=today) + 1))
    return dict(zip(days, accumulate(steps[number] for number in days), strict=True))


def yard_sheet(yards: Iterable[dict[int, int]], line: LineView) -> Sheet:
    """All lines together, with a row for each week."""
    totals = Counter[int]()
    for yard in yards:
        totals.update(yard)
    if not any(totals.values()):
        return Sheet([], [])
    start, first = line.plant.start, min(totals)
    monday = first - ((start.weekday() if start else 0) + first) % 7
    titles = [name.title() for name in WEEKDAYS] if start else [f"Day {number}" for number in range(1, 8)]
    rows: list[list[Value]] = [
        [week_title(line.plant, day), *(totals.get(day + n) for n in range(7))]
        for day in range(monday, max(totals) + 1, 7)
    ]
    return Sheet([Column("week", "Week", "text"), *(Column("", title, "count") for title in titles)], rows)
