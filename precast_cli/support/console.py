"""Tables on standard output."""

import sys

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from precast_cli.support.wording import printable


def new_console() -> Console:
    """Output to a file or a pipe is never wrapped."""
    return Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 1000)


def new_table() -> Table:
    return Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1), collapse_padding=True)


def plain(text: str, style: str = "") -> Text:
    return Text(printable(text), style)
