"""The scans that algorithms call. Each takes the general tables or the packed ones, and gives the same answers."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

from precast_cli.engine import scans as general
from precast_cli.engine.arrays import Indices
from precast_cli.engine.compiling.jit import either, entry
from precast_cli.engine.control import EVALUATIONS
from precast_cli.engine.scans import Workspace
from precast_cli.engine.simd import scans as simd
from precast_cli.engine.simd.tables import FULL_SPAN, Packed
from precast_cli.engine.tables import DUE, LAST_PERMITTED, Tables
from precast_cli.model.calendar import DAY

AnyTables: TypeAlias = Any  # `Tables` or `Packed`.
AnySpace: TypeAlias = Any  # The workspace that goes with them. Algorithms use only the fields that both kinds have.

UNBEATABLE = 2**63 - 1


class Scanner(NamedTuple):
    tables: AnyTables
    space: AnySpace


score_afresh = either(general.score_afresh, Packed, simd.score_afresh)
walk = either(general.walk, Packed, simd.walk)
scan_inserts = either(general.scan_inserts, Packed, simd.scan_inserts)
best_insert = either(general.best_insert, Packed, simd.best_insert)
scan_swaps = either(general.scan_swaps, Packed, simd.scan_swaps)
exchange = either(general.exchange, Packed, simd.exchange)
order_of = either(general.order_of, Packed, simd.order_of)


def enumerating(scanner: Scanner) -> Scanner:
    """The same scans, with due dates found by trying them all. That takes longer, so they look at the clock sooner."""
    tables = scanner.tables
    spans = (
        tables.orders[:, FULL_SPAN]
        if isinstance(tables, Packed)
        else tables.routes[:, LAST_PERMITTED] - tables.routes[:, DUE]
    )
    dates = int(spans.max()) // (tables.due_step or DAY)
    return Scanner(tables._replace(enumerates=1, step_cost=tables.step_cost + dates // 2), scanner.space)


@entry
def score(tables: AnyTables, space: AnySpace, sequence: Indices) -> int:
    """It counts as an evaluation, and cannot be halted."""
    space.control[EVALUATIONS] += 1
    value: int = score_afresh(tables, space, sequence)
    return value


@entry
def score_in_detail(tables: Tables, space: Workspace, sequence: Indices) -> int:
    """With the general scans, whose workspace then tells what became of each order. This is no evaluation."""
    return general.score_afresh(tables, space, sequence)


@entry
def score_inserts(tables: AnyTables, space: AnySpace, sequence: Indices, route: int) -> None:
    """`scores` gets the value with all the pieces of a route at each of the `len(sequence) + 1` positions."""
    scan_inserts(tables, space, sequence, route)


@entry
def score_swaps(tables: AnyTables, space: AnySpace, sequence: Indices, position: int) -> None:
    """`scores` gets the value with `position` swapped with each later one."""
    first = position + 1
    space.control[EVALUATIONS] += len(sequence) - first
    while first < len(sequence):
        first = scan_swaps(tables, space, sequence, position, first, UNBEATABLE)
