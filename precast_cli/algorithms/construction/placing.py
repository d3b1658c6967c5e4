"""Fitting a rejected group into a plan, with the rest left in its sequence."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from precast_cli.engine.arrays import Indices, Mask
from precast_cli.engine.fastest import score_inserts
from precast_cli.engine.scans import fill_own_values
from precast_cli.engine.tables import PROFIT
from precast_cli.search.run import Search

SPREADS = (0, 1, 3)  # Other pieces between two of an inserted order's, so that its moulds can come free.
PLACES = 60
MOST_PIECES_WALKED = 1_000_000  # In the search for needless waits, which follows the time limit.
GENERAL_SCANS_UP_TO = 500  # Orders. Without vectors, the time of a scan grows with their square.


def scans_every_place(search: Search) -> bool:
    """Whether that is quick, which it is for single pieces on one line. Otherwise, places are sampled."""
    instance = search.instance
    is_plain = len(search.lines) == 1 and search.space.is_plain and not (instance.outset or search.has_changeovers)
    return bool(search.packed or (is_plain and len(instance) <= GENERAL_SCANS_UP_TO))


def prepare(search: Search) -> None:
    if scans_every_place(search):
        search.compile(score_inserts, fill_own_values)  # The reasons for rejections will need the last.
    search.compile_details()


def fit_in_rejected(search: Search) -> None:
    """Add rejected groups to the best plan while one of them pays somewhere."""
    improves = True
    while improves:
        improves, value = False, None
        for group, members in enumerate(search.instance.groups):
            if value != search.best_value:
                value, plan = search.best_value, by_time(search, search.accepted_of(search.best))
                is_in = search.required | (np.bincount(search.orders_of(plan), minlength=len(search.required)) > 0)
            for _, trial in () if is_in[members[0]] else placings(search, plan, group, PLACES):
                improves |= search.offer(trial)
                if search.stop.expired():
                    return


def drop_needless_waits(search: Search) -> None:
    search.best = without_needless_waits(search, search.best, np.ones(len(search.best), bool))


def without_needless_waits(search: Search, plan: Indices, may_change: Mask) -> Indices:
    """A wait that changes no time and no cost would only puzzle the planner. `may_change` goes by position."""
    plain, plan = len(search.lines) * len(search.instance), plan.copy()
    waiting = np.flatnonzero((plan >= plain) & may_change)

    def outcome() -> bytes:
        search.completions_of(plan)
        return search.space.finishes[: len(plan)].tobytes() + search.space.costs[: len(plan)].tobytes()

    before = outcome() if len(waiting) else b""
    for position in waiting[: MOST_PIECES_WALKED // max(1, len(plan))].tolist():
        plan[position] -= plain
        if outcome() != before:
            plan[position] += plain
    return plan


def by_time(search: Search, plan: Indices) -> Indices:
    """The same plan, with the lines' pieces merged about as they are made."""
    if len(search.lines) == 1:
        return plan
    lines, orders = search.lines_of(plan), search.orders_of(plan)
    completions, moments = search.completions_of(plan)[orders], np.zeros(len(plan))
    for line in np.unique(lines):
        (positions,) = np.nonzero(lines == line)
        lasts = _is_last(orders[positions]).nonzero()[0]
        ends = np.maximum.accumulate(completions[positions[lasts]])
        moments[positions] = np.interp(np.arange(len(positions)), [-1, *lasts], [search.instance.now, *ends])
    return plan[moments.argsort(kind="stable")]


def placings(
    search: Search, plan: Indices, group: int, most: int, line: int | None = None
) -> Iterator[tuple[int, Indices]]:
    """A plan that is `by_time`, with a group fitted in on each line, together or spread out, waiting or not.

    Each comes with the position of the group's first piece, of which about `most` are tried. With `line`, only there.
    """
    size, members = len(search.instance), sorted(search.instance.groups[group], key=search.latest.__getitem__)
    if scans_every_place(search):
        score_inserts(*search.scanner, plan, members[0])
        position = int(search.scanner.space.scores[: len(plan) + 1].argmax())
        yield position, np.insert(plan, position, members[0])
        return
    # The group is too late after any order that is itself complete only later.
    is_past = (search.completions_of(plan)[search.orders_of(plan)] > search.latest[members[0]]) & _is_last(
        search.orders_of(plan)
    )
    assignments = _assignments(search, members, line)
    for routes, offset in product(assignments, (0, search.tables.manner_offset) if search.may_wait else (0,)):
        pieces = np.repeat(routes, search.quantities[members]) + offset
        (own,) = np.nonzero(search.lines_of(plan) == routes[0] // size)
        places, reach = np.append(0, own + 1), int(np.append(is_past[own], True).argmax())
        count = min(max(2, most // len(assignments)), most, reach + 1)
        for first in np.unique(np.linspace(reach, 0, count).round().astype(int))[::-1].tolist():
            for spread in SPREADS if len(pieces) > 1 and first < len(own) and most > len(SPREADS) else (0,):
                at = places[np.minimum(first + spread * np.arange(len(pieces)), len(own))]
                yield int(at[0]), np.insert(plan, at, pieces)


def _assignments(search: Search, members: list[int], only: int | None) -> list[tuple[int, ...]]:
    """The members' routes if they all go to one line, for each line. One that may not goes where it earns most."""
    choices, size = search.instance.choices, len(search.instance)
    best = [max(choices[index], key=lambda line: search.routes_by_line[line, index, PROFIT]) for index in members]
    pairs = list(zip(members, best, strict=True))
    wanted = sorted({line for index in members for line in choices[index]}) if only is None else [only]
    all_on = (tuple((line if line in choices[n] else other) * size + n for n, other in pairs) for line in wanted)
    return list(dict.fromkeys(all_on))


def _is_last(plan: Indices) -> Mask:
    """By position: whether it has its order's last piece."""
    is_last = np.zeros(len(plan), bool)
    is_last[len(plan) - 1 - np.unique(plan[::-1], return_index=True)[1]] = True
    return is_last
