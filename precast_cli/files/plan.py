"""A stored plan, as a place to start from or to replan from."""

import json
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, Field, ValidationError

from precast_cli.files.plan_calendar import CalendarEntry
from precast_cli.files.plan_units import PoolEntry, UseEntry
from precast_cli.files.text import decode, read_bytes
from precast_cli.model.limits import MAX_HOURS, MAX_ORDERS, MAX_PIECES, MAX_STAGES
from precast_cli.model.order import Report
from precast_cli.model.records import WISHES, Calendar, StoredOrder, StoredPiece, StoredPlan, StoredPool
from precast_cli.model.sequence import WAIT
from precast_cli.support.errors import InputError

NEWEST_FORMAT = 2
_FIX = "Give a plan.json that precast wrote."
_EDITED = "Give the plan.json as precast wrote it, and make changes in the order book or a progress file."

_Minutes = Annotated[
    float, Field(ge=-100 * MAX_HOURS, le=100 * MAX_HOURS), AfterValidator(lambda hours: round(hours * 60))
]


class _Order(BaseModel):
    order: str
    type: str = ""
    accepted: bool
    due: _Minutes | None = None
    completion: _Minutes | None = None
    stage_ends: tuple[_Minutes, ...] | None = None
    stage_hours: tuple[_Minutes, ...] | None = None
    line: str | None = None
    quantity: int | None = None
    due_min: _Minutes | None = Field(None, alias="wished")
    due_max: _Minutes | None = None
    deadline: _Minutes | None = None
    lead_hours: Annotated[_Minutes, Field(ge=0)] = 0
    make_by: _Minutes | None = None


class _Piece(BaseModel):
    order: str
    line: str | None = None
    stage_starts: tuple[_Minutes, ...]
    stage_ends: tuple[_Minutes, ...]
    stage_hours: tuple[_Minutes, ...] | None = None
    stages_done: int | None = None
    under_way: bool = False
    waits: bool = False
    units: list[UseEntry] = []


class _Line(BaseModel):
    name: str


class _Plan(BaseModel):
    start: datetime | None = None
    now: Annotated[_Minutes, Field(ge=0)] = 0
    stages: tuple[str, ...] = Field(min_length=1, max_length=MAX_STAGES)
    sequence: list[str] | None = None
    missed_deadlines: set[str] = set()
    lines: list[_Line] | None = None
    calendar: CalendarEntry | None = None
    pools: list[PoolEntry] = []
    orders: list[_Order] = Field(max_length=MAX_ORDERS)
    pieces: list[_Piece] = Field([], max_length=MAX_PIECES)


def read_sequence(path: Path) -> list[tuple[str, str | None] | tuple[str, str | None, str]]:
    """Each piece's order and line, and whether it waits."""
    data = _load(path)
    sequence = _sequence_of(data, path)
    pieces = data["pieces"] if data.get("format") == 2 else [{}] * len(sequence)
    return [(*entry, WAIT) if piece.get("waits") else entry for entry, piece in zip(sequence, pieces, strict=True)]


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
    _refuse(path, _faults_of_names(plan, orders, [name for name, _ in sequence]))
    pools: dict[str | None, tuple[StoredPool, ...]] = {}
    try:
        for pool in plan.pools:
            pools[pool.line] = (*pools.get(pool.line, ()), pool.stored(plan.stages))
        pieces = [_stored(piece, orders[piece.order], plan.stages) for piece in plan.pieces]
    except ValueError as error:
        raise InputError(f"{path}: {error}. {_EDITED}") from None
    pieces = pieces or [
        StoredPiece(name, None, None, _whole(orders[name].stage_ends or ()), None) for name, _ in sequence
    ]
    _refuse(path, _faults_of_times(pieces, len(plan.stages)))
    calendars = _calendars(plan, path)
    _refuse(path, _faults_of_pieces(plan, orders, pieces))
    accepted = {name: _stored_order(entry, name in plan.missed_deadlines) for name, entry in orders.items()}
    rejected = frozenset(entry.order for entry in plan.orders if entry.order not in orders)
    start = plan.start and plan.start.replace(tzinfo=None)
    return StoredPlan(str(path), start, int(plan.now), plan.stages, tuple(pieces), accepted, rejected, calendars, pools)


def _refuse(path: Path, faults: Iterator[str]) -> None:
    if problems := [f"{path}: {fault}. {_EDITED}" for fault in dict.fromkeys(faults)]:
        raise InputError(*problems)


