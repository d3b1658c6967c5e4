"""An order, and one of its pieces on the way through a line."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from precast_cli.model.plant import Line
from precast_cli.model.units import UnitUse


@dataclass(frozen=True)
class Order:
    """One row of an order book: what a customer wants, by when, and what it earns.

    Moments are whole minutes from hour 0, which is when the plan starts. Amounts of money are exact fractions, and
    are for the whole order, however many pieces it has. An order cannot be changed; `dataclasses.replace` makes a
    changed copy.

    Attributes
    ----------
    name : str
        The order's name, which no other order of the book has.
    minutes : tuple of int
        The minutes that one piece takes at each stage of the plant, before a line's `time_factor`.
    profit : Fraction
        What the order earns if it is quoted the date that the customer wishes, and is ready by then.
    tardiness_cost : Fraction
        The cost of each hour by which the order is ready after its due date.
    quote_cost : Fraction
        The cost of each hour by which the quoted due date lies after `due_min`.
    due_min : int
        The due date that the customer wishes, and the earliest that may be quoted.
    due_max : int
        The latest due date that may be quoted.
    deadline : int or None
        The order cannot be accepted if it would be ready after this moment. None if there is no such moment.
    required : bool
        Whether every plan must have the order, even at a loss.
    type : str
        Its type of product, which decides the resources that it needs and the lines that may make it. May be empty.
    other_columns : mapping of str to str
        The cells of the order book's other columns, by header. They are carried into the outputs.
    quantity : int
        The number of pieces.
    release : int
        No work on the order starts before this moment.
    together : str
        Orders with the same text here are one contract: all are accepted, or none. Empty if it stands alone.
    promised : int or None
        A due date that is already agreed. It is then the only permitted due date, and the order is required.
    line : str
        The name of the one line that may make it. Empty if any line may.
    line_costs : mapping of str to Fraction
        By the name of a line: the money taken off its profit if that line makes it, such as haulage.
    lead : int or None
        The minutes on the clock from its last piece leaving the last stage until it is complete. With None, the
        plant's `lead` counts.
    make_by : int or None
        Its last piece must have left the last stage by this moment. The order is then required.
    """

    name: str
    minutes: tuple[int, ...]
    profit: Fraction
    tardiness_cost: Fraction
    quote_cost: Fraction
    due_min: int
    due_max: int
    deadline: int | None = None
    required: bool = False
    type: str = ""
    other_columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    quantity: int = 1
    release: int = 0
    together: str = ""
    promised: int | None = None
    line: str = ""
    line_costs: Mapping[str, Fraction] = field(default_factory=dict, hash=False)
    lead: int | None = None
    make_by: int | None = None

    def cost_on(self, line: Line) -> Fraction | int:
        """The money taken off its profit if this line makes it."""
        return self.line_costs.get(line.name or "", 0)

    def minutes_on(self, line: Line) -> tuple[int, ...] | None:
        """A piece's minutes at each stage of a line. None if the line may not make it, or has no window long enough."""
        if self.line not in ("", line.name) or not line.takes(self.type):
            return None
        minutes = line.scaled(self.minutes)
        return None if line.plant.too_long(self.longest_minutes(line, minutes)) else minutes

    def longest_minutes(self, line: Line, minutes: tuple[int, ...]) -> tuple[int, ...]:
        """A piece's `minutes` on a line, with the longest changeovers that it can need there."""
        if not line.plant.changeovers:
            return minutes
        longest = list(minutes)
        for position, most, _ in self.worst_changeovers(line, minutes):
            longest[position] += most
        return tuple(longest)

    def worst_changeovers(self, line: Line, minutes: tuple[int, ...]) -> list[tuple[int, int, Fraction]]:
        """For each changeover that a piece can need on a line: the stage, the most minutes and the highest cost."""
        return [
            (pool.first, *pool.changeover.most_for(pool.value_for(self, minutes[pool.first])))
            for pool in line.plant.pools
            if pool.changeover and (pool.resource is None or line.plant.resources[pool.resource].serves(self.type))
        ]


class Report(NamedTuple):
    """What a progress file said of a piece.

    Attributes
    ----------
    stages_done : int
        How many stages the piece had finished.
    is_under_way : bool
        Whether its next stage had begun. If so, the piece already holds the units that it needs there, and its minutes
        at that stage are those of the report.
    """

    stages_done: int
    is_under_way: bool


class Piece(NamedTuple):
    """One piece of an order, with its times on a line. `Plan.pieces` has one for every piece that is made.

    Moments are whole minutes from hour 0. Each tuple has one entry for each stage of the plant.

    Attributes
    ----------
    order : Order
        The order that it belongs to.
    number : int
        Which of that order's pieces it is, counted from 1.
    line : int
        The line that makes it, as a position in `Plant.all_lines`.
    minutes : tuple of int
        The minutes that it takes at each stage on this line, with its changeovers.
    stage_ready : tuple of int
        When it could begin each stage: it has left the stage before, and the station and the units that it needs are
        free. Work starts later if the stage is closed then. `Plan.stage_starts` gives the real starts.
    stage_ends : tuple of int
        When it leaves each stage.
    known_starts : tuple of int or None
        When it starts each stage, if it was begun before a replanning. None for any other piece, whose starts follow
        from the calendar.
    report : Report or None
        What a progress file said of it, if anything.
    uses : tuple of UnitUse
        The stations and the units that it takes, stage by stage, each with its changeover. A stage's only station is
        listed only if the stage has a changeover.
    waits : bool
        Whether it waits for a unit that needs no changeover, even if another unit would be quicker.
    changeover_minutes : int
        How long all its changeovers take.
    changeover_cost : Fraction
        What they cost.
    """

    order: Order
    number: int
    line: int
    minutes: tuple[int, ...]
    stage_ready: tuple[int, ...]
    stage_ends: tuple[int, ...]
    known_starts: tuple[int, ...] | None = None
    report: Report | None = None
    uses: tuple[UnitUse, ...] = ()
    waits: bool = False

    @property
    def changeover_minutes(self) -> int:
        return sum(use.minutes for use in self.uses)

    @property
    def changeover_cost(self) -> Fraction:
        return sum((use.cost for use in self.uses if use.cost), Fraction(0))

    def station(self, position: int) -> int:
        """Which of a stage's stations it takes, counted from 0."""
        return next((use.unit for use in self.uses if use[:2] == (position, None)), 0)


def last_to_finish(pieces: list[Piece]) -> Piece:
    """Among equals, the one that is listed last."""
    return max(reversed(pieces), key=lambda piece: piece.stage_ends[-1]) if len(pieces) > 1 else pieces[0]
