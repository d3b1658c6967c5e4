"""`precast why`."""

from pathlib import Path
from typing import Any

import click

from precast_cli.cli import options


@click.command()
@click.argument("orders", type=options.PATH)
@options.input_files
@click.option("--from", "plan", type=options.PATH, required=True, metavar="PLAN.json", help="The plan, or its folder.")
@click.option("--order", "names", multiple=True, metavar="NAME", help="Default: all that are late or rejected.")
@click.option("--json", "as_json", is_flag=True, help="Print the answers as JSON, each with its whole chain.")
def why(orders: Path, plan: Path, names: tuple[str, ...], as_json: bool, **reading: Any) -> None:
    """Say why an order is late or rejected, and what would help. No file is changed."""
    from precast_cli.api.why import why as explain
    from precast_cli.files.instance import read_instance
    from precast_cli.files.text import tidy
    from precast_cli.outputs.what_if.as_json import explanations_json
    from precast_cli.outputs.what_if.printing import print_explanations

    explanations = explain(read_instance(orders, **reading), plan, list(map(tidy, names)) or None)
    if as_json:
        click.echo(explanations_json(explanations), nl=False)
    else:
        print_explanations(explanations)
