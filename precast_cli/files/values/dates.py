"""Dates as people spell them. A `ValueError` says what is wrong, and the fix."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache

from precast_cli.files.values.errors import AmbiguousValueError

EXCEL_DAY_ZERO = datetime(1899, 12, 30)

_MONTHS = (
    "january januar janvier enero ene",
    "february februar février févr febrero",
    "march märz mär mrz mars marzo",
    "april avril avr abril abr",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet juil julio",
    "august août agosto ago",
    "september sept septembre septiembre",
    "october oktober okt octobre octubre",
    "november novembre noviembre",
    "december dezember dez décembre déc diciembre dic",
)
_MONTH_NUMBERS = {name: number for number, names in enumerate(_MONTHS, 1) for name in (names[:3], *names.split())}

_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? *|(?:星期|周)[一二三四五六日天]")
_TIME = re.compile(
    r"(?:(?<=\d)t|,? (?:at )?|(?<=日))(?P<half>上午|下午)? ?(?P<hour>\d{1,2})"
    r"(?:[:h时](?P<minute>\d\d)分?(?::(?P<second>\d\d)(?:[.,]\d+)?)?|(?= ?[ap]\.?m))"
    r" ?(?P<meridiem>[ap]\.?m\.?)? ?(?P<zone>z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.年] ?)(\d{1,2})(?:[-/.月] ?)(\d{1,2})[日.]?|((?:19|20)\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_NAME, _DAY, _GAP = r"(?P<month>[^\W\d_]{3,10})\.?", r"(?P<day>\d{1,2})(?:st|nd|rd|th|\.)?", "[-/, ]*"
_NAMED = tuple(
    re.compile(_GAP.join(parts))
    for parts in (
        (_DAY, "(?:of )?" + _NAME, r"(?P<year>\d{4}|\d\d)"),
        (_NAME, _DAY + "[-/, ]", r"(?P<year>\d{4}|\d\d)"),
        (r"(?P<year>\d{4})", _NAME, _DAY),
    )
)


@lru_cache(maxsize=65536)
def _split(text: str) -> tuple[str, re.Match[str] | None]:
    plain = _WEEKDAY.sub("", " ".join(unicodedata.normalize("NFKC", text[:100]).lower().split())).strip()
    time = _TIME.search(plain)
    return plain[: time.start()].strip() if time else plain, time


@lru_cache(maxsize=65536)
def is_date(text: str) -> bool:
    day = _split(text)[0]
    if _YEAR_FIRST.fullmatch(day) or _YEAR_LAST.fullmatch(day):
        return True
    return any((match := pattern.fullmatch(day)) and match["month"] in _MONTH_NUMBERS for pattern in _NAMED)


def time_of_day(text: str) -> timedelta | None:
    """The time in a date's text, which tells 24:00 from 00:00 of the next day."""
    time = _split(text)[1]
    return _time_of_day(time) if time else None


def could_be_day_and_month(text: str) -> bool:
    """In either order, as in 4.3, 25/3, 3-25 and 0403."""
    match = re.fullmatch(r"(\d\d?)[.,/-](\d\d?)\.?|(0\d)(\d\d)", _split(text)[0])
    low, high = sorted(int(part) for part in match.groups() if part) if match else (0, 0)
    return 1 <= low <= 12 and high <= 31


class Dates:
    """Reads the dates of one file. `03/04/2027` is settled by the option, or else by the file's other dates."""

    def __init__(self, texts: Iterable[str] = (), order: str | None = None) -> None:
        shown = set()
        for text in set(texts):
            if (match := _YEAR_LAST.fullmatch(_split(text)[0])) and (int(match[1]) > 12) != (int(match[3]) > 12):
                shown.add("dmy" if int(match[1]) > 12 else "mdy")
        self._is_mixed = len(shown) > 1 and not order
        self._order = order or (shown.pop() if len(shown) == 1 else None)

    def read(self, text: str) -> date | datetime:
        """A `datetime` if the text has a time of day."""
        day_text, time = _split(text)
        year, month, day = self._fields(day_text)
        try:
            midnight = datetime(year + 2000 if year < 100 else year, month, day)
        except ValueError:
            raise ValueError("is no day in the calendar. Write it like 2027-03-25") from None
        if not 1900 <= midnight.year < 9000:
            raise ValueError("has an unlikely year. Write it like 2027-03-25")
        return midnight + _time_of_day(time) if time else midnight.date()

    def _fields(self, text: str) -> tuple[int, int, int]:
        if match := _YEAR_FIRST.fullmatch(text):
            year, month, day = (int(part) for part in match.groups() if part)
            return year, month, day
        if match := _YEAR_LAST.fullmatch(text):
            first, second = int(match[1]), int(match[3])
            # No locale in common use puts the month first between dots.
            order = self._order or ("dmy" if first == second or (match[2] == "." and not self._is_mixed) else None)
            if order is None and (first > 12 or second > 12) and not self._is_mixed:
                order = "dmy" if first > 12 else "mdy"
            if order is None:
                why = "the file has both orders" if self._is_mixed else "nothing else in the file settles it"
                raise AmbiguousValueError(
                    f"could have the day or the month first, and {why}",
                    "Give --date-order dmy or --date-order mdy, or write it like 2027-03-25",
                )
            return (int(match[4]), second, first) if order == "dmy" else (int(match[4]), first, second)
        for pattern in _NAMED:
            if (match := pattern.fullmatch(text)) and match["month"] in _MONTH_NUMBERS:
                return int(match["year"]), _MONTH_NUMBERS[match["month"]], int(match["day"])
        raise ValueError("is not a date. Write it like 2027-03-25 or 2027-03-25 14:30")


def _time_of_day(time: re.Match[str]) -> timedelta:
    if time["zone"]:
        raise ValueError("has a time zone, but times are the plant's wall-clock times. Write it without the zone")
    hour, minute, second = (int(time[part] or 0) for part in ("hour", "minute", "second"))
    if (half := time["meridiem"] or time["half"]) and hour <= 12:
        hour = hour % 12 + (12 if half[0] in "p下" else 0)
    if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0):
        raise ValueError("is no time of day. Write it like 2027-03-25 14:30")
    return timedelta(hours=hour, minutes=minute, seconds=second)
