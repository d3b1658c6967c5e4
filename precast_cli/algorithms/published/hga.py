"""HGA, a genetic algorithm that applies a local search to one individual of each generation."""

import numpy as np

from precast_cli.algorithms.published.genetic_kernels import breed
from precast_cli.algorithms.published.local_search import KERNELS, LOCAL_SEARCHES
from precast_cli.algorithms.published.move_kernels import insert_tail
from precast_cli.algorithms.published.neh import neh
from precast_cli.algorithms.published.params import HgaParams
from precast_cli.engine.line import Integers
from precast_cli.engine.scans import score
from precast_cli.search.by_order import OrderSearch


def prepare(search: OrderSearch) -> None:
    search.compile(insert_tail, breed, *KERNELS)


def run(search: OrderSearch, params: HgaParams, local_search: str) -> None:
    improve = LOCAL_SEARCHES[local_search]
    line, space, elite = search.line, search.space, params.elite
    rates = params.tournament, params.crossover_rate, params.mutation_rate
    population = np.empty((params.population, len(search.instance)), np.int32)
    values = np.empty(params.population, np.int64)

    population[0], values[0] = neh(search)
    for number in range(1, params.population):
        if search.stop.expired():
            return
        population[number] = search.rng.permutation(len(search.instance))
        values[number] = score(line, space, population[number])
        search.offer(population[number], int(values[number]))

    children, child_values = np.empty_like(population), np.empty_like(values)
    searched: set[int] = set()
    while not search.stop():
        fittest = (-values).argsort(kind="stable")[:elite]
        children[:elite], child_values[:elite] = population[fittest], values[fittest]
        born = breed(line, space, population, values, children[elite:], child_values[elite:], *rates)
        population, values, children, child_values = children, child_values, population, values
        chosen = best_not_searched(values[: elite + born], searched)
        if chosen is not None:
            searched.add(int(values[chosen]))
            values[chosen] = improve(search, population[chosen], int(values[chosen]), params)
        best = values[: elite + born].argmax()
        search.offer(population[best], int(values[best]))


def best_not_searched(values: Integers, searched: set[int]) -> int | None:
    """The best individual is nearly always the same local optimum, so a value that was searched once is passed over."""
    ranked = (-values).argsort(kind="stable")
    pairs = zip(ranked.tolist(), values[ranked].tolist(), strict=True)
    return next((number for number, value in pairs if value not in searched), None)
