"""Which of a Dask cluster's workers can do our jobs, as they come and go."""

import logging
import sys
import time
from typing import Any

from precast_cli.support.errors import InputError
from precast_cli.version import __version__

log = logging.getLogger("precast")

# Dask sends functions as bytecode, which changes with each minor version of Python.
PYTHON = "{}.{}".format(*sys.version_info)


class Roster:
    def __init__(self, client: Any) -> None:
        self.threads: dict[str, int] = {}  # Of the workers that are there and fit, by address.
        self.called_at = 0.0
        self._client = client
        self._faults: dict[str, str | None] = {}
        self._is_waiting = False

    def call(self, is_first: bool = False) -> None:
        """Check newcomers, and say when the last fit worker leaves or the first one joins."""
        present: dict[str, int] = self._client.nthreads()
        newcomers = [worker for worker in present if worker not in self._faults]
        found = self._check(newcomers) if newcomers or is_first else {}
        self._faults |= found
        self.threads = {worker: count for worker, count in present.items() if self._faults.get(worker, "") is None}
        self.called_at = time.monotonic()
        refusals = [fault for fault in found.values() if fault]
        if is_first and refusals and not self.threads:
            raise InputError(*refusals)
        for refusal in refusals:
            log.warning(f"{refusal} It gets no runs.")
        if not self.threads and not self._is_waiting:
            state = "The scheduler has no workers yet" if is_first else "No worker is left on the cluster"
            log.warning(f"{state}. Waiting for one to join; Ctrl-C stops, and keeps the finished runs.")
        elif self.threads and self._is_waiting:
            log.info("A worker has joined. Going on.")
        self._is_waiting = not self.threads

    def _check(self, workers: list[str]) -> dict[str, str | None]:
        """Why each cannot do the work, or None. One that does not answer is left for the next call."""

        def installed_version() -> str:  # Nested, so that it travels by value to a worker that lacks precast.
            try:
                from precast_cli.version import __version__ as version
            except ImportError:
                return "none"
            return version

        versions = self._client.get_versions()  # This sends no code, so any Python can answer it.
        if (python := _python_of(versions["scheduler"])) != PYTHON:
            raise InputError(f"The Dask scheduler runs on Python {python}. Start it with Python {PYTHON}, as here.")
        pythons = {
            worker: _python_of(versions["workers"][worker]) for worker in workers if worker in versions["workers"]
        }
        faults: dict[str, str | None] = {
            worker: f"The worker {worker} runs on Python {python}. Start it with Python {PYTHON}, as here."
            for worker, python in pythons.items()
            if python != PYTHON
        }
        if alike := [worker for worker in pythons if worker not in faults]:
            for worker, version in self._client.run(installed_version, workers=alike, on_error="ignore").items():
                fault = f"The worker {worker} has precast version {version}. Install precast {__version__} there."
                faults[worker] = None if version == __version__ else fault
        return faults


def _python_of(versions: dict[str, Any]) -> str:
    return ".".join(versions["host"]["python"].split(".")[:2])
