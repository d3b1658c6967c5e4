"""Simulated annealing of a chain of pieces, with deadlines that may be passed and orders held in part, at a price."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from precast_cli.algorithms.auto.pieces.chain_kernels import (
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
)
from precast_cli.algorithms.auto.pieces.move_kernels import draw_move
from precast_cli.engine.compiling.jit import entry, inlined
from precast_cli.engine.lanes import look_up
from precast_cli.engine.line import Integers
from precast_cli.engine.pieces.step import advance, copy_state, matters_as
from precast_cli.engine.pieces.tables import LINE, PROFIT, PiecePlant, PieceSpace
from precast_cli.engine.workspace import EVALUATIONS, random_share, spend

HOPE = 4.0  # Temperatures that the rest of the line might still win back.
MORE_PATIENCE = 3  # Pieces, for a move that loses little.
TREND_AFTER = 12  # Pieces past the move, after which its effect on the rest is extrapolated.


class Climate(NamedTuple):
    temperature: float
    price: float  # Of a late minute.
    greed: float  # Profits count `1 + greed` times.
    # These weigh the charges for unfinished groups, and for orders on several lines.
    rigidity: float
    split_rigidity: float
    # The shares of moves that take pieces in or out, and to another line.
    exchanges: float
    crossings: float
    patience: float  # Pieces in a row that are no earlier than before, after which a clearly losing move is given up.
    relief: float  # The most that the others are expected to gain from one piece's leaving.


@inlined
def apply_changes(plant: PiecePlant, chain: Chain, sign: int, climate: Climate) -> float:
    """Count the move's pieces in, or with a `sign` of -1 out again. Returns the gain, at the old completions."""
    gain = 0.0
    for row in range(chain.tally[CHANGE_COUNT]):
        route, change = chain.changes[row, 0], sign * chain.changes[row, 1]
        order = plant.routes[route]
        gain += (order[PROFIT] * (1 + climate.greed) - chain.costs[route]) * change * chain.piece_shares[route]
        gain -= count_pieces(plant, chain, route, change, climate.rigidity, climate.split_rigidity)
    return gain


@inlined
def best_hope(chain: Chain, sides: int, climate: Climate) -> float:
    """What new times might gain. A move that has lost more than that by its changes alone is not worth timing."""
    hope = HOPE * climate.temperature
    for row in range(chain.tally[CHANGE_COUNT]):
        hope += climate.relief * max(0, -chain.changes[row, 1])
    for number in range(sides):
        hope += climate.price * chain.totals[chain.sides[number, SIDE_LINE], EXCESS]
    return hope


@inlined
def saving(plant: PiecePlant, chain: Chain, route: int, end: int) -> float:
    """From completing a route at `end` instead."""
    change = look_up(chain.costs, route) - cost_of(plant, route, end)
    amount: float = change * look_up(chain.made, route) * chain.piece_shares[np.uintp(route)]
    return amount


@inlined
def has_rejoined(plant: PiecePlant, line: int, state: Integers, old: Integers) -> bool:
    cell = plant.stage_count - 1
    if look_up(state, cell) != look_up(old, cell):  # The last station is the likeliest to differ.
        return False
    cell = 0
    while cell < len(state) and matters_as(plant, line, state, cell) == matters_as(plant, line, old, cell):
        cell += 1
    return cell == len(state)


@inlined
def try_window(plant: PiecePlant, space: PieceSpace, chain: Chain, number: int, price: float) -> float:
    """Make a side's window. Returns the gain in its pieces' excess, and in the orders that they complete."""
    side, window, state = chain.sides[number], chain.windows[number], space.states[number]
    start, end = side[START], side[END]
    copy_state(space.saved[start >> plant.stride_bits], state)
    excess, gain, mark = 0, 0.0, space.control[EVALUATIONS]
    for slot in range(-(start & (plant.stride - 1)), side[COUNT]):  # From the last saved state on.
        route = window[slot] if slot >= 0 else chain.sequence[start + slot] + 0
        finish = advance(plant, route, state)
        if slot >= 0:
            chain.window_ends[number, slot] = finish
            excess += excess_of(plant, chain, route, finish)
    for position in range(start, end):
        excess -= chain.lates[position]
    for slot in range(side[COUNT] - 1, -1, -1):
        route = window[slot]
        if chain.marks[route] != mark and chain.lasts[route] < end:
            gain += saving(plant, chain, route, chain.window_ends[number, slot])
        chain.marks[route] = mark
    for row in range(chain.tally[CHANGE_COUNT]):  # An order that loses its last piece is completed by an earlier one.
        route = chain.changes[row, 0]
        is_here = plant.routes[route, LINE] == side[SIDE_LINE]
        if is_here and chain.marks[route] != mark and chain.made[route] and chain.lasts[route] < end:
            position = start - 1
            while chain.sequence[position] != route:
                position -= 1
            gain += saving(plant, chain, route, chain.ends[position])
    return gain - price * excess


