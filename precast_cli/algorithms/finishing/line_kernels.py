"""Judging a changed sequence of one line, in which every order is whole and must stay accepted.

A sequence has two figures. Its *loss* is how much less it earns than with no late order and no changeover.
Its *unrest* is what the floor minds and the model does not: splits, moved pieces and delays.
"""

from __future__ import annotations

from typing import NamedTuple

from precast_cli.engine.arrays import Indices, Integers, Matrix, widened
from precast_cli.engine.compiling.jit import bundle, entry, inlined, inner
from precast_cli.engine.objective import value_at
from precast_cli.engine.state import advance, copy_state, is_same
from precast_cli.engine.tables import BONUS, LATEST, ORDER, PROFIT, QUANTITY, Tables

TOO_MUCH = 2**62  # The loss of a sequence in which an order fails, or that is known to lose more than is allowed.

# Unrest for each batch, for each earlier order that is finished later than in the kept sequence, for each position by
# which an earlier piece has shifted, and for each earlier piece that another order's piece is ahead of.
BATCH, DELAY, SHIFT, AHEAD = 1_000_000, 30_000, 2_000, 1

# Columns of `LineSpace.orders`. The first two are the order's batches and its finish in the kept sequence. FIRST_RANK
# is where its pieces start in `ranks`, or -1 if the kept sequence does not have it on this line.
KEPT_BATCHES, KEPT_FINISH, FIRST_RANK, IS_MOVABLE = range(4)
# Scratch columns, which are 0 between two calls.
SEEN, BATCHES, FINISH = range(4, 7)
COLUMNS = 7


@bundle
class LineSpace(NamedTuple):
    """A line's present sequence, and what is needed to judge one that differs from it."""

    line: int
    last_fixed: int  # The order of the line's last fixed piece, or -1.
    sequence: Indices
    # By position: the piece's finish, its changeovers' cost, whether it is its order's last, and the loss before it.
    finishes: Integers
    costs: Integers
    is_last: Integers
    losses: Integers
    saved: Matrix  # The state before every `2 ** stride_bits`th piece.
    state: Integers
    orders: Matrix
    ranks: Integers  # Order by order: each earlier piece's position among the earlier pieces, in the kept sequence.
    steps: Integers  # One cell, which counts the work done in pieces scheduled.


@inner
def unrest_of(tables: Tables, space: LineSpace, trial: Indices) -> int:
    """All but the delays. An earlier order gains nothing by having fewer batches than it had."""
    unrest = earlier = 0
    before = space.last_fixed
    for position in range(len(trial)):
        route = tables.routes[trial[position]]
        order = space.orders[route[ORDER]]
        order[BATCHES] += route[ORDER] != before
        before = route[ORDER]
        if order[FIRST_RANK] >= 0:
            unrest += SHIFT * abs(space.ranks[order[FIRST_RANK] + order[SEEN]] - earlier) + AHEAD * (position - earlier)
            earlier += 1
        order[SEEN] += 1
        if order[SEEN] == route[QUANTITY]:
            unrest += BATCH * max(order[BATCHES], order[KEPT_BATCHES])
            order[SEEN] = order[BATCHES] = 0
    space.steps[0] += len(trial) // 16 + 1
    return unrest


