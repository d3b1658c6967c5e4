"""What a number format makes of a stored number: a date, a duration, or a number with a unit."""

import operator
import re
from collections.abc import Callable, Sequence
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from precast_cli.files.tables.grid import Cell, as_text
from precast_cli.files.values.currencies import LOCAL
from precast_cli.files.values.dates import EXCEL_DAY_ZERO
from precast_cli.files.values.units import Quantity, is_time, money_unit, plain

MAC_DAY_ZERO = datetime(1904, 1, 1)

_FIRST_DATE = 5 * 365  # A smaller number with a time in its format is a duration that runs over some days.
LONGEST_CODE = 500
# Chinese and Japanese Excel write `!` where others write a backslash.
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|[\\!](?P<escaped>.)|[_*].|\[\$(?P<currency>[^\[\]-]*)(?:-[^\[\]]*)?\]|'
    r"(?P<elapsed>\[(?:h+|m+|s+)\])|"
    r"\[ *(?P<relation><[=>]?|>=?|=) *(?P<limit>[-+]?\d+(?:\.\d*)?(?:e[-+]?\d+)?|[-+]?\.\d+) *\]|"
    r"\[[^\[\]]*\]|(?P<digits>general|g/\w+|standard|@|\.?[0#?][0#?,.]*(?:e[-+]0+|/[?\d]+)?)|(?P<other>am/pm|a/p|.)",
    re.I | re.S,
)
# These are scales only in a format that divides, which also tells their size: `M` may be a thousand or a million.
_SCALE_LETTER = re.compile(r"(?<![\w/])(?:m[mn]?|mil|b|w|l|cr)(?![\w€$£])", re.I)
_SCALE_WORDS = {10**4: "万", 10**5: "lakh", 10**6: "million", 10**7: "crore", 10**9: "billion"}
_DECIMAL_MARKS = frozenset(".,．，。·・点點")
_RELATIONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
# The formats that a file names only by number (ECMA-376, 18.8.30). Their looks vary by country, but not their kinds,
# except that some East Asian ones are a date in one country and a time in another. The value tells which.
_BUILT_IN = {
    "0%": (9, 10, 67, 68),
    f"{LOCAL}0": (5, 6, 7, 8, 42, 44),
    "y-m-d": (14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58, 71, 72, 73, 74, 81),
    "h:mm": (18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80),
    "y-m-d h:mm": (22, 77),
    "d": (34, 35, 52, 53, 55, 56),
    "[h]": (46, 79),
}


class _Section(NamedTuple):
    """One of the parts between a format's semicolons."""

    condition: tuple[str, float] | None = None
    clock: str = ""  # The letters of the date and time parts that it shows, and `[` if it counts time elapsed.
    groups: tuple[str, ...] = ("general",)  # Its runs of places for digits.
    texts: tuple[str, ...] = ("", "")  # What stands before, between and after those.
    is_percent: bool = False

    @property
    def shows_number(self) -> bool:
        return bool(self.clock or self.groups)

    def cell(self, number: float, day_zero: datetime) -> Cell:
        if self.clock:
            return self._moment(number, day_zero)
        if any(text.strip() == ":" or is_time(text) for text in self.texts[1:-1]):
            return self._spliced(number)
        before, after, divisor = self.texts[0], self.texts[-1], self._divisor()
        unit = plain(f"{before.strip()} {after.strip()}")
        unit = re.sub(r"[.,][-–]+", "", unit).lstrip(" (+-").rstrip(" )-")
        if divisor >= 1000 and _SCALE_LETTER.search(unit):
            word = _SCALE_WORDS.get(divisor, "")
            unit, divisor = _SCALE_LETTER.sub(word, unit).strip(), divisor if word else 1
        if divisor > 1 and money_unit(unit).scale > 1:
            return Quantity(number, f"{before}{as_text(number / divisor)}{after}".strip(), unit, divisor=divisor)
        width = len(self.groups[0]) if re.fullmatch("00+", " ".join(self.groups)) and number.is_integer() else 0
        digits = as_text(number * 100 if self.is_percent else number).zfill(width)
        text = f"{before}{digits}{after}".replace(LOCAL, "").strip()
        return Quantity(number, text, unit, divisor=divisor) if unit or divisor > 1 else text if width else number

    def _divisor(self) -> int:
        """How many times smaller the number looks than it is.

        Each comma after the last digit of the whole part, or of the decimals, divides by 1,000. A decimal mark that
        is only text, as in `0"."0000`, seems to divide by ten for each digit after it.
        """
        last = self.groups[-1]
        commas = sum(len(part) - len(part.rstrip(",")) for part in last.split("."))
        *earlier, mark = (text.strip() for text in self.texts[:-1])
        places = last.rstrip(",")
        # The same signs can group thousands, as in `#"."##0`.
        is_grouping = mark in earlier or "." in last or places == "##0" or (mark, places) == (",", "###")
        decimals = len(places) if earlier and mark in _DECIMAL_MARKS and not is_grouping else 0
        return int(10 ** min(3 * commas + decimals, 30))

    def _spliced(self, number: float) -> str:
        """The text that `0":"00` makes of 230, which is 2:30 and not 230 hours."""
        digits, text = f"{abs(number):.0f}", self.texts[-1]
        for group, before in zip(self.groups[:0:-1], self.texts[-2:0:-1], strict=True):
            digits, text = digits[: -len(group)], before + digits[-len(group) :].zfill(len(group)) + text
        return f"{'-' * (number < 0)}{self.texts[0].lstrip('-')}{digits or 0}{text}".strip()

    def _moment(self, days: float, day_zero: datetime) -> Cell:
        if abs(days) > 2_900_000:
            return "########"  # As a spreadsheet shows a date past its last year.
        span = timedelta(seconds=round(days * 86400))
        has_time = "h" in self.clock or "s" in self.clock
        if "[" in self.clock or (days < _FIRST_DATE and (has_time or self.clock == "d")):
            return span
        moment = day_zero + span
        return moment if has_time or moment.time() != time() else moment.date()


