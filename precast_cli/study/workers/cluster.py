"""Doing jobs on a Dask cluster. Each Dask thread keeps a supervised worker process, as a local core does."""

import logging
import pickle
import threading
import uuid
from collections.abc import Generator, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from precast_cli.errors import InputError, PrecastError
from precast_cli.study.workers.job import Job, Outcome
from precast_cli.study.workers.supervisor import Supervisor
from precast_cli.version import __version__

log = logging.getLogger("precast")

CONNECT_SECONDS = 4

# On a Dask worker: by client and thread.
_supervisors: dict[tuple[str, int], Supervisor] = {}


def do_job(client_id: str, job: bytes) -> bytes:
    supervisor = _supervisors.setdefault((client_id, threading.get_ident()), Supervisor())
    return pickle.dumps(supervisor.run(pickle.loads(job)))


def release(client_id: str) -> None:
    for key in [key for key in _supervisors if key[0] == client_id]:
        _supervisors.pop(key).close()


def connect(address: str) -> Any:
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it from the project's folder with: pip install '.[cluster]'"
        ) from None
    for name in ("distributed", "distributed.client"):  # Their faults reach the user as our own messages.
        logging.getLogger(name).handlers = [logging.NullHandler()]
    try:
        get_address_host_port(address)  # A client that fails on a malformed address holds up the exit.
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Whatever else listens there can answer with anything.
        raise InputError(
            f"Cannot reach a Dask scheduler at {address} ({error}). "
            "Check the address, and that 'dask scheduler' runs there."
        ) from None

    def installed_version() -> str:  # Nested, so that it travels by value to a worker that lacks precast.
        try:
            from precast_cli.version import __version__ as version
        except ImportError:
            return "none"
        return version

    found = client.run(installed_version, on_error="ignore")
    if wrong := {worker: version for worker, version in found.items() if version != __version__}:
        client.close()
        fix = f"Install precast {__version__} there."
        raise InputError(*(f"The worker {worker} has precast version {wrong[worker]}. {fix}" for worker in wrong))
    if not found:
        log.warning(f"The scheduler at {address} has no workers yet. Waiting for some.")
    return client


def run_on_cluster(jobs: Sequence[Job], client: Any) -> Generator[tuple[int, Outcome], None, None]:
    """Each job's number and outcome, once each, however often Dask had to start it."""
    from distributed import KilledWorker

    def task(client_id: str, job: bytes) -> bytes:  # Nested, so that the scheduler need not have precast.
        from precast_cli.study.workers.cluster import do_job

        return do_job(client_id, job)

    client_id = uuid.uuid4().hex
    finished: SimpleQueue[Any] = SimpleQueue()
    pending: dict[Any, int] = {}
    submitted, window = 0, 64
    try:
        while pending or submitted < len(jobs):
            while submitted < len(jobs) and len(pending) < window:
                future = client.submit(task, client_id, pickle.dumps(jobs[submitted]), pure=False, priority=-submitted)
                pending[future] = submitted
                future.add_done_callback(finished.put)
                submitted += 1
            if client.status != "running":
                raise OSError("the connection closed")
            try:
                future = finished.get(timeout=1)
            except Empty:
                continue
            try:
                outcome = pickle.loads(future.result(timeout=CONNECT_SECONDS))
            except TimeoutError:  # The result died with its worker, and Dask is making it again.
                future.add_done_callback(finished.put)
                continue
            except KilledWorker:
                outcome = Outcome(cause="Each Dask worker that took it died.")
            except Exception as error:
                if future.status != "error":
                    raise OSError(error) from None
                outcome = Outcome(cause=f"The Dask worker could not start it ({type(error).__name__}: {error}).")
            yield pending.pop(future), outcome
            if submitted % 16 == 0:
                window = max(64, 4 * sum(client.nthreads().values()))
    except OSError as error:
        raise PrecastError(f"Lost the Dask scheduler ({error}). Finished runs are kept; run again to go on.") from None
    finally:
        with suppress(Exception):
            if client.status == "running":
                client.cancel(list(pending))
                client.run(release, client_id, on_error="ignore", callback_timeout=1)


def disconnect(client: Any) -> None:
    with suppress(Exception):  # A scheduler that is gone must not hold up the exit.
        client.close(timeout=0.5)
