"""A plant: its stages and its calendar."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from enum import StrEnum
from functools import cached_property

from precast_cli.model.calendar import WorkingTime

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class Kind(StrEnum):
    INTERRUPTIBLE = "interruptible"
    UNINTERRUPTIBLE = "uninterruptible"
    CURING = "curing"


@dataclass(frozen=True)
class Stage:
    name: str
    kind: Kind
    overtime: bool = False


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
    """Durations are minutes. `workdays` counts from Monday as 0."""

    stages: tuple[Stage, ...] = DEFAULT_STAGES
    shift: int = 8 * 60
    overtime: int = 4 * 60
    due_step: int = 60
    start: datetime | None = None
    workdays: frozenset[int] = frozenset(range(7))
    holidays: frozenset[date] = frozenset()
    # What the plant's order books call each column. It bears on reading them, not on any plan.
    own_headers: Mapping[str, str] = field(default_factory=dict, compare=False)

    @cached_property
    def holiday_numbers(self) -> frozenset[int]:
        """The holidays that cost a working day, as days from hour 0."""
        if self.start is None:
            return frozenset()
        first = self.start.date()
        return frozenset((day - first).days for day in self.holidays if day >= first and day.weekday() in self.workdays)

    @property
    def has_days_off(self) -> bool:
        return len(self.workdays) < 7 or bool(self.holiday_numbers)

    def is_workday(self, day: int) -> bool:
        first_weekday = self.start.weekday() if self.start else 0
        return (first_weekday + day) % 7 in self.workdays and day not in self.holiday_numbers

    @cached_property
    def regular_time(self) -> WorkingTime:
        return self._working_time(self.shift)

    @cached_property
    def extended_time(self) -> WorkingTime:
        return self._working_time(self.shift + self.overtime)

    def working_time(self, stage: Stage) -> WorkingTime:
        return self.extended_time if stage.overtime else self.regular_time

    def leave(self, stage: Stage, ready: int, minutes: int) -> int:
        """When an order that is ready for `stage` at `ready` leaves it."""
        if minutes == 0:
            return ready
        time = self.working_time(stage)
        if stage.kind is Kind.INTERRUPTIBLE:
            return time.moment_when(time.worked_by(ready) + minutes)
        if stage.kind is Kind.UNINTERRUPTIBLE:
            return time.first_fit(ready, minutes) + minutes
        return time.next_open(ready + minutes)

    def wall_clock(self, moment: int) -> datetime | None:
        """None if the plant has no start, or the moment is past the last year that a date can hold."""
        try:
            return self.start + timedelta(minutes=moment) if self.start else None
        except OverflowError:
            return None

    def _working_time(self, window: int) -> WorkingTime:
        # The day after a holiday is irregular too: no overtime runs over into it.
        return WorkingTime(window, self.is_workday, max(self.holiday_numbers, default=-1) + 2)
