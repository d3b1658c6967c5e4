"""The general engine against the plain evaluator, on random plants of every kind."""

from dataclasses import replace

import numpy as np
import pytest

from precast_cli import Scans, Stop, evaluate
from precast_cli.engine import fastest
from precast_cli.engine.calendar_tables import windows_until
from precast_cli.engine.fastest import score_in_detail
from precast_cli.search.run import Search
from tests.builders import random_instance, shuffled
from tests.real_plants import random_real_instance, with_lines


@pytest.mark.parametrize("cells", [12_000_000, 4000])
def test_the_kernels_equal_the_plain_evaluator(monkeypatch, cells):
    """With few cells, the tables by minute end early, and the windows take over."""
    monkeypatch.setattr("precast_cli.engine.calendar_tables.MOST_MINUTE_CELLS", cells)
    for seed in range(150):
        instance = random_real_instance(seed, pieces=1 + seed % 25, required=0.2 * (seed % 3 == 0))
        if seed % 10 == 0:  # Far past the weeks that the tables hold.
            instance = replace(
                instance,
                orders=tuple(replace(o, release=400_000, deadline=None, required=True) for o in instance.orders),
            )
        instance = random_instance(seed, 9, 0.1, huge=seed % 4 == 3, overdue=True) if seed % 7 == 3 else instance
        instance = with_lines(instance, seed // 2) if seed % 2 and instance.plant.start else instance
        search, sequence = Search(instance, Stop(), 0), shuffled(instance, seed)
        plan, routes = evaluate(instance, sequence), np.array(instance.routes(sequence), np.int32)
        value = score_in_detail(search.tables, search.space, routes)
        assert score_in_detail(search.tables._replace(enumerates=1), search.space, routes) == value, seed
        lost = sum(map(search.scale.bonus_of, plan.rejected))
        assert search.scale.tnr(value + lost) == plan.exact_tnr, seed
        finishes = search.space.completions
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


@pytest.mark.parametrize("cells", [64, 3])
def test_scans_of_whole_orders_score_every_candidate_exactly(monkeypatch, cells):
    """These go line by line, from saved states. With few cells to a piece, only some states are saved."""
    monkeypatch.setattr("precast_cli.engine.tables.CELLS_PER_PIECE", cells)
    plain = 0
    for seed in range(60):
        instance = random_real_instance(seed, pieces=5 + seed, required=0.2 * (seed % 3 == 0))
        if seed % 4:
            instance = replace(instance, orders=tuple(replace(each, together="") for each in instance.orders))
        instance = with_lines(instance, seed) if seed % 2 else instance
        search, size = Search(instance, Stop(), 0), len(instance)
        scanner = search.new_scanner(search.unhalted, by_orders=True)
        first, *rest = dict.fromkeys(instance.routes(shuffled(instance, seed)))

        def value(routes, search=search):
            routes = np.array(routes, np.int32)
            return search.score(np.repeat(routes, search.quantities[search.orders_of(routes)]))

        fastest.score_inserts(*scanner, np.array(rest, np.int32), first)
        assert scanner.space.scores[:size].tolist() == [value([*rest[:n], first, *rest[n:]]) for n in range(size)], seed
        swapped = []
        for n, other in enumerate(rest):
            shift = (other // size - first // size) * size
            shift *= other // size in instance.choices[first % size] and first // size in instance.choices[other % size]
            swapped.append(value([other - shift, *rest[:n], first + shift, *rest[n + 1 :]]))
        fastest.score_swaps(*scanner, np.array([first, *rest], np.int32), 0)
        assert scanner.space.scores[1:size].tolist() == swapped, seed
        plain += not search.packed and scanner.space.is_plain
    assert 30 < plain < 60


def test_the_windows_are_the_models():
    for seed in range(60):
        for time in random_real_instance(seed, pieces=1).plant.times:
            end = time.next_work(20_000 + 1000 * seed) + 1
            assert list(map(tuple, windows_until(time, end).T.tolist())) == list(time.windows(0, end)), seed
