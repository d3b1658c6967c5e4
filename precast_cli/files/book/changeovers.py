"""The columns of an order book that its plant's changeovers go by."""

import logging
from collections.abc import Collection

from precast_cli.files.tables.blanks import is_blank
from precast_cli.files.tables.table import Table
from precast_cli.model.changeover import Changeover
from precast_cli.model.names import KnownNames
from precast_cli.model.order import Order
from precast_cli.model.plant import Plant
from precast_cli.support.errors import nearest, suggest
from precast_cli.support.wording import some_of

log = logging.getLogger("precast")

_MOST_COMPARISONS, _MOST_NAMED = 2_000, 5  # Of two values, in the search for misspelt ones.


def require_changeover_columns(table: Table, plant: Plant) -> None:
    for changeover in plant.changeovers:
        by = changeover.by
        if by == "order" or (by in table.columns if by == "type" else changeover.header_among(table.others)):
            continue
        if by != "type" and changeover.header_among(table.columns):
            cause = f"a changeover goes by '{by}', but that column has another meaning"
            fix = "In the plant file, let it go by 'type', 'order' or a column of your own."
        else:
            cause = f"the column '{by}' is missing, and a changeover in the plant file goes by it"
            fix = f"Add the column, or correct 'by'. {suggest(by, ['type', 'order', *table.others])}"
        table.complain(table.header_number, None, f"{cause}. {fix}")


def warn_of_changeover_values(table: Table, plant: Plant, orders: tuple[Order, ...]) -> None:
    """Values count exactly as they are written, so a slip of the pen would add changeovers or hide a table's rows."""
    warnings: dict[str, None] = {}
    for changeover in plant.changeovers:
        in_book = dict.fromkeys(filter(None, map(changeover.value_of, orders)))
        in_table = {value for pair in changeover.table for value in pair} - {""}
        names = KnownNames([*in_book, *in_table, *filter(None, changeover.set_for)])
        column = f"{table.place}, column {changeover.by}"
        homes = dict.fromkeys(changeover.set_for, " (in set_for)") | dict.fromkeys(in_table, " (in the table)")
        homes |= dict.fromkeys(in_book, "")
        spellings = (each for each in map(names.alike, in_book) if len(each) > 1)
        alike = dict.fromkeys(" and ".join(repr(value) + homes[value] for value in each) for each in spellings)
        if alike:
            unused = " The table's rows with such a value are not used." * any(
                "(in the table)" in each for each in alike
            )
            warnings[
                f"{column}: these values of the book or the plant differ only in letter case, spaces or how a number "
                f"is written: {some_of(list(alike))}. A changeover takes them for different values.{unused} If they "
                "are the same, spell them alike."
            ] = None
        for value, meant in _misspelt(changeover, in_book, names):
            warnings[
                f"{column}: no order has the value '{value}'{homes[value]}, but some have '{meant}'. If they are the "
                "same, spell them alike."
            ] = None
        if blanks := [repr(value) for value in in_book if is_blank(value) and value not in in_table]:
            warnings[
                f"{column}: a changeover takes {some_of(blanks)} for a value like any other. "
                "If those pieces need no changeover, leave their cells empty."
            ] = None
        if in_table and in_book and in_table.isdisjoint(in_book) and not alike:
            warnings[
                f"{column}: none of its values is in the changeover's table, which has {some_of(sorted(in_table))}. "
                "Check that 'by' names the right column."
            ] = None
    for warning in warnings:
        log.warning(warning)


def _misspelt(changeover: Changeover, in_book: Collection[str], names: KnownNames) -> list[tuple[str, str]]:
    """Values of the plant that no order has, each with the book's value that it looks like.

    A table often has values that today's book lacks. So one is not suspect if the table pairs it with the book's
    value, or has a row of its own for that value in the same place.
    """
    plants = dict.fromkeys([*(value for pair in changeover.table for value in pair), *changeover.set_for])
    absent = [value for value in plants if value and not any(each in in_book for each in names.alike(value))]
    if changeover.by == "order" or len(absent) * len(in_book) > _MOST_COMPARISONS:
        return []
    suspects = []
    for value in absent:
        # Values such as W10 and W11 differ on purpose.
        meant = nearest(value, [each for each in in_book if _digits(each) == _digits(value)], 0.75)
        rows = [pair for pair in changeover.table if value in pair] if meant else []
        mended = ((meant if old == value else old, meant if new == value else new) for old, new in rows)
        if meant and not any(old == new or (old, new) in changeover.table for old, new in mended):
            suspects.append((value, meant))
    return suspects[:_MOST_NAMED]


def _digits(value: str) -> str:
    return "".join(filter(str.isdigit, value))
