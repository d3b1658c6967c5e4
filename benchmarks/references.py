"""Run a folder of order books against reference values.

REFERENCES is a CSV file beside the books, with the columns orders, reference_tnr (or tnr) and, if needed, plant.
With a column reference_loss, gaps are on the loss: the total profit less the TNR.
"""

from pathlib import Path
from statistics import mean

import click
from common import print_header, print_row, read_rows, run_all

from precast_cli import read_instance


@click.command(help=__doc__)
@click.argument("references", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--algorithm", default="AUTO", show_default=True)
@click.option("--seconds", default=10.0, show_default=True)
@click.option("--seeds", default=1, show_default=True)
def main(references, algorithm, seconds, seeds):
    rows, folder = read_rows(references), references.parent
    print_header("Book", "Measure", "Reference", "Mean", "Best seed", "Mean's gap", "Seeds that reach it")
    reached = 0
    for row in rows:
        book = read_instance(folder / row["orders"], folder / row["plant"] if row.get("plant") else None)
        reference = float(row.get("reference_tnr") or row["tnr"])
        tnrs = [each["tnr"] for each in run_all([(book, algorithm, seconds, seed) for seed in range(1, seeds + 1)])]
        values, measure = [reference, mean(tnrs), max(tnrs)], "TNR"
        if row.get("reference_loss"):
            values, measure = [float(sum(order.profit for order in book.orders)) - each for each in values], "loss"
        hits = sum(tnr > reference - 1e-6 for tnr in tnrs)
        reached += mean(tnrs) > reference - 1e-6
        gap = f"{values[1] / values[0] - 1:+.2%}" if values[0] else ""
        print_row(book.name, measure, *(f"{value:,.1f}" for value in values), gap, f"{hits} of {seeds}")
    print(f"\nThe mean reaches {reached} of {len(rows)}.")
    raise SystemExit(reached < len(rows))


if __name__ == "__main__":
    main()
