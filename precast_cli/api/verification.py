"""Checking a study's folder against itself, without changing it."""

import logging
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from precast_cli.api.studies import write_report
from precast_cli.report.build import LISTING
from precast_cli.report.tables.latex import METHODS
from precast_cli.study.folder import store
from precast_cli.study.folder.keeping import REPORT
from precast_cli.study.verification.check import Check
from precast_cli.study.verification.plans import check_plans, malformed
from precast_cli.study.verification.rebuilding import copy_study, stored_experiment
from precast_cli.study.verification.repeats import check_repeats
from precast_cli.study.verification.tables import check_tables
from precast_cli.study.workers.local import run_locally
from precast_cli.version import __version__


def verify_study(folder: Path, sample: int, workers: int) -> Generator[Check, None, None]:
    """Each check as soon as it is done. The runs' faults come after the tables', which they may have caused."""
    with TemporaryDirectory(prefix="precast-verify-", ignore_cleanup_errors=True) as scratch:
        copy = Path(scratch)
        experiment = stored_experiment(folder, copy)
        copy_study(folder, copy)
        with _quietly():
            stored = store.read_records(copy / store.RUNS)
        faults = malformed(stored)
        if faults:
            yield Check("Compared no table", notes=["The tables cannot be rebuilt from damaged runs."])
        else:
            with _quietly():
                write_report(copy, tables_only=True)
            is_older = experiment.manifest.versions.get("precast") != __version__
            yield check_tables(folder / REPORT, copy / REPORT, is_older, _has_old_methods(folder / REPORT))

        yield check_plans(experiment, stored, faults)
        sound = {key: record for key, record in stored.records.items() if key not in faults}
        yield check_repeats(experiment, sound, sample, partial(run_locally, workers=workers))


def _has_old_methods(report: Path) -> bool:
    """An old study may have a new report, so only the report can tell. One that does not is held to today's."""
    listing = report / LISTING
    return listing.is_file() and METHODS.encode() not in listing.read_bytes()


@contextmanager
def _quietly() -> Iterator[None]:
    """Messages about the copy would name a folder that the user has never seen."""

    def drop(_: logging.LogRecord) -> bool:
        return False

    log = logging.getLogger("precast")
    log.addFilter(drop)
    try:
        yield
    finally:
        log.removeFilter(drop)
