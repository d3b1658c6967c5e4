"""The piece kernels against the plain evaluator, on random format 2 plants."""

from dataclasses import replace

import numpy as np
import pytest

from precast_cli import Scans, Stop, evaluate
from precast_cli.search.by_piece import PieceSearch
from tests.builders import shuffled
from tests.real_plants import random_real_instance, with_lines


@pytest.mark.parametrize("cells", [12_000_000, 4000])
def test_the_kernels_equal_the_plain_evaluator(monkeypatch, cells):
    """With few cells, the tables by minute end early, and the windows take over."""
    monkeypatch.setattr("precast_cli.engine.pieces.calendars.MOST_MINUTE_CELLS", cells)
    for seed in range(150):
        instance = random_real_instance(seed, pieces=1 + seed % 25, required=0.2 * (seed % 3 == 0))
        if seed % 10 == 0:  # Far past the weeks that the tables hold.
            instance = replace(
                instance,
                orders=tuple(replace(o, release=400_000, deadline=None, required=True) for o in instance.orders),
            )
        instance = with_lines(instance, seed // 2) if seed % 2 else instance
        search, sequence = PieceSearch(instance, Stop(), 0), shuffled(instance, seed)
        plan, value = evaluate(instance, sequence), search.score(np.array(instance.routes(sequence), np.int32))
        lost = sum(map(search.scale.bonus_of, plan.rejected))
        assert search.scale.tnr(value + lost) == plan.exact_tnr, seed
        finishes = search.unhalted_space.finishes
        assert all(finishes[instance.index_of[each.order.name]] == each.completion for each in plan.bookings), seed


def test_users_scans_take_pieces():
    for seed in range(20):
        instance = random_real_instance(seed, pieces=9)
        scans, sequence = Scans(instance), shuffled(instance, seed)
        rest = [index for index in sequence if index]
        assert scans.score(range(len(instance))) == evaluate(instance).tnr
        assert scans.inserts(rest, 0).tolist() == [
            evaluate(instance, [*rest[:n], 0, *rest[n:]]).tnr for n in range(len(rest) + 1)
        ]
        swapped = [[sequence[k], *sequence[1:k], sequence[0], *sequence[k + 1 :]] for k in range(1, 9)]
        assert scans.swaps(sequence, 0).tolist() == [evaluate(instance, each).tnr for each in swapped]


def test_users_scans_take_lines():
    for seed in range(10):
        instance = with_lines(random_real_instance(seed, pieces=9), seed)
        sequence = shuffled(instance, seed)
        rest = [entry for entry in sequence if entry != sequence[0]]
        trials = [evaluate(instance, [*rest[:n], sequence[0], *rest[n:]]).tnr for n in range(len(rest) + 1)]
        assert Scans(instance).inserts(rest, sequence[0]).tolist() == trials
