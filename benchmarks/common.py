"""Running solvers and commands under measurement, and printing Markdown tables."""

import csv
import json
import os
import pickle
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from precast_cli.study.workers.job import Job
from precast_cli.study.workers.local import run_locally
from precast_cli.support.cores import core_count

PRECAST = [sys.executable, "-m", "precast_cli"]
ROOT = Path(__file__).parent.parent
BENCH = ROOT / "instances/bench"
RELEASES = {"1.0": "1b699d6", "1.1": "a01f701"}
SEARCHING_COMMANDS = ("solve", "replan", "quote", "compare")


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


def timed(*arguments, source=None, **environment):
    """A `precast` command's wall seconds on one core, and its peak memory in MB. It runs the package in `source`."""
    if arguments[0] in SEARCHING_COMMANDS and "--workers" not in arguments:
        arguments = (*arguments, "--workers", 1)
    started = time.perf_counter()
    process = subprocess.Popen(
        [*PRECAST, *map(str, arguments)],
        cwd=source,
        env=os.environ | environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"precast {arguments} failed")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def solved(book, *options, source=None):
    """`precast solve`'s plan as JSON, and its peak memory in MB."""
    with TemporaryDirectory() as out:
        _, megabytes = timed("solve", book.resolve(), *options, "--out", out, source=source)
        return json.loads(Path(out, "plan.json").read_text()), megabytes


@contextmanager
def versions(release="1.0"):
    """By name, the folders of this version and, if the repository's history is here, of that release."""
    archive = subprocess.run(["git", "archive", RELEASES[release], "precast_cli"], cwd=ROOT, capture_output=True)
    with TemporaryDirectory() as folder:
        if archive.returncode:
            print(f"Version {release} is not in this folder's history, so it is left out.\n")
            yield {"Now": ROOT}
        else:
            subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
            yield {"Now": ROOT, release: Path(folder)}


def print_timing(what, seconds, megabytes):
    print_row(what, f"{seconds:.2f}", f"{megabytes:.0f}")
