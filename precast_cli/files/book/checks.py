"""What only an order book as a whole can show."""

import logging
import re

from precast_cli.files.tables.grid import as_quantity, as_text
from precast_cli.files.tables.table import Record, Table
from precast_cli.files.text import fold
from precast_cli.files.values.amounts import currencies_of
from precast_cli.files.values.currencies import LOCAL, codes_of, is_currency
from precast_cli.model.instance import Order
from precast_cli.model.plant import Plant
from precast_cli.support.errors import nearest
from precast_cli.support.wording import some_of

log = logging.getLogger("precast")

_MOST_COMPARISONS = 200_000  # Of two names, in the search for misspelt types.

_CURRENCY_COLUMNS = {"currency", "curr", "ccy", "währung", "devise", "moneda", "valuta", "币种"}


def warn_of_unserved_types(table: Table, plant: Plant, orders: tuple[Order, ...]) -> None:
    """A misspelt type would let its orders go without their moulds, or keep them off a line."""
    resources = dict.fromkeys(resource for line in plant.all_lines for resource in line.plant.resources)
    present = {order.type.casefold(): order.type for order in orders}
    if any(resource.types for resource in resources) and list(present) == [""]:
        log.warning(f"{table.place}: no order has a type, so none needs the resources that list types.")
    of_resources = [(f"the resource '{each.name}'", each.types) for each in resources]
    of_lines = [(f"the line '{line.name}'", line.types) for line in plant.lines]
    for owners, effect in ((of_resources, "needs none of it"), (of_lines, "it does not take")):
        listed = {name.casefold() for _, types in owners for name in types}
        unlisted = [name for folded, name in present.items() if folded not in listed]
        absent = ((owner, name) for owner, types in owners for name in sorted(types) if name.casefold() not in present)
        for owner, name in list(dict.fromkeys(absent))[: _MOST_COMPARISONS // (len(unlisted) + 1)]:
            if similar := nearest(name, unlisted, 0.75):
                log.warning(
                    f"{table.place}: no order has the type '{name}' of {owner}, but some have "
                    f"'{similar}', which {effect}. If they are the same, spell them alike."
                )
        if owners is of_resources:
            _warn_of_strays(table, of_resources, unlisted, present)


def _warn_of_strays(
    table: Table, owners: list[tuple[str, frozenset[str]]], unlisted: list[str], present: dict[str, str]
) -> None:
    """Of a type that only some orders misspell, so that the resource's own type is in the book too."""
    served = {name: owner for owner, types in owners for name in sorted(types) if name.casefold() in present}
    for name in unlisted[: _MOST_COMPARISONS // (len(served) + 1)] if served else ():
        digits = [each for each in served if re.sub(r"\D", "", each) == re.sub(r"\D", "", name)]
        if similar := nearest(name, digits, 0.85):
            log.warning(
                f"{table.place}: orders of the type '{name}' need none of {served[similar]}, which is for "
                f"'{similar}'. If they are the same, spell them alike."
            )


def warn_of_promises_past_deadlines(table: Table, orders: tuple[Order, ...]) -> None:
    dated = ((order.name, order.promised, order.deadline) for order in orders)
    if late := [name for name, promise, last in dated if promise is not None and last is not None and promise > last]:
        log.warning(
            f"{table.place}: promised for a date after the deadline: {some_of(late)}. The deadline still holds, so "
            "move it too if the customer has agreed to the later date."
        )


def check_currencies(table: Table, records: list[Record], amounts: list[str]) -> None:
    """In cells, number formats, headers, and a column of its own."""
    named: dict[str, tuple[int, str]] = {}
    for column in (*amounts, *(other for other in table.others if fold(other) in _CURRENCY_COLUMNS)):
        rows = {record.cells[column]: record.number for record in reversed(records) if column in record.cells}
        for cell, row in sorted(rows.items(), key=lambda item: item[1]):
            found = currencies_of(as_quantity(cell)) if column in amounts else filter(is_currency, [as_text(cell)])
            for currency in found:
                named.setdefault(currency, (row, column))
    if named.pop(LOCAL, None) and named:
        log.warning(f"{table.place}: amounts in the computer's own currency were taken to be in {next(iter(named))}.")
    first = next(iter(named), "")
    possible = codes_of(first)
    for currency, (row, column) in named.items():
        if not (possible := possible & codes_of(currency)):
            other = f"{table.row_name(named[first][0])} has {named[first][1]} in {first}"
            table.complain(row, column, f"this is in {currency}, but {other}. Use one currency.")
            return
