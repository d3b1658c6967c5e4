"""Reports from the floor, in place of what the earlier plan assumed."""

import logging
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from precast_cli.model.instance import Instance
from precast_cli.model.order import Order, Report
from precast_cli.model.plant import Kind, Line, Plant
from precast_cli.model.records import Progress
from precast_cli.planning.replanning.history import History
from precast_cli.planning.replanning.past import UNKNOWN, Past
from precast_cli.support.errors import InputError
from precast_cli.support.wording import counted

log = logging.getLogger("precast")


def split_started(
    instance: Instance, history: History, rows: Sequence[Progress]
) -> tuple[list[list[Past]], list[list[Past]]]:
    """By line: the started pieces, and the others."""
    now, lines = history.now, _lines_of(instance, history, rows)
    reported = _reported_pieces(instance, history, rows, lines)
    all_started, all_waiting = [], []
    for line, pasts in enumerate(history.pasts):
        here = {name: pieces for name, pieces in reported.items() if lines.get(name) == line}
        seen, pairs = Counter[str](), list[tuple[Past, Past | None]]()  # Each piece as planned, and as reported.
        for past in pasts:
            pairs.append((past, next(iter(here.get(past.order, [])[seen[past.order] : seen[past.order] + 1]), None)))
            seen[past.order] += 1
        went_to_plan = [
            past.has_begun(now) and (past.order not in reported or _is_as_planned(report, past))
            for past, report in pairs
        ]
        last = max((number for number, went in enumerate(went_to_plan) if went), default=-1)
        started, waiting, left = list[Past](), list[Past](), Counter({n: len(each) for n, each in reported.items()})
        for number, (past, report) in enumerate(pairs):
            left[past.order] -= 1
            if report or (past.order not in reported and number <= last):
                started.append(report or past)
            elif left[past.order] < 0:  # Otherwise it is reported on another line.
                waiting.append(past)
        unplanned = [piece for name, pieces in here.items() for piece in pieces[seen[name] :]]
        if unplanned or any(report and not _is_as_planned(report, past) for past, report in pairs):
            plant = instance.plant.all_lines[line].plant
            started = sorted([*started, *unplanned], key=lambda past: _rank(past, plant, now))
        all_started.append(started)
        all_waiting.append(waiting)
    return all_started, all_waiting


def _is_as_planned(reported: Past | None, planned: Past) -> bool:
    return reported is not None and reported._replace(report=planned.report) == planned


def _rank(past: Past, plant: Plant, now: int) -> tuple[int, int]:
    """Work that the earlier plan has under way on a station keeps it."""
    done = past.stages_done(now)
    has_station = past.is_under_way(now) and plant.stages[done].kind is not Kind.CURING
    return -done, -1 if has_station else past.minutes_left(plant, now)


def _reported_pieces(
    instance: Instance, history: History, rows: Sequence[Progress], lines: dict[str, int]
) -> dict[str, list[Past]]:
    """For each order that the rows name, its begun pieces. The one that is furthest on is the plan's first."""
    by_order: dict[str, list[Progress]] = {row.order: [] for row in rows}
    for row in sorted(rows, key=lambda row: -row.stages_done):
        by_order[row.order] += [row] * (row.pieces if row.has_work else 0)
    planned: dict[str, list[Past]] = {name: [] for name in by_order}
    planned_lines: dict[str, int] = {}
    for number, past in ((number, past) for number, pasts in enumerate(history.pasts) for past in pasts):
        if past.order in by_order:
            planned[past.order].append(past)
            planned_lines[past.order] = number
    reported = {}
    for name, pieces in by_order.items():
        order, line = instance.orders[instance.index_of[name]], instance.plant.all_lines[lines.get(name, 0)]
        _warn_of_undoing(instance.plant, order, planned[name], pieces)
        same_line = planned[name] if planned_lines.get(name) == lines.get(name) else []
        pairs = zip_longest(pieces, same_line[: len(pieces)])
        reported[name] = [_past_of(row, past, order, line, history.now) for row, past in pairs if row]
        _warn_of_undated(instance, order, pieces, reported[name], history.now)
    return reported