@inlined
def delay_of(chain: Chain, number: int) -> int:
    """How much later than the old stretch a side's window ends."""
    side = chain.sides[number]
    if side[COUNT] == 0 or side[END] == side[START]:
        return 2**40 if side[COUNT] else -(2**40)
    delay: int = chain.window_ends[number, side[COUNT] - 1] - chain.ends[side[END] - 1]
    return delay


@inlined
def try_rest(plant: PiecePlant, space: PieceSpace, chain: Chain, number: int, margin: float, climate: Climate) -> float:
    """The margin once a side is back in its old state, which is where it STOPs, or -inf if the move looks hopeless."""
    side, state = chain.sides[number], space.states[number]
    line, end = side[SIDE_LINE], side[END]
    hope = HOPE * climate.temperature + climate.price * chain.totals[line, EXCESS]
    line_end, entered, since_earlier = chain.line_ends[line], margin, 0
    until_saved = -end & (plant.stride - 1)
    for position in range(end, line_end):
        side[STOP] = position
        if until_saved == 0:
            if has_rejoined(plant, line, state, space.saved[position >> plant.stride_bits]):
                return margin
            until_saved = plant.stride
        until_saved -= 1
        route, old = look_up(chain.sequence, position), look_up(chain.ends, position)
        finish = advance(plant, route, state)
        if finish != old:
            margin -= climate.price * (excess_of(plant, chain, route, finish) - look_up(chain.lates, position))
            if look_up(chain.lasts, route) == position:
                margin += saving(plant, chain, route, finish)
        since_earlier = 0 if finish < old else since_earlier + 1
        walked = position + 1 - end
        if margin < 0:
            trend = 2 * max(margin - entered, 0) * (line_end - position)
            if since_earlier >= climate.patience + MORE_PATIENCE * (margin + hope >= 0):
                return -math.inf
            if walked >= TREND_AFTER and (margin + hope) * walked + trend < 0:
                return -math.inf
    side[STOP] = line_end
    return margin


@inlined
def splice(plant: PiecePlant, space: PieceSpace, chain: Chain, number: int) -> None:
    """Put a side's window in. If that moves the rest of the line, all of it needs new times."""
    side = chain.sides[number]
    line, start, end = side[SIDE_LINE], side[START], side[END]
    line_end, growth = chain.line_ends[line], side[COUNT] - (end - start)
    for step in range(line_end - end if growth else 0):
        position = line_end - 1 - step if growth > 0 else end + step
        chain.sequence[position + growth] = chain.sequence[position]
    for slot in range(side[COUNT]):
        chain.sequence[start + slot] = chain.windows[number, slot]
    chain.line_ends[line] = line_end + growth
    stop = line_end + growth if growth else side[STOP]
    retime(plant, space, chain, start, stop)
    rebook(plant, chain, line, start, stop)


@entry
def anneal_pieces(plant: PiecePlant, space: PieceSpace, chain: Chain, moves: int, climate: Climate) -> None:
    """Try `moves` moves. The chain's counts must agree with its sequence. Its best whole plan goes into `best`."""
    for line in range(len(chain.line_ends)):
        copy_state(plant.outsets[line], space.saved[line * chain.room >> plant.stride_bits])
        retime(plant, space, chain, line * chain.room, chain.line_ends[line])
        rebook(plant, chain, line, line * chain.room, chain.line_ends[line])
    keep_record(chain)
    for _ in range(moves):
        sides = draw_move(plant, space, chain, climate.exchanges, climate.crossings)
        if sides == 0:
            continue
        space.control[EVALUATIONS] += 1
        margin = apply_changes(plant, chain, 1, climate) - climate.temperature * math.log(random_share(space))
        if margin + best_hope(chain, sides, climate) < 0:
            apply_changes(plant, chain, -1, climate)
            continue
        for number in range(sides):
            margin += try_window(plant, space, chain, number, climate.price)
        # The side that gains comes first, so that the other is given up only against the whole gain.
        first, walked = int(sides == 2 and delay_of(chain, 1) < delay_of(chain, 0)), 4
        for turn in range(sides):
            margin = try_rest(plant, space, chain, turn ^ first, margin, climate)
            walked += chain.sides[turn ^ first, STOP] - chain.sides[turn ^ first, START]
            if margin == -math.inf:
                break
        if margin >= 0:
            for row in range(chain.tally[CHANGE_COUNT]):
                route = chain.changes[row, 0]
                chain.lasts[route], chain.costs[route] = -1, UNKNOWN if chain.made[route] else 0
            for number in range(sides):
                splice(plant, space, chain, number)
            keep_record(chain)
        else:
            apply_changes(plant, chain, -1, climate)
        if spend(space, walked * plant.step_cost):
            return
