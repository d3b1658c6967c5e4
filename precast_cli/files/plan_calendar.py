"""The key `calendar` of a stored plan: the working time that the plan was made for. Times are hours."""

from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, Field

from precast_cli.model.calendar import DAY
from precast_cli.model.limits import MAX_DAYS, MAX_HOURS
from precast_cli.model.plant import ADDED_BY_LINES, WEEKDAYS, Closure, Hours, Plant
from precast_cli.model.records import Calendar, StageCalendar, calendars_of


def calendar_entry(plant: Plant) -> dict[str, Any]:
    """A line has only what differs from the plant's calendar, and only the days and hours that it adds."""
    calendars = calendars_of(plant)
    common, lines = calendars.pop(None), {}
    for name, calendar in calendars.items():
        own = {key: value for key, value in calendar._asdict().items() if value != getattr(common, key)}
        for key in own.keys() & ADDED_BY_LINES:
            inherited = set(getattr(common, key))
            own[key] = [each for each in own[key] if each not in inherited]
        lines[name] = _written(own)
    return _written(common._asdict()) | ({"lines": lines} if lines else {})


def _written(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {_KEYS.get(key, key): _WRITERS[key](value) for key, value in settings.items() if value or key != "open"}


def _hours(minutes: int) -> float:
    return minutes // 60 if minutes % 60 == 0 else round(minutes / 60, 6)


def _week(week: Hours | None) -> dict[str, list[list[float]]] | None:
    if not week:
        return None
    return {name: [list(map(_hours, each)) for each in day] for name, day in zip(WEEKDAYS, week, strict=True) if day}


def _spans(spans: tuple[Closure, ...]) -> list[dict[str, Any]]:
    return [{"from": _hours(each.start), "to": _hours(each.end), "stage": each.stage} for each in spans]


_KEYS = {"shift": "shift_hours", "overtime": "overtime_hours"}
_WRITERS: dict[str, Any] = {
    "shift": _hours,
    "overtime": _hours,
    "workdays": lambda days: [WEEKDAYS[day] for day in sorted(days)],
    "hours": _week,
    "holidays": lambda days: [day.isoformat() for day in sorted(days)],
    "closed": _spans,
    "open": _spans,
    "stages": lambda stages: [{"overtime": stage.overtime, "hours": _week(stage.hours)} for stage in stages],
}


def _minutes(hours: float) -> int:
    return round(hours * 60)


def _as_week(days: dict[str, list[tuple[int, int]]]) -> Hours:
    week = tuple(tuple(days.get(name, ())) for name in WEEKDAYS)
    in_order = all(a[1] <= b[0] for day in week for a, b in pairwise(day))
    if not any(week) or not in_order or any(start >= end for day in week for start, end in day):
        raise ValueError("these are no windows of working time")
    return week


_Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
_OfTwoDays = Annotated[float, Field(ge=0, le=48), AfterValidator(_minutes)]
_Week = Annotated[dict[_Weekday, list[tuple[_OfTwoDays, _OfTwoDays]]], AfterValidator(_as_week)]
_Moment = Annotated[float, Field(ge=-1000 * MAX_HOURS, le=MAX_HOURS + 48), AfterValidator(_minutes)]


class _Closure(BaseModel):
    start: _Moment = Field(alias="from")
    end: _Moment = Field(alias="to")
    stage: str | None = None


class _Stage(BaseModel):
    overtime: bool
    hours: _Week | None


class _LineEntry(BaseModel):
    """A key that is absent is the plant's."""

    shift: Annotated[float, Field(ge=0.016, le=24), AfterValidator(_minutes)] = Field(DAY, alias="shift_hours")
    overtime: Annotated[float, Field(ge=0, le=24), AfterValidator(_minutes)] = Field(0, alias="overtime_hours")
    workdays: list[_Weekday] = Field([], min_length=1)
    hours: _Week | None = None
    holidays: list[date] = []
    closed: list[_Closure] = []
    open: list[_Closure] = []
    stages: list[_Stage] = []

    def settings(self, stages: tuple[str, ...]) -> dict[str, Any]:
        """Those that it has, as a `Calendar` holds them."""
        if "stages" in self.model_fields_set and len(self.stages) != len(stages):
            raise ValueError(f"it has {len(self.stages)} stages, where the plan has {len(stages)}")
        if unknown := [each.stage for each in self.closed + self.open if each.stage not in (None, *stages)]:
            raise ValueError(f"it names the unknown stage '{unknown[0]}'")
        pairs = zip(stages, self.stages, strict=False)
        values = dict(self) | {
            "workdays": frozenset(map(WEEKDAYS.index, self.workdays)),
            "holidays": frozenset(self.holidays),
            "closed": tuple(Closure(int(each.start), int(each.end), each.stage) for each in self.closed),
            "open": tuple(Closure(int(each.start), int(each.end), each.stage) for each in self.open),
            "stages": tuple(StageCalendar(name, **dict(stage)) for name, stage in pairs),
        }
        return {key: values[key] for key in Calendar._fields if key in self.model_fields_set}


class CalendarEntry(_LineEntry):
    lines: dict[str, _LineEntry] = {}

    def calendars(self, stages: tuple[str, ...], start: date | None) -> dict[str | None, Calendar]:
        """As `calendars_of` gives them. A `ValueError` says what does not fit."""
        settings: dict[str, Any] = {"open": (), **self.settings(stages)}
        if missing := [_KEYS.get(key, key) for key in Calendar._fields if key not in settings]:
            raise ValueError(f"it lacks '{missing[0]}'")
        common = Calendar(**settings)
        calendars: dict[str | None, Calendar] = {None: common}
        for name, entry in self.lines.items():
            own = entry.settings(stages)
            for key in own.keys() & ADDED_BY_LINES:
                own[key] = type(own[key])([*getattr(common, key), *own[key]])
            calendars[name] = common._replace(**own)
        last = max((day for calendar in calendars.values() for day in calendar.holidays), default=None)
        if last and (not start or last.toordinal() - start.toordinal() > MAX_DAYS):
            raise ValueError(f"its holiday {last} is not within ten years of the plan's 'start'")
        return calendars
