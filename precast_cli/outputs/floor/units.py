"""The stations and moulds that a piece takes, and its changeovers on them, in a foreman's words."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from precast_cli.model.order import Piece
from precast_cli.model.plant import Plant
from precast_cli.model.units import UnitUse


class TimedChangeover(NamedTuple):
    piece: Piece
    use: UnitUse
    start: int
    end: int


def changeovers_of(plant: Plant, piece: Piece, starts: tuple[int, ...]) -> Iterator[TimedChangeover]:
    """They open the piece's work at their stage, one after another. `plant` is the line's own."""
    free = list(starts)
    for use in piece.uses:
        if use.is_changeover:
            time, start = plant.times[use.stage], free[use.stage]
            start, end = (time.next_work(start), time.after_work(start, use.minutes)) if use.minutes else (start, start)
            # A progress file may say that the stage was over sooner.
            start, free[use.stage] = (min(moment, piece.stage_ends[use.stage]) for moment in (start, end))
            yield TimedChangeover(piece, use, start, free[use.stage])


def numbered(name: str, unit: int, count: int) -> str:
    """The only one of its kind needs no number."""
    return f"{name} {unit + 1}" if count > 1 else name


def unit_name(plant: Plant, use: UnitUse) -> str:
    if use.resource is None:
        return numbered(plant.stages[use.stage].name, use.unit, plant.stages[use.stage].stations)
    return numbered(plant.resources[use.resource].name, use.unit, plant.resources[use.resource].count)


def task_of(use: UnitUse) -> str:
    """A mould is rebuilt, and a station is changed."""
    if not use.was_set_for:
        return f"set up for {use.set_for}"
    return f"{'change' if use.resource is None else 'rebuild'} from {use.was_set_for} to {use.set_for}"


def tasks_of(plant: Plant, uses: Iterable[UnitUse]) -> str:
    """The changeovers among these, each with its unit."""
    return "; ".join(f"{unit_name(plant, use)}: {task_of(use)}" for use in uses if use.is_changeover)
