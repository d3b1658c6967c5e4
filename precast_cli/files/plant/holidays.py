"""A plant file's holidays: single days, and ranges with both ends included."""

import re
from collections.abc import Iterable
from datetime import date
from typing import Any

from precast_cli.files.values.dates import Dates, is_date, time_of_day
from precast_cli.model.limits import MAX_DAYS

_BETWEEN = re.compile(r"\s+(?:to|until|bis|-)\s+|\s*(?:\.\.+|[–—~至])\s*|(?<=\d{4}-\d\d-\d\d)/")
_EXAMPLE = "{from: 2027-12-24, to: 2027-12-31}"


def ends_of(text: str) -> list[str]:
    """The two dates of a range that is written as text. Any other text comes back whole."""
    parts = _BETWEEN.split(text[:200])
    return parts if len(parts) == 2 and all(map(is_date, parts)) else [text]


def read_holiday(value: Any, dates: Dates) -> tuple[date, date]:
    """Its first and its last day."""
    if isinstance(value, dict) and value.keys() == {"from", "to"} and all(value.values()):
        ends = [str(value["from"]), str(value["to"])]
    elif isinstance(value, str):
        ends = ends_of(value)
    else:
        raise ValueError(f"this is neither a date nor a range. Write it like 2027-03-09 or {_EXAMPLE}")
    first, last = _whole_day(ends[0], dates), _whole_day(ends[-1], dates)
    if last < first:
        raise ValueError(f"the range ends on {last}, before it begins on {first}. Swap the two, or check the year")
    return first, last


def days_off(holidays: Iterable[tuple[date, date]], start: date) -> frozenset[date]:
    """Each day is visited once, however the ranges overlap, and none that is more than ten years past."""
    days: list[int] = []
    reached = start.toordinal() - MAX_DAYS
    for first, last in sorted(holidays):
        days += range(max(first.toordinal(), reached + 1), last.toordinal() + 1)
        reached = max(reached, last.toordinal())
    return frozenset(map(date.fromordinal, days))


def _whole_day(text: str, dates: Dates) -> date:
    """Programs write a date with 00:00."""
    try:
        if re.search(r"\d:\d\d ?(?:[-–]|to) ?\d\d?:\d\d", text) or time_of_day(text):
            raise ValueError(
                "has a time of day, but a holiday is a whole day. Leave the time out. "
                "Part of a day goes under the key 'closed', which needs 'format: 2'"
            )
        return date.fromordinal(dates.read(text).toordinal())
    except ValueError as error:
        raise ValueError(f"'{text}' {error}") from error
