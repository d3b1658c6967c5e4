"""One search's scratch memory, random numbers and link to the clock."""

from typing import Any, NamedTuple, Protocol

import numpy as np

from precast_cli.engine.compiling.bundle import bundle
from precast_cli.engine.compiling.jit import inlined
from precast_cli.engine.lanes import LANES, call_back
from precast_cli.engine.line import HOUR_ZERO, Indices, Integers, Line, Table

FUEL_PER_POLL = 200_000  # In `Line.step_cost` units: about a millisecond.

# Slots of `Workspace.control`.
FUEL, HALTED, CALLBACK, EVALUATIONS, RANDOM_STATE, WALKED, RULED_OUT = range(7)
# Rows of `Workspace.blocks`: a lane's candidate, the position from which it runs, its value, and its state by stage.
CANDIDATE, START, VALUE, STATES = range(4)


@bundle
class Workspace(NamedTuple):
    control: Integers
    # The sequence walked last, and by position the number of orders accepted before it.
    walked: Indices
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
    spare: Indices


class Controlled(Protocol):
    @property
    def control(self) -> Integers: ...


def new_control(seed: int) -> Integers:
    return np.array([FUEL_PER_POLL, 0, 0, 0, seed, 0, 0], np.int64)


def new_workspace(line: Line, seed: int = 0) -> Workspace:
    size, columns = line.orders.shape
    stages, dtype = len(line.stages), line.orders.dtype
    padded = size // LANES * LANES + 3 * LANES
    by_position = np.zeros((columns + 1, padded), dtype)
    by_position[-1] = -1
    return Workspace(
        control=new_control(seed),
        walked=np.zeros(size, np.int32),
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
    )


def aligned(shape: tuple[int, int], dtype: np.dtype[Any]) -> Table:
    """Zeros that start on a cache line, so that no vector straddles two."""
    raw = np.zeros(shape[0] * shape[1] * dtype.itemsize + 64, np.uint8)
    offset = -raw.ctypes.data % 64
    return raw[offset : offset + len(raw) - 64].view(dtype).reshape(shape)


@inlined
def halted(space: Controlled) -> bool:
    """Whether the search must stop. A scan that was halted has no valid result."""
    return bool(space.control[HALTED])


@inlined
def spend(space: Controlled, fuel: int) -> bool:
    """Count work done, ask Python now and then whether time is up, and return `halted`."""
    control = space.control
    control[FUEL] -= fuel
    if control[FUEL] > 0:
        return False
    if control[CALLBACK] and not control[HALTED]:
        control[HALTED] = call_back(control[CALLBACK])
    if not control[HALTED]:
        control[FUEL] = FUEL_PER_POLL
    return halted(space)


@inlined
def random_bits(space: Controlled) -> int:
    """32 bits from SplitMix64."""
    bits = np.uint64(space.control[RANDOM_STATE]) + np.uint64(0x9E3779B97F4A7C15)
    space.control[RANDOM_STATE] = np.int64(bits)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(32))  # type: ignore[return-value]


@inlined
def random_below(space: Controlled, limit: int) -> int:
    return (random_bits(space) * limit) >> 32


@inlined
def random_share(space: Controlled) -> float:
    """Uniform in (0, 1)."""
    return (random_bits(space) + 0.5) * 2.0**-32


@inlined
def random_pair(space: Controlled, limit: int) -> tuple[int, int]:
    """Two different numbers below `limit`, unless that is 1."""
    first = random_below(space, limit)
    return first, (first + 1 + random_below(space, limit - 1)) % limit
