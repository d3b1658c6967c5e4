"""Doing jobs on this machine's cores."""

import threading
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import TypeVar

from precast_cli.study.workers.job import Job, Outcome
from precast_cli.study.workers.supervisor import Supervisor
from precast_cli.support.errors import PrecastError

Item = TypeVar("Item")

MAX_WORKERS = 1024


def run_locally(jobs: Sequence[Job], workers: int) -> Generator[tuple[int, Outcome], None, None]:
    """Each job's number and outcome, as they finish. Closing the generator kills the workers."""
    waiting = deque(range(len(jobs)))
    finished: SimpleQueue[tuple[int, Outcome] | Exception] = SimpleQueue()

    def feed(supervisor: Supervisor) -> None:
        try:
            with suppress(IndexError):
                while True:
                    number = waiting.popleft()
                    finished.put((number, supervisor.run(jobs[number])))
        except Exception as error:
            finished.put(error)

    supervisors = [Supervisor() for _ in range(min(workers, len(jobs)))]
    try:
        for supervisor in supervisors:
            threading.Thread(target=feed, args=(supervisor,), daemon=True).start()
        for _ in jobs:
            if isinstance(item := _next(finished), Exception):
                raise PrecastError(f"Cannot start a worker ({item}). Try fewer --workers.")
            yield item
    finally:
        waiting.clear()
        for supervisor in supervisors:
            supervisor.close()


def _next(queue: "SimpleQueue[Item]") -> Item:
    """On Windows, Ctrl-C cannot end a wait that has no timeout."""
    while True:
        with suppress(Empty):
            return queue.get(timeout=0.1)
