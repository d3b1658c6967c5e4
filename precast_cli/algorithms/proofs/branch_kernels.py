"""Depth-first branch and bound over sequences of pieces."""

from __future__ import annotations

from typing import NamedTuple

from precast_cli.kernels.jit import entry, inlined
from precast_cli.kernels.line import Indices, Integers, Matrix
from precast_cli.kernels.pieces.step import advance, copy_state, cost_at, matters_as
from precast_cli.kernels.pieces.tables import BONUS, LATEST, PROFIT, QUANTITY, REQUIRED, PieceLine, PieceSpace
from precast_cli.kernels.workspace import EVALUATIONS, spend

# Slots of `Tree.tally`. A plan must beat FLOOR. The search is over at a DEPTH of -1.
DEPTH, FLOOR, BEST_LENGTH, CODE = range(4)
# Columns of `Tree.seen`. The line's state follows from STATE on.
SEEN_CODE, SEEN_VALUE, STATE = range(3)
WAYS = 8  # How many states are remembered for one set of pieces.
DEAD = -(2**63)


class Tree(NamedTuple):
    tally: Integers
    ranked: Indices  # The orders, as they are tried.
    # By depth: the line's state, what the complete orders earn, the next order to try, and the piece made.
    states: Matrix
    values: Integers
    branches: Integers
    path: Indices
    # By order: its pieces made, and what one adds to the code that tells sets of pieces apart. The code is exact.
    made: Integers
    radices: Integers
    seen: Matrix
    best: Indices


@inlined
def outlook(line: PieceLine, space: PieceSpace, tree: Tree, state: Integers) -> tuple[int, bool]:
    """The most that the unfinished orders can add, or DEAD, and whether the plan is whole as it stands.

    No order can do better than by having all its remaining pieces next.
    """
    total, is_whole = 0, True
    for group in range(len(line.first_member) - 1):
        gain, is_due, is_open, is_possible = 0, False, False, True
        for member in range(line.first_member[group], line.first_member[group + 1]):
            index = line.members[member]
            order, made = line.orders[index], tree.made[index]
            is_due |= made > 0 or order[REQUIRED] > 0
            if made < order[QUANTITY]:
                is_open, finish = True, 0
                copy_state(state, space.state)
                for _ in range(order[QUANTITY] - made):
                    finish = advance(line, index, space.state)
                is_possible &= finish <= order[LATEST]
                gain += order[PROFIT] + order[BONUS] - cost_at(line, index, min(finish, order[LATEST]))
        if is_due and not is_possible:
            return DEAD, False
        total += gain if is_due else max(gain, 0) * is_possible
        is_whole &= not (is_due and is_open)
    return total, is_whole


@inlined
def is_dominated(line: PieceLine, tree: Tree, state: Integers, value: int) -> bool:
    """Whether the same pieces have been made no later and for no less. If not, this way is remembered."""
    code = tree.tally[CODE]
    first = (((code * -0x61C8864680B583EB) >> 33) & 0x7FFFFFFF) % (len(tree.seen) // WAYS) * WAYS
    replaced = first + (value ^ state[0] ^ state[len(line.stages) - 1] >> 2) % (WAYS - 1)
    for row in range(first, first + WAYS):
        other = tree.seen[row]
        if other[SEEN_CODE] == code:
            wins, loses = value >= other[SEEN_VALUE], value <= other[SEEN_VALUE]
            for cell in range(len(state)):
                moment = matters_as(line, state, cell)
                wins, loses = wins and moment <= other[STATE + cell], loses and moment >= other[STATE + cell]
            if loses:
                return True
            replaced = row if wins else replaced
        elif other[SEEN_CODE] == 0:
            replaced = row
            break
    tree.seen[replaced, SEEN_CODE], tree.seen[replaced, SEEN_VALUE] = code, value
    for cell in range(len(state)):
        tree.seen[replaced, STATE + cell] = matters_as(line, state, cell)
    return False


@inlined
def count_piece(tree: Tree, index: int, change: int) -> None:
    tree.made[index] += change
    tree.tally[CODE] += change * tree.radices[index]


@entry
def branch(line: PieceLine, space: PieceSpace, tree: Tree, steps: int) -> None:
    """Go on for some steps. A whole plan that beats FLOOR goes into `best`, and raises it."""
    tally = tree.tally
    for _ in range(steps):
        depth = tally[DEPTH]
        if tree.branches[depth] == len(tree.ranked):
            tally[DEPTH] -= 1
            if depth == 0:
                return
            count_piece(tree, tree.path[depth - 1] + 0, -1)
            continue
        index = tree.ranked[tree.branches[depth]] + 0
        tree.branches[depth] += 1
        order, state, value = line.orders[index], tree.states[depth + 1], tree.values[depth]
        if tree.made[index] == order[QUANTITY]:
            continue
        copy_state(tree.states[depth], state)
        finish = advance(line, index, state)
        if finish > order[LATEST]:
            continue
        space.control[EVALUATIONS] += 1
        count_piece(tree, index, 1)
        tree.path[depth] = index
        if tree.made[index] == order[QUANTITY]:
            value += order[PROFIT] + order[BONUS] - cost_at(line, index, finish)
        gain, is_whole = DEAD, False
        if tree.radices[0] == 0 or not is_dominated(line, tree, state, value):
            gain, is_whole = outlook(line, space, tree, state)
        if is_whole and value > tally[FLOOR]:
            tally[FLOOR], tally[BEST_LENGTH] = value, depth + 1
            for position in range(depth + 1):
                tree.best[position] = tree.path[position]
        if gain != DEAD and value + gain > tally[FLOOR]:
            tally[DEPTH] = depth + 1
            tree.values[depth + 1], tree.branches[depth + 1] = value, 0
        else:
            count_piece(tree, index, -1)
        if spend(space, (len(tree.path) - depth) * line.step_cost):
            return
