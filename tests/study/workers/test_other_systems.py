"""What differs on Windows, or between the machines of a cluster."""

import io
import os
import pickle
import sys
from dataclasses import replace

import pytest

from precast_cli.study.design.experiment import design_experiment
from precast_cli.study.workers.local import run_locally
from tests.builders import ROOT

COUNTS_WITH_NUMPY = """
import numpy as np

def solve(instance, stop, rng, params):
    stop.count(np.int64(3))
    return np.arange(len(instance))
"""
COARSE_CLOCK = """
import time

fine = time.process_time
time.process_time = lambda: fine() // (1 / 64) / 64
"""


class Portable(pickle.Unpickler):
    """Loads only what is the same on every system and with every version of our libraries."""

    def find_class(self, module, name):
        assert module.partition(".")[0] in ("precast_cli", "builtins", "collections", "datetime", "fractions"), module
        return super().find_class(module, name)


def sent(data):
    return Portable(io.BytesIO(data)).load()


@pytest.mark.slow
def test_a_job_and_its_outcome_can_cross_to_another_system(write, monkeypatch):
    monkeypatch.setattr("sys.path", list(sys.path))
    write("travelling.py", COUNTS_WITH_NUMPY)
    files = ROOT / "examples/two-factories"
    text = f"instances: ['{files / 'orders.csv'}']\nplant: '{files / 'plant.yaml'}'\n"
    experiment = design_experiment(write("a.yaml", text + "algorithms: ['travelling:solve']\nstop: {iterations: 5}"))
    job = sent(pickle.dumps(experiment.job(experiment.manifest.runs[0])))
    assert len(sent(job.instance)) == 15
    job = replace(job, code=replace(job.code, folders=("C:\\Users\\" + "long" * 100,)))
    ((_, outcome),) = run_locally([job], 1)
    assert sent(pickle.dumps(outcome)).result["iterations"] == 3


@pytest.mark.slow
def test_runs_that_take_no_tick_of_a_coarse_clock(lab, write):
    folder = write("clock/sitecustomize.py", COARSE_CLOCK).parent
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)])}
    timed = {"name": "HIG_LS2", "stop": {"seconds": 0.001}}
    lab.configure(algorithms=["HIG_LS1", timed, lab.scripted], stop={"iterations": 1})
    lab.run(env=environment)
    seconds = [record["seconds"] for record in lab.records()]
    assert len(seconds) == 18 and 0 in seconds and all(each * 64 == round(each * 64) for each in seconds)

    lab.configure(algorithms=["HIG_LS1"], stop={"iterations": 2})
    process = lab.start("--dry-run", env=environment)
    assert process.communicate()[0].partition("They take ")[2].split()[0] != "0"
