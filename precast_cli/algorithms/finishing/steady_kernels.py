"""The two searches for a steadier sequence: annealing on one line, and joining batches until none can be joined."""

from __future__ import annotations

import math

from precast_cli.algorithms.finishing.line_kernels import BATCH, IS_MOVABLE, TOO_MUCH, LineSpace, loss_of, unrest_of
from precast_cli.algorithms.finishing.move_kernels import batch_around, move_pieces, order_at, random_move
from precast_cli.engine.arrays import Indices, Integers
from precast_cli.engine.compiling.jit import entry, inlined
from precast_cli.engine.control import Control, random_below, random_share
from precast_cli.engine.scans import Workspace, score_afresh
from precast_cli.engine.tables import Tables

# Cells of the annealer's `record`: the loss and the unrest of the best sequence, and the unrest of the present one.
BEST_LOSS, BEST_UNREST, UNREST = range(3)


@inlined
def _copy(source: Indices, target: Indices, first: int, end: int) -> None:
    for position in range(first, end):
        target[position] = source[position]


@inlined
def _list_batches(tables: Tables, space: LineSpace, starts: Integers) -> int:
    """Note where each movable batch starts, and return how many there are."""
    count, before = 0, -1
    for position in range(len(space.sequence)):
        order = order_at(tables, space.sequence, position)
        starts[count] = position
        count, before = count + ((order != before) & (space.orders[order, IS_MOVABLE] > 0)), order
    return count


@entry
def anneal_line(
    tables: Tables,
    space: LineSpace,
    control: Control,
    best: Indices,
    trial: Indices,
    scratch: Integers,
    record: Integers,
    until: int,
    temperature: float,
    batch_price: float,
    seeks_money: int,
) -> None:
    """Anneal until `space.steps` reaches `until`. `best` gets the sequence with the least loss, and then least unrest.

    On the way, a batch counts as much as a loss of `batch_price`, and `temperature` is in batches. Unless it
    `seeks_money`, the search is not drawn to a loss below the best so far, though it keeps one that it meets.
    `scratch` has two cells for each piece.
    """
    sequence, size = space.sequence, len(space.sequence)
    starts, keys = scratch[:size], scratch[size:]
    _copy(sequence, trial, 0, size)
    count = _list_batches(tables, space, starts)
    while space.steps[0] < until:
        space.steps[0] += 1
        first, end = random_move(tables, space, control, trial, keys, starts[random_below(control, count)])
        while first < end and trial[first] == sequence[first]:
            first += 1
        if first == end:
            continue
        bearable = record[UNREST] - BATCH * temperature * math.log(random_share(control))
        unrest, now = unrest_of(tables, space, trial), space.losses[size]
        most = now + int(min(max((bearable - unrest) / BATCH * batch_price, -TOO_MUCH / 4), TOO_MUCH / 4))
        if unrest > bearable:
            most = min(most, now - 1)
        if most >= (0 if seeks_money else record[BEST_LOSS]):
            loss, delays = loss_of(tables, space, trial, first, end, most, size * 0)
            unrest += delays
            if loss < TOO_MUCH and (unrest - bearable) / BATCH * batch_price <= now - loss:
                loss_of(tables, space, trial, first, end, most, size * 0 + 1)
                count, record[UNREST] = _list_batches(tables, space, starts), unrest
                if loss < record[BEST_LOSS] or (loss == record[BEST_LOSS] and unrest < record[BEST_UNREST]):
                    record[BEST_LOSS], record[BEST_UNREST] = loss, unrest
                    _copy(sequence, best, 0, size)
        _copy(sequence, trial, first, end)


@entry
def join_batch(tables: Tables, space: Workspace, plan: Indices, position: int, value: int) -> int:
    """Move the batch at `position` next to another of its order, if the plan then still earns `value`.

    The plan has its lines one after another. Returns its new value, or less than `value` if nothing was moved.
    """
    trial, order = space.trial[: len(plan)], order_at(tables, plan, position)
    start, end = batch_around(tables, plan, position)
    _copy(plan, trial, 0, len(plan))
    for to in range(len(plan), -1, -1):
        follows = to > 0 and order_at(tables, plan, to - 1) == order
        leads = to < len(plan) and order_at(tables, plan, to) == order
        # Unless some pieces wait, it is all the same at which end of the other batch it goes.
        is_tried = follows != leads and (follows or (tables.manner_offset > 0 and not tables.ordered_cells))
        if is_tried and not start <= to <= end:
            first, last = move_pieces(plan, trial, start, end, to)
            moved: int = score_afresh(tables, space, trial)
            if moved >= value:
                _copy(trial, plan, first, last)
                return moved
            _copy(plan, trial, first, last)
    return value - 1
