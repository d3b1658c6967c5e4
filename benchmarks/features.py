"""What a feature that changes little does to AUTO and EXACT, on the bench books."""

import random
from dataclasses import replace
from datetime import datetime

import click
from common import BENCH, print_header, print_row, read_rows, run_all

from precast_cli import read_instance


def with_one_release(book):
    return replace(book, orders=(replace(book.orders[0], release=1), *book.orders[1:]))


def with_lunch_and_releases(book):
    """Half an hour's break in the eight hours, and a release on 40% of the orders, at up to 0.6 of the wished date."""
    rng, hours = random.Random(1), (((420, 720), (750, 930)),) * 7
    released = set(rng.sample(range(len(book)), round(0.4 * len(book))))
    orders = (
        replace(o, release=rng.randrange(o.due_min * 3 // 5) * (n in released)) for n, o in enumerate(book.orders)
    )
    return replace(
        book, plant=replace(book.plant, format=2, start=datetime(2027, 3, 1, 7), hours=hours), orders=tuple(orders)
    )


@click.command(help=__doc__)
def main():
    print_header("Book", "Run", "As it is", "One release of a minute", "Lunch break and releases")
    for row in read_rows(BENCH / "best_known.csv"):
        book = read_instance(BENCH / row["orders"])
        for algorithm, seconds in {20: [("AUTO", 3), ("EXACT", 30)], 70: [("AUTO", 4)]}.get(len(book), []):
            runs = [
                (each, algorithm, seconds, 1) for each in (book, with_one_release(book), with_lunch_and_releases(book))
            ]
            cells = (
                f"{run['tnr']:,.1f}, "
                + (
                    f"proved in {run['seconds']:.1f} s"
                    if run["status"] == "optimal"
                    else f"bound {run['bound'] / run['tnr'] - 1:+.1%}"
                )
                for run in run_all(runs)
            )
            print_row(book.name, f"`{algorithm}`, {seconds} s", *cells)


if __name__ == "__main__":
    main()
