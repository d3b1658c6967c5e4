"""The Gantt chart's time axis: a strip for each week, with closed hours drawn narrow."""

from dataclasses import dataclass
from itertools import accumulate

from precast_cli.model.calendar import DAY, WEEK
from precast_cli.model.plant import Plant

WIDTH = 1100
CLOSED_SCALE = 0.08
MAX_STRIPS = 150
FEWEST_DAYS = 2


@dataclass(frozen=True)
class Day:
    number: int
    strip: int
    left: float
    start: int
    opens: int  # From the first stage's opening to the last one's closing, in minutes from the day's start.
    closes: int


class Axis:
    """Covers the weeks from `now` to `end`, or the most strips allowed. A weekday lies alike in every strip.

    A day begins with its shift, or at midnight if the plant or a stage lists its hours.
    """

    def __init__(self, plant: Plant, now: int, end: int) -> None:
        self._origin = plant.midnight(0) if "hours" in plant.features else 0
        self._times = set(plant.times)
        today, last = (max(now, moment) - self._origin for moment in (now, end - 1))
        today, last = today // DAY, last // DAY
        monday = today - ((plant.start.weekday() if plant.start else 0) + today) % 7
        count = min((last - monday) // 7 + 1, MAX_STRIPS) * 7
        if count == 7:  # A single week needs only the days that are used.
            count = min(7, max(FEWEST_DAYS, last - monday + 1))
        usual = monday + 7 * max(0, (plant.regular_from - monday) // 7 + 1)
        # Extra hours widen their weekday in every strip, so that the work in them can be read.
        extra = {
            day
            for each in plant.open
            for day in range(
                max(monday, (each.start - self._origin) // DAY),
                min(monday + count, (each.end - 1 - self._origin) // DAY + 1),
            )
        }
        spans = [
            self._open_span([usual + day, *(each for each in extra if (each - monday) % 7 == day)])
            for day in range(min(7, count))
        ]
        edges = [0.0, *accumulate(_length(*span) for span in spans)]
        self.scale = WIDTH / edges[-1]
        self.days = [
            Day(monday + n, n // 7, edges[n % 7] * self.scale, self._origin + (monday + n) * DAY, *spans[n % 7])
            for n in range(count)
        ]
        self.start, self.end = self.days[0].start, self.days[-1].start + DAY
        self.strips = [self.days[n : n + 7] for n in range(0, count, 7)]

    @property
    def weeks(self) -> list[int]:
        """When each begins, and the last one ends."""
        return [self.start + WEEK * number for number in range(len(self.strips) + 1)]

    def x(self, day: Day, moment: int) -> float:
        minute = moment - day.start
        wide = min(max(minute, day.opens), day.closes) - day.opens
        return day.left + self.scale * (wide + CLOSED_SCALE * (minute - wide))

    def pieces(self, start: int, end: int) -> list[tuple[int, float, float, int, int]]:
        """A stretch of time as (strip, left, right, start, end), cut where it passes into the next strip."""
        found, start, end = [], max(start, self.start), min(end, self.end)
        while start < end:
            first = self.days[(start - self.start) // DAY]
            stop = min(end, self.strips[first.strip][-1].start + DAY)
            last = self.days[(stop - 1 - self.start) // DAY]
            found.append((first.strip, self.x(first, start), self.x(last, stop), start, stop))
            start = stop
        return found

    def _open_span(self, days: list[int]) -> tuple[int, int]:
        """From the earliest opening on any of these days to the latest closing, in minutes from a day's start."""
        edges = [
            edge - start
            for start in (self._origin + number * DAY for number in days)
            for time in self._times
            for window in time.windows(start, start + DAY)
            for edge in window
        ]
        return min(edges, default=0), max(edges, default=0)


def week_title(plant: Plant, first_day: int) -> str:
    monday = plant.wall_clock(plant.midnight(first_day))
    if monday is None:
        return f"Week {first_day // 7 + 1}"
    return f"Week {monday.isocalendar().week}, from {monday.day} {monday:%b %Y}"


def _length(opens: int, closes: int) -> float:
    return closes - opens + CLOSED_SCALE * (DAY - closes + opens)
