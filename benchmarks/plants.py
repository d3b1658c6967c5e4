"""AUTO on format 2: the plant-sized books against their references, a second worker, and a 2,000-piece book."""

import json
import time
from dataclasses import replace
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import click
from common import print_header, print_row, print_timing, read_rows, run_all, timed

from precast_cli import generate, read_instance, solve
from precast_cli.files.book.writer import orders_as_csv
from precast_cli.planning.solve import default_time_limit

PLANTS = Path(__file__).parent.parent / "instances/plants"
PLANT = PLANTS / "one-60-a.yaml"


def references(seconds, seeds):
    print_header(
        "Book", "Pieces", "Reference", "Worst seed", "Best seed", "Spread", "Default time", "Bound above its plan"
    )
    for row in read_rows(PLANTS / "reference.csv"):
        book = read_instance(PLANTS / row["orders"], PLANTS / row["plant"])
        default = default_time_limit(book, "AUTO")
        results = run_all([(book, "AUTO", seconds, seed) for seed in range(1, seeds + 1)])
        usual = results if default == seconds else run_all([(book, "AUTO", default, s) for s in range(1, seeds + 1)])
        values, gaps = [each["tnr"] for each in results], [each["bound"] / each["tnr"] - 1 for each in usual]
        figures = (f"{value:,.0f}" for value in (float(row["tnr"]), min(values), max(values)))
        spread = f"{1 - min(values) / max(values):.2%}"
        print_row(
            book.name, book.piece_count, *figures, spread, f"{default:.0f} s", f"{min(gaps):.1%} to {max(gaps):.1%}"
        )


def workers(seconds, seeds):
    print_header("Book", "Workers", "Mean TNR", "Cores busy")
    book = read_instance(PLANTS / "three-150-a.csv", PLANTS / "three-150-a.yaml")
    for count in (1, 2):
        started = time.process_time()
        plans = [solve(book, time_limit=seconds, seed=seed, workers=count) for seed in range(1, seeds + 1)]
        busy = (time.process_time() - started) / sum(plan.run.seconds for plan in plans)
        print_row(book.name, count, f"{mean(plan.tnr for plan in plans):,.0f}", f"{busy:.2f}")


def book_of(pieces, folder, is_patient=False):
    """A generated book with at least so many pieces. If its customers are patient, all its orders are accepted."""
    plant = read_instance(PLANTS / "one-60-a.csv", PLANT).plant
    book = next(each for n in range(1, 99) if (each := generate(pieces // 4, n, 7, plant)).piece_count >= pieces)
    if is_patient:
        book = replace(book, orders=tuple(replace(each, deadline=None, tardiness_cost=0) for each in book.orders))
    path = folder / f"{pieces}.csv"
    path.write_text(orders_as_csv(book))
    return path, book.piece_count


def large(folder, seconds):
    path, pieces = book_of(2000, folder)
    wall, megabytes = timed("solve", path, "--plant", PLANT, "--time-limit", seconds, "--out", folder / "plan")
    plan = json.loads((folder / "plan/plan.json").read_text())
    print(
        f"\n{pieces:,} pieces in {seconds:g} s: the search took {plan['run']['seconds']:.2f} s, "
        f"the command {wall:.1f} s and {megabytes:.0f} MB. "
        f"The bound is {plan['bound'] / plan['tnr'] - 1:.1%} above the plan.\n"
    )


def outputs(folder):
    print_header("Command", "Seconds", "MB")
    for wanted in (500, 5000):
        path, pieces = book_of(wanted, folder, is_patient=True)
        print_timing(
            f"`evaluate --out`, {pieces:,} pieces", *timed("evaluate", path, "--plant", PLANT, "--out", folder / "plan")
        )


@click.command(help=__doc__)
@click.option("--parts", default="references,workers,large,outputs", show_default=True)
@click.option("--seeds", default=5, show_default=True)
def main(parts, seeds):
    timed("solve", PLANTS / "one-60-a.csv", "--plant", PLANT, "--iterations", 1)  # Compiles.
    with TemporaryDirectory() as scratch:
        if "references" in parts:
            references(20, seeds)
        if "workers" in parts:
            workers(20, seeds)
        if "large" in parts:
            large(Path(scratch), 60)
        if "outputs" in parts:
            outputs(Path(scratch))


if __name__ == "__main__":
    main()
