"""A study's folder. Runs are only ever appended, a whole line at a time."""

import json
import logging
import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from precast_cli.files import locks
from precast_cli.files.atomic import remove_leftovers, write_error, write_files
from precast_cli.study.folder.manifest import PlannedRun

log = logging.getLogger("precast")

RUNS = "runs.jsonl"
FAILURES = "failures.jsonl"
SYNC_SECONDS = 1.0
_RUN_FIELDS = {"instance", "algorithm", "tnr", "seconds", "iterations", "evaluations", "trace"}

Record = dict[str, Any]


@dataclass
class Stored:
    records: dict[str, Record] = field(default_factory=dict)  # By key.
    damaged: list[bytes] = field(default_factory=list)


def read_records(path: Path, keep: Callable[[Record], Record] = lambda record: record) -> Stored:
    """A last line that a crash tore, or that is still being written, is passed over. `keep` may shorten each."""
    stored = Stored()
    with suppress(FileNotFoundError), path.open("rb") as file:
        for number, line in enumerate(file, 1):
            if record := _parse(line):
                stored.records[record["key"]] = keep(record)
            elif line.strip() and line.endswith(b"\n"):
                log.warning(f"{path}, line {number}: damaged, so it counts as no run.")
                stored.damaged.append(line)
    return stored


def _parse(line: bytes) -> Record | None:
    with suppress(ValueError):
        record = json.loads(line)
        is_record = isinstance(record, dict) and str(record.get("key")).count("/") == 3
        if is_record and ("cause" in record or record.keys() >= _RUN_FIELDS):
            return dict(record)
    return None


def names_of(run: PlannedRun) -> Record:
    return {
        "instance": run.instance.name,
        "size": run.instance.size,
        "algorithm": run.algorithm.label,
        "repetition": run.repetition,
        "seed": run.seed,
        "setting": run.setting.levels,
    }


def wrong_names(record: Record, run: PlannedRun) -> list[str]:
    """The fields in which a stored line calls its run something else. An old line has no setting."""
    stored: Record = {"setting": {}} | record
    return [name for name, value in names_of(run).items() if stored.get(name) != value]


def renamed(runs: Iterable[PlannedRun], records: Mapping[str, Record]) -> dict[str, Record]:
    """The stored lines that need the names, labels or settings that their runs have now, with those."""
    pairs = ((run, records.get(run.key)) for run in runs)
    return {run.key: record | names_of(run) for run, record in pairs if record and wrong_names(record, run)}


def record_of(run: PlannedRun, result: Record) -> Record:
    """`result` is a worker's, or the line of a run with the same work."""
    return names_of(run) | result | names_of(run) | {"revision": run.algorithm.revision, "key": run.key}


def rewrite(path: Path, stored: Stored) -> None:
    write_files({path: b"".join([*stored.damaged, *map(_line, stored.records.values())])})


def _line(record: Record) -> bytes:
    return json.dumps(record, separators=(",", ":")).encode() + b"\n"


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    with locks.locked(folder, "another 'precast run' or 'precast merge'"):
        remove_leftovers(folder)
        yield


class Log:
    """Appends to a file of JSON lines. Hold the folder's lock while it is open."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._synced = time.monotonic()
        try:
            self._file = path.open("a+b", buffering=0)
            self._file.seek(0)
            data = self._file.readall()
            tail = data[data.rfind(b"\n") + 1 :]
            if _parse(tail):
                self._file.write(b"\n")
            else:
                self._file.truncate(len(data) - len(tail))
        except OSError as error:
            raise write_error(path, error) from None

    def append(self, record: Record) -> None:
        end, rest = self._file.seek(0, os.SEEK_END), _line(record)
        try:
            while rest:
                rest = rest[self._file.write(rest) :]
            if time.monotonic() - self._synced > SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            with suppress(OSError):
                self._file.truncate(end)
            raise write_error(self._path, error) from None

    def close(self) -> None:
        with self._file, suppress(OSError):
            os.fsync(self._file.fileno())
