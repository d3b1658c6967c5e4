"""Quick first plans: the orders by one of a few dates, with the least profitable work set aside."""

from collections.abc import Iterable
from itertools import product

import numpy as np

from precast_cli.algorithms.construction.greedy_kernels import interleave
from precast_cli.engine.tables import DEADLINE, DUE, GROUP, HOLD, LAST_DATE, PROFIT, RELEASE, TARDINESS_COST
from precast_cli.model.plant import Kind
from precast_cli.search.run import Search

LEFT_OUT_SHARES = (0, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8)
SHARE_STEPS = (0.07, 0.035, 0.017)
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
    keys = (last_chance, orders[:, LAST_DATE], orders[:, DUE], hours_per_cost)
    lists = [key.argsort(kind="stable").astype(np.int32) for key in keys]
    values: dict[tuple[int, int, float], int] = {}

    def try_shares(number: int, choices: int, left_out: Iterable[float]) -> None:
        for share in left_out:
            if values and search.stop.expired():
                return
            waiting = lists[number][rank[lists[number]] >= share]
            plan = pieces[: interleave(search.tables, search.space, waiting, choices, pieces)]
            lacks_pieces = np.bincount(search.orders_of(plan), minlength=len(orders)) < search.quantities
            plan = plan[(np.bincount(groups, lacks_pieces)[groups] == 0)[search.orders_of(plan)]]
            value = values[number, choices, share] = search.score(plan)
            search.offer(plan, value)

    for number, choices in product(range(len(lists)), CHOICES if may_wait else (1,)):
        try_shares(number, choices, LEFT_OUT_SHARES)
    # With a little too much work, a long plan falls behind and stays there. So the best share is a narrow peak.
    for step in SHARE_STEPS:
        number, choices, share = max(values, key=values.__getitem__)
        try_shares(number, choices, (max(0, share - step), share + step))
