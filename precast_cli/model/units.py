"""Everything scarce is a pool of units: a stage's stations, or a resource's moulds or places."""

from bisect import bisect_left, insort
from collections.abc import Callable, Container, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from precast_cli.model.changeover import Changeover, Row

# The stage at which its units are taken, and the number of its resource. A stage's stations have None for that.
PoolKey: TypeAlias = tuple[int, int | None]


class Unit(NamedTuple):
    """One station, mould or place.

    Attributes
    ----------
    free : int
        When the last piece to take it lets it go, in minutes from hour 0.
    set_for : str
        The value that it is set for. Empty if it is set for nothing.
    """

    free: int
    set_for: str = ""


class UnitUse(NamedTuple):
    """A station or a resource's unit that a piece takes, with the changeover that the piece needs on it.

    Attributes
    ----------
    stage : int
        The stage at which the piece takes it, as a position in `Plant.stages`.
    resource : int or None
        A position in the `resources` of the piece's line. None if this is one of the stage's stations.
    unit : int
        Which of the stations or units it is, counted from 0. Files and pages count from 1.
    was_set_for : str
        What it was set for before the piece. Empty for nothing.
    set_for : str
        What the piece needs it to be set for. Empty if the piece leaves it as it was.
    minutes : int
        How long the changeover takes. These minutes are the first of the piece's at that stage.
    cost : Fraction
        What the changeover costs.
    is_past : bool
        Whether the piece took it before a replanning. The unit has then been set already.
    """

    stage: int
    resource: int | None
    unit: int
    was_set_for: str = ""
    set_for: str = ""
    minutes: int = 0
    cost: Fraction = Fraction(0)
    is_past: bool = False

    @property
    def is_changeover(self) -> bool:
        """Whether setting the unit takes any time or money."""
        return bool(self.minutes or self.cost)


class PoolKind(NamedTuple):
    """A piece holds one of `size` units from stage `first` until it leaves stage `last`. Stations have no resource."""

    first: int
    last: int
    resource: int | None
    size: int
    changeover: Changeover | None

    @property
    def key(self) -> PoolKey:
        """It equals the first two fields of a `UnitUse` of this pool."""
        return self.first, self.resource

    @property
    def has_choice(self) -> bool:
        """Whether it can matter to the times or the money which of its free units a piece takes."""
        return self.changeover is not None and self.size > 1

    def value_for(self, order: Row, work: int) -> str:
        """What a piece needs a unit to be set for. It needs nothing of a station at which it has no `work`."""
        return self.changeover.value_of(order) if self.changeover and (work or self.resource is not None) else ""


class Pool:
    """A pool's units as they stand. There may be very many, so those after the first unused one are not listed."""

    def __init__(self, kind: PoolKind, known: Sequence[Unit] = ()) -> None:
        """`known` are its first units, where an earlier plan says how they stand."""
        self.kind = kind
        self._unused = Unit(min((unit.free for unit in known), default=0))
        set_for = kind.changeover.set_for if kind.changeover else ()
        new = (Unit(self._unused.free, value) for value in set_for[len(known) :])
        self.units = [*known, *new, self._unused][: kind.size]
        self.queue = sorted((unit.free, number) for number, unit in enumerate(self.units))  # The earliest free first.
        self.plain_uses = [UnitUse(kind.first, kind.resource, n) for n in range(len(self.units))]  # No changeover.

    def all_units(self) -> list[Unit]:
        return self.units + [self._unused] * (self.kind.size - len(self.units))

    def use_of(self, number: int, value: str) -> UnitUse:
        """By a piece with this value."""
        first, _, resource, _, changeover = self.kind
        if changeover is None:
            return UnitUse(first, resource, number)
        old = self.unit(number).set_for
        return UnitUse(first, resource, number, old, value, *changeover.between(old, value))

    def unit(self, number: int) -> Unit:
        return self.units[number] if number < len(self.units) else self._unused

    def choose(self, value: str, waits: bool, leave: Callable[[int, int], int], barred: Container[int] = ()) -> UnitUse:
        """The unit that a piece takes. `leave` says when it would leave the stage, by a free time and a changeover.

        It takes one of the `barred` units only if there is no other.
        """
        queue = [entry for entry in self.queue if entry[1] not in barred] or self.queue if barred else self.queue
        if not value or len(queue) == 1:
            return self.use_of(queue[0][1], value)
        firsts: dict[str, int] = {}  # Of the units that are set alike, none beats the one that is free earliest.
        for _, number in queue:
            firsts.setdefault(self.units[number].set_for, number)
        uses = [self.use_of(number, value) for number in firsts.values()]
        if waits:
            uses = [use for use in uses if not use.is_changeover] or uses

        def rank(use: UnitUse) -> tuple[int, bool, int, Fraction]:
            return leave(self.units[use.unit].free, use.minutes), use.was_set_for != value, use.minutes, use.cost

        return min(uses, key=rank)  # Among equals, this is the first in the queue.

    def take(self, number: int, until: int, value: str) -> Unit:
        """Returns the unit as it was. Only a fixed piece can let it go before it was free."""
        if number + 1 >= len(self.units) < self.kind.size:
            self.list_units(number)
        old = self.units[number]
        self.put(number, Unit(until if until > old.free else old.free, value or old.set_for))
        return old

    def list_units(self, number: int) -> None:
        """List all up to this one, and one more if the pool has it."""
        while number + 1 >= len(self.units) < self.kind.size:
            insort(self.queue, (self._unused.free, len(self.units)))
            self.plain_uses.append(UnitUse(self.kind.first, self.kind.resource, len(self.units)))
            self.units.append(self._unused)

    def put(self, number: int, unit: Unit) -> None:
        del self.queue[bisect_left(self.queue, (self.units[number].free, number))]
        insort(self.queue, (unit.free, number))
        self.units[number] = unit
