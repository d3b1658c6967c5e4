"""`plan.csv`, with the accepted orders and then the rejected ones; `pieces.csv`; and an empty `progress.csv`."""

import csv
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from functools import cache
from itertools import chain

from precast_cli.files.progress import COLUMNS, EXACT_NAMES, NOTES, UNITS_NOTE
from precast_cli.files.saved_again import is_at_risk
from precast_cli.files.tables.csv_writer import csv_text
from precast_cli.model.order import Order, Piece
from precast_cli.outputs.cells import Value, hours
from precast_cli.outputs.floor.line_view import LineView
from precast_cli.outputs.floor.units import tasks_of, unit_name
from precast_cli.outputs.view import PlanView

CHANGEOVER_TOTALS = ("changeover_hours", "changeover_cost")


def plan_rows(view: PlanView) -> tuple[list[str], list[list[Value]]]:
    """The header, and a row for each order."""
    plan = view.plan
    ends = [f"{stage.name}_end" for stage in plan.instance.plant.stages]
    header = [
        "order",
        "accepted",
        "position",
        "due",
        "completion",
        "tardiness",
        "profit",
        "net_revenue",
        *ends,
        "reason",
    ]
    later = ["wished", "attention", *["line"] * view.has_lines]  # Last, so that the others keep their places.
    later += CHANGEOVER_TOTALS * view.has_changeovers
    later.append("late_cause")
    taken = {name.casefold() for name in (*header, *later)}
    header += [f"{each.key} (order book)" if each.key.casefold() in taken else each.key for each in view.detail_columns]

    moment = view.clock.moment
    actions = {alert.order.name: view.call_list.action(alert) for alert in view.call_list.alerts}
    pieces = defaultdict[str, list[Piece]](list)
    for piece in plan.pieces:
        pieces[piece.order.name].append(piece)

    def last_cells(order: Order, line: str | None) -> list[Value]:
        return [
            *view.details(order),
            view.clock.due(order.due_min),
            actions.get(order.name, ""),
            *[line] * view.has_lines,
            *(_changeover_totals(pieces[order.name]) if view.has_changeovers else ()),
            view.late_causes.get(order.name, ""),
        ]

    rows: list[list[Value]] = []
    for number, booking in enumerate(plan.bookings, 1):
        order = booking.order
        dates = view.clock.quoted(booking), moment(booking.completion), hours(booking.tardiness)
        amounts = float(order.profit), round(float(booking.net_revenue), 6)
        rows.append([order.name, "yes", number, *dates, *amounts, *map(moment, booking.stage_ends), ""])
        rows[-1] += last_cells(order, view.lines[booking.line].name)
    for order in plan.rejected:
        blanks: list[Value] = [None] * len(ends)
        rows.append([order.name, "no", *[None] * 4, float(order.profit), 0, *blanks, view.reason(order)])
        rows[-1] += last_cells(order, "")
    return header + later, rows


def _changeover_totals(pieces: Iterable[Piece]) -> list[Value]:
    uses = [use for piece in pieces for use in piece.uses if use.is_changeover]
    return [hours(sum(use.minutes for use in uses)), round(float(sum(use.cost for use in uses)), 6)]


def plan_csv(view: PlanView) -> bytes:
    return _as_bytes(*plan_rows(view))


def pieces_csv(view: PlanView) -> bytes:
    times = [f"{stage.name}_{end}" for stage in view.plan.instance.plant.stages for end in ("start", "end")]
    stages, resources = _numbered_units(view)
    units = [f"{name}_station" for name in stages.values()] + [f"{name}_unit" for name in resources]
    changeovers = ["changeovers", *CHANGEOVER_TOTALS, "waits"] * view.has_changeovers

    def unit_cells(line: LineView, piece: Piece) -> list[Value]:
        held = {line.plant.resources[u.resource].name: u.unit + 1 for u in piece.uses if u.resource is not None}
        cells: list[Value] = [*(piece.station(n) + 1 for n in stages), *map(held.get, resources)]
        if changeovers:
            cells += [tasks_of(line.plant, piece.uses), *_changeover_totals([piece]), "yes" if piece.waits else "no"]
        return cells

    # A large plan has each moment many times. It is the only kind of cell that is not ready to be written.
    moment = cache(lambda minutes: _cell(view.clock.moment(minutes)))
    rows: list[list[Value]] = []
    for line in view.lines:
        for position, (piece, starts) in enumerate(zip(line.pieces, line.starts, strict=True), 1):
            moments = map(moment, chain.from_iterable(zip(starts, piece.stage_ends, strict=True)))
            rows.append(
                [
                    *[line.name] * view.has_lines,
                    position,
                    piece.order.name,
                    piece.number,
                    piece.order.quantity,
                    *moments,
                    *(unit_cells(line, piece) if line.names_units else ()),
                ]
            )
    header = [*["line"] * view.has_lines, "position", "order", "piece", "quantity", *times, *units, *changeovers]
    return _encoded(header, rows)


def _numbered_units(view: PlanView) -> tuple[dict[int, str], list[str]]:
    """The stages that have several stations on any line, by position, and the names of all lines' resources."""
    plants = [line.plant for line in view.lines if line.names_units]
    several = {pool.first for plant in plants for pool in plant.pools if pool.resource is None and pool.size > 1}
    resources = dict.fromkeys(resource.name for plant in plants for resource in plant.resources)
    return {n: view.plan.instance.plant.stages[n].name for n in sorted(several)}, list(resources)


def progress_csv(view: PlanView) -> bytes:
    """Order by order, as they begin, since a report covers all of an order's pieces."""
    rows: list[list[Value]] = []
    names = {"order": view.plan.sequence, "line": [line.name for line in view.lines if line.name]}
    repeated = [column for column in EXACT_NAMES if any(map(is_at_risk, names[column]))]
    for line in view.lines:
        numbered = {booking.order.name: number for number, booking in enumerate(line.bookings)}
        for piece, starts in sorted(
            zip(line.pieces, line.starts, strict=True), key=lambda pair: numbered[pair[0].order.name]
        ):
            planned = view.clock.moment(starts[0]), view.clock.moment(piece.stage_ends[-1])
            rows.append([piece.order.name, 1, None, None, None, *[line.name] * view.has_lines, piece.number, *planned])
            if line.names_units:
                rows[-1].append(", ".join(unit_name(line.plant, use) for use in piece.uses))
            rows[-1] += [f"[{piece.order.name if column == 'order' else line.name}]" for column in repeated]
    units = [UNITS_NOTE] * view.lines[0].names_units
    exact = [EXACT_NAMES[column] for column in repeated]
    return _as_bytes([*COLUMNS[: None if view.has_lines else -1], *NOTES, *units, *exact], rows)


def _cell(value: Value) -> Value:
    return value.isoformat(" ", "minutes") if isinstance(value, datetime) else value


def _as_bytes(header: list[str], rows: list[list[Value]]) -> bytes:
    return _encoded(header, (map(_cell, row) for row in rows))


def _encoded(header: list[str], cells: Iterable[Iterable[Value]]) -> bytes:
    # Excel needs the byte-order mark to take the file for UTF-8.
    return csv_text([header, *cells], csv.QUOTE_NONNUMERIC).encode("utf-8-sig")
