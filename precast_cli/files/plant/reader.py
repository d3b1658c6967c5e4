"""A plant file's keys, and the plant that they make."""

import logging
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime, time
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo, field_validator, model_validator

from precast_cli.errors import suggest
from precast_cli.files.columns import COLUMNS, FORMAT_2_COLUMNS, columns_of
from precast_cli.files.options import DETECT, ReadOptions
from precast_cli.files.plant.entries import read_closure, read_resource
from precast_cli.files.plant.holidays import days_off, ends_of, read_holiday
from precast_cli.files.plant.hours import read_hours, read_weekdays
from precast_cli.files.text import fold
from precast_cli.files.values.dates import Dates
from precast_cli.files.values.durations import read_minutes, round_minutes, was_rounded
from precast_cli.files.values.numbers import Numbers
from precast_cli.files.values.units import Quantity
from precast_cli.files.yaml_file import Document, Section, read_yaml, texts_in, validated
from precast_cli.model.calendar import DAY
from precast_cli.model.limits import MAX_CLOSURES, MAX_DAYS, MAX_RESOURCES, MAX_STAGES
from precast_cli.model.plant import DEFAULT_STAGES, Closure, Hours, Kind, Plant, Quoting, Resource, Stage

log = logging.getLogger("precast")

_FORMAT_2_KEYS = ("hours", "closed", "quote", "resources", "lines")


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


def _quoting(value: Any) -> Quoting:
    for quoting in Quoting:
        if fold(quoting) == fold(str(value)):
            return quoting
    raise ValueError(f"'{value}' is no way of quoting. {suggest(str(value), Quoting)}")


def _closure(value: Any, info: ValidationInfo) -> Closure | None:
    """None if it cannot be read for a fault elsewhere."""
    if not info.data.get("start") or "stages" not in info.data:
        return None
    return read_closure(value, _as_moment(info.data["start"]), _stage_names(info), _reading(info).dates)


def _resource(value: Any, info: ValidationInfo) -> Resource | None:
    return read_resource(value, _stage_names(info)) if "stages" in info.data else None


def _stage_names(info: ValidationInfo) -> list[str]:
    return [stage.name for stage in info.data["stages"] or DEFAULT_STAGES]


def _as_moment(start: date) -> datetime:
    return start.replace(second=0) if isinstance(start, datetime) else datetime.combine(start, time())


Minutes = Annotated[int, BeforeValidator(_minutes)]
WeekHours = Annotated[Hours, BeforeValidator(read_hours)]


class _StageSection(Section):
    name: str = Field(min_length=1, max_length=100)
    kind: Annotated[Kind, BeforeValidator(_kind)]
    overtime: bool = False
    hours: WeekHours | None = None


