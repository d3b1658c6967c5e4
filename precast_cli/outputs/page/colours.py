"""The meanings that the bars' colours can have."""

from typing import NamedTuple

from precast_cli.model.plan import Booking, Plan
from precast_cli.outputs.attention import is_past_deadline

PALETTE = (
    "#8fc1e8",
    "#f6b26b",
    "#9fd69a",
    "#f29e9e",
    "#c5aee3",
    "#d8bfa3",
    "#f3b5dc",
    "#7fd6cf",
    "#dcdc7a",
    "#7f9ce8",
    "#e0855f",
)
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


def meanings_of(plan: Plan) -> list[Meaning]:
    """The first is the one that the page opens with. A column with the same value throughout is left out."""
    orders = [booking.order for booking in plan.bookings]
    columns = [("type", [order.type for order in orders]), ("contract", [order.together for order in orders])]
    columns += [
        (name, [order.other_columns[name] for order in orders]) for name in plan.instance.orders[0].other_columns
    ]
    columns.append(("required or promised", ["yes" if order.required else "" for order in orders]))
    meanings = [Meaning(name, _shades(values)) for name, values in columns if len(set(values)) > 1]
    numbers = _numbers(list(map(_lateness, plan.bookings)))
    lateness = Meaning(
        "lateness", [Shade(label, colour, numbers[label]) for label, colour in _LATENESS.items() if label in numbers]
    )
    meanings.insert(int(bool(meanings) and meanings[0].name == "type"), lateness)
    return meanings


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


def _shades(values: list[str]) -> list[Shade]:
    """The commonest values get a colour each. They go by name, so that tomorrow's page looks like today's."""
    numbers = _numbers(values)
    common = sorted(sorted(filter(None, numbers), key=lambda value: -len(numbers[value]))[: len(PALETTE)])
    shades = [Shade(value, colour, numbers.pop(value)) for value, colour in zip(common, PALETTE, strict=False)]
    rest = [number for each in numbers.values() for number in each]
    return shades + [Shade("others" if any(numbers) else "none", GREY, rest)] * bool(rest)
