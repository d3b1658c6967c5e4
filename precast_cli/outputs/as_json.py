"""`plan.json`."""

import json
from collections.abc import Callable
from functools import cache
from typing import Any

from precast_cli.files.plan_calendar import calendar_entry
from precast_cli.files.plan_units import pool_entries, use_entries
from precast_cli.model.order import Order, Piece
from precast_cli.model.plan import Booking, Change
from precast_cli.outputs.attention import CallList, every_alert
from precast_cli.outputs.cells import hours
from precast_cli.outputs.floor.line_view import LineView
from precast_cli.outputs.reasons import lowest_profit
from precast_cli.outputs.type_colours import TYPE_COLOURS
from precast_cli.outputs.view import PlanView
from precast_cli.planning.reasons import Reason


def plan_json(view: PlanView, ascii_only: bool = False) -> str:
    plan, plant = view.plan, view.plan.instance.plant
    bookings = {booking.order.name: booking for booking in plan.bookings}
    head: dict[str, Any] = {
        "format": 2 if view.has_pieces else 1,
        "status": plan.status,
        "tnr": plan.tnr,
        "bound": plan.bound,
        "gap_percent": view.gap_percent,
        "start": plant.start and plant.start.isoformat(timespec="minutes"),
        "stages": [stage.name for stage in plant.stages],
        "sequence": plan.sequence,
    }
    if plan.instance.shop_floor_features:
        head |= {"changeover_cost": float(plan.changeover_cost), "changeover_hours": hours(plan.changeover_minutes)}
    if view.has_pieces:
        head["attention"] = [{"order": alert.order.name, "kind": alert.kind} for alert in every_alert(plan)]
        head |= {"calls": _calls(view.call_list), "batches": plan.batches}
    if plan.instance.outset:
        head |= {"now": hours(plan.instance.now), "missed_deadlines": plan.missed_deadlines}
    if view.is_replanned:
        head |= {key: getattr(plan, key) for key in ("kept_sequence_tnr", "new_orders_tnr", "reshuffling_gain")}
        head["changes"] = list(map(_change, plan.changes))
    if view.has_lines:
        totals = view.by_line.only("line", "orders", "pieces", "net_revenue")
        head["lines"] = [
            dict(zip(("name", "orders", "pieces", "net_revenue"), row, strict=True)) for row in totals.rows
        ]
    if run := plan.run:
        counts = {"iterations": run.iterations, "evaluations": run.evaluations}
        counts |= {"scored": run.scored, "ruled_out": run.ruled_out}
        head["run"] = {"algorithm": run.algorithm, "seed": run.seed, "seconds": round(run.seconds, 6), **counts}
    if view.has_pieces:
        head["calendar"] = calendar_entry(plant)
    if plan.instance.shop_floor_features:
        head["pools"] = pool_entries(plan)
    if view.has_pieces and view.type_colours:
        head[TYPE_COLOURS] = view.type_colours
    # A line for each key and each order is easy to read and to compare.
    encode = json.JSONEncoder(ensure_ascii=ascii_only).encode
    lines = "".join(f" {encode(key)}: {encode(value)},\n" for key, value in head.items())
    orders = ",\n".join(f"  {encode(_entry(view, order, bookings.get(order.name)))}" for order in plan.instance.orders)
    pieces = f',\n "pieces": [\n{_pieces(view, encode)}\n ]' if view.has_pieces else ""
    return f'{{\n{lines} "orders": [\n{orders}\n ]{pieces}\n}}\n'


def _calls(call_list: CallList) -> list[list[dict[str, str]]]:
    calls: list[list[dict[str, str]]] = [[] for _ in range(call_list.calls)]
    for alert in call_list.alerts:
        if alert.call:
            contacts = {name: label.text(alert.order) for name, label in call_list.contacts.items()}
            calls[alert.call - 1].append({"order": alert.order.name, "kind": alert.kind} | contacts)
    return calls


def _change(change: Change) -> dict[str, Any]:
    was, now = (hours(value) if isinstance(value, int) else value for value in (change.was, change.now))
    return {"order": change.order, "kind": change.kind, "was": was, "is": now}


