"""A real Dask scheduler and workers on loopback."""

import json
import os
import shutil
import socket
import subprocess
import sys

import psutil
import pytest
from distributed import Client

from tests.builders import ROOT
from tests.processes import Lab, finish, wait_for


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(file))
        self.address = json.loads(wait_for(lambda: file.exists() and file.read_text()))["address"]

    def add_workers(self, count, **environment):
        options = "--nthreads", "1", "--no-nanny", "--local-directory", str(self.folder)
        workers = [self._start("worker", self.address, *options, **environment) for _ in range(count)]
        with Client(self.address) as client:
            client.wait_for_workers(sum(each.poll() is None for each in self.processes) - 1, timeout=120)
        return workers

    def _start(self, *arguments, **environment):
        local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        command = [sys.executable, "-m", "dask", *arguments, *local]
        process = subprocess.Popen(command, cwd=self.folder, env=os.environ | environment, stderr=subprocess.DEVNULL)
        self.processes.append(process)
        return process


@pytest.fixture
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    for process in cluster.processes:
        process.kill()
        process.wait()


@pytest.mark.slow
def test_every_run_is_stored_once_although_a_worker_is_killed(lab, cluster, tmp_path):
    local = Lab(tmp_path / "local")
    vary = {"plant.overtime_hours": [0, 4]}
    for each in (lab, local):
        each.configure(algorithms=[each.scripted, "HIG_VNA"], repetitions=3, hang_seconds=3600, vary=vary)
    local.run()
    lab.script("ok ok ok sleep")
    process = lab.start("--scheduler", cluster.address)
    wait_for((lab.study / "runs.jsonl").exists)
    (lab.folder / "scripted.py").unlink()  # The workers must make do with the source that they are sent.
    workers = cluster.add_workers(2)
    victim = psutil.Process(lab.worker_pid(3)).parent()
    assert victim.pid in [worker.pid for worker in workers]
    victim.kill()
    finish(process)
    assert lab.results() == local.results() and len(lab.results()) == 24
    assert sum(record["setting"] == {"plant.overtime_hours": 0} for record in lab.records()) == 12
    assert all(record["cpu"] for record in lab.records())


@pytest.mark.slow
def test_a_worker_with_another_version_is_refused(lab, cluster, tmp_path):
    shutil.copytree(ROOT / "precast_cli", tmp_path / "old/precast_cli")
    (tmp_path / "old/precast_cli/version.py").write_text('__version__ = "0.0.1"\n')
    cluster.add_workers(1, PYTHONPATH=str(tmp_path / "old"))
    assert "has precast version 0.0.1" in lab.run("--scheduler", cluster.address, code=2)
    assert lab.calls == 0


@pytest.mark.slow
def test_unfit_workers_that_join_late_get_no_runs_and_a_study_outlives_its_last_worker(lab, cluster, tmp_path):
    def await_line(words):
        assert any(words in line for line in process.stderr), words

    shutil.copytree(ROOT / "precast_cli", tmp_path / "old/precast_cli")
    (tmp_path / "old/precast_cli/version.py").write_text('__version__ = "0.0.1"\n')
    # A second Python with Dask cannot be counted on, so this worker only reports another version.
    (tmp_path / "python").mkdir()
    (tmp_path / "python/sitecustomize.py").write_text(
        "from distributed import versions\n"
        "real = versions.get_system_info\n"
        "versions.get_system_info = lambda: real() | {'python': '3.2.1.final.0'}\n"
    )
    lab.configure(hang_seconds=3600)
    lab.script("ok sleep")
    process = lab.start("--scheduler", cluster.address)
    await_line("no workers yet")
    cluster.add_workers(1, PYTHONPATH=str(tmp_path / "old"))
    await_line("has precast version 0.0.1")
    cluster.add_workers(1, PYTHONPATH=str(tmp_path / "python"))
    await_line("runs on Python 3.2.")
    (fit,) = cluster.add_workers(1)
    lab.worker_pid(1)
    fit.kill()
    fit.wait()
    await_line("No worker is left")
    cluster.add_workers(1)
    await_line("A worker has joined")
    finish(process)
    assert (len(lab.records()), lab.records("failures.jsonl")) == (6, [])


@pytest.mark.slow
def test_sigterm_leaves_no_traceback_and_no_run_going(lab, cluster):
    cluster.add_workers(1)
    lab.script("ok spin")
    process = lab.start("--scheduler", cluster.address)
    worker = lab.worker_pid(1)
    process.terminate()
    assert "Finished runs are kept" in finish(process, 130)
    wait_for(lambda: not psutil.pid_exists(worker))
    assert len(lab.records()) == 1


@pytest.mark.slow
def test_losing_the_scheduler_is_an_error_that_keeps_the_runs(lab, cluster):
    cluster.add_workers(1)
    lab.script("ok ok sleep")
    process = lab.start("--scheduler", cluster.address)
    wait_for(lambda: len(lab.records()) == 2)
    cluster.scheduler.kill()
    assert "Lost the Dask scheduler" in finish(process, 1)
    assert len(lab.records()) == 2


@pytest.mark.slow
def test_an_unreachable_scheduler(lab):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert "Cannot reach a Dask scheduler" in lab.run("--scheduler", f"127.0.0.1:{unused.getsockname()[1]}", code=2)


@pytest.mark.slow
@pytest.mark.parametrize("address", ["foo://127.0.0.1:1", "127.0.0.1:port"])
def test_a_malformed_address(lab, address):
    assert "Cannot reach a Dask scheduler" in lab.run("--scheduler", address, code=2)
