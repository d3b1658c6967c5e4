"""Why a stage stands still: its usual hours, a holiday or a closure."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Literal, TypeAlias

from precast_cli.model.calendar import Window, WorkingTime, joined
from precast_cli.model.plant import Plant

Idleness: TypeAlias = Literal["off_hours", "holiday", "closure"]


class IdleTime:
    """One line's calendar, set against the one that it would have with no closures and no holidays."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._closures: dict[int, list[Window]] = {}

    def split(self, stage: int, start: int, end: int) -> Iterator[tuple[int, int, Idleness | None]]:
        """The time between two moments in parts, each with why the stage is shut then, or None if it is open."""
        for opens, closes in self._plant.times[stage].windows(start, end):
            yield from self._shut(stage, start, opens)
            yield opens, closes, None
            start = closes
        yield from self._shut(stage, start, end)

    def _shut(self, stage: int, start: int, end: int) -> Iterator[tuple[int, int, Idleness]]:
        """A closure or a holiday counts from the first working minute that it takes until the last."""
        lost: list[tuple[int, int, Idleness]] = []
        for window in self._usual[stage].windows(start, end) if self._usual and start < end else ():
            for first, last, kind in self._lost(stage, *window):
                lost.append((lost.pop()[0] if lost and lost[-1][2] == kind else first, last, kind))
        for first, last, kind in lost:
            if start < first:
                yield start, first, "off_hours"
            yield first, last, kind
            start = last
        if start < end:
            yield start, end, "off_hours"

    def _lost(self, stage: int, start: int, end: int) -> Iterator[tuple[int, int, Idleness]]:
        """Of usual working time in which the stage is shut."""
        if stage not in self._closures:
            names = None, self._plant.stages[stage].name
            self._closures[stage] = joined((each.start, each.end) for each in self._plant.closed if each.stage in names)
        closures = self._closures[stage]
        while start < end:
            number = bisect_right(closures, start, key=lambda closure: closure[1])
            closes, opens = closures[number] if number < len(closures) else (end, end)
            until = min(end, opens if closes <= start else closes)
            yield start, until, "closure" if closes <= start else "holiday"
            start = until

    @cached_property
    def _usual(self) -> tuple[WorkingTime, ...]:
        """Empty if nothing is ever taken out of the usual hours."""
        plant = self._plant
        return replace(plant, closed=(), holidays=frozenset()).times if plant.closed or plant.holidays else ()
