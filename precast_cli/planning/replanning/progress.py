"""Reports from the floor, in place of what the earlier plan assumed."""

from collections import Counter
from collections.abc import Sequence

from precast_cli.model.instance import Instance
from precast_cli.model.order import Report
from precast_cli.model.plant import Kind
from precast_cli.model.records import Progress
from precast_cli.planning.replanning.history import History
from precast_cli.planning.replanning.past import Past, count_started
from precast_cli.support.errors import InputError

_UNKNOWN = 2**40  # The start and end of a stage that is not reported: they are still to come.


def split_started(
    instance: Instance, history: History, rows: Sequence[Progress]
) -> tuple[list[list[Past]], list[list[Past]]]:
    """By line: the started pieces, and the others."""
    now, named = history.now, {row.order for row in rows}
    lines, reported = _lines_of(instance, history, rows), dict[str, list[Past]]()
    for row in rows:
        if row.has_work:
            reported.setdefault(row.order, []).extend([_past_of(instance, history, row, lines[row.order])] * row.pieces)
    for pieces in reported.values():
        pieces.sort(key=lambda past: -past.stages_done(now))
    all_started, all_waiting = [], []
    for line, pasts in enumerate(history.pasts):
        assumed = count_started([past for past in pasts if past.order not in named], now)
        started, waiting, seen = list[Past](), list[Past](), Counter[str]()
        for past in pasts:
            seen[past.order] += 1
            if past.order not in named:
                (started if assumed > 0 else waiting).append(past)
                assumed -= 1
            elif seen[past.order] > len(reported.get(past.order, ())):
                waiting.append(past)
            elif lines[past.order] == line:
                started.append(reported[past.order][seen[past.order] - 1])
        for name, pieces in reported.items():
            started += pieces[seen[name] :] if lines[name] == line else []
        if any(lines[name] == line for name in reported):
            started.sort(key=lambda past: _rank(past, history, line))
        all_started.append(started)
        all_waiting.append(waiting)
    return all_started, all_waiting


def _rank(past: Past, history: History, line: int) -> tuple[int, int]:
    """Work that the earlier plan has under way on a station keeps it."""
    plant, done = history.plants[line], past.stages_done(history.now)
    has_station = past.is_under_way(history.now) and plant.stages[done].kind is not Kind.CURING
    return -done, -1 if has_station else past.minutes_left(plant, history.now)


def _past_of(instance: Instance, history: History, row: Progress, line: int) -> Past:
    plant, done, since = history.plants[line], row.stages_done, row.since + history.offset
    minutes = [0] * done + list(
        instance.plant.all_lines[line].scaled(instance.orders[instance.index_of[row.order]].minutes)[done:]
    )
    ends = [since] * done + [_UNKNOWN] * (len(minutes) - done)
    starts, kind = list(ends), plant.stages[done].kind if done < len(minutes) else None
    if kind is Kind.CURING:
        starts[done] = since
    if row.minutes_left is not None and kind in (Kind.INTERRUPTIBLE, Kind.CURING):
        minutes[done] = row.minutes_left + (history.now - since if kind is Kind.CURING else 0)
    report = Report(done, kind is Kind.CURING or (kind is not None and row.minutes_left is not None))
    return Past(row.order, tuple(starts), tuple(ends), tuple(minutes), report)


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
