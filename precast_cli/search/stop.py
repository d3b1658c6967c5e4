"""When a search ends."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Stop:
    """The limit of a run, in seconds, iterations or evaluations. Your own algorithm is given one.

    Loop with `while not stop():`, which also counts the iterations.

    Parameters
    ----------
    seconds, iterations, evaluations
        The limits. None means that there is no such limit.
    clock
        A function that tells the time in seconds.

    Attributes
    ----------
    iterations
        How many have begun so far.
    interrupted
        Whether Ctrl-C was pressed.

    Examples
    --------
    >>> stop, rounds = Stop(iterations=3), 0
    >>> while not stop():
    ...     rounds += 1
    >>> rounds
    3
    """

    def __init__(
        self,
        seconds: float | None = None,
        iterations: int | None = None,
        clock: Callable[[], float] = time.perf_counter,
        *,
        evaluations: int | None = None,
    ) -> None:
        self.time_limit = math.inf if seconds is None else seconds
        self.iteration_limit = iterations
        self.evaluation_limit = evaluations
        self.count_evaluations: Callable[[], int] = lambda: 0  # The search that gets this limit puts its own here.
        self.iterations = 0
        self.interrupted = False
        self._clock = clock
        self._started = clock()

    def start(self) -> None:
        """Set the clock back to 0."""
        self._started = self._clock()

    @property
    def elapsed(self) -> float:
        """Seconds since the start."""
        return self._clock() - self._started

    @property
    def share(self) -> float:
        """How much of the limit is used, from 0 to 1."""
        counted = 0.0 if self.iteration_limit is None else (self.iterations + 1e-9) / (self.iteration_limit + 1e-9)
        used = max(counted, self._budget_share(), self.elapsed / self.time_limit)
        return 1.0 if self.interrupted else min(1.0, used)

    def _budget_share(self) -> float:
        """A loop that evaluates nothing must end too, so no run has more iterations than its budget."""
        limit = self.evaluation_limit
        return 0.0 if limit is None else max(self.count_evaluations(), self.iterations) / limit

    def is_out_of_time(self) -> bool:
        """Whether the seconds are used up, or Ctrl-C was pressed."""
        return self.interrupted or self._clock() - self._started >= self.time_limit

    def expired(self) -> bool:
        """Whether the seconds or the evaluations are used up. Ask this inside a long iteration."""
        return self.is_out_of_time() or self._budget_share() >= 1

    def count(self, iterations: int) -> None:
        """Note work that is worth several iterations."""
        self.iterations += iterations
        if self.iteration_limit is not None:
            self.iterations = min(self.iterations, self.iteration_limit)

    def __call__(self) -> bool:
        """Whether the run must end. If not, another iteration is counted."""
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
