"""Sequences as users give them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import islice
from numbers import Integral
from typing import Protocol, TypeAlias

from precast_cli.model.order import Order
from precast_cli.model.plant import Plant
from precast_cli.support.errors import InputError, suggest

# An order's name or index, its name as `order@line`, or either with a line's name or index. For a piece that waits, the
# text ends with `:wait`, and the tuple with `"wait"`.
Entry: TypeAlias = str | int | tuple[str | int, str | int | None] | tuple[str | int, str | int | None, str]
WAIT = "wait"
_MOST_CUTS = 20  # So many @ signs are tried, from the end, as the one before the name of the line.


class Book(Protocol):
    """What a sequence is checked against. An `Instance` is one, and explains these names."""

    @property
    def plant(self) -> Plant: ...
    @property
    def orders(self) -> tuple[Order, ...]: ...
    @property
    def index_of(self) -> dict[str, int]: ...
    @property
    def choices(self) -> list[dict[int, tuple[int, ...]]]: ...
    @property
    def open_quantities(self) -> list[int]: ...
    def route(self, index: int, line: int, waits: bool = False) -> int: ...


def routes_of(book: Book, sequence: Iterable[Entry]) -> list[int]:
    """An order that is given once stands for all its pieces. Without a line, it goes to the first that may make it."""
    if isinstance(sequence, str | bytes | Mapping) or not isinstance(sequence, Iterable):
        raise InputError(f"A sequence is a list of order names or indices, not {sequence!r:.60}.")
    given, waiting, lines = [], [], dict[int, int]()
    for entry in islice(sequence, sum(book.open_quantities) + len(book.orders) + 1):
        order, line, waits = split_entry(book, entry)
        waiting.append(waits)
        given.append(index := _index(book, order))
        if line is not None and line != "":
            number = _line_number(book, index, line)
            if lines.setdefault(index, number) != number:
                name = book.orders[index].name
                raise InputError(f"The sequence has order '{name}' on two lines. An order is made whole on one.")
    counts, quantities = Counter(given), book.open_quantities
    for index, count in counts.items():
        name = book.orders[index].name
        if count > 1 and quantities[index] == 1:
            raise InputError(f"The sequence has order '{name}' twice. List each order once.")
        if count not in (1, quantities[index]):
            raise InputError(
                f"The sequence has order '{name}' {count} times, but its quantity is {quantities[index]}. "
                "List it once, or once for each piece."
            )
        if not book.choices[index]:
            raise InputError(f"No line may make order '{name}'. Check its type, its line and its hours.")
        lines.setdefault(index, min(book.choices[index]))
    routes: list[int] = []
    for index, waits in zip(given, waiting, strict=True):
        routes += [book.route(index, lines[index], waits)] * (quantities[index] // counts[index])
    return routes


def split_entry(book: Book, entry: object) -> tuple[object, object, bool]:
    """Its order, its line or None, and whether the piece waits. A name that itself ends with `:wait` is that name."""
    if isinstance(entry, str) and entry in book.index_of:
        return entry, None, False
    if isinstance(entry, tuple | list) and len(entry) == 3 and str(entry[2]).strip().casefold() == WAIT:
        return entry[0], entry[1], True
    order, line = _order_and_line(book, entry)
    if isinstance(entry, str) and ":" in entry and not any(each.name == line for each in book.plant.lines):
        head, _, mark = entry.rpartition(":")
        if mark.strip().casefold() == WAIT:
            return *_order_and_line(book, head.strip()), True
    return order, line, False


def _order_and_line(book: Book, entry: object) -> tuple[object, object]:
    """Either name may itself have an @."""
    if isinstance(entry, tuple | list) and len(entry) == 2:
        return entry[0], entry[1]
    if isinstance(entry, str) and entry not in book.index_of:
        cuts = [position for position, letter in enumerate(entry) if letter == "@"]
        splits = [(entry[:cut].strip(), entry[cut + 1 :].strip()) for cut in cuts[: -_MOST_CUTS - 1 : -1]]
        fallback = splits[0] if splits and book.plant.lines else (entry, None)
        return next((split for split in splits if split[0] in book.index_of), fallback)
    return entry, None


def _index(book: Book, item: object) -> int:
    if isinstance(item, str):
        if item not in book.index_of:
            raise InputError(f"The sequence has the unknown order '{item}'. {suggest(item, book.index_of)}")
        return book.index_of[item]
    if isinstance(item, bool) or not isinstance(item, Integral) or not 0 <= int(item) < len(book.orders):
        raise InputError(
            f"The sequence has {item!r:.60}. Use order names, or indices from 0 to {len(book.orders) - 1}."
        )
    return int(item)


def line_named(names: list[str], name: str) -> int | None:
    """In any letter case."""
    return next((number for number, known in enumerate(names) if known.casefold() == name.casefold()), None)


def _line_number(book: Book, index: int, line: object) -> int:
    lines, order = book.plant.all_lines, book.orders[index].name
    names = [each.name for each in lines if each.name]
    number = int(line) if isinstance(line, Integral) and 0 <= int(line) < len(lines) else line_named(names, str(line))
    if number is None:
        fix = suggest(str(line), names) if names else "The plant lists no lines, so leave it out."
        raise InputError(f"The sequence puts order '{order}' on the unknown line '{line!s:.60}'. {fix}")
    if number not in book.choices[index]:
        able = ", ".join(names[other] for other in book.choices[index])
        raise InputError(f"The sequence puts order '{order}' on {names[number]}, which may not make it. Use {able}.")
    return number
