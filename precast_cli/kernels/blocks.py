"""Blocks of candidates, one in each SIMD lane, that go through the line together."""

from typing import Any

from precast_cli.kernels.jit import inlined
from precast_cli.kernels.lanes import LANES, Lanes, load, most, repeat, store, where
from precast_cli.kernels.line import (
    CURING,
    HOUR_ZERO,
    INTERRUPTIBLE,
    KIND,
    LATEST,
    METHOD,
    UNINTERRUPTIBLE,
    WINDOW,
    WORK,
    Line,
    Table,
)
from precast_cli.kernels.step import field, leave, leave_after_work, revenue
from precast_cli.kernels.workspace import CHUNK, Workspace

# The rows of `Workspace.blocks`: these, then for each stage its state before and after the last order. A lane's state
# takes an order over at the next step, if TOOK_LAST is -1.
NUMBER, VALUE, TOOK_LAST, MOMENT, STATES = (row * CHUNK for row in range(5))


@inlined
def state_row(stage: int) -> int:
    return STATES + 2 * CHUNK * stage


@inlined
def _ready(blocks: Table, row: int, at: int) -> Lanes:
    state = where(load(blocks, TOOK_LAST + at) < 0, load(blocks, row + CHUNK + at), load(blocks, row + at))
    store(blocks, row + at, state)
    return most(load(blocks, MOMENT + at), state)


@inlined
def _work_stage(line: Line, stage: int, method: int, work: int, blocks: Table, first: int, end: int) -> None:
    row, window = state_row(stage), line.stages[stage, WINDOW]
    while first < end:
        ready = load(blocks, MOMENT + first) if method == CURING else _ready(blocks, row, first)
        moment = leave_after_work(line, stage, method, window, ready, work)
        store(blocks, MOMENT + first, moment)
        if method != CURING:
            store(blocks, row + CHUNK + first, moment)
        first += LANES


@inlined
def _any_stage(line: Line, stage: int, work: Lanes, blocks: Table, at: int) -> None:
    ready = load(blocks, MOMENT + at) if line.stages[stage, KIND] == CURING else _ready(blocks, state_row(stage), at)
    moment = leave(line, stage, ready, work)
    store(blocks, MOMENT + at, moment)
    store(blocks, state_row(stage) + CHUNK + at, moment)


@inlined
def _book(line: Line, orders: Any, blocks: Table, at: int, end: int) -> None:
    moment, active = load(blocks, MOMENT + at), load(blocks, NUMBER + at) < end
    took = where(active & (moment <= field(orders, LATEST)), repeat(-1, moment), 0)
    store(blocks, TOOK_LAST + at, took)
    store(blocks, VALUE + at, load(blocks, VALUE + at) + (took & revenue(line, orders, moment)))
    store(blocks, MOMENT + at, HOUR_ZERO)


@inlined
def open_block(space: Workspace, at: int, value: Lanes) -> None:
    """The caller sets its states."""
    store(space.blocks, NUMBER + at, load(space.numbers, at))
    store(space.blocks, VALUE + at, value)
    store(space.blocks, TOOK_LAST + at, 0)
    store(space.blocks, MOMENT + at, HOUR_ZERO)


@inlined
def offer_each(line: Line, orders: Any, blocks: Table, at: int, end: int) -> None:
    """Offer each lane of one block its own order, up to lane `end`."""
    for stage in range(len(line.stages)):
        _any_stage(line, stage, field(orders, WORK + stage), blocks, at)
    _book(line, orders, blocks, at, end)


@inlined
def offer_all(line: Line, order: Table, blocks: Table, first: int, end: int) -> None:
    """Offer one order to the lanes from `first` to `end`.

    It goes stage by stage: a stage's constants are then set up once, and no block waits for its own last result.
    """
    for stage in range(len(line.stages)):
        method, work = line.stages[stage, METHOD], order[WORK + stage]
        if work > 0 and method == INTERRUPTIBLE:
            _work_stage(line, stage, INTERRUPTIBLE, work, blocks, first, end)
        elif work > 0 and method == UNINTERRUPTIBLE:
            _work_stage(line, stage, UNINTERRUPTIBLE, work, blocks, first, end)
        elif work > 0 and method == CURING:
            _work_stage(line, stage, CURING, work, blocks, first, end)
        else:
            for at in range(first, end, LANES):
                _any_stage(line, stage, work, blocks, at)
    while first < end:
        _book(line, order, blocks, first, end)
        first += LANES
