"""Evaluations a second on the vectorised scans, beside a scalar Numba evaluator that starts from scratch each time."""

from __future__ import annotations

import resource
import time
from dataclasses import replace
from datetime import datetime

import click
import numba
import numpy as np

from precast_cli.algorithms.published.move_kernels import exchange, relocate
from precast_cli.kernels.jit import OPTIONS
from precast_cli.kernels.lanes import LANES
from precast_cli.kernels.line import packed_line
from precast_cli.kernels.scale import Scale
from precast_cli.kernels.scans import best_insert, scan_swaps, score_afresh
from precast_cli.kernels.workspace import new_workspace
from precast_cli.model.plant import Kind, Plant, Stage
from precast_cli.planning.solve import solve
from precast_cli.study.design.generator import DEFAULT_TYPES, draw_instance, generate

compiled = numba.njit(**OPTIONS)


@compiled
def scalar_inserts(line, space, sequence, sources):
    last, total = len(sequence) - 1, 0
    for source in sources:
        relocate(sequence, source, 0)
        best = score_afresh(line, space, sequence)
        for position in range(last):
            exchange(sequence, position, position + 1)
            best = max(best, score_afresh(line, space, sequence))
        relocate(sequence, last, source)
        total += best
    return total, len(sources) * len(sequence)


@compiled
def vector_inserts(line, space, sequence, sources):
    last, total = len(sequence) - 1, 0
    for source in sources:
        relocate(sequence, source, last)
        total += best_insert(line, space, sequence[:last], sequence[last] + 0)[1]
        relocate(sequence, last, source)
    return total, len(sources) * len(sequence)


@compiled
def scalar_swaps(line, space, sequence, sources):
    total = count = 0
    for position in sources:
        for partner in range(position + 1, len(sequence)):
            exchange(sequence, position, partner)
            total += score_afresh(line, space, sequence)
            exchange(sequence, position, partner)
            count += 1
    return total, count


@compiled
def vector_swaps(line, space, sequence, sources):
    total = count = 0
    for position in sources:
        first = position + 1
        while first < len(sequence):
            first = scan_swaps(line, space, sequence, position, first)
        for partner in range(position + 1, len(sequence)):
            total += space.scores[partner]
            count += 1
    return total, count


def rates(instance, *scans, rounds=7):
    """Each scan's best evaluations a second, taking turns, around a good plan. They must agree on the scores."""
    line = packed_line(instance, Scale.of(instance))
    space = new_workspace(line)
    rng = np.random.default_rng(1)
    plan = solve(instance, "HIG_LS2", iterations=0)
    sequence = instance.indices(plan.sequence)
    for order in plan.rejected:  # Each goes to a random place at which it is still rejected, as in a search.
        late = sum(order.deadline > booking.completion for booking in plan.bookings)
        sequence.insert(rng.integers(min(late, len(sequence)), len(sequence) + 1), instance.index_of[order.name])
    sequence = np.array(sequence, np.int32)
    sources = np.resize(rng.permutation(len(instance)), max(8, 2_000_000 // len(instance) ** 2))
    best, results = [0.0] * len(scans), set()
    for _ in range(rounds):
        for number, scan in enumerate(scans):
            started = time.process_time()
            total, count = scan(line, space, sequence, sources)
            best[number] = max(best[number], count / (time.process_time() - started))
            results.add(total)
    assert len(results) == 1, "the scans disagree"
    return best


def ten_stage_instance(size):
    extra = [Stage(f"extra{number}", Kind.INTERRUPTIBLE) for number in range(4)]
    plant = Plant((*Plant().stages[:2], *extra[:2], *Plant().stages[2:], *extra[2:]))
    types = {name: (*m[:2], m[5], m[4], *m[2:], m[1], m[0]) for name, m in DEFAULT_TYPES.items()}
    return draw_instance(size, 1, 7, plant, types)


@click.command(help=__doc__)
@click.option("--sizes", default="20,70,200,700")
def main(sizes):
    print(f"{LANES} lanes. Millions of evaluations a second, and times the baseline.\n")
    print("| J | Baseline | Insert scan | Swap scan | Whole HIG_LS2 run | Insert, weekends | Insert, ten stages |")
    print("|---|---|---|---|---|---|---|")
    weekends = Plant(start=datetime(2027, 3, 1, 8), workdays=frozenset(range(5)))
    for size in map(int, sizes.split(",")):
        instance = generate(size, 1, 7, Plant())
        baseline, insert = rates(instance, scalar_inserts, vector_inserts)
        run = solve(instance, "HIG_LS2", time_limit=2).run
        pairs = [
            (baseline, insert),
            rates(instance, scalar_swaps, vector_swaps),
            (baseline, run.evaluations / run.seconds),
            rates(replace(instance, plant=weekends), scalar_inserts, vector_inserts),
            rates(ten_stage_instance(size), scalar_inserts, vector_inserts),
        ]
        cells = " | ".join(f"{fast / 1e6:.2f} ({fast / slow:.1f}x)" for slow, fast in pairs)
        print(f"| {size} | {baseline / 1e6:.3f} | {cells} |", flush=True)
    print(f"\nPeak memory, compiling included: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
