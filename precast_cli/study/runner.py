"""Running what a study's folder still lacks."""

import logging
import random
from collections import defaultdict
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from precast_cli.model.evaluator import evaluate
from precast_cli.study.design.experiment import Experiment
from precast_cli.study.dynamic.course import course_of
from precast_cli.study.folder import keeping, opening, store
from precast_cli.study.folder.backlog import backlog_of
from precast_cli.study.folder.manifest import PlannedRun
from precast_cli.study.measures import MEASURES, measures_of
from precast_cli.study.progress import Progress
from precast_cli.study.workers.job import Job, Outcome
from precast_cli.support.errors import InputError

log = logging.getLogger("precast")

Executor = Callable[[Sequence[Job]], Generator[tuple[int, Outcome], None, None]]

TRIAL_SECONDS = 0.2
_SHOWN_FAILURES = 10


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
    backlog = backlog_of(manifest, stored, experiment.reuse)
    stored.records |= backlog.copies
    # The report compares the measures between settings, so runs that were stored without them get them now.
    to_measure = [run for run in manifest.runs if manifest.settings or manifest.events or run.key in backlog.copies]
    if _add_measures(experiment, to_measure, stored) or backlog.copies:
        store.rewrite(folder / store.RUNS, stored)
    opening.save_design(
        manifest, experiment.copies, folder, bool(backlog.waiting), source if isinstance(source, Path) else None
    )
    opening.rename_runs(manifest, folder, stored)
    if prunes:  # Only now does the folder's own manifest no longer count on those runs.
        keeping.prune(folder, stored, {run.key for run in manifest.runs})
    (folder / store.FAILURES).unlink(missing_ok=True)
    log.info(backlog.summary("{:,}"))
    return backlog.waiting


def _add_measures(experiment: Experiment, runs: Sequence[PlannedRun], stored: store.Stored) -> bool:
    """Returns whether any run got them."""
    is_changed = False
    for run in runs:
        wanted = {*MEASURES, "events"} if run.setting.events else set(MEASURES)
        if (record := stored.records.get(run.key)) and not record.keys() >= wanted and not run.setting.events_digest:
            with suppress(InputError):  # `precast verify` names such a line.
                plan = evaluate(experiment.instance(run), record.get("sequence", ""))
                record |= measures_of(plan, plan.instance)
                record |= course_of([], [plan]) | {"searches": 1} if run.setting.events else {}
                is_changed = True
    return is_changed


def do_runs(experiment: Experiment, waiting: list[PlannedRun], folder: Path, execute: Executor) -> int:
    """Returns how many runs failed. Hold the folder's lock."""
    if not waiting:
        return 0
    sharing = _by_work(waiting)
    waiting = in_running_order([runs[0] for runs in sharing.values()], experiment.manifest.seed)
    failures = 0
    with (
        closing(store.Log(folder / store.RUNS)) as lines,
        closing(Progress(waiting, experiment.searches)) as progress,
        closing(execute([experiment.job(run) for run in waiting])) as outcomes,
    ):
        for number, outcome in outcomes:
            for run in sharing[waiting[number].work]:
                if outcome.result is not None:
                    lines.append(store.record_of(run, outcome.result))
                else:
                    failures += 1
                    _record_failure(folder, run, outcome, is_shown=failures <= _SHOWN_FAILURES)
            progress.advance(waiting[number], outcome.result["seconds"] if outcome.result else 0.0)
    return failures


def _by_work(runs: Sequence[PlannedRun]) -> dict[str, list[PlannedRun]]:
    groups: dict[str, list[PlannedRun]] = defaultdict(list)
    for run in runs:
        groups[run.work].append(run)
    return groups


def in_running_order(runs: Sequence[PlannedRun], seed: int) -> list[PlannedRun]:
    """An instance's runs stay together, so that they share a processor, and are shuffled, so that load favours none.

    That is so across the settings too, since those are compared with each other.
    """
    by_instance: dict[str, list[PlannedRun]] = defaultdict(list)
    for run in runs:
        by_instance[run.instance.name].append(run)
    rng = random.Random(seed)
    return [run for group in by_instance.values() for run in rng.sample(group, len(group))]


def estimate_seconds(experiment: Experiment, runs: Sequence[PlannedRun], execute: Executor) -> float:
    """CPU seconds. Runs without a time limit are timed by a short trial of each algorithm at each size."""
    runs = [same[0] for same in _by_work(runs).values()]
    counted: dict[tuple[str, int, bool, bool], list[PlannedRun]] = defaultdict(list)
    for run in runs:
        if run.seconds is None:  # Events and format 2 features, such as several factories, need slower kernels.
            kind = bool(experiment.instance(run).features), bool(run.setting.events_digest)
            counted[run.algorithm.label, run.instance.size, *kind].append(run)
    groups = list(counted.values())
    longest = [max(group, key=_count) for group in groups]
    trials = [replace(experiment.job(run), seconds=TRIAL_SECONDS / experiment.searches(run)) for run in longest]
    total = sum(run.seconds * experiment.searches(run) for run in runs if run.seconds)
    with closing(execute(trials)) as outcomes:
        for number, outcome in outcomes:
            if trial := outcome.result:
                done = trial["iterations" if trials[number].evaluations is None else "evaluations"]
                # A coarse CPU clock, as on Windows, gives a brief trial no time at all.
                seconds = trial["seconds"] or trial["wall_seconds"]
                total += seconds * sum(_count(run) * experiment.searches(run) for run in groups[number]) / max(1, done)
    return total


def _count(run: PlannedRun) -> int:
    return run.evaluations or run.iterations or 1


def _record_failure(folder: Path, run: PlannedRun, outcome: Outcome, is_shown: bool) -> None:
    with closing(store.Log(folder / store.FAILURES)) as failures:
        failures.append(store.names_of(run) | {"cause": outcome.cause, "details": outcome.details, "key": run.key})
    if is_shown:
        log.warning(f"{run} failed. {outcome.cause}")
