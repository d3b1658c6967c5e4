"""A plant file's holidays: single days, and ranges with both ends included."""

import logging
import re
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from precast_cli.files.values.dates import Dates, is_date, time_of_day
from precast_cli.model.limits import MAX_DAYS

log = logging.getLogger("precast")

_BETWEEN = re.compile(r" (?:to|until|bis|-) | ?(?:\.{2,9}|[–—~至]) ?|(?<=\d{4}-\d\d-\d\d)/|(?<=:\d\d)[/-](?=\d{4}-)")
_WINDOW = re.compile(r"(\d\d?:\d\d(?::\d\d)?) ?(?:[-–]|to) ?(\d\d?:\d\d(?::\d\d)?)$")
_EXAMPLE = "{from: 2027-12-24, to: 2027-12-31}"
_DAY = timedelta(days=1)
_LAST_MINUTE = timedelta(hours=23, minutes=59)


def ends_of(text: str) -> list[str]:
    """The two dates of a range that is written as text. Any other text comes back whole."""
    short = " ".join(text[:200].split())
    if window := _WINDOW.search(short):  # As in `2027-03-09 00:00-24:00`.
        parts = [short[: window.start()] + clock for clock in window.groups()]
    else:
        parts = _BETWEEN.split(short)
    return parts if len(parts) == 2 and all(map(is_date, parts)) else [text]


def read_holiday(value: Any, dates: Dates) -> tuple[date, date]:
    """Its first and its last day."""
    if isinstance(value, dict) and value.keys() == {"from", "to"} and all(value.values()):
        ends = [str(value["from"]), str(value["to"])]
    elif isinstance(value, str):
        ends = ends_of(value)
    else:
        raise ValueError(f"this is neither a date nor a range. Write it like 2027-03-09 or {_EXAMPLE}")
    (first, begins), (last, stops) = _day_and_time(ends[0], dates), _day_and_time(ends[-1], dates)
    if begins == _DAY and len(ends) > 1:
        first, begins = first + _DAY, None
    if begins or (stops and stops < _LAST_MINUTE):
        raise ValueError(
            f"'{ends[0] if begins else ends[-1]}' has a time of day, but a holiday is a whole day. Leave the time out. "
            "Part of a day goes under the key 'closed', which needs 'format: 2'"
        )
    if stops == timedelta(0) and last > first:
        log.warning(
            f"The holiday from {first} ends at 00:00 on {last}, so {last} is not part of it. "
            "To include that day, leave the time out."
        )
        last -= _DAY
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


def _day_and_time(text: str, dates: Dates) -> tuple[date, timedelta | None]:
    """The day as it is written, so that 24:00 stays on it."""
    try:
        moment, clock = dates.read(text), time_of_day(text)
    except ValueError as error:
        raise ValueError(f"'{text[:60]}' {error}") from error
    return date.fromordinal(moment.toordinal() - (clock == _DAY)), clock
