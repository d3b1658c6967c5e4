"""Plans that record no calendar, and those of format 1, which have no starts either."""

from precast_cli.model.plant import Kind, Plant
from precast_cli.planning.replanning.calendars import PastCalendar
from precast_cli.planning.replanning.past import Past


def ready_times(plant: Plant, ends: tuple[int, ...], before: Past | None, hour_zero: int) -> tuple[int, ...]:
    """In format 1, a piece waits only for its own last stage, and for the piece `before` it to leave the station."""
    free = before.ends if before else (hour_zero,) * len(ends)
    return tuple(
        arrival if stage.kind is Kind.CURING else min(end, max(arrival, station))
        for stage, arrival, station, end in zip(plant.stages, (hour_zero, *ends), free, ends, strict=False)
    )


def counted_back(
    calendar: PastCalendar, order: str, ready: tuple[int, ...], ends: tuple[int, ...], minutes: tuple[int, ...] | None
) -> Past:
    """No stage starts before the piece was ready. Without `minutes`, it began each as soon as it could."""
    plant, starts, lengths = calendar.without_closures, [], []
    for position, (stage, earliest, end) in enumerate(zip(plant.stages, ready, ends, strict=True)):
        time, start = plant.times[position], earliest
        open_minutes = end - earliest if stage.kind is Kind.CURING else time.worked_by(end) - time.worked_by(earliest)
        length = minutes[position] if minutes else open_minutes
        if stage.kind is Kind.UNINTERRUPTIBLE and minutes:
            start = end - length
        elif stage.kind is not Kind.CURING and earliest < end:
            time = time if length <= open_minutes else calendar.planned.times[position]  # A holiday may be new.
            start = time.moment_when(max(time.worked_by(end) - length, time.worked_by(earliest)) + 1) - 1
        starts.append(min(end, max(earliest, start)))
        lengths.append(length)
    return Past(order, tuple(starts), ends, tuple(lengths))


def fits(calendar: PastCalendar, past: Past, ready: tuple[int, ...], since: int, now: int) -> bool:
    """Whether today's calendar gives the times of the piece's work in that span. Any closure may be new."""
    for position, (moment, minutes, end) in enumerate(zip(ready, past.minutes, past.ends, strict=True)):
        if since <= moment < now:
            if minutes > calendar.actual.longest_times.get(position, minutes):
                return False
            soonest = calendar.without_closures.leave(position, moment, minutes)
            if not soonest <= end <= calendar.actual.leave(position, moment, minutes):
                return False
    return True
