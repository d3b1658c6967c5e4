"""Money, and money for each hour. A `ValueError` says what is wrong, and the fix."""

import re
from fractions import Fraction

from precast_cli.files.values.currencies import is_currency
from precast_cli.files.values.errors import HeadingError
from precast_cli.files.values.numbers import Numbers, split_unit
from precast_cli.files.values.units import Quantity, is_percentage, minutes_in, money_unit, plain


def read_amount(quantity: Quantity, numbers: Numbers, is_rate: bool) -> Fraction:
    """A rate comes out for each hour. What the cell says of its unit goes before what its header says."""
    value, unit = _parts(quantity)
    if isinstance(value, str) and "-" in value and is_currency(value.strip("- ")):
        return Fraction(0)  # As accountants write it.
    scale, hours = _factors(unit, is_rate, ValueError)
    column_scale, column_hours = _factors(quantity.heading, is_rate, HeadingError)
    factor = Fraction(1)
    if scale := scale or column_scale:  # `k€` speaks of the number that is shown, which may not be the one stored.
        factor = Fraction(scale, quantity.divisor)
    elif 1 < quantity.divisor < 1000:  # Sheets are often shown in thousands without saying so, but not in hundreds.
        raise quantity.unexplained_scale()
    return numbers.number(value) * factor / (hours or column_hours or 1)


def currencies_of(quantity: Quantity) -> list[str]:
    """Those that the header and the cell name."""
    units = (unit for unit in (quantity.heading, _parts(quantity)[1]) if unit and not is_percentage(unit))
    return [currency for unit in units if (currency := money_unit(unit).currency)]


def _parts(quantity: Quantity) -> tuple[float | str, str]:
    return split_unit(quantity.value) if isinstance(quantity.value, str) else (quantity.value, plain(quantity.unit))


def _factors(unit: str, is_rate: bool, error: type[ValueError]) -> tuple[int | None, Fraction | None]:
    """A unit's scale, and its period in hours, where it gives them."""
    if not unit:
        return None, None
    if is_percentage(unit):
        raise error(f"is a percentage, not an amount. Give the money itself{', for each hour or day' * is_rate}")
    scale, currency, per = money_unit(unit)
    # A number format may name any of the world's currencies, so one short word passes for one.
    if currency and not is_currency(currency) and not re.fullmatch(r"(?:[^\W\d]\.?){2,5}", currency):
        raise error(f"is in '{unit}', which is no known unit of money. Give the plain amount")
    minutes = minutes_in(per)
    if is_rate and per and minutes is None:
        raise error(f"is for each '{per}', which has no fixed length. Give the cost for each hour, day or week")
    if not is_rate and per.lower() not in ("", "order"):
        raise error(f"is for each '{per}', but this is one amount in all. Give the total")
    return scale if scale > 1 else None, minutes and minutes / 60
