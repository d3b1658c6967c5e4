"""Simulated annealing of a chain of pieces, with deadlines that may be passed and orders held in part, at a price.

Of each batch of moves, one is made. A move's chance falls exponentially with what it loses, and making none is a move.
"""

from __future__ import annotations

from precast_cli.algorithms.annealing.chain_kernels import (
    ARRIVING,
    CHANGE_COUNT,
    DRAWS,
    IS_BOOKED,
    MARK,
    OPEN_COUNT,
    SIDE_LINE,
    SPAN,
    STEPS,
    AnnealingStep,
    Chain,
    book_completion,
    book_line,
    count_pieces,
    keep_record,
    move_front,
    pieces_ahead,
    start_sweep,
    without_wait,
)
from precast_cli.algorithms.annealing.move_kernels import CROSSED_PAIR, EXCHANGE, draw_batch
from precast_cli.algorithms.annealing.trial_kernels import (
    OPTIMISM,
    cost_of,
    gains_by_count,
    hope_of,
    list_steps,
    try_rest,
    try_steps,
)
from precast_cli.engine.arrays import widened
from precast_cli.engine.compiling.jit import entry, inlined
from precast_cli.engine.compiling.lanes import (
    ALL_LANES,
    LANES,
    any_lane,
    bits_of,
    get_lane,
    greatest,
    load,
    lowest_bit,
    mask_of,
    repeat,
    store,
)
from precast_cli.engine.control import (
    EVALUATIONS,
    Control,
    halted,
    is_spent,
    random_below,
    random_bits,
    random_share,
    spend,
)
from precast_cli.engine.tables import Tables
from precast_cli.engine.wide.state import lead_and_lag
from precast_cli.engine.wide.tables import Wide

STRIDE = 0.8  # The pieces that a front passes after each batch, on average.
FINISHED = 2**62  # The time of a front that has left its line.


@inlined
def choose_lane(tables: Tables, wide: Wide, control: Control, chain: Chain, sides: int, step: AnnealingStep) -> int:
    """With Gumbel's noise on each gain, the greatest falls to each lane with just the chance that it should have."""
    gains, gone = gains_by_count(tables, chain, step)
    gains = gains + load(chain.noise, random_bits(control) & (4 * DRAWS - 1)) * step.temperature
    is_worth_timing = gains + gone * step.relief + OPTIMISM * step.temperature > get_lane(gains, 0)
    if not any_lane(mask_of(ALL_LANES - 1) & is_worth_timing):
        return 0
    timed, hopes = 4, repeat(0.0, gains)
    for side in range(sides):
        gains, timed = gains - try_steps(tables, wide, chain, side, step.price), timed + chain.sides[side, STEPS]
    if sides == 2:
        position = chain.fronts[chain.sides[1, SIDE_LINE]] + chain.sides[1, SPAN]
        hopes = hope_of(chain, position, lead_and_lag(tables, chain.states[1])[0], step)
    for side in range(sides):
        gains, walked = try_rest(tables, wide, chain, side, gains, hopes, side == sides - 1, step)
        timed, hopes = timed + walked, repeat(0.0, gains)
    control[EVALUATIONS] += LANES - 1
    spend(control, timed * tables.step_cost)
    lane: int = lowest_bit(bits_of(gains == greatest(gains)) | 1 << LANES) % LANES
    return lane


@inlined
def make_move(chain: Chain, side: int, lane: int) -> None:
    """The pieces that the batch did not touch keep their positions, and the front gives way."""
    line, steps = chain.sides[side, SIDE_LINE], chain.steps[side]
    old_front = chain.fronts[line]
    front = end = old_front + chain.sides[side, SPAN]
    for number in range(chain.sides[side, STEPS]):
        route = without_wait(chain, steps[number])
        chain.lasts[route] = chain.lasts[route] if chain.lasts[route] >= end else -1
    for number in range(chain.sides[side, STEPS] - 1, -1, -1):
        if chain.step_lanes[side, number] >> lane & 1:
            front, route = front - 1, without_wait(chain, steps[number])
            chain.sequence[front], chain.lasts[route] = steps[number], max(chain.lasts[route], front)
    for position in range(front, old_front):
        chain.rates[position] = chain.rates[old_front]
    chain.fronts[line] = front
    if chain.front_times[line] == FINISHED and pieces_ahead(chain, line):
        chain.front_times[line] = 0


