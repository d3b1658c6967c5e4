"""The annealing chain, whose moves are tried in vector lanes, against the plain evaluator."""

from dataclasses import replace

import numpy as np
import pytest

from precast_cli import Stop, generate
from precast_cli.algorithms.annealing import chains
from precast_cli.algorithms.annealing.anneal_kernels import anneal_pieces
from precast_cli.algorithms.annealing.annealer import Annealer
from precast_cli.algorithms.annealing.chain_kernels import BROKEN, EXCESS, FAILING, LATE_FEE, VALUE, AnnealingStep
from precast_cli.algorithms.annealing.simd import annealer as lane_annealer
from precast_cli.model.evaluator import booking_of
from precast_cli.model.floor import floors_of
from precast_cli.search.run import Search
from tests.builders import random_instance
from tests.real_plants import random_floor, random_real_instance, random_routes, with_lines

pytestmark = pytest.mark.slow


def real_plant(seed):
    instance = random_real_instance(seed, pieces=4 + seed, required=0.1 * (seed % 2))
    return with_lines(instance, seed) if seed % 4 > 1 else instance


BOOKS = {
    "simple": lambda seed: random_instance(seed, 3 + seed // 2),
    "real": real_plant,
    "floor": lambda seed: random_floor(seed, 4 + seed // 2),
}


def chain_for(instance, seed):
    """A chain from a random plan, and a function that anneals it."""
    search = Search(instance, Stop(), seed)
    annealer = Annealer(search)
    lines = range(len(search.lines))
    annealer._set_up([random_routes(search, seed)], annealer.kept_targets(), lines, seed % 3 == 0, len(lines) > 1)
    (chain,) = annealer._chains

    def anneal(batches, temperature, price):
        step = AnnealingStep(
            float(temperature / search.scale.unit), float(price / search.scale.unit), 0.1, 0.1, 0.0, 1e9
        )
        anneal_pieces(search.tables, annealer._wide, search.control, chain, batches, step)
        return step

    return search, chain, anneal


@pytest.mark.parametrize("kind", BOOKS)
def test_a_chains_books_stay_true_through_every_move(kind):
    checked = broken = waited = 0
    for seed in range(60):
        search, chain, anneal = chain_for(instance := BOOKS[kind](seed), seed)
        anneal(600, temperature=300, price=1e4)
        for floor, positions, totals in zip(floors_of(instance), chains.positions_of(chain), chain.totals, strict=True):
            routes = list(map(instance.split_route, chain.sequence[positions].tolist()))
            pieces = [floor.add(instance.orders[n], instance.choices[n][line], waits) for n, line, waits in routes]
            assert chain.ends[positions].tolist() == [piece.stage_ends[-1] for piece in pieces], seed
            waited += any(piece.waits for piece in pieces)
            if not totals[EXCESS] + totals[FAILING]:
                lasts = {piece.order.name: piece for piece in sorted(pieces, key=lambda piece: piece.stage_ends[-1])}
                value = sum(
                    booking_of(instance.plant, lasts[p.order.name]).net_revenue / p.order.quantity for p in pieces
                )
                value -= sum(piece.changeover_cost for piece in pieces)
                assert totals[VALUE] * search.scale.unit == pytest.approx(float(value)), seed
                checked, broken = checked + 1, broken + bool(chain.tally[BROKEN])
        in_use = chain.sequence[np.concatenate(chains.positions_of(chain))] % len(chain.made)
        assert chain.made.tolist() == np.bincount(in_use, minlength=len(chain.made)).tolist(), seed
    assert checked > 10
    assert broken > 3 or kind != "real"
    assert waited > 5 or kind != "floor"


@pytest.mark.parametrize("kind", BOOKS)
def test_a_chains_record_is_what_its_best_plan_earns(kind):
    recorded = 0
    for seed in range(60):
        search, chain, anneal = chain_for(BOOKS[kind](seed), seed)
        anneal(600, temperature=30, price=1e4)
        if chain.record[0] > -np.inf:
            plan, recorded = chains.best_of(chain), recorded + 1
            assert search.score(plan) >= chains.record_value(search, chain) - 1e-6 * search.scale.total_profit, seed
    assert recorded > 40


@pytest.mark.parametrize("kind", BOOKS)
def test_a_cold_chain_makes_no_move_that_loses(kind):
    """So every lane's times and costs are right, and not only the first's."""

    def fitness(chain, step):
        late_pieces = np.count_nonzero(chain.excesses[np.concatenate(chains.positions_of(chain))] > 0)
        totals, held = chain.totals.sum(axis=0), chain.group_made / np.maximum(1, chain.group_pieces)
        split = (chain.order_made**2 - chain.squares) * chain.piece_shares[: len(chain.squares)] ** 2 / 2
        charges = (
            step.part_charge * chain.group_worth @ (held * (1 - held)) + step.split_charge * chain.order_worth @ split
        )
        return totals[VALUE] - step.price * (totals[EXCESS] + LATE_FEE * late_pieces) - charges

    gains = 0
    for seed in range(60):
        search, chain, anneal = chain_for(BOOKS[kind](seed), seed)
        for _ in range(4):
            anneal(30, temperature=1000, price=0.5)
            values = np.array([fitness(chain, anneal(1, temperature=1e-9, price=0.5)) for _ in range(12)])
            assert np.diff(values).min() > -1e-5 * (np.abs(values).max() + search.scale.total_profit), seed
            gains += np.count_nonzero(np.diff(values) > 0)
    assert gains > 200


@pytest.mark.parametrize(
    ("shift_hours", "tightness", "has_many_chains"), [(8, 0.1, True), (8, 2, True), (24, 2, True), (24, 0.1, False)]
)
def test_a_simple_plant_gets_many_chains_unless_it_is_roomy_and_never_closes(shift_hours, tightness, has_many_chains):
    plant = replace(generate(1).plant, shift=60 * shift_hours, overtime=0)
    book = generate(60, plant=plant, tightness=tightness)
    assert lane_annealer.supports(Search(book, Stop(), 1)) == has_many_chains
