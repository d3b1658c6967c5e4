"""Type tables: each component type's hours."""

from precast_cli.files.options import DETECT, ReadOptions
from precast_cli.files.tables.entries import entries, names_of
from precast_cli.files.tables.formats import Source
from precast_cli.files.tables.table import Record, Table
from precast_cli.files.values.numbers import show_number
from precast_cli.model.calendar import DAY
from precast_cli.model.plant import Kind, Plant, Stage
from precast_cli.support.errors import InputError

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


def misfit(what: str, plant: Plant, position: int, minutes: tuple[int, ...]) -> str:
    needed, window = (show_number(each / 60, 2) for each in (minutes[position], plant.longest_times[position]))
    return (
        f"{what} needs {needed} h of '{plant.stages[position].name}' without a break, but the longest window is "
        f"{window} h. Shorten it, or give the stage a longer shift or overtime in the plant file."
    )
