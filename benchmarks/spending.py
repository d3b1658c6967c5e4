"""Where the published algorithms spend their evaluations, with the parameters of a config."""

from collections import Counter
from unittest.mock import patch

import click
from common import print_header, print_row

from precast_cli import generate, solve
from precast_cli.algorithms.published.parts import Parts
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

    start, local_search = Parts.start, Parts.local_search

    def counted_start(parts, name):
        result = start(parts, name)
        spent[COLUMNS[0]] += parts.search.evaluations
        return result

    def counted_search(parts, name):
        def improve(sequence, value):
            plan, before = parts.search.accepted_of(sequence).tobytes(), parts.search.evaluations
            result = local_search(parts, name)(sequence, value)
            column = COLUMNS[2] if result > value else COLUMNS[4] if plan in seen else COLUMNS[3]
            spent[column] += parts.search.evaluations - before
            if result == value:
                seen.add(plan)
            return result

        return improve

    with patch.object(Parts, "start", counted_start), patch.object(Parts, "local_search", counted_search):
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
