"""Durations as people and programs spell them. A `ValueError` says what is wrong, and the fix."""

import re
from fractions import Fraction
from itertools import pairwise

from precast_cli.files.values.errors import HeadingError, NotANumberError
from precast_cli.files.values.numbers import Numbers, split_unit
from precast_cli.files.values.units import Quantity, is_time, minutes_in, plain
from precast_cli.model.calendar import DAY
from precast_cli.model.limits import MAX_HOURS

_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?(?: ?([^\W\d]+)\.?)?")
_HOURS_MINUTES = re.compile(r"(\d{1,6}) ?h ?([0-5]?\d)", re.I)
# Programs write elapsed time with its seconds: `1 day, 2:30:00`, `1 days 02:30:00`, `1.02:30:00`, `1-02:30:00`.
_ELAPSED = re.compile(r"([-+]?\d{1,5})( days?(?:, ?| \+)| days? ?|[ .:-])(\d\d?:\d\d:\d\d(?:[.,]\d{1,9})?)", re.I)
_NUMBER = r"(\d{1,9}(?:[.,]\d{1,9})?)"
_ISO = re.compile(rf"P(?:{_NUMBER}W)?(?:{_NUMBER}D)?(?:T(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?)?", re.I)
_TERM = re.compile(rf"{_NUMBER} ?([^\W\d]+(?:\(s\))?)\.?[,:]? ?(?:and |\+ ?)?")


def read_minutes(quantity: Quantity, numbers: Numbers, is_manual: bool = False) -> Fraction:
    """A number with no unit, in the cell or in its header, is hours. Manual work cannot be given in days."""
    value, unit = quantity.value, plain(quantity.unit)
    if quantity.divisor > 1:
        raise quantity.unexplained_scale()
    if isinstance(value, str):
        text = " ".join(plain(value).split())
        if _CLOCK.fullmatch(text) and text.count(":") == 1 and minutes_in(quantity.heading) == 1:
            raise ValueError("could be hours and minutes, or minutes and seconds. Give a plain number of minutes")
        if (elapsed := _elapsed(text)) is not None:
            return elapsed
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


def _elapsed(text: str) -> Fraction | None:
    """Days and a clock time, as a program writes them. Such a day is always 24 hours."""
    match = _ELAPSED.fullmatch(text)
    if not match or (clock := _clock(match[3])) is None:
        return None
    # Python and pandas count forward from a negative day: `-1 day, 23:00:00` is one hour back.
    is_backward = text.startswith("-") and not re.search("[,+]", match[2])
    return int(match[1]) * DAY + (-clock if is_backward else clock)


def _clock(text: str) -> Fraction | None:
    """`2:30`, `2:30:00 h` or `2h30`."""
    if (match := _CLOCK.fullmatch(text)) and minutes_in(match[4] or "h") == 60:
        return int(match[1]) * 60 + int(match[2]) + Fraction((match[3] or "0").replace(",", ".")) / 60
    if match := _HOURS_MINUTES.fullmatch(text):
        return Fraction(int(match[1]) * 60 + int(match[2]))
    return None


def _spelled_out(text: str, numbers: Numbers, is_manual: bool) -> Fraction | None:
    """The forms that have more than one number: terms with ever shorter units, and perhaps a clock time last."""
    clock = None
    if (match := _ISO.fullmatch(text)) and any(match.groups()):
        parts = zip(match.groups(), "wdhms", strict=True)
        terms = [(Fraction(digits.replace(",", ".")), unit) for digits, unit in parts if digits]
    else:
        found = []
        while (clock := _clock(text)) is None and (term := _TERM.match(text)):
            found.append(term.groups())
            text = text[term.end() :]
        lengths = [minutes_in(unit) or 0 for _, unit in found] + [60] * (clock is not None)
        is_in_order = all(longer > shorter > 0 for longer, shorter in pairwise(lengths))
        if not is_in_order or (clock is None and (text or len(found) < 2)):
            return None
        terms = [(numbers.number(digits), unit) for digits, unit in found]
    return sum((number * _length(unit, is_manual, ValueError) for number, unit in terms if number), clock or Fraction())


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
