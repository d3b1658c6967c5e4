"""EXACT: a good plan as AUTO finds it, then an exhaustive search until it has a proof or meets a limit."""

import logging

from precast_cli.algorithms.auto.contest import hold_contest
from precast_cli.algorithms.auto.opening import open_search, toolkit_for
from precast_cli.algorithms.auto.rounds import explore, refine
from precast_cli.algorithms.auto.toolkit import Toolkit
from precast_cli.algorithms.exact.params import ExactParams
from precast_cli.search.state import Search

log = logging.getLogger("precast")

WITHIN_REACH = 35  # Pieces. Beyond that a proof is unlikely, so the bound comes first and the plan gets more time.
FIRST_BOUND_SHARE, BOUND_SHARE = 0.1, 0.2
GUIDE_BOUND_SHARE = 0.1  # Of the plan's time.
PLAN_SHARE_BEYOND_REACH, PLAN_SHARE = 0.5, 0.25
# Where a proof is nearly sure, the plan only has to prune well. Its time doubles with the proof's.
SURE_PLAN_SHARE, SURE_PLAN_SECONDS, DOUBLING = 0.2, 0.25, 2.3


def prepare(search: Search) -> None:
    toolkit_for(search).compile(with_proof=True)


def run(search: Search, params: ExactParams) -> None:
    seek_proof(search, params.memory_mb)
    if not search.is_over:
        log.info(f"A proof needs more than {params.memory_mb:,} MB. To allow more, raise the parameter memory_mb.")


def seek_proof(search: Search, memory_mb: int) -> None:
    tools = toolkit_for(search)
    stop, size, width = search.stop, tools.size, tools.widest(memory_mb)
    open_search(tools, width, proof_share=1.0)
    if search.is_over:
        return
    share = _plan_share(tools)
    if size > tools.effort.proof_up_to:
        tools.bound(until=FIRST_BOUND_SHARE if size > WITHIN_REACH else GUIDE_BOUND_SHARE * share)
    annealer, end = tools.new_annealer(), 1.0 if stop.iteration_limit else share
    plans = hold_contest(tools, annealer, end)
    rounds = tools.effort.rounds(stop, size, end)
    refine(search, annealer, plans + explore(search, annealer, search.best, rounds), rounds)
    tools.fit_in_rejected()
    if size <= WITHIN_REACH:
        tools.bound(until=share + BOUND_SHARE)
    tools.prove(width, lambda: True)


def _plan_share(tools: Toolkit) -> float:
    size = tools.size
    if size <= tools.effort.sure_proof_up_to:
        seconds = SURE_PLAN_SECONDS * max((size / 20) ** 3, 2 ** ((size - 20) / DOUBLING))
        return min(SURE_PLAN_SHARE, seconds / tools.effort.seconds(tools.search.stop))
    return PLAN_SHARE_BEYOND_REACH if size > WITHIN_REACH else PLAN_SHARE
