"""Each order's ways through a line that it has to itself, on a grid of the stages' working time."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from precast_cli.engine.compiling.bundle import bundle
from precast_cli.engine.compiling.jit import entry
from precast_cli.engine.line import (
    HOUR_ZERO,
    LATEST,
    METHOD,
    UNINTERRUPTIBLE,
    WINDOW,
    WORK,
    Integers,
    Line,
    Matrix,
    Population,
    Reals,
)
from precast_cli.engine.step import first_moment, leave, revenue, worked
from precast_cli.engine.workspace import Workspace, spend

Grid: TypeAlias = NDArray[np.float64]  # Rows of slots.

NEVER = 2**62
IMPOSSIBLE = -1e300  # Finite, so that differences stay numbers.


@bundle
class Ways(NamedTuple):
    """A leg is an order at one of the priced stages: `order * len(stages) + number`.

    Each stage's last slot stands for all later time, which is free. Slot `closed` is for what cannot be done.
    """

    stages: Integers
    grid: int  # Working minutes in a slot.
    last_slots: Integers  # By priced stage.
    closed: int
    is_exact: bool  # Whether all work starts at the start of a slot.
    lengths: Reals  # By leg, in slots.
    firsts: Integers  # By leg: the first slot in which it can start, and the first in which that is too late.
    ends: Integers
    onward: Population  # By leg and starting slot: the first slot of the next leg, or after the last, its own again.
    values: Grid  # By order and the starting slot of its last leg.
    fallbacks: Reals  # By order: 0 if it can be left out.


@entry
def score_when_first(line: Line, ready: Matrix, values: Integers) -> None:
    """Each order on an empty line: the packed moments at which it is ready for the stages, and its value or -NEVER."""
    for index in range(len(line.orders)):
        order, moment = line.orders[index], HOUR_ZERO
        for stage in range(len(line.stages)):
            ready[index, stage] = moment
            moment = leave(line, stage, moment, order[WORK + stage])
        values[index] = revenue(line, order, moment) if moment <= order[LATEST] else -NEVER


@entry
def fill_ways(line: Line, space: Workspace, ways: Ways, ready: Matrix) -> None:
    """Whatever starts in a slot is taken to start at the slot's start, which is never later than the truth."""
    count = len(ways.stages)
    for leg in range(len(ways.lengths) - 1, -1, -1):
        index, number = leg // count, leg % count
        order, stage, is_last = line.orders[index], ways.stages[number], number == count - 1
        window, last = line.stages[stage, WINDOW], ways.last_slots[number]
        next_stage = len(line.stages) if is_last else ways.stages[number + 1]
        slot = ways.firsts[leg] = min(worked(ready[index, stage], window) // ways.grid, last)
        while slot <= last:
            moment, is_missed = max(first_moment(slot * ways.grid, window), ready[index, stage]), False
            for later in range(stage, next_stage):
                moment = leave(line, later, moment, order[WORK + later])
                if later == stage and line.stages[stage, METHOD] == UNINTERRUPTIBLE and slot < last:
                    is_missed = worked(moment, window) - order[WORK + stage] >= (slot + 1) * ways.grid
            if is_last:
                if moment > order[LATEST]:
                    break
                ways.values[index, slot], onward = revenue(line, order, moment), slot
            else:
                onward = min(worked(moment, line.stages[next_stage, WINDOW]) // ways.grid, ways.last_slots[number + 1])
                onward = max(onward, ways.firsts[leg + 1])
                if onward >= ways.ends[leg + 1]:
                    break
            ways.onward[leg, slot] = ways.closed if is_missed else onward
            slot += 1
        ways.ends[leg] = slot
        if spend(space, 4 * slot):
            return
