"""Bounds and proofs, beside version 1.0: AUTO's bound after 2 s at J = 70, and EXACT on smaller books."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import click
from common import BENCH, print_header, print_row, read_rows, solved, versions

from precast_cli.support.cores import core_count


def bounds(sources):
    print_header("Bound after 2 s, above the best known", *sources)
    for row in read_rows(BENCH / "best_known.csv"):
        if row["size"] == "70":
            plans = [solved(BENCH / row["orders"], "--time-limit", 2, source=each)[0] for each in sources.values()]
            print_row(Path(row["orders"]).stem, *(f"{plan['bound'] / float(row['tnr']) - 1:.1%}" for plan in plans))


def proofs(sources, books, seconds):
    def outcome(case):
        plan, megabytes = solved(case[0], "--algorithm", "EXACT", "--time-limit", seconds, source=case[1])
        result = "proved" if plan["status"] == "optimal" else f"{plan['gap_percent']:g}% left"
        return f"{plan['tnr']:,}, {result}, {plan['run']['seconds']:.1f} s, {megabytes:.0f} MB"

    print_header(f"`EXACT` for up to {seconds:g} s", *sources)
    with ThreadPoolExecutor(core_count()) as pool:
        outcomes = pool.map(outcome, [(book, source) for book in books for source in sources.values()])
        for book in books:
            print_row(book.stem, *(next(outcomes) for _ in sources))


@click.command(help=f"{__doc__} With BOOKS, only EXACT on those.")
@click.argument("books", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--seconds", default=200.0, show_default=True)
@click.option("--alone", is_flag=True, help="Leave version 1.0 out.")
def main(books, seconds, alone):
    with versions() as sources:
        if alone:
            sources.pop("1.0", None)
        if not books:
            bounds(sources)
            print()
        proofs(sources, books or sorted(BENCH.glob("bench-[23]0-*.csv")), seconds)


if __name__ == "__main__":
    main()
