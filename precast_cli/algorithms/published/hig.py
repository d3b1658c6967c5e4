"""HIG, the hybrid iterated greedy algorithm (Algorithm 2)."""

import math

from precast_cli.algorithms.published.move_kernels import insert_tail, remove_to_tail
from precast_cli.algorithms.published.params import AnyHigParams
from precast_cli.algorithms.published.parts import KERNELS, Parts
from precast_cli.search.run import Search


def prepare(search: Search) -> None:
    search.compile(*KERNELS, remove_to_tail)


def run(search: Search, params: AnyHigParams, enumerates: bool = False) -> None:
    parts = Parts(search, params.rejected == "at_end", params.swap_probability, enumerates)
    improve, size = parts.local_search(params.local_search), len(parts.open_orders)
    destroy = min(params.destroy, size)
    temperature = params.temperature * search.scale.total_profit / size

    current, value = parts.start(params.start)
    value = improve(current, value)
    parts.offer(current, value)
    while not search.stop():
        candidate, candidate_value = current.copy(), value
        if destroy:
            remove_to_tail(search.control, candidate, destroy)
            candidate_value = insert_tail(*parts.scanner, candidate, size - destroy, parts.at_end)
        if search.halted:
            break
        candidate_value = improve(candidate, candidate_value)
        parts.offer(candidate, candidate_value)
        change = candidate_value - value
        if change >= 0 or (temperature > 0 and search.rng.random() < math.exp(change / temperature)):
            current, value = candidate, candidate_value
