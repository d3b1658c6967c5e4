"""HGA, a genetic algorithm that applies a local search to one individual of each generation."""

import numpy as np

from precast_cli.algorithms.published.genetic_kernels import breed
from precast_cli.algorithms.published.params import AnyHgaParams
from precast_cli.algorithms.published.parts import KERNELS, Parts
from precast_cli.engine.arrays import Integers
from precast_cli.search.run import Search


def prepare(search: Search) -> None:
    search.compile(*KERNELS, breed)


def run(search: Search, params: AnyHgaParams) -> None:
    parts = Parts(search, params.rejected == "at_end", params.swap_probability)
    tables, space = parts.scanner
    improve, elite = parts.local_search(params.local_search), params.elite
    settings = parts.at_end, params.tournament, params.crossover_rate, params.mutation_rate
    population = np.empty((params.population, len(parts.open_orders)), np.int32)
    values = np.empty(params.population, np.int64)

    population[0], values[0] = parts.start(params.start)
    for number in range(1, params.population):
        if search.stop.expired():
            return
        population[number] = parts.at_random()
        values[number] = parts.score(population[number])
        parts.offer(population[number], int(values[number]))

    children, child_values = np.empty_like(population), np.empty_like(values)
    searched: set[int] = set()
    while not search.stop():
        fittest = (-values).argsort(kind="stable")[:elite]
        children[:elite], child_values[:elite] = population[fittest], values[fittest]
        born = breed(tables, space, population, values, children[elite:], child_values[elite:], *settings)
        population, values, children, child_values = children, child_values, population, values
        chosen = best_not_searched(values[: elite + born], searched)
        if chosen is not None:
            if params.searches == "unsearched":
                searched.add(int(values[chosen]))
            values[chosen] = improve(population[chosen], int(values[chosen]))
        best = values[: elite + born].argmax()
        parts.offer(population[best], int(values[best]))


def best_not_searched(values: Integers, searched: set[int]) -> int | None:
    """The best individual is nearly always the same local optimum, so a value that was searched once is passed over."""
    ranked = (-values).argsort(kind="stable")
    pairs = zip(ranked.tolist(), values[ranked].tolist(), strict=True)
    return next((number for number, value in pairs if value not in searched), None)
