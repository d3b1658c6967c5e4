"""Simulated annealing of a chain of pieces, with deadlines that may be passed and orders held in part, at a price."""

from __future__ import annotations

import math
from typing import NamedTuple

from precast_cli.algorithms.annealing.chain_kernels import (
    CHANGE_COUNT,
    COUNT,
    END,
    EXCESS,
    SIDE_LINE,
    START,
    STOP,
    UNKNOWN,
    Chain,
    cost_of,
    count_pieces,
    excess_of,
    keep_record,
    rebook,
    retime,
    route_at,
    without_wait,
)
from precast_cli.algorithms.annealing.move_kernels import draw_move
from precast_cli.engine.arrays import widened
from precast_cli.engine.compiling.jit import entry, inlined
from precast_cli.engine.control import EVALUATIONS, Control, is_spent, random_share, spend
from precast_cli.engine.state import advance, copy_state, is_same
from precast_cli.engine.tables import LINE, PROFIT, Tables

OPTIMISM = 4.0  # Temperatures that the rest of the line might still win back.
MORE_PATIENCE = 3  # Pieces, for a move that loses little.
TREND_AFTER = 12  # Pieces past the move, after which its effect on the rest is extrapolated.


class AnnealingStep(NamedTuple):
    temperature: float
    price: float  # Of a late minute.
    # These weigh the charges for unfinished groups, and for orders on several lines.
    part_charge: float
    split_charge: float
    # The shares of moves that take pieces in or out, and to another line.
    exchanges: float
    crossings: float
    wait_changes: float  # And those that change whether a piece waits.
    patience: float  # Pieces in a row that are no earlier than before, after which a clearly losing move is given up.
    relief: float  # The most that the others are expected to gain from one piece's leaving.


@inlined
def apply_changes(tables: Tables, chain: Chain, sign: int, step: AnnealingStep) -> float:
    """Count the move's pieces in, or with a `sign` of -1 out again. Returns the gain, at the old completions."""
    gain = 0.0
    for row in range(chain.tally[CHANGE_COUNT]):
        route, change = chain.changes[row, 0], sign * chain.changes[row, 1]
        order = tables.routes[route]
        gain += (order[PROFIT] - chain.costs[route]) * change * chain.piece_shares[route]
        gain -= count_pieces(tables, chain, route, change, step.part_charge, step.split_charge)
    return gain


@inlined
def optimistic_gain(chain: Chain, sides: int, step: AnnealingStep) -> float:
    """What new times might gain. A move that has lost more than that by its changes alone is not worth timing."""
    recoverable = OPTIMISM * step.temperature
    for row in range(chain.tally[CHANGE_COUNT]):
        recoverable += step.relief * max(0, -chain.changes[row, 1])
    for number in range(sides):
        recoverable += step.price * chain.totals[chain.sides[number, SIDE_LINE], EXCESS]
    return recoverable


@inlined
def saving(tables: Tables, chain: Chain, route: int, end: int) -> float:
    """From completing a route at `end` instead."""
    change = chain.costs[route] - cost_of(tables, route, end)
    amount: float = change * chain.made[route] * chain.piece_shares[route]
    return amount


@inlined
def try_window(tables: Tables, control: Control, chain: Chain, number: int, price: float) -> float:
    """Schedule a side's changed pieces, from the saved state before them.

    Returns the gain in their lateness and changeovers, and in the orders that they complete.
    """
    side, window, state = chain.sides[number], chain.windows[number], chain.states[number]
    start, end = side[START], side[END]
    copy_state(chain.saved[start >> tables.stride_bits], state)
    excess, costs, gain, mark = 0, 0, 0.0, control[EVALUATIONS]
    for slot in range(-(start & ((1 << tables.stride_bits) - 1)), side[COUNT]):  # From the last saved state on.
        route = window[slot] if slot >= 0 else widened(chain.sequence[start + slot])
        finish, cost = advance(tables, route, state)
        if slot >= 0:
            chain.window_ends[number, slot] = finish
            excess, costs = excess + excess_of(tables, chain, without_wait(chain, route), finish), costs + cost
    for position in range(start, end):
        excess, costs = excess - chain.lates[position], costs - chain.change_costs[position]
    for slot in range(side[COUNT] - 1, -1, -1):
        route = without_wait(chain, window[slot])
        if chain.marks[route] != mark and chain.lasts[route] < end:
            gain += saving(tables, chain, route, chain.window_ends[number, slot])
        chain.marks[route] = mark
    for row in range(chain.tally[CHANGE_COUNT]):  # An order that loses its last piece is completed by an earlier one.
        route = chain.changes[row, 0]
        is_here = tables.routes[route, LINE] == side[SIDE_LINE]
        if is_here and chain.marks[route] != mark and chain.made[route] and chain.lasts[route] < end:
            position = start - 1
            while route_at(chain, position) != route:
                position -= 1
            gain += saving(tables, chain, route, chain.ends[position])
    return gain - costs - price * excess


