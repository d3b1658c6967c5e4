"""Each type's colour in the chart. A plan hands them on to the next, so that a type keeps its colour."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path

from precast_cli.model.instance import Instance

TYPE_COLOURS = "type_colours"  # The key in `plan.json`.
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
_HEAD_LINES = 50  # `plan.json` has a line for each key, and this one comes before the orders.


def colours_for(values: Iterable[str], earlier: Mapping[str, str]) -> dict[str, str]:
    """Values keep their `earlier` colours. The commonest of the others share the rest, in alphabetical order.

    A value that is gone may come back, so it loses its colour only if there is no other left.
    """
    counts = Counter(filter(None, values))
    by_colour = {colour: value for value, colour in earlier.items()}
    free = sorted((each for each in PALETTE if by_colour.get(each) not in counts), key=by_colour.__contains__)
    new = sorted((value for value in counts if value not in earlier), key=lambda value: (-counts[value], value))
    by_colour |= zip(free, sorted(new[: len(free)]), strict=False)
    return {value: colour for colour, value in sorted(by_colour.items(), key=lambda pair: pair[1])}


def type_colours(instance: Instance, earlier: Mapping[str, str]) -> dict[str, str]:
    """The rejected orders count too, so that the colours do not depend on what a search accepts."""
    return colours_for((order.type for order in instance.orders), earlier)


def stored_type_colours(plan: Path) -> dict[str, str]:
    """Those of a `plan.json`. Empty if it cannot be read, since colours are not worth an error."""
    opening = f' "{TYPE_COLOURS}": '.encode()
    with suppress(OSError, ValueError, AttributeError, LookupError, TypeError, RecursionError):
        if plan.is_file():
            with plan.open("rb") as file:  # The whole of a large plan is slow to read.
                line = next((each for each in islice(file, _HEAD_LINES) if each.startswith(opening)), None)
            stored = json.loads(b"{" + line.rstrip(b",\r\n") + b"}" if line else plan.read_bytes())
            if TYPE_COLOURS in stored:
                return {name: colour for name, colour in stored[TYPE_COLOURS].items() if colour in PALETTE}
            return colours_for((str(order.get("type", "")) for order in stored["orders"]), {})
    return {}
