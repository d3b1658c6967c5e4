"""The published algorithms' start."""

import numpy as np

from precast_cli.algorithms.published.move_kernels import insert_tail
from precast_cli.engine.line import Indices
from precast_cli.search.by_order import OrderSearch


def neh(search: OrderSearch) -> tuple[Indices, int]:
    """Begin with the two shortest orders, then insert the others, longest first, where the TNR is greatest."""
    totals = search.minutes.sum(axis=1)
    longest_first = np.argsort(-totals, kind="stable").astype(np.int32)
    sequence = np.concatenate([longest_first[-2:], longest_first[:-2]])
    insert_tail(search.line, search.space, sequence, 1)
    value = search.score(sequence)
    search.offer(sequence, value)
    return sequence, value
