"""The first plan and the first bound, for AUTO and EXACT."""

from precast_cli.algorithms import greedy
from precast_cli.algorithms.auto.effort import EFFORT
from precast_cli.algorithms.bounds.first_on_line import FirstOnLine
from precast_cli.algorithms.proofs import dynamic_programme
from precast_cli.search.state import Search


def open_search(search: Search, proof_width: int, proof_share: float) -> FirstOnLine:
    """Offer the simplest bound and the greedy plans, and try a quick proof if the book is tiny."""
    stop, when_first = search.stop, FirstOnLine(search)
    search.offer_bound(when_first.total)
    greedy.offer_greedy_plans(search)
    if len(search.instance) <= EFFORT.quick_proof_up_to:
        width = min(proof_width, EFFORT.quick_proof_width)
        dynamic_programme.prove(search, when_first, [], width, lambda: stop.elapsed < proof_share * stop.time_limit)
    return when_first