@inner
def loss_of(
    tables: Tables, space: LineSpace, trial: Indices, first: int, end: int, most: int, keeps: int
) -> tuple[int, int]:
    """The loss of a sequence that differs from the present one only from `first` to `end`, and its delays' unrest.

    The loss is TOO_MUCH if it is above `most`. The sequence may be longer, by pieces that are put in there. If it
    `keeps`, it becomes the present one; it must then be as long, and no order may fail in it.
    """
    added, bits, state = len(trial) - len(space.sequence), tables.stride_bits, space.state
    unsaved = (1 << bits) - 1
    resumed, settled = first & ~unsaved, len(trial)  # Only the pieces between these two are scheduled again.
    copy_state(space.saved[first >> bits], state)
    loss = unrest = 0
    for position in range(len(trial)):
        route, old = widened(trial[position]), position - added * (position >= end)
        if resumed <= position < settled and not old & unsaved:
            if position >= end and is_same(tables, space.line, state, space.saved[old >> bits]):
                settled = position
            elif keeps:
                copy_state(state, space.saved[old >> bits])
        if resumed <= position < settled:
            finish, cost = advance(tables, route, state)
        else:
            finish, cost = space.finishes[old], space.costs[old]
        row = tables.routes[route]
        order = space.orders[row[ORDER]]
        order[SEEN], order[FINISH], loss = order[SEEN] + 1, max(order[FINISH], finish), loss + cost
        if order[SEEN] == row[QUANTITY]:
            loss += row[PROFIT] + row[BONUS] - value_at(tables, route, order[FINISH])
            unrest += DELAY * (order[FINISH] > order[KEPT_FINISH])
            order[SEEN] = order[FINISH] = 0
        if keeps:
            space.sequence[position], space.finishes[position], space.costs[position] = route, finish, cost
            space.is_last[position], space.losses[position + 1] = order[SEEN] == 0, loss
        elif finish > row[LATEST] or loss > most:
            for done in range(position + 1):
                order = space.orders[tables.routes[trial[done], ORDER]]
                order[SEEN] = order[FINISH] = 0
            loss, settled = TOO_MUCH, min(settled, position)
            break
    if keeps and settled == len(trial) and not settled & unsaved:
        copy_state(state, space.saved[settled >> bits])
    space.steps[0] += max(0, settled - resumed) + len(trial) // 16 + 1
    return loss, unrest


@inlined
def _may_fit(tables: Tables, space: LineSpace, trial: Indices, first: int, most: int) -> bool:
    """Whether the pieces that are put in at `first` may lose no more than `most`.

    This rules out most places far sooner than `loss_of`, since it begins there, and looks only at orders' last pieces.
    """
    size, bits, state = len(space.sequence), tables.stride_bits, space.state
    added, unsaved = len(trial) - size, (1 << bits) - 1
    loss = space.losses[first & ~unsaved]
    copy_state(space.saved[first >> bits], state)
    for position in range(first & ~unsaved, len(trial)):
        is_new, is_after = first <= position < first + added, position >= first + added
        route, old = widened(trial[position]), first if is_new else position - added * is_after
        if is_after and not old & unsaved and is_same(tables, space.line, state, space.saved[old >> bits]):
            break
        finish, cost = advance(tables, route, state)
        row, loss = tables.routes[route], loss + cost
        if position + 1 == first + added if is_new else space.is_last[old]:
            loss += row[PROFIT] + row[BONUS] - value_at(tables, route, finish)
        # Without changeovers, the orders that follow can only lose more than they do now.
        to_come = 0 if tables.manner_offset else space.losses[size] - space.losses[old + (not is_new)]
        space.steps[0] += 1
        if finish > row[LATEST] or loss + to_come > most:
            return False
    return True


@entry
def take_sequence(tables: Tables, space: LineSpace) -> int:
    """Schedule the whole of `space.sequence`, and return its unrest."""
    sequence = space.sequence
    nothing = len(sequence) * 0  # A literal would make Numba compile `loss_of` again.
    copy_state(tables.start_states[space.line], space.saved[0])
    delays = loss_of(tables, space, sequence, nothing, len(sequence), nothing, nothing + 1)[1]
    return delays + unrest_of(tables, space, sequence)


@entry
def best_place(tables: Tables, space: LineSpace, trial: Indices, every: int, most: int) -> tuple[int, int, int]:
    """Where some more pieces lose least, and then cause least unrest: the position, the loss and the unrest.

    `trial` is the present sequence followed by those pieces. They stay together, and move forward by `every` positions
    at a time. The position is -1 if the loss is above `most` everywhere.
    """
    count, best, least_unrest = len(trial) - len(space.sequence), -1, TOO_MUCH
    for position in range(len(space.sequence), -1, -1):
        if position < len(space.sequence):
            for piece in range(position, position + count):
                trial[piece] = trial[piece + 1]
            trial[position + count] = space.sequence[position]
        is_due = position == 0 or (len(space.sequence) - position) % every == 0
        if is_due and _may_fit(tables, space, trial, position, most):
            loss, unrest = loss_of(tables, space, trial, position, position + count, most, count * 0)
            if loss < TOO_MUCH:
                unrest += unrest_of(tables, space, trial)
                if loss < most or unrest < least_unrest:
                    best, most, least_unrest = position, loss, unrest
    return best, most, least_unrest
