"""Which kernels an instance needs."""

from collections.abc import Sequence

from precast_cli.model.instance import Instance
from precast_cli.search.state import Search
from precast_cli.search.stop import Stop


def new_search(
    instance: Instance, stop: Stop, seed: int, workers: int = 1, start: Sequence[int] | None = None
) -> Search:
    """The vectorised kernels are several times as fast, so they take every instance that they can."""
    if instance.features:
        from precast_cli.search.by_piece import PieceSearch

        return PieceSearch(instance, stop, seed, workers, start)
    from precast_cli.search.by_order import OrderSearch

    return OrderSearch(instance, stop, seed, workers, start)
