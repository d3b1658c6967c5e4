"""Keeps one worker process, and outlives whatever an algorithm does to it."""

import math
import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any

from precast_cli.study.workers.job import Job, Outcome

ATTEMPTS = 3
HEARTBEAT_SECONDS = 0.25
PREPARE_SECONDS = 900.0
ITERATION_SECONDS = 60.0
PREPARING = "preparing"  # A worker's message between two searches of a run. Each search has an allowance of its own.
# A run is one core's work. Idle library threads would also be counted in its CPU time.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class _DiedError(Exception):
    pass


class Supervisor:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._messages: SimpleQueue[Any] = SimpleQueue()
        self._lock = threading.Lock()
        self._is_closed = False

    def run(self, job: Job) -> Outcome:
        for _ in range(ATTEMPTS):
            try:
                self._send(job)
                return self._await_outcome(job)
            except _DiedError:
                code = self._kill()
        how = f"signal {-code}" if code < 0 else f"exit code {code}"
        return Outcome(cause=f"Its worker died {ATTEMPTS} times, the last with {how}.")

    def close(self) -> None:
        """Kill the worker at once. Any thread may call this."""
        self._is_closed = True
        self._kill()

    def _send(self, job: Job) -> None:
        with self._lock:
            if self._is_closed:
                raise _DiedError
            if self._process is None:
                # Its own process group leaves Ctrl-C to us, and -P keeps the user's files from hiding modules.
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", "precast_cli.study.workers.worker"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=_ONE_THREAD | os.environ,
                    start_new_session=sys.platform != "win32",
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
                self._messages = SimpleQueue()
                threading.Thread(target=_relay, args=(self._process.stdout, self._messages), daemon=True).start()
            requests = self._process.stdin
        assert requests
        try:
            pickle.dump(job, requests)
            requests.flush()
        except (OSError, ValueError):
            raise _DiedError from None

    def _await_outcome(self, job: Job) -> Outcome:
        """Time is counted in heartbeats and CPU seconds, so neither a closed laptop nor load looks like a hang."""
        allowance, spent = PREPARE_SECONDS, 0.0
        last: tuple[float, int] | None = None
        while spent <= allowance:
            try:
                message = self._messages.get(timeout=2 * HEARTBEAT_SECONDS)
            except Empty:
                spent += 2 * HEARTBEAT_SECONDS
                continue
            if message is None:
                raise _DiedError
            if isinstance(message, Outcome):
                return message
            if message == PREPARING:
                allowance, spent, last = PREPARE_SECONDS, 0.0, None
                continue
            if last is None or (job.seconds is None and last[1] < message[1]):
                allowance, spent = _allowance(job), 0.0
            else:
                worked = message[0] - last[0]
                spent += worked if worked > 0.02 * HEARTBEAT_SECONDS else HEARTBEAT_SECONDS
            last = message
        self._kill()
        what = "without finishing an iteration" if job.seconds is None else f"on a limit of {job.seconds:g} s"
        if job.seconds is None and job.evaluations is not None:
            what = "without a new evaluation, and only those by Scans are counted"
        return Outcome(
            cause=f"It hung: stopped after {allowance:g} s {what}. If it is only slow, raise 'hang_seconds'."
        )

    def _kill(self) -> int:
        with self._lock:
            process, self._process = self._process, None
        if process is None:
            return 0
        with suppress(OSError):  # With whatever the algorithm has started.
            if sys.platform == "win32":
                subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True, check=False)
            else:
                os.killpg(process.pid, signal.SIGKILL)
        with suppress(OSError):
            process.kill()
        code = process.wait()
        with suppress(OSError):
            assert process.stdin
            process.stdin.close()
        return code


def _allowance(job: Job) -> float:
    if job.seconds is not None:
        return job.seconds + (job.hang_seconds or job.seconds + 5)
    return job.hang_seconds or (ITERATION_SECONDS if job.code else math.inf)


def _relay(replies: IO[bytes], messages: "SimpleQueue[Any]") -> None:
    with replies, suppress(Exception):
        while True:
            messages.put(pickle.load(replies))
    messages.put(None)
