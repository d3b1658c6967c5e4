"""EXACT on order books: the time and memory of each proof, or the gap that is left."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from common import print_header, print_row, timed

INSTANCES = Path(__file__).parent.parent / "instances"


@click.command(help=f"{__doc__} Default: the 13 books with 20 orders.")
@click.argument("books", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--seconds", default=60.0, show_default=True)
def main(books, seconds):
    books = books or sorted([*INSTANCES.glob("j20-*.csv"), *INSTANCES.glob("bench/bench-20-*.csv")])
    timed("solve", books[0], "--algorithm", "EXACT", "--time-limit", 0.01)  # Compiles.
    print_header("Book", "Status", "TNR", "Gap to the bound", "Seconds", "MB")
    for book in books:
        with TemporaryDirectory() as out:
            _, megabytes = timed("solve", book, "--algorithm", "EXACT", "--time-limit", seconds, "--out", out)
            plan = json.loads(Path(out, "plan.json").read_text())
        figures = f"{plan['gap_percent']:g}%", f"{plan['run']['seconds']:.1f}", f"{megabytes:.0f}"
        print_row(book.stem, plan["status"], plan["tnr"], *figures)


if __name__ == "__main__":
    main()