def _past_of(row: Progress, planned: Past | None, order: Order, line: Line, now: int) -> Past:
    """A row without `since` that says no more than the plan had done by now keeps the plan's times."""
    done, stages = row.stages_done, line.plant.stages
    kind = stages[done].kind if done < len(stages) else None
    since = now if row.since is None else row.since
    starts, ends, minutes = [since] * done, [since] * done, [0] * done
    if planned and row.since is None and done <= (planned_done := planned.stages_done(now)):
        if row.minutes_left is None and not any(planned.minutes[done:planned_done]):
            is_in_hand = planned.report == Report(planned_done, is_under_way=True)
            return planned._replace(report=Report(planned_done, is_in_hand))
        starts, ends, minutes = (list(each[:done]) for each in (planned.starts, planned.ends, planned.minutes))
        since = min(now, planned.starts[done]) if kind else now
    minutes += line.scaled(order.minutes)[done:]
    starts += [since if kind is Kind.CURING and n == done else UNKNOWN for n in range(done, len(stages))]
    ends += [UNKNOWN] * (len(stages) - done)
    if row.minutes_left is not None and kind in (Kind.INTERRUPTIBLE, Kind.CURING):
        minutes[done] = row.minutes_left + (now - since if kind is Kind.CURING else 0)
    report = Report(done, kind is Kind.CURING or (kind is not None and row.minutes_left is not None))
    past = Past(row.order, tuple(starts), tuple(ends), tuple(minutes), report)
    return past._replace(uses=planned.uses, waits=planned.waits) if planned else past


def _warn_of_undoing(plant: Plant, order: Order, planned: list[Past], pieces: list[Progress]) -> None:
    """Whoever writes a second report may list only what has happened since the first."""
    stages, reports = plant.stages, [past.report for past in planned if past.report]
    # A casting that a breakdown has spoiled is marked as under way too, though nobody reported it.
    spoiled = {Report(n, is_under_way=True) for n, stage in enumerate(stages) if stage.kind is Kind.UNINTERRUPTIBLE}
    earlier = sorted((each.stages_done for each in reports if each not in spoiled), reverse=True)[: order.quantity]
    later = [row.stages_done for row in pieces]
    set_back = [was for was, done in zip_longest(earlier, later, fillvalue=0) if done < was]
    if not set_back:
        return
    effects = []
    if again := set_back.count(len(stages)):
        effects.append(
            f"an earlier report had {counted(earlier.count(len(stages)), 'piece')} finished, and this one has "
            f"{later.count(len(stages))}, so {again} will be made again"
        )
    if others := len(set_back) - again:
        effects.append(f"an earlier report had {counted(others, 'unfinished piece')} further on, so work is repeated")
    log.warning(
        f"Order '{order.name}': {'; and '.join(effects)}. A report replaces the last one, and does not add to it. "
        "If the earlier one still holds, list its pieces again."
    )


def _warn_of_undated(instance: Instance, order: Order, rows: list[Progress], pasts: list[Past], now: int) -> None:
    """Work without a date counts as done now, and that alone may make a finished order late."""
    undated = (row.since is None and past.ends[-1] == now for row, past in zip(rows, pasts, strict=True))
    if len(pasts) < order.quantity or any(past.ends[-1] > now for past in pasts) or not any(undated):
        return
    ready = now + instance.leads[instance.index_of[order.name]]
    limits = {"make_by": (now, order.make_by), "deadline": (ready, order.deadline), "promise": (ready, order.promised)}
    if missed := [name for name, (moment, limit) in limits.items() if limit is not None and moment > limit]:
        log.warning(
            f"Order '{order.name}' is reported as finished with no 'since', so it counts as finished now, and misses "
            f"its {missed[0]}. If it was finished earlier, fill in 'since'."
        )


def _lines_of(instance: Instance, history: History, rows: Sequence[Progress]) -> dict[str, int]:
    """Of the orders with any work done: as the rows say, or else as planned, or else the only one possible."""
    planned = {past.order: line for line, pasts in enumerate(history.pasts) for past in pasts}
    worked = [row for row in rows if row.has_work]
    lines: dict[str, int] = {}
    for row in sorted(worked, key=lambda row: row.line is None):
        choices = list(instance.choices[instance.index_of[row.order]])
        line = lines.get(row.order, planned.get(row.order)) if row.line is None else row.line
        if line is None and len(choices) > 1:
            raise InputError(
                f"{row.place}: order '{row.order}' could be on several lines. Name one in a column 'line'."
            )
        if lines.setdefault(row.order, choices[0] if line is None else line) != line and line is not None:
            raise InputError(f"{row.place}: order '{row.order}' is on two lines, but an order is made whole on one.")
    return lines
