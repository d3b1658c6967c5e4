"""How wide LaTeX will set a table. The estimates are for its default typeface, which is wider than most."""

import math
from functools import lru_cache
from typing import NamedTuple

from precast_cli.report.tables.table import Heading, Table


class Style(NamedTuple):
    size: int
    em: float  # In points. The typeface is drawn wider at its small sizes.
    padding: float  # In points, on each side of a column.


STYLES = (Style(8, 8.5, 4), Style(8, 8.5, 2), Style(7, 7.97, 2), Style(6, 7.33, 1.5), Style(5, 6.81, 1))
SMALL, SMALLEST = STYLES[-2:]
WRAP_AT = 21  # In ems.
_BOLD = 1.16


@lru_cache(maxsize=4096)
def _ems(text: str) -> float:
    return sum(
        0.3 if char in " .,:;()-Iijlt" else 0.75 if char.isupper() or char in "%<=+mw" else 0.5 if char.isascii() else 1
        for char in text
    )


def lines_of(text: str) -> int:
    """How many lines a cell takes. A line that is broken at a space is seldom full."""
    return math.ceil(_ems(text) / (0.85 * WRAP_AT)) if " " in text and _ems(text) > WRAP_AT else 1


def heading_lines(heading: Heading) -> list[str]:
    """Above numbers, a heading of several words takes two lines, so that its column stays narrow."""
    return [heading.title] if heading.decimals is None else heading.title.rsplit(" ", 1)


def width_of(table: Table, style: Style) -> float:
    """In points."""
    ems = [max(map(_ems, heading_lines(heading))) for heading in table.headings]
    for row in table.rows:
        for column, text in enumerate(table.texts(row)):
            width = WRAP_AT if lines_of(text) > 1 else _ems(text) * (_BOLD if column in row.best else 1)
            ems[column] = max(ems[column], width)
    return sum(
        max(sum(ems[n] * style.em + 2 * style.padding for n in columns), _ems(group) * style.em + 2 * style.padding)
        for group, columns in table.blocks
    )


def parts_within(table: Table, points: float, style: Style = SMALLEST) -> list[Table]:
    """The fewest parts that are each at most that wide, or else the narrowest parts that there are."""
    count = max(1, math.ceil(width_of(table, style) / points))
    while len(parts := table.split(count)) == count and any(width_of(part, style) > points for part in parts):
        count += 1
    return parts
