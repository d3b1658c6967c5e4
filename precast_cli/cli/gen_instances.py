"""`precast gen-instances`."""

from pathlib import Path
from typing import Any

import click

from precast_cli.cli import options
from precast_cli.model.limits import MAX_ORDERS
from precast_cli.support.errors import InputError
from precast_cli.support.wording import counted


@click.command("gen-instances")
@click.option("--sizes", default="20,30,50,70", show_default=True, help="Numbers of orders.")
@click.option("--count", type=click.IntRange(1, 1000), default=10, show_default=True, help="Instances of each size.")
@click.option("--seed", type=int, default=2022, show_default=True)
@click.option("--out", type=options.PATH, default="instances", metavar="DIR", help="Default: instances/")
@click.option("--force", is_flag=True, help="Replace files of the same names that hold other orders.")
@options.input_files
def gen_instances(
    sizes: str, count: int, seed: int, out: Path, force: bool, plant: Path | None, types: Path | None, **reading: Any
) -> None:
    """Write random order books, named j20-01.csv and so on."""
    from precast_cli.files.atomic import check_outputs, write_files
    from precast_cli.files.book.writer import orders_as_csv
    from precast_cli.files.options import ReadOptions
    from precast_cli.files.plant.reader import read_plant
    from precast_cli.files.types import read_types
    from precast_cli.study.design.instances import generate_all

    parts = sizes.replace(",", " ").split()
    if not parts or not all(part.isdecimal() and len(part) < 9 and 1 <= int(part) <= MAX_ORDERS for part in parts):
        raise InputError(f"--sizes is '{sizes}'. Give numbers from 1 to the limit of {MAX_ORDERS:,}, like 20,30.")
    line = read_plant(plant, ReadOptions(**reading))
    table = read_types(types, line, ReadOptions(**reading)) if types else None
    try:
        instances = generate_all(list(dict.fromkeys(map(int, parts))), count, seed, line, table)
    except InputError as error:
        raise InputError(*(f"{types or plant or '--count'}: {problem}" for problem in error.problems)) from None
    files = {out / f"{instance.name}.csv": orders_as_csv(instance).encode() for instance in instances}
    check_outputs(files, [plant, types])
    for path, content in files.items():
        if not force and path.exists() and path.read_bytes().replace(b"\r\n", b"\n") != content:
            raise InputError(f"{path} exists and holds other orders. Choose another --out, or give --force.")
    write_files(files)
    click.echo(f"Wrote {counted(len(files), 'instance')} to {out}")
