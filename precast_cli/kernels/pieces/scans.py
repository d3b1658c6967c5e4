"""Scoring sequences of pieces."""

from __future__ import annotations

from precast_cli.kernels.jit import entry, inlined
from precast_cli.kernels.line import Indices, Integers
from precast_cli.kernels.pieces.step import advance, copy_state, cost_at
from precast_cli.kernels.pieces.tables import BONUS, GROUP, LATEST, PROFIT, QUANTITY, REQUIRED, PieceLine, PieceSpace
from precast_cli.kernels.workspace import EVALUATIONS

FAILS = -(2**63)


@inlined
def group_value(line: PieceLine, counts: Integers, finishes: Integers, group: int) -> int:
    """With its bonuses. FAILS if an order lacks pieces or is too late, or if an optional group does not pay."""
    value = required = 0
    for member in range(line.first_member[group], line.first_member[group + 1]):
        index = line.members[member]
        order = line.orders[index]
        if counts[index] < order[QUANTITY] or finishes[index] > order[LATEST]:
            return FAILS
        value += order[PROFIT] + order[BONUS] - cost_at(line, index, finishes[index])
        required = order[REQUIRED]
    return value if required or value > 0 else FAILS


@entry
def score_pieces(line: PieceLine, space: PieceSpace, sequence: Indices) -> int:
    """The plain evaluator's walk. Afterwards `accepted` and `finishes` describe the plan. It cannot be halted."""
    space.control[EVALUATIONS] += 1
    for group in range(len(space.accepted)):
        space.accepted[group] = 0
    for index in range(len(space.counts)):
        space.counts[index] = 0
    for position in range(len(sequence)):
        group = line.orders[sequence[position], GROUP]
        if not space.accepted[group]:
            space.accepted[group], space.firsts[group] = 1, position
        space.lasts[group] = position
        space.counts[sequence[position]] += 1
    for cell in range(len(space.state)):
        space.state[cell] = 0
    position = 0
    while position < len(sequence):
        if position % line.stride == 0:
            copy_state(space.state, space.saved[position // line.stride])
        index = sequence[position] + 0
        group = line.orders[index, GROUP]
        position += 1
        if space.accepted[group]:
            space.finishes[index] = advance(line, index, space.state)
            if position > space.lasts[group] and group_value(line, space.counts, space.finishes, group) == FAILS:
                space.accepted[group] = 0
                copy_state(space.saved[space.firsts[group] // line.stride], space.state)
                position = space.firsts[group] // line.stride * line.stride
    value = 0
    for group in range(len(space.accepted)):
        if space.accepted[group]:
            value += group_value(line, space.counts, space.finishes, group)
    return value
