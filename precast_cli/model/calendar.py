"""Working time: when a stage is open, and arithmetic on that."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import accumulate

DAY = 24 * 60
WEEK = 7 * DAY


class WorkingTime:
    """The union of one window per working day, ends included.

    Each day is open from its start for some minutes, also when the day before runs over into it.
    From day `regular_from` on, every week is like the last, so a short table covers all time.
    """

    def __init__(self, window: int, is_workday: Callable[[int], bool], regular_from: int) -> None:
        def open_minutes(day: int) -> int:
            if is_workday(day):
                return min(window, DAY)
            return max(0, window - DAY) if day > 0 and is_workday(day - 1) else 0

        self.window = window
        self.regular_from = regular_from
        self.before_day = [0, *accumulate(open_minutes(day) for day in range(regular_from + 7))]
        self.per_week = self.before_day[-1] - self.before_day[regular_from]

    def worked_by(self, moment: int) -> int:
        """Working minutes between hour 0 and `moment`."""
        day, minute = divmod(moment, DAY)
        weeks = max(0, (day - self.regular_from) // 7)
        day -= 7 * weeks
        return weeks * self.per_week + min(self.before_day[day] + minute, self.before_day[day + 1])

    def moment_when(self, worked: int) -> int:
        """The first moment by which `worked` (at least 1) working minutes have passed."""
        weeks = max(0, (worked - 1 - self.before_day[self.regular_from]) // self.per_week)
        worked -= weeks * self.per_week
        day = bisect_left(self.before_day, worked) - 1
        return weeks * WEEK + day * DAY + worked - self.before_day[day]

    def next_work(self, moment: int) -> int:
        """The start of the first working minute at or after `moment`."""
        return self.moment_when(self.worked_by(moment) + 1) - 1

    def covers(self, start: int, end: int) -> bool:
        return self.worked_by(end) - self.worked_by(start) == end - start

    def next_open(self, moment: int) -> int:
        """`moment` if it is in working time, else the start of the next window."""
        return moment if moment > 0 and self.covers(moment - 1, moment) else self.next_work(moment)

    def first_fit(self, ready: int, minutes: int) -> int:
        """The earliest start of `minutes` without a break. They must fit in `longest_window`."""
        start = ready
        while not self.covers(start, start + minutes):
            start = (start // DAY + 1) * DAY
        return start

    def windows(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """The stretches of working time between two moments, with touching ones joined."""
        while (start := self.next_work(start)) < end:
            stop = start
            while stop < end and (left := self.worked_by((stop // DAY + 1) * DAY) - self.worked_by(stop)):
                stop += left
            yield start, min(stop, end)
            start = stop

    def longest_window(self) -> int | None:
        """None if, after the last holiday, the stage never closes."""
        if self.per_week == WEEK:
            return None
        first = self.regular_from * DAY
        return max(end - start for start, end in self.windows(first, first + 2 * WEEK))
