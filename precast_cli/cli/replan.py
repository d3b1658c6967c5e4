"""`precast replan` and `precast quote`."""

import logging
import sys
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

import click

from precast_cli.cli import options, searching

_NOW = "A date and time, hours from hour 0, or the word now."
_floor_options = options.together(
    click.option("--from", "earlier", type=options.PATH, metavar="PLAN.json", help="The earlier plan, or its folder."),
    click.option(
        "--progress", type=options.PATH, metavar="FILE", help="What really happened, if not what was planned."
    ),
    click.option("--break-promises", is_flag=True, help="Let money alone decide whether a promised order waits."),
)


def _warn_of_unused_progress(terms: dict[str, Any]) -> None:
    from precast_cli.outputs.folder import is_filled_in

    if (earlier := terms["earlier"]) and not terms["progress"]:
        path = (earlier if earlier.is_dir() else earlier.parent) / "progress.csv"
        if is_filled_in(path):
            logging.getLogger("precast").warning(f"{path} is filled in, but counts only if you give it as --progress.")


def _for_progress(reading: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in reading.items() if key not in ("plant", "types", "sheet")}


@click.command()
@click.argument("orders", type=options.PATH)
@options.input_files
@click.option("--now", required=True, metavar="MOMENT", help=_NOW)
@_floor_options
@click.option("--keep-sequence", is_flag=True, help="No search: show what happens if nothing is changed.")
@click.option("--freeze", type=click.FloatRange(0), metavar="HOURS", help="Hold the sequence for so many clock hours.")
@click.option("--reopen", is_flag=True, help="The earlier quotes were never sent: decide unstarted orders afresh.")
@click.option(
    "--min-gain",
    type=click.FloatRange(0),
    metavar="MONEY",
    help="Reshuffle a line only to gain more than this. Default: 0.1% of its profit.",
)
@searching.search_options
@options.plan_outputs
def replan(orders: Path, **given: Any) -> None:
    """Plan again from the state of the floor, keeping what was promised.

    ORDERS and the plant are as they stand today: a rush order is a new row, and a breakdown is a 'closed' entry.
    --out may be the earlier plan's folder. That plan is then kept under a dated name.
    """
    from precast_cli.api import replanning
    from precast_cli.cli.delivery import Delivery
    from precast_cli.files.instance import read_instance

    search, delivery = searching.take_search_options(given), Delivery.take(given)
    keys = ("earlier", "now", "progress", "keep_sequence", "freeze", "reopen", "break_promises", "min_gain")
    terms = {key: given.pop(key) for key in keys}
    delivery.check(orders, given["plant"], given["types"])
    _warn_of_unused_progress(terms)
    find = partial(replanning.replan, **terms, **_for_progress(given))
    searching.search_and_deliver(find, read_instance(orders, **given), search, delivery)


@click.command()
@click.argument("orders", type=options.PATH)
@options.input_files
@click.option("--order", "names", multiple=True, metavar="NAME", help="Default: all that the earlier plan lacks.")
@click.option("--now", metavar="MOMENT", help=f"{_NOW} Default: the earlier plan's.")
@_floor_options
@click.option(
    "--time-limit", type=float, metavar="SECONDS", help="For all together. Default: 6.5, and 2 for each more."
)
@searching.algorithm_options
@searching.seed
@searching.workers
@click.option("--json", "as_json", is_flag=True, help="Print the quotes as JSON.")
def quote(orders: Path, names: tuple[str, ...], as_json: bool, **given: Any) -> None:
    """Give an enquiry's earliest date, and the lowest profit that pays. No file is changed."""
    from precast_cli.api import replanning
    from precast_cli.files.instance import read_instance
    from precast_cli.files.text import tidy
    from precast_cli.outputs.cells import Clock
    from precast_cli.outputs.quotes import print_quotes, quotes_json

    terms = {key: given.pop(key) for key in ("earlier", "now", "progress", "break_promises")}
    terms |= searching.take_search_options(given, ("algorithm", "params", "time_limit", "seed", "workers"))
    _warn_of_unused_progress(terms)
    instance = read_instance(orders, **given)
    with redirect_stdout(sys.stderr):  # A user's algorithm may print.
        quotes = replanning.quote(instance, orders=map(tidy, names), **terms, **_for_progress(given))
    if as_json:
        click.echo(quotes_json(quotes, Clock(instance.plant)), nl=False)
    else:
        print_quotes(quotes, instance)
