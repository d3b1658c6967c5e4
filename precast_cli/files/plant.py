"""Plant files."""

import logging
import re
from dataclasses import dataclass, field
from datetime import date, datetime, time
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from precast_cli.errors import suggest
from precast_cli.files.columns import COLUMNS, FORMAT_2_COLUMNS
from precast_cli.files.holidays import days_off, ends_of, read_holiday
from precast_cli.files.options import DETECT, ReadOptions
from precast_cli.files.text import fold
from precast_cli.files.values.dates import Dates
from precast_cli.files.values.durations import read_minutes, round_minutes, was_rounded
from precast_cli.files.values.numbers import Numbers
from precast_cli.files.values.units import Quantity
from precast_cli.files.yaml_file import Document, Section, read_yaml, texts_in, validated
from precast_cli.model.calendar import DAY
from precast_cli.model.limits import MAX_DAYS, MAX_STAGES
from precast_cli.model.plant import DEFAULT_STAGES, WEEKDAYS, Kind, Plant, Stage

log = logging.getLogger("precast")

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@dataclass
class _Reading:
    numbers: Numbers
    dates: Dates
    rounded: list[str] = field(default_factory=list)


def _reading(info: ValidationInfo) -> _Reading:
    assert isinstance(info.context, _Reading)
    return info.context


def _minutes(value: Any, info: ValidationInfo) -> int:
    try:
        exact = read_minutes(Quantity(str(value), str(value)), _reading(info).numbers)
        if was_rounded(exact):
            _reading(info).rounded.append(str(info.field_name))
        return round_minutes(exact)
    except ValueError as error:
        raise ValueError(f"'{value}' {error}") from error


def _date(value: Any, info: ValidationInfo) -> date:
    try:
        return _reading(info).dates.read(str(value))
    except ValueError as error:
        raise ValueError(f"'{value}' {error}") from error


def _holiday(value: Any, info: ValidationInfo) -> tuple[date, date]:
    return read_holiday(value, _reading(info).dates)


def _kind(value: Any) -> str:
    if fold(str(value)) not in list(Kind):
        raise ValueError(f"'{value}' is no kind of stage. {suggest(str(value), Kind).rstrip('.')}")
    return fold(str(value))


def _weekday(name: str) -> int:
    matches = [number for number, full in enumerate(_DAY_NAMES) if len(name) > 1 and full.startswith(fold(name))]
    if not matches:
        raise ValueError(f"'{name}' is no day of the week. Use {', '.join(WEEKDAYS)}")
    return matches[0]


def _workdays(value: Any) -> set[int]:
    days: set[int] = set()
    for text in texts_in(value):
        for first, last in re.findall(r"([^\s,;–-]+)(?:\s*(?:[-–]|to )\s*([^\s,;]+))?", text):
            start, end = _weekday(first), _weekday(last or first)
            days.update((start + offset) % 7 for offset in range((end - start) % 7 + 1))
    if not days:
        raise ValueError("there is no working day. List at least one, as in [mon, tue]")
    return days


Minutes = Annotated[int, BeforeValidator(_minutes)]


class _StageSection(Section):
    name: str = Field(min_length=1, max_length=100)
    kind: Annotated[Kind, BeforeValidator(_kind)]
    overtime: bool = False


