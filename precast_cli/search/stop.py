"""When a search ends."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Stop:
    """A limit in seconds or iterations. Use it as `while not stop():`, which also counts the iterations."""

    def __init__(
        self,
        seconds: float | None = None,
        iterations: int | None = None,
        clock: Callable[[], float] = time.perf_counter,
        *,
        evaluations: int | None = None,
    ) -> None:
        self.evaluation_limit = evaluations
        self.count_evaluations: Callable[[], int] = lambda: 0  # The search that gets this limit puts its own here.
        self.time_limit = math.inf if seconds is None else seconds
        self.iteration_limit = iterations
        self.iterations = 0
        self.interrupted = False
        self._clock = clock
        self._started = clock()

    def start(self) -> None:
        self._started = self._clock()

    @property
    def elapsed(self) -> float:
        return self._clock() - self._started

    @property
    def share(self) -> float:
        """How much of the limit is used, from 0 to 1."""
        counted = 0.0 if self.iteration_limit is None else (self.iterations + 1e-9) / (self.iteration_limit + 1e-9)
        if self.evaluation_limit is not None:
            counted = self.count_evaluations() / self.evaluation_limit
        return 1.0 if self.interrupted else min(1.0, max(counted, self.elapsed / self.time_limit))

    def expired(self) -> bool:
        """Whether time is up. Ask this inside a long iteration."""
        if self.evaluation_limit is not None and self.count_evaluations() >= self.evaluation_limit:
            return True
        return self.interrupted or self._clock() - self._started >= self.time_limit

    def count(self, iterations: int) -> None:
        """For work that is worth several iterations."""
        self.iterations += iterations
        if self.iteration_limit is not None:
            self.iterations = min(self.iterations, self.iteration_limit)

    def __call__(self) -> bool:
        if self.iterations == self.iteration_limit or self.expired():
            return True
        self.iterations += 1
        return False


@contextmanager
def stop_on_ctrl_c(stop: Stop) -> Iterator[None]:
    """Let the first Ctrl-C end the search in good order. A program's own handler is left alone."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def interrupt(*_: object) -> None:
        stop.interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
