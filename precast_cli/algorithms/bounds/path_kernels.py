"""Each piece's paths through a line that it has to itself, from slot to slot."""

from __future__ import annotations

from typing import NamedTuple

from precast_cli.engine.arrays import Grid, Integers, Matrix, Population, Reals
from precast_cli.engine.calendar import leave
from precast_cli.engine.calendar_tables import KIND, UNINTERRUPTIBLE
from precast_cli.engine.compiling.jit import bundle, entry, inlined, inner
from precast_cli.engine.control import Control, spend
from precast_cli.engine.objective import value_at
from precast_cli.engine.tables import LATEST, LINE, QUANTITY, RELEASE, WORK, Tables

IMPOSSIBLE = -1e300  # Finite, so that differences stay numbers.
HOPELESS = IMPOSSIBLE / 100  # Any part of it that a piece can earn is below this.
# Columns of `Paths.legs`: its axis, its station's row of prices, the first slot in which it can start, the first
# in which that is too late, and whether it takes or gives back a resource.
AXIS, STATION_ROW, FIRST_SLOT, END_SLOT, HAS_RENT = range(5)
# Columns of `Paths.holds`: a resource's row of prices, and the legs that take it and give it back.
RENT_ROW, TAKING_LEG, FREEING_LEG = range(3)
# Columns of `Paths.turns`: the pieces of one turn, or 0 if each piece is on its own; how many times each unit serves
# in a turn; the stage that takes the unit; and the number of the leg that gives it back. See `order_kernels`.
TURN_PIECES, TURN_CYCLES, TURN_STAGE, TURNING_LEG = range(4)


@bundle
class Paths(NamedTuple):
    """An *option* is a route that is possible. Its legs are numbered from `option * len(stages)` on."""

    stages: Integers  # Those of the legs.
    edges: Matrix  # See `Slots`.
    last_slots: Integers
    rounding: int  # Above 0 if all work starts at the start of a slot, once releases are rounded down to this.
    # By option: its route, its completion if it comes first, and its first hold.
    routes: Integers
    soonest: Integers
    first_hold: Integers
    legs: Matrix
    lengths: Reals  # By leg, in slots.
    # By leg and starting slot: the next leg's first slot, or after the last leg, its own again. If work cannot start
    # in that slot, the last slot of the table, which is never open.
    onward: Population
    holds: Matrix
    freed: Population  # By hold and the freeing leg's starting slot: the first slot that it does not pay for.
    values: Grid  # By option and the starting slot of its last leg: one piece's share of the order's value.
    turns: Matrix  # By option.
    turn_before: Population  # By option and the turning leg's starting slot: the turn before starts ahead of this slot.
    # The options by order, the orders by group, and by group what it earns if it stays away.
    first_option: Integers
    members: Integers
    first_member: Integers
    fallbacks: Reals


@inlined
def slot_at(edges: Integers, slot: int, moment: int) -> int:
    """The slot of a moment, which is not before `slot`."""
    while edges[slot + 1] <= moment:
        slot += 1
    return slot


@inner
def fill_turns(tables: Tables, paths: Paths, option: int, ready: int) -> None:
    """`ready` is the first moment at which a piece can start the turning leg."""
    order, turn, before = tables.routes[paths.routes[option]], paths.turns[option], paths.turn_before[option]
    columns, stage = paths.legs[option * len(paths.stages) + turn[TURNING_LEG]], paths.stages[turn[TURNING_LEG]]
    edges, first_stage = paths.edges[columns[AXIS]], order[LINE] * tables.stage_count
    filled, end = columns[FIRST_SLOT], columns[END_SLOT]
    for slot in range(columns[FIRST_SLOT], end):
        moment = leave(tables, first_stage + stage, max(edges[slot], ready), order[WORK + stage])
        for earlier in range(turn[TURN_STAGE], stage):
            moment = leave(tables, first_stage + earlier, moment, order[WORK + earlier])
        while filled < end and edges[filled + 1] <= moment:
            before[filled] = slot
            filled += 1
    for slot in range(filled, end):
        before[slot] = end
    for slot in range(end - 1, columns[FIRST_SLOT] - 1, -1):
        ahead = min(before[slot], slot + 1)
        for _ in range(turn[TURN_CYCLES] - 1):
            ahead = min(before[ahead - 1], ahead) if ahead > columns[FIRST_SLOT] else ahead
        before[slot] = ahead


@entry
def fill_paths(tables: Tables, control: Control, paths: Paths, ready: Integers) -> None:
    """Whatever starts in a slot is taken to start at the slot's start, which is never later than the truth."""
    count, rounding = len(paths.stages), max(1, paths.rounding)
    for option in range(len(paths.routes)):
        route = paths.routes[option]
        order = tables.routes[route]
        first_stage, moment = order[LINE] * tables.stage_count, order[RELEASE] // rounding * rounding
        for stage in range(tables.stage_count):
            ready[stage] = max(moment, tables.start_states[order[LINE], stage] // rounding * rounding)
            moment = leave(tables, first_stage + stage, ready[stage], order[WORK + stage])
        for number in range(count - 1, -1, -1):
            leg, stage, is_last = option * count + number, paths.stages[number], number == count - 1
            columns, following = paths.legs[leg], paths.legs[leg + 1 - is_last]
            edges, last = paths.edges[columns[AXIS]], paths.last_slots[columns[AXIS]]
            slot = columns[FIRST_SLOT] = slot_at(edges, 0, ready[stage])
            onward = following[FIRST_SLOT]
            while slot <= last:
                moment = left = max(edges[slot], ready[stage])
                for later in range(stage, tables.stage_count if is_last else paths.stages[number + 1]):
                    moment = leave(tables, first_stage + later, moment, order[WORK + later])
                    left = moment if later == stage else left
                if is_last:
                    if moment > order[LATEST]:
                        break
                    value = value_at(tables, route, max(moment, paths.soonest[option]))
                    paths.values[option, slot], onward = value / order[QUANTITY], slot
                else:
                    onward = slot_at(paths.edges[following[AXIS]], onward, moment)
                    if onward >= following[END_SLOT]:
                        break
                must_fit = tables.stages[first_stage + stage, KIND] == UNINTERRUPTIBLE
                misses_slot = must_fit and left - order[WORK + stage] >= edges[slot + 1]
                paths.onward[leg, slot] = len(edges) - 1 if misses_slot else onward
                for hold in range(paths.first_hold[option], paths.first_hold[option + 1]):
                    if paths.holds[hold, FREEING_LEG] == leg:
                        taking_edges = paths.edges[paths.legs[paths.holds[hold, TAKING_LEG], AXIS]]
                        paths.freed[hold, slot] = slot_at(taking_edges, paths.freed[hold, max(0, slot - 1)], left)
                slot += 1
            columns[END_SLOT] = slot
            if spend(control, 4 * slot):
                return
        if paths.turns[option, TURN_PIECES]:
            fill_turns(tables, paths, option, ready[paths.stages[paths.turns[option, TURNING_LEG]]])
