"""The earlier plan on today's plant and clock, as far as it can have been followed."""

import logging
from datetime import timedelta
from fractions import Fraction
from itertools import pairwise

from precast_cli.model.calendar import DAY
from precast_cli.model.changeover import Changeover
from precast_cli.model.floor import Floor
from precast_cli.model.instance import Instance
from precast_cli.model.limits import MAX_DAYS
from precast_cli.model.order import Order, Piece
from precast_cli.model.plant import Kind, Line, Plant
from precast_cli.model.records import Calendar, StoredPiece, StoredPlan
from precast_cli.model.sequence import line_named
from precast_cli.model.units import UnitUse
from precast_cli.planning.replanning.calendars import PastCalendar
from precast_cli.planning.replanning.older_plans import counted_back, fits, ready_times
from precast_cli.planning.replanning.past import Past, count_started
from precast_cli.planning.replanning.resuming import Resumption
from precast_cli.planning.replanning.stock import RecordedPools
from precast_cli.support.errors import InputError

log = logging.getLogger("precast")

_WRONG_PLANT = "Give the plant file that it was made with, or a plan of this plant."


class History:
    """`pasts` has each line's pieces as they stand at `now`. All its times are minutes from today's hour 0.

    `shift` is added to a time of the earlier plan to make it one of those.
    """

    def __init__(self, instance: Instance, stored: StoredPlan | None, now: int) -> None:
        self._instance, self.now = instance, now
        self.shift = shift_of(instance.plant, stored) if stored else 0
        self.pasts: list[list[Past]] = [[] for _ in instance.plant.all_lines]
        self.redone: list[tuple[str, int, int]] = []  # Each order, with a casting's old and new start.
        # The castings that a late breakdown spoiled: by order, stage and start after it, their planned starts.
        self._spoiled: dict[tuple[str, int, int], list[int]] = {}
        by_end = sorted(stored.pieces if stored else (), key=lambda piece: piece.ends[-1])
        leads = {name: order.lead for name, order in stored.accepted.items()} if stored else {}
        self.completions = {piece.order: piece.ends[-1] + leads[piece.order] + self.shift for piece in by_end}
        self.pools = [RecordedPools(line.plant) for line in instance.plant.all_lines]
        self.made = max(0, stored.now + self.shift) if stored else 0  # When the earlier plan was made.
        self._offset = self._reach_back(stored) if stored else 0  # The past calendars begin so long before hour 0.
        self._notices: dict[str, None] = {}
        if stored:
            self._take_over(stored)

    def carry_on(self, resumption: Resumption, past: Past, order: Order, minutes: tuple[int, ...]) -> None:
        """Fix a started piece on today's floor, and note its castings that are done again."""
        piece = resumption.carry_on(past, order, minutes)
        for position, start in enumerate(past.starts if self._spoiled else ()):
            if planned := self._spoiled.get((order.name, position, start)):  # A report may have moved it since.
                again = start if start < self.now else piece.stage_ready[position]
                self.redone.append((order.name, planned.pop(), again))
        if (stage := _spoiled_stage(resumption.floor, past, piece)) is not None:
            self.redone.append((order.name, past.starts[stage], piece.stage_ready[stage]))

    def _reach_back(self, stored: StoredPlan) -> int:
        first = min([0, *((piece.starts or piece.ends)[0] for piece in stored.pieces)])
        if min(first, first + self.shift) < -MAX_DAYS * DAY:
            raise InputError(f"{stored.place}: it begins over ten years before the plant's start. {_WRONG_PLANT}")
        if not self._instance.plant.start:
            return 0
        if stored.calendars:
            return -self.shift - first // DAY * DAY
        return max(0, -((first + self.shift) // DAY)) * DAY

    def _take_over(self, stored: StoredPlan) -> None:
        instance, plant, made = self._instance, self._instance.plant, stored.now + self.shift
        if made > self.now:
            raise InputError(
                f"--now is {shown(plant, self.now)}, but {stored.place} was made at {shown(plant, made)}. "
                "Give a later one."
            )
        numbers = {name: _line_of(name, plant.all_lines, stored.place) for name in {p.line: 0 for p in stored.pieces}}
        if stored.accepted and instance.orders and stored.accepted.keys().isdisjoint(instance.index_of):
            log.warning(f"{stored.place}: none of its orders is in the book. Check that it is the right plan.")
        types = {name: order.type for name, order in stored.accepted.items()}
        types |= {order.name: order.type for order in instance.orders}
        for name, pools in stored.pools.items():  # A line may have no piece left, and yet have set its units.
            names = [line.name or "" for line in plant.all_lines]
            if (found := 0 if name is None else line_named(names, name)) is not None:
                self.pools[found] = RecordedPools(plant.all_lines[found].plant, pools, self.shift)
        calendars: dict[tuple[int, Calendar | None], PastCalendar] = {}  # Lines that are alike share one.
        for name, number in numbers.items():
            line = plant.all_lines[number]
            if (key := (id(line.plant), stored.calendars.get(name))) not in calendars:
                calendars[key] = self._calendar_of(line, stored, name)
            pieces = [piece for piece in stored.pieces if piece.line == name]
            pasts = [
                past._replace(uses=self.pools[number].uses_of(piece), waits=piece.waits)
                for past, piece in zip(self._as_planned(calendars[key], line, stored, pieces), pieces, strict=True)
            ]
            _check_stations(line.plant, pasts, name, stored, stored.now + self.shift + self._offset)
            pasts = self._as_followed(calendars[key], number, pasts, stored, types)
            self.pasts[number] = [past.moved(-self._offset) for past in pasts] if self._offset else pasts

    def _calendar_of(self, line: Line, stored: StoredPlan, name: str | None) -> PastCalendar:
        if not stored.calendars:
            return PastCalendar.assumed(line.plant, self._offset)
        then, today = stored.calendars[name], Calendar.of(line.plant)
        weekly = then._replace(holidays=today.holidays, closed=today.closed, open=today.open)
        if stored.now + self.shift < self.now and weekly != today:
            self._tell(
                logging.INFO,
                f"The working hours have changed. The new ones count from {shown(line.plant, self.now)}. If the plant "
                "stood still at some time before that, add that time to the plant file under 'closed' or 'holidays'.",
            )
        return PastCalendar.recorded(line.plant, stored, name, self.shift, self._offset)

    def _as_planned(
        self, calendar: PastCalendar, line: Line, stored: StoredPlan, pieces: list[StoredPiece]
    ) -> list[Past]:
        """On the clock of the past calendars."""
        instance, moved, pasts = self._instance, self.shift + self._offset, list[Past]()
        for piece in pieces:
            index, ends = instance.index_of.get(piece.order), tuple(end + moved for end in piece.ends)
            minutes = piece.minutes or (None if index is None else line.scaled(instance.orders[index].minutes))
            if piece.starts:
                ready = tuple(start + moved for start in piece.starts)
            else:
                ready = ready_times(line.plant, ends, pasts[-1] if pasts else None, moved)
            if piece.starts and minutes:
                pasts.append(Past(piece.order, ready, ends, minutes, piece.report))
            else:
                pasts.append(counted_back(calendar, piece.order, ready, ends, minutes))
            span = stored.now + moved, self.now + self._offset
            if not stored.calendars and minutes and not fits(calendar, pasts[-1], ready, *span):
                cause = "working hours or holidays" if piece.minutes else "working hours, holidays or an order's hours"
                self._tell(
                    logging.WARNING,
                    f"{stored.place} does not record its calendar, and its times do not fit today's. Perhaps the "
                    f"{cause} have changed. Today's calendar was used to count the work done so far, so check the "
                    "started pieces, and correct them with --progress.",
                )
        return pasts

    def _as_followed(
        self, calendar: PastCalendar, line: int, pasts: list[Past], stored: StoredPlan, types: dict[str, str]
    ) -> list[Past]:
        """From the moment at which the plan was made until now."""
        since, now = stored.now + self.shift + self._offset, self.now + self._offset
        if (moment := calendar.loss_before(pasts, since)) is not None:
            self._tell(
                logging.WARNING,
                f"{_loss_at(calendar.actual, moment)} overlaps work that {stored.place} records as "
                "over, and that stands. If it was held up, use an older plan, or --progress.",
            )
        pasts = [calendar.as_made(past, since) for past in pasts]
        if (moment := calendar.first_loss(pasts, since, now)) is not None:
            name = self._instance.plant.all_lines[line].name
            self._tell(
                logging.INFO,
                f"{_loss_at(calendar.actual, moment)} overlaps work that was planned{f' on {name}' if name else ''}. "
                "That work counts as held up, and the times after it were worked out again.",
            )
            pasts = [calendar.worked_on(past, since, moment) for past in pasts]
            # The pieces' minutes hold their changeovers already.
            plant = calendar.actual.with_changeovers(lambda changeover: Changeover(changeover.by))
            pasts, since = self._retimed(Floor(plant, line, moment), pasts, types), moment
        return [calendar.worked_on(past, since, now) for past in pasts]

    def _retimed(self, floor: Floor, pasts: list[Past], types: dict[str, str]) -> list[Past]:
        """From the floor's now on, in the same sequence, on the same units, and with the book as it was then."""
        plant, started, retimed = floor.plant, count_started(pasts, floor.now), []
        resumption, has_units = Resumption(floor, keeps_units=True), any(past.uses for past in pasts)
        for number, past in enumerate(pasts):
            minutes = tuple(min(each, plant.longest_times.get(n, each)) for n, each in enumerate(past.minutes))
            nothing, kind = Fraction(0), types.get(past.order, "")
            order = Order(past.order, minutes, nothing, nothing, nothing, 0, 0, type=kind, release=past.starts[0])
            if number < started or has_units:
                uses = (use for use in past.uses or () if use[:2] in floor.pools)
                units = tuple(UnitUse(*use[:3]) for use in uses if use.unit < floor.pools[use[:2]].kind.size)
                piece = resumption.carry_on(past._replace(uses=units), order, minutes)
                if (stage := _spoiled_stage(floor, past, piece)) is not None:
                    key = past.order, stage, piece.stage_ready[stage] - self._offset
                    self._spoiled.setdefault(key, []).append(past.starts[stage] - self._offset)
            else:
                piece = floor.add(order)
            retimed.append(Past.of(piece, plant)._replace(worked=past.worked, uses=past.uses, waits=past.waits))
        return retimed

    def _tell(self, level: int, message: str) -> None:
        """Once, however many pieces and lines give cause."""
        if message not in self._notices:
            self._notices[message] = None
            log.log(level, message)


def _spoiled_stage(floor: Floor, past: Past, piece: Piece) -> int | None:
    """The casting that was under way, if it is done again."""
    done = past.stages_done(floor.now)
    is_casting = past.is_under_way(floor.now) and floor.plant.stages[done].kind is Kind.UNINTERRUPTIBLE
    return done if is_casting and piece.stage_ready[done] != past.starts[done] else None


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


def _check_stations(plant: Plant, pasts: list[Past], line: str | None, stored: StoredPlan, since: int) -> None:
    """From the moment at which a plan is made, its pieces take each station in the order in which they are listed."""
    several = {pool.stage for pool in stored.pools.get(line, ()) if pool.resource is None and pool.size > 1}
    stations = [n for n, stage in enumerate(plant.stages) if stage.kind is not Kind.CURING and n not in several]
    for ahead, past in pairwise(pasts):
        if all(since < past.ends[n] < ahead.ends[n] for n in stations) and stations:
            raise InputError(
                f"{stored.place}: a piece of order '{past.order}' is listed after one of '{ahead.order}', but is made "
                "before it. Give the plan.json as precast wrote it. 'precast evaluate --sequence' tries a sequence."
            )


def _loss_at(plant: Plant, moment: int) -> str:
    if any(closure.start <= moment < closure.end for closure in plant.closed):
        return f"A closure at {shown(plant, moment)}"
    clock = plant.wall_clock(moment + 1)  # For a piece that was to leave its curing, `moment` is the minute before.
    night_before = clock and clock.date() not in plant.holidays
    return f"The holiday on {clock.date() - timedelta(days=bool(night_before))}" if clock else "A holiday"


def _line_of(name: str | None, lines: tuple[Line, ...], place: str) -> int:
    names = [line.name for line in lines if line.name]
    if name is None and len(lines) > 1:
        raise InputError(
            f"{place}: it is from another plant, with no lines, where this one lists {', '.join(names)}. "
            "If the plant has grown, list only its old line, replan once, and then add the others."
        )
    number = 0 if name is None else line_named(names, name)
    if number is None:
        has = f"the lines {', '.join(names)}" if names else "no lines"
        raise InputError(
            f"{place}: it is from another plant, with a line '{name}', where this one lists {has}. {_WRONG_PLANT}"
        )
    return number


def shown(plant: Plant, moment: int, is_due: bool = False) -> str:
    clock = plant.wall_clock(moment)
    if is_due and (day := plant.day_ended_at(moment, is_promise=True)):
        return f"{day} 24:00"
    return f"{clock:%Y-%m-%d %H:%M}" if clock else f"hour {moment / 60:g}"
