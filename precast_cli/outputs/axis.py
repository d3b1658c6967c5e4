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
    start: int
    opens: int  # From the first stage's opening to the last one's closing, in minutes from the day's start.
    closes: int


class Axis:
    """Covers the days until `end`, or as many as fit in the most strips allowed.

    A day begins with its shift, or at midnight if the plant or a stage lists its hours.
    """

    def __init__(self, plant: Plant, end: int, typical_minutes: float) -> None:
        self._origin = plant.midnight(0) if "hours" in plant.features else 0
        self._times = set(plant.times)
        count = max(1, math.ceil((end - self._origin) / DAY))
        full_day = max(_length(*self._open_span(plant.regular_from + day)) for day in range(7))
        per_strip = min(max(1, round(WIDTH / TYPICAL_BAR * typical_minutes / full_day)), MAX_DAYS_IN_STRIP, count)
        self.scale = WIDTH / (per_strip * full_day + (2 * _length(0, 0) if plant.has_days_off else 0))
        self.days: list[Day] = []
        strip, left = 0, 0.0
        for number in range(count):
            opens, closes = self._open_span(number)
            width = _length(opens, closes) * self.scale
            if left + width > WIDTH + 0.01:
                strip, left = strip + 1, 0.0
            if strip == MAX_STRIPS:
                break
            self.days.append(Day(number, strip, left, self._origin + number * DAY, opens, closes))
            left += width
        self.end = self.days[-1].start + DAY
        self.strips: list[list[Day]] = [[] for _ in range(self.days[-1].strip + 1)]
        for day in self.days:
            self.strips[day.strip].append(day)

    def x(self, day: Day, moment: int) -> float:
        minute = moment - day.start
        wide = min(max(minute, day.opens), day.closes) - day.opens
        return day.left + self.scale * (wide + CLOSED_SCALE * (minute - wide))

    def pieces(self, start: int, end: int) -> list[tuple[int, float, float, int, int]]:
        """A stretch of time as (strip, left, right, start, end), cut where it passes into the next strip."""
        found, end = [], min(end, self.end)
        while start < end:
            first = self.days[(start - self._origin) // DAY]
            stop = min(end, self.strips[first.strip][-1].start + DAY)
            last = self.days[(stop - 1 - self._origin) // DAY]
            found.append((first.strip, self.x(first, start), self.x(last, stop), start, stop))
            start = stop
        return found

    def _open_span(self, number: int) -> tuple[int, int]:
        start = self._origin + number * DAY
        windows = [window for time in self._times for window in time.windows(max(0, start), start + DAY)]
        return (min(windows)[0] - start, max(end for _, end in windows) - start) if windows else (0, 0)


def _length(opens: int, closes: int) -> float:
    return closes - opens + CLOSED_SCALE * (DAY - closes + opens)
