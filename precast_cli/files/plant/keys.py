"""A plant file's keys, and the checks between them."""

from collections import Counter
from fractions import Fraction
from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from precast_cli.files.book.columns import COLUMNS, FORMAT_2_COLUMNS, LINE_COST, columns_of
from precast_cli.files.book.labels import CONTACTS
from precast_cli.files.plant import fields
from precast_cli.files.plant.entries import NO_CURING_STATIONS
from precast_cli.files.text import fold
from precast_cli.files.yaml_file import Section
from precast_cli.model.limits import MAX_CLOSURES, MAX_DAYS, MAX_LINES, MAX_RESOURCES, MAX_STAGES
from precast_cli.model.plant import Kind, Plant, QuantityMeans, Quoting
from precast_cli.support.errors import nearest, suggest
from precast_cli.support.wording import counted

_FORMAT_2_KEYS = ("hours", "closed", "quote", "resources", "lines", "quantity_means", "open", "lead_hours")
_FORMAT_2_STAGE_KEYS = ("hours", "stations", "changeover")


class _StageSection(Section):
    name: str = Field(min_length=1, max_length=100)
    kind: fields.StageKind
    overtime: bool = False
    hours: fields.WeekHours | None = None
    stations: fields.Stations = 1
    changeover: fields.StageChangeover = None

    @model_validator(mode="after")
    def _check_curing(self) -> Self:
        if self.kind is Kind.CURING and "stations" in self.model_fields_set:
            raise ValueError(NO_CURING_STATIONS.format(self.name))
        if self.kind is Kind.CURING and self.changeover:
            raise ValueError(
                f"'{self.name}' is a curing stage, where nobody works, so it cannot have a changeover. "
                "Move the changeover to another stage"
            )
        return self


class LineSection(Section):
    """A key that is None is the plant's."""

    name: str = Field(min_length=1, max_length=100)
    time_factor: fields.TimeFactor = Fraction(1)
    types: fields.TypeNames = frozenset()
    shift_hours: fields.Shift | None = None
    overtime_hours: fields.Overtime | None = None
    workdays: fields.Workdays | None = None
    hours: fields.WeekHours | None = None
    holidays: fields.Holidays = []
    closed: fields.Closures = []
    open: fields.Closures = []
    resources: fields.Resources | None = None
    stations: fields.LineStations = {}

    @model_validator(mode="after")
    def _check_hours(self) -> Self:
        _check_hours_alone(self)
        return self


