"""AUTO: a greedy start, a bound, rounds of annealing, their refinement, and a last look at the rejected orders."""

from precast_cli.algorithms import greedy
from precast_cli.algorithms.auto.annealer import Annealer, compile_annealer
from precast_cli.algorithms.auto.effort import EFFORT
from precast_cli.algorithms.auto.opening import open_search
from precast_cli.algorithms.auto.rounds import explore, refine, until
from precast_cli.algorithms.bounds import tightening
from precast_cli.algorithms.bounds.first_on_line import FirstOnLine
from precast_cli.algorithms.proofs import dynamic_programme
from precast_cli.search.params import Params
from precast_cli.search.state import Search


def prepare(search: Search) -> None:
    search.compile(*greedy.KERNELS, *tightening.KERNELS)
    compile_annealer(search)
    if len(search.instance) <= EFFORT.proof_up_to:
        dynamic_programme.prepare(search)


def run(search: Search, _: Params) -> None:
    stop, size = search.stop, len(search.instance)
    when_first = open_search(search, EFFORT.quick_proof_width, EFFORT.quick_proof_share)
    if search.is_over:
        return
    annealer, start = Annealer(search), search.best
    bound_and_prove(search, when_first, annealer)
    rounds = EFFORT.rounds(stop, size, end=1 - EFFORT.fitting_share(stop, size))
    plans = explore(annealer, start, rounds)
    refine(annealer, plans, rounds)
    greedy.fit_in_rejected(search)


def bound_and_prove(search: Search, when_first: FirstOnLine, annealer: Annealer) -> None:
    """The bound, and on a small book a try at a proof."""
    stop, size = search.stop, len(search.instance)
    is_small = size <= EFFORT.proof_up_to
    if is_small:
        annealer.round([search.best], until(stop, EFFORT.warm_up_share(stop, size)), regime=EFFORT.warm_up_regime)
    relaxations = tightening.find_bound(search, when_first, stop.elapsed / stop.time_limit + EFFORT.bound_share(stop))
    if is_small:
        affordable = int(EFFORT.proof_labels_per_second * EFFORT.seconds(stop))
        width = min(dynamic_programme.widest(search, EFFORT.proof_memory_mb), affordable)
        end = EFFORT.proof_until_share * stop.time_limit
        dynamic_programme.prove(search, when_first, relaxations, width, lambda: stop.elapsed < end)
