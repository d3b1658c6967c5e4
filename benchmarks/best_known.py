"""Raise instances/best_known.csv with these studies' plans and bounds. The plain evaluator checks each plan."""

import csv
import math
from pathlib import Path

import click
from common import read_rows

from precast_cli import evaluate, load_study, read_instance

TABLE = Path(__file__).parent.parent / "instances/best_known.csv"


def take_in(row, run):
    if run.tnr > float(row["tnr"]):
        row |= {"tnr": run.tnr, "found_by": run.algorithm, "sequence": " ".join(run.sequence)}
    known = row["tnr"] if row.get("proved") == "yes" else row.get("upper_bound") or math.inf
    bound = min(float(known), math.inf if math.isnan(run.bound) else run.bound)
    if bound < float(row["tnr"]):
        raise SystemExit(f"{run.instance}: a plan earns {row['tnr']}, which is above the bound {bound}.")
    row |= {"proved": "yes" if bound == float(row["tnr"]) else "no", "upper_bound": bound if bound < math.inf else ""}


@click.command(help=__doc__)
@click.argument("studies", nargs=-1, type=click.Path(exists=True, file_okay=False))
def main(studies):
    books = {path.stem: read_instance(path) for path in sorted(TABLE.parent.glob("j*.csv"))}
    rows = {Path(row["orders"]).stem: row for row in read_rows(TABLE)}
    for folder in studies:
        for run in load_study(folder).runs.itertuples():
            if run.instance in books:
                if evaluate(books[run.instance], run.sequence).tnr != run.tnr:
                    raise SystemExit(f"{folder}: its {run.instance} is not the shipped one.")
                take_in(rows.setdefault(run.instance, {"orders": f"{run.instance}.csv", "tnr": "-inf"}), run)
    with TABLE.open("w", newline="") as file:
        writer = csv.DictWriter(
            file, ["orders", "tnr", "proved", "upper_bound", "found_by", "sequence"], lineterminator="\n"
        )
        writer.writeheader()
        writer.writerows(rows[name] for name in sorted(rows))


if __name__ == "__main__":
    main()
