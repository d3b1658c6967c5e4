"""What the capacity bound needs to know of the line."""

from __future__ import annotations

from precast_cli.engine.compiling.jit import entry
from precast_cli.engine.line import Integers, Matrix
from precast_cli.engine.pieces.step import advance, copy_state, cost_at
from precast_cli.engine.pieces.tables import LATEST, LINE, PROFIT, QUANTITY, PiecePlant, PieceSpace
from precast_cli.engine.pieces.working_time import leave

NEVER = -(2**62)  # The value of an order that is too late.


@entry
def finish_when_first(plant: PiecePlant, space: PieceSpace, routes: Integers, finishes: Integers) -> None:
    """Each route's completion if its pieces come first."""
    for number, route in enumerate(routes):
        copy_state(plant.outsets[plant.routes[route, LINE]], space.states[0])
        for _ in range(plant.routes[route, QUANTITY]):
            finishes[number] = advance(plant, route, space.states[0])


@entry
def fill_values(plant: PiecePlant, routes: Integers, finishes: Matrix, values: Matrix) -> None:
    """What each route earns if it is complete at each moment of its row."""
    for row, route in enumerate(routes):
        for column in range(finishes.shape[1]):
            finish = finishes[row, column]
            is_late = finish > plant.routes[route, LATEST]
            values[row, column] = NEVER if is_late else plant.routes[route, PROFIT] - cost_at(plant, route, finish)


@entry
def pass_stages(plant: PiecePlant, line: int, minutes: Integers, first: int, end: int, moments: Integers) -> None:
    """Move each of `moments` on through the stages from `first` to `end` of an empty line."""
    for number in range(len(moments)):
        for stage in range(first, end):
            moments[number] = leave(plant, line * plant.stage_count + stage, moments[number], minutes[stage])


@entry
def fill_cycles(plant: PiecePlant, line: int, minutes: Integers, first: int, end: int, moments: Integers) -> None:
    """From `moments[0]` on, when one unit comes free again and again, if it is held from stage `first` to `end`."""
    moment = moments[0]
    for number in range(len(moments)):
        for stage in range(first, end):
            moment = leave(plant, line * plant.stage_count + stage, moment, minutes[stage])
        moments[number] = moment
