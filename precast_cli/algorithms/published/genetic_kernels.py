"""The genetic algorithm's operators. A population has one permutation in each row."""

from __future__ import annotations

from precast_cli.algorithms.published.move_kernels import exchange
from precast_cli.engine.compiling.jit import entry, inlined
from precast_cli.engine.line import Indices, Integers, Line, Population
from precast_cli.engine.scans import score_afresh
from precast_cli.engine.workspace import EVALUATIONS, Workspace, random_below, random_pair, random_share, spend


@inlined
def tournament(space: Workspace, values: Integers, size: int) -> int:
    winner = random_below(space, len(values))
    for _ in range(size - 1):
        rival = random_below(space, len(values))
        if values[rival] > values[winner]:
            winner = rival
    return winner


@inlined
def order_crossover(space: Workspace, mother: Indices, father: Indices, child: Indices) -> None:
    """Keep a random slice of the mother; from its end on, fill in the rest in the father's order."""
    size, kept = len(child), space.spare
    one, other = random_below(space, size), random_below(space, size)
    start, end = min(one, other), max(one, other) + 1
    for position in range(size):
        kept[mother[position]] = start <= position < end
        child[position] = mother[position]
    free = end
    for position in range(end, end + size):
        index = father[position - size if position >= size else position]
        if not kept[index]:
            child[free - size if free >= size else free] = index
            free += 1


@entry
def breed(
    line: Line,
    space: Workspace,
    parents: Population,
    values: Integers,
    children: Population,
    child_values: Integers,
    tournament_size: int,
    crossover_rate: float,
    mutation_rate: float,
) -> int:
    """Fill `children` with scored offspring. Returns how many were made, which is fewer if halted."""
    for number in range(len(children)):
        child, mother = children[number], tournament(space, values, tournament_size)
        crosses, mutates = random_share(space) < crossover_rate, random_share(space) < mutation_rate
        if crosses:
            order_crossover(space, parents[mother], parents[tournament(space, values, tournament_size)], child)
        else:
            for position in range(len(child)):
                child[position] = parents[mother, position]
        if mutates:
            one, other = random_pair(space, len(child))
            exchange(child, one, other)
        child_values[number] = values[mother]
        if crosses or mutates:
            child_values[number] = score_afresh(line, space, child)
            space.control[EVALUATIONS] += 1
        if spend(space, len(child) * line.step_cost + tournament_size):
            return number + 1
    return len(children)
