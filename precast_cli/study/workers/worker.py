"""A worker process: does the jobs that arrive on standard input, one at a time, and ends with its supervisor."""

import logging
import os
import pickle
import sys
import threading
import time
import traceback
from collections.abc import Callable
from functools import lru_cache
from importlib.util import find_spec
from queue import SimpleQueue
from typing import Any

from precast_cli.engine.compiling.jit import cache_folder
from precast_cli.files.atomic import write_files
from precast_cli.model.instance import Instance
from precast_cli.planning.solve import run_search
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop
from precast_cli.study.machine import cpu_model
from precast_cli.study.measures import measures_of
from precast_cli.study.workers.job import Job, Outcome, UsersCode
from precast_cli.study.workers.sources import load_sources, sources_digest
from precast_cli.study.workers.supervisor import HEARTBEAT_SECONDS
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
        self.clock = RunClock.of(job)
        return result_of(job, self.clock, on_ready=lambda: self.reply((0.0, 0)))


def result_of(job: Job, clock: RunClock, on_ready: Callable[[], None]) -> dict[str, Any]:
    """Do the run, and return its line without the names. `on_ready` is called once everything is compiled."""
    search = Search(_unpickled(job.instance), clock, job.seed)
    plan = run_search(search, job.algorithm, job.params, on_ready)
    assert plan.run and clock.wall_started is not None
    return {
        "tnr": plan.tnr,
        "status": plan.status,
        "bound": plan.bound,
        "sequence": plan.piece_sequence,
        **measures_of(plan),
        "seconds": round(plan.run.seconds, 6),
        "wall_seconds": round(time.perf_counter() - clock.wall_started, 6),
        "iterations": int(plan.run.iterations),  # A user's algorithm may have counted with NumPy's numbers.
        "evaluations": plan.run.evaluations,
        "scored": plan.run.scored,
        "ruled_out": plan.run.ruled_out,
        "trace": [[round(seconds, 6), tnr] for seconds, tnr in plan.run.trace],
        "trace_evaluations": list(plan.run.trace_evaluations),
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
