"""What a plan's closures cost each order, without going through a whole replanning."""

from dataclasses import replace
from itertools import takewhile

from precast_cli.model.changeover import Changeover
from precast_cli.model.floor import Floor
from precast_cli.model.order import Piece
from precast_cli.model.plan import Plan
from precast_cli.model.plant import Kind, Plant
from precast_cli.model.units import UnitUse


def finishes_without_closures(plan: Plan, line: int) -> dict[str, int]:
    """By order of a line: when it would be finished if nothing were closed from the plan's now on.

    Each piece keeps its minutes, with their changeovers, and takes the units that are free earliest.
    """
    now, closed = plan.instance.now, plan.instance.plant.all_lines[line].plant
    plant = replace(closed, closed=()).with_changeovers(lambda each: Changeover(each.by))
    floor, finishes = Floor(plant, line, now), dict[str, int]()
    for piece in (piece for piece in plan.pieces if piece.line == line):
        if piece.known_starts:
            floor.fix(_carried_on(floor, piece, closed))
        else:
            floor.add(piece.order, piece.minutes)
        finishes[piece.order.name] = max(finishes.get(piece.order.name, 0), floor.pieces[-1].stage_ends[-1])
    return finishes


def _carried_on(floor: Floor, piece: Piece, closed: Plant) -> Piece:
    """A started piece keeps what is done and the start of what is under way. It has its units for those stages."""
    now, plant, stations = floor.now, floor.plant, floor.lone_stations()
    ends, uses = list(takewhile(lambda end: end <= now, piece.stage_ends)), list[UnitUse]()
    for stage, pools in enumerate(floor.needs(piece.order)):
        start, end, minutes = piece.stage_ready[stage], piece.stage_ends[stage], piece.minutes[stage]
        if stage < len(ends) or start < now:
            uses += [pool.plain_uses[pool.queue[0][1]] for pool in pools]
        if stage < len(ends):
            continue
        if start >= now:
            ready = max(stations[stage], ends[-1] if ends else piece.order.release)
            moment = plant.leave(stage, floor.choose_units(piece.order, pools, ready, 0, False, uses)[0], minutes)
        elif plant.stages[stage].kind is Kind.CURING:
            moment = plant.times[stage].next_open(max(now, start + minutes))
        else:
            moment = plant.leave(stage, now, closed.times[stage].worked_by(end) - closed.times[stage].worked_by(now))
        ends.append(min(moment, end))
    return piece._replace(stage_ends=tuple(ends), uses=tuple(uses))
