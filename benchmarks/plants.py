"""AUTO on plant-sized books: against their references and version 1.1, with a second worker, and at 2,000 pieces."""

import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import click
from common import print_header, print_row, print_timing, read_rows, run_all, solved, timed, versions

from precast_cli import generate, read_instance, solve
from precast_cli.files.book.writer import orders_as_csv
from precast_cli.support.cores import core_count

PLANTS = Path(__file__).parent.parent / "instances/plants"
PLANT = PLANTS / "one-60-a.yaml"
RELEASE, RELEASES_TIME = "1.1", 10  # It gets this many times as long.
SECOND_WORKERS_WORTH = 1.6  # In times as long.


def books():
    """Each with its files, and its reference."""
    for row in read_rows(PLANTS / "reference.csv"):
        files = PLANTS / row["orders"], PLANTS / row["plant"]
        yield read_instance(*files), files, float(row["tnr"])


def against(reference, *values):
    return (f"{value / reference - 1:+.2%}" for value in values)


def released_tnrs(source, files, seconds, seeds):
    def tnr(*options):
        return solved(files[0], "--plant", files[1].resolve(), *options, source=source)[0]["tnr"]

    tnr("--iterations", 1)  # Compiles.
    with ThreadPoolExecutor(core_count()) as pool:
        return list(pool.map(lambda seed: tnr("--time-limit", seconds, "--seed", seed), range(1, seeds + 1)))


def references(seconds, seeds, release_seeds):
    longer = RELEASES_TIME * seconds
    seed_columns = "Mean", "Worst seed", "Best seed", "Spread"
    with versions(RELEASE) as sources:
        print_header("Book", "Pieces", "Reference", *seed_columns, f"{RELEASE} in {longer:g} s", "Bound above the plan")
        for book, files, reference in books():
            results = run_all([(book, "AUTO", seconds, seed) for seed in range(1, seeds + 1)])
            tnrs, gap = [each["tnr"] for each in results], mean(each["bound"] / each["tnr"] - 1 for each in results)
            released = ""
            if release_seeds and RELEASE in sources and not book.name.startswith("floor"):  # It has no changeovers.
                (released,) = against(reference, mean(released_tnrs(sources[RELEASE], files, longer, release_seeds)))
            ours = *against(reference, mean(tnrs), min(tnrs), max(tnrs)), f"{1 - min(tnrs) / max(tnrs):.2%}"
            print_row(book.name, book.piece_count, f"{reference:,.0f}", *ours, released, f"{gap:.1%}")


def workers(seconds, seeds):
    longer = SECOND_WORKERS_WORTH * seconds
    print()
    print_header("Book", f"Two workers, {seconds:g} s", f"One worker, {longer:g} s")
    for book, _, reference in books():
        if book.name.startswith("three"):  # On one line, the plans hardly differ.
            two = [solve(book, time_limit=seconds, seed=seed, workers=2).tnr for seed in range(1, seeds + 1)]
            one = [each["tnr"] for each in run_all([(book, "AUTO", longer, seed) for seed in range(1, seeds + 1)])]
            print_row(book.name, *against(reference, mean(two), mean(one)))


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
@click.option("--release-seeds", default=4, show_default=True, help="Each takes over 13 minutes of one core.")
def main(parts, seeds, release_seeds):
    timed("solve", PLANTS / "one-60-a.csv", "--plant", PLANT, "--iterations", 1)  # Compiles.
    with TemporaryDirectory() as scratch:
        if "references" in parts:
            references(20, seeds, release_seeds)
        if "workers" in parts:
            workers(20, seeds)
        if "large" in parts:
            large(Path(scratch), 60)
        if "outputs" in parts:
            outputs(Path(scratch))


if __name__ == "__main__":
    main()
