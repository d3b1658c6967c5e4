"""AUTO: a greedy start, a bound, beam searches, rounds of annealing, and a last look at the rejected orders."""

from precast_cli.algorithms.auto.contest import improve_until
from precast_cli.algorithms.auto.effort import EFFORT
from precast_cli.algorithms.auto.opening import QUICK_PROOF_WIDTH, compile_steps, open_search
from precast_cli.algorithms.bounds.tightening import find_bound
from precast_cli.algorithms.construction.placing import drop_needless_waits, fit_in_rejected
from precast_cli.algorithms.proof.passes import proof_size, prove, widest
from precast_cli.search.budget import planned_seconds
from precast_cli.search.params import Params
from precast_cli.search.run import Search

# A pass that cannot finish is wasted, so its width follows the time. The memory suits a planner's laptop.
PROOF_LABELS_PER_SECOND, PROOF_MEMORY_MB = 20_000, 200


def prepare(search: Search) -> None:
    compile_steps(search, with_proof=proof_size(search) <= EFFORT.proof_size)


def run(search: Search, _: Params) -> None:
    _search(search)
    drop_needless_waits(search)


def _search(search: Search) -> None:
    stop, seconds = search.stop, planned_seconds(search.stop)
    annealer = open_search(search, QUICK_PROOF_WIDTH, EFFORT.proof_share / 2)
    if search.is_over:
        return
    usual = EFFORT.bound_seconds if stop.time_limit > seconds else min(EFFORT.bound_seconds, seconds / 4)
    is_small = proof_size(search) <= EFFORT.proof_size
    relaxation = find_bound(search, max(usual, EFFORT.bound_share * seconds), for_proof=is_small)
    if is_small:
        width = min(widest(search, PROOF_MEMORY_MB), int(PROOF_LABELS_PER_SECOND * seconds))
        prove(search, relaxation, width, lambda: stop.share < EFFORT.proof_share)
    improve_until(annealer, relaxation, 1 - EFFORT.fitting_share)
    fit_in_rejected(search)
