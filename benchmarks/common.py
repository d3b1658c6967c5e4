"""Running solvers on one core each, timed by their CPU time, and printing Markdown tables."""

import csv
import pickle

from precast_cli.study.job import Job
from precast_cli.study.local import run_locally
from precast_cli.study.machine import core_count


def run_all(runs):
    """The result of each (instance, algorithm, seconds, seed)."""
    jobs = [Job(pickle.dumps(instance), name, {}, seed, seconds, None) for instance, name, seconds, seed in runs]
    outcomes = dict(run_locally(jobs, core_count()))
    if causes := {outcome.cause for outcome in outcomes.values() if outcome.result is None}:
        raise SystemExit("\n".join(causes))
    return [outcomes[number].result for number in range(len(jobs))]


def read_rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def print_header(*names):
    print_row(*names)
    print("|" + "---|" * len(names))


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
