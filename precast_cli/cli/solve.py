"""`precast solve`."""

from pathlib import Path
from typing import Any

import click

from precast_cli.cli import options, searching


@click.command()
@click.argument("orders", type=options.PATH)
@options.input_files
@searching.search_options
@options.plan_outputs
def solve(orders: Path, as_json: bool, out: Path | None, no_reasons: bool, **given: Any) -> None:
    """Find the best plan for an order book (CSV, TSV, XLSX, XLS or ODS).

    Ctrl-C ends the search early, and still prints and saves the best plan so far.
    """
    from precast_cli.cli.delivery import Delivery
    from precast_cli.files.instance import read_instance

    search, delivery = searching.take_search_options(given), Delivery(as_json, out, no_reasons)
    delivery.check(orders, given["plant"], given["types"], search["start_from"])
    instance = read_instance(orders, **given)

    from precast_cli.planning.solve import solve as find_plan

    searching.search_and_deliver(find_plan, instance, search, delivery)
