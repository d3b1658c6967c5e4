"""A run's limit as something to share out among its steps and its threads."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from precast_cli.search.run import Search
from precast_cli.search.stop import Stop

# A run that counts iterations or evaluations is planned as if each took this long.
SECONDS_PER_ITERATION, SECONDS_PER_EVALUATION = 1e-3, 1e-7

Result = TypeVar("Result")


def planned_seconds(stop: Stop) -> float:
    if stop.iteration_limit is not None:
        return (stop.iteration_limit + 1) * SECONDS_PER_ITERATION
    return stop.time_limit if stop.evaluation_limit is None else stop.evaluation_limit * SECONDS_PER_EVALUATION


def seconds_until(stop: Stop, share: float) -> float:
    return (share - stop.share) * planned_seconds(stop)


def steps_until(search: Search, share: float) -> Iterator[float]:
    """Progress from 0 to 1, until this share of the limit is used. Each step counts as an iteration."""
    stop, begin = search.stop, search.stop.share
    while (now := stop.share) < share and not search.is_over and not stop():
        yield (now - begin) / (share - begin)


def on_workers(pool: ThreadPoolExecutor, count: int, work: Callable[[int], Result]) -> list[Result]:
    """This thread is the first worker, since only it sees Ctrl-C."""
    others = [pool.submit(work, worker) for worker in range(1, count)]
    return [work(0), *(future.result() for future in others)]
