"""The names of the changes that are tried."""

from precast_cli.model.plant import Plant
from precast_cli.model.units import PoolKey
from precast_cli.outputs.causes import pool_name
from precast_cli.outputs.cells import Clock, piece_name
from precast_cli.planning.capacity import Addition
from precast_cli.planning.why.remedies import Measure, Move
from precast_cli.support.wording import counted


def on_line(plant: Plant, line: int | None) -> str:
    name = None if line is None else plant.all_lines[line].name
    return f" on {name}" if name else ""


def pool_on_line(plant: Plant, line: int, pool: PoolKey) -> str:
    return pool_name(plant.all_lines[line].plant, pool) + on_line(plant, line)


def addition_name(addition: Addition) -> str:
    plant, where = addition.plant, on_line(addition.plant, addition.line)
    if addition.pool:
        name = pool_on_line(plant, addition.line or 0, addition.pool)
        return f"One more station at {name}" if addition.pool[1] is None else f"One more unit of {name}"
    if addition.span:
        start, end = map(plant.wall_clock, addition.span)
        return f"Work on Saturday {start:%Y-%m-%d}, {start:%H:%M} to {end:%H:%M}{',' * bool(where)}{where}"
    return f"An hour more a day{where}"


def measure_name(measure: Measure, plant: Plant, own_line: int) -> str:
    if isinstance(measure, Addition):
        return addition_name(measure)
    if isinstance(measure, Move):
        where = on_line(plant, measure.line) if measure.line != own_line else ""
        return f"Make it{where} " + (f"before {piece_name(measure.ahead_of)}" if measure.ahead_of else "after the rest")
    if measure.kind == "release":
        return "Release it at once"
    if len(measure.closures) > 1:
        return f"Do without the {counted(len(measure.closures), 'closure')} that hold it up"
    return f"Do without the closure from {Clock(plant).when(measure.closures[0].start)}"
