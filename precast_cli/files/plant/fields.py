"""The kinds of value in a plant file."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime, time
from enum import StrEnum
from fractions import Fraction
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, PlainValidator, ValidationInfo

from precast_cli.files.plant.changeovers import ChangeoverReader
from precast_cli.files.plant.entries import (
    lacks_a_time,
    read_closure,
    read_headers,
    read_line_stations,
    read_resource,
    read_skip_rows,
    read_stations,
    read_type_names,
)
from precast_cli.files.plant.holidays import Holiday, read_holiday
from precast_cli.files.plant.hours import read_hours, read_weekdays
from precast_cli.files.text import fold
from precast_cli.files.values.dates import Dates
from precast_cli.files.values.durations import read_minutes, round_minutes, was_rounded
from precast_cli.files.values.numbers import Numbers
from precast_cli.files.values.units import Quantity
from precast_cli.model.calendar import DAY
from precast_cli.model.changeover import Changeover
from precast_cli.model.limits import MAX_TIME_FACTOR
from precast_cli.model.plant import (
    DEFAULT_STAGES,
    Closure,
    Hours,
    Kind,
    QuantityMeans,
    QuoteCostFrom,
    Quoting,
    Resource,
)
from precast_cli.support.errors import suggest


@dataclass
class Reading:
    numbers: Numbers
    dates: Dates
    changeovers: ChangeoverReader
    rounded: list[str] = field(default_factory=list)
    open_all_night: list[str] = field(default_factory=list)  # The 'from' of extra hours that lack a time of day.
    plant_keys: dict[str, Any] | None = None  # Set while the lines are read, which go by the plant's start and stages.


def reading_of(info: ValidationInfo) -> Reading:
    assert isinstance(info.context, Reading)
    return info.context


def _minutes(value: Any, info: ValidationInfo) -> int:
    try:
        exact = read_minutes(Quantity(str(value), str(value)), reading_of(info).numbers)
        if was_rounded(exact):
            reading_of(info).rounded.append(str(info.field_name))
        return round_minutes(exact)
    except ValueError as error:
        raise ValueError(f"'{value}' {error}") from error


def _date(value: Any, info: ValidationInfo) -> date:
    try:
        return reading_of(info).dates.read(str(value))
    except ValueError as error:
        raise ValueError(f"'{value}' {error}") from error


def _holiday(value: Any, info: ValidationInfo) -> Holiday:
    return read_holiday(value, reading_of(info).dates)


def _kind(value: Any) -> str:
    if fold(str(value)) not in list(Kind):
        raise ValueError(f"'{value}' is no kind of stage. {suggest(str(value), Kind).rstrip('.')}")
    return fold(str(value))


def _one_of(choices: type[StrEnum], what: str) -> BeforeValidator:
    def chosen(value: Any) -> StrEnum:
        for choice in choices:
            if fold(choice) == fold(str(value)):
                return choice
        raise ValueError(f"'{str(value)[:60]}' is no {what}. {suggest(str(value)[:60], choices)}")

    return BeforeValidator(chosen)


def _closure(value: Any, info: ValidationInfo) -> Closure | None:
    """None if it cannot be read for a fault elsewhere."""
    known = _plant_keys(info)
    if not known.get("start") or "stages" not in known:
        return None
    reading = reading_of(info)
    closure = read_closure(value, as_moment(known["start"]), stage_names(info), reading.dates)
    if info.field_name == "open" and lacks_a_time(value, reading.dates):
        reading.open_all_night.append(value["from"])
    return closure


def _resource(value: Any, info: ValidationInfo) -> Resource | None:
    if "stages" not in _plant_keys(info):
        return None
    return read_resource(value, _stage_kinds(info), reading_of(info).changeovers.read)


def _line_stations(value: Any, info: ValidationInfo) -> dict[str, int]:
    return read_line_stations(value, _stage_kinds(info)) if "stages" in _plant_keys(info) else {}


def _changeover(value: Any, info: ValidationInfo) -> Changeover:
    return reading_of(info).changeovers.read(value)


def _factor(value: Any, info: ValidationInfo) -> Fraction:
    text = str(value).strip()
    try:
        factor = reading_of(info).numbers.number(text.removesuffix("%").strip()) / (100 if text.endswith("%") else 1)
    except ValueError as error:
        raise ValueError(f"'{text[:60]}' {error}") from error
    if not 0 < factor <= MAX_TIME_FACTOR:
        raise ValueError(f"it is {text[:60]}. Give a number above 0 and up to {MAX_TIME_FACTOR}, like 1.25 for slower")
    return factor


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | dict) else value


def _apart(resources: list[Resource | None]) -> list[Resource | None]:
    names = Counter(resource.name for resource in resources if resource)
    if repeated := [name for name, count in names.items() if count > 1]:
        raise ValueError(f"'{repeated[0]}' is there twice. Rename one, or add their counts")
    return resources


def _above_zero(minutes: int) -> int:
    if minutes == 0:
        raise ValueError("it is zero. Give at least one minute")
    return minutes


def _within_a_day(minutes: int) -> int:
    if minutes > DAY:
        raise ValueError("it is longer than a day. Give at most 24 hours")
    return minutes


def _plant_keys(info: ValidationInfo) -> dict[str, Any]:
    known = reading_of(info).plant_keys
    return info.data if known is None else known


def stage_names(info: ValidationInfo) -> list[str]:
    return list(_stage_kinds(info))


def _stage_kinds(info: ValidationInfo) -> dict[str, Kind]:
    return {stage.name: stage.kind for stage in _plant_keys(info)["stages"] or DEFAULT_STAGES}


def as_moment(start: date) -> datetime:
    return start.replace(second=0) if isinstance(start, datetime) else datetime.combine(start, time())


Step = Annotated[int, BeforeValidator(_minutes), AfterValidator(_above_zero)]
Shift = Annotated[Step, AfterValidator(_within_a_day)]
Overtime = Annotated[int, BeforeValidator(_minutes), AfterValidator(_within_a_day)]
Start = Annotated[datetime | date, BeforeValidator(_date)]
Workdays = Annotated[frozenset[int], BeforeValidator(read_weekdays)]
WeekHours = Annotated[Hours, BeforeValidator(read_hours)]
Holidays = Annotated[list[Annotated[Holiday, PlainValidator(_holiday)]], BeforeValidator(_listed)]
Closures = Annotated[list[Annotated[Closure | None, PlainValidator(_closure)]], BeforeValidator(_listed)]
Resources = Annotated[
    list[Annotated[Resource | None, PlainValidator(_resource)]], BeforeValidator(_listed), AfterValidator(_apart)
]
Lead = Annotated[int, BeforeValidator(_minutes)]
Stations = Annotated[int, BeforeValidator(read_stations)]
LineStations = Annotated[dict[str, int], PlainValidator(_line_stations)]
StageChangeover = Annotated[Changeover | None, PlainValidator(_changeover)]
StageKind = Annotated[Kind, BeforeValidator(_kind)]
Quote = Annotated[Quoting, _one_of(Quoting, "way of quoting")]
CostFrom = Annotated[QuoteCostFrom, _one_of(QuoteCostFrom, "start of the quote cost")]
Counting = Annotated[QuantityMeans, _one_of(QuantityMeans, "meaning of a quantity")]
SkipRows = Annotated[dict[str, tuple[str, ...]], BeforeValidator(read_skip_rows)]
Headers = Annotated[tuple[str, ...], BeforeValidator(read_headers)]
TimeFactor = Annotated[Fraction, PlainValidator(_factor)]
TypeNames = Annotated[frozenset[str], BeforeValidator(read_type_names)]
