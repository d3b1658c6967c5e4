"""Whether a column holds the right kind of cells to be proposed for a missing one."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from statistics import mode
from typing import Literal, TypeAlias

from precast_cli.files.tables.grid import Cell, as_quantity, as_text
from precast_cli.files.values.dates import could_be_day_and_month, is_date
from precast_cli.files.values.numbers import split_unit

_HOLD_DATES = ("due_min", "due_max", "deadline", "release", "promised", "make_by", "since")
_DATE_HEADER = re.compile(
    r"(?<![^\W_])(?:date|dt|fecha)|(?:dated?|datum|termin|[ _]on|[ _]at)\b|日期|日付|交期|日$", re.I
)
_SAMPLE = 20


Kind: TypeAlias = Literal["date", "amount", "number", "words"]


def kinds_of(headers: Iterable[str], rows: Iterable[Mapping[str, Cell]]) -> dict[str, Kind]:
    """Each column's kind is that of most of its first cells."""
    samples: dict[str, list[Cell]] = {header: [] for header in headers}
    for row in rows:
        for header in row.keys() & samples.keys():
            if len(samples[header]) < _SAMPLE:
                samples[header].append(row[header])
    kinds: dict[str, Kind] = {}
    for header, cells in samples.items():
        says_date = bool(_DATE_HEADER.search(header))
        kinds[header] = mode([_kind(cell, says_date) for cell in cells] or ["date" if says_date else "number"])
    return kinds


def could_be(name: str, is_numeric: bool, kind: Kind) -> bool:
    """Only a numeric column takes amounts, and only a moment takes dates."""
    if kind == "date":
        return name in _HOLD_DATES
    return kind != ("words" if is_numeric or name == "quantity" else "amount")


def _kind(cell: Cell, says_date: bool) -> Kind:
    """A plain number or a code could be a name, an amount, or with such a header a date."""
    text = as_text(cell)[:200]
    if isinstance(cell, date) or (is_date(text) and not text.isdigit()):
        return "date"
    if not any(map(str.isdigit, text)):
        return "words"
    if says_date or ("/" in text and could_be_day_and_month(text)):
        return "date"
    quantity = as_quantity(cell)
    unit = split_unit(text)[1] if isinstance(cell, str) else quantity.unit
    # `R12` and `7D` are more likely names than rands and days, and so is a number that is shown as `PO-0007`.
    is_amount = isinstance(cell, timedelta) or bool(re.search(r"[€$£¥%]", unit)) or (unit and " " in text)
    return "amount" if is_amount else "number"
