"""Setting finished work aside under a dated name, so that no slip can cost it."""

import logging
import shutil
from datetime import datetime
from itertools import count
from pathlib import Path

from precast_cli.files.atomic import write_error, write_files
from precast_cli.study.folder import store
from precast_cli.study.folder.inputs import read_copies
from precast_cli.support.errors import InputError
from precast_cli.support.wording import command_line, counted

log = logging.getLogger("precast")

REPORT = "report"


def dated(folder: Path, stem: str, suffix: str = "") -> Path:
    """A free name that has the date and time."""
    stamp = f"{stem}-{datetime.now():%Y-%m-%d-%H%M%S}"
    paths = (folder / f"{stamp}{f'-{number}' if number > 1 else ''}{suffix}" for number in count(1))
    return next(path for path in paths if not path.exists())


def keep_report(folder: Path, kept: Path) -> None:
    """Move the report to `kept`, with the config and the files that it came from."""
    try:
        (folder / REPORT).rename(kept)
    except OSError:  # Windows moves no folder that holds an open file.
        try:
            shutil.copytree(folder / REPORT, kept)
        except OSError as error:
            raise write_error(kept, error) from None
    write_files({kept / place: content for place, content in read_copies(folder).items()})


def prune(folder: Path, stored: store.Stored, keys: set[str]) -> None:
    """Move the runs that are not among `keys`, and any damaged lines, to a file of their own."""
    pruned = store.Stored({key: each for key, each in stored.records.items() if key not in keys}, stored.damaged)
    if not pruned.records and not pruned.damaged:
        log.info("No stored run is outdated, so there is nothing to prune.")
        return
    path = dated(folder, "pruned", ".jsonl")
    store.rewrite(path, pruned)
    stored.records, stored.damaged = {key: each for key, each in stored.records.items() if key in keys}, []
    store.rewrite(folder / store.RUNS, stored)
    log.warning(
        f"Moved {counted(len(pruned.records), 'outdated run')} to {path}. To get them back, append that file to "
        f"{store.RUNS}, or run their config with: {command_line(['--restore', path])}"
    )


def read_pruned(path: Path) -> dict[str, store.Record]:
    records = store.read_records(path).records if path.is_file() else {}
    if not (runs := {key: record for key, record in records.items() if "tnr" in record}):
        cause = "it holds no runs" if path.is_file() else "there is no such file"
        raise InputError(f"{path}: {cause}. Give a file that --prune wrote.")
    return runs


def restore(folder: Path, stored: store.Stored, records: dict[str, store.Record]) -> None:
    returning = {key: record for key, record in records.items() if key not in stored.records}
    stored.records |= returning
    store.rewrite(folder / store.RUNS, stored)
    log.info(f"Restored {counted(len(returning), 'run')}.")
