"""The earlier plan on today's plant and clock, as far as it can have been followed."""

import logging
from bisect import bisect_right
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction

from precast_cli.model.calendar import DAY, joined
from precast_cli.model.floor import Floor
from precast_cli.model.instance import Instance
from precast_cli.model.limits import MAX_DAYS
from precast_cli.model.order import Order
from precast_cli.model.plant import Kind, Line, Plant
from precast_cli.model.records import StoredPiece, StoredPlan
from precast_cli.model.sequence import line_named
from precast_cli.planning.replanning.past import Past, carry_on, count_started
from precast_cli.support.errors import InputError

log = logging.getLogger("precast")

_WRONG_PLANT = "Give the plant file that it was made with, or a plan of this plant."


class History:
    """The calendars in `plants` begin `offset` minutes before hour 0, so as to hold all of the earlier plan.

    `pasts` has each line's pieces on those calendars, and `now` is on them too. `shift` takes a time of the earlier
    plan to today's hour 0.
    """

    def __init__(self, instance: Instance, stored: StoredPlan | None, now: int) -> None:
        plant = instance.plant
        self.shift = shift_of(plant, stored) if stored else 0
        pieces = stored.pieces if stored else ()
        first = self.shift + min([0, *((piece.starts or piece.ends)[0] for piece in pieces)])
        if first < -MAX_DAYS * DAY and stored:
            raise InputError(f"{stored.place}: it begins over ten years before the plant's start. {_WRONG_PLANT}")
        self.offset = max(0, -(first // DAY)) * DAY if plant.start else 0
        self.now = now + self.offset
        self.plants = [_begun_earlier(line.plant, self.offset) for line in plant.all_lines]
        self.pasts: list[list[Past]] = [[] for _ in self.plants]
        self.redone: list[tuple[str, int, int]] = []  # Each order, with a casting's old and new start from hour 0.
        self.completions = {
            piece.order: piece.ends[-1] + self.shift for piece in sorted(pieces, key=lambda p: p.ends[-1])
        }
        if stored:
            self._take_over(instance, stored)

    def carry_on(self, floor: Floor, past: Past, order: Order, minutes: tuple[int, ...]) -> Past:
        """`order` is on these calendars too."""
        after, done = Past.of(carry_on(floor, past, order, minutes), floor.plant), past.stages_done(floor.now)
        if past.is_under_way(floor.now) and after.starts[done] != past.starts[done]:
            self.redone.append((order.name, past.starts[done] - self.offset, after.starts[done] - self.offset))
        return after

    def _take_over(self, instance: Instance, stored: StoredPlan) -> None:
        moved, lines = self.shift + self.offset, instance.plant.all_lines
        if stored.now + moved > self.now:
            moments = (_shown(instance.plant, each - self.offset) for each in (self.now, stored.now + moved))
            raise InputError(
                "--now is {}, but {place} was made at {}. Give a later one.".format(*moments, place=stored.place)
            )
        unbroken = [replace(plant, closed=()) if plant.closed else plant for plant in self.plants]
        for piece in stored.pieces:
            line = _line_of(piece, lines, stored.place)
            index, before = instance.index_of.get(piece.order), self.pasts[line][-1:]
            minutes = piece.minutes or (None if index is None else lines[line].scaled(instance.orders[index].minutes))
            ends = tuple(end + moved for end in piece.ends)
            starts = piece.starts and tuple(start + moved for start in piece.starts)
            if not starts:
                starts = _counted_back(
                    unbroken[line], ends, minutes, before[0].ends if before else (moved,) * len(ends), moved
                )
            minutes = minutes or _worked(unbroken[line], starts, ends)
            self.pasts[line].append(Past(piece.order, starts, ends, minutes, piece.report))
        types = {**stored.types, **{order.name: order.type for order in instance.orders}}
        if stored.dues and instance.orders and stored.dues.keys().isdisjoint(instance.index_of):
            log.warning(f"{stored.place}: none of its orders is in the book. Check that it is the right plan.")
        for line in range(len(lines)):
            plant, pasts, since = self.plants[line], self.pasts[line], stored.now + moved
            over = (
                past._replace(minutes=tuple(n * (end <= since) for n, end in zip(past.minutes, past.ends, strict=True)))
                for past in pasts
            )
            if (moment := _first_surprise(plant, list(over), 0)) is not None:
                log.warning(
                    f"A closure at {_shown(instance.plant, moment - self.offset)} overlaps work that {stored.place} "
                    "records as over, and that stands. If it was held up, use an older plan, or --progress."
                )
            if (moment := _first_surprise(plant, pasts, since)) is not None and moment < self.now:
                self._go_on_from(line, moment, types)

    def _go_on_from(self, line: int, moment: int, types: dict[str, str]) -> None:
        """Keep the sequence, and the book as it was then."""
        plant, pasts = self.plants[line], self.pasts[line]
        floor, started = Floor(plant, line, moment), count_started(pasts, moment)
        for number, past in enumerate(pasts):
            minutes = tuple(min(each, plant.longest_times.get(n, each)) for n, each in enumerate(past.minutes))
            nothing, kind = Fraction(0), types.get(past.order, "")
            order = Order(past.order, minutes, nothing, nothing, nothing, 0, 0, type=kind, release=past.starts[0])
            pasts[number] = (
                self.carry_on(floor, past, order, minutes) if number < started else Past.of(floor.add(order), plant)
            )


def shift_of(plant: Plant, stored: StoredPlan) -> int:
    """Minutes from the plant's hour 0 to the plan's."""
    stages = [stage.name for stage in plant.stages]
    if [name.casefold() for name in stages] != [name.casefold() for name in stored.stages]:
        raise InputError(
            f"{stored.place}: it is from another plant, with the stages {', '.join(stored.stages)}, "
            f"where this one has {', '.join(stages)}. {_WRONG_PLANT}"
        )
    if stored.start and not plant.start:
        raise InputError(
            f"{stored.place}: it is from another plant, with dates, and this one has no 'start'. {_WRONG_PLANT}"
        )
    return (stored.start - plant.start) // timedelta(minutes=1) if stored.start and plant.start else 0


def _line_of(piece: StoredPiece, lines: tuple[Line, ...], place: str) -> int:
    names = [line.name for line in lines if line.name]
    if piece.line is None and len(lines) > 1:
        raise InputError(
            f"{place}: it is from another plant, with no lines, where this one lists {', '.join(names)}. "
            "If the plant has grown, list only its old line, replan once, and then add the others."
        )
    number = 0 if piece.line is None else line_named(names, piece.line)
    if number is None:
        has = f"the lines {', '.join(names)}" if names else "no lines"
        raise InputError(
            f"{place}: it is from another plant, with a line '{piece.line}', where this one lists {has}. {_WRONG_PLANT}"
        )
    return number


def _shown(plant: Plant, moment: int) -> str:
    clock = plant.wall_clock(moment)
    return f"{clock:%Y-%m-%d %H:%M}" if clock else f"hour {moment / 60:g}"


def _begun_earlier(plant: Plant, minutes: int) -> Plant:
    if not minutes or not plant.start:
        return plant
    closed = tuple(replace(each, start=each.start + minutes, end=each.end + minutes) for each in plant.closed)
    return replace(plant, start=plant.start - timedelta(minutes=minutes), closed=closed)


def _counted_back(
    plant: Plant, ends: tuple[int, ...], minutes: tuple[int, ...] | None, free: tuple[int, ...], hour_zero: int
) -> tuple[int, ...]:
    """Starts, none before the piece was ready. Without `minutes`, it began each stage as soon as it could."""
    starts = []
    for position, (stage, time, end) in enumerate(zip(plant.stages, plant.times, ends, strict=True)):
        ready = ends[position - 1] if position else hour_zero
        if stage.kind is not Kind.CURING:
            ready = min(end, max(ready, free[position]))
            worked = time.worked_by(end) - minutes[position] if minutes else 0
            if ready < end:
                ready = min(end, time.moment_when(max(worked, time.worked_by(ready)) + 1) - 1)
        starts.append(ready)
    return tuple(starts)


def _worked(plant: Plant, starts: tuple[int, ...], ends: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(
        end - start if stage.kind is Kind.CURING else time.worked_by(end) - time.worked_by(start)
        for stage, time, start, end in zip(plant.stages, plant.times, starts, ends, strict=True)
    )


def _first_surprise(plant: Plant, pasts: list[Past], since: int) -> int | None:
    """The first moment from `since` on at which a closure overlaps work that was planned without it."""
    moments = []
    for position, (stage, time) in enumerate(zip(plant.stages, plant.times, strict=True)):
        closures = joined((each.start, each.end) for each in plant.closed if each.stage in (None, stage.name))
        reopenings = [end for _, end in closures]
        for past in pasts if closures else ():
            start, end, minutes = past.starts[position], past.ends[position], past.minutes[position]
            if stage.kind is Kind.CURING:  # Only taking it out is work.
                start, is_hit = end, time.next_open(end) > end
            else:
                is_hit = time.worked_by(end) - time.worked_by(start) < minutes
            following = bisect_right(reopenings, max(start, since))
            if minutes and is_hit and end > since and following < len(closures) and closures[following][0] <= end:
                moments.append(max(closures[following][0], start - (stage.kind is Kind.CURING), since))
    return min(moments, default=None)
