"""Simulated annealing of a chain of pieces, with deadlines that may be passed and orders held in part, at a price."""

from __future__ import annotations

import math

from precast_cli.algorithms.auto.piece_chain_kernels import (
    EXCESS,
    LENGTH,
    Chain,
    cost_of,
    excess_of,
    retime,
    unfinished,
)
from precast_cli.algorithms.auto.piece_move_kernels import draw_move
from precast_cli.kernels.jit import entry, inlined
from precast_cli.kernels.line import Integers
from precast_cli.kernels.pieces.step import advance, copy_state, matters_as
from precast_cli.kernels.pieces.tables import GROUP, PROFIT, QUANTITY, PieceLine, PieceSpace
from precast_cli.kernels.workspace import EVALUATIONS, random_share, spend

HOPE = 4.0  # Temperatures that the rest of the line might still win back.
PATIENCE = 5  # Pieces in a row that are no earlier than before, after which a losing move is given up.
TREND_AFTER = 12  # Pieces past the move, after which its effect on the rest is extrapolated.


@inlined
def apply_changes(line: PieceLine, chain: Chain, sign: int, greed: float, rigidity: float) -> float:
    """Count the move's pieces in, or with a `sign` of -1 out again. Returns the gain, at the old completions."""
    gain = 0.0
    for slot in range(0, len(chain.changes), 2):
        index, change = chain.changes[slot], sign * chain.changes[slot + 1]
        if change:
            order = line.orders[index]
            gain += (order[PROFIT] * (1 + greed) - chain.costs[index]) * change / order[QUANTITY]
            gain += rigidity * unfinished(chain, order[GROUP])
            chain.made[index] += change
            chain.group_made[order[GROUP]] += change
            gain -= rigidity * unfinished(chain, order[GROUP])
    return gain


@inlined
def saving(line: PieceLine, chain: Chain, index: int, end: int) -> float:
    """From completing an order at `end` instead."""
    amount: float = (chain.costs[index] - cost_of(line, index, end)) * chain.made[index] / line.orders[index, QUANTITY]
    return amount


@inlined
def has_rejoined(line: PieceLine, state: Integers, old: Integers) -> bool:
    cell = 0
    while cell < len(state) and matters_as(line, state, cell) == matters_as(line, old, cell):
        cell += 1
    return cell == len(state)


@inlined
def try_window(
    line: PieceLine, space: PieceSpace, chain: Chain, start: int, end: int, count: int, price: float
) -> float:
    """Make the window's pieces. Returns the gain in their excess, and in the orders that they complete."""
    copy_state(space.saved[start // line.stride], space.state)
    excess, gain, mark = 0, 0.0, space.control[EVALUATIONS]
    for slot in range(-(start % line.stride), count):  # From the last saved state on.
        index = (chain.window[slot] if slot >= 0 else chain.sequence[start + slot]) + 0
        finish = advance(line, index, space.state)
        if slot >= 0:
            chain.window_ends[slot] = finish
            excess += excess_of(line, index, finish)
    for position in range(start, end):
        excess -= chain.lates[position]
    for slot in range(count - 1, -1, -1):
        index = chain.window[slot] + 0
        if chain.marks[index] != mark and chain.lasts[index] < end:
            gain += saving(line, chain, index, chain.window_ends[slot])
        chain.marks[index] = mark
    for slot in range(0, len(chain.changes), 2):  # An order that loses its last piece is completed by an earlier one.
        index = chain.changes[slot]
        if index >= 0 and chain.marks[index] != mark and chain.made[index] and chain.lasts[index] < end:
            position = start - 1
            while chain.sequence[position] != index:
                position -= 1
            gain += saving(line, chain, index, chain.ends[position])
    return gain - price * excess


@inlined
def try_rest(
    line: PieceLine, space: PieceSpace, chain: Chain, end: int, margin: float, price: float, hope: float
) -> tuple[bool, int]:
    """Whether to keep the move, and where the line is back in its old state or the move looks hopeless."""
    length, entered, since_earlier = int(chain.totals[LENGTH]), margin, 0
    until_saved = -end % line.stride
    for position in range(end, length):
        if until_saved == 0:
            if has_rejoined(line, space.state, space.saved[position // line.stride]):
                return margin >= 0, position
            until_saved = line.stride
        until_saved -= 1
        index = chain.sequence[position] + 0
        finish = advance(line, index, space.state)
        if finish != chain.ends[position]:
            margin -= price * (excess_of(line, index, finish) - chain.lates[position])
            if chain.lasts[index] == position:
                margin += saving(line, chain, index, finish)
        since_earlier = 0 if finish < chain.ends[position] else since_earlier + 1
        walked = position + 1 - end
        if margin < 0:
            trend = 2 * max(margin - entered, 0) * (length - position) / walked
            if since_earlier >= (PATIENCE if margin + hope >= 0 else 2):
                return False, position
            if walked >= TREND_AFTER and margin + hope + trend < 0:
                return False, position
    return margin >= 0, length


@inlined
def splice(chain: Chain, start: int, end: int, count: int) -> None:
    length, growth = int(chain.totals[LENGTH]), count - (end - start)
    for position in range(length - 1, end - 1 if growth > 0 else length, -1):
        chain.sequence[position + growth] = chain.sequence[position]
    for position in range(end, length if growth < 0 else end):
        chain.sequence[position + growth] = chain.sequence[position]
    for slot in range(count):
        chain.sequence[start + slot] = chain.window[slot]
    chain.totals[LENGTH] = length + growth


@entry
def anneal_pieces(
    line: PieceLine,
    space: PieceSpace,
    chain: Chain,
    moves: int,
    temperature: float,
    price: float,
    greed: float,
    rigidity: float,
) -> None:
    """Try `moves` moves. Profits count `1 + greed` times, and `rigidity` weighs the charge for unfinished groups.

    The chain's `sequence`, LENGTH, `made` and `group_made` must agree. Its best whole plan goes into `best`.
    """
    for cell in range(len(space.state)):
        space.saved[0, cell] = 0
    retime(line, space, chain, 0, int(chain.totals[LENGTH]))
    for _ in range(moves):
        length = int(chain.totals[LENGTH])
        start, end, count = draw_move(line, space, chain, length)
        if end == start and count == 0:
            continue
        space.control[EVALUATIONS] += 1
        margin = apply_changes(line, chain, 1, greed, rigidity) - temperature * math.log(random_share(space))
        margin += try_window(line, space, chain, start, end, count, price)
        hope = HOPE * temperature + price * chain.totals[EXCESS]
        keeps, stop = try_rest(line, space, chain, end, margin, price, hope)
        if keeps:
            splice(chain, start, end, count)
            retime(line, space, chain, start, stop if count == end - start else int(chain.totals[LENGTH]))
        else:
            apply_changes(line, chain, -1, greed, rigidity)
        if spend(space, (stop - start + 4) * line.step_cost):
            return