class _PlantFile(Section):
    format: str = "1"
    shift_hours: Minutes = Plant.shift
    overtime_hours: Minutes = Plant.overtime
    due_step_hours: Minutes = Plant.due_step
    stages: list[_StageSection] | None = None
    start: Annotated[datetime | date, BeforeValidator(_date)] | None = None
    workdays: Annotated[frozenset[int], BeforeValidator(read_weekdays)] = Plant.workdays
    holidays: list[Annotated[tuple[date, date], BeforeValidator(_holiday)]] = []
    columns: dict[str, Annotated[str, Field(min_length=1)]] = {}
    hours: WeekHours | None = None
    closed: list[Annotated[Closure | None, PlainValidator(_closure)]] = []
    quote: Annotated[Quoting, BeforeValidator(_quoting)] = Quoting.STEPS
    resources: list[Annotated[Resource | None, PlainValidator(_resource)]] = []

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, data: dict[str, Any]) -> dict[str, Any]:
        given = [key for key in _FORMAT_2_KEYS if data.get(key) is not None]
        stages = data["stages"] if isinstance(data.get("stages"), list) else []
        given += ["hours"] * any(isinstance(stage, dict) and stage.get("hours") is not None for stage in stages)
        if given and (data.get("format") or "1") == "1":
            raise ValueError(f"the key '{given[0]}' belongs to format 2. Add the line 'format: 2'")
        if "lines" in given:
            raise ValueError("key 'lines': this version of precast plans one line. Give each line a plant file")
        counts = {
            key: len(data[key]) if isinstance(data.get(key), list) else 0 for key in ("closed", "holidays", "resources")
        }
        if counts["resources"] > MAX_RESOURCES:
            raise ValueError(
                f"key 'resources': {counts['resources']:,} are past the limit of {MAX_RESOURCES}. Remove some"
            )
        if data.get("format") == "2" and (total := counts["closed"] + counts["holidays"]) > MAX_CLOSURES:
            raise ValueError(f"{total:,} closures and holidays are past the limit of {MAX_CLOSURES:,}. Remove old ones")
        return data

    @field_validator("format")
    @classmethod
    def _check_format(cls, version: str) -> str:
        if version not in ("1", "2"):
            raise ValueError(
                f"this version of precast reads formats 1 and 2, not {version}. Upgrade it, or correct the line"
            )
        return version

    @field_validator("shift_hours", "overtime_hours", "due_step_hours")
    @classmethod
    def _check_range(cls, minutes: int, info: ValidationInfo) -> int:
        if minutes == 0 and info.field_name != "overtime_hours":
            raise ValueError("it is zero. Give at least one minute")
        if minutes > DAY and info.field_name != "due_step_hours":
            raise ValueError("it is longer than a day. Give at most 24 hours")
        return minutes

    @field_validator("holidays", "closed", "resources", mode="before")
    @classmethod
    def _allow_just_one(cls, value: Any) -> Any:
        return [value] if isinstance(value, str | dict) else value

    @field_validator("stages")
    @classmethod
    def _check_stages(cls, stages: list[_StageSection], info: ValidationInfo) -> list[_StageSection]:
        if not 1 <= len(stages) <= MAX_STAGES:
            raise ValueError(f"there are {len(stages)} stages. Give from 1 to the limit of {MAX_STAGES}")
        taken = {
            fold(column): f"the order book's column '{column}'"
            for column in columns_of(2 if info.data.get("format") == "2" else 1)
        }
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
        stages = _stage_names(info)
        names = {fold(name): name for name in (*FORMAT_2_COLUMNS, *COLUMNS, *stages)}
        for name, header in columns.items():
            if fold(name) not in names:
                fix = f"Write precast's name first: {{{header}: {name}}}" if fold(header) in names else None
                raise ValueError(f"'{name}' is no column of an order book. {fix or suggest(name, [*COLUMNS, *stages])}")
        return {names[fold(name)]: header for name, header in columns.items()}

    @field_validator("resources")
    @classmethod
    def _check_resources(cls, resources: list[Resource | None]) -> list[Resource | None]:
        names = Counter(resource.name for resource in resources if resource)
        if repeated := [name for name, count in names.items() if count > 1]:
            raise ValueError(f"'{repeated[0]}' is there twice. Rename one, or add their counts")
        return resources

    @model_validator(mode="after")
    def _check_calendar(self) -> Self:
        if self.hours and (others := [key for key in ("shift_hours", "workdays") if key in self.model_fields_set]):
            raise ValueError(f"'hours' takes the place of '{others[0]}'. Keep one of the two")
        if self.start is None and (self.hours or self.closed or any(stage.hours for stage in self.stages or ())):
            raise ValueError("'hours' and 'closed' need the key 'start'. Add it, like 'start: 2027-03-01 07:30'")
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
    start = _as_moment(given.start) if given.start else None
    if (day := given.start) and not isinstance(day, datetime) and not given.hours:
        log.warning(f"{path}: 'start' has no time of day, so shifts begin at 00:00. Add one, like '{day} 07:30'.")
    return Plant(
        tuple(Stage(stage.name, stage.kind, stage.overtime, stage.hours) for stage in given.stages or ())
        or DEFAULT_STAGES,
        given.shift_hours,
        given.overtime_hours,
        given.due_step_hours,
        start,
        given.workdays,
        days_off(given.holidays, start) if start else frozenset(),
        given.columns,
        int(given.format),
        given.hours,
        tuple(filter(None, given.closed)),
        given.quote,
        tuple(filter(None, given.resources)),
    )
