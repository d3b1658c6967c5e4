"""A worker process: does the jobs that arrive on standard input, one at a time, and ends with its supervisor."""

import logging
import os
import pickle
import sys
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from importlib.util import find_spec
from queue import SimpleQueue
from typing import Any

from precast_cli.engine.compiling.jit import cache_folder
from precast_cli.files.atomic import write_files
from precast_cli.model.evaluator import walk
from precast_cli.model.instance import Instance
from precast_cli.model.plan import Plan
from precast_cli.planning.replanning.replan import improved_within
from precast_cli.planning.solve import run_search
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop
from precast_cli.study.config import Events
from precast_cli.study.dynamic.course import course_of, plans_through
from precast_cli.study.dynamic.events import draw_events
from precast_cli.study.machine import cpu_model
from precast_cli.study.measures import effort_of, measures_of
from precast_cli.study.workers.job import Job, Outcome, UsersCode
from precast_cli.study.workers.sources import load_sources, sources_digest
from precast_cli.study.workers.supervisor import HEARTBEAT_SECONDS, PREPARING
from precast_cli.support.errors import PrecastError
from precast_cli.version import __version__


class RunClock(Stop):
    """CPU time, which load on the machine does not stretch. It notes the wall clock too."""

    wall_started: float | None = None

    @classmethod
    def of(cls, job: Job) -> "RunClock":
        return cls(job.seconds, job.iterations, time.process_time, evaluations=job.evaluations)

    def start(self) -> None:
        self.wall_started = time.perf_counter()
        super().start()

    @property
    def progress(self) -> int:
        """The count that brings a run without a time limit nearer to its end."""
        return int(self.iterations if self.evaluation_limit is None else self.count_evaluations())


class Worker:
    def __init__(self) -> None:
        # An algorithm that prints or reads must not touch the channel.
        self.requests, self.replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self.reply_lock = threading.RLock()
        self.jobs: SimpleQueue[Job] = SimpleQueue()
        self.clock: RunClock | None = None
        self.checked_code: set[tuple[str, str | None]] = set()

    def serve(self) -> None:
        threading.Thread(target=self.listen, daemon=True).start()
        threading.Thread(target=self.beat, daemon=True).start()
        while True:
            job = self.jobs.get()
            try:
                outcome = Outcome(self.do(job))
            except PrecastError as error:
                outcome = Outcome(cause=str(error))
            except BaseException as error:
                outcome = Outcome(cause=f"{type(error).__name__}: {error}", details=traceback.format_exc())
            self.clock = None
            sys.stdout.flush()
            self.reply(outcome)

    def listen(self) -> None:
        try:
            while True:
                self.jobs.put(pickle.load(self.requests))
        finally:
            os._exit(0)

    def beat(self) -> None:
        while True:
            time.sleep(HEARTBEAT_SECONDS)
            with self.reply_lock:  # Held from the look at the clock, so that no beat follows its run's outcome.
                if (clock := self.clock) and clock.wall_started is not None:
                    self.reply((clock.elapsed, clock.progress))

    def reply(self, message: object) -> None:
        with self.reply_lock:
            pickle.dump(message, self.replies)
            self.replies.flush()

    def do(self, job: Job) -> dict[str, Any]:
        if job.version != __version__:
            raise PrecastError(f"The worker has precast {__version__}, not {job.version}. Install the same version.")
        if job.code and (job.algorithm, job.code.digest) not in self.checked_code:
            _import_users_code(job.algorithm, job.code)
            self.checked_code.add((job.algorithm, job.code.digest))
        return result_of(job, self.watch)

    def watch(self, clock: RunClock | None) -> None:
        with self.reply_lock:
            self.clock = clock
            self.reply((0.0, 0) if clock else PREPARING)


class JobPlanner:
    """Does a job's searches. `watch` gets each one's clock once everything is compiled, and None when it is over."""

    def __init__(self, job: Job, watch: Callable[[RunClock | None], None]) -> None:
        self._job, self._watch = job, watch
        self.searches, self.wall_seconds = 0, 0.0

    def plan(self, instance: Instance) -> Plan:
        if not instance.orders:  # All of them are rush orders.
            return walk(instance, [])
        clock = RunClock.of(self._job)
        return self._run(clock, Search(instance, clock, self._job.seed))

    def replan(self, kept: Plan) -> Plan:
        clock = RunClock.of(self._job)
        return improved_within(kept, clock, self._job.seed + self.searches, partial(self._run, clock))

    def _run(self, clock: RunClock, search: Search) -> Plan:
        plan = run_search(search, self._job.algorithm, self._job.params, lambda: self._watch(clock))
        assert clock.wall_started is not None
        self.wall_seconds += time.perf_counter() - clock.wall_started
        self.searches += 1
        self._watch(None)
        return plan


def result_of(job: Job, watch: Callable[[RunClock | None], None] = lambda _: None) -> dict[str, Any]:
    """Do the run, and return its line without the names."""
    instance, planner = _unpickled(job.instance), JobPlanner(job, watch)
    if job.events is None:
        plans, course = [planner.plan(instance)], {}
    else:
        events = draw_events(instance, Events(**job.events), job.seed)
        plans = list(plans_through(instance, events, job.policy, planner))
        course = course_of(events, plans) | {"searches": planner.searches}
    # A replanning's bound takes the earlier choices as given, so it says nothing about the run.
    plan = plans[0] if len(plans) == 1 else replace(plans[-1], exact_bound=None)
    return {
        "tnr": plan.tnr,
        "status": plan.status,
        "bound": plan.bound,
        "sequence": plan.piece_sequence,
        **measures_of(plan, instance),
        **effort_of(plans),
        "wall_seconds": round(planner.wall_seconds, 6),
        **course,
        "cpu": cpu_model(),
        "version": __version__,
    }


@lru_cache(maxsize=64)
def _unpickled(data: bytes) -> Instance:
    instance: Instance = pickle.loads(data)
    return instance


def _import_users_code(name: str, code: UsersCode) -> None:
    """From this machine's files if it has them, else from the sources that came with the job."""
    sys.path.extend(folder for folder in code.folders if os.path.isdir(folder) and folder not in sys.path)
    folders = []
    if find_spec(name.partition(":")[0].partition(".")[0]) is None:
        folders.append(cache_folder() / f"code-{code.digest}")
        write_files({folders[0] / relative: text for relative, text in code.sources.items()})
    found = sources_digest(load_sources(name, folders))
    if code.digest not in (found, None):
        raise PrecastError(f"The worker's source of '{name}' is not the one that the study began with. Run it again.")


if __name__ == "__main__":
    logging.basicConfig(format="%(message)s")
    logging.getLogger("precast").setLevel(logging.INFO)
    Worker().serve()
