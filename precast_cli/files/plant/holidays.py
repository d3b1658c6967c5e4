"""A plant file's holidays: single days, ranges with both ends included, and days that come every year."""

import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, timedelta
from typing import Any, NamedTuple

from precast_cli.files.values.dates import Dates, is_date, time_of_day
from precast_cli.model.limits import MAX_DAYS

log = logging.getLogger("precast")

_BETWEEN = re.compile(r" (?:to|until|bis|-) | ?(?:\.{2,9}|[–—~至]) ?|(?<=\d{4}-\d\d-\d\d)/|(?<=:\d\d)[/-](?=\d{4}-)")
_WINDOW = re.compile(r"(\d\d?:\d\d(?::\d\d)?) ?(?:[-–]|to) ?(\d\d?:\d\d(?::\d\d)?)$")
_EXAMPLE = "{from: 2027-12-24, to: 2027-12-31}"
_DAY = timedelta(days=1)
_LAST_MINUTE = timedelta(hours=23, minutes=59)
_MONTH_AND_DAY = re.compile(r"(?:--)?(\d\d?)-(\d\d?)")
_LEAP_YEAR = 2028


class Holiday(NamedTuple):
    """Both days are part of it. If it `is_yearly`, it is one day, and the year means nothing."""

    first: date
    last: date
    is_yearly: bool = False


def ends_of(text: str) -> list[str]:
    """The two dates of a range that is written as text. Any other text comes back whole."""
    short = " ".join(text[:200].split())
    if window := _WINDOW.search(short):  # As in `2027-03-09 00:00-24:00`.
        parts = [short[: window.start()] + clock for clock in window.groups()]
    else:
        parts = _BETWEEN.split(short)
    return parts if len(parts) == 2 and all(map(is_date, parts)) else [text]


def read_holiday(value: Any, dates: Dates) -> Holiday:
    if isinstance(value, dict) and value.keys() == {"yearly"}:
        day = _yearly_day(value["yearly"], dates)
        return Holiday(day, day, is_yearly=True)
    if isinstance(value, dict) and value.keys() == {"from", "to"} and all(value.values()):
        ends = [str(value["from"]), str(value["to"])]
    elif isinstance(value, str):
        ends = ends_of(value)
    else:
        raise ValueError(
            f"this is neither a date nor a range. Write it like 2027-03-09, {_EXAMPLE} or {{yearly: 12-25}}"
        )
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
    return Holiday(first, last)


def _yearly_day(value: Any, dates: Dates) -> date:
    text = value.strip()[:60] if isinstance(value, str) else ""
    with suppress(ValueError):
        if match := _MONTH_AND_DAY.fullmatch(text):
            return date(_LEAP_YEAR, int(match[1]), int(match[2]))
        if any(map(str.isalpha, text)) and any(map(str.isdigit, text)):  # A month's name leaves no doubt.
            return dates.read(f"{text} {_LEAP_YEAR}")
    raise ValueError(
        f"'yearly' takes one month and day{f', not {text!r}' * bool(text)}. Write it like {{yearly: 12-25}}"
    )


def _ranges(holidays: Iterable[Holiday], start: date) -> Iterator[tuple[date, date]]:
    """A yearly holiday counts from the year before `start` until ten years after it."""
    for first, last, is_yearly in set(holidays):
        if not is_yearly:
            yield first, last
            continue
        for year in range(start.year - 1, start.year + 11):
            with suppress(ValueError):  # Most years have no 29 February.
                if (day := date(year, first.month, first.day)).toordinal() - start.toordinal() <= MAX_DAYS:
                    yield day, day


def days_off(holidays: Iterable[Holiday], start: date) -> frozenset[date]:
    """Each day is visited once, however the ranges overlap, and none that is more than ten years past."""
    days: list[int] = []
    reached = start.toordinal() - MAX_DAYS
    for first, last in sorted(_ranges(holidays, start)):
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
