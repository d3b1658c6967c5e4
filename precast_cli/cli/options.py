"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from precast_cli.outputs import DEFAULT_DAYS, MOST_DAYS

Command = TypeVar("Command", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)


def together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


encoding = click.option("--encoding", metavar="NAME", help="Text encoding, such as gbk or cp1252. Default: detected.")

input_files = together(
    click.option("--plant", type=PATH, metavar="FILE", help="Plant file. Default: six stages, 8 h shifts every day."),
    click.option("--types", type=PATH, metavar="FILE", help="Table of each component type's hours."),
    click.option("--sheet", metavar="NAME", help="The sheet to read, if a workbook has several."),
    encoding,
    click.option("--decimal", type=click.Choice(["point", "comma"], False), help="Settles 1,600. Default: detected."),
    click.option(
        "--date-order", type=click.Choice(["dmy", "mdy"], False), help="Settles 03/04/2027. Default: detected."
    ),
    click.option("--skip-hidden", is_flag=True, help="Leave out rows that are hidden, filtered or struck through."),
)

plan_outputs = together(
    click.option("--json", "as_json", is_flag=True, help="Print the plan as JSON."),
    click.option("--out", type=PATH, metavar="DIR", help="Write plan.json, .csv, .xlsx and .html into this folder."),
    click.option(
        "--days",
        type=click.IntRange(0, MOST_DAYS),
        default=DEFAULT_DAYS,
        metavar="N",
        help=f"With --out: write day sheets for so many working days. Default: {DEFAULT_DAYS}.",
    ),
    click.option("--no-reasons", is_flag=True, help="Skip the rejection reasons, which take long on a huge book."),
)
