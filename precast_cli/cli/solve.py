"""`precast solve`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from precast_cli.cli import options, searching


@click.command()
@click.argument("orders", type=options.PATH)
@options.input_files
@click.option("--keep-promises", is_flag=True, help="Put deadlines and promised dates before money.")
@searching.search_options
@options.plan_outputs
def solve(orders: Path, keep_promises: bool, **given: Any) -> None:
    """Find the best plan for an order book (CSV, TSV, XLSX, XLS or ODS).

    Ctrl-C ends the search early, and still prints and saves the best plan so far.
    """
    from precast_cli.cli.delivery import Delivery
    from precast_cli.files.instance import read_instance

    search, delivery = searching.take_search_options(given), Delivery.take(given)
    delivery.check(orders, given["plant"], given["types"], search["start_from"])
    instance = read_instance(orders, **given)

    from precast_cli.api import solving

    searching.search_and_deliver(partial(solving.solve, keep_promises=keep_promises), instance, search, delivery)