class _PlantFile(Section):
    format: str = "1"
    shift_hours: Minutes = Plant.shift
    overtime_hours: Minutes = Plant.overtime
    due_step_hours: Minutes = Plant.due_step
    stages: list[_StageSection] | None = None
    start: Annotated[datetime | date, BeforeValidator(_date)] | None = None
    workdays: Annotated[frozenset[int], BeforeValidator(_workdays)] = Plant.workdays
    holidays: list[Annotated[tuple[date, date], BeforeValidator(_holiday)]] = []
    columns: dict[str, Annotated[str, Field(min_length=1)]] = {}

    @field_validator("format")
    @classmethod
    def _check_format(cls, version: str) -> str:
        if version != "1":
            raise ValueError(f"this version of precast reads format 1, not {version}. Upgrade it, or remove the line")
        return version

    @field_validator("shift_hours", "overtime_hours", "due_step_hours")
    @classmethod
    def _check_range(cls, minutes: int, info: ValidationInfo) -> int:
        if minutes == 0 and info.field_name != "overtime_hours":
            raise ValueError("it is zero. Give at least one minute")
        if minutes > DAY and info.field_name != "due_step_hours":
            raise ValueError("it is longer than a day. Give at most 24 hours")
        return minutes

    @field_validator("holidays", mode="before")
    @classmethod
    def _allow_one_holiday(cls, value: Any) -> Any:
        return [value] if isinstance(value, str | dict) else value

    @field_validator("stages")
    @classmethod
    def _check_stages(cls, stages: list[_StageSection]) -> list[_StageSection]:
        if not 1 <= len(stages) <= MAX_STAGES:
            raise ValueError(f"there are {len(stages)} stages. Give from 1 to the limit of {MAX_STAGES}")
        taken = {fold(column): f"the order book's column '{column}'" for column in COLUMNS}
        for stage in stages:
            if fold(stage.name) in taken:
                raise ValueError(f"the stage '{stage.name}' has the same name as {taken[fold(stage.name)]}. Rename it")
            taken[fold(stage.name)] = f"the stage '{stage.name}'"
        return stages

    @field_validator("columns")
    @classmethod
    def _check_columns(cls, columns: dict[str, str], info: ValidationInfo) -> dict[str, str]:
        if "stages" not in info.data:  # They have an error of their own.
            return {}
        stages = [stage.name for stage in info.data["stages"] or DEFAULT_STAGES]
        names = {fold(name): name for name in (*FORMAT_2_COLUMNS, *COLUMNS, *stages)}
        for name, header in columns.items():
            if fold(name) not in names:
                fix = f"Write precast's name first: {{{header}: {name}}}" if fold(header) in names else None
                raise ValueError(f"'{name}' is no column of an order book. {fix or suggest(name, [*COLUMNS, *stages])}")
        return {names[fold(name)]: header for name, header in columns.items()}

    @model_validator(mode="after")
    def _check_calendar(self) -> Self:
        if self.start is None and (self.holidays or "workdays" in self.model_fields_set):
            raise ValueError("'workdays' and 'holidays' need the key 'start'. Add it, like 'start: 2027-03-01 07:30'")
        for _, holiday in self.holidays:
            if self.start and holiday.toordinal() - self.start.toordinal() > MAX_DAYS:
                raise ValueError(f"key 'holidays': {holiday} is past the limit of ten years from 'start'. Remove it")
        return self


def read_plant(path: Path | Document | None, options: ReadOptions = DETECT) -> Plant:
    if path is None:
        return Plant()
    data = read_yaml(path, options.encoding)
    hours = texts_in([value for key, value in data.items() if key.endswith("_hours")])
    dates = (part for text in texts_in(data) for part in ends_of(text))
    reading = _Reading(Numbers(hours, options.decimal, usual_mark="."), Dates(dates, options.date_order))
    given = validated(_PlantFile, data, path, reading)
    if reading.rounded:
        log.warning(f"{path}: {' and '.join(reading.rounded)} had to be rounded to the nearest minute.")
    start = given.start if isinstance(given.start, datetime) else None
    if (day := given.start) and not start:
        log.warning(f"{path}: 'start' has no time of day, so shifts begin at 00:00. Add one, like '{day} 07:30'.")
        start = datetime.combine(day, time())
    return Plant(
        tuple(Stage(stage.name, stage.kind, stage.overtime) for stage in given.stages or ()) or DEFAULT_STAGES,
        given.shift_hours,
        given.overtime_hours,
        given.due_step_hours,
        start.replace(second=0) if start else None,
        given.workdays,
        days_off(given.holidays, start) if start else frozenset(),
        given.columns,
    )
