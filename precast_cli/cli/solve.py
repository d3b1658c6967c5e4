"""`precast solve`."""

import logging
import signal
import sys
from pathlib import Path
from typing import Any

import click

from precast_cli.cli import options
from precast_cli.errors import InputError
from precast_cli.wording import some_of


class _AlgorithmOption(click.Option):
    """Imports the registry only when help is asked for."""

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        from precast_cli.algorithms.registry import ALGORITHMS

        self.help = f"{', '.join(ALGORITHMS)}, or your own module:function. Default: {self.default}."
        return super().get_help_record(ctx)


@click.command()
@click.argument("orders", type=options.PATH)
@options.input_files
@click.option("--algorithm", cls=_AlgorithmOption, default="AUTO", metavar="NAME")
@click.option("--param", "params", multiple=True, metavar="KEY=VALUE", help="Set one of the algorithm's parameters.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="Default: 3 to 20 by size; 60 for EXACT and CPSAT.")
@click.option("--iterations", type=click.IntRange(0), metavar="N", help="A limit that gives the same plan every time.")
@click.option("--seed", type=click.IntRange(0), default=1, metavar="N", help="Default: 1.")
@click.option("--workers", type=click.IntRange(1, 256), default=1, metavar="N", help="Cores to search on. Default: 1.")
@click.option("--start-from", type=options.PATH, metavar="PLAN.json", help="Never do worse than this plan's sequence.")
@options.plan_outputs
def solve(
    orders: Path,
    algorithm: str,
    params: tuple[str, ...],
    time_limit: float | None,
    iterations: int | None,
    seed: int,
    workers: int,
    start_from: Path | None,
    as_json: bool,
    out: Path | None,
    no_reasons: bool,
    **reading: Any,
) -> None:
    """Find the best plan for an order book (CSV, TSV, XLSX, XLS or ODS).

    Ctrl-C ends the search early, and still prints and saves the best plan so far.
    """
    from contextlib import redirect_stdout

    from precast_cli.algorithms.registry import canonical_name
    from precast_cli.cli.delivery import Delivery
    from precast_cli.files.instance import read_instance
    from precast_cli.files.plan import read_sequence
    from precast_cli.files.yaml_file import typed

    signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell starts background jobs with it ignored.
    name = canonical_name(algorithm)
    if malformed := [param for param in params if "=" not in param]:
        raise InputError(f"--param is '{malformed[0]}'. Write it as KEY=VALUE, like destroy=6.")
    given = {key.strip(): typed(value.strip()) for key, _, value in (param.partition("=") for param in params)}
    delivery = Delivery(as_json, out, no_reasons)
    delivery.check(orders, reading["plant"], reading["types"], start_from)
    instance = read_instance(orders, **reading)
    start = read_sequence(start_from) if start_from else None
    if gone := [each for each in dict.fromkeys(start or ()) if each not in instance.index_of]:
        logging.getLogger("precast").warning(f"{start_from}: no longer in the order book: {some_of(gone)}.")

    from precast_cli.planning.solve import Interrupted
    from precast_cli.planning.solve import solve as find_plan

    sys.path.append(str(Path.cwd()))
    limits: dict[str, Any] = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "workers": workers}
    try:
        with redirect_stdout(sys.stderr):  # A user's algorithm may print.
            plan = find_plan(instance, name, params=given, start_from=start, **limits)
    except Interrupted as interruption:
        delivery.deliver(interruption.plan)
        raise
    delivery.deliver(plan)
