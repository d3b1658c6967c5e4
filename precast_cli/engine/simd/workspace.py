"""Scratch memory for the vectorised scans."""

from typing import NamedTuple

import numpy as np

from precast_cli.engine.arrays import Indices, Integers, Table, aligned
from precast_cli.engine.compiling.jit import bundle
from precast_cli.engine.compiling.lanes import LANES
from precast_cli.engine.control import Control
from precast_cli.engine.simd.tables import HOUR_ZERO, Packed

# Rows of `PackedSpace.blocks`: a lane's candidate, the position from which it runs, its value, and its state by stage.
CANDIDATE, START, VALUE, STATES = range(4)


@bundle
class PackedSpace(NamedTuple):
    control: Control
    # The sequence walked last, its length, and by position the number of orders accepted before it.
    walked: Indices
    walked_length: Integers
    taken: Indices
    # By number of accepted orders: the first position with that many before it, the line's state, and the value.
    place: Table
    prefix: Table
    worth: Table
    # Blocks of candidates, the numbers 0, 1, 2, ... for their lanes, what they scored, and whom they merged with.
    blocks: Table
    numbers: Table
    scores: Table
    leaders: Indices
    # The order table transposed and by position. Its last row holds each position's order.
    by_position: Table
    states: Table
    # For the algorithms' own use.
    spare: Indices
    reordered: Indices


def new_packed_space(packed: Packed, control: Control) -> PackedSpace:
    size, columns = packed.orders.shape
    stages, dtype = len(packed.stages), packed.orders.dtype
    padded = size // LANES * LANES + 3 * LANES
    by_position = np.zeros((columns + 1, padded), dtype)
    by_position[-1] = -1
    return PackedSpace(
        control=control,
        walked=np.zeros(size, np.int32),
        walked_length=np.zeros(1, np.int64),
        taken=np.zeros(size + 1, np.int32),
        place=np.zeros(padded, dtype),
        prefix=np.full((stages, padded), HOUR_ZERO, dtype),
        worth=np.zeros(padded, dtype),
        blocks=aligned((STATES + stages, padded), dtype),
        numbers=np.arange(padded, dtype=dtype),
        scores=np.zeros(padded, dtype),
        leaders=np.zeros(padded, np.int32),
        by_position=by_position,
        states=np.zeros((2, stages), dtype),
        spare=np.zeros(size, np.int32),
        reordered=np.zeros(size, np.int32),
    )
