"""Real `precast` processes, and a user's algorithm that misbehaves on request."""

import json
import subprocess
import sys
import time

import yaml

PRECAST = [sys.executable, "-P", "-m", "precast_cli"]

# `script` says what the first, second, ... call does, counted across processes. Later calls behave.
SCRIPTED = """
import os, signal, time
from pathlib import Path

def solve(instance, stop, rng, params):
    folder = Path(params["folder"])
    call = 0
    while True:
        try:
            with open(folder / f"call-{call}", "x") as file:
                file.write(str(os.getpid()))
            break
        except FileExistsError:
            call += 1
    script = (folder / "script").read_text().split()
    act = script[call] if call < len(script) else "ok"
    print("an algorithm may print")
    if act == "raise":
        raise RuntimeError("out of cement")
    if act == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    if act == "sleep":
        time.sleep(3600)
    while act == "spin":
        pass
    return {"twice": [0, 0], "nothing": None}.get(act, rng.permutation(len(instance)))
"""


class Lab:
    """A study of the scripted algorithm in a folder of its own."""

    def __init__(self, folder):
        self.folder = folder
        self.study = folder / "results/lab"
        folder.mkdir(exist_ok=True)
        (folder / "scripted.py").write_text(SCRIPTED)
        self.scripted = {"name": "scripted:solve", "label": "mine", "params": {"folder": str(folder)}}
        self.script("")
        self.configure()

    def configure(self, **changes):
        instances = {"sizes": [8], "count": 2}
        config = {"instances": instances, "algorithms": [self.scripted], "repetitions": 3, "stop": {"iterations": 5}}
        (self.folder / "lab.yaml").write_text(yaml.safe_dump(config | changes))

    def script(self, acts):
        (self.folder / "script").write_text(acts)

    @property
    def calls(self):
        return len(list(self.folder.glob("call-*")))

    def worker_pid(self, call):
        path = self.folder / f"call-{call}"
        return int(wait_for(lambda: path.exists() and path.read_text()))

    def start(self, *options, config="lab.yaml", **popen):
        command = [*PRECAST, "run", config, "--no-report", *options]
        command += [] if "--workers" in options else ["--workers", "1"]
        return subprocess.Popen(
            command, cwd=self.folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **popen
        )

    def run(self, *options, code=0, **popen):
        return finish(self.start(*options, **popen), code)

    def records(self, name="runs.jsonl"):
        path = self.study / name
        return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []

    def results(self):
        return sorted(
            (r["instance"], r["algorithm"], r["repetition"], r["seed"], r["tnr"], r["sequence"]) for r in self.records()
        )


def finish(process, code=0):
    """Standard error, once the process has ended as expected."""
    try:
        process.output, errors = process.communicate(timeout=300)
    finally:
        process.kill()
    assert process.returncode == code, errors
    assert "Traceback" not in errors, errors
    return errors


def wait_for(condition, seconds=300):
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.02)
    return value
