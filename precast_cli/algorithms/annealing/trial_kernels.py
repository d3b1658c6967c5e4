"""What each move of a batch gains over the first lane, which keeps the chain as it is."""

from precast_cli.algorithms.annealing.chain_kernels import (
    ARRIVING,
    CHANGE_COUNT,
    LATE_FEE,
    MARK,
    SIDE_LINE,
    SPAN,
    STEPS,
    AnnealingStep,
    Chain,
    pieces_ahead,
    without_wait,
)
from precast_cli.engine.arrays import Indices, widened
from precast_cli.engine.compiling.jit import inlined
from precast_cli.engine.compiling.lanes import (
    ALL_LANES,
    LANES,
    Lanes,
    any_lane,
    get_lane,
    greatest,
    least,
    load,
    mask_of,
    most,
    repeat,
    store,
    where,
)
from precast_cli.engine.tables import FIXED_END, GROUP, LATEST, ORDER, PROFIT, Tables
from precast_cli.engine.wide.calendar import on_clock
from precast_cli.engine.wide.objective import costs_at
from precast_cli.engine.wide.state import advance_wide, differs_in_units, lead_and_lag
from precast_cli.engine.wide.tables import FAR, Wide

LOST = -1e30  # The gain of a move that is given up.
OPTIMISM = 0.7  # Temperatures that a move with any lead might still win back.
TRUST = 0.7  # The share of a lead that is expected to last to the end of the line.
GRACE = 2  # Pieces past a move that are timed before it can be given up.


@inlined
def add_to(vectors: Indices, number: int, change: Lanes) -> None:
    store(vectors, number * LANES, load(vectors, number * LANES) + change)


@inlined
def taken_from(vectors: Indices, number: int) -> Lanes:
    vector = load(vectors, number * LANES)
    store(vectors, number * LANES, 0)
    return vector


@inlined
def cost_of(chain: Chain, route: int) -> float:
    return chain.costs[route] if chain.made[route] else 0.0


@inlined
def note_change(tables: Tables, chain: Chain, route: int, lanes: int, sign: int) -> None:
    route, change = without_wait(chain, route), where(mask_of(lanes), sign, repeat(0, chain.route_changes))
    if not any_lane(load(chain.route_changes, route * LANES) != 0):
        is_new = True
        for number in range(chain.tally[CHANGE_COUNT]):
            is_new &= chain.changed[number] != route
        chain.changed[chain.tally[CHANGE_COUNT]] = route
        chain.tally[CHANGE_COUNT] += is_new
    add_to(chain.route_changes, route, change)
    add_to(chain.order_changes, tables.routes[route, ORDER], change)
    add_to(chain.group_changes, tables.routes[route, GROUP], change)


@inlined
def list_steps(tables: Tables, chain: Chain, side: int, changes_counts: bool) -> None:
    """Merge a side's arrivals with its line's own pieces."""
    columns, steps, lanes = chain.sides[side], chain.steps[side], chain.step_lanes[side]
    front, count, arrived = chain.fronts[columns[SIDE_LINE]], 0, 0
    for place in range(columns[SPAN] + 1):
        while arrived < columns[ARRIVING] and chain.arrival_places[side, arrived] == place:
            steps[count], lanes[count] = chain.arrivals[side, arrived], chain.arrival_lanes[side, arrived]
            if changes_counts:
                note_change(tables, chain, steps[count], lanes[count], 1)
            count, arrived = count + 1, arrived + 1
        if place < columns[SPAN]:
            steps[count], lanes[count] = chain.sequence[front + place], ALL_LANES ^ chain.leaving[side, place]
            if changes_counts and chain.leaving[side, place]:
                note_change(tables, chain, steps[count], chain.leaving[side, place], -1)
            count, chain.leaving[side, place] = count + 1, 0
    columns[STEPS] = count


@inlined
def gains_by_count(tables: Tables, chain: Chain, step: AnnealingStep) -> tuple[Lanes, Lanes]:
    """What the pieces that come and go earn at the old completions, less the rise in the charges. And how many go.

    A charge goes by the pairs of a group's pieces that are not treated alike.
    """
    gains, gone = repeat(0.0, chain.noise), repeat(0, chain.route_changes)
    for number in range(chain.tally[CHANGE_COUNT]):
        route = chain.changed[number]
        change = load(chain.route_changes, route * LANES)
        add_to(chain.square_changes, tables.routes[route, ORDER], change * (change + 2 * chain.made[route]))
    for number in range(chain.tally[CHANGE_COUNT]):
        route = chain.changed[number]
        order, change = tables.routes[route], load(chain.route_changes, route * LANES)
        index, group = order[ORDER], order[GROUP]
        # An order's or a group's change counts once, with its first route.
        in_order, in_group = taken_from(chain.order_changes, index), taken_from(chain.group_changes, group)
        whole, worth, share = chain.group_pieces[group], chain.order_worth[index], chain.piece_shares[route]
        unfinished = in_group * (whole - 2 * chain.group_made[group] - in_group)
        split = in_order * (in_order + 2 * chain.order_made[index]) - taken_from(chain.square_changes, index)
        # What two lines earn alike must cancel in whole numbers, since floats would lose the difference.
        gains = gains + change * ((order[PROFIT] - worth - cost_of(chain, route)) * share)
        gains = gains + in_order * (worth * (1 + step.profit_bias) * share)
        gains = gains - unfinished * (step.part_charge * chain.group_worth[group] / whole**2)
        gains = gains - split * (step.split_charge * worth * share * share / 2)
        gone = gone - least(change, 0)
    return gains, gone


