"""What counting costs: the same number of evaluations under a budget in evaluations, and under a time limit."""

import time

import click
from common import print_header, print_row

from precast_cli import generate, solve


def timed_run(book, algorithm, **limit):
    started = time.process_time()
    run = solve(book, algorithm, seed=1, **limit).run
    return run.evaluations, time.process_time() - started


@click.command(help=__doc__)
@click.option("--seconds", default=0.3, show_default=True, help="The time limit of each run.")
@click.option("--rounds", default=7, show_default=True, help="The two take turns, and the best round counts.")
def main(seconds, rounds):
    print_header("Algorithm", "J", "Timed, M/s", "With a budget, M/s", "Extra time")
    for algorithm in ("HIG_VNA", "HGA_VNA"):
        for size in (20, 70):
            book, timed, counted = generate(size), [], []
            solve(book, algorithm, iterations=1)  # It compiles.
            for _ in range(rounds):
                timed.append(timed_run(book, algorithm, time_limit=seconds))
                counted.append(timed_run(book, algorithm, evaluations=timed[-1][0]))
            one, other = (max(count / spent for count, spent in runs) / 1e6 for runs in (timed, counted))
            print_row(algorithm, size, f"{one:.1f}", f"{other:.1f}", f"{one / other - 1:+.1%}")


if __name__ == "__main__":
    main()
