"""What it takes to set a station or a mould for another kind of piece."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from typing import Protocol

NO_CHANGEOVER = (0, Fraction(0))


class Row(Protocol):
    """What a changeover reads of an `Order`."""

    @property
    def name(self) -> str: ...
    @property
    def type(self) -> str: ...
    @property
    def other_columns(self) -> Mapping[str, str]: ...


@dataclass(frozen=True)
class Changeover:
    """The time and money that it takes to set a station, or a unit of a resource, for another kind of piece.

    A unit is *set for* the value of the last piece that took it, such as a shape or a colour.

    Attributes
    ----------
    by : str
        The column of the order book that has each order's value: `type`, `order`, or one of the user's own.
    minutes : int
        How long it takes to change a unit from one value to another.
    cost : Fraction
        What that costs.
    table : mapping
        By a pair of values (from, to): the minutes and the cost, where they differ from those two. An empty "from" is a
        unit that is not yet set for anything. Do not change the mapping afterwards.
    set_for : tuple of str
        What the first units are set for at hour 0. The others are set for nothing.
    """

    by: str
    minutes: int = 0
    cost: Fraction = Fraction(0)
    table: Mapping[tuple[str, str], tuple[int, Fraction]] = field(default_factory=dict, compare=False, repr=False)
    set_for: tuple[str, ...] = ()
    # A table can be huge, so this stands for it in comparisons, in hashes and in a run's identity.
    _table_digest: str = field(default="", init=False, repr=False)

    def __post_init__(self) -> None:
        rows = sorted(f"{old}\0{new}\0{minutes}\0{cost}" for old, new, minutes, cost in self.pairs())
        object.__setattr__(self, "_table_digest", sha256("\n".join(rows).encode(errors="replace")).hexdigest())

    def value_of(self, order: Row) -> str:
        """What the order's pieces need a unit to be set for. Empty if its cell is."""
        if self.by in ("type", "order"):
            return order.type if self.by == "type" else order.name
        header = self.by if self.by in order.other_columns else self.header_among(order.other_columns)
        return order.other_columns[header] if header else ""

    def header_among(self, headers: Iterable[str]) -> str | None:
        """The one that `by` names, in any letter case and spacing."""
        wanted = _bare(self.by)
        return next((header for header in headers if _bare(header) == wanted), None)

    def between(self, old: str, new: str) -> tuple[int, Fraction]:
        """The minutes and the cost for a piece with the value `new`, on a unit that is set for `old`."""
        if not new or new == old:
            return NO_CHANGEOVER
        return self.table.get((old, new)) or ((self.minutes, self.cost) if old else NO_CHANGEOVER)

    def pairs(self) -> Iterable[tuple[str, str, int, Fraction]]:
        """The table's rows: from, to, minutes and cost."""
        return ((old, new, minutes, cost) for (old, new), (minutes, cost) in self.table.items())

    def most_for(self, new: str) -> tuple[int, Fraction]:
        """The most minutes and the highest cost for a piece with this value, whatever its unit is set for."""
        return self._most.get(new, (self.minutes, self.cost)) if new else NO_CHANGEOVER

    @cached_property
    def costs(self) -> frozenset[Fraction]:
        """Every cost that it has."""
        # A reader makes one object of equal cells, and to hash each row's fraction would be slow.
        return frozenset([self.cost, *{id(cost): cost for _, cost in self.table.values()}.values()])

    def with_costs(self, changed: Callable[[Fraction], Fraction]) -> "Changeover":
        """A copy in which every cost has gone through `changed`."""
        costs = {cost: changed(cost) for cost in self.costs}
        if all(old == new for old, new in costs.items()):
            return self
        table = {pair: (minutes, costs[cost]) for pair, (minutes, cost) in self.table.items()}
        return replace(self, cost=costs[self.cost], table=table)

    @cached_property
    def _most(self) -> dict[str, tuple[int, Fraction]]:
        most: dict[str, tuple[int, Fraction]] = {}
        for old, new, minutes, cost in self.pairs():
            if old != new:
                longest, dearest = most.get(new) or (self.minutes, self.cost)
                most[new] = max(longest, minutes), dearest if cost is dearest else max(dearest, cost)
        return most


def _bare(header: str) -> str:
    return re.sub(r"[\W_]+", "", header.casefold()) or header
