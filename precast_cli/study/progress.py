"""Progress and the time left, on standard error."""

import sys
import time
from collections.abc import Callable, Sequence

from tqdm import tqdm

from precast_cli.study.folder.manifest import PlannedRun

LINE_SECONDS = 15


class Progress:
    """A bar on a terminal, else a line now and then. Runs count by their length."""

    def __init__(self, runs: Sequence[PlannedRun], searches: Callable[[PlannedRun], int] = lambda _: 1) -> None:
        """`searches` tells how many times a run uses its limit."""
        self._count, self._done = len(runs), 0
        self._weight: Callable[[PlannedRun], float] = lambda run: _weight(run) * searches(run)
        self._weight_left, self._work_done = sum(map(self._weight, runs)), 0.0
        self._first: tuple[float, float] | None = None
        self._printed = time.monotonic()
        shows_bar = sys.stderr.isatty()
        self._bar = tqdm(total=len(runs), bar_format="{percentage:3.0f}%|{bar}| {desc}") if shows_bar else None

    def advance(self, run: PlannedRun, seconds: float) -> None:
        now = time.monotonic()
        self._done += 1
        self._weight_left -= self._weight(run)
        # A timed run that ends early, on a proof or an error, does not make the others quicker.
        self._work_done += seconds if run.seconds else self._weight(run)
        # The pace is taken from the first finished run on, which leaves compilation out.
        self._first = self._first or (now, self._work_done)
        text = f"{self._done:,} of {self._count:,} runs"
        if self._work_done > self._first[1]:
            pace = (now - self._first[0]) / (self._work_done - self._first[1])
            text += f", {tqdm.format_interval(max(0.0, self._weight_left) * pace)} left"
        if self._bar is not None:
            self._bar.set_description_str(text, refresh=False)
            self._bar.update()
        elif now - self._printed > LINE_SECONDS or self._done == self._count:
            print(text, file=sys.stderr, flush=True)
            self._printed = now

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def _weight(run: PlannedRun) -> float:
    """A rough guess of its seconds. Only the ratios between runs matter."""
    if run.seconds is not None:
        return run.seconds
    size = run.instance.size / 50
    return size * run.evaluations / 1e7 if run.evaluations else size**2 * max(1, run.iterations or 0) / 1000