@inlined
def delay_of(chain: Chain, number: int) -> int:
    """How much later than the old stretch a side's window ends."""
    side = chain.sides[number]
    if side[COUNT] == 0 or side[END] == side[START]:
        return 2**40 if side[COUNT] else -(2**40)
    delay: int = chain.window_ends[number, side[COUNT] - 1] - chain.ends[side[END] - 1]
    return delay


@inlined
def try_rest(tables: Tables, chain: Chain, number: int, margin: float, step: AnnealingStep) -> float:
    """The margin once a side is back in its old state, which is where it STOPs, or -inf if the move looks hopeless."""
    side, state = chain.sides[number], chain.states[number]
    line, end = side[SIDE_LINE], side[END]
    recoverable = OPTIMISM * step.temperature + step.price * chain.totals[line, EXCESS]
    line_end, entered, since_earlier = chain.line_ends[line], margin, 0
    until_saved = -end & ((1 << tables.stride_bits) - 1)
    for position in range(end, line_end):
        side[STOP] = position
        if until_saved == 0:
            if is_same(tables, line, state, chain.saved[position >> tables.stride_bits]):
                return margin
            until_saved = 1 << tables.stride_bits
        until_saved -= 1
        route, old = route_at(chain, position), chain.ends[position]
        finish, cost = advance(tables, widened(chain.sequence[position]), state)
        if cost != chain.change_costs[position]:
            margin += chain.change_costs[position] - cost
        if finish != old:
            margin -= step.price * (excess_of(tables, chain, route, finish) - chain.lates[position])
            if chain.lasts[route] == position:
                margin += saving(tables, chain, route, finish)
        since_earlier = 0 if finish < old else since_earlier + 1
        walked = position + 1 - end
        if margin < 0:
            trend = 2 * max(margin - entered, 0) * (line_end - position)
            if since_earlier >= step.patience + MORE_PATIENCE * (margin + recoverable >= 0):
                return -math.inf
            if walked >= TREND_AFTER and (margin + recoverable) * walked + trend < 0:
                return -math.inf
    side[STOP] = line_end
    return margin


@inlined
def splice(tables: Tables, chain: Chain, number: int) -> None:
    """Put a side's window in. If that moves the rest of the line, all of it needs new times."""
    side = chain.sides[number]
    line, start, end = side[SIDE_LINE], side[START], side[END]
    line_end, growth = chain.line_ends[line], side[COUNT] - (end - start)
    for moved in range(line_end - end if growth else 0):
        position = line_end - 1 - moved if growth > 0 else end + moved
        chain.sequence[position + growth] = chain.sequence[position]
    for slot in range(side[COUNT]):
        chain.sequence[start + slot] = chain.windows[number, slot]
    chain.line_ends[line] = line_end + growth
    stop = line_end + growth if growth else side[STOP]
    retime(tables, chain, start, stop)
    rebook(tables, chain, line, start, stop)


@entry
def anneal_pieces(tables: Tables, control: Control, chain: Chain, moves: int, step: AnnealingStep) -> None:
    """Try `moves` moves. The chain's counts must agree with its sequence. Its best whole plan goes into `best`."""
    for line in range(len(chain.line_ends)):
        copy_state(tables.start_states[line], chain.saved[line * chain.room >> tables.stride_bits])
        retime(tables, chain, line * chain.room, chain.line_ends[line])
        rebook(tables, chain, line, line * chain.room, chain.line_ends[line])
    keep_record(chain)
    for _ in range(moves):
        sides = draw_move(tables, control, chain, step.exchanges, step.crossings, step.wait_changes)
        if sides == 0:
            continue
        control[EVALUATIONS] += 1
        margin = apply_changes(tables, chain, 1, step) - step.temperature * math.log(random_share(control))
        if margin + optimistic_gain(chain, sides, step) < 0:
            apply_changes(tables, chain, -1, step)
            continue
        for number in range(sides):
            margin += try_window(tables, control, chain, number, step.price)
        # The side that gains comes first, so that the other is given up only against the whole gain.
        first, walked = int(sides == 2 and delay_of(chain, 1) < delay_of(chain, 0)), 4
        for turn in range(sides):
            margin = try_rest(tables, chain, turn ^ first, margin, step)
            walked += chain.sides[turn ^ first, STOP] - chain.sides[turn ^ first, START]
            if margin == -math.inf:
                break
        if margin >= 0:
            for row in range(chain.tally[CHANGE_COUNT]):
                route = chain.changes[row, 0]
                chain.lasts[route], chain.costs[route] = -1, UNKNOWN if chain.made[route] else 0
            for number in range(sides):
                splice(tables, chain, number)
            keep_record(chain)
        else:
            apply_changes(tables, chain, -1, step)
        if spend(control, walked * tables.step_cost) or is_spent(control):
            return
