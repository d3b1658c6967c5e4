"""The Gantt chart's time axis: days in strips, one below the other, with closed hours drawn narrow."""

import math
from dataclasses import dataclass

from precast_cli.model.calendar import DAY
from precast_cli.model.plant import Plant

WIDTH = 1040
CLOSED_SCALE = 0.12
TYPICAL_BAR = 38  # Pixels: enough for a short name.
MAX_STRIPS = 150
MAX_DAYS_IN_STRIP = 56


@dataclass(frozen=True)
class Day:
    number: int
    strip: int
    left: float
    open_minutes: int  # From its start, for the stage that is open longest.


class Axis:
    """Covers the days until `end`, or as many as fit in the most strips allowed."""

    def __init__(self, plant: Plant, end: int, typical_minutes: float) -> None:
        time = plant.extended_time if any(stage.overtime for stage in plant.stages) else plant.regular_time

        def length(open_minutes: int) -> float:
            return open_minutes + CLOSED_SCALE * (DAY - open_minutes)

        count = max(1, math.ceil(end / DAY))
        full_day = length(min(time.window, DAY))
        per_strip = min(max(1, round(WIDTH / TYPICAL_BAR * typical_minutes / full_day)), MAX_DAYS_IN_STRIP, count)
        self.scale = WIDTH / (per_strip * full_day + (2 * length(0) if plant.has_days_off else 0))
        self.days: list[Day] = []
        strip, left = 0, 0.0
        for number in range(count):
            open_minutes = time.worked_by((number + 1) * DAY) - time.worked_by(number * DAY)
            width = length(open_minutes) * self.scale
            if left + width > WIDTH + 0.01:
                strip, left = strip + 1, 0.0
            if strip == MAX_STRIPS:
                break
            self.days.append(Day(number, strip, left, open_minutes))
            left += width
        self.end = len(self.days) * DAY
        self.strips: list[list[Day]] = [[] for _ in range(self.days[-1].strip + 1)]
        for day in self.days:
            self.strips[day.strip].append(day)

    def x(self, day: Day, minute: int) -> float:
        return day.left + self.scale * (
            min(minute, day.open_minutes) + CLOSED_SCALE * max(0, minute - day.open_minutes)
        )

    def pieces(self, start: int, end: int) -> list[tuple[int, float, float, int, int]]:
        """A stretch of time as (strip, left, right, start, end), cut where it passes into the next strip."""
        found, end = [], min(end, self.end)
        while start < end:
            first = self.days[start // DAY]
            stop = min(end, (self.strips[first.strip][-1].number + 1) * DAY)
            last = self.days[(stop - 1) // DAY]
            found.append((first.strip, self.x(first, start % DAY), self.x(last, stop - last.number * DAY), start, stop))
            start = stop
        return found
