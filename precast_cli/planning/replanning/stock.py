"""How a line's stations and units stand now: what each is set for, and which started piece has which."""

from collections.abc import Mapping

from precast_cli.model.order import Order
from precast_cli.model.plant import Plant
from precast_cli.model.records import StoredPiece, StoredPool
from precast_cli.model.units import Pool, PoolKey, PoolKind, Unit, UnitUse
from precast_cli.planning.replanning.past import UNKNOWN, Past


class RecordedPools:
    """What the earlier plan says of one line's pools, in the terms of today's plant and clock."""

    def __init__(self, plant: Plant, stored: tuple[StoredPool, ...] = (), shift: int = 0) -> None:
        self.plant, self._shift = plant, shift
        # By a resource's name in the plan, or for stations by the stage.
        self._keys: dict[str | int, PoolKey] = {n: (n, None) for n in range(len(plant.stages))}
        self._keys |= {each.name.casefold(): (each.first, n) for n, each in enumerate(plant.resources)}
        self._keys |= {each.name: (each.first, n) for n, each in enumerate(plant.resources)}
        self._stored = {key: pool for pool in stored if (key := self._key(pool.stage, pool.resource))}

    def _key(self, stage: int, resource: str | None) -> PoolKey | None:
        if resource is None:
            return self._keys[stage]
        return self._keys.get(resource) or self._keys.get(resource.casefold())

    def uses_of(self, piece: StoredPiece) -> tuple[UnitUse, ...]:
        """Those of resources that the plant still has. A stage's only station in the plan is its first today."""
        uses = {kind.key: UnitUse(*kind.key, 0) for kind in self.plant.pools if kind.resource is None}
        found = ((self._key(use.stage, name), use) for name, use in piece.uses)
        own = {key: use._replace(stage=key[0], resource=key[1]) for key, use in found if key}
        return tuple({**uses, **own}.values())

    def knows_settings(self, kind: PoolKind) -> bool:
        """Not if the changeover is new, or goes by another column than before."""
        stored = self._stored.get(kind.key)
        return bool(stored and kind.changeover and stored.by and kind.changeover.header_among([stored.by]))

    def pool(self, kind: PoolKind) -> Pool:
        """As it stood when the earlier plan was made. `set_for` counts for units of which that plan knew nothing."""
        if not (stored := self._stored.get(kind.key)):
            return Pool(kind)
        set_for = kind.changeover.set_for if kind.changeover else ()
        units = [Unit(free + self._shift, value) for free, value in stored.units]
        units += [Unit(min(units).free)] * (min(stored.size, len(set_for)) - len(units))
        if not self.knows_settings(kind):
            units = [Unit(unit.free, "".join(set_for[n : n + 1])) for n, unit in enumerate(units)]
        return Pool(kind, units)


class Stock:
    """`units` say how the pools stand at `now`. `started` are the same pieces as given, with their units so far."""

    def __init__(
        self, recorded: RecordedPools, started: list[Past], gone: list[Past], orders: Mapping[str, Order], now: int
    ) -> None:
        """The pieces that are `gone` are no longer in the plan, but what they did to the units stays."""
        self._recorded, self._orders, self._now = recorded, orders, now
        self._uses = [{use[:2]: use for use in past.uses or ()} for past in started]
        self.units = {kind.key: self._follow(kind, started, gone) for kind in recorded.plant.pools}
        self.started = [past._replace(uses=tuple(own.values())) for past, own in zip(started, self._uses, strict=True)]

    def _follow(self, kind: PoolKind, started: list[Past], gone: list[Past]) -> tuple[Unit, ...]:
        """Go through all that has happened to one pool."""
        pool, now, knows = self._recorded.pool(kind), self._now, self._recorded.knows_settings(kind)
        pasts = [*started, *gone]
        uses = [own.get(kind.key) for own in self._uses]
        uses += [next((use for use in past.uses or () if use[:2] == kind.key), None) for past in gone]
        ends = [min(past.ends[kind.last], now + (n < len(started))) for n, past in enumerate(pasts)]
        begun = [n for n, past in enumerate(pasts) if kind.first < past.stages_begun(now)]
        begun = [n for n in begun if uses[n] or (n < len(started) and self._needs(kind, pasts[n]))]
        claimed = {use.unit for n in begun if ends[n] > now and (use := uses[n])}
        held = set[int]()
        # The pieces that still hold a unit come last, in the order of the sequence.
        for n in sorted(begun, key=lambda n: (ends[n], ends[n] <= now and pasts[n].starts[kind.first])):
            use, holds = uses[n], ends[n] > now
            if n < len(started):
                use = self._use_by(pasts[n], pool, use, held if holds else set(), claimed if holds else set())
                self._uses[n][kind.key] = use._replace(is_past=True)
            assert use
            # A unit that is no longer there keeps its setting to itself. So does one from before `set_for` counts.
            is_there = use.unit < kind.size and (holds or (planned := uses[n]) is None or planned.unit == use.unit)
            sets = not use.is_past if knows else n < len(started) and ends[n] > 0
            if is_there:
                pool.take(use.unit, pool.unit(use.unit).free if holds else ends[n], use.set_for * sets)
                held |= {use.unit} if holds else set()
        return _from_hour_zero(pool.units, now) if kind.has_choice else tuple(pool.units)

    def _needs(self, kind: PoolKind, past: Past) -> bool:
        resources = self._recorded.plant.resources
        return kind.resource is None or resources[kind.resource].serves(self._orders[past.order].type)

    def _use_by(self, past: Past, pool: Pool, planned: UnitUse | None, held: set[int], claimed: set[int]) -> UnitUse:
        """The unit that the plan gave the piece, unless that is gone or `held` by another. Others are `claimed`."""
        kind, order = pool.kind, self._orders[past.order]
        value, start = kind.value_for(order, order.minutes[kind.first]), past.starts[kind.first]
        # The earlier plan may have had it wait for this very station, with its work half done.
        is_queued = bool(planned and planned.is_past and kind.resource is None and self._now <= start < UNKNOWN)
        may_share = is_queued or len(held | claimed) >= kind.size
        if planned and planned.unit < kind.size and (planned.unit not in held or may_share):
            number = planned.unit
        else:
            pool.list_units(max(held | claimed, default=0))
            start = min(start, self._now)
            number = pool.choose(value, past.waits, lambda free, more: max(start, free) + more, held | claimed).unit
        due = pool.use_of(number, value)
        if past.uses is None:  # No plan had the piece.
            return due
        if not planned or not self._recorded.knows_settings(kind):  # What the plan had stands, and nothing is added.
            return (planned or UnitUse(*kind.key, 0))._replace(unit=number, set_for=value)
        if past.report and not planned.is_past and due.was_set_for != planned.was_set_for:  # It was out of turn.
            return due
        return planned._replace(unit=number, is_past=planned.is_past and number == planned.unit)


def _from_hour_zero(units: list[Unit], now: int) -> tuple[Unit, ...]:
    """A search takes no time before hour 0. The free times keep their order, as far as there are minutes until now."""
    ranks = {free: rank for rank, free in enumerate(sorted({unit.free for unit in units}))}
    return tuple(Unit(max(free, min(now, ranks[free])), set_for) for free, set_for in units)
