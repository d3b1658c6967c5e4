"""Running solvers and commands under measurement, and printing Markdown tables."""

import csv
import os
import pickle
import subprocess
import sys
import time

from precast_cli.study.machine import core_count
from precast_cli.study.workers.job import Job
from precast_cli.study.workers.local import run_locally

PRECAST = [sys.executable, "-m", "precast_cli"]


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


def timed(*arguments, **environment):
    """A `precast` command's wall seconds, and its peak memory in MB. It must succeed."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [*PRECAST, *map(str, arguments)],
        env=os.environ | environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"precast {arguments} failed")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def print_timing(what, seconds, megabytes):
    print_row(what, f"{seconds:.2f}", f"{megabytes:.0f}")
