"""A stored plan, as a place to start from or to replan from."""

import json
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, Field, ValidationError

from precast_cli.files.text import decode, read_bytes
from precast_cli.model.limits import MAX_HOURS, MAX_PIECES
from precast_cli.model.order import Report
from precast_cli.model.records import StoredPiece, StoredPlan
from precast_cli.support.errors import InputError

NEWEST_FORMAT = 2
_FIX = "Give a plan.json that precast wrote."

_Minutes = Annotated[
    float, Field(ge=-100 * MAX_HOURS, le=100 * MAX_HOURS), AfterValidator(lambda hours: round(hours * 60))
]


class _Order(BaseModel):
    order: str
    type: str = ""
    accepted: bool
    due: _Minutes | None = None
    stage_ends: tuple[_Minutes, ...] | None = None
    stage_hours: tuple[_Minutes, ...] | None = None


class _Piece(BaseModel):
    order: str
    line: str | None = None
    stage_starts: tuple[_Minutes, ...]
    stage_ends: tuple[_Minutes, ...]
    stage_hours: tuple[_Minutes, ...] | None = None
    stages_done: int | None = None
    under_way: bool = False


class _Plan(BaseModel):
    start: datetime | None = None
    now: _Minutes = 0
    stages: tuple[str, ...] = Field(min_length=1)
    orders: list[_Order]
    pieces: list[_Piece] = Field([], max_length=MAX_PIECES)


def read_sequence(path: Path) -> list[tuple[str, str | None]]:
    """Each piece's order and line."""
    return _sequence_of(_load(path), path)


def read_plan(path: Path) -> StoredPlan:
    """`path` may also be the plan's folder."""
    path = path / "plan.json" if path.is_dir() else path
    data = _load(path)
    sequence = _sequence_of(data, path)
    try:
        plan = _Plan.model_validate(data)
    except ValidationError as error:
        finding = error.errors()[0]
        raise InputError(f"{path}: key '{'.'.join(map(str, finding['loc']))}': {finding['msg']}. {_FIX}") from None
    orders = {entry.order: entry for entry in plan.orders if entry.accepted and entry.due is not None}
    if odd := orders.keys() ^ {name for name, _ in sequence}:
        raise InputError(f"{path}: its orders and its sequence disagree on '{min(odd)}'. {_FIX}")
    pieces = [_stored(piece, orders[piece.order]) for piece in plan.pieces] or [
        StoredPiece(name, None, None, _whole(orders[name].stage_ends or ()), None) for name, _ in sequence
    ]
    for piece in pieces:
        times = [moment for pair in zip(piece.starts or piece.ends, piece.ends, strict=False) for moment in pair]
        lengths = {len(each) for each in (piece.starts, piece.ends, piece.minutes) if each is not None}
        if lengths != {len(plan.stages)} or times != sorted(times) or min(piece.minutes or [0]) < 0:
            raise InputError(f"{path}: the times of order '{piece.order}' do not fit its stages. {_FIX}")
    dues = {name: int(entry.due or 0) for name, entry in orders.items()}
    types = {name: entry.type for name, entry in orders.items()}
    start = plan.start and plan.start.replace(tzinfo=None)
    return StoredPlan(str(path), start, int(plan.now), plan.stages, tuple(pieces), dues, types)


def _stored(piece: _Piece, order: _Order) -> StoredPiece:
    minutes = piece.stage_hours or order.stage_hours
    report = None if piece.stages_done is None else Report(piece.stages_done, piece.under_way)
    starts, ends = _whole(piece.stage_starts), _whole(piece.stage_ends)
    return StoredPiece(piece.order, piece.line, starts, ends, _whole(minutes) if minutes else None, report)


def _whole(minutes: tuple[float, ...]) -> tuple[int, ...]:
    return tuple(map(int, minutes))


def _load(path: Path) -> dict[str, Any]:
    if path.suffix.lower() in (".xlsx", ".html", ".csv"):
        raise InputError(f"{path}: a plan cannot be read back from this. Give the plan.json beside it.")
    try:
        plan = json.loads(decode(read_bytes(path), path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not valid JSON ({error.msg}). {_FIX}") from None
    except (RecursionError, ValueError) as error:
        raise error if isinstance(error, InputError) else InputError(f"{path}: not a plan. {_FIX}") from None
    version = plan.get("format", 1) if isinstance(plan, dict) else 1
    if isinstance(version, int) and version > NEWEST_FORMAT:
        raise InputError(f"{path}: format {version} comes from a newer precast. Upgrade to read it.")
    return plan if isinstance(plan, dict) else {}


def _sequence_of(plan: dict[str, Any], path: Path) -> list[tuple[str, str | None]]:
    if plan.get("format") == 2:
        pieces = plan.get("pieces")
        if not isinstance(pieces, list) or not all(
            isinstance(p, dict) and isinstance(p.get("order"), str) for p in pieces
        ):
            raise InputError(f"{path}: key 'pieces' is not a list of pieces, each with its order. {_FIX}")
        return [(piece["order"], line if isinstance(line := piece.get("line"), str) else None) for piece in pieces]
    sequence = plan.get("sequence")
    if not isinstance(sequence, list) or not all(isinstance(name, str) for name in sequence):
        raise InputError(f"{path}: key 'sequence' is not a list of order names. {_FIX}")
    if len(set(sequence)) < len(sequence):
        raise InputError(f"{path}: key 'sequence' has an order twice. List each order once.")
    return [(name, None) for name in sequence]
