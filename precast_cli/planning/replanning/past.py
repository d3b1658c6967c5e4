"""A piece as the earlier plan had it, and how it goes on from now."""

from typing import NamedTuple

from precast_cli.model.floor import Floor
from precast_cli.model.order import Order, Piece, Report
from precast_cli.model.plant import Kind, Plant


class Past(NamedTuple):
    order: str
    starts: tuple[int, ...]
    ends: tuple[int, ...]
    minutes: tuple[int, ...]
    report: Report | None = None
    worked: int = 0  # Minutes, at the stage that is under way. Today's calendar cannot tell them: it may be new.

    @classmethod
    def of(cls, piece: Piece, plant: Plant) -> "Past":
        starts = piece.known_starts or tuple(
            map(plant.begin, range(len(piece.minutes)), piece.stage_ready, piece.minutes)
        )
        return cls(piece.order.name, starts, piece.stage_ends, piece.minutes, piece.report)

    @property
    def first_work(self) -> int | None:
        """A stage of no length is not work."""
        return next((start for start, minutes in zip(self.starts, self.minutes, strict=True) if minutes), None)

    def has_begun(self, now: int) -> bool:
        return self.report is not None or (self.first_work is not None and self.first_work < now)

    def stages_done(self, now: int) -> int:
        return sum(end <= now for end in self.ends)

    def is_under_way(self, now: int) -> bool:
        """At its first stage that is not done."""
        done = self.stages_done(now)
        return done < len(self.ends) and self.starts[done] < now

    def minutes_left(self, plant: Plant, now: int) -> int:
        """At that stage."""
        done = self.stages_done(now)
        if done == len(self.ends):
            return 0
        worked = max(0, now - self.starts[done]) if plant.stages[done].kind is Kind.CURING else self.worked
        return max(0, self.minutes[done] - worked)

    def moved(self, minutes: int) -> "Past":
        starts, ends = (tuple(moment + minutes for moment in moments) for moments in (self.starts, self.ends))
        return self._replace(starts=starts, ends=ends)


def count_started(pasts: list[Past], now: int) -> int:
    """Up to the last of a line's pieces on which any work began."""
    return max((number for number, past in enumerate(pasts, 1) if past.has_begun(now)), default=0)


def carry_on(floor: Floor, past: Past, order: Order, todays_minutes: tuple[int, ...]) -> Piece:
    """Fix a started piece on the floor, with the times that it has from now on."""
    plant, now, done = floor.plant, floor.now, past.stages_done(floor.now)
    starts, ends, minutes = (
        list(past.starts[:done]),
        list(past.ends[:done]),
        [*past.minutes[:done], *todays_minutes[done:]],
    )
    stations, needs = floor.stations(), floor.needs(order)
    earliest = [max([free, *(pool.queue[0][0] for pool in pools)]) for free, pools in zip(stations, needs, strict=True)]
    uses = tuple(pool.use_of(pool.queue[0][1], "") for pools in needs for pool in pools)
    is_under_way, is_reported = past.is_under_way(now), past.report == Report(done, is_under_way=True)
    for position in range(done, len(minutes)):
        kind, time = plant.stages[position].kind, plant.times[position]
        is_in_hand = position == done and (is_under_way or is_reported)  # Then it has its units already.
        ready = max(ends[-1] if ends else now, (stations if is_in_hand else earliest)[position])
        if not past.has_begun(now):
            ready = max(ready, order.release)
        if is_in_hand and kind is not Kind.UNINTERRUPTIBLE:
            minutes[position] = past.minutes[position]
        start, end = plant.begin(position, ready, minutes[position]), plant.leave(position, ready, minutes[position])
        if position == done and is_under_way:
            if kind is Kind.CURING:
                start, end = past.starts[done], time.next_open(max(past.starts[done] + minutes[done], now))
            elif kind is Kind.INTERRUPTIBLE:
                start, end = past.starts[done], plant.leave(done, ready, past.minutes_left(plant, now))
            elif ready == now and time.covers(now, past.ends[done]):
                start, end, minutes[done] = past.starts[done], past.ends[done], past.minutes[done]
        starts.append(start)
        ends.append(end)
    is_spoiled = is_under_way and starts[done] != past.starts[done]
    report = Report(done, is_under_way=True) if is_spoiled else past.report
    piece = Piece(
        order, floor.next_number(order), floor.line, tuple(minutes), tuple(starts), tuple(ends), tuple(starts), report
    )
    piece = piece._replace(uses=uses)
    floor.fix(piece)
    return piece
