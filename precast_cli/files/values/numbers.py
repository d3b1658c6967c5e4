"""Numbers as people spell them. A `ValueError` says what is wrong, and the fix."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from precast_cli.files.values.currencies import is_currency
from precast_cli.files.values.errors import AmbiguousValueError, NotANumberError
from precast_cli.files.values.units import is_unit, plain

_WITH_UNIT = re.compile(
    r"(?P<sign>[-+]?)(?P<before>[^\d(+-]*?)"
    r"(?P<digits>[-+]?(?:(?<![^\W\d])[.,])?\d(?:[\d.,' ]*\d)?(?:[eE][-+]?\d+)?)"
    r"(?:[.,][-–])?(?P<after>\D*)"
)
_DIGITS = re.compile(r"([-+]?)([\d.,' ]{1,60}?)(?:[eE]([-+]?\d{1,3}))?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])(?:\d{3}\1|\d{2}\1)*\d{3}")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_MARKS = {"point": ".", "comma": ","}


@lru_cache(maxsize=65536)
def split_unit(text: str) -> tuple[str, str]:
    """A number and the unit before or after it. Any other text comes back whole, with no unit."""
    text = plain(text)
    if match := _WITH_UNIT.fullmatch(text):
        before, after = match["before"].strip(), match["after"].strip()
        # `$1600 USD` names its currency twice.
        unit = after if is_unit(before) and is_unit(after) and not is_unit(f"{before} {after}") else f"{before} {after}"
        if not (unit := unit.strip()) or is_unit(unit):
            return match["sign"] + match["digits"], unit
    return text, ""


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
            if (match := _DIGITS.fullmatch(split_unit(text)[0])) and self._split(match[2], None):
                shown.add("." if match[3] and "." in match[2] else _decimal_mark(match[2]))
        shown -= {None}
        self._mark = _MARKS[decimal] if decimal else shown.pop() if len(shown) == 1 else None
        self._usual_mark = None if shown else usual_mark

    def number(self, text: str | float) -> Fraction:
        if isinstance(text, float):
            return Fraction(Decimal(f"{text:.15g}"))  # The digits that a spreadsheet keeps.
        if text.isascii() and text.isdigit() and len(text) < 30:
            return Fraction(int(text))
        text = plain(text)
        if text.startswith("(") and text.endswith(")") and len(text) < 60:
            return -self.amount(text[1:-1])
        if text.lower().lstrip("+-.") in ("nan", "inf", "infinity", "∞"):
            raise ValueError("is not a finite number. Give an ordinary number")
        match = _DIGITS.fullmatch(text)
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
        """A number that may have a currency, but no other unit."""
        digits, unit = split_unit(text)
        return self.number(digits if is_currency(unit) else text)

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
