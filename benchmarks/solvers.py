"""AUTO, HIG_VNA and CPSAT side by side: the mean gap to the best known plans of the 12 bench books."""

from statistics import mean

import click
from common import BENCH, print_header, print_row, read_rows, run_all

from precast_cli import read_instance

SECONDS_PER_ORDER = 0.6


@click.command(help=__doc__)
@click.option("--algorithms", default="AUTO,HIG_VNA,CPSAT", show_default=True)
@click.option("--scales", default="0.1,1", show_default=True, help="Shares of the study's time, J * 0.6 s.")
@click.option("--seeds", default=5, show_default=True)
def main(algorithms, scales, seeds):
    known = read_rows(BENCH / "best_known.csv")
    books = [(read_instance(BENCH / row["orders"]), float(row["tnr"])) for row in known]
    sizes = sorted({len(instance) for instance, _ in books})
    beaten = {}
    print_header("Algorithm", "Time", "Seeds", *(f"J = {size}" for size in sizes))
    for scale in map(float, scales.split(",")):
        for name in algorithms.split(","):
            cases = [(instance, best, seed) for instance, best in reversed(books) for seed in range(1, seeds + 1)]
            results = run_all([(each, name, len(each) * SECONDS_PER_ORDER * scale, seed) for each, _, seed in cases])
            gaps = {size: [] for size in sizes}
            for (instance, best, _), result in zip(cases, results, strict=True):
                gaps[len(instance)].append(100 * (best - result["tnr"]) / best)
                if result["tnr"] > beaten.get(instance.name, (best,))[0]:
                    beaten[instance.name] = result["tnr"], " ".join(result["sequence"])
            print_row(name, f"J * {SECONDS_PER_ORDER * scale:g} s", seeds, *(f"{mean(gaps[s]):.3f}%" for s in sizes))
    for name, (tnr, sequence) in beaten.items():
        print(f"\nBetter than the best known on {name}: {tnr} with {sequence}")


if __name__ == "__main__":
    main()
