"""Scoring sequences of pieces."""

from __future__ import annotations

from precast_cli.engine.compiling.jit import entry, inlined
from precast_cli.engine.line import Indices, Matrix
from precast_cli.engine.pieces.step import advance, copy_state, value_at
from precast_cli.engine.pieces.tables import GROUP, LATEST, LINE, ORDER, QUANTITY, REQUIRED, PiecePlant, PieceSpace
from precast_cli.engine.workspace import EVALUATIONS

FAILS = -(2**63)


@inlined
def group_value(plant: PiecePlant, space: PieceSpace, group: int) -> int:
    """With its bonuses. FAILS if an order lacks pieces or is too late, or if an optional group does not pay."""
    value = required = 0
    for member in range(plant.first_member[group], plant.first_member[group + 1]):
        index = plant.members[member]
        order = plant.routes[index]
        if space.counts[index] < order[QUANTITY] or space.finishes[index] > order[LATEST]:
            return FAILS
        value += value_at(plant, space.taken[index], space.finishes[index])
        required = order[REQUIRED]
    return value if required or value > 0 else FAILS


@inlined
def copy_states(source: Matrix, source_row: int, target: Matrix, target_row: int, count: int) -> None:
    for row in range(count):
        copy_state(source[source_row + row], target[target_row + row])


@entry
def score_pieces(plant: PiecePlant, space: PieceSpace, sequence: Indices) -> int:
    """The plain evaluator's walk. Afterwards `accepted` and `finishes` describe the plan. It cannot be halted."""
    space.control[EVALUATIONS] += 1
    for group in range(len(space.accepted)):
        space.accepted[group] = 0
    for index in range(len(space.counts)):
        space.counts[index] = 0
    for position in range(len(sequence)):
        order = plant.routes[sequence[position]]
        if not space.accepted[order[GROUP]]:
            space.accepted[order[GROUP]], space.firsts[order[GROUP]] = 1, position
        space.lasts[order[GROUP]], space.taken[order[ORDER]] = position, sequence[position]
        space.counts[order[ORDER]] += 1
    lines = len(plant.outsets)
    stride = plant.stride * lines
    copy_states(plant.outsets, 0, space.states, 0, lines)
    position = 0
    while position < len(sequence):
        if position % stride == 0:
            copy_states(space.states, 0, space.saved, position // stride * lines, lines)
        route = sequence[position] + 0
        order = plant.routes[route]
        group = order[GROUP]
        position += 1
        if space.accepted[group]:
            space.finishes[order[ORDER]] = advance(plant, route, space.states[order[LINE]])
            if position > space.lasts[group] and group_value(plant, space, group) == FAILS:
                space.accepted[group] = 0
                position = space.firsts[group] // stride * stride
                copy_states(space.saved, position // stride * lines, space.states, 0, lines)
    value = 0
    for group in range(len(space.accepted)):
        if space.accepted[group]:
            value += group_value(plant, space, group)
    return value
