"""A plant: its stages, its calendar, its resources and its lines."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from precast_cli.model.calendar import DAY, Window, WorkingTime
from precast_cli.model.limits import MAX_DAYS

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

# For each weekday from Monday, its windows in order, as minutes from its own midnight. They may run past the next.
Hours: TypeAlias = tuple[tuple[Window, ...], ...]

_REACH_DAYS = 3  # A day's windows, with their overtime, are over within this many days.


class Kind(StrEnum):
    INTERRUPTIBLE = "interruptible"
    UNINTERRUPTIBLE = "uninterruptible"
    CURING = "curing"


class Quoting(StrEnum):
    """Which due dates are permitted after an order's `due_min`."""

    STEPS = "steps"
    DAY_ENDS = "day_ends"


@dataclass(frozen=True)
class Stage:
    name: str
    kind: Kind
    overtime: bool = False
    hours: Hours | None = None  # If it has its own.


@dataclass(frozen=True)
class Closure:
    """Minutes from hour 0 in which one stage is closed, or all if none is named."""

    start: int
    end: int
    stage: str | None = None


@dataclass(frozen=True)
class Resource:
    """Units such as moulds. A piece holds one from the start of stage `first` until it leaves stage `last`."""

    name: str
    count: int
    first: int  # Positions among the stages.
    last: int
    types: frozenset[str] = frozenset()  # Empty for every type.

    def serves(self, order_type: str) -> bool:
        return not self.types or order_type.casefold() in self._folded_types

    @cached_property
    def _folded_types(self) -> set[str]:
        return {name.casefold() for name in self.types}


