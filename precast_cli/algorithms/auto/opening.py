"""What AUTO and EXACT compile, and their first plan and first bound."""

from precast_cli.algorithms.annealing import annealer
from precast_cli.algorithms.annealing.simd import annealer as lane_annealer
from precast_cli.algorithms.auto.effort import EFFORT
from precast_cli.algorithms.auto.mending import mend
from precast_cli.algorithms.auto.rounds import AnyAnnealer
from precast_cli.algorithms.beam import layers
from precast_cli.algorithms.beam import search as beam
from precast_cli.algorithms.bounds import relaxation
from precast_cli.algorithms.bounds.tightening import offer_simplest_bound
from precast_cli.algorithms.construction import greedy, placing
from precast_cli.algorithms.proof.passes import proof_size, prove
from precast_cli.search.run import Search

QUICK_PROOF_WIDTH = 2000
SEEKING_ROUNDS = 3


def compile_steps(search: Search, with_proof: bool) -> None:
    (lane_annealer if lane_annealer.supports(search) else annealer).prepare(search)
    if with_proof or beam.supports(search):
        layers.prepare(search)
    for step in (relaxation, placing, greedy):
        step.prepare(search)


def open_search(search: Search, width: int, proof_share: float) -> AnyAnnealer:
    """Offer the simplest bound and the greedy plans, try a quick proof if the book is tiny, and mend what is fined.

    Returns the annealer that suits the plant.
    """
    stop = search.stop
    offer_simplest_bound(search)
    greedy.offer_greedy_plans(search)
    if proof_size(search) <= EFFORT.quick_proof_size:
        prove(search, None, min(width, QUICK_PROOF_WIDTH), lambda: stop.elapsed < proof_share * stop.time_limit)
    chosen = lane_annealer.LaneAnnealer(search) if lane_annealer.supports(search) else annealer.Annealer(search)
    _seek_required_orders(chosen)
    if isinstance(chosen, annealer.Annealer) and search.best_fines:
        mend(chosen, EFFORT.mending_share)
    return chosen


def _seek_required_orders(chosen: AnyAnnealer) -> None:
    """The bound's prices aim at the best plan's value. A plan that lacks a required order is no guide for them."""
    search = chosen.search
    for _ in range(SEEKING_ROUNDS):
        if search.scale.misses(search.best_value) > 0:
            chosen.round([search.best], min(1.0, search.stop.share + EFFORT.trial_share / SEEKING_ROUNDS))
