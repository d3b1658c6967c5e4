"""Where the published algorithms spend their evaluations, with the parameters of a config."""

from collections import Counter
from unittest.mock import patch

import click
from common import print_header, print_row

from precast_cli import generate, solve
from precast_cli.algorithms.published import hga, hig
from precast_cli.algorithms.published.local_search import LOCAL_SEARCHES
from precast_cli.engine.workspace import EVALUATIONS
from precast_cli.study.config import find_config, read_config

COLUMNS = (
    "Start",
    "Rebuilding or breeding",
    "Local search that gains",
    "That gains nothing",
    "That had failed there before",
)


def spending(instance, name, params, seconds):
    spent, seen = Counter(), set()

    def counted(function, column):
        def call(search, *arguments):
            before = search.space.control[EVALUATIONS]
            return function(search, *arguments), search.space.control[EVALUATIONS] - before

        def start(search):
            result, count = call(search)
            spent[column] += count
            return result

        def local_search(search, sequence, value, params):
            plan = search.accepted_of(sequence).tobytes()
            result, count = call(search, sequence, value, params)
            spent[COLUMNS[2] if result > value else COLUMNS[4] if plan in seen else COLUMNS[3]] += count
            if result == value:
                seen.add(plan)
            return result

        return start if column else local_search

    searches = {key: counted(function, None) for key, function in LOCAL_SEARCHES.items()}
    start = counted(hig.neh, COLUMNS[0])
    with patch.dict(LOCAL_SEARCHES, searches), patch.object(hig, "neh", start), patch.object(hga, "neh", start):
        total = solve(instance, name, time_limit=seconds, params=params).run.evaluations
    spent[COLUMNS[1]] = total - spent.total()
    return spent


@click.command(help=__doc__)
@click.option("--config", default="table4", show_default=True)
@click.option("--sizes", default="20,70", show_default=True)
@click.option("--seconds-per-order", default=0.06, show_default=True)
def main(config, sizes, seconds_per_order):
    print_header("Algorithm", "J", *COLUMNS)
    for entry in read_config(find_config(config)).algorithms:
        for size in map(int, sizes.split(",")):
            books = [generate(size, number, seed=7) for number in (1, 2)]
            spent = sum(
                (spending(each, entry.name, entry.params, size * seconds_per_order) for each in books), Counter()
            )
            print_row(f"`{entry.name}`", size, *(f"{spent[column] / spent.total():.1%}" for column in COLUMNS))


if __name__ == "__main__":
    main()
