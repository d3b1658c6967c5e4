"""The genetic algorithm's operators. A population has one list of orders in each row."""

from __future__ import annotations

from precast_cli.algorithms.published.move_kernels import move_rejected_to_end
from precast_cli.engine.arrays import Indices, Integers, Population
from precast_cli.engine.compiling.jit import entry, inlined
from precast_cli.engine.control import EVALUATIONS, Control, is_spent, random_below, random_pair, random_share, spend
from precast_cli.engine.fastest import AnySpace, AnyTables, exchange, order_of, score_afresh


@inlined
def tournament(control: Control, values: Integers, size: int) -> int:
    winner = random_below(control, len(values))
    for _ in range(size - 1):
        rival = random_below(control, len(values))
        if values[rival] > values[winner]:
            winner = rival
    return winner


@inlined
def order_crossover(tables: AnyTables, space: AnySpace, mother: Indices, father: Indices, child: Indices) -> None:
    """Keep a random slice of the mother; from its end on, fill in the rest in the father's order, with his lines."""
    size, kept = len(child), space.spare
    one, other = random_below(space.control, size), random_below(space.control, size)
    start, end = min(one, other), max(one, other) + 1
    for position in range(size):
        kept[order_of(tables, mother[position])] = start <= position < end
        child[position] = mother[position]
    free = end
    for position in range(end, end + size):
        route = father[position - size if position >= size else position]
        if not kept[order_of(tables, route)]:
            child[free - size if free >= size else free] = route
            free += 1


@entry
def breed(
    tables: AnyTables,
    space: AnySpace,
    parents: Population,
    values: Integers,
    children: Population,
    child_values: Integers,
    at_end: int,
    tournament_size: int,
    crossover_rate: float,
    mutation_rate: float,
) -> int:
    """Fill `children` with scored offspring. Returns how many were made, which is fewer if halted."""
    control = space.control
    for number in range(len(children)):
        child, mother = children[number], tournament(control, values, tournament_size)
        crosses, mutates = random_share(control) < crossover_rate, random_share(control) < mutation_rate
        if crosses:
            order_crossover(
                tables, space, parents[mother], parents[tournament(control, values, tournament_size)], child
            )
        else:
            for position in range(len(child)):
                child[position] = parents[mother, position]
        if mutates:
            one, other = random_pair(control, len(child))
            exchange(tables, space, child, one, other)
        child_values[number] = values[mother]
        if crosses or mutates:
            child_values[number] = score_afresh(tables, space, child)
            control[EVALUATIONS] += 1
            if at_end:
                move_rejected_to_end(tables, space, child, child_values[number])
        if spend(control, len(child) * tables.step_cost + tournament_size) or is_spent(control):
            return number + 1
    return len(children)
