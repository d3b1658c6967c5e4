"""Whether a column holds the right kind of cells to be proposed for a missing one."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date, timedelta
from itertools import islice

from precast_cli.files.tables.grid import Cell, as_quantity, as_text
from precast_cli.files.values.dates import could_be_day_and_month, is_date
from precast_cli.files.values.numbers import split_unit

_HOLD_DATES = ("due_min", "due_max", "deadline", "release", "promised", "since")
_DATE_HEADER = re.compile(
    r"(?<![^\W_])(?:date|dt|fecha)|(?:dated?|datum|termin|[ _]on|[ _]at)\b|日期|日付|交期|日$", re.I
)
_SAMPLE = 50


def could_be(name: str, is_numeric: bool, header: str, cells: Iterable[Cell]) -> bool:
    """It goes by most of the first cells. Only a numeric column takes amounts, and only a moment takes dates."""
    says_date = bool(_DATE_HEADER.search(header))
    kinds = Counter(_kind(cell, says_date) for cell in islice(cells, _SAMPLE))
    kind = kinds.most_common(1)[0][0] if kinds else "date" if says_date else "number"
    if kind == "date":
        return name in _HOLD_DATES
    return kind != ("words" if is_numeric or name == "quantity" else "amount")


def _kind(cell: Cell, says_date: bool) -> str:
    """A plain number or a code could be a name, an amount, or with such a header a date."""
    text = as_text(cell)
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
