"""Whole commands: start-up, compilation, large books, and how closely runs keep their limits."""

from dataclasses import replace
from datetime import datetime
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from common import ROOT, print_header, print_row, print_timing, run_all, timed, versions

from precast_cli.algorithms.registry import ALGORITHMS
from precast_cli.files.book.writer import orders_as_csv
from precast_cli.model.plant import Plant
from precast_cli.study.design.generator import generate


def first_solves(folder):
    """With an empty cache, and the default time for the search. Version 1.0's example is the one in format 1."""
    examples = {"Format 1": ROOT / "tests/data/released", "Format 2": ROOT / "precast_cli/example"}
    with versions() as sources:
        print_header("The first `solve` of the example", "Version", "Seconds", "MB")
        for (name, example), (version, source) in product(examples.items(), sources.items()):
            if (name, version) != ("Format 2", "1.0"):
                files, cache = (example / "orders.csv", "--plant", example / "plant.yaml"), folder / f"{name} {version}"
                seconds, megabytes = timed("solve", *files, source=source, PRECAST_CACHE_DIR=str(cache))
                print_row(name, version, f"{seconds:.1f}", f"{megabytes:.0f}")
    print()


def main(folder):
    first_solves(folder)
    books = {size: generate(size, 1, 7, Plant()) for size in (20, 70, 500, 700, 5000)}
    for size, book in books.items():
        (folder / f"{size}.csv").write_text(orders_as_csv(book))
        # With all its orders accepted, a book has the most to write.
        patient = [replace(order, deadline=None, tardiness_cost=0) for order in book.orders]
        (folder / f"{size}-all.csv").write_text(orders_as_csv(replace(book, orders=patient)))
    (folder / "plant.yaml").write_text(f"start: {datetime(2027, 3, 1, 8)}\nworkdays: mon-fri\n")
    print_header("Command", "Seconds", "MB")
    print_timing("`--help`", *min(timed("--help") for _ in range(5)))
    timed(*(brief := ("solve", folder / "20.csv", "--iterations", 1)))
    print_timing("`solve --iterations 1`, once compiled", *timed(*brief))
    for size in (500, 5000):
        options = "--plant", folder / "plant.yaml", "--out", folder / "plan"
        print_timing(
            f"`evaluate --out`, {size:,} accepted orders", *timed("evaluate", folder / f"{size}-all.csv", *options)
        )
    timed("solve", folder / "700.csv", "--iterations", 1)
    for name, size in (("HIG_VNA", 700), ("AUTO", 700), ("AUTO", 5000)):
        timed("solve", folder / "20.csv", "--algorithm", name, "--iterations", 1)
        limited = "solve", folder / f"{size}.csv", "--algorithm", name, "--time-limit", 2, "--out", folder / "plan"
        print_timing(f"`solve --time-limit 2 --out`, {name}, J = {size:,}", *timed(*limited))

    runs = [(books[size], name, 0.25, 1) for size in (70, 700, 5000) for name in ALGORITHMS if name != "CPSAT"]
    overruns = [
        (result["seconds"] - run[2], run[1], len(run[0])) for run, result in zip(runs, run_all(runs), strict=True)
    ]
    print("\nThe longest overrun of a 0.25 s limit: {:.3f} s, by {} at J = {}.".format(*max(overruns)))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