_GENERAL = _Section()


class NumberFormat(NamedTuple):
    """A number takes the first section whose condition it meets."""

    sections: tuple[_Section, ...] = ()

    @property
    def has_clock(self) -> bool:
        return any(section.clock for section in self.sections)

    @property
    def has_text(self) -> bool:
        return any(any(section.texts) for section in self.sections)

    def cell(self, number: float, day_zero: datetime = EXCEL_DAY_ZERO) -> Cell:
        if not abs(number) < 1e15:
            return f"{number:.0f}"
        for section in self.sections:
            if section.condition is None or _RELATIONS[section.condition[0]](number, section.condition[1]):
                break
        else:
            return number
        if not section.shows_number:
            # It shows only words, such as `-` or `one day`. The other sections tell what the number counts.
            words = section.texts[0].strip()
            section = next((other for other in self.sections if other.shows_number), _GENERAL)
            if number == 0 and "y" in section.clock:  # A formula makes 0 of an empty date.
                return words
        return section.cell(number, day_zero)


def built_in(number: int) -> NumberFormat:
    return parse_format(next((code for code, numbers in _BUILT_IN.items() if number in numbers), "General"))


@lru_cache(maxsize=1024)
def parse_format(code: str) -> NumberFormat:
    """From Excel's notation."""
    parts: list[list[re.Match[str]]] = [[]]
    for token in _TOKEN.finditer(code[:LONGEST_CODE]):
        if token["other"] == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    sections = [_section(tokens) for tokens in parts[:4]]
    if not any(section.condition for section in sections):
        # They are for positive numbers, negative ones, zero and text. A sign does not change what a number counts.
        zero = [section._replace(condition=("=", 0.0)) for section in sections[2:3] if not section.shows_number]
        sections = [*zero, sections[0]]
    else:
        for place, relation in enumerate("><"[: len(sections) - 1]):
            sections[place] = sections[place]._replace(condition=sections[place].condition or (relation, 0.0))
    return NumberFormat(() if sections == [_GENERAL] else tuple(sections))


def _section(tokens: Sequence[re.Match[str]]) -> _Section:
    groups: list[str] = []
    bare, texts, condition = "", [""], None
    for token in tokens:
        if token["digits"]:
            groups.append(token["digits"].lower())
            texts.append("")
        if token["relation"]:
            condition = token["relation"], float(token["limit"])
        bare += token["other"] or token["elapsed"] or ""
        texts[-1] += token["quoted"] or token["escaped"] or token["currency"] or token["other"] or ""
    letters = re.sub("am/pm|a/p", "h", bare.lower())
    has_fraction_of_second = re.search(r"s\]?\.0", "".join(token[0] for token in tokens).lower())
    # Scripts leave out the quotes, as in `0.0 h`. Only the decimals of seconds put digits into a real time format.
    if re.search("[ymdhs]", letters) and (set(groups) <= {"@"} or has_fraction_of_second):
        return _Section(condition, "".join(letter for letter in "[ymdhs" if letter in letters))
    return _Section(condition, "", tuple(groups), tuple(texts), "%" in bare)
