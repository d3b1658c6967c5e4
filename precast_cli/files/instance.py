"""An instance from its files."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Literal

from precast_cli.files.options import ReadOptions
from precast_cli.files.orders import read_orders
from precast_cli.files.plant import read_plant
from precast_cli.files.types import read_types
from precast_cli.model.instance import Instance


def read_instance(
    orders: str | PathLike[str],
    plant: str | PathLike[str] | None = None,
    types: str | PathLike[str] | None = None,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
) -> Instance:
    """Read an order book (CSV, TSV or XLSX), with its plant file and type table if it has them.

    The keywords settle what a file leaves ambiguous. Raises `InputError`, with all of a file's problems.
    """
    options = ReadOptions(sheet, encoding, decimal, date_order)
    line = read_plant(None if plant is None else Path(plant), options)
    table = None if types is None else read_types(Path(types), line, replace(options, sheet=None))
    return read_orders(Path(orders), line, table, options)
