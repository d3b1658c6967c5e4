"""The stages' working times as tables: by window for all time, and by minute for the time that plans will use."""

from bisect import bisect_left
from itertools import chain

import numpy as np

from precast_cli.engine.arrays import Indices, Integers, Matrix
from precast_cli.model.calendar import DAY, WEEK, WorkingTime
from precast_cli.model.instance import Instance
from precast_cli.model.plant import Kind

# Columns of `CalendarTables.stages`. At window WRAP, time goes back a week, and back WRAP_BY windows. The next three
# say where the stage's two tables start in `by_minute`, and the second one's length.
KIND, FIRST_SLOT, WRAP, WRAP_BY, PER_WEEK, FIRST_TABLE, SECOND_TABLE, SECOND_LENGTH = range(8)
FOLLOWS = 8  # Whether it has the same tables as the stage before.
INTERRUPTIBLE, UNINTERRUPTIBLE, CURING = range(3)
KINDS = {Kind.INTERRUPTIBLE: INTERRUPTIBLE, Kind.UNINTERRUPTIBLE: UNINTERRUPTIBLE, Kind.CURING: CURING}

FOREVER = 2**60
MOST_MINUTE_CELLS, MOST_SLOTS = 12_000_000, 4_000_000


class CalendarTables:
    """`windows` has three rows: each window's opening, its closing, and the working minutes before it.

    `slots` has, for each stretch of `2 ** slot_bits` minutes, the first window that is not over. Moments from
    `fold_from` on are taken back by whole weeks. `by_minute` has, for the moments before `reach`:

    - at an interruptible stage, the minutes worked by then; and by those minutes, when they have been worked;
    - at an uninterruptible one, the minutes left in the window; and when the next window opens;
    - at a curing one, the first moment in working time.
    """

    def __init__(self, instance: Instance) -> None:
        plants = [line.plant for line in instance.plant.all_lines]
        self.fold_from = max(plant.regular_from for plant in plants) * DAY + 2 * WEEK
        # Far enough past `fold_from` for any whole window to lie within.
        times = dict.fromkeys(time for plant in plants for time in plant.times)
        listed = {time: windows_until(time, self.fold_from + 3 * WEEK) for time in times}
        # Stages that are open alike share their tables, which then stay in the processor's cache.
        alike: dict[bytes, WorkingTime] = {}
        shared = {time: alike.setdefault(windows.tobytes(), time) for time, windows in listed.items()}
        pairs = [(shared[time], s.kind) for plant in plants for time, s in zip(plant.times, plant.stages, strict=True)]
        kinds = list(dict.fromkeys(pairs))
        self.never_close = all(time.covers(0, self.fold_from) for time in alike.values())
        self.reach = 1 if self.never_close else min(_likely_end(instance), MOST_MINUTE_CELLS // (2 * len(kinds)))
        self.slot_bits = max(5, (self.fold_from * len(alike) // MOST_SLOTS).bit_length())
        self._windows: list[Matrix] = []
        self._slots: list[Integers] = []
        self._tables: list[Indices] = []
        by_window = {time: self._add_windows(time, listed[time]) for time in alike.values()}
        by_minute = {pair: self._add_minutes(*pair) for pair in kinds}
        rows = [
            [KINDS[kind], *by_window[time], *by_minute[time, kind], pairs[number - 1] == (time, kind)]
            for number, (time, kind) in enumerate(pairs)
        ]
        self.stages = np.array(rows, np.int64)  # Line by line.
        self.windows: Matrix = np.hstack(self._windows)
        self.slots: Indices = np.concatenate(self._slots).astype(np.int32)
        self.by_minute: Indices = np.concatenate(self._tables)

    def _add_windows(self, time: WorkingTime, windows: Matrix) -> list[int]:
        first, (opens, closes) = sum(each.shape[1] for each in self._windows), windows
        before = np.cumsum(closes - opens) - (closes - opens)
        if time.per_week == WEEK:
            closes = np.append(closes[:-1], FOREVER)
        self._windows.append(np.array([opens, closes, before]))
        wrap, week_before = np.searchsorted(opens, [self.fold_from + WEEK, self.fold_from], "right").tolist()
        columns = [sum(map(len, self._slots)), first + wrap, wrap - week_before, time.per_week]
        moments = np.arange((self.fold_from >> self.slot_bits) + 1) << self.slot_bits
        self._slots.append(first + np.searchsorted(closes, moments))
        return columns

    def _add_minutes(self, time: WorkingTime, kind: Kind) -> list[int]:
        """A window that outlasts the tables is cut short, which only sends work to the slower way."""
        opens, closes = windows_until(time, time.next_work(self.reach) + 1).astype(np.int32)
        moments = np.arange(self.reach, dtype=np.int32)
        lengths = np.diff(np.minimum(closes + 1, self.reach), prepend=0)

        def of_window(values: Indices) -> Indices:
            """By moment: the value of the first window that is not over."""
            return np.repeat(values, lengths).astype(np.int32, copy=False)

        in_work = np.maximum(moments, of_window(opens))
        if kind is Kind.INTERRUPTIBLE:
            worked = of_window(np.cumsum(closes - opens, dtype=np.int32) - closes) + in_work
            tables = [worked, np.flatnonzero(np.diff(worked, prepend=-1)).astype(np.int32)]
        elif kind is Kind.UNINTERRUPTIBLE:
            is_open, next_opens = in_work == moments, of_window(np.append(opens[1:], np.int32(self.reach)))
            tables = [(of_window(closes) - moments) * is_open, np.where(is_open, next_opens, in_work)]
        else:
            tables = [in_work]
        first = sum(map(len, self._tables))
        self._tables += tables
        return [first, first + self.reach, len(tables[-1])]


def windows_until(time: WorkingTime, end: int) -> Matrix:
    """`time.windows(0, end)` as a row of openings and a row of closings. This is quick for ten years too."""
    stretches, regular_start = time.stretches[: bisect_left(time.stretches, (end,))], time.regular_from * DAY
    known = np.fromiter(chain.from_iterable(stretches), np.int64, 2 * len(stretches)).reshape(-1, 2)
    week = np.maximum(known[known[:, 1] > regular_start], regular_start)
    shifts = WEEK * np.arange(1, (end - regular_start) // WEEK + 1)
    every = np.vstack([known, (week + shifts[:, None, None]).reshape(-1, 2)])
    opens, closes = np.minimum(every[every[:, 0] < end], end).T
    is_apart = opens[1:] > closes[:-1]
    return np.array([opens[np.append(True, is_apart)], closes[np.append(is_apart, True)]])


def _likely_end(instance: Instance) -> int:
    """Twice the time that the busiest stage needs for its line's share of everything, after the last release."""
    lines = instance.plant.all_lines
    shares = np.zeros((len(lines), len(instance)))
    for index, (count, choices) in enumerate(zip(instance.open_quantities, instance.choices, strict=True)):
        shares[list(choices), index] = count / len(choices)
    minutes = shares @ np.array([order.minutes for order in instance.orders], float)
    weeks = (
        total * float(line.time_factor) / time.per_week
        for line, totals in zip(lines, minutes, strict=True)
        for stage, time, total in zip(line.plant.stages, line.plant.times, totals, strict=True)
        if stage.kind is not Kind.CURING
    )
    start = max(instance.now, *(order.release for order in instance.orders))
    return start + int(WEEK * (2 + 2 * max(weeks, default=0)))
