"""The time that the due-date rule saves over enumeration, as the permitted dates get fewer."""

from dataclasses import replace

import click
from common import print_header, print_row

from precast_cli import generate, solve

PARAMS = {"destroy": 6, "temperature": 0}


@click.command(help=__doc__)
@click.option("--size", default=70, show_default=True)
@click.option("--books", default=5, show_default=True)
def main(size, books):
    instances = [generate(size, number) for number in range(1, books + 1)]
    print_header("Hours between dates", "Time saved")
    for step in (instances[0].plant.due_step, 24 * 60):
        seconds = dict.fromkeys(("HIG_VNA", "HIG_ENUM"), 0.0)
        for instance in instances:
            book = replace(instance, plant=replace(instance.plant, due_step=step))
            for name in seconds:
                seconds[name] += solve(book, name, iterations=200, params=PARAMS).run.seconds
        print_row(f"{step / 60:g}", f"{1 - seconds['HIG_VNA'] / seconds['HIG_ENUM']:.0%}")


if __name__ == "__main__":
    main()
