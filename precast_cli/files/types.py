"""Type tables: each component type's hours."""

from precast_cli.errors import InputError
from precast_cli.files.options import DETECT, ReadOptions
from precast_cli.files.tables.formats import Source
from precast_cli.files.tables.grid import as_text
from precast_cli.files.tables.table import Table
from precast_cli.files.tables.totals import entries
from precast_cli.files.values.numbers import show_number
from precast_cli.model.plant import Kind, Plant, Stage

Types = dict[str, tuple[int, ...]]


def read_types(source: Source, plant: Plant, options: ReadOptions = DETECT) -> Types:
    stages = [stage.name for stage in plant.stages]
    table = Table(source, options, ["type", *stages], numeric=stages)
    table.require(["type", *stages])
    types: Types = {}
    rows: dict[str, int] = {}
    for record in entries(table, "type", stages):
        name = as_text(record.cells.get("type", ""))
        if name in rows:
            table.complain(
                record.number, "type", f"'{name}' is in {table.row_name(rows[name])} too. Give each type one row."
            )
        elif name:
            rows[name] = record.number
        elif "type" in table.columns:
            table.complain(record.number, "type", "the cell is empty. Name the type.")
        types[name] = tuple(table.read(record, stage, table.minutes) or 0 for stage in stages)
    table.finish()
    if not types:
        raise InputError(f"{table.place}: there are no types below the header. Add a row for each.")
    return types


def longest_times(plant: Plant) -> dict[Stage, int]:
    """The most minutes that each uninterruptible stage can take, if it has a limit."""
    stages = (stage for stage in plant.stages if stage.kind is Kind.UNINTERRUPTIBLE)
    return {stage: window for stage in stages if (window := plant.working_time(stage).longest_window()) is not None}


def misfit(what: str, stage: Stage, minutes: int, window: int) -> str:
    return (
        f"{what} needs {show_number(minutes / 60, 2)} h of '{stage.name}' without a break, but the longest window is "
        f"{show_number(window / 60, 2)} h. Shorten it, or give the stage a longer shift or overtime in the plant file."
    )
