"""What a stored plan says of stations and units. Times are hours, and units are counted from 1."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, Field

from precast_cli.model.limits import MAX_AMOUNT, MAX_HOURS, MAX_PIECES
from precast_cli.model.order import Piece
from precast_cli.model.plan import Plan
from precast_cli.model.plant import Plant
from precast_cli.model.records import StoredPool, StoredUse, pools_of
from precast_cli.model.units import Unit, UnitUse


def pool_entries(plan: Plan) -> list[dict[str, Any]]:
    """The key `pools`: how the units stand at the plan's `now`. Those that are not listed were never used."""
    stages = plan.instance.plant.stages
    return [
        {"line": line, "stage": stages[pool.stage].name, "resource": pool.resource, "count": pool.size}
        | {"free": [round(unit.free / 60, 6) for unit in pool.units]}
        | ({"by": pool.by, "set_for": [unit.set_for for unit in pool.units]} if pool.by else {})
        for line, pools in pools_of(plan).items()
        for pool in pools
    ]


def use_entries(piece: Piece, plant: Plant) -> list[dict[str, Any]]:
    """A piece's key `units`. `plant` is its line's."""
    entries = []
    for use in piece.uses:
        resource = None if use.resource is None else plant.resources[use.resource].name
        entry: dict[str, Any] = {"stage": plant.stages[use.stage].name, "resource": resource, "number": use.unit + 1}
        entry |= {"was_set_for": use.was_set_for, "set_for": use.set_for} if use.was_set_for or use.set_for else {}
        if use.is_changeover:
            entry |= {"changeover_hours": round(use.minutes / 60, 6), "changeover_cost": float(use.cost)}
        entries.append(entry | ({"past": True} if use.is_past else {}))
    return entries


_Moment = Annotated[float, Field(ge=-100 * MAX_HOURS, le=100 * MAX_HOURS), AfterValidator(lambda n: round(n * 60))]


class PoolEntry(BaseModel):
    line: str | None = None
    stage: str
    resource: str | None = None
    count: int = Field(ge=1)
    free: list[_Moment] = Field(min_length=1)
    by: str | None = None
    set_for: list[str] = []

    def stored(self, stages: Sequence[str]) -> StoredPool:
        """A `ValueError` says what does not fit."""
        if self.by and len(self.set_for) != len(self.free):
            raise ValueError(f"'set_for' and 'free' differ in length for '{self.resource or self.stage}'")
        units = tuple(map(Unit, map(int, self.free), self.set_for if self.by else [""] * len(self.free)))
        return StoredPool(_position(self.stage, stages), self.resource, self.count, self.by, units)


class UseEntry(BaseModel):
    stage: str
    resource: str | None = None
    number: int = Field(ge=1, le=10 * MAX_PIECES)
    was_set_for: str = ""
    set_for: str = ""
    changeover_hours: Annotated[_Moment, Field(ge=0)] = 0
    changeover_cost: float = Field(0, ge=0, le=MAX_AMOUNT)
    past: bool = False

    def stored(self, stages: Sequence[str]) -> StoredUse:
        """A `ValueError` says what does not fit."""
        needs = int(self.changeover_hours), Fraction(str(self.changeover_cost)) if self.changeover_cost else Fraction(0)
        stage = _position(self.stage, stages)
        return self.resource, UnitUse(stage, None, self.number - 1, self.was_set_for, self.set_for, *needs, self.past)


def _position(name: str, stages: Sequence[str]) -> int:
    if name not in stages:
        raise ValueError(f"a unit is at the unknown stage '{name}'")
    return stages.index(name)
