"""A sample of the stored runs, done again."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import zip_longest

from precast_cli.algorithms.registry import ALGORITHMS, is_repeatable, is_users, revision_of
from precast_cli.study import machine
from precast_cli.study.design.experiment import Experiment
from precast_cli.study.folder import store
from precast_cli.study.folder.manifest import PlannedRun
from precast_cli.study.progress import Progress
from precast_cli.study.runner import Executor
from precast_cli.study.verification.check import Check
from precast_cli.support.wording import counted
from precast_cli.version import __version__


def check_repeats(experiment: Experiment, records: dict[str, store.Record], sample: int, execute: Executor) -> Check:
    same_work: dict[str, list[PlannedRun]] = defaultdict(list)
    obstacles: Counter[str] = Counter()
    for run in experiment.manifest.runs:
        if run.key in records and experiment.has_instance(run):
            if obstacle := _obstacle(run, records[run.key]):
                obstacles[obstacle] += 1
            else:
                same_work[run.work].append(run)
    chosen = _spread([runs[0] for runs in same_work.values()], experiment.manifest.seed)[:sample]
    found: dict[int, list[str]] = defaultdict(list)
    if chosen:
        with (
            closing(Progress(chosen, experiment.searches)) as progress,
            closing(execute(list(map(experiment.job, chosen)))) as outcomes,
        ):
            for number, outcome in outcomes:
                for run in same_work[chosen[number].work]:
                    if outcome.result is None:
                        found[number].append(f"{run}: it failed when it was repeated. {outcome.cause}")
                    elif changes := list(_differences(run, records[run.key], outcome.result)):
                        found[number].append(f"{run}: when repeated, it gives {'; '.join(changes)}.")
                progress.advance(chosen[number], 0.0)
    return Check(
        f"Repeated {len(chosen):,} of the {counted(len(same_work), 'run')} that can be repeated"
        if same_work
        else "Repeated no run",
        [difference for number in sorted(found) for difference in found[number]],
        [f"{counted(count, 'run')} cannot be repeated, because {cause}." for cause, count in obstacles.items()],
    )


def _obstacle(run: PlannedRun, record: store.Record) -> str | None:
    """Why doing the run again need not give the same plan."""
    name = run.algorithm.name
    if run.seconds is not None:
        return "a time limit gives another result each time"
    if not is_users(name) and (name not in ALGORITHMS or run.algorithm.revision != revision_of(name)):
        return f"this version of precast has another revision of {name}"
    if is_repeatable(name):
        return None
    if run.iterations is None or ALGORITHMS[name].extra:
        return f"{name} does not promise the same plan again"
    if (record.get("cpu"), record.get("version")) != (machine.cpu_model(), __version__):
        return f"{name} promises the same plan only on the same processor and version of precast"
    return None


def _spread(runs: Sequence[PlannedRun], seed: int) -> list[PlannedRun]:
    """In a random order in which the algorithms take turns, so that a small sample has each of them."""
    by_label: dict[str, list[PlannedRun]] = defaultdict(list)
    for run in random.Random(seed).sample(runs, len(runs)):
        by_label[run.algorithm.label].append(run)
    return [run for turn in zip_longest(*by_label.values()) for run in turn if run]


def _differences(run: PlannedRun, stored: store.Record, again: store.Record) -> Iterator[str]:
    # Up to version 1.1, whose lines have no counts in their traces, the count depended on the processor.
    has_exact_counts = "trace_evaluations" in stored and is_repeatable(run.algorithm.name)
    for name in ("tnr", "iterations", *["evaluations"] * has_exact_counts):
        if again[name] != stored[name]:
            yield f"{name} {again[name]}, not {stored[name]}"
    if again["sequence"] != stored["sequence"]:
        yield "another sequence"
    elif run.setting.events and again["plans"] != stored.get("plans"):
        yield "other plans on the way"
    if has_exact_counts and _course(again) != _course(stored):
        yield "another trace"


def _course(record: store.Record) -> tuple[list[float], list[int]]:
    return [tnr for _, tnr in record["trace"]], record["trace_evaluations"]
