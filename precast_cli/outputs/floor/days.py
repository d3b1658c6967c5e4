"""A plant's days, as its people count them: a night's work belongs to the day on which it starts."""

from collections.abc import Iterator

from precast_cli.model.calendar import DAY
from precast_cli.model.plant import Plant


def day_start(plant: Plant, stage: int, day: int) -> int:
    """Midnight, or later if the stage still works the hours of the day before. `plant` is the line's own."""
    own, start = plant.stages[stage], plant.midnight(day)
    if eve := plant.windows_on(day - 1, own.hours):
        start = max(start, eve[-1][1] + plant.overtime * own.overtime)
    today = plant.windows_on(day, own.hours)
    return min(start, today[0][0] if today else plant.midnight(day + 1))


def calendar_day(plant: Plant, moment: int) -> int:
    """Counted from the day of hour 0."""
    return (moment - plant.midnight(0)) // DAY


def day_of(plant: Plant, stage: int, moment: int) -> int:
    day = calendar_day(plant, moment)
    return day - (moment < day_start(plant, stage, day))


def working_days(stages: list[tuple[Plant, int]], now: int) -> Iterator[int]:
    """Without end: the days on which any of these stages is open at or after `now`."""
    moments = [now] * len(stages)
    while stages:
        pairs = zip(stages, moments, strict=True)
        day = min(day_of(plant, n, plant.times[n].next_work(moment)) for (plant, n), moment in pairs)
        yield day
        moments = [max(now, day_start(plant, n, day + 1)) for plant, n in stages]