def _faults_of_names(plan: _Plan, orders: dict[str, _Order], sequence: list[str]) -> Iterator[str]:
    """`sequence` has each piece's order."""
    seen: set[str] = set()
    for entry in plan.orders:
        if entry.order in seen:
            yield f"order '{entry.order}' is there twice"
        seen.add(entry.order)
    for names in (sequence, plan.sequence, [piece.order for piece in plan.pieces] or None):
        for name in sorted(orders.keys() ^ set(orders if names is None else names)):
            yield f"its orders and its sequence disagree on '{name}'"


def _faults_of_times(pieces: list[StoredPiece], stages: int) -> Iterator[str]:
    for piece in pieces:
        starts = piece.ends if piece.starts is None else piece.starts
        times = [moment for pair in zip(starts, piece.ends, strict=False) for moment in pair]
        lengths = {len(each) for each in (starts, piece.ends, piece.minutes) if each is not None}
        if lengths != {stages} or times != sorted(times) or not _can_be_worked(piece, starts):
            yield f"the times of order '{piece.order}' do not fit its stages"
        if piece.report and not 0 <= piece.report.stages_done <= stages:
            yield f"a piece of order '{piece.order}' has {piece.report.stages_done} of {stages} stages done"


def _can_be_worked(piece: StoredPiece, starts: tuple[int, ...]) -> bool:
    spans = zip(starts, piece.ends, piece.minutes or (), strict=False)
    return all(0 <= minutes <= end - start for start, end, minutes in spans)


def _faults_of_pieces(plan: _Plan, orders: dict[str, _Order], pieces: list[StoredPiece]) -> Iterator[str]:
    by_order: dict[str, list[StoredPiece]] = {}
    by_line: dict[str | None, list[StoredPiece]] = {}
    for piece in pieces:
        by_order.setdefault(piece.order, []).append(piece)
        by_line.setdefault(piece.line, []).append(piece)
    for name, own in by_order.items():
        entry, lines = orders[name], {piece.line for piece in own}
        if len(lines | ({entry.line} if "line" in entry.model_fields_set else lines)) > 1:
            yield f"order '{name}' and its pieces are not all on one line"
        if entry.quantity not in (None, len(own)):
            yield f"order '{name}' has a quantity of {entry.quantity}, but the count of its pieces is {len(own)}"
        elif entry.completion not in (None, max(piece.ends[-1] for piece in own) + entry.lead_hours):
            yield f"the completion of order '{name}' is not the end of its last piece"
    lists: list[list[str | None]] = [[line.name for line in plan.lines]] if plan.lines else []
    if plan.calendar:
        lists.append([*plan.calendar.lines] if plan.calendar.lines else [None])
    for names in lists:
        for line in (line for line in by_line if line not in names):
            where = "on no line" if line is None else f"on the line '{line}', which the plan does not list"
            yield f"order '{by_line[line][0].order}' is {where}"
    if len({line and line.casefold() for line in by_line}) < len(by_line) or (None in by_line and len(by_line) > 1):
        yield "its pieces do not agree on the names of the lines"


def _calendars(plan: _Plan, path: Path) -> dict[str | None, Calendar]:
    try:
        return plan.calendar.calendars(plan.stages, plan.start) if plan.calendar else {}
    except ValueError as error:
        raise InputError(f"{path}: key 'calendar': {error}. {_EDITED}") from None


def _stored_order(entry: _Order, misses_deadline: bool) -> StoredOrder:
    wishes = {key: getattr(entry, key) for key in WISHES if key in entry.model_fields_set}
    make_by = None if entry.make_by is None else int(entry.make_by)
    return StoredOrder(int(entry.due or 0), entry.type, wishes, misses_deadline, int(entry.lead_hours), make_by)


def _stored(piece: _Piece, order: _Order, stages: tuple[str, ...]) -> StoredPiece:
    minutes = piece.stage_hours or order.stage_hours
    report = None if piece.stages_done is None else Report(piece.stages_done, piece.under_way)
    starts, ends = _whole(piece.stage_starts), _whole(piece.stage_ends)
    uses = tuple(use.stored(stages) for use in piece.units)
    return StoredPiece(
        piece.order, piece.line, starts, ends, _whole(minutes) if minutes else None, report, uses, piece.waits
    )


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
