"""What a replanning knows of the past: the earlier plan, and reports from the floor."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from precast_cli.model.order import Report
from precast_cli.model.plan import Plan


class StoredPiece(NamedTuple):
    """A format 1 plan has neither starts nor minutes."""

    order: str
    line: str | None
    starts: tuple[int, ...] | None
    ends: tuple[int, ...]
    minutes: tuple[int, ...] | None
    report: Report | None = None


@dataclass(frozen=True)
class StoredPlan:
    """Times are minutes from its own `start`. Messages call it by its `place`."""

    place: str
    start: datetime | None
    now: int
    stages: tuple[str, ...]
    pieces: tuple[StoredPiece, ...]
    dues: Mapping[str, int]  # Of the accepted orders.
    types: Mapping[str, str]

    @classmethod
    def of(cls, plan: Plan) -> "StoredPlan":
        plant = plan.instance.plant
        pieces = (
            StoredPiece(
                p.order.name, plant.all_lines[p.line].name, plan.stage_starts(p), p.stage_ends, p.minutes, p.report
            )
            for p in plan.pieces
        )
        return cls(
            "the earlier plan",
            plant.start,
            plan.instance.now,
            tuple(stage.name for stage in plant.stages),
            tuple(pieces),
            {booking.order.name: booking.due for booking in plan.bookings},
            {booking.order.name: booking.order.type for booking in plan.bookings},
        )


class Progress(NamedTuple):
    """A row of a progress file: so many pieces of an order have finished so many stages."""

    place: str
    order: str
    pieces: int
    stages_done: int
    since: int
    minutes_left: int | None  # Of the next stage.
    line: int | None

    @property
    def has_work(self) -> bool:
        return self.pieces > 0 and (self.stages_done > 0 or self.minutes_left is not None)
