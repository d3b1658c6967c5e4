"""Depth-first branch and bound over sequences of pieces, one line after another.

Of twin lines, each gets only orders of a higher index than the lowest on the one before, so no plan is met twice.
"""

from __future__ import annotations

from typing import NamedTuple

from precast_cli.engine.compiling.bundle import bundle
from precast_cli.engine.compiling.jit import entry, inlined
from precast_cli.engine.line import Indices, Integers, Matrix
from precast_cli.engine.pieces.step import advance, copy_state, matters_as, value_at
from precast_cli.engine.pieces.tables import IS_ALLOWED, LATEST, ORDER, QUANTITY, REQUIRED, PiecePlant, PieceSpace
from precast_cli.engine.workspace import EVALUATIONS, spend

# Slots of `Tree.tally`. A plan must beat FLOOR. The search is over at a DEPTH of -1.
DEPTH, FLOOR, BEST_LENGTH, CODE = range(4)
# Columns of `Tree.nodes`: what the complete orders earn, the next branch to try, the route taken or NEXT_LINE, the
# line's turn, the lowest order that it may take, and the lowest that it has taken.
VALUE, BRANCH, TAKEN, TURN, BARRIER, LOWEST = range(6)
# Columns of `Tree.seen`. The line's state follows from STATE on.
SEEN_CODE, SEEN_VALUE, SEEN_TURN, SEEN_BARRIER, SEEN_LOWEST, STATE = range(6)
WAYS = 8  # How many states are remembered for one set of pieces.
DEAD = -(2**63)
NEXT_LINE = -1


@bundle
class Tree(NamedTuple):
    tally: Integers
    ranked: Indices  # The orders, as they are tried.
    # By turn: its line, whether the next turn's is its twin, and by order the most that later lines offer, or DEAD.
    lines: Integers
    has_twin: Integers
    later_values: Matrix
    # By depth.
    nodes: Matrix
    states: Matrix
    # By order: its pieces made, and what one adds to the code that tells sets of pieces apart. The code is exact.
    made: Integers
    radices: Integers
    seen: Matrix
    best: Indices


@inlined
def best_case(plant: PiecePlant, space: PieceSpace, tree: Tree, depth: int, index: int) -> int:
    """No order can do better than by having all its remaining pieces next, here or on a later line."""
    node, made = tree.nodes[depth], tree.made[index]
    route = tree.lines[node[TURN]] * plant.order_count + index
    order, finish = plant.routes[route], 0
    value: int = DEAD if made else tree.later_values[node[TURN], index]
    if order[IS_ALLOWED] and index >= node[BARRIER]:
        copy_state(tree.states[depth], space.states[0])
        for _ in range(order[QUANTITY] - made):
            finish = advance(plant, route, space.states[0])
        if finish <= order[LATEST]:
            value = max(value, value_at(plant, route, finish))
    return value


@inlined
def outlook(plant: PiecePlant, space: PieceSpace, tree: Tree, depth: int) -> tuple[int, bool]:
    """The most that the unfinished orders can add, or DEAD, and whether the plan is whole as it stands."""
    total, is_whole = 0, True
    for group in range(len(plant.first_member) - 1):
        gain, is_due, is_open, is_possible = 0, False, False, True
        for member in range(plant.first_member[group], plant.first_member[group + 1]):
            index = plant.members[member]
            is_due |= tree.made[index] > 0 or plant.routes[index, REQUIRED] > 0
            if tree.made[index] < plant.routes[index, QUANTITY]:
                value = best_case(plant, space, tree, depth, index)
                is_open, is_possible = True, is_possible and value != DEAD
                gain += value * is_possible
        if is_due and not is_possible:
            return DEAD, False
        total += gain if is_due else max(gain, 0) * is_possible
        is_whole &= not (is_due and is_open)
    return total, is_whole


