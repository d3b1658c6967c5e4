"""A search of every sequence of pieces that could beat the best plan. One that comes to its end is a proof."""

import math
from collections.abc import Callable
from itertools import accumulate
from operator import mul

import numpy as np

from precast_cli.algorithms.bounds.capacity_kernels import NEVER, fill_values, finish_when_first
from precast_cli.algorithms.bounds.first_pieces import values_when_first
from precast_cli.algorithms.proofs.branch_kernels import (
    BEST_LENGTH,
    DEAD,
    DEPTH,
    FLOOR,
    LOWEST,
    STATE,
    WAYS,
    Tree,
    branch,
)
from precast_cli.engine.line import Integers, Matrix
from precast_cli.engine.pieces.tables import LAST_DATE
from precast_cli.search.by_piece import PieceSearch

STEPS_PER_STATE = 200  # With many more steps than it has room for states, the search forgets too much to finish.
STEPS_PER_CALL = 20_000
STATES_PER_SET = 64


def prepare(search: PieceSearch) -> None:
    search.compile(finish_when_first, fill_values)
    search.compile(branch, Tree=_new_tree(search, WAYS))


def widest(search: PieceSearch, memory_mb: float) -> int:
    """How many states can be remembered."""
    return int(memory_mb * 2**20) // (8 * (STATE + len(search.line.shadows[0])))


def prove(search: PieceSearch, width: int, goes_on: Callable[[], bool]) -> None:
    if search.is_over:
        return
    tree = _new_tree(search, width)
    tally, lacks_required = tree.tally, search.scale.most_without_a_required_order
    for _ in range(1 + width * STEPS_PER_STATE // STEPS_PER_CALL):
        floor = tally[FLOOR] = max(search.best_value, lacks_required)
        branch(search.line, search.space, tree, STEPS_PER_CALL)
        if tally[FLOOR] > floor:
            sequence = search.completed(tree.best[: tally[BEST_LENGTH]])
            search.offer(sequence, search.score(sequence))
        if tally[DEPTH] < 0:
            search.offer_bound(max(search.best_value, lacks_required))
            return
        if search.halted or search.is_over or not goes_on():
            return


def _new_tree(search: PieceSearch, width: int) -> Tree:
    pieces, cells = len(search.best), search.line.shadows.shape[1]
    twins = np.array(search.instance.twins)
    choices = (search.quantities + 1).tolist()
    sets = math.prod(choices)
    # With too many sets of pieces for an exact code, nothing is remembered.
    radices = list(accumulate(choices[:-1], mul, initial=1)) if sets < 2**62 else [0] * len(choices)
    rows = max(1, min(width, sets * STATES_PER_SET * len(twins)) // WAYS if radices[0] else 1) * WAYS
    lines = twins.argsort(kind="stable").astype(np.int64)
    has_twin = np.append(np.diff(twins[lines]) == 0, False).astype(np.int64)
    nodes, states = (np.zeros((pieces + len(lines) + 1, columns), np.int64) for columns in (6, cells))
    nodes[0, LOWEST], states[0] = len(choices) * has_twin[0], search.line.outsets[lines[0]]
    return Tree(
        tally=np.zeros(4, np.int64),
        ranked=search.orders[:, LAST_DATE].argsort(kind="stable").astype(np.int32),
        lines=lines,
        has_twin=has_twin,
        later_values=_later_values(search, lines),
        nodes=nodes,
        states=states,
        made=np.zeros(len(choices), np.int64),
        radices=np.array(radices, np.int64),
        seen=np.zeros((rows, STATE + cells), np.int64),
        best=np.zeros(pieces, np.int32),
    )


def _later_values(search: PieceSearch, lines: Integers) -> Matrix:
    values = values_when_first(search)[lines[1:]]
    by_turn = np.vstack([np.where(values > NEVER, values, DEAD), np.full(len(search.instance), DEAD)])
    return np.maximum.accumulate(by_turn[::-1])[::-1].copy()
