"""Blocks of candidates, one in each SIMD lane, that go through the line together."""

from typing import Any

from precast_cli.engine.arrays import Table
from precast_cli.engine.calendar_tables import CURING
from precast_cli.engine.compiling.jit import inlined, inner
from precast_cli.engine.compiling.lanes import LANES, any_lane, bits_of, load, lowest_bit, most, repeat, store, where
from precast_cli.engine.simd.step import field, last_ready, leave, revenue
from precast_cli.engine.simd.tables import KIND, RELEASE, WORK, Packed
from precast_cli.engine.simd.workspace import CANDIDATE, START, STATES, VALUE, PackedSpace

NEVER_STARTS = 2**30


@inlined
def offer(packed: Packed, orders: Any, blocks: Table, at: int, position: int) -> None:
    """Offer the order at `position` to the lanes of one block that have started. Often, none of them can take it."""
    takes = load(blocks[START], at) <= position
    for stage in range(len(packed.stages)):
        takes = takes & (load(blocks[STATES + stage], at) <= last_ready(packed, orders, stage))
    if any_lane(takes):
        moment = repeat(field(orders, RELEASE), blocks)
        for stage in range(len(packed.stages)):
            state = load(blocks[STATES + stage], at)
            moment = leave(packed, stage, most(moment, state), field(orders, WORK + stage))
            if packed.stages[stage, KIND] != CURING:
                store(blocks[STATES + stage], at, where(takes, moment, state))
        value = load(blocks[VALUE], at)
        store(blocks[VALUE], at, where(takes, value + revenue(packed, orders, moment), value))


@inner
def merge_equals(space: PackedSpace, count: int) -> int:
    """Of neighbours in the same state, only the first goes on. Returns how many lanes are left.

    The other will always be worth that much more, which `scores` notes, and `leaders` whose it is.
    """
    blocks, kept = space.blocks, 1
    for at in range(1, count, LANES):
        equal = load(space.numbers, at) < count
        for row in range(STATES, len(blocks)):
            equal = equal & (load(blocks[row], at) == load(blocks[row], at - 1))
        bits, end = bits_of(equal), min(at + LANES, count)
        if kept == at:
            kept = end if bits == 0 else at + lowest_bit(bits)
        for lane in range(max(at, kept), end):
            if bits >> (lane - at) & 1:
                candidate = blocks[CANDIDATE, lane]
                space.leaders[candidate] = blocks[CANDIDATE, kept - 1]
                space.scores[candidate] = blocks[VALUE, lane] - blocks[VALUE, kept - 1]
            else:
                for row in range(len(blocks)):
                    blocks[row, kept] = blocks[row, lane]
                kept += 1
    return kept
