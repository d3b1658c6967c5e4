"""What a number format makes of a stored number: a date, a duration, or a number with a unit."""

import re
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from precast_cli.files.tables.grid import Cell, as_text
from precast_cli.files.values.currencies import LOCAL
from precast_cli.files.values.dates import EXCEL_DAY_ZERO
from precast_cli.files.values.units import Quantity, money_unit

MAC_DAY_ZERO = datetime(1904, 1, 1)

_FIRST_DATE = 5 * 365  # A smaller number with a time in its format is a duration that runs over some days.
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|[_*].|\[\$(?P<currency>[^\]-]*)[^\]]*\]|(?P<elapsed>\[(?:h+|m+|s+)\])|'
    r"\[[^\]]*\]|(?P<digits>general|g/\w+|standard|@|[0#?][0#?,.]*(?:e[-+]0+|/[?\d]+)?)|(?P<other>am/pm|a/p|.)",
    re.I | re.S,
)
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


class NumberFormat(NamedTuple):
    clock: str = ""  # The letters of the date and time parts that it shows, and `[` if it counts time elapsed.
    before: str = ""
    after: str = ""
    width: int = 0  # It pads a whole number with zeros to this many digits.
    is_percent: bool = False

    def cell(self, number: float, day_zero: datetime = EXCEL_DAY_ZERO) -> Cell:
        if not abs(number) < 1e15:
            return f"{number:.0f}"
        if self.clock:
            return self._moment(number, day_zero)
        if not (self.before or self.after or self.width):
            return number
        digits = as_text(number * 100 if self.is_percent else number).zfill(self.width * number.is_integer())
        text = f"{self.before}{digits}{self.after}".replace(LOCAL, "").strip()
        unit = re.sub(r"^[\s(+-]+|[\s)-]+$|[.,][-–]+", "", f"{self.before.strip()} {self.after.strip()}").strip()
        return Quantity(number, text, unit) if unit else text if self.width and number.is_integer() else number

    def _moment(self, days: float, day_zero: datetime) -> Cell:
        if abs(days) > 2_900_000:
            return "########"  # As a spreadsheet shows a date past its last year.
        span = timedelta(seconds=round(days * 86400))
        has_time = "h" in self.clock or "s" in self.clock
        if "[" in self.clock or (days < _FIRST_DATE and (has_time or self.clock == "d")):
            return span
        moment = day_zero + span
        return moment if has_time or moment.time() != time() else moment.date()


def built_in(number: int) -> NumberFormat:
    return parse_format(next((code for code, numbers in _BUILT_IN.items() if number in numbers), "General"))


@lru_cache(maxsize=1024)
def parse_format(code: str) -> NumberFormat:
    """From Excel's notation. Only the first section counts, which is the one for positive numbers."""
    groups: list[str] = []
    bare, sides = "", ["", ""]
    for token in _TOKEN.finditer(code[:300]):
        if token["other"] == ";":
            break
        if token["digits"]:
            groups.append(token["digits"])
            sides[1] = ""  # What stands between digits only groups them.
        bare += token["other"] or token["elapsed"] or ""
        sides[bool(groups)] += token["quoted"] or token["escaped"] or token["currency"] or token["other"] or ""
    (before, after), digits = sides, " ".join(groups)
    letters = re.sub("am/pm|a/p", "h", bare.lower())
    # Scripts leave out the quotes, as in `0.0 h`. Only the decimals of seconds put digits into a real time format.
    if re.search("[ymdhs]", letters) and (not digits.strip("@") or re.search(r"s\]?\.0", code.lower())):
        return NumberFormat("".join(letter for letter in "[ymdhs" if letter in letters))
    unit = f"{before.strip()} {after.strip()}".strip()
    if digits.endswith(","):
        # It shows thousands or millions of what is stored, so its `k` or `M` does not belong to the stored number.
        _, currency, per = money_unit(re.sub(r"\bM\b", "", unit).strip())
        before, after = "", f" {currency}{'/' * bool(per)}{per}".rstrip()
    return NumberFormat("", before, after, len(digits) if re.fullmatch("00+", digits) else 0, "%" in bare)
