"""The small additions to a plant that `why` and `compare` try: a station, a mould, an hour a day, a Saturday.

None of them touches the plant's own `hours`, which say what the book's dates mean and which dates may be quoted.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

from precast_cli.model.calendar import DAY, Window
from precast_cli.model.limits import MAX_STATIONS
from precast_cli.model.plant import Closure, Hours, Kind, Plant
from precast_cli.model.units import PoolKey

SATURDAY = 5
HOUR = 60


class Addition(NamedTuple):
    """`plant` is the whole plant with the addition. One more `unit` goes to a `pool` of one `line`."""

    kind: Literal["unit", "hour", "saturday"]
    plant: Plant
    line: int | None = None
    pool: PoolKey | None = None
    span: Window | None = None  # The Saturday's hours, from the first line to begin until the last to end.


def pools_to_add_to(plant: Plant) -> list[PoolKey]:
    """The resources and the stations of a line's own plant."""
    stations = (
        n for n, stage in enumerate(plant.stages) if stage.kind is not Kind.CURING and stage.stations < MAX_STATIONS
    )
    return [*((each.first, n) for n, each in enumerate(plant.resources)), *((n, None) for n in stations)]


def one_more(plant: Plant, line: int, pool: PoolKey) -> Addition:
    stage, resource = pool

    def enlarged(own: Plant) -> Plant:
        if resource is None:
            stages = (replace(each, stations=each.stations + (n == stage)) for n, each in enumerate(own.stages))
            return replace(own, stages=tuple(stages))
        return own.with_resources(
            tuple(replace(each, count=each.count + (n == resource)) for n, each in enumerate(own.resources))
        )

    return Addition("unit", with_lines_changed(plant, enlarged, line), line, pool)


def an_hour_more(plant: Plant, line: int | None = None) -> Addition | None:
    """Each stage goes on for an hour longer on every working day. None if no day has an hour to spare."""

    def longer(own: Plant) -> Plant:
        shift = own.shift if own.hours else min(DAY, own.shift + HOUR)
        if not own.hours and (
            plant.lines or plant.quote != "day_ends"
        ):  # The shift does not say which dates are quoted.
            usual, own = None, replace(own, shift=shift)
        else:
            usual = _week_of(own)
        weeks = (each.hours or usual for each in own.stages)
        pairs = zip(own.stages, weeks, strict=True)
        stages = (
            each if week in (None, later := week and _later(week)) else replace(each, hours=later)
            for each, week in pairs
        )
        return replace(own, stages=tuple(stages))

    changed = with_lines_changed(plant, longer, line)
    return None if changed == plant else Addition("hour", changed, line)


def next_saturday(plant: Plant, now: int, line: int | None = None) -> Addition | None:
    """Each line that is off on that day works from the start to the end of its last working day before it."""
    if not plant.start:
        return None
    today = (now - plant.midnight(0)) // DAY
    saturday, spans = today + (SATURDAY - plant.start.weekday() - today - 1) % 7 + 1, list[Window]()

    def opened(own: Plant) -> Plant:
        week = _week_of(own)
        usual = next(week[day] for day in range(SATURDAY, SATURDAY - 7, -1) if week[day])
        start, end = (own.midnight(saturday) + minutes for minutes in (usual[0][0], usual[-1][1]))
        if own.is_workday(saturday) or own.regular_time.covers(start, end):
            return own
        spans.append((start, end))
        return replace(own, open=(*own.open, Closure(start, end)))

    changed = with_lines_changed(plant, opened, line)
    return Addition("saturday", changed, line, span=(min(spans)[0], max(end for _, end in spans))) if spans else None


def with_lines_changed(plant: Plant, change: Callable[[Plant], Plant], only: int | None = None) -> Plant:
    """Each line's own plant goes through `change`, or `only` that of one line."""
    if not plant.lines:
        return change(plant)
    lines = (
        replace(each, plant=change(each.plant)) if only in (None, n) else each for n, each in enumerate(plant.lines)
    )
    return replace(plant, lines=tuple(lines))


def _week_of(plant: Plant) -> Hours:
    """Its `hours`, or else its shifts in that form."""
    begins = -plant.midnight(0)
    return plant.hours or tuple(((begins, begins + plant.shift),) * (day in plant.workdays) for day in range(7))


def _later(week: Hours) -> Hours:
    """A day ends when the next one begins, at the latest."""

    def day(windows: tuple[Window, ...], following: tuple[Window, ...]) -> tuple[Window, ...]:
        limit = DAY + min(each[0][0] for each in (windows, following) if each)
        return *windows[:-1], (windows[-1][0], max(windows[-1][1], min(limit, windows[-1][1] + HOUR)))

    return tuple(day(windows, week[(n + 1) % 7]) if windows else () for n, windows in enumerate(week))
