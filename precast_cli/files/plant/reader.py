"""The plant that a plant file describes."""

import logging
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from precast_cli.files.book.labels import CONTACTS
from precast_cli.files.options import DETECT, ReadOptions
from precast_cli.files.plant.changeovers import ChangeoverReader, TableFiles, numbers_in_changeovers
from precast_cli.files.plant.fields import Reading, as_moment
from precast_cli.files.plant.holidays import days_off, ends_of
from precast_cli.files.plant.keys import LineSection, PlantFile
from precast_cli.files.values.dates import Dates
from precast_cli.files.values.numbers import Numbers
from precast_cli.files.yaml_file import Document, read_yaml, texts_in, validated
from precast_cli.model.plant import DEFAULT_STAGES, Line, Plant, Stage
from precast_cli.support.wording import some_of

log = logging.getLogger("precast")


def read_plant(path: Path | Document | None, options: ReadOptions = DETECT, tables: TableFiles | None = None) -> Plant:
    """By default, a changeover's table is looked for beside the plant file, or for a dict in the working folder."""
    if path is None:
        return Plant()
    data = read_yaml(path, options.encoding)
    lines = data["lines"] if isinstance(data.get("lines"), list) else []
    pairs = (pair for section in (data, *lines) if isinstance(section, dict) for pair in section.items())
    hours = texts_in([value for key, value in pairs if key.endswith(("_hours", "_factor"))])
    dates = (part for text in texts_in(data) for part in ends_of(text))
    numbers = Numbers([*hours, *numbers_in_changeovers(data)], options.decimal, usual_mark=".")
    tables = tables or TableFiles(path.parent if isinstance(path, Path) else Path())
    changeovers = ChangeoverReader(tables, data, numbers, options)
    reading = Reading(numbers, Dates(dates, options.date_order), changeovers)
    given = validated(PlantFile, data, path, reading)
    if changeovers.errors:
        raise changeovers.errors[0]
    if rounded := reading.rounded + ["a changeover's hours"] * changeovers.has_rounded:
        log.warning(f"{path}: {' and '.join(rounded)} had to be rounded to the nearest minute.")
    if reading.open_all_night:
        log.warning(
            f"{path}: key 'open': the extra hours from {some_of(reading.open_all_night)} lack a time of day, so people "
            "work day and night. For one shift, write it like {from: 2027-03-06 07:00, to: 2027-03-06 12:00}."
        )
    start = as_moment(given.start) if given.start else None
    if (
        (day := given.start)
        and not isinstance(day, datetime)
        and not (given.hours or (given.lines and all(line.hours for line in given.lines)))
    ):
        log.warning(f"{path}: 'start' has no time of day, so shifts begin at 00:00. Add one, like '{day} 07:30'.")
    stages = tuple(Stage(**dict(stage)) for stage in given.stages or ()) or DEFAULT_STAGES
    headers = dict(given.columns)
    # A stage may have one of these names, and then the header is that of its hours.
    customer, site = ("" if name in (each.name for each in stages) else headers.pop(name, "") for name in CONTACTS)
    plant = Plant(
        stages,
        given.shift_hours,
        given.overtime_hours,
        given.due_step_hours,
        start,
        given.workdays,
        days_off(given.holidays, start) if start else frozenset(),
        headers,
        int(given.format),
        given.hours,
        tuple(filter(None, given.closed)),
        given.quote,
        tuple(filter(None, given.resources)),
        quantity_means=given.quantity_means,
        quote_cost_from=given.quote_cost_from,
        skip_rows=given.skip_rows,
        open=tuple(filter(None, given.open)),
        lead=given.lead_hours,
        customer_column=customer,
        site_column=site,
        day_sheet_columns=given.day_sheet_columns,
    )
    return replace(plant, lines=tuple(_line(each, plant) for each in given.lines)) if given.lines else plant


def _line(given: LineSection, plant: Plant) -> Line:
    if plant.hours and given.workdays and not given.shift_hours:
        log.warning(
            f"Line '{given.name}' has 'workdays', so it works one shift of {plant.shift / 60:g} hours, and not the "
            "plant's 'hours'. To keep those on fewer days, give the line 'hours' of its own."
        )
    settings: dict[str, Any] = {
        "shift": given.shift_hours,
        "overtime": given.overtime_hours,
        "workdays": given.workdays,
        "hours": given.hours,
        "holidays": days_off(given.holidays, plant.start) if plant.start and given.holidays else None,
        "closed": tuple(filter(None, given.closed)) or None,
        "open": tuple(filter(None, given.open)) or None,
        "stages": {name: {"stations": count} for name, count in given.stations.items()} or None,
        "resources": None if given.resources is None else tuple(filter(None, given.resources)),
    }
    own = {key: value for key, value in settings.items() if value is not None}
    if given.shift_hours or given.workdays:
        own["hours"] = None
    return Line(given.name, plant.for_line(own), given.time_factor, given.types, own)
