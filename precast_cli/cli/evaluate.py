"""`precast evaluate`."""

import csv
import logging
from pathlib import Path
from typing import Any

import click

from precast_cli.cli import options
from precast_cli.support.errors import InputError, PrecastError
from precast_cli.support.wording import some_of


@click.command()
@click.argument("orders", type=options.PATH)
@options.input_files
@click.option(
    "--sequence",
    metavar="A,B,C",
    help="An order once for all its pieces, or once for each; A@south puts it on a line, and A:wait lets it wait for "
    "a mould or station that needs no changeover. Those left out are rejected. Default: the file's order.",
)
@options.plan_outputs
def evaluate(orders: Path, sequence: str | None, **given: Any) -> None:
    """Work out the plan for a given sequence.

    Each order in turn is accepted if it meets its deadline and earns something, and is quoted its best due date.
    """
    from precast_cli.cli.delivery import Delivery
    from precast_cli.files.instance import read_instance
    from precast_cli.files.text import tidy
    from precast_cli.model.evaluator import walk_sequence
    from precast_cli.model.plan import Booking
    from precast_cli.outputs.cells import Clock
    from precast_cli.outputs.reasons import why_dropped

    delivery = Delivery.take(given)
    delivery.check(orders, given["plant"], given["types"])
    instance = read_instance(orders, **given)
    rows = csv.reader((sequence or "").splitlines(), skipinitialspace=True)
    names = [tidy(name) for row in rows for name in row if tidy(name)]
    dropped: list[list[Booking]] = []
    try:
        plan = walk_sequence(instance, None if sequence is None else names, dropped.append)
    except InputError as error:
        raise InputError(f"--sequence for {orders}: {error}") from None
    if names and dropped:
        causes = [why_dropped(instance, members, Clock(instance.plant).when) for members in dropped]
        logging.getLogger("precast").warning(f"In --sequence, but rejected there: {some_of(causes)}.")
    delivery.deliver(plan)
    if plan.missed:
        raise PrecastError(
            f"Required orders are left out or late: {some_of(plan.missed)}. Put them earlier, or use solve."
        )
