"""HIG, the hybrid iterated greedy algorithm (Algorithm 2)."""

import math

from precast_cli.algorithms.published.local_search import KERNELS, LOCAL_SEARCHES
from precast_cli.algorithms.published.move_kernels import insert_tail, remove_to_tail
from precast_cli.algorithms.published.neh import neh
from precast_cli.algorithms.published.params import HigParams
from precast_cli.engine.line import enumerating
from precast_cli.search.by_order import OrderSearch


def prepare(search: OrderSearch) -> None:
    search.compile(insert_tail, remove_to_tail, *KERNELS)


def run(search: OrderSearch, params: HigParams, local_search: str, enumerates: bool) -> None:
    if enumerates:
        search.line = enumerating(search.line)
    improve = LOCAL_SEARCHES[local_search]
    size = len(search.instance)
    destroy = min(params.destroy, size)
    temperature = params.temperature * search.scale.total_profit / size

    current, value = neh(search)
    value = improve(search, current, value, params)
    search.offer(current, value)
    while not search.stop():
        candidate = current.copy()
        remove_to_tail(search.space, candidate, destroy)
        candidate_value = insert_tail(search.line, search.space, candidate, size - destroy)
        if search.halted:
            break
        candidate_value = improve(search, candidate, candidate_value, params)
        search.offer(candidate, candidate_value)
        change = candidate_value - value
        if change >= 0 or (temperature > 0 and search.rng.random() < math.exp(change / temperature)):
            current, value = candidate, candidate_value