@inlined
def try_batch(tables: Tables, wide: Wide, control: Control, chain: Chain, number: int, step: AnnealingStep) -> None:
    """At the front of the open line with this number."""
    kind, count = widened(chain.kinds[random_bits(control) & (DRAWS - 1)]), chain.tally[OPEN_COUNT]
    sides = 2 if kind >= CROSSED_PAIR else 1
    chain.tally[MARK], chain.tally[CHANGE_COUNT] = chain.tally[MARK] + 1, 0
    for side in range(sides):
        columns = chain.sides[side]
        columns[SIDE_LINE] = chain.open_lines[
            (number + 1 + random_below(control, count - 1)) % count if side else number
        ]
        columns[SPAN] = columns[ARRIVING] = 0
    draw_batch(tables, control, chain, kind)
    steps = 0
    for side in range(sides):
        list_steps(tables, chain, side, kind >= EXCHANGE)
        steps += chain.sides[side, STEPS]
    lane = choose_lane(tables, wide, control, chain, sides, step) if steps else 0
    for side in range(sides if lane else 0):
        make_move(chain, side, lane)
    for changed in range(chain.tally[CHANGE_COUNT]):
        route = chain.changed[changed]
        change = widened(chain.route_changes[route * LANES + lane])
        if change:
            change_count(tables, wide, chain, route, change)
        store(chain.route_changes, route * LANES, 0)


@inlined
def change_count(tables: Tables, wide: Wide, chain: Chain, route: int, change: int) -> None:
    chain.costs[route] = cost_of(chain, route)
    count_pieces(tables, chain, route, change)
    if chain.made[route] and chain.made[route] == chain.swept[route]:
        book_completion(tables, wide, chain, route // tables.order_count, route)


@entry
def anneal_pieces(
    tables: Tables, wide: Wide, control: Control, chain: Chain, batches: int, step: AnnealingStep
) -> None:
    """Whole sweeps, until about so many batches are tried. The chain's best whole plan goes into `best`.

    Its counts must agree with its sequence. The fronts keep level in time, so that pieces can cross between them.
    """
    stride = max(STRIDE, len(chain.owners) / batches)
    while batches > 0 and not halted(control):
        is_booked = chain.tally[IS_BOOKED]
        lines = chain.tally[OPEN_COUNT] if is_booked else len(chain.line_ends)
        for number in range(lines):
            start_sweep(tables, wide, chain, chain.open_lines[number])
        while True:
            first = 0
            for number in range(lines):
                if chain.front_times[chain.open_lines[number]] < chain.front_times[chain.open_lines[first]]:
                    first = number
            line = chain.open_lines[first]
            if chain.front_times[line] == FINISHED:
                break
            count = len(chain.owners)
            if is_booked and not is_spent(control):
                try_batch(tables, wide, control, chain, first, step)
                batches, count = batches - 1, int(2 * stride * random_share(control) + 0.5)
            ahead = pieces_ahead(chain, line)
            move_front(tables, wide, chain, line, min(count, ahead))
            if count > ahead:
                chain.front_times[line] = FINISHED
        batches -= 1  # So that a chain with nothing to try ends too.
        for number in range(lines):
            book_line(tables, wide, chain, chain.open_lines[number], step.price)
        chain.tally[IS_BOOKED] = 1
        keep_record(chain)
        spend(control, len(chain.owners) * tables.step_cost)
