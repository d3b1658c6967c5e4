"""Which stored runs no longer belong to the study, and why."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from precast_cli.study.folder.manifest import PlannedRun
from precast_cli.study.folder.store import Record
from precast_cli.support.wording import some_of

_REVISED = "another revision of the algorithm made them"


def describe_outdated(records: Mapping[str, Record], planned: Iterable[PlannedRun]) -> list[str]:
    current = {run.key: run for run in planned}
    by_name = {(run.instance.name, run.algorithm.label, run.repetition): key for key, run in current.items()}
    labels = {run.algorithm.label for run in current.values()}
    instances = {run.instance.name for run in current.values()}
    counts: Counter[str] = Counter()
    names: dict[str, set[str]] = defaultdict(set)
    for key, record in records.items():
        if key in current:
            continue
        instance, label = record["instance"], record["algorithm"]
        successor = by_name.get((instance, label, record.get("repetition", 0)))
        if label not in labels:
            cause, name = "the algorithm is no longer in the config", label
        elif instance not in instances:
            cause, name = "the instance is no longer in the config", instance
        elif successor is None:
            cause, name = "the config asks for fewer runs", label
        else:
            old, new = key.split("/"), successor.split("/")
            is_revised = record.get("revision", 1) != current[successor].algorithm.revision
            cause, name = [
                ("the instance or its plant has changed", instance),
                (_REVISED if is_revised else "the algorithm's parameters or code have changed", label),
                ("the stop rule or --time-scale has changed", f"{_limit(old[2])} is now {_limit(new[2])}"),
                ("the seed has changed", label),
            ][next(part for part in range(4) if old[part] != new[part])]
        counts[cause] += 1
        names[cause].add(name)
    return [f"{count:,} because {cause} ({some_of(sorted(names[cause]))})" for cause, count in counts.items()]


def _limit(code: str) -> str:
    return f"{code[:-1]} {'s' if code.endswith('s') else 'iterations'}"
