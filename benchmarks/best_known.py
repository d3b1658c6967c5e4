"""Raise instances/best_known.csv with the plans of these studies. Each is checked by the plain evaluator."""

import csv
from pathlib import Path

import click
from common import read_rows

from precast_cli import evaluate, load_study, read_instance

TABLE = Path(__file__).parent.parent / "instances/best_known.csv"


@click.command(help=__doc__)
@click.argument("studies", nargs=-1, type=click.Path(exists=True, file_okay=False))
def main(studies):
    books = {path.stem: read_instance(path) for path in sorted(TABLE.parent.glob("j*.csv"))}
    rows = {Path(row["orders"]).stem: row for row in read_rows(TABLE)}
    for folder in studies:
        for run in load_study(folder).runs.itertuples():
            old = rows.get(run.instance)
            is_proof = run.status == "optimal"
            if run.instance not in books or (
                old and (run.tnr, is_proof) <= (float(old["tnr"]), old["proved"] == "yes")
            ):
                continue
            if evaluate(books[run.instance], run.sequence).tnr != run.tnr:
                raise SystemExit(f"{folder}: its {run.instance} is not the shipped one.")
            plan = {"tnr": run.tnr, "proved": "yes" if is_proof else "no", "found_by": run.algorithm}
            rows[run.instance] = {"orders": f"{run.instance}.csv", **plan, "sequence": " ".join(run.sequence)}
    with TABLE.open("w", newline="") as file:
        writer = csv.DictWriter(file, ["orders", "tnr", "proved", "found_by", "sequence"], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows[name] for name in sorted(rows))


if __name__ == "__main__":
    main()