def _pieces(view: PlanView, encode: Callable[[object], str]) -> str:
    pieces = ((line, *pair) for line in view.lines for pair in zip(line.pieces, line.starts, strict=True))
    in_hours = cache(hours)  # A large plan has each moment many times.
    return ",\n".join(f"  {encode(_piece(view, *piece, in_hours))}" for piece in pieces)


def _piece(
    view: PlanView, line: LineView, piece: Piece, starts: tuple[int, ...], in_hours: Callable[[int], float]
) -> dict[str, Any]:
    """With what a later replanning must remember of it."""
    entry: dict[str, Any] = {"order": piece.order.name, "line": line.name}
    entry |= {"stage_starts": list(map(in_hours, starts)), "stage_ends": list(map(in_hours, piece.stage_ends))}
    if piece.minutes != _minutes(view, piece.order, piece.line):
        entry["stage_hours"] = list(map(hours, piece.minutes))
    if piece.report:
        entry |= {"stages_done": piece.report.stages_done, "under_way": piece.report.is_under_way}
    if piece.waits:
        entry["waits"] = True
    if view.plan.instance.shop_floor_features:
        entry["units"] = use_entries(piece, view.plan.instance.plant.all_lines[piece.line].plant)
    return entry


def _minutes(view: PlanView, order: Order, line: int) -> tuple[int, ...]:
    instance = view.plan.instance
    return instance.choices[instance.index_of[order.name]][line]


def _best_place(view: PlanView, reason: Reason) -> dict[str, Any]:
    line = view.lines[reason.line]
    place: dict[str, Any] = {"after_orders": line.orders_begun[reason.position]}
    place |= {"after_pieces": reason.position} if view.has_pieces else {}
    place |= {"line": line.name} if view.has_lines else {}
    return place | {"earns": float(reason.earns), "costs_others": float(reason.cost_to_others)}


def _entry(view: PlanView, order: Order, booking: Booking | None) -> dict[str, Any]:
    entry: dict[str, Any] = {"order": order.name, "accepted": booking is not None}
    if booking:
        entry |= {
            "stage_ends": [hours(end) for end in booking.stage_ends],
            "completion": hours(booking.completion),
            "due": hours(booking.due),
            "tardiness": hours(booking.tardiness),
            "net_revenue": float(booking.net_revenue),
        }
        entry |= {"late_cause": cause} if (cause := view.late_causes.get(order.name)) else {}
        for key, minutes in (("completion_date", booking.completion), ("due_date", booking.due)):
            if moment := view.plan.instance.plant.wall_clock(minutes):
                entry[key] = moment.isoformat(timespec="minutes")
    else:
        entry |= dict.fromkeys(("stage_ends", "completion", "due", "tardiness")) | {"net_revenue": 0}
    if view.has_pieces:
        entry |= {"line": booking and view.lines[booking.line].name, "quantity": order.quantity}
        entry |= {"wished": hours(order.due_min), "due_max": hours(order.due_max)}
        entry["deadline"] = None if order.deadline is None else hours(order.deadline)
        entry |= {"stage_hours": list(map(hours, _minutes(view, order, booking.line)))} if booking else {}
        entry |= {"lead_hours": hours(booking.lead)} if booking and booking.lead else {}
        entry |= {} if order.make_by is None else {"make_by": hours(order.make_by)}
    if reason := view.reasons.get(order.name):
        entry |= {"reason": view.reason(order), "reason_kind": reason.kind}
        if reason.kind in ("crowds_out", "left_out"):
            entry["best_place"] = _best_place(view, reason)
        if (profit := lowest_profit(view.plan, order)) is not None:
            entry |= {"lowest_profit": float(profit), "lowest_profit_proved": view.plan.prices[order.name].is_proved}
        if reason.scarce:
            scarce = min(reason.scarce, key=lambda each: each.line != reason.line)
            entry["scarce"] = {scarce.kind: scarce.name, "percent": scarce.percent}
            entry["scarce"] |= {"line": view.lines[scarce.line].name} if view.has_lines else {}
    given = {
        "type": order.type,
        "required": order.required,
        "together": order.together,
        "other_columns": dict(order.other_columns),
    }
    entry |= {} if order.promised is None else {"promised": hours(order.promised)}
    return entry | {key: value for key, value in given.items() if value}
