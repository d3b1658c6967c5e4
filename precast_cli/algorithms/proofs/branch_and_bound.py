"""A search of every sequence of pieces that could beat the best plan. One that comes to its end is a proof."""

import math
from collections.abc import Callable
from itertools import accumulate
from operator import mul

import numpy as np

from precast_cli.algorithms.proofs.branch_kernels import BEST_LENGTH, DEPTH, FLOOR, STATE, WAYS, Tree, branch
from precast_cli.kernels.pieces.tables import LAST_DATE
from precast_cli.search.by_piece import PieceSearch

STEPS_PER_STATE = 200  # With many more steps than it has room for states, the search forgets too much to finish.
STEPS_PER_CALL = 20_000
STATES_PER_SET = 64


def prepare(search: PieceSearch) -> None:
    search.compile(branch, Tree=_new_tree(search, WAYS))


def widest(search: PieceSearch, memory_mb: float) -> int:
    """How many states can be remembered."""
    return int(memory_mb * 2**20) // (8 * (STATE + len(search.line.shadows)))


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
    pieces, cells = len(search.best), len(search.line.shadows)
    choices = (search.quantities + 1).tolist()
    sets = math.prod(choices)
    # With too many sets of pieces for an exact code, nothing is remembered.
    radices = list(accumulate(choices[:-1], mul, initial=1)) if sets < 2**62 else [0] * len(choices)
    rows = max(1, min(width, sets * STATES_PER_SET) // WAYS if radices[0] else 1) * WAYS
    return Tree(
        tally=np.zeros(4, np.int64),
        ranked=search.line.orders[:, LAST_DATE].argsort(kind="stable").astype(np.int32),
        states=np.zeros((pieces + 2, cells), np.int64),
        values=np.zeros(pieces + 1, np.int64),
        branches=np.zeros(pieces + 1, np.int64),
        path=np.zeros(pieces, np.int32),
        made=np.zeros(len(choices), np.int64),
        radices=np.array(radices, np.int64),
        seen=np.zeros((rows, STATE + cells), np.int64),
        best=np.zeros(pieces, np.int32),
    )
