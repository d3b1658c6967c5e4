"""What each order could earn on each line, if its pieces came first there."""

import numpy as np

from precast_cli.algorithms.bounds.capacity_kernels import NEVER, fill_values, finish_when_first
from precast_cli.engine.line import Matrix
from precast_cli.engine.pieces.tables import BONUS, IS_ALLOWED
from precast_cli.search.by_piece import PieceSearch


def values_when_first(search: PieceSearch) -> Matrix:
    """By line and order, with bonuses and fines. NEVER if the line may not make it, or is too late."""
    plant, size = search.line, len(search.instance)
    routes = np.arange(len(plant.routes), dtype=np.int64)
    finishes, values = np.zeros((2, len(routes), 1), np.int64)
    finish_when_first(plant, search.unhalted_space, routes, finishes.reshape(-1))
    fill_values(plant, routes, finishes, values)
    is_possible = (values[:, 0] > NEVER) & (plant.routes[:, IS_ALLOWED] > 0)
    full = values[:, 0] + plant.routes[:, BONUS] - search.fines_at(finishes[:, 0], routes % size)
    return np.where(is_possible, full, NEVER).reshape(-1, size)
