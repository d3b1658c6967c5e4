"""The meanings that the bars' colours can have."""

from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

from precast_cli.model.order import Order
from precast_cli.model.plan import Booking, Plan
from precast_cli.outputs.attention import is_past_deadline
from precast_cli.outputs.type_colours import colours_for

GREY = "#cfd4db"
_LATENESS = {
    "misses its deadline": "#d9534f",
    "misses its make_by date": "#c77dbb",
    "late for its date": "#f6a04d",
    "quoted later than wished": "#f4e48b",
    "as wished": "#a9d3ea",
}


class Shade(NamedTuple):
    label: str
    colour: str
    numbers: list[int]  # Of its orders, among the quotes.


class Meaning(NamedTuple):
    name: str
    shades: list[Shade]


def meanings_of(plan: Plan, type_colours: dict[str, str]) -> list[Meaning]:
    """The first is the one that the page opens with. A column with the same value throughout is left out."""
    book = plan.instance.orders
    columns: list[tuple[str, Callable[[Order], str]]] = [
        ("type", attrgetter("type")),
        ("contract", attrgetter("together")),
    ]
    columns += [(name, _cell_under(name)) for name in book[0].other_columns]
    columns.append(("required or promised", lambda order: "yes" * order.required))
    meanings = []
    for number, (name, value_of) in enumerate(columns):
        values = [value_of(booking.order) for booking in plan.bookings]
        colours = colours_for(map(value_of, book), {}) if number else type_colours
        if len(set(values)) > 1 or (values and not number and len(colours) > 1):
            meanings.append(Meaning(name, _shades(values, colours)))
    numbers = _numbers(list(map(_lateness, plan.bookings)))
    lateness = Meaning(
        "lateness", [Shade(label, colour, numbers[label]) for label, colour in _LATENESS.items() if label in numbers]
    )
    meanings.insert(int(bool(meanings) and meanings[0].name == "type"), lateness)
    return meanings


def _cell_under(header: str) -> Callable[[Order], str]:
    return lambda order: order.other_columns[header]


def _lateness(booking: Booking) -> str:
    facts = (
        is_past_deadline(booking),
        booking.misses_make_by,
        booking.tardiness > 0,
        booking.completion > booking.order.due_min < booking.due,
        True,
    )
    return list(_LATENESS)[facts.index(True)]


def _numbers(values: list[str]) -> dict[str, list[int]]:
    numbers: dict[str, list[int]] = {}
    for number, value in enumerate(values, 1):
        numbers.setdefault(value, []).append(number)
    return numbers


def _shades(values: list[str], colours: dict[str, str]) -> list[Shade]:
    numbers = _numbers(values)
    shades = [Shade(value, colour, numbers.pop(value)) for value, colour in colours.items() if value in numbers]
    rest = [number for each in numbers.values() for number in each]
    return shades + [Shade("others" if any(numbers) else "none", GREY, rest)] * bool(rest)
