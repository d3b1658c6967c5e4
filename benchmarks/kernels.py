"""Evaluations a second on the vectorised scans, beside plain scalar code for the default plant."""

import os
import platform
import subprocess
import sys
import time
from dataclasses import replace
from datetime import datetime
from functools import partial

import click
import numba
import numpy as np
import scalar
from common import print_header, print_row

from precast_cli.algorithms.published.move_kernels import relocate
from precast_cli.engine.compiling.jit import ENTRY_OPTIONS
from precast_cli.engine.compiling.lanes import HAS_AVX512
from precast_cli.engine.fastest import UNBEATABLE, Scanner, best_insert, scan_swaps
from precast_cli.model.plant import Kind, Plant, Stage
from precast_cli.planning.solve import solve
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop
from precast_cli.study.design.generator import DEFAULT_TYPES, draw_instance, generate

AVX2 = {
    "NUMBA_CPU_NAME": "haswell",
    "NUMBA_CPU_FEATURES": "+avx2,+avx,+fma,+bmi,+bmi2,+sse4.2,+popcnt,+lzcnt,+cmov,+64bit",
}
ROUNDS = 9

compiled = numba.njit(**ENTRY_OPTIONS)


@compiled
def vector_inserts(tables, space, sequence, sources):
    last, total = len(sequence) - 1, 0
    for source in sources:
        relocate(sequence, source, last)
        total += best_insert(tables, space, sequence[:last], sequence[last] + 0)[2]
        relocate(sequence, last, source)
    return total, len(sources) * len(sequence)


@compiled
def vector_swaps(tables, space, sequence, sources):
    total = count = 0
    for position in sources:
        first = position + 1
        while first < len(sequence):
            first = scan_swaps(tables, space, sequence, position, first, UNBEATABLE)
        for partner in range(position + 1, len(sequence)):
            total += space.scores[partner]
            count += 1
    return total, count


def good_sequence(instance):
    """The start of a search. Each rejected order is at a random place at which it is still rejected."""
    rng, plan = np.random.default_rng(1), solve(instance, "HIG_LS2", iterations=0)
    sequence = instance.indices(plan.sequence)
    for order in plan.rejected:
        late = sum(order.deadline > booking.completion for booking in plan.bookings)
        sequence.insert(rng.integers(min(late, len(sequence)), len(sequence) + 1), instance.index_of[order.name])
    sources = np.resize(rng.permutation(len(instance)), max(8, 2_000_000 // len(instance) ** 2))
    return np.array(sequence, np.int32), sources


def vector_scan(scan, instance, is_general=False):
    search = Search(instance, Stop(), seed=1)
    scanner = Scanner(search.tables, search.space) if is_general else search.scanner
    return partial(scan, *scanner, *good_sequence(instance)), search.scale.unit


def rate(scan):
    started = time.process_time()
    _, count = scan()
    return count / (time.process_time() - started)


def whole_run(instance):
    run = solve(instance, "HIG_LS2", time_limit=0.5).run
    return run.evaluations / run.seconds, run.scored / run.evaluations


def ten_stage_instance(size):
    extra = [Stage(f"extra{number}", Kind.INTERRUPTIBLE) for number in range(4)]
    plant = Plant((*Plant().stages[:2], *extra[:2], *Plant().stages[2:], *extra[2:]))
    types = {name: (*m[:2], m[5], m[4], *m[2:], m[1], m[0]) for name, m in DEFAULT_TYPES.items()}
    return draw_instance(size, 1, 7, plant, types)


def print_rates(size):
    """The best of several rounds, in which all take turns."""
    instance = generate(size, 1, 7, Plant())
    weekends = replace(instance, plant=Plant(start=datetime(2027, 3, 1, 8), workdays=frozenset(range(5))))
    baseline = partial(scalar.inserts, scalar.order_table(instance), *good_sequence(instance))
    inserts, unit = vector_scan(vector_inserts, instance)
    assert baseline()[0] == inserts()[0] * unit * 60, "the scans disagree"
    others = (vector_swaps, instance), (vector_inserts, weekends), (vector_inserts, ten_stage_instance(size))
    others += ((vector_inserts, instance, True),)
    scans = baseline, inserts, *(vector_scan(*each)[0] for each in others)
    rounds = [[*map(rate, scans), *whole_run(instance)] for _ in range(ROUNDS)]
    slow, insert, swap, with_weekends, with_ten, general, run, scored = np.max(rounds, axis=0)
    compared = (f"{fast / 1e6:.1f} ({fast / slow:.1f}x)" for fast in (insert, swap, run, run * scored))
    width = "AVX-512" if HAS_AVX512 else "AVX2" if platform.machine() in ("x86_64", "AMD64") else "8 lanes"
    print_row(
        size,
        width,
        f"{slow / 1e6:.2f}",
        *compared,
        *(f"{each / 1e6:.1f}" for each in (with_weekends, with_ten, general)),
    )


@click.command(help=__doc__)
@click.option("--sizes", default="20,70,200,700")
@click.option("--rows-only", is_flag=True, hidden=True)
def main(sizes, rows_only):
    if not rows_only:
        print("Millions of evaluations a second, and times the baseline.\n")
        runs = "`HIG_LS2` run", "Of those, scored"
        print_header(
            "J",
            "Vectors",
            "Baseline",
            "Insert",
            "Swap",
            *runs,
            "Insert, weekends",
            "Insert, ten stages",
            "Insert, general engine",
        )
    for size in map(int, sizes.split(",")):
        print_rates(size)
    if HAS_AVX512:  # The same processor, held to AVX2.
        subprocess.run([sys.executable, __file__, "--sizes", "70", "--rows-only"], env=os.environ | AVX2, check=True)


if __name__ == "__main__":
    main()
