"""The stages' working times as tables: by window for all time, and by minute for the time that plans will use."""

from bisect import bisect_right

import numpy as np

from precast_cli.engine.line import KINDS, Indices, Integers
from precast_cli.model.calendar import DAY, WEEK, Window, WorkingTime
from precast_cli.model.instance import Instance
from precast_cli.model.plant import Kind

# Columns of `Calendars.stages`. At window WRAP, time goes back a week, and back WRAP_BY windows. The rest are where
# the stage's two tables start in `by_minute`, and the second one's length.
KIND, FIRST_SLOT, WRAP, WRAP_BY, PER_WEEK, FIRST_TABLE, SECOND_TABLE, SECOND_LENGTH = range(8)
FOLLOWS = 8  # Whether it has the same tables as the stage before.

SLOT_BITS = 5
FOREVER = 2**60
MOST_MINUTE_CELLS = 12_000_000


class Calendars:
    """`windows` has each one's opening, its closing and the working minutes before it.

    `slots` has, by slot of time, the first window that is not over. Moments from `fold_from` on are taken back by
    whole weeks. `by_minute` has, for the moments before `reach`:

    - at an interruptible stage, the minutes worked by then; and by those minutes, when they have been worked;
    - at an uninterruptible one, the minutes left in the window; and when the next window opens;
    - at a curing one, the first moment in working time.
    """

    def __init__(self, instance: Instance) -> None:
        plants = [line.plant for line in instance.plant.all_lines]
        self.fold_from = max(plant.regular_from for plant in plants) * DAY + 2 * WEEK
        # Lines that are open alike share their tables, which then stay in the processor's cache.
        alike: dict[tuple[Window, ...], WorkingTime] = {}
        times = dict.fromkeys(time for plant in plants for time in plant.times)
        shared = {time: alike.setdefault(tuple(time.windows(0, self.fold_from)), time) for time in times}
        pairs = [(shared[time], s.kind) for plant in plants for time, s in zip(plant.times, plant.stages, strict=True)]
        kinds = list(dict.fromkeys(pairs))
        self.never_close = all(time.covers(0, self.fold_from) for time, _ in kinds)
        self.reach = 1 if self.never_close else min(_likely_end(instance), MOST_MINUTE_CELLS // (2 * len(kinds)))
        self.windows: list[tuple[int, int, int]] = []
        self._slots: list[Integers] = []
        self._tables: list[Indices] = []
        by_window = {time: self._add_windows(time) for time in dict.fromkeys(time for time, _ in kinds)}
        by_minute = {pair: self._add_minutes(*pair) for pair in kinds}
        rows = [
            [KINDS[kind], *by_window[time], *by_minute[time, kind], pairs[number - 1] == (time, kind)]
            for number, (time, kind) in enumerate(pairs)
        ]
        self.stages = np.array(rows, np.int64)  # Line by line.
        self.slots: Indices = np.concatenate(self._slots).astype(np.int32)
        self.by_minute: Indices = np.concatenate(self._tables)

    def _add_windows(self, time: WorkingTime) -> list[int]:
        """Far enough past `fold_from` for any whole one to lie within."""
        first, windows = len(self.windows), list(time.windows(0, self.fold_from + 3 * WEEK))
        opens = [start for start, _ in windows]
        wrap, week_before = (bisect_right(opens, self.fold_from + weeks * WEEK) for weeks in (1, 0))
        if time.per_week == WEEK:
            windows[-1] = opens[-1], FOREVER
        self.windows += [(start, stop, time.worked_by(start)) for start, stop in windows]
        columns = [sum(map(len, self._slots)), first + wrap, wrap - week_before, time.per_week]
        moments = np.arange((self.fold_from >> SLOT_BITS) + 1) << SLOT_BITS
        self._slots.append(first + np.searchsorted([stop for _, stop in windows], moments))
        return columns

    def _add_minutes(self, time: WorkingTime, kind: Kind) -> list[int]:
        """A window that outlasts the tables is cut short, which only sends work to the slower way."""
        opens, closes = np.array(list(time.windows(0, time.next_work(self.reach) + 1)), np.int32).T
        moments = np.arange(self.reach, dtype=np.int32)
        window = np.searchsorted(closes, moments)  # The first that is not over.
        in_work = np.maximum(moments, opens[window])
        if kind is Kind.INTERRUPTIBLE:
            worked = (np.cumsum(closes - opens, dtype=np.int32) - closes)[window] + in_work
            tables = [worked, np.searchsorted(worked, np.arange(worked[-1] + 1)).astype(np.int32)]
        elif kind is Kind.UNINTERRUPTIBLE:
            is_open = in_work == moments
            tables = [
                (closes[window] - moments) * is_open,
                np.append(opens, self.reach)[window + is_open].astype(np.int32),
            ]
        else:
            tables = [in_work]
        first = sum(map(len, self._tables))
        self._tables += tables
        return [first, first + self.reach, len(tables[-1])]


def _likely_end(instance: Instance) -> int:
    """Twice the time that the busiest stage needs for its line's share of everything, after the last release."""
    pairs = list(zip(instance.open_quantities, instance.choices, strict=True))
    weeks = (
        sum(count * on[number][position] / len(on) for count, on in pairs if number in on) / time.per_week
        for number, line in enumerate(instance.plant.all_lines)
        for position, (stage, time) in enumerate(zip(line.plant.stages, line.plant.times, strict=True))
        if stage.kind is not Kind.CURING
    )
    start = max(instance.now, *(order.release for order in instance.orders))
    return start + int(WEEK * (2 + 2 * max(weeks, default=0)))
