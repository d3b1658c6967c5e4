"""Working time: when a stage is open, and arithmetic on that."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from operator import itemgetter, sub
from typing import TypeAlias

DAY = 24 * 60
WEEK = 7 * DAY

Window: TypeAlias = tuple[int, int]


class WorkingTime:
    """Some `joined` windows, ends included, less some closures.

    From day `regular_from` on, every week is like the last, so the windows until a week after that cover all time.
    `window` is the most that it is open for one working day.
    """

    def __init__(self, windows: list[Window], closures: Iterable[Window], regular_from: int, window: int) -> None:
        self.window = window
        self.regular_from = regular_from
        self._regular_start = regular_from * DAY
        self._end = self._regular_start + WEEK
        outside = [(-2 * WEEK, 0), (self._end, self._end + 2 * WEEK)]
        self.stretches = _without(windows, joined([*closures, *outside]))
        self._starts: list[int] = list(map(itemgetter(0), self.stretches))
        self._before: list[int] = [0, *accumulate(map(sub, map(itemgetter(1), self.stretches), self._starts))]
        self._before_regular = self._worked_in_table(self._regular_start)
        self.per_week = self._before[-1] - self._before_regular

    def worked_by(self, moment: int) -> int:
        """Working minutes between hour 0 and `moment`."""
        if moment <= self._end:
            return self._worked_in_table(moment)
        weeks = (moment - self._regular_start) // WEEK
        return weeks * self.per_week + self._worked_in_table(moment - weeks * WEEK)

    def _worked_in_table(self, moment: int) -> int:
        begun = bisect_right(self._starts, moment)
        if begun and (left := self.stretches[begun - 1][1] - moment) > 0:
            return self._before[begun] - left
        return self._before[begun]

    def moment_when(self, worked: int) -> int:
        """The first moment by which `worked` (at least 1) working minutes have passed."""
        weeks = (worked - 1 - self._before_regular) // self.per_week if worked > self._before[-1] else 0
        worked -= weeks * self.per_week
        number = bisect_left(self._before, worked) - 1
        return weeks * WEEK + self._starts[number] + worked - self._before[number]

    def after_work(self, ready: int, minutes: int) -> int:
        """When so many minutes of work are done, which may stop for breaks."""
        begun = bisect_right(self._starts, ready)
        if begun and ready < ready + minutes <= self.stretches[begun - 1][1]:  # Most work meets no break.
            return ready + minutes
        return self.moment_when(self.worked_by(ready) + minutes)

    def after_unbroken_work(self, ready: int, minutes: int) -> int:
        return self.first_fit(ready, minutes) + minutes

    def after_curing(self, ready: int, minutes: int) -> int:
        return self.next_open(ready + minutes)

    def next_work(self, moment: int) -> int:
        """The start of the first working minute at or after `moment`."""
        begun = bisect_right(self._starts, moment)
        if begun and moment < self.stretches[begun - 1][1]:
            return moment
        return self.moment_when(self.worked_by(moment) + 1) - 1

    def covers(self, start: int, end: int) -> bool:
        begun = bisect_right(self._starts, start)
        if begun and start <= end <= self.stretches[begun - 1][1]:
            return True
        return self.worked_by(end) - self.worked_by(start) == end - start

    def next_open(self, moment: int) -> int:
        """`moment` if it is in working time, else the start of the next window."""
        return moment if moment > 0 and self.covers(moment - 1, moment) else self.next_work(moment)

    def first_fit(self, ready: int, minutes: int) -> int:
        """The earliest start of `minutes` without a break. They must fit in `longest_window`."""
        start = ready
        while not self.covers(start, start + minutes):
            opening = self.next_work(start)
            start = opening if opening > start else self._stretch_end(start)
        return start

    def windows(self, start: int, end: int) -> Iterator[Window]:
        """The stretches of working time between two moments, with touching ones joined."""
        while (start := self.next_work(start)) < end:
            stop = self._stretch_end(start)
            while stop < end and self.covers(stop, stop + 1):
                stop = self._stretch_end(stop)
            yield start, min(stop, end)
            start = stop

    def _stretch_end(self, moment: int) -> int:
        """Of the stretch that has the minute after `moment`. The table's end cuts one in two, once a week."""
        shift = max(0, moment - self._regular_start) // WEEK * WEEK
        return shift + self.stretches[bisect_right(self._starts, moment - shift) - 1][1]

    def longest_window(self) -> int | None:
        """In a usual week. None if, after the last holiday and closure, the stage never closes."""
        if self.per_week == WEEK:
            return None
        return max(end - start for start, end in self.windows(self._regular_start, self._end + WEEK))


def joined(windows: Iterable[Window]) -> list[Window]:
    """In order, with those that touch or overlap made one."""
    result: list[Window] = []
    for start, end in sorted(windows):
        if result and start <= result[-1][1]:
            result[-1] = result[-1][0], max(end, result[-1][1])
        elif start < end:
            result.append((start, end))
    return result


def _without(windows: list[Window], closures: list[Window]) -> list[Window]:
    """Both are joined. Only the windows that a closure touches are looked at."""
    left = list(windows)
    for closes, opens in closures:
        first = bisect_right(left, closes, key=lambda window: window[1])
        last = bisect_left(left, opens, key=lambda window: window[0])
        if first < last:
            parts = (left[first][0], closes), (opens, left[last - 1][1])
            left[first:last] = [(start, end) for start, end in parts if start < end]
    return left
