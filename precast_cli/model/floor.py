"""One line's stations and units, as pieces go through it."""

from collections.abc import Container, Mapping, Sequence
from functools import partial
from math import inf

from precast_cli.model.instance import Instance
from precast_cli.model.order import Order, Piece
from precast_cli.model.plant import Kind, Plant
from precast_cli.model.units import Pool, PoolKey, Unit, UnitUse


class Floor:
    """Pieces join at the end of the sequence, none before `now`, and the last ones can be taken back.

    A stage's only station needs no pool unless it has a changeover: it is free when the last piece has left it.
    """

    def __init__(
        self,
        plant: Plant,
        line: int = 0,
        now: int = 0,
        unlimited: Container[int] = (),
        units: Mapping[PoolKey, Sequence[Unit]] | None = None,
    ) -> None:
        """`plant` is the line's own. No piece waits for the resources whose numbers are in `unlimited`.

        `units` say how the pools stand at `now`, with every changeover that has begun by then.
        """
        self.plant, self.line, self.now, self._unlimited = plant, line, now, unlimited
        self.pieces: list[Piece] = []
        self.known_units = units or {}
        self.pools = {kind.key: Pool(kind, self.known_units.get(kind.key, ())) for kind in plant.pools}
        self._is_lone_station = [
            stage.kind is not Kind.CURING and (n, None) not in self.pools for n, stage in enumerate(plant.stages)
        ]
        self._others = [position for position, is_lone in enumerate(self._is_lone_station) if not is_lone]
        self._clear = [now] * len(plant.stages)  # When the fixed pieces have left each lone station.
        self._fixed = 0
        self._needs: dict[str, list[list[Pool]]] = {}  # By type and stage: the pools that it takes a unit from.
        self._taken: list[list[Unit]] = []  # By piece and use: the unit as it was before.
        self._made: dict[str, int] = {}

    @property
    def is_monotone(self) -> bool:
        """Whether leaving pieces out of a sequence never makes another piece later.

        That holds as long as a piece's work does not depend on the pieces before it, and it takes the unit that is free
        earliest. The evaluator's shortcuts need it, and it takes none without.
        """
        return not self.plant.changeovers

    def station_units(self, position: int) -> list[Unit]:
        """All of a stage's stations, by number. Curing has none. See `_listed` for their free times."""
        if pool := self.pools.get((position, None)):
            return _listed(pool, self.now)
        return [Unit(self.lone_stations()[position])] if self._is_lone_station[position] else []

    def resource_units(self, number: int) -> list[Unit]:
        """All of a resource's units, by number. See `_listed` for their free times."""
        return _listed(self.pools[self.plant.resources[number].first, number], 0)

    def lone_stations(self) -> list[int]:
        """By stage: when its station is free, if that is in no pool. Otherwise `now`."""
        if len(self.pieces) == self._fixed:
            return list(self._clear)
        moments = list(self.pieces[-1].stage_ends)
        for position in self._others:
            moments[position] = self.now
        return moments

    def needs(self, order: Order) -> list[list[Pool]]:
        """By stage: the pools from which its pieces take a unit there, the stations first."""
        if order.type not in self._needs:
            self._needs[order.type] = needs = [list[Pool]() for _ in self.plant.stages]
            for (position, number), pool in self.pools.items():
                if number is None or (
                    number not in self._unlimited and self.plant.resources[number].serves(order.type)
                ):
                    needs[position].append(pool)
        return self._needs[order.type]

    def add(self, order: Order, minutes: tuple[int, ...] | None = None, waits: bool = False) -> Piece:
        """`minutes` are the order's on this line. A piece that `waits` avoids changeovers where it can."""
        return self._enter(self.trial(order, minutes, waits))

    def trial(self, order: Order, minutes: tuple[int, ...] | None = None, waits: bool = False) -> Piece:
        """The piece that `add` would make."""
        minutes, stations, needs = minutes or order.minutes, self.lone_stations(), self.needs(order)
        ready, ends, moment, leavers = [], [], order.release, self.plant.leavers
        uses: list[UnitUse] = []
        for position, work in enumerate(minutes):
            if moment < stations[position]:
                moment = stations[position]
            if pools := needs[position]:
                moment, longer = self.choose_units(order, pools, moment, work, waits, uses)
                if longer != work:
                    minutes, work = (*minutes[:position], longer, *minutes[position + 1 :]), longer
            ready.append(moment)
            if work:
                moment = leavers[position](moment, work)
            ends.append(moment)
        number = self._made.get(order.name, 0) + 1
        return Piece(order, number, self.line, minutes, tuple(ready), tuple(ends), None, None, tuple(uses), waits)

    def choose_units(
        self,
        order: Order,
        pools: list[Pool],
        ready: int,
        work: int,
        waits: bool,
        uses: list[UnitUse],
        barred: Mapping[PoolKey, Container[int]] | None = None,
    ) -> tuple[int, int]:
        """Add a unit of each of one stage's pools to `uses`. Returns when the piece is ready there, and its minutes."""
        for pool in pools:
            if ready < pool.queue[0][0]:
                ready = pool.queue[0][0]
        for pool in pools:
            kind = pool.kind
            if kind.changeover is None and not barred:
                uses.append(pool.plain_uses[pool.queue[0][1]])
                continue
            leave = partial(self._leave, kind.first, ready, work)
            use = pool.choose(kind.value_for(order, work), waits, leave, barred.get(kind.key, ()) if barred else ())
            uses.append(use)
            ready, work = max(ready, pool.units[use.unit].free), work + use.minutes
        return ready, work

    def _leave(self, position: int, ready: int, work: int, free: int, changeover: int) -> int:
        return self.plant.leave(position, max(ready, free), work + changeover)

    def trials(
        self, order: Order, minutes: tuple[int, ...], count: int, until: float = inf, waits: bool = False
    ) -> list[Piece]:
        """The pieces that `add` would make if called `count` times. They stop at the first that ends after `until`."""
        before, pieces = len(self.pieces), [self.trial(order, minutes, waits)]
        while len(pieces) < count and pieces[-1].stage_ends[-1] <= until:
            self._enter(pieces[-1])
            pieces.append(self.trial(order, minutes, waits))
        self.keep(before)
        return pieces

    def fix(self, piece: Piece) -> None:
        """Add a piece whose times are given, for good. It may hold a unit that another piece holds too."""
        uses = tuple(
            use._replace(set_for="") if use.is_past else use
            for use in piece.uses
            if use[:2] in self.pools and (use.resource is None or use.resource not in self._unlimited)
        )
        self._enter(piece._replace(uses=uses))
        self.pieces[-1], self._fixed = piece, len(self.pieces)
        for position, end in enumerate(piece.stage_ends):
            if self._is_lone_station[position]:
                self._clear[position] = max(self._clear[position], end)

    def next_number(self, order: Order) -> int:
        return self._made.get(order.name, 0) + 1

    def keep(self, count: int) -> None:
        """Take back all but the first `count` pieces."""
        while len(self.pieces) > count:
            piece, taken = self.pieces.pop(), self._taken.pop()
            self._made[piece.order.name] -= 1
            for number, use in enumerate(piece.uses):
                self.pools[use[:2]].put(use.unit, taken[number])

    def _enter(self, piece: Piece) -> Piece:
        taken = []
        for use in piece.uses:
            pool = self.pools[use[:2]]
            taken.append(pool.take(use.unit, piece.stage_ends[pool.kind.last], use.set_for))
        self._made[piece.order.name] = piece.number
        self._taken.append(taken)
        self.pieces.append(piece)
        return piece


def _listed(pool: Pool, earliest: int) -> list[Unit]:
    """No unit is free before `earliest`, except in a pool that `has_choice`.

    There, the unit that has been free longest wins a tie, and a replanning must break that tie as the earlier plan did.
    So those times can be before `now`, though never before hour 0.
    """
    units = pool.all_units()
    return units if pool.kind.has_choice else [Unit(max(earliest, free), set_for) for free, set_for in units]


def floor_of(instance: Instance, line: int) -> Floor:
    """A line as it stands before any sequence."""
    units = instance.outset.units.get(line) if instance.outset else None
    floor = Floor(instance.plant.all_lines[line].plant, line, instance.now, units=units)
    for piece in instance.fixed_pieces:
        if piece.line == line:
            floor.fix(piece)
    return floor


def floors_of(instance: Instance) -> list[Floor]:
    return [floor_of(instance, line) for line in range(len(instance.plant.all_lines))]
