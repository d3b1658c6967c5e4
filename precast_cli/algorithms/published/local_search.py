"""The published local searches. Each improves a sequence in place and returns its value."""

from collections.abc import Callable

from precast_cli.algorithms.published.move_kernels import insert_all, mixed_moves, swap_all
from precast_cli.algorithms.published.params import MixedHigParams
from precast_cli.engine.line import Indices
from precast_cli.search.by_order import OrderSearch
from precast_cli.search.params import Params

KERNELS = (swap_all, insert_all, mixed_moves)


def ls1(search: OrderSearch, sequence: Indices, value: int, _: Params) -> int:
    return swap_all(search.line, search.space, sequence, value)


def ls2(search: OrderSearch, sequence: Indices, value: int, _: Params) -> int:
    return insert_all(search.line, search.space, sequence, value)


def ls3(search: OrderSearch, sequence: Indices, value: int, params: Params) -> int:
    assert isinstance(params, MixedHigParams)
    return mixed_moves(search.line, search.space, sequence, value, params.swap_probability)


def vna(search: OrderSearch, sequence: Indices, value: int, params: Params) -> int:
    """Algorithm 3. It ends when both neighbourhoods fail, or at once on beating the best of the whole run."""
    neighbourhoods = (ls1, ls2)
    k = 0
    while k < len(neighbourhoods) and not search.halted:
        before, value = value, neighbourhoods[k](search, sequence, value, params)
        if value > search.best_value:
            break
        k = 0 if value > before else k + 1
    return value


LOCAL_SEARCHES: dict[str, Callable[[OrderSearch, Indices, int, Params], int]] = {
    "LS1": ls1,
    "LS2": ls2,
    "LS3": ls3,
    "VNA": vna,
}
