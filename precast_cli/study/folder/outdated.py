"""Which stored runs no longer belong to the study, and why."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from precast_cli.study.folder.manifest import PlannedRun, describe, work_of
from precast_cli.study.folder.store import Record
from precast_cli.support.wording import some_of

_REVISED = "another revision of the algorithm made them"
_UNITS = {"s": "s", "i": "iterations", "e": "evaluations"}


def describe_outdated(records: Mapping[str, Record], planned: Iterable[PlannedRun]) -> list[str]:
    current = {run.key: run for run in planned}
    if not (outdated := {key: record for key, record in records.items() if key not in current}):
        return []
    runs = current.values()
    by_name = {(describe(r.setting.levels), r.instance.name, r.algorithm.label, r.repetition): r for r in runs}
    settings, instances, labels = ({name[part] for name in by_name} for part in range(3))
    counts: Counter[str] = Counter()
    names: dict[str, set[str]] = defaultdict(set)
    for key, record in outdated.items():
        setting, instance, label = describe(record.get("setting") or {}), record["instance"], record["algorithm"]
        successor = by_name.get((setting, instance, label, record.get("repetition", 0)))
        if label not in labels:
            cause, name = "the algorithm is no longer in the config", label
        elif instance not in instances:
            cause, name = "the instance is no longer in the config", instance
        elif setting not in settings:
            cause, name = "the setting is no longer in the config", f"[{setting or 'no factors'}]"
        elif successor is None:
            cause, name = "the config asks for fewer runs", label
        else:
            cause, name = _change(key, record, successor)
        counts[cause] += 1
        names[cause].add(name)
    return [f"{count:,} because {cause} ({some_of(sorted(names[cause]))})" for cause, count in counts.items()]


def _change(key: str, record: Record, successor: PlannedRun) -> tuple[str, str]:
    """Why the run that now has a stored run's names is another, and what to name as an example."""
    old, new, label = work_of(key).split("/"), successor.work.split("/"), successor.algorithm.label
    is_revised = record.get("revision", 1) != successor.algorithm.revision
    parts = "parameters, policy or code" if successor.setting.events else "parameters or code"
    is_same_instance = old[0].partition("~")[0] == successor.instance.digest
    causes = [
        (
            f"{'the events have' if is_same_instance else 'the instance or its plant has'} changed",
            successor.instance.name,
        ),
        (_REVISED if is_revised else f"the algorithm's {parts} have changed", label),
        ("the stop rule or --time-scale has changed", f"{_limit(old[2])} is now {_limit(new[2])}"),
        (
            "the seed, or the plant outside 'vary', has changed" if record.get("setting") else "the seed has changed",
            label,
        ),
    ]
    changed = (cause for cause, was, now in zip(causes, old, new, strict=True) if was != now)
    return next(changed, ("fewer settings share the run", label))


def _limit(code: str) -> str:
    return f"{code[:-1]} {_UNITS.get(code[-1:], '')}"
