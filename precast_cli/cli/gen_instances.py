"""`precast gen-instances`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from precast_cli.cli import options
from precast_cli.model.limits import MAX_ORDERS
from precast_cli.support.errors import InputError
from precast_cli.support.wording import command_line, counted

if TYPE_CHECKING:
    from precast_cli.study.config import Generated


@click.command("gen-instances")
@click.option("--sizes", default="20,30,50,70", show_default=True, help="Numbers of orders.")
@click.option("--count", type=click.IntRange(1, 1000), default=10, show_default=True, help="Instances of each size.")
@click.option("--seed", type=int, default=2022, show_default=True)
@click.option("--out", type=options.PATH, default="instances", metavar="DIR", help="Default: instances/")
@click.option("--force", is_flag=True, help="Replace files of the same names that hold other orders.")
@click.option(
    "--quote-cost", metavar="X", help="Cost of each hour that a quoted date is later than wished. Default: 3."
)
@click.option("--tightness", metavar="X", help="Above 1, all dates come sooner. Default: 1.")
@click.option("--factories", metavar="N", help="Identical lines. Above 1, a plant file is written too. Default: 1.")
@options.input_files
def gen_instances(
    sizes: str,
    count: int,
    seed: int,
    out: Path,
    force: bool,
    quote_cost: str | None,
    tightness: str | None,
    factories: str | None,
    plant: Path | None,
    types: Path | None,
    **reading: Any,
) -> None:
    """Write random order books, named j20-01.csv and so on."""
    from precast_cli.files.atomic import check_outputs, write_files
    from precast_cli.files.book.writer import orders_as_csv
    from precast_cli.files.options import ReadOptions
    from precast_cli.files.plant.reader import read_plant
    from precast_cli.files.types import read_types
    from precast_cli.study.design.instances import generate_all, plant_file_with_factories

    wanted = _wanted(sizes, count=count, seed=seed, quote_cost=quote_cost, tightness=tightness, factories=factories)
    how = ReadOptions(**reading)
    line = read_plant(plant, how)
    table = read_types(types, line, how) if types else None
    try:
        instances = generate_all(wanted, line, table)
    except InputError as error:
        raise InputError(*(f"{types or plant or '--sizes'}: {problem}" for problem in error.problems)) from None
    # A book has the columns that the given plant calls for. Factories add none.
    books = {each.name: orders_as_csv(replace(each, plant=line)) for each in instances}
    files = {out / f"{name}.csv": book.encode() for name, book in books.items()}
    plant_file = out / f"plant-{wanted.factories}-factories.yaml"
    if wanted.factories > 1:
        files[plant_file] = plant_file_with_factories(plant, wanted.factories, how.encoding, out).encode()
    check_outputs(files, [plant, types])
    for path, content in files.items():
        if not force and path.exists() and path.read_bytes().replace(b"\r\n", b"\n") != content:
            other = "another plant" if path == plant_file else "other orders"
            raise InputError(f"{path} exists and holds {other}. Choose another --out, or give --force.")
    write_files(files)
    click.echo(f"Wrote {counted(len(instances), 'instance')} to {out}")
    if plant_file in files:
        click.echo(f"Their factories are in a plant file. Give it with: {command_line(['--plant', plant_file])}")


def _wanted(sizes: str, **others: object) -> "Generated":
    """The options are checked as the same keys of a config are."""
    from pydantic import ValidationError

    from precast_cli.study.config import Generated
    from precast_cli.support.validation import problems_of

    parts = sizes.replace(",", " ").split()
    if not parts or not all(part.isdecimal() and len(part) < 9 and 1 <= int(part) <= MAX_ORDERS for part in parts):
        raise InputError(f"--sizes is '{sizes}'. Give numbers from 1 to the limit of {MAX_ORDERS:,}, like 20,30.")
    try:
        return Generated.model_validate({"sizes": list(dict.fromkeys(map(int, parts))), **others})
    except ValidationError as error:
        problems = (each.replace("option '", "option '--", 1) for each in problems_of(error, Generated, "option"))
        raise InputError(*(each.replace("--quote_cost", "--quote-cost") for each in problems)) from None