@inlined
def make_piece(
    tables: Tables, wide: Wide, chain: Chain, state: Indices, route: int, takes: Lanes, price: float
) -> Lanes:
    """Returns what its changeovers and its lateness cost."""
    finishes, costs = advance_wide(tables, wide, route, state, takes)
    route = without_wait(chain, route)
    is_timed = mask_of(ALL_LANES * (chain.marks[route] == chain.tally[MARK]))
    store(
        chain.finishes,
        route * LANES,
        most(finishes, where(is_timed, load(chain.finishes, route * LANES), chain.done[route])),
    )
    chain.marks[route] = chain.tally[MARK]
    excess = finishes - chain.axis_targets[route]
    return costs + where(takes & (excess > 0), excess + LATE_FEE, 0) * (price * chain.weights[route])


@inlined
def rise_in_cost(tables: Tables, wide: Wide, chain: Chain, line: int, route: int) -> Lanes:
    """All of a route's pieces are timed. Past its last good moment, their excess takes over."""
    order, last_stage = tables.routes[route], (line + 1) * tables.stage_count - 1
    finishes = on_clock(tables, wide, last_stage, load(chain.finishes, route * LANES))
    finishes = least(most(finishes, min(order[FIXED_END], FAR)), min(order[LATEST], FAR))
    rise = costs_at(tables, route, finishes, chain.days[route]) - cost_of(chain, route)
    return rise * ((load(chain.route_changes, route * LANES) + chain.made[route]) * chain.piece_shares[route])


@inlined
def relative(costs: Lanes) -> Lanes:
    """Taken at each piece, so that what all lanes pay does not use up the floats' digits."""
    return costs - get_lane(costs, 0)


@inlined
def try_steps(tables: Tables, wide: Wide, chain: Chain, side: int, price: float) -> Lanes:
    """The cost of a side's steps, and of the orders that they complete."""
    line, steps, state = chain.sides[side, SIDE_LINE], chain.steps[side], chain.states[side]
    for cell in range(wide.gates.shape[1]):
        store(state, cell * LANES, load(chain.front_states[line], cell * LANES))
    costs, end = repeat(0.0, chain.noise), chain.fronts[line] + chain.sides[side, SPAN]
    for number in range(chain.sides[side, STEPS]):
        takes = mask_of(chain.step_lanes[side, number])
        costs = costs + make_piece(tables, wide, chain, state, steps[number], takes, price)
    costs = relative(costs)
    for number in range(chain.sides[side, STEPS]):
        route = without_wait(chain, steps[number])
        if chain.marks[route] == chain.tally[MARK] and chain.lasts[route] < end:
            costs, chain.marks[route] = costs + relative(rise_in_cost(tables, wide, chain, line, route)), 0
    return costs


@inlined
def hope_of(chain: Chain, position: int, lead: Lanes, step: AnnealingStep) -> Lanes:
    """The most that the pieces from a position on are expected to gain from a lead."""
    return where(lead > 0, lead * (TRUST * chain.rates[position]) + OPTIMISM * step.temperature, 0.0)


@inlined
def try_rest(
    tables: Tables,
    wide: Wide,
    chain: Chain,
    side: int,
    gains: Lanes,
    other_hopes: Lanes,
    is_last: bool,
    step: AnnealingStep,
) -> tuple[Lanes, int]:
    """The gains after the rest of a side's line, and how many of its pieces were timed for that.

    A lane is done when it is back in the first lane's state, and is given up when it has no hope of being the best.
    """
    line, state = chain.sides[side, SIDE_LINE], chain.states[side]
    position = start = chain.fronts[line] + chain.sides[side, SPAN]
    line_end, is_move = chain.fronts[line] + pieces_ahead(chain, line), mask_of(ALL_LANES - 1)
    while position < line_end:
        if position - start >= GRACE:
            lead, lag = lead_and_lag(tables, state)
            is_off = (lead | lag) > 0
            to_beat = greatest(where(is_off, LOST, gains)) if is_last else get_lane(gains, 0)
            # The lane to beat must keep its own hope, whatever the rounding.
            has_hope = gains + other_hopes + hope_of(chain, position, lead, step) > to_beat - 1e-3 * step.temperature
            gains = where(is_move, where(has_hope, gains, LOST), gains)
            if not any_lane(has_hope & is_off) and not any_lane(has_hope & differs_in_units(tables, wide, line, state)):
                break
        for _ in range(min(2 + tables.stage_count // 12, line_end - position)):
            route = widened(chain.sequence[position])
            costs = make_piece(tables, wide, chain, state, route, mask_of(ALL_LANES), step.price)
            if chain.lasts[without_wait(chain, route)] == position:
                costs = costs + rise_in_cost(tables, wide, chain, line, without_wait(chain, route))
            gains, position = gains - relative(costs), position + 1
    return gains, position - start
