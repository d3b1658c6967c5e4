"""Running what a study's folder still lacks."""

import logging
import random
from collections import defaultdict
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from precast_cli.study.design.experiment import Experiment
from precast_cli.study.folder import keeping, opening, store
from precast_cli.study.folder.manifest import PlannedRun
from precast_cli.study.progress import Progress
from precast_cli.study.workers.job import Job, Outcome

log = logging.getLogger("precast")

Executor = Callable[[Sequence[Job]], Generator[tuple[int, Outcome], None, None]]

TRIAL_SECONDS = 0.2
_SHOWN_FAILURES = 10


def missing_runs(experiment: Experiment, stored: store.Stored) -> list[PlannedRun]:
    return [run for run in experiment.manifest.runs if run.key not in stored.records]


def open_folder(
    experiment: Experiment,
    folder: Path,
    write_report: Callable[[Path, bool], None],
    prunes: bool = False,
    restored: dict[str, store.Record] | None = None,
) -> list[PlannedRun]:
    """Make the folder this experiment's, at no cost to finished work, and return its missing runs. Hold its lock."""
    manifest, source = experiment.manifest, experiment.source
    stored = store.read_records(folder / store.RUNS)
    if opening.warn_of_outdated(manifest, folder, stored, prunes):
        opening.keep_last_report(folder, write_report)
    if restored:
        keeping.restore(folder, stored, restored)
        opening.warn_of_restored(manifest, restored)
    waiting = missing_runs(experiment, stored)
    opening.save_design(
        manifest, experiment.copies, folder, bool(waiting), source if isinstance(source, Path) else None
    )
    opening.rename_runs(manifest, folder, stored)
    if prunes:  # Only now does the folder's own manifest no longer count on those runs.
        keeping.prune(folder, stored, {run.key for run in manifest.runs})
    (folder / store.FAILURES).unlink(missing_ok=True)
    total = len(manifest.runs)
    log.info(f"{manifest.name}: {total:,} runs, {total - len(waiting):,} stored, {len(waiting):,} to do.")
    return waiting


def do_runs(experiment: Experiment, waiting: list[PlannedRun], folder: Path, execute: Executor) -> int:
    """Returns how many runs failed. Hold the folder's lock."""
    if not waiting:
        return 0
    waiting = in_running_order(waiting, experiment.manifest.seed)
    failures = 0
    with (
        closing(store.Log(folder / store.RUNS)) as runs,
        closing(Progress(waiting)) as progress,
        closing(execute([experiment.job(run) for run in waiting])) as outcomes,
    ):
        for number, outcome in outcomes:
            run = waiting[number]
            if outcome.result is not None:
                runs.append(store.names_of(run) | outcome.result | {"revision": run.algorithm.revision, "key": run.key})
            else:
                failures += 1
                _record_failure(folder, run, outcome, is_shown=failures <= _SHOWN_FAILURES)
            progress.advance(run, outcome.result["seconds"] if outcome.result else 0.0)
    return failures


def in_running_order(runs: Sequence[PlannedRun], seed: int) -> list[PlannedRun]:
    """An instance's runs stay together, so that they share a processor, and are shuffled, so that load favours none."""
    by_instance: dict[str, list[PlannedRun]] = defaultdict(list)
    for run in runs:
        by_instance[run.instance.name].append(run)
    rng = random.Random(seed)
    return [run for group in by_instance.values() for run in rng.sample(group, len(group))]


def estimate_seconds(experiment: Experiment, runs: Sequence[PlannedRun], execute: Executor) -> float:
    """CPU seconds. Runs that count iterations are timed by a short trial of each algorithm at each size."""
    counted: dict[tuple[str, int], list[PlannedRun]] = defaultdict(list)
    for run in runs:
        if run.seconds is None:
            counted[run.algorithm.label, run.instance.size].append(run)
    groups = list(counted.values())
    total = sum(run.seconds or 0 for run in runs)
    with closing(execute([replace(experiment.job(group[0]), seconds=TRIAL_SECONDS) for group in groups])) as outcomes:
        for number, outcome in outcomes:
            if trial := outcome.result:
                share = max(1, groups[number][0].iterations or 0) / max(1, trial["iterations"])
                # A coarse CPU clock, as on Windows, gives a brief trial no time at all.
                total += (trial["seconds"] or trial["wall_seconds"]) * share * len(groups[number])
    return total


def _record_failure(folder: Path, run: PlannedRun, outcome: Outcome, is_shown: bool) -> None:
    with closing(store.Log(folder / store.FAILURES)) as failures:
        failures.append(store.names_of(run) | {"cause": outcome.cause, "details": outcome.details, "key": run.key})
    if is_shown:
        log.warning(f"{run} failed. {outcome.cause}")
