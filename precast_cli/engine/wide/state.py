"""`advance` and `is_same` for vectors. A state has one vector for each of the cells that `pools.py` describes."""

from precast_cli.engine.arrays import Indices, Integers
from precast_cli.engine.changeover_tables import FIRST_PAIR, SIDE
from precast_cli.engine.compiling.jit import inlined
from precast_cli.engine.compiling.lanes import LANES, Lanes, get_lane, least, load, look_up, most, repeat, store, where
from precast_cli.engine.tables import (
    CHANGE_KIND,
    END_NEED,
    END_UNIT,
    FIRST_CHANGE,
    FIRST_NEED,
    FIRST_SETTING,
    FIRST_UNIT,
    FROM_STAGE,
    IS_STATION,
    LINE,
    MANNER,
    ORDER,
    TO_STAGE,
    WAITING,
    WORK,
    Tables,
)
from precast_cli.engine.wide.calendar import leave_wide, passed_on
from precast_cli.engine.wide.tables import FAR, Wide

TAKEN = -1  # Stands in a unit's cell until the piece's times are known.


@inlined
def cell_of(state: Indices, cell: int) -> Lanes:
    return load(state, cell * LANES)


@inlined
def raise_cell(state: Indices, cell: int, takes: Lanes, value: Lanes) -> None:
    """A plain choice between old and new would compile to a masked store, which some processors do very slowly."""
    store(state, cell * LANES, most(cell_of(state, cell), where(takes, value, TAKEN)))


@inlined
def set_cell(state: Indices, cell: int, takes: Lanes, value: Lanes) -> None:
    store(
        state, cell * LANES, most(least(cell_of(state, cell), where(takes, value, 2 * FAR)), where(takes, value, TAKEN))
    )


@inlined
def earliest_unit(state: Indices, pool: Integers) -> Lanes:
    free = cell_of(state, pool[FIRST_UNIT])
    for unit in range(pool[FIRST_UNIT] + 1, pool[END_UNIT]):
        free = least(free, cell_of(state, unit))
    return free


@inlined
def changes_to(tables: Tables, wide: Wide, kind: int, old: Lanes, new: int) -> tuple[Lanes, Lanes]:
    """The changeovers' minutes and costs."""
    first, side = tables.change_kinds[kind, FIRST_PAIR], tables.change_kinds[kind, SIDE]
    differs = (old != new) & (repeat(new, old) != 0)
    if side == 2:  # With no table, all changeovers are alike.
        differs = differs & (old != 0)
        minutes, costs = (
            repeat(wide.change_minutes[first + 3], old),
            repeat(wide.change_costs[first + 3], wide.change_costs),
        )
    else:
        pairs = least(old, side - 1) * side + (first + min(new, side - 1))
        minutes, costs = look_up(wide.change_minutes, pairs), look_up(wide.change_costs, pairs)
    return where(differs, minutes, 0), where(differs, costs, 0.0)


