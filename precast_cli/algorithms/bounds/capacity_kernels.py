"""What the capacity bound needs to know of the line."""

from __future__ import annotations

from precast_cli.kernels.jit import entry
from precast_cli.kernels.line import Integers, Matrix
from precast_cli.kernels.pieces.step import advance, cost_at
from precast_cli.kernels.pieces.tables import LATEST, PROFIT, QUANTITY, PieceLine, PieceSpace
from precast_cli.kernels.pieces.working_time import leave

NEVER = -(2**62)  # The value of an order that is too late.


@entry
def finish_when_first(line: PieceLine, space: PieceSpace, finishes: Integers) -> None:
    """Each order's completion with the line to itself."""
    for index in range(len(line.orders)):
        for cell in range(len(space.state)):
            space.state[cell] = 0
        for _ in range(line.orders[index, QUANTITY]):
            finishes[index] = advance(line, index, space.state)


@entry
def fill_values(line: PieceLine, soonest: Integers, moments: Integers, values: Matrix) -> None:
    """By order and moment: the most that it earns if it is complete no earlier than that, or than `soonest`."""
    for index in range(len(line.orders)):
        for column in range(len(moments)):
            finish = max(soonest[index], moments[column])
            is_late = finish > line.orders[index, LATEST]
            values[index, column] = NEVER if is_late else line.orders[index, PROFIT] - cost_at(line, index, finish)


@entry
def pass_stages(line: PieceLine, minutes: Integers, first: int, end: int, moments: Integers) -> None:
    """Move each of `moments` on through the stages from `first` to `end` of an empty line."""
    for number in range(len(moments)):
        for stage in range(first, end):
            moments[number] = leave(line, stage, moments[number], minutes[stage])


@entry
def fill_cycles(line: PieceLine, minutes: Integers, first: int, end: int, moments: Integers) -> None:
    """From `moments[0]` on, when one unit comes free again and again, if it is held from stage `first` to `end`."""
    moment = moments[0]
    for number in range(len(moments)):
        for stage in range(first, end):
            moment = leave(line, stage, moment, minutes[stage])
        moments[number] = moment
