"""Which of a study's runs are stored, which can be copied from a run with the same work, and which are left."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from precast_cli.study import machine
from precast_cli.study.folder import store
from precast_cli.study.folder.manifest import Manifest, PlannedRun, read_manifest, work_of
from precast_cli.study.folder.outdated import describe_outdated
from precast_cli.support.wording import counted, some_of

log = logging.getLogger("precast")


@dataclass(frozen=True)
class Backlog:
    manifest: Manifest
    copies: dict[str, store.Record]  # By key: the lines to add without running anything.
    reused: int | None  # How many of those come from other studies. None if the config names none.
    waiting: list[PlannedRun]

    def summary(self, number_format: str) -> str:
        manifest, left = self.manifest, len(self.waiting)
        counts = {
            "setting" if len(manifest.settings) == 1 else "settings": len(manifest.settings) or None,
            "runs": len(manifest.runs),
            "stored": len(manifest.runs) - left - (self.reused or 0),
            "reused": self.reused,
            "to do": left,
        }
        text = ", ".join(f"{number_format.format(n)} {what}" for what, n in counts.items() if n is not None)
        if (distinct := len({run.work for run in self.waiting})) < left:
            text += f". Some are the same in several settings, which leaves {number_format.format(distinct)} to compute"
        return f"{manifest.name}: {text}."


def backlog_of(manifest: Manifest, stored: store.Stored, others: Sequence[Path]) -> Backlog:
    """`others` are the studies to reuse, which are only read. The first that has a run gives it."""
    waiting = [run for run in manifest.runs if run.key not in stored.records]
    copies = _copies(waiting, stored)
    own = len(copies)
    for folder in others:
        if not (waiting := [run for run in waiting if run.key not in copies]):
            break
        theirs = store.read_records(folder / store.RUNS)
        _warn_if_unrelated(folder, theirs, manifest)
        found, origin = _copies(waiting, theirs), {"reused_from": read_manifest(folder).name}
        _warn_of_processors(folder, [found[run.key] for run in waiting if run.seconds and run.key in found])
        copies |= {key: record | origin for key, record in found.items()}
    waiting = [run for run in waiting if run.key not in copies]
    return Backlog(manifest, copies, len(copies) - own if others else None, waiting)


def _copies(runs: Sequence[PlannedRun], stored: store.Stored) -> dict[str, store.Record]:
    done = {work_of(key): record for key, record in stored.records.items() if "tnr" in record}
    return {run.key: store.record_of(run, done[run.work]) for run in runs if run.work in done}


def _warn_if_unrelated(folder: Path, theirs: store.Stored, manifest: Manifest) -> None:
    if {run.work for run in manifest.runs}.isdisjoint(map(work_of, theirs.records)):
        causes = "; ".join(describe_outdated(theirs.records, manifest.runs)) or "it has none"
        log.warning(f"No run of {folder} is one of this study's, so none is reused: {causes}.")


def _warn_of_processors(folder: Path, timed: Sequence[store.Record]) -> None:
    here = machine.cpu_model()
    cpus = [str(record.get("cpu") or "not recorded") for record in timed]
    if foreign := [cpu for cpu in cpus if len(machine.distinct_models([here, cpu])) > 1]:
        log.warning(
            f"{folder} gives {counted(len(foreign), 'timed run')} from another processor "
            f"({some_of(sorted(set(foreign)))}) than this one ({here}). A faster processor does more in the same "
            "seconds, so a comparison with new runs is not fair. Take that folder out of 'reuse', or give both "
            "studies a budget in evaluations."
        )
