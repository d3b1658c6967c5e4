"""A piece's way through a line on which units must be changed over, and which unit it takes from each pool."""

from typing import Any, NamedTuple

from precast_cli.engine.arrays import Indices, Integers, Matrix, widened
from precast_cli.engine.calendar import leave
from precast_cli.engine.calendar_tables import FOREVER
from precast_cli.engine.changeover_tables import COST, FIRST_PAIR, MINUTES, SIDE
from precast_cli.engine.compiling.jit import inlined, inner
from precast_cli.engine.tables import (
    CHANGE_KIND,
    END_NEED,
    END_UNIT,
    FIRST_CHANGE,
    FIRST_SETTING,
    FIRST_UNIT,
    FROM_STAGE,
    IS_STATION,
    LINE,
    MANNER,
    ORDER,
    RELAXED,
    RELEASE,
    TO_STAGE,
    WAITING,
    WORK,
    Tables,
)

TAKEN = -1  # Stands in a unit's cell until the piece's times are known.


class SomeTables(NamedTuple):
    """The fields of `Tables` that are needed here. Handing over all of them would take a third of the time."""

    routes: Matrix
    stage_count: int
    needs: Matrix
    wants: Matrix
    change_kinds: Matrix
    change_pairs: Indices
    changes: Matrix
    stages: Matrix
    opens: Integers
    closes: Integers
    slots: Indices
    slot_bits: int
    by_minute: Indices
    reach: int
    fold_from: int
    never_closes: int


@inlined
def change_between(tables: Any, kind: int, old: int, new: int) -> tuple[int, int]:
    """Its minutes and its cost."""
    last = tables.change_kinds[kind, SIDE] - 1
    pair = tables.change_kinds[kind, FIRST_PAIR] + min(old, last) * (last + 1) + min(new, last)
    change = tables.changes[widened(tables.change_pairs[pair]) if new and new != old else 0]
    return change[MINUTES], change[COST]


@inlined
def pick_unit(
    tables: Any, pool: Integers, state: Integers, stage: int, ready: int, minutes: int, wanted: int, waits: bool
) -> int:
    """The number of the unit with which the piece leaves the stage earliest. Ties go as in `Floor`."""
    best_unit = best_rank = best_minutes = best_cost = best_free = 0
    for unit in range(pool[END_UNIT] - pool[FIRST_UNIT]):
        free, setting = state[pool[FIRST_UNIT] + unit], state[pool[FIRST_SETTING] + unit]
        extra, cost = change_between(tables, pool[CHANGE_KIND], setting, wanted)
        is_passed_over = waits and extra + cost > 0
        # Most units can be ruled out without asking the calendar.
        is_no_sooner = max(ready, free) >= max(ready, best_free) and extra > best_minutes
        if unit and (
            (is_passed_over and best_rank < FOREVER) or (is_no_sooner and is_passed_over == (best_rank >= FOREVER))
        ):
            continue
        end = leave(tables, stage, max(ready, free), minutes + extra)
        # In one number: whether a waiting piece would pass it over, when the piece leaves, and whether it is not set.
        rank = FOREVER * is_passed_over + 2 * end + (wanted == 0 or setting != wanted)
        is_cheaper = cost < best_cost or (cost == best_cost and free < best_free)
        wins_tie = extra < best_minutes or (extra == best_minutes and is_cheaper)
        if unit == 0 or rank < best_rank or (rank == best_rank and wins_tie):
            best_unit, best_rank, best_minutes, best_cost, best_free = unit, rank, extra, cost, free
    return best_unit


@inner
def _pass(tables: Any, route: int, state: Integers) -> tuple[int, int]:
    """Returns when the piece is finished, and its changeovers' cost. `advance` sees to the pools that have none."""
    order, needs = tables.routes[route], tables.needs
    for need in range(order[FIRST_CHANGE], order[END_NEED]):
        earliest = FOREVER
        for cell in range(needs[need, FIRST_UNIT], needs[need, END_UNIT]):
            earliest = min(earliest, state[cell])
        state[needs[need, FROM_STAGE]] = max(state[needs[need, FROM_STAGE]], earliest)
    moment, cost, need = order[RELEASE], 0, order[FIRST_CHANGE]
    for stage in range(tables.stage_count):
        ready, minutes, on_line = (
            max(moment, state[stage]),
            order[WORK + stage],
            order[LINE] * tables.stage_count + stage,
        )
        while need < order[END_NEED] and needs[need, FROM_STAGE] == stage:
            pool, unit, need = needs[need], 0, need + 1
            has_no_wish = order[MANNER] == RELAXED or (pool[IS_STATION] and order[WORK + stage] == 0)
            wanted = 0 if has_no_wish else tables.wants[pool[CHANGE_KIND], order[ORDER]]
            if pool[END_UNIT] - pool[FIRST_UNIT] > 1:
                unit = pick_unit(tables, pool, state, on_line, ready, minutes, wanted, order[MANNER] == WAITING)
            extra, change_cost = change_between(tables, pool[CHANGE_KIND], state[pool[FIRST_SETTING] + unit], wanted)
            ready, minutes, cost = max(ready, state[pool[FIRST_UNIT] + unit]), minutes + extra, cost + change_cost
            state[pool[FIRST_UNIT] + unit] = TAKEN
            if wanted:
                state[pool[FIRST_SETTING] + unit] = wanted
        state[stage] = moment = leave(tables, on_line, ready, minutes)
    for need in range(order[FIRST_CHANGE], order[END_NEED]):
        for cell in range(needs[need, FIRST_UNIT], needs[need, END_UNIT]):
            state[cell] = state[needs[need, TO_STAGE]] if state[cell] == TAKEN else state[cell]
    return moment, cost


@inlined
def pass_with_changeovers(tables: Tables, route: int, state: Integers) -> tuple[int, int]:
    """Returns when the piece is finished, and its changeovers' cost. `advance` sees to the pools that have none."""
    return _pass(
        SomeTables(
            tables.routes,
            tables.stage_count,
            tables.needs,
            tables.wants,
            tables.change_kinds,
            tables.change_pairs,
            tables.changes,
            tables.stages,
            tables.opens,
            tables.closes,
            tables.slots,
            tables.slot_bits,
            tables.by_minute,
            tables.reach,
            tables.fold_from,
            tables.never_closes,
        ),
        route,
        state,
    )
