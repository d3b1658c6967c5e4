"""AUTO beside HIG_LS2 and HIG_VNA, in the same time, on unlike families of generated books."""

import click
import numpy as np
from common import print_header, print_row, run_all
from families import UNLIKE

RIVALS = ("HIG_LS2", "HIG_VNA")


def leads(book, results):
    """AUTO's lead over each rival. If all accept every order, it is a share of what is lost to late dates."""
    tnrs, profit = np.array([each["tnr"] for each in results]), float(sum(order.profit for order in book.orders))
    scales = profit - tnrs[1:] if all(each["accepted_share"] == 1 for each in results) else abs(tnrs[1:])
    return (tnrs[0] - tnrs[1:]) / np.maximum(scales, 1)


@click.command(help=__doc__)
@click.argument("words", nargs=-1)
@click.option("--seconds", default=5.0, show_default=True)
@click.option("--books", default=2, show_default=True, help="Of each family.")
def main(words, seconds, books):
    print("AUTO's mean lead, and its least. Where every order is accepted, it is a share of the rival's loss.\n")
    print_header("Family", *(f"Over `{name}`" for name in RIVALS), "Least")
    names, behind, count = ("AUTO", *RIVALS), 0, 0
    for family in (each for each in UNLIKE if not words or any(word in each for word in words)):
        made = [UNLIKE[family](number) for number in range(1, books + 1)]
        results = run_all([(book, name, seconds, 1) for book in made for name in names])
        shares = np.array([leads(book, results[n * len(names) :][: len(names)]) for n, book in enumerate(made)])
        behind, count = behind + int((shares.min(axis=1) < -1e-9).sum()), count + books
        print_row(family, *(f"{share:+.2%}" for share in (*shares.mean(axis=0), shares.min())))
    print(f"\nAUTO is behind on {behind} of {count} books.\n")


if __name__ == "__main__":
    main()
