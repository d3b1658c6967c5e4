"""The columns of an order book that a plant file picks for the call list and the day sheets."""

import logging
from typing import NamedTuple

from precast_cli.files.book.columns import MOMENTS, PIECE_MOMENTS
from precast_cli.files.text import fold
from precast_cli.model.instance import Instance
from precast_cli.model.order import Order
from precast_cli.support.errors import suggest

log = logging.getLogger("precast")

CONTACTS = ("customer", "site")  # These bear on no plan, and stay among an order's other columns.
_TEXTS = ("order", "type", "together", "line", "quantity")
_DATES = (*MOMENTS, *PIECE_MOMENTS)


class Label(NamedTuple):
    """A column that says something about each order."""

    header: str
    attribute: str | None  # Of an `Order`. None for one of its other columns.

    @property
    def is_date(self) -> bool:
        return self.attribute in _DATES

    def text(self, order: Order) -> str:
        return str(getattr(order, self.attribute)) if self.attribute else order.other_columns.get(self.header, "")


def label_named(instance: Instance, header: str) -> Label | None:
    """By the book's own header or by our name for it, in any letter case. Hours and money are no labels."""
    own, others = instance.plant.own_headers, instance.orders[0].other_columns
    labels = [Label(each, None) for each in others]
    labels += [
        Label(each, "name" if name == "order" else name)
        for name in (*_TEXTS, *_DATES)
        for each in (own.get(name, name), name)
    ]
    wanted = fold(header)
    return Label(header, None) if header in others else next((x for x in labels if fold(x.header) == wanted), None)


def contact_labels(instance: Instance) -> dict[str, Label]:
    """Those of `CONTACTS` that the book has."""
    found = {
        name: label_named(instance, header or name) or label_named(instance, name) for name, header in _named(instance)
    }
    return {name: label for name, label in found.items() if label and not label.is_date}


def day_sheet_labels(instance: Instance) -> list[Label]:
    contacts = contact_labels(instance)
    found = (label_named(instance, each) or contacts.get(fold(each)) for each in instance.plant.day_sheet_columns)
    return list(dict.fromkeys(filter(None, found)))


def warn_of_missing_labels(instance: Instance) -> None:
    """A missing one is no error, since the plan is the same without it."""
    contacts, others = contact_labels(instance), list(instance.orders[0].other_columns)
    for name, header in _named(instance):
        if header and name not in contacts:
            log.warning(
                f"The order book has no column of names called '{header}', so the call list names no {name}. "
                f"Correct 'columns' in the plant file. {suggest(header, others) if others else ''}".strip()
            )
    for header in instance.plant.day_sheet_columns:
        if not label_named(instance, header) and fold(header) not in contacts:
            log.warning(
                f"The day sheets cannot show '{header}', because the order book has no such column, or it holds "
                "hours or money. Correct 'day_sheet_columns' in the plant file. "
                + suggest(header, [*others, *(instance.plant.own_headers.get(name, name) for name in _DATES)])
            )


def _named(instance: Instance) -> list[tuple[str, str]]:
    """Each of `CONTACTS`, with the header that the plant gives for it."""
    return list(zip(CONTACTS, (instance.plant.customer_column, instance.plant.site_column), strict=True))
