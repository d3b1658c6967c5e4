"""All that an algorithm may ask of a line's state: advance it, is it the same as another, does it dominate another.

`pools.py` says what its cells mean. A call copies every field of a tuple that it is given, so whatever takes the
tables in a hot loop is inlined.
"""

from precast_cli.engine.arrays import Integers, Matrix
from precast_cli.engine.calendar import leave, leave_by_minute, leave_by_window
from precast_cli.engine.changeovers import pass_with_changeovers
from precast_cli.engine.compiling.jit import inlined
from precast_cli.engine.tables import (
    END_NEED,
    END_UNIT,
    FIRST_CHANGE,
    FIRST_NEED,
    FIRST_UNIT,
    FIXED_END,
    FROM_STAGE,
    LINE,
    RELEASE,
    TO_STAGE,
    WORK,
    Tables,
)


@inlined
def advance(tables: Tables, route: int, state: Integers) -> tuple[int, int]:
    """Make a piece next, on the state of its line.

    Returns when it is finished, and the order's fixed pieces too, and what its changeovers cost.
    """
    order, needs, cost = tables.routes[route], tables.needs, 0
    for need in range(order[FIRST_NEED], order[FIRST_CHANGE]):
        first = needs[need, FROM_STAGE]
        state[first] = max(state[first], state[needs[need, FIRST_UNIT]])
    moment: int = order[RELEASE]
    if order[FIRST_CHANGE] < order[END_NEED]:
        moment, cost = pass_with_changeovers(tables, route, state)
    elif tables.never_closes:
        for stage in range(tables.stage_count):
            state[stage] = moment = max(moment, state[stage]) + order[WORK + stage]
    else:
        first_stage, worked = order[LINE] * tables.stage_count, -1
        for stage in range(tables.stage_count):
            free, minutes = state[stage], order[WORK + stage]
            ready = max(moment, free)
            moment, worked = leave_by_minute(tables, first_stage + stage, free, ready, minutes, worked)
            if moment < 0:
                moment = leave_by_window(tables, first_stage + stage, ready, minutes)
            state[stage] = moment
    for need in range(order[FIRST_NEED], order[FIRST_CHANGE]):
        # The earliest unit is taken, and goes back into the rising order. This has no branch to mispredict.
        free, last = state[needs[need, TO_STAGE]], needs[need, END_UNIT] - 1
        for unit in range(needs[need, FIRST_UNIT], last):
            later = state[unit + 1]
            state[unit], free = min(free, later), max(free, later)
        state[last] = free
    for number in range(tables.first_pooled[order[LINE]], tables.first_pooled[order[LINE] + 1]):
        pool = tables.pooled_stages[number]
        free = state[pool[FIRST_UNIT]] if pool[END_UNIT] else 0
        for unit in range(pool[FIRST_UNIT] + 1, pool[END_UNIT]):
            free = min(free, state[unit])
        state[pool[FROM_STAGE]] = free
    return max(moment, order[FIXED_END]), cost


@inlined
def is_same(tables: Tables, line: int, state: Integers, other: Integers) -> bool:
    """Whether every sequence gets the same times after both states.

    A unit that came free long ago is no better than one that comes free with its station.
    """
    if state[tables.stage_count - 1] != other[tables.stage_count - 1]:  # The last station is the likeliest to differ.
        return False
    gates, cell = tables.gates[line], 0
    while cell < len(state) and max(state[cell], state[gates[cell]]) == max(other[cell], other[gates[cell]]):
        cell += 1
    return cell == len(state)


@inlined
def skip_idle_time(tables: Tables, line: int, state: Integers, least_work: Integers) -> None:
    """Count each stage and unit as busy until a piece with `least_work` could reach it.

    That changes no later piece's times, and lets more states dominate each other.
    """
    moment = 0
    for stage in range(tables.stage_count):
        state[stage] = moment = max(moment, state[stage])
        if stage + 1 < tables.stage_count:
            moment = leave(tables, line * tables.stage_count + stage, moment, least_work[stage])
    for cell in range(tables.stage_count, tables.gates.shape[1]):
        state[cell] = max(state[cell], state[tables.gates[line, cell]])


@inlined
def dominance(state: Integers, other: Integers, first: int, end: int) -> tuple[bool, bool]:
    """Whether no piece can be later after `state` than after `other`, and the same the other way round.

    Their `ordered_cells` lie within longer rows, from `first` to `end`. The caller sees that the others are equal.
    """
    no_later = no_earlier = True
    for cell in range(first, end):
        no_later &= state[cell] <= other[cell]
        no_earlier &= state[cell] >= other[cell]
    return no_later, no_earlier


@inlined
def copy_state(source: Integers, target: Integers) -> None:
    for cell in range(len(source)):
        target[cell] = source[cell]


@inlined
def copy_states(source: Matrix, source_row: int, target: Matrix, target_row: int, count: int) -> None:
    for row in range(count):
        copy_state(source[source_row + row], target[target_row + row])
