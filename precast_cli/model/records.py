"""What a replanning knows of the past: the earlier plan, and reports from the floor."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any, NamedTuple, TypeAlias

from precast_cli.model.floor import Floor
from precast_cli.model.order import Piece, Report
from precast_cli.model.plan import Plan
from precast_cli.model.plant import Closure, Hours, Plant
from precast_cli.model.units import Unit, UnitUse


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


class StoredPool(NamedTuple):
    """A stage's stations or a resource, with its first units as they stood at the plan's `now`."""

    stage: int
    resource: str | None
    size: int
    by: str | None  # Of its changeover, if it has one.
    units: tuple[Unit, ...]


def pools_of(plan: Plan) -> dict[str | None, tuple[StoredPool, ...]]:
    """By the name of a line. A plan that has none of the shop floor's features records none."""
    instance, pools = plan.instance, {}
    for number, line in enumerate(instance.plant.all_lines if instance.shop_floor_features else ()):
        floor = Floor(line.plant, units=instance.outset.units.get(number) if instance.outset else None)
        pools[line.name] = tuple(
            StoredPool(
                stage,
                _resource_name(line.plant, resource),
                pool.kind.size,
                pool.kind.changeover.by if pool.kind.changeover else None,
                tuple(pool.units),
            )
            for (stage, resource), pool in floor.pools.items()
        )
    return pools


def _resource_name(plant: Plant, number: int | None) -> str | None:
    return None if number is None else plant.resources[number].name


# A resource goes by its name, since its position in the plant file may change. A station has None.
StoredUse: TypeAlias = tuple[str | None, UnitUse]


class StoredPiece(NamedTuple):
    """A format 1 plan has neither starts nor minutes."""

    order: str
    line: str | None
    starts: tuple[int, ...] | None
    ends: tuple[int, ...]
    minutes: tuple[int, ...] | None
    report: Report | None = None
    uses: tuple[StoredUse, ...] = ()
    waits: bool = False

    @classmethod
    def of(cls, piece: Piece, plan: Plan) -> "StoredPiece":
        line = plan.instance.plant.all_lines[piece.line]
        uses = piece.uses if plan.instance.shop_floor_features else ()
        named = tuple((_resource_name(line.plant, use.resource), use._replace(resource=None)) for use in uses)
        times = plan.stage_starts(piece), piece.stage_ends, piece.minutes
        return cls(piece.order.name, line.name, *times, piece.report, named, piece.waits)


class StoredOrder(NamedTuple):
    """An accepted order. `wishes` has those of `WISHES` that the plan records."""

    due: int
    type: str
    wishes: Mapping[str, int | None]
    misses_deadline: bool
    lead: int = 0
    make_by: int | None = None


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
    pools: Mapping[str | None, tuple[StoredPool, ...]] = field(default_factory=dict)  # As `pools_of` gives them.

    @classmethod
    def of(cls, plan: Plan) -> "StoredPlan":
        plant = plan.instance.plant
        accepted = {
            each.order.name: StoredOrder(
                each.due,
                each.order.type,
                {key: getattr(each.order, key) for key in WISHES},
                each.misses_deadline,
                each.lead,
                each.order.make_by,
            )
            for each in plan.bookings
        }
        return cls(
            "the earlier plan",
            plant.start,
            plan.instance.now,
            tuple(stage.name for stage in plant.stages),
            tuple(StoredPiece.of(piece, plan) for piece in plan.pieces),
            accepted,
            frozenset(order.name for order in plan.rejected),
            calendars_of(plant),
            pools_of(plan),
        )

    def renamed(self, new_names: Mapping[str, str]) -> "StoredPlan":
        """A unit that is set for an order is set for it under its new name."""
        if not new_names:
            return self
        pieces = tuple(piece._replace(order=new_names.get(piece.order, piece.order)) for piece in self.pieces)
        accepted = {new_names.get(name, name): order for name, order in self.accepted.items()}
        plan = replace(self, pieces=pieces, accepted=accepted)
        for line, pool in ((line, pool) for line, own in self.pools.items() for pool in own if pool.by == "order"):
            plan = plan.with_pool_renamed(line, pool, pool.resource, new_names)
        return plan

    def with_pool_renamed(
        self, line: str | None, pool: StoredPool, resource: str | None, values: Mapping[str, str]
    ) -> "StoredPlan":
        """With another name for one of a line's pools, and for some of the values that its units are set for."""

        def new(value: str) -> str:
            return values.get(value, value)

        def use_of(name: str | None, use: UnitUse) -> StoredUse:
            if (use.stage, name) != pool[:2]:
                return name, use
            return resource, use._replace(was_set_for=new(use.was_set_for), set_for=new(use.set_for))

        pieces = tuple(
            piece._replace(uses=tuple(use_of(*use) for use in piece.uses)) if piece.line == line else piece
            for piece in self.pieces
        )
        renamed = pool._replace(resource=resource, units=tuple(Unit(free, new(value)) for free, value in pool.units))
        own = tuple(renamed if each[:2] == pool[:2] else each for each in self.pools[line])
        return replace(self, pieces=pieces, pools={**self.pools, line: own})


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
