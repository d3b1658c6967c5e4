"""Quick first plans: the orders by one of a few dates, with the least profitable work set aside."""

import numpy as np

from precast_cli.algorithms.construction.greedy_kernels import interleave
from precast_cli.engine.tables import DEADLINE, DUE, GROUP, HOLD, LAST_DATE, PROFIT, RELEASE, TARDINESS_COST
from precast_cli.model.plant import Kind
from precast_cli.search.run import Search

LEFT_OUT_SHARES = (0, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8)
CHOICES = (4, 12)  # How many of the next orders may go first, if the very next would leave the line idle.


def prepare(search: Search) -> None:
    search.compile(interleave)
    search.compile_details()


def offer_greedy_plans(search: Search) -> None:
    orders, groups = search.orders, search.orders[:, GROUP]
    is_work = [stage.kind is not Kind.CURING for stage in search.instance.plant.stages]
    work = np.bincount(groups, (search.minutes[:, is_work].sum(axis=1) + 1) * search.quantities) + 1
    poorest_first = (np.bincount(groups, orders[:, PROFIT]) / work).argsort(kind="stable")
    shares = np.empty(len(work))
    shares[poorest_first] = (work[poorest_first].cumsum() - work[poorest_first]) / work.sum()
    rank = np.where(search.quantities > 0, np.where(search.required, 1, shares[groups]), -1)
    if search.start is not None:
        search.offer(search.start)
    # If most orders will be late anyway, the quickest for their cost should come first.
    hours_per_cost = work[groups] / np.maximum(orders[:, TARDINESS_COST], 1e-9)
    last_chance = np.minimum(search.latest, orders[:, [HOLD, DEADLINE]].min(axis=1))
    may_wait = len(search.tables.needs) or np.ptp(orders[:, RELEASE])
    pieces = np.empty(search.instance.piece_count, np.int32)
    for key in (last_chance, orders[:, LAST_DATE], orders[:, DUE], hours_per_cost):
        by_key = key.argsort(kind="stable").astype(np.int32)
        for choices in CHOICES if may_wait else (1,):
            for share in LEFT_OUT_SHARES:
                plan = pieces[: interleave(search.tables, search.space, by_key[rank[by_key] >= share], choices, pieces)]
                lacks_pieces = np.bincount(search.orders_of(plan), minlength=len(orders)) < search.quantities
                is_whole = np.bincount(groups, lacks_pieces)[groups] == 0
                search.offer(plan[is_whole[search.orders_of(plan)]])
                if search.stop.expired():
                    return
