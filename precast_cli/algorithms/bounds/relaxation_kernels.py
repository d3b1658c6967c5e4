"""One stage alone, on a grid of its working time: the relaxation behind the upper bound."""

from __future__ import annotations

from precast_cli.kernels.jit import entry
from precast_cli.kernels.line import HOUR_ZERO, LATEST, WORK, Integers, Line, Matrix
from precast_cli.kernels.step import advance, leave, pack, revenue, unpack
from precast_cli.kernels.workspace import Workspace, spend
from precast_cli.model.calendar import DAY

NEVER = 2**62  # The loss of an order that cannot be accepted.


@entry
def score_when_first(line: Line, space: Workspace, ends: Matrix, values: Integers) -> None:
    """Each order on an empty line: the minutes at which it leaves the stages, and its value, or -NEVER."""
    for index in range(len(line.orders)):
        order = line.orders[index]
        completion = advance(line, order, space.prefix[:, 0], space.states[0])
        values[index] = revenue(line, order, completion) if completion <= order[LATEST] else -NEVER
        for stage in range(len(line.stages)):
            ends[index, stage] = unpack(line, max(space.states[0, stage], HOUR_ZERO)) - DAY


@entry
def fill_losses(
    line: Line,
    space: Workspace,
    stage: int,
    moments: Integers,
    indices: Integers,
    first_ends: Matrix,
    first_values: Integers,
    losses: Matrix,
) -> None:
    """What each order at least loses, against going first, if it leaves `stage` no earlier than each moment.

    `losses` has a row for each moment and a column for each of `indices`, and comes filled with NEVER.
    """
    for column in range(len(indices)):
        index = indices[column]
        order = line.orders[index]
        for slot in range(len(moments)):
            moment = pack(line, max(moments[slot], first_ends[index, stage]) + DAY)
            for later in range(stage + 1, len(line.stages)):
                moment = leave(line, later, moment, order[WORK + later])
            if moment > order[LATEST]:
                break
            losses[slot, column] = first_values[index] - revenue(line, order, moment)
        if spend(space, len(moments) * line.step_cost // 2):
            return


@entry
def best_path(
    losses: Matrix,
    lengths: Integers,
    heads: Integers,
    live: Integers,
    prizes: Integers,
    ahead: Integers,
    choice: Integers,
    uses: Integers,
) -> None:
    """The most that prizes less losses can come to from each slot on, if an order may be made any number of times.

    `live[slot]` columns can still start at a slot. `uses` gets how often the best path from slot 0 makes each.
    """
    last = len(losses) - 1
    ahead[last] = 0
    for slot in range(last - 1, -1, -1):
        best, chosen = ahead[slot + 1], -1
        for column in range(live[slot]):
            end = min(slot + lengths[column], last)
            total = prizes[column] - losses[end, column] + ahead[end]
            if total > best and slot >= heads[column]:
                best, chosen = total, column
        ahead[slot], choice[slot] = best, chosen
    for column in range(len(uses)):
        uses[column] = 0
    slot = 0
    while slot < last:
        column = choice[slot]
        if column >= 0:
            uses[column] += 1
        slot += lengths[column] if column >= 0 else 1
