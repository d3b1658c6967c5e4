"""Doing jobs on a Dask cluster. Each Dask thread keeps a supervised worker process, as a local core does."""

import logging
import pickle
import threading
import time
import uuid
import warnings
from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any

from precast_cli.study.workers.job import Job, Outcome
from precast_cli.study.workers.roster import Roster
from precast_cli.study.workers.supervisor import ATTEMPTS, Supervisor
from precast_cli.support.errors import InputError, PrecastError
from precast_cli.support.wording import command_line

CONNECT_SECONDS = 4
ROLL_CALL_SECONDS = 0.5

# On a Dask worker: by client and thread.
_supervisors: dict[tuple[str, int], Supervisor] = {}


def do_job(client_id: str, job: bytes) -> bytes:
    supervisor = _supervisors.setdefault((client_id, threading.get_ident()), Supervisor())
    return pickle.dumps(supervisor.run(pickle.loads(job)))


def release(client_id: str) -> None:
    for key in [key for key in _supervisors if key[0] == client_id]:
        _supervisors.pop(key).close()


@contextmanager
def connected(address: str) -> Iterator["Cluster"]:
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        command = command_line(["pip", "install", ".[cluster]"])
        raise InputError(f"--scheduler needs Dask. Install it from the project's folder with: {command}") from None
    for name in ("distributed", "distributed.client", "tornado"):  # Their faults reach the user as our own messages.
        logger = logging.getLogger(name)
        logger.handlers, logger.propagate = [logging.NullHandler()], False
    warnings.filterwarnings("ignore", category=VersionMismatchWarning)
    try:
        get_address_host_port(address)  # A client that fails on a malformed address holds up the exit.
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Whatever else listens there can answer with anything.
        raise InputError(
            f"Cannot reach a Dask scheduler at {address} ({error}). "
            "Check the address, and that 'dask scheduler' runs there."
        ) from None
    try:
        with _losing_the_scheduler():
            cluster = Cluster(client)
        yield cluster
    finally:
        with suppress(Exception):  # A scheduler that is gone must not hold up the exit.
            client.close(timeout=0.5)


@contextmanager
def _losing_the_scheduler() -> Iterator[None]:
    try:
        yield
    except PrecastError:
        raise
    except Exception as error:  # A closing client raises errors of many kinds.
        raise PrecastError(f"Lost the Dask scheduler ({error}). Finished runs are kept; run again to go on.") from None


class Cluster:
    """Each job goes to a named worker that has a free thread, so that none reaches a worker that was not checked."""

    def __init__(self, client: Any) -> None:
        self._client, self._id = client, uuid.uuid4().hex
        self._roster = Roster(client)
        self._roster.call(is_first=True)
        self._running: dict[Any, tuple[int, str]] = {}  # By future: the job's number, and its worker.
        self._finished: SimpleQueue[Any] = SimpleQueue()

    def run(self, jobs: Sequence[Job]) -> Generator[tuple[int, Outcome], None, None]:
        """Each job's number and outcome, once each, however often it had to be started."""
        waiting, deaths = deque(range(len(jobs))), Counter[int]()
        try:
            with _losing_the_scheduler():
                while waiting or self._running:
                    self._hand_out(jobs, waiting)
                    for number, outcome in self._collect():
                        deaths[number] += outcome is None
                        if outcome is None and deaths[number] < ATTEMPTS:
                            waiting.appendleft(number)
                        else:
                            yield number, outcome or Outcome(cause="Each Dask worker that took it died.")
        finally:
            with suppress(Exception):
                if self._client.status == "running":
                    self._client.cancel(list(self._running))
                    workers = list(self._roster.threads)
                    self._client.run(release, self._id, workers=workers, on_error="ignore", callback_timeout=1)

    def _hand_out(self, jobs: Sequence[Job], waiting: deque[int]) -> None:
        def task(client_id: str, job: bytes) -> bytes:  # Nested, so that the scheduler need not have precast.
            from precast_cli.study.workers.cluster import do_job

            return do_job(client_id, job)

        busy = Counter(worker for _, worker in self._running.values())
        for worker, threads in self._roster.threads.items():
            for _ in range(min(threads - busy[worker], len(waiting))):
                number = waiting.popleft()
                future = self._client.submit(task, self._id, pickle.dumps(jobs[number]), pure=False, workers=[worker])
                self._running[future] = number, worker
                future.add_done_callback(self._finished.put)

    def _collect(self) -> Iterator[tuple[int, Outcome | None]]:
        """The jobs that have ended. The outcome is None if the Dask worker left first."""
        with suppress(Empty):
            future = self._finished.get(timeout=ROLL_CALL_SECONDS)
            if future in self._running:
                yield self._running.pop(future)[0], self._outcome(future)
        if self._client.status != "running":
            raise OSError("the connection closed")
        if time.monotonic() - self._roster.called_at > ROLL_CALL_SECONDS:
            self._roster.call()
            for future, (number, worker) in list(self._running.items()):
                if worker not in self._roster.threads and not future.done():
                    del self._running[future]
                    future.cancel()
                    yield number, None

    def _outcome(self, future: Any) -> Outcome | None:
        from distributed import KilledWorker

        try:
            outcome: Outcome = pickle.loads(future.result(timeout=CONNECT_SECONDS))
        except (TimeoutError, KilledWorker):
            future.cancel()
            return None
        except Exception as error:
            if future.status != "error":
                raise
            return Outcome(cause=f"The Dask worker could not start it ({type(error).__name__}: {error}).")
        return outcome
