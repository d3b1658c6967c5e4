"""Numbers, amounts and durations as people spell them. A `ValueError` says what is wrong, and the fix."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from precast_cli.files.values.errors import AmbiguousValueError, NotANumberError

_CURRENCY = (
    r"[A-Z]{0,2}[$€£¥₹₩₽₺₪฿]|元|(?i:USD|EUR|GBP|CNY|RMB|JPY|CHF|CAD|AUD|NZD|INR|SEK|NOK|DKK|PLN|CZK|kr\.?|zł|Kč)"
)
_AMOUNT = re.compile(rf"([-+]?)\s*({_CURRENCY})?\s*(.*?)\s*({_CURRENCY})?\s*(?:/\s*(?:h|hr|hour))?", re.S)
_UNIT = re.compile(r"(.*?)\s*(h|hrs?|hours?|小时|mins?|minutes?|分钟)\.?", re.I | re.S)
_CLOCK = re.compile(r"(?:(\d{1,5}) days?,? *)?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?(?: ?h)?")
_HOURS_MINUTES = re.compile(r"(\d{1,6}) ?h ?([0-5]?\d) ?(?:m|min)?", re.I)
_DIGITS = re.compile(r"([-+]?)([\d.,' ]{1,60}?)(?:[eE]([-+]?\d{1,3}))?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])(?:\d{3}\1|\d{2}\1)*\d{3}")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_MARKS = {"point": ".", "comma": ","}


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'").strip().lstrip("'")


@lru_cache(maxsize=65536)
def _without_currency(text: str) -> tuple[str, str]:
    match = _AMOUNT.fullmatch(_plain(text)[:200])
    assert match
    sign, before, digits, after = match.groups()
    return sign + re.sub(r"[.,]-$", "", digits), before or after or ""


def currency_sign(text: str) -> str:
    """The sign that an amount carries, if any; currency codes are left out."""
    sign = _without_currency(text)[1][-1:]
    return sign if sign and unicodedata.category(sign) == "Sc" else ""


def _decimal_mark(digits: str) -> str | None:
    """The mark that these digits show to be the decimal one."""
    marks = re.findall("[.,]", digits)
    if not marks or _EITHER_WAY.fullmatch(digits):
        return None
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return str(marks[-1])


class Numbers:
    """Reads the numbers of one file. `1,600` is settled by the option, or else by the file's other numbers."""

    def __init__(self, texts: Iterable[str] = (), decimal: str | None = None, usual_mark: str | None = None) -> None:
        shown = set()
        for text in set(texts):
            bare = _without_currency(text)[0]
            unit = _UNIT.fullmatch(bare)
            if (match := _DIGITS.fullmatch(unit[1] if unit else bare)) and self._split(match[2], None):
                shown.add("." if match[3] and "." in match[2] else _decimal_mark(match[2]))
        shown -= {None}
        self._mark = _MARKS[decimal] if decimal else shown.pop() if len(shown) == 1 else None
        self._usual_mark = None if shown else usual_mark

    def number(self, text: str) -> Fraction:
        if text.isascii() and text.isdigit() and len(text) < 30:
            return Fraction(int(text))
        plain = _plain(text)
        if plain.startswith("(") and plain.endswith(")") and len(plain) < 60:
            return -self.amount(plain[1:-1])
        if plain.lower().lstrip("+-.") in ("nan", "inf", "infinity", "∞"):
            raise ValueError("is not a finite number. Give an ordinary number")
        match = _DIGITS.fullmatch(plain)
        if not match:
            raise NotANumberError
        sign, digits, exponent = match.groups()
        mark = _decimal_mark(digits)
        if _EITHER_WAY.fullmatch(digits):
            mark = (
                digits[-4] if exponent else self._mark or (self._usual_mark if self._usual_mark == digits[-4] else None)
            )
            if mark is None:
                whole, part = digits[:-4], digits[-3:]
                raise AmbiguousValueError(
                    f"could be {whole}{part} or {Decimal(f'{whole}.{part}').normalize():f}, and nothing else in the "
                    "file settles it",
                    "Give the decimal mark: --decimal point or --decimal comma",
                )
        if not (parts := self._split(digits, mark)):
            raise NotANumberError
        return Fraction(Decimal(f"{sign}{parts[0]}.{parts[1]}0e{exponent or 0}"))

    def amount(self, text: str) -> Fraction:
        digits, currency = _without_currency(text)
        return Fraction(0) if currency and digits == "-" else self.number(digits)

    def minutes(self, text: str) -> Fraction:
        """A duration, which is hours unless it says otherwise."""
        plain = _plain(text)[:200]
        if match := _CLOCK.fullmatch(plain):
            days, hours, minutes, seconds = (Fraction(part or 0) for part in match.groups())
            return (days * 24 + hours) * 60 + minutes + seconds / 60
        if match := _HOURS_MINUTES.fullmatch(plain):
            return Fraction(int(match[1]) * 60 + int(match[2]))
        if plain.startswith("-") and _CLOCK.fullmatch(plain[1:]):
            return -self.minutes(plain[1:])
        if match := _UNIT.fullmatch(plain):
            return self.number(match[1]) * (1 if match[2][0] in "mM分" else 60)
        return self.number(plain) * 60

    @staticmethod
    def _split(digits: str, mark: str | None) -> tuple[str, str] | None:
        """The whole part and the decimals, if the thousands are grouped properly."""
        mark = mark or _decimal_mark(digits)
        whole, _, decimals = digits.partition(mark) if mark else (digits, "", "")
        if _GROUPED.fullmatch(whole):
            whole = re.sub(r"\D", "", whole)
        return (whole or "0", decimals) if (whole + decimals).isdecimal() else None


def show_number(value: Fraction | float, decimals: int = 9) -> str:
    """Plain decimal notation, with no trailing zeros."""
    exact = round(Fraction(value), decimals)
    return f"{Decimal(exact.numerator) / Decimal(exact.denominator):f}"
