"""`precast init`."""

from pathlib import Path

import click

from precast_cli.cli import options
from precast_cli.support.errors import InputError
from precast_cli.support.wording import command_line

EXAMPLE = Path(__file__).parent.parent / "example"


@click.command()
@click.argument("folder", type=options.PATH, metavar="DIR")
def init(folder: Path) -> None:
    """Write an example plant file and order book to start from."""
    from precast_cli.files.atomic import check_outputs, write_files

    files = {folder / name: (EXAMPLE / name).read_bytes() for name in ("orders.csv", "plant.yaml")}
    check_outputs(files)
    for path, content in files.items():
        if path.exists() and path.read_bytes() != content:
            raise InputError(f"{path} exists, and would be overwritten. Choose another folder.")
    write_files(files)
    orders, plant = files
    command = command_line(["precast", "solve", orders, "--plant", plant, "--out", folder / "plan"])
    click.echo(f"Wrote {orders} and {plant}. Next:\n  {command}")
