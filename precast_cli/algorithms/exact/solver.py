"""EXACT: a good plan as AUTO finds it, then an exhaustive search until it has a proof or meets a limit."""

import logging

from precast_cli.algorithms.auto.contest import improve_until
from precast_cli.algorithms.auto.effort import EFFORT
from precast_cli.algorithms.auto.opening import compile_steps, open_search
from precast_cli.algorithms.bounds.tightening import find_bound
from precast_cli.algorithms.construction.placing import drop_needless_waits, fit_in_rejected
from precast_cli.algorithms.exact.params import ExactParams
from precast_cli.algorithms.proof.passes import LIKELY_UP_TO, proof_size, prove, widest
from precast_cli.search.budget import planned_seconds
from precast_cli.search.run import Search

log = logging.getLogger("precast")

BOUND_SHARE, PLAN_SHARE = 0.1, 0.5  # Where a proof is unlikely.
# Where it is likely, the plan only has to prune well. It gets so long at size 20, and more as the proof does.
LIKELY_PLAN_SHARE, LIKELY_PLAN_SECONDS, DOUBLING = 0.2, 0.25, 2.3


def prepare(search: Search) -> None:
    compile_steps(search, with_proof=True)


def run(search: Search, params: ExactParams) -> None:
    seek_proof(search, params.memory_mb)
    drop_needless_waits(search)
    if not search.is_over:
        log.info(f"A proof needs more than {params.memory_mb:,} MB. To allow more, raise the parameter memory_mb.")


def seek_proof(search: Search, memory_mb: int) -> None:
    stop, size, width = search.stop, proof_size(search), widest(search, memory_mb)
    annealer, seconds, share = open_search(search, width, proof_share=1.0), planned_seconds(stop), PLAN_SHARE
    if search.is_over:
        return
    if is_likely := size <= LIKELY_UP_TO:
        share = min(
            LIKELY_PLAN_SHARE, LIKELY_PLAN_SECONDS * max((size / 20) ** 3, 2 ** ((size - 20) / DOUBLING)) / seconds
        )

    def bound_seconds(bound_share: float) -> float:
        return EFFORT.bound_seconds if stop.time_limit > seconds else bound_share * seconds

    guide = (
        find_bound(search, bound_seconds(BOUND_SHARE * (share if is_likely else 1)))
        if size > EFFORT.proof_size
        else None
    )
    improve_until(annealer, guide, 1.0 if stop.iteration_limit else min(1.0, stop.share + share))
    fit_in_rejected(search)
    # Prices that aim at a good plan are better.
    prices = find_bound(search, bound_seconds(2 * BOUND_SHARE), for_proof=True) if is_likely else guide
    prove(search, prices, width, lambda: True)
