"""AUTO's bound after 2 s at J = 70, and AUTO against HIG_VNA for 60 s at J = 700."""

from pathlib import Path

from common import read_rows, run_all

from precast_cli import read_instance
from precast_cli.model.plant import Plant
from precast_cli.study.design.generator import generate

BENCH = Path(__file__).parent.parent / "instances/bench"


def main():
    rows = [row for row in read_rows(BENCH / "best_known.csv") if row["size"] == "70"]
    results = run_all([(read_instance(BENCH / row["orders"]), "AUTO", 2, 1) for row in rows])
    for row, result in zip(rows, results, strict=True):
        print(f"{row['orders']}: the bound is {result['bound'] / float(row['tnr']) - 1:.1%} above the best known.")
    book = generate(700, 1, 7, Plant())
    auto, published = run_all([(book, name, 60, 1) for name in ("AUTO", "HIG_VNA")])
    print(f"J = 700: AUTO {auto['tnr']}, HIG_VNA {published['tnr']} ({published['tnr'] / auto['tnr'] - 1:+.1%}).")
    print(f"The bound is {auto['bound'] / auto['tnr'] - 1:.1%} above AUTO's plan.")


if __name__ == "__main__":
    main()
