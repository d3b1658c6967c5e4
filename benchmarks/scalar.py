"""The speed baseline: Algorithm 1 from scratch, one order at a time, written for the default plant and nothing else.

It has none of the kernels' generality. The hours are constants, and each manual stage counts its own working minutes.
"""

import numba
import numpy as np

from precast_cli.model.calendar import DAY

SHIFT, CASTING_HOURS, HOUR = 480, 720, 60
MOULD, EMBED, CAST, DEMOULD, FINISH, PROFIT, LATE_COST, QUOTE_COST, WISHED, LEEWAY, DEADLINE = range(11)


def order_table(instance):
    """Money is in sixtieths. A later date is only ever quoted if that is cheaper than being late."""
    rows = []
    for order in instance.orders:
        mould, embed, cast, _, demould, finish = order.minutes
        leeway = (order.due_max - order.due_min) * (order.quote_cost < order.tardiness_cost)
        money = int(60 * order.profit), int(order.tardiness_cost), int(order.quote_cost)
        rows.append([mould, embed, cast, demould, finish, *money, order.due_min, leeway, order.deadline])
    return np.array(rows, np.int32)


@numba.njit(inline="always")
def whole(number, unit):
    """Unsigned, which saves Python's rounding of negative numbers."""
    return np.int64(np.uint64(np.uint32(number)) // np.uint64(unit))


@numba.njit(inline="always")
def on_the_clock(worked):
    return worked + whole(worked - 1, SHIFT) * (DAY - SHIFT)


@numba.njit(_nrt=False, error_model="numpy")
def score(orders, sequence):
    moulded = embedded = cast = demoulded = finished = total = 0
    for position in range(len(sequence)):
        index = np.uint64(sequence[position])
        new_moulded = moulded + orders[index, MOULD]
        new_embedded = max(new_moulded, embedded) + orders[index, EMBED]
        casting = max(on_the_clock(new_embedded), cast)
        day = whole(casting, DAY)
        if casting + orders[index, CAST] > day * DAY + CASTING_HOURS:
            day += 1
            casting = day * DAY
        new_demoulded = max((day + 1) * SHIFT, demoulded) + orders[index, DEMOULD]  # It has cured by the next morning.
        new_finished = max(new_demoulded, finished) + orders[index, FINISH]
        completion = on_the_clock(new_finished)
        if completion > orders[index, DEADLINE]:
            continue
        late = max(completion - orders[index, WISHED], 0)
        quoted = min(whole(late, HOUR) * HOUR, orders[index, LEEWAY])
        rest = (late - quoted) * orders[index, LATE_COST]
        if quoted < orders[index, LEEWAY]:
            rest = min(rest, HOUR * orders[index, QUOTE_COST])
        earned = orders[index, PROFIT] - quoted * orders[index, QUOTE_COST] - rest
        if earned > 0:
            moulded, embedded, demoulded, finished = new_moulded, new_embedded, new_demoulded, new_finished
            cast, total = casting + orders[index, CAST], total + earned
    return total


@numba.njit(_nrt=False)
def inserts(orders, sequence, sources):
    """The sum of each source's best score, and the number of candidates. The order steps along one swap at a time."""
    total, last = 0, len(sequence) - 1
    for source in sources:
        for position in range(source, 0, -1):
            sequence[position], sequence[position - 1] = sequence[position - 1], sequence[position]
        best = score(orders, sequence)
        for position in range(last):
            sequence[position], sequence[position + 1] = sequence[position + 1], sequence[position]
            best = max(best, score(orders, sequence))
        for position in range(last, source, -1):
            sequence[position], sequence[position - 1] = sequence[position - 1], sequence[position]
        total += best
    return total, len(sources) * len(sequence)
