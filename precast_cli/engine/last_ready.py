"""When each stage must be free for an order. It is in time if, and only if, every stage is free by then."""

from __future__ import annotations

from precast_cli.engine.compiling.jit import entry
from precast_cli.engine.compiling.warming import compile_entries
from precast_cli.engine.line import HOUR_ZERO, LATEST, MINUTE_MASK, WORK, Line, packed_line
from precast_cli.engine.scale import Scale
from precast_cli.engine.step import leave
from precast_cli.model.calendar import DAY
from precast_cli.model.instance import Instance


@entry
def fill_last_ready(line: Line) -> None:
    """By bisection, from the last stage back. An order that is never in time gets a moment before hour 0."""
    stages = len(line.stages)
    for index in range(len(line.orders)):
        order = line.orders[index]
        limit = order[LATEST] + 0
        for stage in range(stages - 1, -1, -1):
            good, bad = HOUR_ZERO - 1, limit + 1
            while bad - good > 1:
                middle = (good + bad) // 2
                moment = min(middle, (middle & ~MINUTE_MASK) + DAY)
                good, bad = (
                    (middle, bad) if leave(line, stage, moment, order[WORK + stage]) <= limit else (good, middle)
                )
            limit = order[WORK + stages + stage] = good


def ready_line(instance: Instance, scale: Scale) -> Line:
    """`packed_line` with these moments, which every scan needs."""
    line = packed_line(instance, scale)
    compile_entries([fill_last_ready], {"Line": line})
    fill_last_ready(line)
    return line
