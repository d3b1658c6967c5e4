"""Plans into a chain, and out of it."""

import numpy as np

from precast_cli.algorithms.annealing.chain_kernels import (
    BROKEN,
    IS_BOOKED,
    RECORD_FINES,
    RECORD_LENGTH,
    Chain,
)
from precast_cli.engine.arrays import Indices, Integers, Reals
from precast_cli.engine.tables import GROUP
from precast_cli.search.run import Search


def load(search: Search, chain: Chain, plan: Indices) -> None:
    """`plan` has each order on one line."""
    lines, orders = search.lines_of(plan), search.orders_of(plan)
    for line in range(len(chain.line_ends)):
        own = plan[lines == line]
        chain.line_ends[line] = end = line * chain.room + len(own)
        chain.sequence[line * chain.room : end] = own
    chain.made[:] = np.bincount(plan % len(chain.made), minlength=len(chain.made))
    chain.order_made[:] = np.bincount(orders, minlength=len(chain.order_made))
    chain.squares[:] = chain.order_made**2
    chain.group_made[:] = np.bincount(search.orders[orders, GROUP], minlength=len(chain.group_made))
    chain.tally[BROKEN] = np.count_nonzero(chain.group_made * (chain.group_pieces - chain.group_made))
    chain.tally[IS_BOOKED] = 0


def forget_record(chain: Chain) -> None:
    chain.record[0], chain.tally[RECORD_FINES], chain.tally[RECORD_LENGTH] = -np.inf, 2**62, 0


def record_value(search: Search, chain: Chain) -> float:
    return float(chain.record[0]) + search.scale.total_bonus - float(chain.tally[RECORD_FINES]) * search.scale.fine


def best_of(chain: Chain) -> Indices:
    return chain.best[: chain.tally[RECORD_LENGTH]]


def positions_of(chain: Chain) -> list[Integers]:
    """By line."""
    return [np.arange(line * chain.room, end) for line, end in enumerate(chain.line_ends)]


def gathered(search: Search, chain: Chain) -> Indices:
    """The chain's pieces by time, with each order on the line that has most of them."""
    by_line, size = positions_of(chain), len(search.instance)
    moments = np.concatenate([np.maximum.accumulate(chain.ends[positions]) for positions in by_line])
    routes = chain.sequence[np.concatenate(by_line)[moments.argsort(kind="stable")]]
    orders, waits = search.orders_of(routes), routes // len(chain.made)
    return np.asarray(
        chain.made.reshape(-1, size).argmax(axis=0)[orders] * size + orders + waits * len(chain.made), np.int32
    )


def press(chain: Chain, worth: Reals, on_lateness: float, on_parts: float, most: float) -> None:
    """Weigh more what stays late or unfinished, by these factors, and less what has stopped being so."""
    is_late = chain.lates > 0
    np.clip(chain.weights * np.where(is_late, on_lateness, 1 / on_lateness), 1, most, out=chain.weights)
    is_part = chain.group_made * (chain.group_pieces - chain.group_made) > 0
    np.clip(chain.group_worth * np.where(is_part, on_parts, 1 / on_parts), worth, most * worth, out=chain.group_worth)
