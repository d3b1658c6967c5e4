"""A piece as the earlier plan had it, and how far it has come."""

from typing import NamedTuple

from precast_cli.model.order import Piece, Report
from precast_cli.model.plant import Kind, Plant
from precast_cli.model.units import UnitUse

UNKNOWN = 2**40  # The start and end of a stage that is not reported: they are still to come.


class Past(NamedTuple):
    order: str
    starts: tuple[int, ...]
    ends: tuple[int, ...]
    minutes: tuple[int, ...]
    report: Report | None = None
    worked: int = 0  # Minutes, at the stage that is under way. Today's calendar cannot tell them: it may be new.
    uses: tuple[UnitUse, ...] | None = None  # None if no plan had the piece.
    waits: bool = False

    @classmethod
    def of(cls, piece: Piece, plant: Plant) -> "Past":
        starts = piece.known_starts or tuple(
            map(plant.begin, range(len(piece.minutes)), piece.stage_ready, piece.minutes)
        )
        return cls(piece.order.name, starts, piece.stage_ends, piece.minutes, piece.report, 0, piece.uses, piece.waits)

    @property
    def first_work(self) -> int | None:
        """A stage of no length is not work."""
        return next((start for start, minutes in zip(self.starts, self.minutes, strict=True) if minutes), None)

    def has_begun(self, now: int) -> bool:
        return self.report is not None or (self.first_work is not None and self.first_work < now)

    def stages_done(self, now: int) -> int:
        return sum(end <= now for end in self.ends)

    def stages_begun(self, now: int) -> int:
        """It has the units that it takes at those."""
        done = self.stages_done(now)
        return done + (self.is_under_way(now) or self.report == Report(done, is_under_way=True))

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
