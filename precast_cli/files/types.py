"""Type tables: each component type's hours."""

from precast_cli.errors import InputError
from precast_cli.files.options import DETECT, ReadOptions
from precast_cli.files.tables.entries import entries, names_of
from precast_cli.files.tables.formats import Source
from precast_cli.files.tables.table import Record, Table
from precast_cli.files.values.numbers import show_number
from precast_cli.model.calendar import DAY
from precast_cli.model.plant import Kind, Plant, Stage

Types = dict[str, tuple[int, ...]]


def read_types(source: Source, plant: Plant, options: ReadOptions = DETECT) -> Types:
    stages = [stage.name for stage in plant.stages]
    table = Table(source, options, ["type", *stages], stages, plant.own_headers)
    table.require(["type", *stages])
    records = entries(table, "type", stages)
    types = {
        name: tuple(stage_minutes(table, record, plant, stage) for stage in plant.stages)
        for record, name in zip(records, names_of(table, records, "type"), strict=True)
    }
    table.finish()
    if not types:
        raise InputError(f"{table.place}: there are no types below the header. Add a row for each.")
    return types


def stage_minutes(table: Table, record: Record, plant: Plant, stage: Stage) -> int:
    """0, with a complaint, if the cell is bad. A day is 24 hours only where the work goes on for all of them."""
    is_round_the_clock = stage.kind is Kind.CURING or plant.working_time(stage, with_overtime=False).window == DAY
    return table.read(record, stage.name, table.minutes if is_round_the_clock else table.manual_minutes) or 0


def longest_times(plant: Plant) -> dict[Stage, int]:
    """The most minutes that each uninterruptible stage can take, if it has a limit."""
    stages = (stage for stage in plant.stages if stage.kind is Kind.UNINTERRUPTIBLE)
    return {stage: window for stage in stages if (window := plant.working_time(stage).longest_window()) is not None}


def misfit(what: str, stage: Stage, minutes: int, window: int) -> str:
    return (
        f"{what} needs {show_number(minutes / 60, 2)} h of '{stage.name}' without a break, but the longest window is "
        f"{show_number(window / 60, 2)} h. Shorten it, or give the stage a longer shift or overtime in the plant file."
    )
