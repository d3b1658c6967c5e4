"""The units that people write beside a number, in a header or in a number format."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from precast_cli.files.values.currencies import is_currency
from precast_cli.model.calendar import DAY, WEEK

_TIME_WORDS = {
    Fraction(1, 60): "s sec secs second seconds sek sekunden 秒",
    Fraction(1): "m min mins minute minutes minuten minutos minuti mn мин 分 分钟 分鐘 분",
    Fraction(60): "h hr hrs hour hours hourly h:mm hh:mm hh:mm:ss std stunde stunden heure heures hora horas ora ore "
    "uur godz tim ч 小时 小時 時間 时 시간",
    Fraction(
        DAY
    ): "d day days daily 24h calendarday calendardays tag tage j jour jours día días dia dias giorno giorni "
    "dag dagen 天 日 일",
    Fraction(WEEK): "w wk wks week weeks weekly woche wochen semaine semaines semana semanas 周 週",
}
_MINUTES = {word: minutes for minutes, words in _TIME_WORDS.items() for word in words.split()}
_NO_FIXED_LENGTH = re.compile(
    r"(?:work|working|business|man)days?|wd|shifts?|months?|monthly|mo|years?|yr|arbeitstage?|werktage?|"
    r"schicht(?:en)?|monate?|工作日|班|月"
)
_PER = re.compile(r"/|每|\b(?:per|pro|par|por|je|each)\b|\ban? ", re.I)
_LATENESS = re.compile(r" (?:late|overdue|(?:of )?(?:delay|lateness)|verzug)$", re.I)
# A word that begins with another comes first.
_SCALES = {
    100: "百",
    1000: r"k|thousands?|tausend|(?:tsd|tys|tis|тыс)\.?|'?000s?|t(?=€|eur\b|chf\b|kr\b)|千|仟|천",
    10_000: "万|萬|만",
    100_000: "lakhs?|lacs?|十万",
    1_000_000: r"m(?=[$€£¥]|eur\b|usd\b|chf\b|kr\b)|(?<=[$€£])m|millionen|millions?|(?:mio|mln|mill|млн)\.?|"
    "百万|百萬|백만",
    10_000_000: "crores?|千万|千萬",
    100_000_000: "亿|億|억",
    1_000_000_000: r"(?:bn|mrd|mld|млрд)\.?|billions?",
}


class Quantity(NamedTuple):
    """A value that has a unit from outside itself: from its cell's number format, or from its column's header."""

    value: float | str
    text: str  # As the cell shows it.
    unit: str = ""
    heading: str = ""
    divisor: int = 1  # Its number format shows the value divided by this.

    def unexplained_scale(self) -> ValueError:
        return ValueError(
            f"is what the cell holds, but its number format shows {float(self.value) / self.divisor:.15g}. "
            "Format the cell as a plain number, and type the one that is meant"
        )


class MoneyUnit(NamedTuple):
    """`k€/day` has the scale 1000, the currency `€`, and is per `day`."""

    scale: int
    currency: str
    per: str


def plain(text: str) -> str:
    """Without full-width forms, typographic signs and the apostrophe that marks a cell as text."""
    return unicodedata.normalize("NFKC", text[:200]).replace("−", "-").replace("’", "'").strip().lstrip("'")


def _word(unit: str) -> str:
    return re.sub(
        r"\(s\)$|(?<=\w)(?: ?/ ?| per )(?:pcs?|piece|unit|element|order|stk|件)\.?$|[\s._-]", "", unit.casefold()
    )


@lru_cache(maxsize=1024)
def minutes_in(unit: str) -> Fraction | None:
    """None if this is no unit of time, or one without a fixed length."""
    return _MINUTES.get(_word(unit))


def is_time(unit: str) -> bool:
    return minutes_in(unit) is not None or bool(_NO_FIXED_LENGTH.fullmatch(_word(unit)))


def is_pieces(unit: str) -> bool:
    return bool(re.fullmatch(r"(?:pcs?|pieces?|units?|ea|each|no|nr|x|stk?|stück|件|个|块)\.?", unit, re.I))


def is_percentage(unit: str) -> bool:
    return bool(re.search(r"[%‰]|\b(?:per ?cent(?:age)?|pct|prozent)\b", unit, re.I))


@lru_cache(maxsize=1024)
def money_unit(unit: str) -> MoneyUnit:
    """Whatever is neither a scale nor a period is taken for the currency's name."""
    if is_time(unit):
        return MoneyUnit(1, "", unit)
    currency, *per = (part.strip() for part in _PER.split(_LATENESS.sub("", unit), 1))
    for scale, words in _SCALES.items():
        match = re.fullmatch(rf"(?:{words})(.*)|(.*?)(?:{words})", currency, re.I)
        rest = match and (match[1] or match[2] or "").strip()
        if rest is not None and not is_currency(currency) and (not rest or is_currency(rest)):
            return MoneyUnit(scale, rest, "".join(per))
    return MoneyUnit(1, currency, "".join(per))


@lru_cache(maxsize=1024)
def is_unit(text: str) -> bool:
    """Whether this says what a number counts, even if that cannot be converted."""
    scale, currency, per = money_unit(text)
    if currency:
        return is_currency(currency) or is_percentage(currency.partition(" ")[0])
    return scale > 1 or is_time(per) or (bool(per) and text.lower().startswith("per "))