@inlined
def take_unit(
    tables: Tables, wide: Wide, order: Integers, pool: Integers, state: Indices, takes: Lanes, ready: Lanes, work: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """As `pick_unit`. Returns when the piece and its unit are ready, and the changeover's minutes and cost."""
    stage, units = order[LINE] * tables.stage_count + pool[FROM_STAGE], pool[END_UNIT] - pool[FIRST_UNIT]
    has_no_wish = pool[IS_STATION] and order[WORK + pool[FROM_STAGE]] == 0
    wanted = 0 if has_no_wish else tables.wants[pool[CHANGE_KIND], order[ORDER]]
    penalty = 2 * FAR + 2 if order[MANNER] == WAITING else 0
    best_unit = best_rank = best_extra = best_free = ready - ready
    best_cost = best_unit * 0.0
    for unit in range(units):
        free, setting = cell_of(state, pool[FIRST_UNIT] + unit), cell_of(state, pool[FIRST_SETTING] + unit)
        extra, cost = changes_to(tables, wide, pool[CHANGE_KIND], setting, wanted)
        end = leave_wide(tables, wide, stage, most(ready, free), least(work + extra, FAR)) if units > 1 else ready
        rank = end + end - where(setting == wanted, repeat(int(wanted != 0), end), 0)
        rank = where((extra > 0) | (cost > 0.0), rank, rank - penalty)
        is_cheaper = (cost < best_cost) | ((cost == best_cost) & (free < best_free))
        wins_tie = (extra < best_extra) | ((extra == best_extra) & is_cheaper)
        wins = (rank < best_rank) | ((rank == best_rank) & wins_tie) | (repeat(unit, rank) == 0)
        best_unit, best_rank = where(wins, unit, best_unit), where(wins, rank, best_rank)
        best_extra, best_cost = where(wins, extra, best_extra), where(wins, cost, best_cost)
        best_free = where(wins, free, best_free)
    for unit in range(units):
        is_taken = takes & (best_unit == unit)
        set_cell(state, pool[FIRST_UNIT] + unit, is_taken, repeat(TAKEN, ready))
        if wanted:
            set_cell(state, pool[FIRST_SETTING] + unit, is_taken, repeat(wanted, ready))
    return most(ready, best_free), best_extra, best_cost


@inlined
def give_back(tables: Tables, wide: Wide, order: Integers, state: Indices, takes: Lanes) -> None:
    first_stage = order[LINE] * tables.stage_count
    for need in range(order[FIRST_NEED], order[END_NEED]):
        pool = tables.needs[need]
        left = cell_of(state, pool[TO_STAGE])
        free = passed_on(tables, wide, first_stage + pool[TO_STAGE], first_stage + pool[FROM_STAGE], most(left, 0))
        if need < order[FIRST_CHANGE]:
            # The earliest unit goes back into the rising order. Where it was not taken, that changes nothing.
            free = where(takes, free, cell_of(state, pool[FIRST_UNIT]))
            for unit in range(pool[FIRST_UNIT], pool[END_UNIT] - 1):
                later = cell_of(state, unit + 1)
                store(state, unit * LANES, least(free, later))
                free = most(free, later)
            store(state, (pool[END_UNIT] - 1) * LANES, free)
        else:
            for unit in range(pool[FIRST_UNIT], pool[END_UNIT]):
                raise_cell(state, unit, cell_of(state, unit) == TAKEN, free)
    for number in range(tables.first_pooled[order[LINE]], tables.first_pooled[order[LINE] + 1]):
        pool = tables.pooled_stages[number]
        store(state, pool[FROM_STAGE] * LANES, earliest_unit(state, pool) if pool[END_UNIT] else repeat(0, state))


@inlined
def advance_wide(tables: Tables, wide: Wide, route: int, state: Indices, takes: Lanes) -> tuple[Lanes, Lanes]:
    """Make a piece next, in the lanes that `takes` it.

    Returns when it is finished, on the last stage's axis, and what its changeovers cost. Both are 0 in the other lanes.
    """
    order, needs = tables.routes[route], tables.needs
    for need in range(order[FIRST_NEED], order[END_NEED]):
        pool = needs[need]
        free = cell_of(state, pool[FIRST_UNIT]) if need < order[FIRST_CHANGE] else earliest_unit(state, pool)
        raise_cell(state, pool[FROM_STAGE], takes, free)
    moment, costs = repeat(wide.releases[route], state), repeat(0.0, wide.change_costs)
    first_stage, need = order[LINE] * tables.stage_count, order[FIRST_CHANGE]
    works, ceiling = wide.works[route], where(takes, repeat(2**31 - 1, state), 0)  # Cheaper in a loop than a mask.
    if wide.only_adds and need == order[END_NEED]:
        for stage in range(len(works)):
            free = cell_of(state, stage)
            moment = most(moment, free) + repeat(works[stage], state)
            store(state, stage * LANES, most(free, least(moment, ceiling)))
    else:
        for stage in range(tables.stage_count):
            on_line, free = first_stage + stage, cell_of(state, stage)
            ready = most(passed_on(tables, wide, on_line - (stage > 0), on_line, moment), free)
            work = repeat(works[stage], state)
            while need < order[END_NEED] and needs[need, FROM_STAGE] == stage:
                ready, extra, cost = take_unit(tables, wide, order, needs[need], state, takes, ready, work)
                work, costs, need = least(work + extra, FAR), costs + cost, need + 1
            moment = leave_wide(tables, wide, on_line, ready, work)
            store(state, stage * LANES, most(free, least(moment, ceiling)))
    give_back(tables, wide, order, state, takes)
    return least(moment, ceiling), where(takes, costs, 0.0)


@inlined
def lead_and_lag(tables: Tables, state: Indices) -> tuple[Lanes, Lanes]:
    """By lane: the most by which some stage is free sooner than in the first lane, and later."""
    lead = lag = repeat(0, state)
    for stage in range(tables.stage_count):
        later = cell_of(state, stage) - state[stage * LANES]
        lead, lag = least(lead, later), most(lag, later)
    return 0 - lead, lag


@inlined
def differs_in_units(tables: Tables, wide: Wide, line: int, state: Indices) -> Lanes:
    """The lanes whose units differ from the first lane's in a way that a later piece could notice."""
    differences = repeat(0, state)
    for cell in range(tables.stage_count, wide.gates.shape[1]):
        free = most(cell_of(state, cell), cell_of(state, wide.gates[line, cell]))
        differences = differences | (free - get_lane(free, 0))
    return differences != 0