@inlined
def is_dominated(plant: PiecePlant, tree: Tree, depth: int) -> bool:
    """Whether the same pieces have been made no later and for no less. If not, this way is remembered."""
    code, node, state = tree.tally[CODE] + 1, tree.nodes[depth], tree.states[depth]
    line, value = tree.lines[node[TURN]], node[VALUE]
    key = (code + node[TURN] * 0x632BE5AB) * -0x61C8864680B583EB
    first = ((key >> 33) & 0x7FFFFFFF) % (len(tree.seen) // WAYS) * WAYS
    replaced = first + (value ^ state[0] ^ state[plant.stage_count - 1] >> 2) % (WAYS - 1)
    for row in range(first, first + WAYS):
        other = tree.seen[row]
        if other[SEEN_CODE] == code and other[SEEN_TURN] == node[TURN]:
            wins = value >= other[SEEN_VALUE] and node[BARRIER] <= other[SEEN_BARRIER]
            loses = value <= other[SEEN_VALUE] and node[BARRIER] >= other[SEEN_BARRIER]
            wins, loses = wins and node[LOWEST] <= other[SEEN_LOWEST], loses and node[LOWEST] >= other[SEEN_LOWEST]
            for cell in range(len(state)):
                moment = matters_as(plant, line, state, cell)
                wins, loses = wins and moment <= other[STATE + cell], loses and moment >= other[STATE + cell]
            if loses:
                return True
            replaced = row if wins else replaced
        elif other[SEEN_CODE] == 0:
            replaced = row
            break
    other = tree.seen[replaced]
    other[SEEN_CODE], other[SEEN_VALUE], other[SEEN_TURN] = code, value, node[TURN]
    other[SEEN_BARRIER], other[SEEN_LOWEST] = node[BARRIER], node[LOWEST]
    for cell in range(len(state)):
        other[STATE + cell] = matters_as(plant, line, state, cell)
    return False


@inlined
def count_piece(plant: PiecePlant, tree: Tree, route: int, change: int) -> None:
    if route != NEXT_LINE:
        index = plant.routes[route, ORDER]
        tree.made[index] += change
        tree.tally[CODE] += change * tree.radices[index]


@inlined
def make_piece(plant: PiecePlant, tree: Tree, depth: int, index: int) -> bool:
    """Fill the next node with a piece of an order added, if that is possible."""
    node, child = tree.nodes[depth], tree.nodes[depth + 1]
    route = tree.lines[node[TURN]] * plant.order_count + index
    order = plant.routes[route]
    if tree.made[index] == order[QUANTITY] or not order[IS_ALLOWED] or index < node[BARRIER]:
        return False
    copy_state(tree.states[depth], tree.states[depth + 1])
    finish = advance(plant, route, tree.states[depth + 1])
    if finish > order[LATEST]:
        return False
    node[TAKEN], child[TURN], child[BARRIER], child[LOWEST] = route, node[TURN], node[BARRIER], min(node[LOWEST], index)
    child[VALUE] = node[VALUE] + (value_at(plant, route, finish) if tree.made[index] + 1 == order[QUANTITY] else 0)
    return True


@inlined
def close_line(plant: PiecePlant, tree: Tree, depth: int) -> bool:
    """Fill the next node with the next line, if there is one and no order is left unfinished."""
    node, child = tree.nodes[depth], tree.nodes[depth + 1]
    turn = node[TURN] + 1
    if turn == len(tree.lines):
        return False
    for index in range(plant.order_count):
        if 0 < tree.made[index] < plant.routes[index, QUANTITY]:
            return False
    copy_state(plant.outsets[tree.lines[turn]], tree.states[depth + 1])
    node[TAKEN], child[VALUE], child[TURN] = NEXT_LINE, node[VALUE], turn
    child[BARRIER], child[LOWEST] = node[LOWEST], plant.order_count * tree.has_twin[turn]
    return True


@entry
def branch(plant: PiecePlant, space: PieceSpace, tree: Tree, steps: int) -> None:
    """Go on for some steps. A whole plan that beats FLOOR goes into `best`, and raises it."""
    tally = tree.tally
    for _ in range(steps):
        depth = tally[DEPTH]
        node, number = tree.nodes[depth], tree.nodes[depth, BRANCH]
        node[BRANCH] += 1
        if number > len(tree.ranked):
            tally[DEPTH] -= 1
            if depth == 0:
                return
            count_piece(plant, tree, tree.nodes[depth - 1, TAKEN], -1)
            continue
        if number == len(tree.ranked):
            if not close_line(plant, tree, depth):
                continue
        elif not make_piece(plant, tree, depth, tree.ranked[number] + 0):
            continue
        space.control[EVALUATIONS] += 1
        count_piece(plant, tree, node[TAKEN], 1)
        value, gain, is_whole = tree.nodes[depth + 1, VALUE], DEAD, False
        if tree.radices[0] == 0 or not is_dominated(plant, tree, depth + 1):
            gain, is_whole = outlook(plant, space, tree, depth + 1)
        if is_whole and value > tally[FLOOR]:
            tally[FLOOR], tally[BEST_LENGTH] = value, 0
            for route in tree.nodes[: depth + 1, TAKEN]:
                if route != NEXT_LINE:
                    tree.best[tally[BEST_LENGTH]] = route
                    tally[BEST_LENGTH] += 1
        if gain != DEAD and value + gain > tally[FLOOR]:
            tally[DEPTH], tree.nodes[depth + 1, BRANCH] = depth + 1, 0
        else:
            count_piece(plant, tree, node[TAKEN], -1)
        if spend(space, (len(tree.nodes) - depth) * plant.step_cost):
            return
