"""An order, and one of its pieces on the way through a line."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from precast_cli.model.plant import Line


@dataclass(frozen=True)
class Order:
    """Times are minutes from hour 0; the two costs are per hour."""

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
    quantity: int = 1  # `minutes` are for one piece; the amounts are for the whole order.
    release: int = 0
    together: str = ""  # Orders with the same text here are all accepted, or none.
    promised: int | None = None  # Its only permitted due date. It makes the order required.
    line: str = ""  # The one line that may make it.
    line_costs: Mapping[str, Fraction] = field(default_factory=dict, hash=False)  # Off its profit, by line.

    def cost_on(self, line: Line) -> Fraction | int:
        return self.line_costs.get(line.name or "", 0)

    def minutes_on(self, line: Line) -> tuple[int, ...] | None:
        """None if the line may not make it, or has no window long enough."""
        if self.line not in ("", line.name) or not line.takes(self.type):
            return None
        minutes = line.scaled(self.minutes)
        return None if line.plant.too_long(minutes) else minutes


class Report(NamedTuple):
    """What a progress file said of a piece. If its next stage is under way, that has its units and its own minutes."""

    stages_done: int
    is_under_way: bool


class Piece(NamedTuple):
    """One piece's way through a line. Times are minutes from hour 0."""

    order: Order
    number: int  # Among its order's pieces, from 1.
    line: int  # A position in `Plant.all_lines`.
    minutes: tuple[int, ...]
    stage_ready: tuple[int, ...]
    stage_ends: tuple[int, ...]
    # Only for a piece that was started before a replanning. The starts of others follow from the calendar.
    known_starts: tuple[int, ...] | None = None
    report: Report | None = None
