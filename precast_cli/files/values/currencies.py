"""Currencies by sign, code and local name."""

import re
import unicodedata
from functools import lru_cache

LOCAL = "¤"  # Excel's built-in money formats show the currency of whichever computer opens the file.

_SIGNS = {
    "EUR": "€ euro euros",
    "USD": "$ us$ dollar dollars 美元",
    "CAD": "$ c$ ca$",
    "AUD": "$ a$ au$",
    "NZD": "$ nz$",
    "SGD": "$ s$",
    "HKD": "$ hk$",
    "TWD": "$ nt$ 元",
    "MXN": "$ mx$",
    "ARS": "$",
    "CLP": "$",
    "COP": "$",
    "BRL": "r$",
    "GBP": "£",
    "EGP": "£ e£",
    "CNY": "¥ 元 rmb cn¥ 人民币",
    "JPY": "¥ 円 jp¥",
    "KRW": "₩ 원",
    "INR": "₹ rs",
    "PKR": "rs",
    "CHF": "fr sfr",
    "SEK": "kr",
    "NOK": "kr",
    "DKK": "kr",
    "ISK": "kr",
    "PLN": "zł",
    "CZK": "kč",
    "HUF": "ft",
    "RON": "lei",
    "BGN": "лв",
    "RSD": "din",
    "RUB": "₽ руб р",
    "UAH": "₴ грн",
    "KZT": "₸",
    "TRY": "₺ tl",
    "ILS": "₪",
    "THB": "฿",
    "VND": "₫",
    "PHP": "₱",
    "IDR": "rp",
    "MYR": "rm",
    "ZAR": "r",
    "NGN": "₦",
    **dict.fromkeys(("AED", "SAR", "QAR", "KWD", "OMR", "MAD", "KES", "PEN", "BDT"), ""),
}


def _key(name: str) -> str:
    return name.casefold().rstrip(".")


@lru_cache(maxsize=1024)
def codes_of(name: str) -> frozenset[str]:
    """The currencies that a name can stand for. One that is not known stands for itself."""
    codes = frozenset(code for code, signs in _SIGNS.items() if _key(name) in (code.lower(), *signs.split()))
    return codes or frozenset({_key(name)})


def is_currency(name: str) -> bool:
    """`NT$` is one, but the letter in `K€`, `M$` and `T€` is a scale."""
    has_sign = bool(re.fullmatch(r"(?![KM]\W|T€)[A-Z]{0,2}\W", name)) and unicodedata.category(name[-1]) == "Sc"
    return has_sign or not codes_of(name).isdisjoint(_SIGNS)
