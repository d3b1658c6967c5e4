"""The runner: two workers against one, its own cost a run, large studies, and verifying the published one."""

import json
import signal
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from common import PRECAST, print_header, print_timing, timed

from precast_cli.study.design.experiment import design_experiment
from precast_cli.study.folder import store
from precast_cli.study.measures import MEASURES

SIX = ["HIG_VNA", "HIG_LS1", "HIG_LS2", "HIG_LS3", "HGA_LS2", "HGA_VNA"]
PUBLISHED = Path(__file__).parent.parent / "results/table4-published"


def config(folder, name, sizes, repetitions, stop, algorithms=SIX, **keys):
    path = folder / f"{name}.yaml"
    study = {"instances": {"sizes": sizes}, "algorithms": algorithms, "repetitions": repetitions, "stop": stop}
    path.write_text(json.dumps(study | keys))
    return path


def run(path, workers, name=None):
    return timed("run", path, "--out", path.parent, "--name", name or path.stem, "--workers", workers, "--no-report")


def as_stored_today(line):
    """The published runs lack these fields. The values are made up, but as long as real ones."""
    counts = [round(seconds / line["seconds"] * line["evaluations"]) for seconds, _ in line["trace"]]
    measures = len(line["sequence"]) / line["size"], line["tnr"] / 997, line["tnr"] / 9973
    return line | {"trace_evaluations": counts} | {n: round(v, 6) for n, v in zip(MEASURES, measures, strict=True)}


def filled(folder, name, repetitions, stop=None, **keys):
    """A finished study of any size, whose lines are the published runs' under new names."""
    path = config(folder, name, [20, 30, 50, 70], repetitions, stop or {"seconds_per_order": 0.6}, **keys)
    manifest = design_experiment(path).manifest
    real = {
        (each["instance"], each["algorithm"]): as_stored_today(each)
        for each in store.read_records(PUBLISHED / store.RUNS).records.values()
    }
    records = {
        each.key: real[each.instance.name, each.algorithm.label] | store.names_of(each) | {"key": each.key}
        for each in manifest.runs
    }
    store.rewrite(folder / path.stem / store.RUNS, store.Stored(records))
    (folder / path.stem / "study.json").write_text(manifest.as_json())
    return path


def seconds_to_stop(folder):
    path = config(folder, "stopped", [70], 100, {"seconds": 1})
    runs = folder / path.stem / store.RUNS
    process = subprocess.Popen([*PRECAST, "run", path, "--out", folder], stderr=subprocess.DEVNULL)
    while process.poll() is None and not (runs.exists() and runs.stat().st_size):
        time.sleep(0.1)
    started = time.perf_counter()
    process.send_signal(signal.SIGINT)
    process.wait()
    return time.perf_counter() - started


def main(folder):
    run(config(folder, "warm-up", [20], 1, {"iterations": 1}), 1)
    study = config(folder, "timed", [50], 1, {"seconds": 1})
    one, two = (run(study, workers, f"timed-{workers}")[0] for workers in (1, 2))
    print(f"60 runs of 1 s: {one:.1f} s on one worker, {two:.1f} s on two, which is {one / two:.2f} times as fast.")

    print(f"Ctrl-C stops a study in {seconds_to_stop(folder):.2f} s.")

    seconds, _ = run(config(folder, "brief", [70], 100, {"iterations": 1}, ["HIG_LS2"]), 1)
    searching = sum(each["seconds"] for each in store.read_records(folder / "brief" / store.RUNS).records.values())
    print(f"1,000 brief runs at J = 70: {seconds - searching:.1f} ms a run outside the search, start-up included.\n")

    print_header("Command", "Seconds", "MB")
    large, usual = filled(folder, "large", 100), filled(folder, "usual", 10)
    print_timing("`run` of a finished study of 24,000 runs", *run(large, 1))
    print_timing("`report --tables-only`, 24,000 runs", *timed("report", folder / large.stem, "--tables-only"))
    vary = {"instances.quote_cost": [0, 3, 9], "plant.overtime_hours": [0, 1, 2, 4]}
    # With all six algorithms, every claim is judged in every setting. That makes 24,000 runs too.
    six = [{"name": name, "repetitions": 9 if number < 2 else 8} for number, name in enumerate(SIX)]
    varied = filled(folder, "varied", 8, {"evaluations_per_order": 10**7}, algorithms=six, vary=vary)
    print_timing("The same in 12 settings", *timed("report", folder / varied.stem, "--tables-only"))
    print_timing("`report`, 2,400 runs", *timed("report", folder / usual.stem))
    print_timing("`verify results/table4-published`", *timed("verify", PUBLISHED, "--workers", 1))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
