"""Run a folder of order books against reference values.

REFERENCES is a CSV file beside the books, with the columns orders, reference_tnr (or tnr) and, if needed, plant.
"""

from pathlib import Path

import click
from common import print_header, print_row, read_rows, run_all

from precast_cli import read_instance


@click.command(help=__doc__)
@click.argument("references", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--algorithm", default="AUTO", show_default=True)
@click.option("--seconds", default=10.0, show_default=True)
@click.option("--seed", default=1, show_default=True)
def main(references, algorithm, seconds, seed):
    rows, folder = read_rows(references), references.parent
    books = [read_instance(folder / row["orders"], folder / row["plant"] if row.get("plant") else None) for row in rows]
    results = run_all([(book, algorithm, seconds, seed) for book in books])
    print_header("Book", "Reference TNR", algorithm, "Difference", "Reached after", "Status")
    reached = 0
    for row, book, result in zip(rows, books, results, strict=True):
        reference = float(row.get("reference_tnr") or row["tnr"])
        when = next((f"{at:.2f} s" for at, tnr in result["trace"] if tnr > reference - 1e-6), "never")
        reached += when != "never"
        difference = f"{result['tnr'] - reference:+.1f}"
        print_row(book.name, f"{reference:.1f}", f"{result['tnr']:.1f}", difference, when, result["status"])
    print(f"\nReached {reached} of {len(rows)}.")
    raise SystemExit(reached < len(rows))


if __name__ == "__main__":
    main()
