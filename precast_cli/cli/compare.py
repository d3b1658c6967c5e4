"""`precast compare`."""

import signal
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from precast_cli.cli import options, searching

if TYPE_CHECKING:
    from precast_cli.outputs.what_if.comparison import Comparison

_TERMS = ("earlier", "now", "progress", "break_promises", "time_limit", "iterations", "seed", "workers")


@click.command()
@click.argument("orders", type=options.PATH)
@click.argument("files", metavar="[SCENARIO.yaml]...", type=options.PATH, nargs=-1)
@options.input_files
@click.option("--from", "earlier", type=options.PATH, metavar="PLAN.json", help="Go on from this plan, as replan does.")
@click.option(
    "--now", metavar="MOMENT", help="A date and time, hours from hour 0, or the word now. Default: the plan's."
)
@click.option("--progress", type=options.PATH, metavar="FILE", help="What really happened, if not what was planned.")
@click.option("--break-promises", is_flag=True, help="Let money alone decide whether a promised order waits.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="For all together. Default: 5 a plant, up to 40.")
@click.option("--iterations", type=click.IntRange(0), metavar="N", help="For each search. It gives repeatable figures.")
@searching.seed
@searching.workers
@click.option("--json", "as_json", is_flag=True, help="Print the comparison as JSON.")
def compare(orders: Path, files: tuple[Path, ...], as_json: bool, **reading: Any) -> None:
    """Say what changes to the plant are worth. No file is changed.

    A scenario file has the keys of a plant that differ, and perhaps a name and a cost. With none, it tries one more of
    each mould and station, an hour more a day and the next Saturday, and names the bottleneck.

    Ctrl-C ends the searches early, and still prints the figures so far.
    """
    from precast_cli.files.instance import read_instance
    from precast_cli.files.scenario.reader import read_scenario

    signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell starts background jobs with it ignored.
    terms = {key: reading.pop(key) for key in _TERMS}
    terms["workers"] = searching.workers_for(terms, "AUTO")
    instance = read_instance(orders, **reading)
    scenarios = [read_scenario(path, orders, **reading) for path in files]

    from precast_cli.api import comparing

    for_progress = {key: value for key, value in reading.items() if key not in ("plant", "types", "sheet")}
    try:
        _print(comparing.compare(instance, scenarios, **terms, **for_progress), as_json)
    except comparing.ComparisonInterrupted as interruption:
        _print(interruption.comparison, as_json)
        raise


def _print(comparison: "Comparison", as_json: bool) -> None:
    from precast_cli.outputs.what_if.as_json import comparison_json
    from precast_cli.outputs.what_if.printing import print_comparison

    if as_json:
        click.echo(comparison_json(comparison), nl=False)
    else:
        print_comparison(comparison)
