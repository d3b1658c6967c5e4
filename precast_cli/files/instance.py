"""An instance from its files, or from a program's DataFrames and dict."""

import os
import sys
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from precast_cli.files.book.reader import read_orders
from precast_cli.files.options import ReadOptions
from precast_cli.files.plant.reader import read_plant
from precast_cli.files.tables.formats import Source
from precast_cli.files.tables.grid import A_ROW_AN_ORDER, RowLimit
from precast_cli.files.types import read_types
from precast_cli.files.yaml_file import Document
from precast_cli.model.instance import Instance
from precast_cli.model.plant import Plant
from precast_cli.support.errors import wrong_argument

if TYPE_CHECKING:
    import pandas as pd


def read_instance(
    orders: "str | PathLike[str] | pd.DataFrame",
    plant: str | PathLike[str] | Mapping[str, Any] | Plant | None = None,
    types: "str | PathLike[str] | pd.DataFrame | None" = None,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    skip_hidden: bool = False,
) -> Instance:
    """Read an order book, with its plant and its table of types if it has them.

    Parameters
    ----------
    orders : path or DataFrame
        The order book: a CSV, TSV, XLSX, XLS or ODS file, or a DataFrame with the same columns.
    plant : path, dict or Plant, optional
        A plant file, a dict of its keys, or another instance's plant. By default, the article's plant.
    types : path or DataFrame, optional
        Each type's hours at each stage. An order whose hours are absent takes those of its type.
    sheet : str, optional
        The sheet of the order book to read, if its workbook has several.
    encoding : str, optional
        Of a text file, such as `"gbk"`. By default it is detected.
    decimal : {"point", "comma"}, optional
        The decimal mark, which settles a number such as `1,600`. By default it is detected.
    date_order : {"dmy", "mdy"}, optional
        Whether the day or the month comes first in a date such as `03/04/2027`. By default it is detected.
    skip_hidden : bool, default False
        Leave out a workbook's rows that are hidden, filtered out or struck through.

    Returns
    -------
    Instance
        The orders with their plant, ready for `solve`. Warnings about the files go to the logger `precast`.

    Raises
    ------
    InputError
        If a file or an argument is bad or ambiguous. Its `problems` has every fault of a table, each with its place.

    Examples
    --------
    >>> import pandas as pd
    >>> from precast_cli import read_instance
    >>> book = pd.DataFrame({"order": ["A", "B"], "cast": [2, 1.5], "profit": 900, "tardiness_cost": 5, "due_min": 8})
    >>> instance = read_instance(book, {"stages": [{"name": "cast", "kind": "uninterruptible"}]})
    >>> [(order.name, order.minutes) for order in instance.orders]
    [('A', (120,)), ('B', (90,))]
    """
    options = ReadOptions(sheet, encoding, decimal, date_order, skip_hidden)
    line = plant if isinstance(plant, Plant) else read_plant(_plant_source(plant), options)
    table = None if types is None else read_types(table_source(types, "types"), line, replace(options, sheet=None))
    return read_orders(table_source(orders, "orders"), line, table, options)


def _plant_source(plant: object) -> Path | Document | None:
    if isinstance(plant, Mapping):
        return Document.of(plant, "the plant dict")
    if plant is not None and not isinstance(plant, str | PathLike):
        raise wrong_argument("plant", plant, "Give the path of a plant file, or a dict of its keys.")
    return None if plant is None else Path(os.fsdecode(plant))


def table_source(table: object, name: str, limit: RowLimit = A_ROW_AN_ORDER) -> Source:
    if isinstance(table, str | PathLike):
        return Path(os.fsdecode(table))
    if "pandas" not in sys.modules or not isinstance(table, sys.modules["pandas"].DataFrame):
        raise wrong_argument(name, table, "Give a path or a pandas DataFrame.")
    from precast_cli.files.tables.frame import frame_grid

    return frame_grid(table, f"the {name} DataFrame", limit)
