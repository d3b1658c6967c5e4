"""Quick plans of pieces: a start in due-date order, and fitting rejected orders into a plan."""

import numpy as np

from precast_cli.algorithms.construction.greedy import LEFT_OUT_SHARES
from precast_cli.algorithms.construction.interleave_kernels import interleave
from precast_cli.engine.pieces.tables import DEADLINE, DUE, GROUP, HOLD, LAST_DATE, LATEST, PROFIT, TARDINESS_COST
from precast_cli.model.plant import Kind
from precast_cli.search.by_piece import PieceSearch

KERNELS = (interleave,)
OUTLOOKS = (4, 12)
PLACES = 60


def offer_interleaved_plans(search: PieceSearch) -> None:
    """Go by one of a few dates, after setting aside the groups that earn least for their work."""
    orders, groups = search.orders, search.orders[:, GROUP]
    is_work = [stage.kind is not Kind.CURING for stage in search.instance.plant.stages]
    work = np.bincount(groups, (search.minutes[:, is_work].sum(axis=1) + 1) * search.quantities) + 1
    poorest_first = (np.bincount(groups, orders[:, PROFIT]) / work).argsort(kind="stable")
    shares = np.empty(len(work))
    shares[poorest_first] = (work[poorest_first].cumsum() - work[poorest_first]) / work.sum()
    rank = np.where(search.quantities > 0, np.where(search.required, 1, shares[groups]), -1)
    if search.start is not None:
        search.offer(search.start, search.score(search.start))
    pieces = np.empty_like(search.best)
    # If most orders will be late anyway, the quickest for their cost should come first.
    hours_per_cost = work[groups] / np.maximum(orders[:, TARDINESS_COST], 1e-9)
    for key in (orders[:, [LATEST, HOLD, DEADLINE]].min(axis=1), orders[:, LAST_DATE], orders[:, DUE], hours_per_cost):
        by_key = key.argsort(kind="stable").astype(np.int32)
        for outlook in OUTLOOKS:
            for share in LEFT_OUT_SHARES:
                count = interleave(search.line, search.space, by_key[rank[by_key] >= share], outlook, pieces)
                sequence = search.completed(pieces[:count])
                search.offer(sequence, search.score(sequence))
                if search.stop.expired():
                    return


def fit_in_rejected(search: PieceSearch) -> None:
    """Add rejected groups to the best plan while one of them pays somewhere."""
    improves = True
    while improves:
        improves = False
        value = None
        for group, members in enumerate(search.instance.groups):
            if value != search.best_value:
                value, plan = search.best_value, search.by_time(search.accepted_of(search.best))
            is_in = search.required[members[0]] or members[0] in search.orders_of(plan)
            for _, trial in () if is_in else search.placings(plan, group, PLACES):
                if search.stop.expired():
                    return
                if search.score(trial) > search.best_value:
                    sequence = search.completed(trial)
                    improves |= search.offer(sequence, search.score(sequence))