class PlantFile(Section):
    format: str = "1"
    shift_hours: fields.Shift = Plant.shift
    overtime_hours: fields.Overtime = Plant.overtime
    due_step_hours: fields.Step = Plant.due_step
    stages: list[_StageSection] | None = None
    start: fields.Start | None = None
    workdays: fields.Workdays = Plant.workdays
    holidays: fields.Holidays = []
    columns: dict[str, Annotated[str, Field(min_length=1)]] = {}
    hours: fields.WeekHours | None = None
    closed: fields.Closures = []
    open: fields.Closures = []
    lead_hours: fields.Lead = 0
    quote: fields.Quote = Quoting.STEPS
    resources: fields.Resources = []
    lines: list[LineSection] = []
    quantity_means: fields.Counting = QuantityMeans.ORDERED
    quote_cost_from: fields.CostFrom = Plant.quote_cost_from
    skip_rows: fields.SkipRows = {}
    day_sheet_columns: fields.Headers = ()

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, data: dict[str, Any]) -> dict[str, Any]:
        given = [key for key in _FORMAT_2_KEYS if data.get(key) is not None]
        given += [
            key for stage in _entries(data, "stages") for key in _FORMAT_2_STAGE_KEYS if stage.get(key) is not None
        ]
        if given and (data.get("format") or "1") == "1":
            raise ValueError(f"the key '{given[0]}' belongs to format 2. Add the line 'format: 2'")
        sections = [data, *_entries(data, "lines")]
        for key, limit in (("lines", MAX_LINES), ("resources", MAX_RESOURCES)):
            if (count := max(_count(section, key) for section in sections)) > limit:
                raise ValueError(f"key '{key}': {count:,} are past the limit of {limit}. Remove some")
        total = sum(_count(section, key) for section in sections for key in ("closed", "open", "holidays"))
        if data.get("format") == "2" and total > MAX_CLOSURES:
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
        stages = fields.stage_names(info)
        names = {fold(name): name for name in (*CONTACTS, *FORMAT_2_COLUMNS, *COLUMNS, *stages)}
        names |= {fold(name): name for name in columns if LINE_COST.fullmatch(name)}
        for name, header in columns.items():
            if fold(name) not in names:
                fix = f"Write precast's name first: {{{header}: {name}}}" if fold(header) in names else None
                if not fix and not nearest(name, names.values()):
                    fix = f"A column of your own needs no entry here: where you use it, write its header, '{header}'"
                fix = fix or suggest(name, names.values())
                raise ValueError(f"'{name}' is no column of an order book. {fix}")
        return {names[fold(name)]: header for name, header in columns.items()}

    @field_validator("lines", mode="before")
    @classmethod
    def _open_lines(cls, lines: Any, info: ValidationInfo) -> Any:
        """A line may be just its name."""
        fields.reading_of(info).plant_keys = info.data
        listed = [lines] if isinstance(lines, str) or (isinstance(lines, dict) and "name" in lines) else lines
        if not isinstance(listed, list) or not listed:
            raise ValueError("list each line, like [{name: north}, {name: south}], or leave the key out")
        return [{"name": line} if isinstance(line, str) else line for line in listed]

    @field_validator("lines")
    @classmethod
    def _check_lines(cls, lines: list[LineSection], info: ValidationInfo) -> list[LineSection]:
        names = Counter(fold(line.name) for line in lines)
        if repeated := [line.name for line in lines if names[fold(line.name)] > 1]:
            raise ValueError(f"the line '{repeated[-1]}' is there twice. Give each line a name of its own")
        columns = {fold(name) for name in ("line", *(f"cost_{line.name}" for line in lines))}
        if taken := [stage.name for stage in info.data.get("stages") or () if fold(stage.name) in columns]:
            raise ValueError(f"the stage '{taken[0]}' has the same name as a column of the order book. Rename it")
        return lines

    @model_validator(mode="after")
    def _check_calendar(self) -> Self:
        _check_hours_alone(self)
        sections: list[PlantFile | LineSection] = [self, *self.lines]
        has_hours = any(stage.hours for stage in self.stages or ())
        if self.start is None and (has_hours or any(each.hours or each.closed for each in sections)):
            raise ValueError("'hours' and 'closed' need the key 'start'. Add it, like 'start: 2027-03-01 07:30'")
        if self.start is None and any(each.open for each in sections):
            raise ValueError("'open' needs the key 'start'. Add it, like 'start: 2027-03-01 07:30'")
        if self.start is None and any(each.holidays or "workdays" in each.model_fields_set for each in sections):
            raise ValueError("'workdays' and 'holidays' need the key 'start'. Add it, like 'start: 2027-03-01 07:30'")
        for holiday in (each.last for section in sections for each in section.holidays if not each.is_yearly):
            if self.start and holiday.toordinal() - self.start.toordinal() > MAX_DAYS:
                raise ValueError(f"key 'holidays': {holiday} is past the limit of ten years from 'start'. Remove it")
        return self

    @model_validator(mode="after")
    def _check_set_for(self) -> Self:
        """A line with fewer stations takes the first values."""
        for number, stage in enumerate(self.stages or (), 1):
            most = max([stage.stations, *(line.stations.get(stage.name, 1) for line in self.lines)])
            if stage.changeover and len(stage.changeover.set_for) > most:
                raise ValueError(
                    f"key 'stages[{number}].changeover': 'set_for' has {len(stage.changeover.set_for)} values, but "
                    f"'{stage.name}' has {counted(most, 'station')}. Give at most one value for each, or add some"
                )
        return self


def _check_hours_alone(section: PlantFile | LineSection) -> None:
    if section.hours and (others := [key for key in ("shift_hours", "workdays") if key in section.model_fields_set]):
        raise ValueError(f"'hours' takes the place of '{others[0]}'. Keep one of the two")


def _entries(data: dict[str, Any], key: str) -> list[dict[str, Any]]:
    return [entry for entry in data[key] if isinstance(entry, dict)] if _count(data, key) else []


def _count(data: dict[str, Any], key: str) -> int:
    return len(data[key]) if isinstance(data.get(key), list) else 0
