"""Follow a plan backwards: what each piece waited for last, before each stage.

A piece is ready for a stage when the last of several things has happened: it has left the stage before, its order is
released, and the pieces ahead of it have let go of its station and its units. Only that last thing held it. Going from
each to the one before gives an unbroken chain, from an order's completion back to the start of the plan.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

from precast_cli.model.plan import Booking, Plan
from precast_cli.model.plant import Kind
from precast_cli.model.units import PoolKey
from precast_cli.planning.why.idle import Idleness, IdleTime
from precast_cli.planning.why.unclosed import finishes_without_closures

# `window` is working time that is too short for a casting. `held` is working time in which a piece does not go on,
# because a replanning has kept the times that it had.
Activity: TypeAlias = Idleness | Literal["work", "changeover", "window", "held", "release", "lead"]


class Span(NamedTuple):
    """A stretch of time on a chain, in which one thing happens to one piece at one stage."""

    start: int
    end: int
    activity: Activity
    piece: int  # A position in `Plan.pieces`.
    stage: int
    holds: PoolKey | None = None  # The station or resource that the piece has, and the next on the chain waits for.
    missed_window: bool = False  # Whether this is part of a casting's wait for a window that is long enough.


class Handover(NamedTuple):
    """A piece lets go of a station or a unit. Without a `pool`, it leaves the line and so finishes its order."""

    piece: int
    pool: PoolKey | None


class Leg(NamedTuple):
    """The part of a chain that stays with one piece. Its `spans` are in the order of time."""

    spans: list[Span]
    before: Handover | None


class Trail:
    """The chains of one plan. They share their legs, and each leg is worked out once."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self._now = plan, plan.instance.now
        self._plants = [line.plant for line in plan.instance.plant.all_lines]
        idle = {id(plant): IdleTime(plant) for plant in self._plants}
        self._idle = [idle[id(plant)] for plant in self._plants]
        self._legs: dict[Handover, Leg] = {}
        self._unclosed: dict[int, dict[str, int]] = {}  # By line and order.
        self._last: dict[str, int] = {}  # By order: its piece that is finished last.
        self._ahead: list[list[int | None]] = []  # By piece and use: the piece that had the unit before.
        holders: dict[tuple[int, int, int | None, int], int] = {}
        pieces = plan.pieces
        for number, piece in enumerate(pieces):
            if piece.stage_ends[-1] >= pieces[self._last.get(piece.order.name, number)].stage_ends[-1]:
                self._last[piece.order.name] = number
            self._ahead.append(ahead := list[int | None]())
            for use in piece.uses:
                ahead.append(holder := holders.get(unit := (piece.line, use.stage, use.resource, use.unit)))
                # A started piece may hold a unit that another holds too. The later of the two lets it go.
                last = self._last_stage(piece.line, use[:2])
                if holder is None or pieces[holder].stage_ends[last] <= piece.stage_ends[last]:
                    holders[unit] = number

    def end_of(self, booking: Booking) -> Handover:
        """Where an order's chain is taken up."""
        return Handover(self._last[booking.order.name], None)

    def chain(self, booking: Booking) -> list[Span]:
        """From the plan's now to the order's completion. Empty if the order was complete by then."""
        legs: list[Leg] = [self.leg(self.end_of(booking))]
        while before := legs[-1].before:
            legs.append(self.leg(before))
        return [*(span for leg in reversed(legs) for span in leg.spans), *self.lead_time(booking)]

    def lead_time(self, booking: Booking) -> list[Span]:
        start, stage = max(self._now, booking.finish), len(booking.stage_ends) - 1
        span = Span(start, booking.completion, "lead", self.end_of(booking).piece, stage)
        return [span] if start < booking.completion else []

    def leg(self, handover: Handover) -> Leg:
        if handover not in self._legs:
            self._legs[handover] = self._follow(*handover)
        return self._legs[handover]

    def finish_without_closures(self, booking: Booking) -> int:
        """When the order would leave the line if nothing were closed from now on."""
        if booking.line not in self._unclosed:
            self._unclosed[booking.line] = finishes_without_closures(self.plan, booking.line)
        return self._unclosed[booking.line][booking.order.name]

    def _follow(self, number: int, pool: PoolKey | None) -> Leg:
        piece, spans = self.plan.pieces[number], list[Span]()
        stage = self._last_stage(piece.line, pool) if pool else len(piece.minutes) - 1
        while piece.stage_ends[stage] > self._now:
            arrival = max(self._now, piece.stage_ends[stage - 1]) if stage else self._now
            ready, before = self._ready(number, stage, arrival)
            spans[:0] = self._operation(number, stage, ready, pool if pool and stage >= pool[0] else None)
            if before:
                return Leg(spans, before)
            if ready > arrival:
                return Leg([Span(self._now, ready, "release", number, stage), *spans], None)
            if not stage:
                break
            stage -= 1
        return Leg(spans, None)

    def _ready(self, number: int, stage: int, arrival: int) -> tuple[int, Handover | None]:
        """When the piece could begin a stage, and what it waited for. On a tie, its own arrival or release counts."""
        pieces = self.plan.pieces
        piece = pieces[number]
        start = piece.stage_ready[stage]  # For a started piece, this is when it began.
        ready, before = max(arrival, piece.order.release if piece.order.release <= start else 0), None
        for holder, pool in self._holders(number, stage):
            free = pieces[holder].stage_ends[self._last_stage(piece.line, pool)]
            # Work that is under way has its units, and waits only if another piece is reported at the same station.
            is_queued = start < self._now and pool[1] is None and free <= piece.stage_ends[stage]
            if ready < free and (free <= start or is_queued):
                ready, before = free, Handover(holder, pool)
        return ready, before

    def _holders(self, number: int, stage: int) -> Iterator[tuple[int, PoolKey]]:
        """The pieces that last had the station and the units which this one takes at a stage, each with the pool."""
        pieces = self.plan.pieces
        piece = pieces[number]
        own = self._plants[piece.line].stages[stage]
        is_lone = own.kind is not Kind.CURING and own.stations == 1
        if is_lone and number and pieces[number - 1].line == piece.line:
            yield number - 1, (stage, None)
        for use, holder in zip(piece.uses, self._ahead[number], strict=True):
            if use.stage == stage and holder is not None:
                yield holder, use[:2]

    def _last_stage(self, line: int, pool: PoolKey) -> int:
        return pool[0] if pool[1] is None else self._plants[line].resources[pool[1]].last

    def _operation(self, number: int, stage: int, ready: int, holds: PoolKey | None) -> list[Span]:
        """From when the piece is ready for the stage until it leaves it."""
        piece = self.plan.pieces[number]
        end, minutes = piece.stage_ends[stage], piece.minutes[stage]
        plant, idle = self._plants[piece.line], self._idle[piece.line]
        kind, time = plant.stages[stage].kind, plant.times[stage]
        # A progress file may have left it fewer minutes than its changeovers take.
        changeover = min(minutes, sum(use.minutes for use in piece.uses if use.stage == stage)) if piece.uses else 0
        if end - ready == minutes and not changeover and not piece.known_starts:  # Most work meets no break.
            return [Span(ready, end, "work", number, stage, holds)] if minutes else []
        could = plant.begin(stage, ready, minutes)
        begins = (
            could
            if piece.stage_ready[stage] == ready and not piece.known_starts
            else self.plan.stage_starts(piece)[stage]
        )
        start, spans = max(ready, begins), list[Span]()
        if ready < (could := min(start, could)):
            parts = list(idle.split(stage, ready, could))
            missed = any(why is None for _, _, why in parts)
            spans += [Span(a, b, why or "window", number, stage, holds, missed) for a, b, why in parts]

        def add(first: int, last: int, activity: Activity, pauses: bool = True) -> None:
            if first < last:
                parts = idle.split(stage, first, last) if pauses else [(first, last, None)]
                spans.extend(Span(a, b, why or activity, number, stage, holds) for a, b, why in parts)

        add(could, start, "held")
        if kind is Kind.CURING:
            cured = min(end, max(start, begins + minutes))
            add(start, cured, "work", pauses=False)
            add(cured, end, "held")
            return spans
        # Counted from the end, since a started piece may have done some of its changeover before now.
        set_by = time.worked_by(end) - (minutes - changeover) if changeover else 0
        is_set = time.moment_when(set_by) if changeover and set_by > time.worked_by(start) else start
        add(start, is_set, "changeover")
        add(is_set, end, "work")
        return spans
