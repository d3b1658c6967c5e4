"""How the pieces of the earlier plan go on from now."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from precast_cli.model.floor import Floor
from precast_cli.model.order import Order, Piece, Report
from precast_cli.model.plant import Kind, Plant
from precast_cli.model.units import PoolKey, UnitUse
from precast_cli.planning.replanning.past import Past

# A piece that has not begun, with its order and its minutes today.
Waiting = tuple[Past, Order, tuple[int, ...]]


class Resumption:
    """Fixes a line's started pieces on its floor, one after another.

    A piece that is ready for a stage gets its units at once, but may then wait a long time: for the morning, or for one
    of those units. To choose again from now could give it others, and so change the plan for no reason. So the choice
    is first made as at the `earlier` moments, and stands if it still gives the planned times.
    """

    def __init__(
        self, floor: Floor, started: Sequence[Past] = (), earlier: Sequence[int] = (), keeps_units: bool = False
    ) -> None:
        """If it `keeps_units`, every piece takes the units that the plan gave it. Otherwise only reported ones do."""
        self.floor, self._keeps_units = floor, keeps_units
        self._earlier = earlier if any(kind.has_choice for kind in floor.plant.pools) else ()
        # A piece that is further back in the sequence may have overtaken, and nobody gets in ahead of it.
        self._barred: dict[PoolKey, Counter[int]] = {}
        for past in started:
            for use in self._begun_uses(past):
                self._barred.setdefault(use[:2], Counter())[use.unit] += 1

    def carry_on(self, past: Past, order: Order, todays_minutes: tuple[int, ...]) -> Piece:
        """Fix a started piece, with the times that it has from now on."""
        floor, plant, now = self.floor, self.floor.plant, self.floor.now
        done, begun, is_under_way = past.stages_done(now), past.stages_begun(now), past.is_under_way(now)
        starts, ends = list(past.starts[:done]), list(past.ends[:done])
        minutes, uses = [*past.minutes[:done], *todays_minutes[done:]], self._held_by(past, order)
        stations = floor.lone_stations()
        for position in range(done, len(minutes)):
            kind, time = plant.stages[position].kind, plant.times[position]
            arrival = ends[-1] if ends else 0
            arrival = arrival if past.has_begun(now) else max(arrival, order.release)
            ready = max(arrival, stations[position])
            if position < begun:  # It has its units already, and waits only if another piece is at its station.
                if pool := floor.pools.get((position, None)):
                    station = next(use.unit for use in uses if use[:2] == (position, None))
                    ready = max(ready, pool.unit(station).free)
                again = minutes[position] + sum(use.minutes for use in uses if use.stage == position)
                again = min(again, plant.longest_times.get(position, again))
                minutes[position] = again if kind is Kind.UNINTERRUPTIBLE else past.minutes[position]
            elif floor.needs(order)[position]:
                ready, minutes[position] = self._choose(past, order, position, arrival, ready, minutes[position], uses)
            work = minutes[position]
            start, end = plant.begin(position, ready, work), plant.leave(position, ready, work)
            if position == done and is_under_way:
                if kind is Kind.CURING:
                    start, end = past.starts[done], time.next_open(max(past.starts[done] + work, now))
                elif kind is Kind.INTERRUPTIBLE and time.worked_by(ready) > time.worked_by(now):
                    # It has lost its station. The rest starts anew, or the next replanning would miscount the wait.
                    minutes[done] = work = past.minutes_left(plant, now)
                    start, end = plant.begin(done, ready, work), plant.leave(done, ready, work)
                elif kind is Kind.INTERRUPTIBLE:
                    start, end = past.starts[done], plant.leave(done, ready, past.minutes_left(plant, now))
                elif ready == now and time.covers(now, past.ends[done]):
                    start, end, minutes[done] = past.starts[done], past.ends[done], past.minutes[done]
            starts.append(start)
            ends.append(end)
        is_spoiled = is_under_way and starts[done] != past.starts[done]
        report = Report(done, is_under_way=True) if is_spoiled else past.report
        if report:
            uses = _within_report(uses, minutes, todays_minutes, done, plant)
        times = tuple(minutes), tuple(starts), tuple(ends), tuple(starts)
        piece = Piece(order, floor.next_number(order), floor.line, *times, report, tuple(uses), past.waits)
        floor.fix(piece)
        return piece

    def kept_as_planned(self, waiting: list[Waiting]) -> list[Piece]:
        """The first of the pieces that have not begun, if the plan stays as it was only when they keep their units."""
        now = self.floor.now
        for moment in self._earlier:
            planned, count = list(_while_as_planned(self._copy(moment, []), waiting, now)), 0
            while True:
                rest = _while_as_planned(self._copy(now, planned[:count]), waiting[count : len(planned)], now)
                if (reached := count + sum(1 for _ in rest)) == len(planned):
                    break
                # The cause is a piece that was ready before now: one ahead of the first that differs, or that one.
                count = 1 + next((n for n in range(count, reached) if planned[n].stage_ready[0] < now), reached)
            if count or len(planned) == len(waiting):
                return planned[:count]
        return []

    def _copy(self, now: int, more: list[Piece]) -> Floor:
        floor = Floor(self.floor.plant, self.floor.line, now, units=self.floor.known_units)
        for piece in (*self.floor.pieces, *more):
            floor.fix(piece)
        return floor

    def _begun_uses(self, past: Past) -> list[UnitUse]:
        begun = past.stages_begun(self.floor.now)
        return [use for use in past.uses or () if use.stage < begun]

    def _held_by(self, past: Past, order: Order) -> list[UnitUse]:
        """Its units at the stages that it has begun. Where no plan names one, it has the one that was free earliest."""
        own = {use[:2]: use for use in self._begun_uses(past)}
        for key, use in own.items():
            if key in self._barred:
                self._barred[key] -= Counter([use.unit])
        pools = (pool for pools in self.floor.needs(order)[: past.stages_begun(self.floor.now)] for pool in pools)
        own = {pool.kind.key: UnitUse(*pool.kind.key, pool.queue[0][1]) for pool in pools} | own
        return sorted(own.values(), key=lambda use: (use.stage, -1 if use.resource is None else use.resource))

    def _choose(
        self, past: Past, order: Order, position: int, arrival: int, ready: int, work: int, uses: list[UnitUse]
    ) -> tuple[int, int]:
        """As `Floor.choose_units`, at a stage that the piece has not begun."""
        floor, pools = self.floor, self.floor.needs(order)[position]
        barred = {key: set(units) for pool in pools if (units := self._barred.get(key := pool.kind.key))}
        if self._keeps_units or past.report:
            planned = {use[:2]: use.unit for use in past.uses or ()}
            for pool in pools:
                unit = planned.get(pool.kind.key, pool.kind.size)
                if unit < pool.kind.size and unit not in barred.get(pool.kind.key, ()):
                    pool.list_units(unit)
                    barred[pool.kind.key] = set(range(len(pool.units))) - {unit}
        is_lone = floor.plant.stages[position].kind is not Kind.CURING and (position, None) not in floor.pools
        station = floor.pieces[-1].stage_ends[position] if is_lone and floor.pieces else 0
        for moment in self._earlier if ready == floor.now else ():
            chosen = list[UnitUse]()
            since, longer = floor.choose_units(
                order, pools, max(moment, arrival, station), work, past.waits, chosen, barred
            )
            if floor.plant.leave(position, max(since, ready), longer) == past.ends[position] and all(
                use in (past.uses or ()) for use in chosen
            ):
                uses += chosen
                return max(since, ready), longer
        return floor.choose_units(order, pools, ready, work, past.waits, uses, barred)


def _within_report(
    uses: list[UnitUse], minutes: list[int], work: tuple[int, ...], done: int, plant: Plant
) -> list[UnitUse]:
    """A report may leave less time at a stage than its changeovers take. They come first, so they are over first."""
    room = minutes[: done + 1]
    if done < len(minutes) and plant.stages[done].kind is Kind.INTERRUPTIBLE:
        room[done] = max(0, room[done] - work[done])
    shortened = []
    for use in reversed(uses):
        if use.stage < len(room) and use.minutes:
            use = use._replace(minutes=min(use.minutes, room[use.stage]))
            room[use.stage] -= use.minutes
        shortened.append(use)
    return shortened[::-1]


def _while_as_planned(floor: Floor, waiting: list[Waiting], now: int) -> Iterator[Piece]:
    """Add the pieces for as long as their work, units and changeovers are as planned, and none begins before `now`."""
    for past, order, minutes in waiting:
        if floor.next_number(order) > order.quantity:
            return
        piece = floor.add(order, minutes, past.waits)
        cost = sum((use.cost for use in past.uses or () if use.cost), Fraction(0))
        ends = zip(piece.stage_ends, past.ends, piece.minutes, strict=True)
        is_same = piece.minutes == past.minutes and all(end == planned for end, planned, work in ends if work)
        taken = {use[:2]: use.unit for use in past.uses or ()}
        chosen = (use for use in piece.uses if floor.pools[use[:2]].kind.has_choice)
        used = (use for use in chosen if use.resource is not None or piece.minutes[use.stage])
        is_same = is_same and all(taken.get(use[:2], use.unit) == use.unit for use in used)
        if not is_same or piece.changeover_cost != cost or Past.of(piece, floor.plant).has_begun(now):
            return
        yield piece
