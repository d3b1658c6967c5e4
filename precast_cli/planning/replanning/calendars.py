"""The working time of the past: what the earlier plan counted on, and what the plant has turned out to have."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from functools import cached_property

from precast_cli.model.calendar import DAY, WorkingTime, joined
from precast_cli.model.plant import Closure, Kind, Plant
from precast_cli.model.records import StoredPlan
from precast_cli.planning.replanning.past import Past


class PastCalendar:
    """One line's, on a clock that begins early enough to hold all of the earlier plan.

    `planned` is the earlier plan's calendar. `actual` is the same less today's closures and holidays, so it never has
    more working time. If the plan records no calendar, `actual` is today's, and any of its closures may be new.
    """

    def __init__(self, planned: Plant, actual: Plant, is_recorded: bool) -> None:
        self.planned, self.actual, self._is_recorded = planned, actual, is_recorded

    @classmethod
    def recorded(cls, today: Plant, stored: StoredPlan, line: str | None, shift: int, offset: int) -> "PastCalendar":
        """The clock begins `offset` minutes before today's hour 0. The earlier plan's is `shift` minutes after that."""
        planned = stored.calendars[line].given_to(today, stored.start)
        # The letter case of a stage's name may have changed.
        names = {ours.name: theirs.name for ours, theirs in zip(today.stages, planned.stages, strict=True)}
        closed = (Closure(each.start - shift, each.end - shift, names.get(each.stage or "")) for each in today.closed)
        known, plants = set(planned.closed), [planned]
        if (new := [each for each in closed if each not in known]) or today.holidays - planned.holidays:
            plants.append(replace(planned, closed=(*planned.closed, *new), holidays=planned.holidays | today.holidays))
        if shift + offset:
            plants = [_begun_earlier(_shut_until_first_shift(each), shift + offset) for each in plants]
        return cls(plants[0], plants[-1], is_recorded=True)

    @classmethod
    def assumed(cls, today: Plant, offset: int) -> "PastCalendar":
        actual = _begun_earlier(today, offset)
        planned = replace(actual, closed=(), holidays=frozenset()) if actual.closed or actual.holidays else actual
        return cls(planned, actual, is_recorded=False)

    @cached_property
    def without_closures(self) -> Plant:
        return replace(self.actual, closed=()) if self.actual.closed else self.actual

    def as_made(self, past: Past, moment: int) -> Past:
        """The piece at the `moment` when its plan was made. Its work before then may have had yet another calendar."""
        if not self._is_recorded:
            return self.worked_on(past, 0, moment)
        if not past.is_under_way(moment):
            return past
        done = past.stages_done(moment)
        left = _between(self.planned.times[done], moment, past.ends[done])
        return past._replace(worked=max(0, past.minutes[done] - left))

    def worked_on(self, past: Past, since: int, now: int) -> Past:
        """The piece at `now`, from the same at `since`."""
        if not past.is_under_way(now):
            return past._replace(worked=0)
        done = past.stages_done(now)
        start, time = past.starts[done], self.actual.times[done]
        worked = past.worked * (start < since) + _between(time, max(start, since), now)
        # A calendar that is only assumed may have hours which nobody worked. What the plan had after now is not done.
        return past._replace(worked=max(0, min(worked, past.minutes[done] - _between(time, now, past.ends[done]))))

    def first_loss(self, pasts: list[Past], since: int, until: int) -> int | None:
        """The first minute in that span with planned work that cannot have been done. `pasts` are as at `since`."""
        if self.actual is self.planned:
            return None
        stages = range(len(self.actual.stages))
        return min((moment for stage in stages for moment in self._losses(stage, pasts, since, until)), default=None)

    def loss_before(self, pasts: list[Past], moment: int) -> int | None:
        """The same for the work that was over at the `moment` when the plan was made."""
        if not self._is_recorded:  # Work that went on after it may only have met an old closure, and then a new one.
            over = ([n * (end <= moment) for n, end in zip(past.minutes, past.ends, strict=True)] for past in pasts)
            pasts = [past._replace(minutes=tuple(minutes)) for past, minutes in zip(pasts, over, strict=True)]
        return self.first_loss(pasts, 0, moment)

    def _losses(self, position: int, pasts: list[Past], since: int, until: int) -> Iterator[int]:
        stage, planned, actual = self.actual.stages[position], self.planned.times[position], self.actual.times[position]
        working = (past for past in pasts if past.minutes[position] and past.ends[position] > since)
        if stage.kind is Kind.CURING:  # Only taking the piece out is work, and that can be done as a closure begins.
            closures = ((each.start, each.end) for each in self.actual.closed if each.stage in (None, stage.name))
            closings = {start for start, _ in joined(closures)}
            for end in {past.ends[position] for past in working} - closings:
                if end <= until and planned.next_open(end) == end < actual.next_open(end):
                    yield end - 1
            return
        for past in working:
            start, end = max(since, past.starts[position]), past.ends[position]
            needed = past.minutes[position] - past.worked * (past.starts[position] < since)
            if start < until and _between(actual, start, end) < needed:
                moment = _first_difference(planned, actual, start, min(end, until))
                yield from [moment] if moment < min(end, until) else []


def _between(time: WorkingTime, start: int, end: int) -> int:
    return time.worked_by(end) - time.worked_by(start)


def _first_difference(more: WorkingTime, less: WorkingTime, start: int, end: int) -> int:
    """The first minute from `start` that only one of them has, or `end` if there is none before."""

    def differ_by(moment: int) -> bool:
        return _between(more, start, moment) > _between(less, start, moment)

    return start + bisect_left(range(start + 1, end + 1), True, key=differ_by)


def _shut_until_first_shift(plant: Plant) -> Plant:
    """A plant with shifts has none before hour 0. With an earlier hour 0, the overtime of one could run past this."""
    if plant.hours or plant.is_workday(0):
        return plant
    closed = (Closure(0, DAY, stage.name) for stage in plant.stages if stage.overtime and not stage.hours)
    return replace(plant, closed=(*plant.closed, *closed))


def _begun_earlier(plant: Plant, minutes: int) -> Plant:
    """`minutes` are whole days, since shifts begin at the time of day of hour 0."""
    if not minutes or not plant.start:
        return plant
    closed, extra = (
        tuple(replace(each, start=each.start + minutes, end=each.end + minutes) for each in spans)
        for spans in (plant.closed, plant.open)
    )
    return replace(plant, start=plant.start - timedelta(minutes=minutes), closed=closed, open=extra)
