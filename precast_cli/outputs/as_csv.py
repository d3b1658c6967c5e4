"""`plan.csv`, with the accepted orders and then the rejected ones, and `pieces.csv`."""

import csv
from datetime import datetime

from precast_cli.files.tables.csv_writer import csv_text
from precast_cli.outputs.cells import Value, hours
from precast_cli.outputs.view import PlanView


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
    taken = {name.casefold() for name in header}
    header += [f"{each.key} (order book)" if each.key.casefold() in taken else each.key for each in view.detail_columns]

    moment = view.moment
    rows: list[list[Value]] = []
    for number, booking in enumerate(plan.bookings, 1):
        order = booking.order
        dates = moment(booking.due), moment(booking.completion), hours(booking.tardiness)
        amounts = float(order.profit), round(float(booking.net_revenue), 6)
        rows.append(
            [order.name, "yes", number, *dates, *amounts, *map(moment, booking.stage_ends), "", *view.details(order)]
        )
    for order in plan.rejected:
        blanks: list[Value] = [None] * len(ends)
        rows.append(
            [order.name, "no", *[None] * 4, float(order.profit), 0, *blanks, view.reason(order), *view.details(order)]
        )
    return header, rows


def plan_csv(view: PlanView) -> bytes:
    return _as_bytes(*plan_rows(view))


def pieces_csv(view: PlanView) -> bytes:
    stages = view.plan.instance.plant.stages
    header = [
        "position",
        "order",
        "piece",
        "quantity",
        *(f"{s.name}_{end}" for s in stages for end in ("start", "end")),
    ]
    rows: list[list[Value]] = []
    for position, (piece, starts) in enumerate(zip(view.plan.pieces, view.starts, strict=True), 1):
        moments = (view.moment(moment) for pair in zip(starts, piece.stage_ends, strict=True) for moment in pair)
        rows.append([position, piece.order.name, piece.number, piece.order.quantity, *moments])
    return _as_bytes(header, rows)


def _as_bytes(header: list[str], rows: list[list[Value]]) -> bytes:
    cells = ([cell.isoformat(" ", "minutes") if isinstance(cell, datetime) else cell for cell in row] for row in rows)
    # Excel needs the byte-order mark to take the file for UTF-8.
    return csv_text([header, *cells], csv.QUOTE_NONNUMERIC).encode("utf-8-sig")
