"""Run a folder of order books against reference values.

REFERENCES is a CSV file beside the books, with the columns orders, reference_tnr (or tnr) and, if needed, plant.
With a column reference_loss, gaps are on the loss: the total profit less the TNR.

--program sets someone else's solver beside ours. It is a C++ file. Its program gets the seconds as its argument and
the .txt file beside each book as its input, and prints the least loss that it has found.
"""

import subprocess
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import click
from common import print_header, print_row, read_rows, run_all

from precast_cli import read_instance

ROUNDING = 0.005  # References have two decimals.


def programs_loss(source, raw_book, seconds):
    with TemporaryDirectory() as folder:
        subprocess.run(["c++", "-O3", "-march=native", "-o", f"{folder}/rival", source], check=True)
        return float(subprocess.check_output([f"{folder}/rival", f"{seconds:g}"], input=raw_book.read_bytes()))


@click.command(help=__doc__)
@click.argument("references", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--algorithm", default="AUTO", show_default=True)
@click.option("--rival", help="Another algorithm, whose mean's gap is shown too.")
@click.option("--program", type=click.Path(exists=True, dir_okay=False), help="Its gap is shown too.")
@click.option("--seconds", default=10.0, show_default=True)
@click.option("--seeds", default=1, show_default=True)
def main(references, algorithm, rival, program, seconds, seeds):
    rows, folder = read_rows(references), references.parent
    rivals = [rival] if rival else []
    others = [*rivals, Path(program).stem] if program else rivals
    print_header("Book", "Measure", "Reference", "Mean", "Best seed", "Mean's gap", "Seeds that reach it", *others)
    reached = 0
    for row in rows:
        book = read_instance(folder / row["orders"], folder / row["plant"] if row.get("plant") else None)
        reference = float(row.get("reference_tnr") or row["tnr"])
        runs = [(book, name, seconds, seed) for name in (algorithm, *rivals) for seed in range(1, seeds + 1)]
        found = [each["tnr"] for each in run_all(runs)]
        tnrs, measure = found[:seeds], "TNR"
        values = [reference, mean(tnrs), max(tnrs), *(mean(found[seeds:]) for _ in rivals)]
        if row.get("reference_loss"):
            values, measure = [float(sum(order.profit for order in book.orders)) - each for each in values], "loss"
        if program:
            values.append(programs_loss(program, (folder / row["orders"]).with_suffix(".txt"), seconds))
        hits = sum(tnr > reference - ROUNDING for tnr in tnrs)
        reached += mean(tnrs) > reference - ROUNDING
        gap, _, *rivals_gaps = (f"{value / values[0] - 1:+.2%}" if values[0] else "" for value in values[1:])
        figures = (f"{value:,.1f}" for value in values[:3])
        print_row(book.name, measure, *figures, gap, f"{hits} of {seeds}", *rivals_gaps)
    print(f"\nThe mean reaches {reached} of {len(rows)}.\n")


if __name__ == "__main__":
    main()
