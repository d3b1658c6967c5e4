"""What a replanning knows of the past: the earlier plan, and reports from the floor."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any, NamedTuple

from precast_cli.model.order import Report
from precast_cli.model.plan import Plan
from precast_cli.model.plant import Closure, Hours, Plant


class StageCalendar(NamedTuple):
    """The attributes of a `Stage` that say when it works."""

    name: str
    overtime: bool
    hours: Hours | None


class Calendar(NamedTuple):
    """The attributes of a `Plant` that say when it works, counted from the hour 0 of the plan that records them."""

    shift: int
    overtime: int
    workdays: frozenset[int]
    hours: Hours | None
    holidays: frozenset[date]
    closed: tuple[Closure, ...]
    stages: tuple[StageCalendar, ...]
    open: tuple[Closure, ...] = ()

    @classmethod
    def of(cls, plant: Plant) -> "Calendar":
        stages = tuple(StageCalendar(*(getattr(stage, key) for key in StageCalendar._fields)) for stage in plant.stages)
        return cls(*(getattr(plant, key) for key in cls._fields))._replace(stages=stages)

    def given_to(self, plant: Plant, start: datetime | None) -> Plant:
        """The plant, without any lines, as it would be with this calendar and this hour 0."""
        stages = tuple(replace(stage, **own._asdict()) for stage, own in zip(plant.stages, self.stages, strict=True))
        settings: dict[str, Any] = self._asdict() | {"stages": stages}
        other = replace(plant, **settings, start=start or plant.start, lines=())
        return plant if other == plant else other  # The plant has perhaps worked out its working times already.


def calendars_of(plant: Plant) -> dict[str | None, Calendar]:
    """Each line's by its name, and the plant's own under None."""
    return {None: Calendar.of(plant)} | {line.name: Calendar.of(line.plant) for line in plant.lines}


class StoredPiece(NamedTuple):
    """A format 1 plan has neither starts nor minutes."""

    order: str
    line: str | None
    starts: tuple[int, ...] | None
    ends: tuple[int, ...]
    minutes: tuple[int, ...] | None
    report: Report | None = None


class StoredOrder(NamedTuple):
    """An accepted order. `wishes` has those of `WISHES` that the plan records."""

    due: int
    type: str
    wishes: Mapping[str, int | None]
    misses_deadline: bool


WISHES = ("due_min", "due_max", "deadline")


@dataclass(frozen=True)
class StoredPlan:
    """Times are minutes from its own `start`. Messages call it by its `place`."""

    place: str
    start: datetime | None
    now: int
    stages: tuple[str, ...]
    pieces: tuple[StoredPiece, ...]
    accepted: Mapping[str, StoredOrder]
    rejected: frozenset[str]
    calendars: Mapping[str | None, Calendar] = field(default_factory=dict)  # As `calendars_of` gives them, if recorded.

    @classmethod
    def of(cls, plan: Plan) -> "StoredPlan":
        plant = plan.instance.plant
        pieces = (
            StoredPiece(
                p.order.name, plant.all_lines[p.line].name, plan.stage_starts(p), p.stage_ends, p.minutes, p.report
            )
            for p in plan.pieces
        )
        accepted = {
            each.order.name: StoredOrder(
                each.due, each.order.type, {key: getattr(each.order, key) for key in WISHES}, each.misses_deadline
            )
            for each in plan.bookings
        }
        return cls(
            "the earlier plan",
            plant.start,
            plan.instance.now,
            tuple(stage.name for stage in plant.stages),
            tuple(pieces),
            accepted,
            frozenset(order.name for order in plan.rejected),
            calendars_of(plant),
        )

    def renamed(self, new_names: Mapping[str, str]) -> "StoredPlan":
        pieces = tuple(piece._replace(order=new_names.get(piece.order, piece.order)) for piece in self.pieces)
        accepted = {new_names.get(name, name): order for name, order in self.accepted.items()}
        return replace(self, pieces=pieces, accepted=accepted)


class Progress(NamedTuple):
    """A row of a progress file: so many pieces of an order have finished so many stages."""

    place: str
    order: str
    pieces: int
    stages_done: int
    since: int | None
    minutes_left: int | None  # Of the next stage.
    line: int | None

    @property
    def has_work(self) -> bool:
        return self.pieces > 0 and (self.stages_done > 0 or self.minutes_left is not None)