@dataclass(frozen=True)
class Line:
    """A production line or a factory. `plant` has its calendar and its resources, and no lines."""

    name: str | None  # None if the plant lists no lines.
    plant: "Plant"
    time_factor: Fraction = Fraction(1)
    types: frozenset[str] = frozenset()  # Empty for every type.

    def takes(self, order_type: str) -> bool:
        return not self.types or order_type.casefold() in self._folded_types

    def scaled(self, minutes: tuple[int, ...]) -> tuple[int, ...]:
        """Each stage's minutes on this line, rounded half up."""
        if self.time_factor == 1:
            return minutes
        times, parts = self.time_factor.as_integer_ratio()
        pairs = zip(self.plant.stages, minutes, strict=True)
        return tuple(n if stage.kind is Kind.CURING else (2 * n * times + parts) // (2 * parts) for stage, n in pairs)

    @cached_property
    def _folded_types(self) -> set[str]:
        return {name.casefold() for name in self.types}


DEFAULT_STAGES = (
    Stage("mould", Kind.INTERRUPTIBLE),
    Stage("embed", Kind.INTERRUPTIBLE),
    Stage("cast", Kind.UNINTERRUPTIBLE, overtime=True),
    Stage("cure", Kind.CURING, overtime=True),
    Stage("demould", Kind.INTERRUPTIBLE),
    Stage("finish", Kind.INTERRUPTIBLE),
)


@dataclass(frozen=True)
class Plant:
    """Durations are minutes. `workdays` counts from Monday as 0, and days from the date of hour 0.

    `hours` takes the place of `shift` and `workdays`, which give each working day one window, from the time of hour 0.
    """

    stages: tuple[Stage, ...] = DEFAULT_STAGES
    shift: int = 8 * 60
    overtime: int = 4 * 60
    due_step: int = 60
    start: datetime | None = None
    workdays: frozenset[int] = frozenset(range(7))
    holidays: frozenset[date] = frozenset()
    # What the plant's order books call each column. It bears on reading them, not on any plan.
    own_headers: Mapping[str, str] = field(default_factory=dict, compare=False)
    format: int = 1  # Of its files and its plans. Only format 2 files can give what follows.
    hours: Hours | None = None
    closed: tuple[Closure, ...] = ()
    quote: Quoting = Quoting.STEPS
    resources: tuple[Resource, ...] = ()
    lines: tuple[Line, ...] = ()  # If it lists any, its own calendar only says what dates mean, and which are quoted.

    @cached_property
    def all_lines(self) -> tuple[Line, ...]:
        """A plant that lists none is one line."""
        return self.lines or (Line(None, self),)

    @property
    def features(self) -> list[str]:
        """What it has that the article's plant lacks, by the names of the plant file."""
        used = {
            "hours": self.hours or any(stage.hours for stage in self.stages),
            "closed": self.closed,
            "quote: day_ends": self.quote is Quoting.DAY_ENDS,
            "resources": self.resources,
            "lines": self.lines and not self._is_its_one_line,
        }
        return [name for name, value in used.items() if value]

    @cached_property
    def _is_its_one_line(self) -> bool:
        line, *others = self.lines
        return not others and line.time_factor == 1 and line.plant == replace(self, lines=())

    @cached_property
    def holiday_numbers(self) -> frozenset[int]:
        """The holidays from hour 0 on that fall on one of `workdays`."""
        return frozenset(day for day in self._holiday_days if day >= 0 and self._weekday(day) in self.workdays)

    @cached_property
    def _holiday_days(self) -> frozenset[int]:
        return frozenset((day - self.start.date()).days for day in self.holidays) if self.start else frozenset()

    @property
    def has_days_off(self) -> bool:
        return len(self.workdays) < 7 or bool(self.holiday_numbers) or not all(self.hours or ())

    def is_workday(self, day: int) -> bool:
        return bool(self.windows_on(day))

    def midnight(self, day: int) -> int:
        """When a day begins, in minutes from hour 0."""
        return day * DAY - (self.start.hour * 60 + self.start.minute if self.start else 0)

    def windows_on(self, day: int, hours: Hours | None = None) -> list[Window]:
        """The regular windows that belong to a day, by a stage's `hours` or else by the plant's."""
        if day in self._holiday_days:
            return []
        if hours := hours or self.hours:
            return [(self.midnight(day) + start, self.midnight(day) + end) for start, end in hours[self._weekday(day)]]
        return [(day * DAY, day * DAY + self.shift)] if self._weekday(day) in self.workdays else []

    def day_end(self, day: int) -> int:
        """What a date with no time means. In format 1, a day off ends when its shift would have."""
        if self.format == 1:
            return day * DAY + self.shift
        windows = self.windows_on(day)
        return windows[-1][1] if windows else self.midnight(day + 1)

    @cached_property
    def day_ends(self) -> list[int]:
        """Of all the working days that a due date can fall on."""
        days = range(-MAX_DAYS - _REACH_DAYS, MAX_DAYS + _REACH_DAYS)
        return sorted({windows[-1][1] for day in days if (windows := self.windows_on(day))})

    @property
    def regular_time(self) -> WorkingTime:
        """The plant's own hours, with no overtime and no closure of a single stage."""
        return self._time(None, False, None)

    @property
    def extended_time(self) -> WorkingTime:
        return self._time(None, True, None)

    def working_time(self, stage: Stage, with_overtime: bool = True) -> WorkingTime:
        """Stages that are open at the same times share one."""
        name = stage.name if stage.name in self._closed_stages else None
        return self._time(stage.hours, stage.overtime and with_overtime, name)

    @cached_property
    def times(self) -> tuple[WorkingTime, ...]:
        """Each stage's working time."""
        return tuple(map(self.working_time, self.stages))

    @cached_property
    def longest_times(self) -> dict[int, int]:
        """By position: the most minutes that an uninterruptible stage can take, if it has a limit."""
        positions = (position for position, stage in enumerate(self.stages) if stage.kind is Kind.UNINTERRUPTIBLE)
        return {n: window for n in positions if (window := self.times[n].longest_window()) is not None}

    def too_long(self, minutes: tuple[int, ...]) -> list[int]:
        """The positions of the stages at which these minutes fit into no window."""
        return [position for position, window in self.longest_times.items() if minutes[position] > window]

    def leave(self, position: int, ready: int, minutes: int) -> int:
        """When a piece that is ready for a stage at `ready` leaves it."""
        if minutes == 0:
            return ready
        kind, time = self.stages[position].kind, self.times[position]
        if kind is Kind.INTERRUPTIBLE:
            return time.moment_when(time.worked_by(ready) + minutes)
        if kind is Kind.UNINTERRUPTIBLE:
            return time.first_fit(ready, minutes) + minutes
        return time.next_open(ready + minutes)

    def begin(self, position: int, ready: int, minutes: int) -> int:
        """Its first minute of work there. Curing, and a stage of no length, begin when it is ready."""
        kind, time = self.stages[position].kind, self.times[position]
        if minutes == 0 or kind is Kind.CURING:
            return ready
        return time.next_work(ready) if kind is Kind.INTERRUPTIBLE else time.first_fit(ready, minutes)

    def with_resources(self, resources: tuple[Resource, ...]) -> "Plant":
        """The same plant with other resources. It shares this one's calendars, which are slow to work out."""
        other = replace(self, resources=resources)
        vars(other).update(_times=self._times, regular_from=self.regular_from)
        return other

    def wall_clock(self, moment: int) -> datetime | None:
        """None if the plant has no start, or the moment is past the last year that a date can hold."""
        try:
            return self.start + timedelta(minutes=moment) if self.start else None
        except OverflowError:
            return None

    def _weekday(self, day: int) -> int:
        return ((self.start.weekday() if self.start else 0) + day) % 7

    @cached_property
    def regular_from(self) -> int:
        """The day from which every week is like the last, at every stage."""
        if not self.features:  # The day after a holiday is irregular too: no overtime runs over into it.
            return max(self.holiday_numbers, default=-1) + 2
        return max([-1, *self._holiday_days, *(closure.end // DAY for closure in self.closed)]) + 1 + _REACH_DAYS

    @cached_property
    def _closed_stages(self) -> set[str | None]:
        return {closure.stage for closure in self.closed}

    @cached_property
    def _times(self) -> dict[tuple[Hours | None, bool, str | None], WorkingTime]:
        return {}

    def _time(self, hours: Hours | None, has_overtime: bool, stage: str | None) -> WorkingTime:
        if (key := (hours, has_overtime, stage)) not in self._times:
            # Hour 0 may fall within an earlier day's hours, but it starts the first shift.
            days = range(-_REACH_DAYS if hours or self.hours else 0, self.regular_from + 8)
            by_day = [windows for day in days if (windows := self.windows_on(day, hours))]
            if has_overtime:
                by_day = [[(windows[0][0], windows[-1][1] + self.overtime)] for windows in by_day]
            longest = max(sum(end - start for start, end in windows) for windows in by_day)
            closures = [(each.start, each.end) for each in self.closed if each.stage in (None, stage)]
            windows_in_all = [window for windows in by_day for window in windows]
            self._times[key] = WorkingTime(windows_in_all, closures, self.regular_from, longest)
        return self._times[key]
