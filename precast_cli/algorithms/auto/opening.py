"""The choice of toolkit, the first plan and the first bound, for AUTO and EXACT."""

from precast_cli.algorithms.auto.toolkit import Toolkit
from precast_cli.search.by_order import OrderSearch
from precast_cli.search.by_piece import PieceSearch
from precast_cli.search.state import Search


def toolkit_for(search: Search) -> Toolkit:
    """Each is imported only if it is needed, since one brings SciPy with it."""
    if isinstance(search, PieceSearch):
        from precast_cli.algorithms.auto.pieces.toolkit import PieceToolkit

        return PieceToolkit(search)
    from precast_cli.algorithms.auto.order_toolkit import OrderToolkit

    assert isinstance(search, OrderSearch)
    return OrderToolkit(search)


def open_search(tools: Toolkit, proof_width: int, proof_share: float) -> None:
    """Offer the simplest bound and the greedy plans, try a quick proof if the book is tiny, and mend what is fined."""
    stop, effort = tools.search.stop, tools.effort
    tools.start()
    if tools.size <= effort.quick_proof_up_to:
        tools.prove(min(proof_width, effort.quick_proof_width), lambda: stop.elapsed < proof_share * stop.time_limit)
    tools.mend()
