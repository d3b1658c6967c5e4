"""Quick plans: a start in due-date order, and fitting rejected orders into a plan."""

import numpy as np

from precast_cli.engine.line import DUE_MIN, LATEST, PROFIT, RULE_SPAN, TARDINESS_COST
from precast_cli.engine.scans import score_inserts, score_prefixes
from precast_cli.model.plant import Kind
from precast_cli.search.by_order import OrderSearch

KERNELS = (score_prefixes, score_inserts)
LEFT_OUT_SHARES = (0, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8)


def offer_greedy_plans(search: OrderSearch) -> None:
    """Go by one of a few dates, after setting aside the orders that earn least for their work."""
    orders, plant = search.line.orders, search.instance.plant
    is_work = [stage.kind is not Kind.CURING for stage in plant.stages]
    work = search.minutes[:, is_work].sum(axis=1) + 1
    rank = (orders[:, PROFIT] / work).argsort(kind="stable").argsort() / len(orders)
    rank[search.required] = 1
    due_min, span = orders[:, DUE_MIN], orders[:, RULE_SPAN]
    keys = (due_min + span, orders[:, LATEST], due_min, due_min + span // 2, -orders[:, TARDINESS_COST] / work)
    if search.start is not None:
        search.offer(search.start, search.score(search.start))
    for key in keys:
        by_key = key.argsort(kind="stable").astype(np.int32)
        for share in LEFT_OUT_SHARES:
            sequence = search.completed(by_key[rank[by_key] >= share])
            search.offer(sequence, search.score(sequence))
            if search.stop.expired():
                return


def fit_in_rejected(search: OrderSearch) -> None:
    """Add rejected orders to the best plan while one of them pays somewhere."""
    space, improves = search.space, True
    while improves:
        improves, accepted = False, search.accepted_of(search.best)
        for index in search.completed(accepted)[len(accepted) :].tolist():
            reach = score_inserts(search.line, space, accepted, index)
            if search.halted:
                return
            lane = int(space.scores[:reach].argmax()) if reach else None
            if lane is not None and space.scores[lane] > search.best_value:
                sequence = search.completed(np.insert(accepted, space.place[lane], index))
                improves |= search.offer(sequence, search.score(sequence))
                accepted = search.accepted_of(search.best)
                break
