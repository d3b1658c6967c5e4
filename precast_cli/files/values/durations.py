"""Durations as people and programs spell them. A `ValueError` says what is wrong, and the fix."""

import re
from fractions import Fraction
from itertools import pairwise

from precast_cli.files.values.errors import HeadingError, NotANumberError
from precast_cli.files.values.numbers import Numbers, split_unit
from precast_cli.files.values.units import Quantity, is_time, minutes_in, plain
from precast_cli.model.calendar import DAY
from precast_cli.model.limits import MAX_HOURS

_CLOCK = re.compile(r"(?:(\d{1,5}) days?,? *)?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?(?: ?(?:h|hrs?))?")
_HOURS_MINUTES = re.compile(r"(\d{1,6}) ?h ?([0-5]?\d)", re.I)
_NUMBER = r"(\d{1,9}(?:[.,]\d{1,9})?)"
_ISO = re.compile(rf"P(?:{_NUMBER}W)?(?:{_NUMBER}D)?(?:T(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?)?", re.I)
_TERM = re.compile(rf"{_NUMBER} ?([^\W\d]+)\.?(?:,? (?:and )?)?")


def read_minutes(quantity: Quantity, numbers: Numbers, is_manual: bool = False) -> Fraction:
    """A number with no unit, in the cell or in its header, is hours. Manual work cannot be given in days."""
    value, unit = quantity.value, plain(quantity.unit)
    if isinstance(value, str):
        text = plain(value)
        if _CLOCK.fullmatch(text) and text.count(":") == 1 and minutes_in(quantity.heading) == 1:
            raise ValueError("could be hours and minutes, or minutes and seconds. Give a plain number of minutes")
        if (spelled := _spelled_out(text.removeprefix("-"), numbers, is_manual)) is not None:
            return -spelled if text.startswith("-") else spelled
        value, unit = split_unit(text)
    try:
        number = numbers.number(value)
    except NotANumberError:
        raise NotANumberError("3.4, 3:24 or 204 min") from None
    if unit or not quantity.heading:
        return number * _length(unit or "h", is_manual and number != 0, ValueError)
    return number * _length(quantity.heading, is_manual, HeadingError)


def round_minutes(exact: Fraction, is_signed: bool = False) -> int:
    if exact < 0 and not is_signed:
        raise ValueError("is negative. Give 0 or more")
    if abs(exact) > MAX_HOURS * 60:
        raise ValueError(f"is past the limit of ten years ({MAX_HOURS:,} hours). Check the value and its unit")
    return (2 * exact + 1) // 2


def was_rounded(exact: Fraction) -> bool:
    """20 minutes cannot be written exactly in hours, so 0.333333 counts as exact."""
    return exact.denominator > 1 and abs(exact - round(exact)) > Fraction(1, 10_000)


def _spelled_out(text: str, numbers: Numbers, is_manual: bool) -> Fraction | None:
    """The forms that have more than one number."""
    if match := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (Fraction(part or 0) for part in match.groups())
        return (days * 24 + hours) * 60 + minutes + seconds / 60
    if match := _HOURS_MINUTES.fullmatch(text):
        return Fraction(int(match[1]) * 60 + int(match[2]))
    if (match := _ISO.fullmatch(text)) and any(match.groups()):
        parts = zip(match.groups(), "wdhms", strict=True)
        terms = [(Fraction(digits.replace(",", ".")), unit) for digits, unit in parts if digits]
    elif len(found := _TERM.findall(text)) > 1 and not _TERM.sub("", text):
        lengths = [minutes_in(unit) or 0 for _, unit in found]
        if not all(longer > shorter > 0 for longer, shorter in pairwise(lengths)):
            return None
        terms = [(numbers.number(digits), unit) for digits, unit in found]
    else:
        return None
    return sum((number * _length(unit, is_manual, ValueError) for number, unit in terms if number), Fraction(0))


def _length(unit: str, is_manual: bool, error: type[ValueError]) -> Fraction:
    minutes = minutes_in(unit)
    if minutes is None:
        why = "has no fixed length" if is_time(unit) else "is no known unit of time"
        raise error(f"is in '{unit}', which {why}. Give hours or minutes")
    if is_manual and minutes >= DAY:
        raise error(
            f"counts {'days' if minutes == DAY else 'weeks'}, which is ambiguous for manual work: "
            "a day could be 24 hours or one shift. Give hours or minutes"
        )
    return minutes
