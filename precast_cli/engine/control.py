"""One thread's link to the stop rule, with its counts and its random numbers."""

from typing import TypeAlias

import numpy as np

from precast_cli.engine.arrays import Integers
from precast_cli.engine.compiling.jit import inlined
from precast_cli.engine.compiling.lanes import call_back

WORK_PER_POLL = 200_000  # In units of a table's `step_cost`: about a millisecond.
NO_BUDGET = 2**62

Control: TypeAlias = Integers
# Its slots. CALLBACK is the address of a function that says whether time is up, or 0. BUDGET is in evaluations.
WORK_UNTIL_POLL, HALTED, CALLBACK, BUDGET, EVALUATIONS, RULED_OUT, RANDOM_STATE = range(7)


def new_control(seed: int = 0, callback: int = 0, budget: int = NO_BUDGET) -> Control:
    return np.array([WORK_PER_POLL, 0, callback, min(budget, NO_BUDGET), 0, 0, seed], np.int64)


@inlined
def halted(control: Control) -> bool:
    """Whether the search must stop. A scan that was halted has no valid result."""
    return bool(control[HALTED])


@inlined
def is_spent(control: Control) -> bool:
    """Halt if the budget is used up, and return `halted`. Ask only between scans, which every machine counts alike."""
    if control[EVALUATIONS] >= control[BUDGET]:
        control[HALTED] = 1
    return halted(control)


@inlined
def spend(control: Control, work: int) -> bool:
    """Count work done, ask Python now and then whether time is up, and return `halted`."""
    control[WORK_UNTIL_POLL] -= work
    if control[WORK_UNTIL_POLL] > 0:
        return False
    if control[CALLBACK] and not control[HALTED]:
        control[HALTED] = call_back(control[CALLBACK])
    if not control[HALTED]:
        control[WORK_UNTIL_POLL] = WORK_PER_POLL
    return halted(control)


@inlined
def random_bits(control: Control) -> int:
    """32 bits from SplitMix64."""
    bits = np.uint64(control[RANDOM_STATE]) + np.uint64(0x9E3779B97F4A7C15)
    control[RANDOM_STATE] = np.int64(bits)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(32))  # type: ignore[return-value]


@inlined
def random_below(control: Control, limit: int) -> int:
    return (random_bits(control) * limit) >> 32


@inlined
def random_share(control: Control) -> float:
    """Uniform in (0, 1)."""
    return (random_bits(control) + 0.5) * 2.0**-32


@inlined
def random_pair(control: Control, limit: int) -> tuple[int, int]:
    """Two different numbers below `limit`, unless that is 1."""
    first = random_below(control, limit)
    return first, (first + 1 + random_below(control, limit - 1)) % limit
