"""Running what a study's folder still lacks."""

import logging
import random
from collections import defaultdict
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from precast_cli.files.atomic import write_files
from precast_cli.study.design.experiment import Experiment
from precast_cli.study.folder import store
from precast_cli.study.folder.manifest import FILE_NAME, PlannedRun, read_manifest
from precast_cli.study.folder.outdated import describe_outdated
from precast_cli.study.progress import Progress
from precast_cli.study.workers.job import Job, Outcome

log = logging.getLogger("precast")

Executor = Callable[[Sequence[Job]], Generator[tuple[int, Outcome], None, None]]

TRIAL_SECONDS = 0.2
_SHOWN_FAILURES = 10


def missing_runs(study: Experiment, stored: store.Stored) -> list[PlannedRun]:
    planned = list(study.manifest.runs())
    if outdated := describe_outdated(stored.records, planned):
        log.warning(
            f"Some stored runs are outdated: {'; '.join(outdated)}. They stay in {store.RUNS}, count in no table, "
            "and come back if the config does. --prune deletes them."
        )
    return [run for run in planned if run.key not in stored.records]


def run_study(study: Experiment, folder: Path, execute: Executor, prune: bool = False) -> int:
    """Returns how many runs failed. Hold the folder's lock."""
    stored = store.read_records(folder / store.RUNS)
    if prune:
        _prune(study, folder, stored)
    waiting = missing_runs(study, stored)
    _save_manifest(study, folder, has_work=bool(waiting))
    _rename(study, folder, stored)
    total = sum(1 for _ in study.manifest.runs())
    log.info(f"{study.manifest.name}: {total:,} runs, {total - len(waiting):,} stored, {len(waiting):,} to do.")
    (folder / store.FAILURES).unlink(missing_ok=True)
    if not waiting:
        return 0

    waiting = in_running_order(waiting, study.manifest.seed)
    failures = 0
    with (
        closing(store.Log(folder / store.RUNS)) as runs,
        closing(Progress(waiting)) as progress,
        closing(execute([study.job(run) for run in waiting])) as outcomes,
    ):
        for number, outcome in outcomes:
            run = waiting[number]
            if outcome.result is not None:
                runs.append(store.names_of(run) | outcome.result | {"key": run.key})
            else:
                failures += 1
                _record_failure(folder, run, outcome, is_shown=failures <= _SHOWN_FAILURES)
            progress.advance(run)
    return failures


def in_running_order(runs: Sequence[PlannedRun], seed: int) -> list[PlannedRun]:
    """An instance's runs stay together, so that they share a processor, and are shuffled, so that load favours none."""
    by_instance: dict[str, list[PlannedRun]] = defaultdict(list)
    for run in runs:
        by_instance[run.instance.name].append(run)
    rng = random.Random(seed)
    return [run for group in by_instance.values() for run in rng.sample(group, len(group))]


def estimate_seconds(study: Experiment, runs: Sequence[PlannedRun], execute: Executor) -> float:
    """CPU seconds. Runs that count iterations are timed by a short trial of each algorithm at each size."""
    counted: dict[tuple[str, int], list[PlannedRun]] = defaultdict(list)
    for run in runs:
        if run.seconds is None:
            counted[run.algorithm.label, run.instance.size].append(run)
    groups = list(counted.values())
    total = sum(run.seconds or 0 for run in runs)
    with closing(execute([replace(study.job(group[0]), seconds=TRIAL_SECONDS) for group in groups])) as outcomes:
        for number, outcome in outcomes:
            if trial := outcome.result:
                share = max(1, groups[number][0].iterations or 0) / max(1, trial["iterations"])
                total += trial["seconds"] * share * len(groups[number])
    return total


def _save_manifest(study: Experiment, folder: Path, has_work: bool) -> None:
    manifest = study.manifest
    if (folder / FILE_NAME).exists():
        before = read_manifest(folder)
        if not has_work:  # The machine and versions on record stay those that did the runs.
            manifest = manifest.model_copy(update=before.model_dump(include={"versions", "commit", "cpu"}))
    files: dict[Path, str | bytes] = {folder / FILE_NAME: manifest.as_json()}
    with suppress(OSError):
        files[folder / "config.yaml"] = study.config_path.read_bytes()
    write_files({path: content for path, content in files.items() if path.resolve() != study.config_path.resolve()})


def _rename(study: Experiment, folder: Path, stored: store.Stored) -> None:
    """Give stored runs the names and labels that the config has now."""
    renamed = {
        run.key: record | names
        for run in study.manifest.runs()
        if (record := stored.records.get(run.key)) and not (names := store.names_of(run)).items() <= record.items()
    }
    if renamed:
        stored.records |= renamed
        store.rewrite(folder / store.RUNS, stored)


def _prune(study: Experiment, folder: Path, stored: store.Stored) -> None:
    keys = {run.key for run in study.manifest.runs()}
    log.info(f"Deleting {len(stored.records.keys() - keys):,} outdated runs.")
    stored.records = {key: record for key, record in stored.records.items() if key in keys}
    stored.damaged = []
    store.rewrite(folder / store.RUNS, stored)


def _record_failure(folder: Path, run: PlannedRun, outcome: Outcome, is_shown: bool) -> None:
    with closing(store.Log(folder / store.FAILURES)) as failures:
        failures.append(store.names_of(run) | {"cause": outcome.cause, "details": outcome.details, "key": run.key})
    if is_shown:
        log.warning(f"{run} failed. {outcome.cause}")
