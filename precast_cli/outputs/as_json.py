"""`plan.json`."""

import json
from collections.abc import Callable
from typing import Any

from precast_cli.model.instance import Order
from precast_cli.model.plan import Booking
from precast_cli.outputs.cells import hours
from precast_cli.outputs.view import PlanView


def plan_json(view: PlanView, ascii_only: bool = False) -> str:
    plan, plant = view.plan, view.plan.instance.plant
    bookings = {booking.order.name: booking for booking in plan.bookings}
    head: dict[str, Any] = {
        "format": plant.format,
        "status": plan.status,
        "tnr": plan.tnr,
        "bound": plan.bound,
        "gap_percent": view.gap_percent,
        "start": plant.start and plant.start.isoformat(timespec="minutes"),
        "stages": [stage.name for stage in plant.stages],
        "sequence": plan.sequence,
    }
    if run := plan.run:
        counts = {"iterations": run.iterations, "evaluations": run.evaluations}
        head["run"] = {"algorithm": run.algorithm, "seed": run.seed, "seconds": round(run.seconds, 6), **counts}
    # A line for each key and each order is easy to read and to compare.
    encode = json.JSONEncoder(ensure_ascii=ascii_only).encode
    lines = "".join(f" {encode(key)}: {encode(value)},\n" for key, value in head.items())
    orders = ",\n".join(f"  {encode(_entry(view, order, bookings.get(order.name)))}" for order in plan.instance.orders)
    pieces = f',\n "pieces": [\n{_pieces(view, encode)}\n ]' if view.has_pieces else ""
    return f'{{\n{lines} "orders": [\n{orders}\n ]{pieces}\n}}\n'


def _pieces(view: PlanView, encode: Callable[[object], str]) -> str:
    entries = (
        {
            "order": piece.order.name,
            "line": None,
            "stage_starts": list(map(hours, starts)),
            "stage_ends": list(map(hours, piece.stage_ends)),
        }
        for piece, starts in zip(view.plan.pieces, view.starts, strict=True)
    )
    return ",\n".join(f"  {encode(entry)}" for entry in entries)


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
        for key, minutes in (("completion_date", booking.completion), ("due_date", booking.due)):
            if moment := view.plan.instance.plant.wall_clock(minutes):
                entry[key] = moment.isoformat(timespec="minutes")
    else:
        entry |= dict.fromkeys(("stage_ends", "completion", "due", "tardiness")) | {"net_revenue": 0}
    if view.has_pieces:
        entry |= {"line": None, "quantity": order.quantity}
    if reason := view.reasons.get(order.name):
        entry |= {"reason": view.reason(order), "reason_kind": reason.kind}
        if reason.kind in ("crowds_out", "left_out"):
            amounts = {"earns": float(reason.earns), "costs_others": float(reason.cost_to_others)}
            place = {"after_orders": view.orders_begun[reason.position]}
            entry["best_place"] = place | ({"after_pieces": reason.position} if view.has_pieces else {}) | amounts
        if scarce := reason.scarce:
            entry["scarce"] = {scarce.kind: scarce.name, "percent": scarce.percent}
    given = {
        "type": order.type,
        "required": order.required,
        "together": order.together,
        "other_columns": dict(order.other_columns),
    }
    entry |= {} if order.promised is None else {"promised": hours(order.promised)}
    return entry | {key: value for key, value in given.items() if value}
