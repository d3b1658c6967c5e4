"""What a plant is made of: stages, closures and resources."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import TypeAlias

from precast_cli.model.calendar import Window
from precast_cli.model.changeover import Changeover

# For each weekday from Monday, its windows in order, as minutes from its own midnight. They may run past the next.
Hours: TypeAlias = tuple[tuple[Window, ...], ...]


class Kind(StrEnum):
    """How a stage uses working time.

    Attributes
    ----------
    INTERRUPTIBLE
        Work stops for breaks and nights, and goes on afterwards.
    UNINTERRUPTIBLE
        Work starts only if it can finish without a break, as a casting must.
    CURING
        It goes on through nights and days off, for any number of pieces at once. A piece leaves in working time.
    """

    INTERRUPTIBLE = "interruptible"
    UNINTERRUPTIBLE = "uninterruptible"
    CURING = "curing"


class Quoting(StrEnum):
    """Which due dates may be quoted, from an order's `due_min` up to its `due_max`.

    Attributes
    ----------
    STEPS
        `due_min`, and every whole number of the plant's `due_step` after it.
    DAY_ENDS
        `due_min`, and the end of each working day after it.
    """

    STEPS = "steps"
    DAY_ENDS = "day_ends"


class QuoteCostFrom(StrEnum):
    """From when an order's `quote_cost` counts. These are two readings of the article's objective.

    Attributes
    ----------
    DUE_MIN
        Each hour by which the quoted date is later than the customer's wish costs that much.
    START
        Each hour from hour 0 to the quoted date does.
    """

    DUE_MIN = "due_min"
    START = "start"


class QuantityMeans(StrEnum):
    """What an order book's `quantity` counts. It tells a replanning why a quantity has fallen.

    Attributes
    ----------
    ORDERED
        All the pieces of the order. If it falls, the customer wants fewer.
    OPEN
        Only the pieces that are not yet shipped. If it falls, finished pieces have left the yard.
    """

    ORDERED = "ordered"
    OPEN = "open"


@dataclass(frozen=True)
class Stage:
    """One step of production, which every piece passes.

    Attributes
    ----------
    name : str
        Also the name of the order book's column that has its hours.
    kind : Kind
        How it uses working time.
    overtime : bool
        Whether it works through the breaks and for the plant's `overtime` after the end of the day.
    hours : tuple or None
        Its own working hours, in the form of `Plant.hours`. With None, it works the hours of its line.
    stations : int
        How many pieces it can work on at once. A curing stage takes any number, whatever this says.
    changeover : Changeover or None
        What it takes to set one of its stations for another kind of piece.
    """

    name: str
    kind: Kind
    overtime: bool = False
    hours: Hours | None = None
    stations: int = 1
    changeover: Changeover | None = None


@dataclass(frozen=True)
class Closure:
    """Time that is taken out of the working time: a breakdown, a service or a half day.

    In `Plant.open`, it is time that is added instead.

    Attributes
    ----------
    start, end : int
        Minutes from hour 0.
    stage : str or None
        The name of the one stage that is closed. With None, all are.
    """

    start: int
    end: int
    stage: str | None = None


@dataclass(frozen=True)
class Resource:
    """Something that there are only so many units of, such as moulds or curing places.

    Attributes
    ----------
    name : str
        What plans and messages call it.
    count : int
        How many units there are.
    first, last : int
        Positions in `Plant.stages`, from 0. A piece holds one unit from the start of stage `first` until it leaves
        stage `last`.
    types : frozenset of str
        The types of order whose pieces need a unit. If it is empty, every piece does.
    changeover : Changeover or None
        What it takes to set one of its units for another kind of piece. That work is done at stage `first`.
    """

    name: str
    count: int
    first: int
    last: int
    types: frozenset[str] = frozenset()
    changeover: Changeover | None = None

    def serves(self, order_type: str) -> bool:
        """Whether a piece of this type needs a unit."""
        return not self.types or order_type.casefold() in self._folded_types

    @cached_property
    def _folded_types(self) -> set[str]:
        return {name.casefold() for name in self.types}


DEFAULT_STAGES = (
    Stage("mould", Kind.INTERRUPTIBLE),
    Stage("embed", Kind.INTERRUPTIBLE),
    Stage("cast", Kind.UNINTERRUPTIBLE, overtime=True),
    Stage("cure", Kind.CURING, overtime=True),
    Stage("demould", Kind.INTERRUPTIBLE),
    Stage("finish", Kind.INTERRUPTIBLE),
)
