"""Faults during a study, with real processes."""

import os
import resource
import signal

import psutil
import pytest

from tests.processes import Lab, finish, wait_for


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_workers_and_keeps_finished_runs(lab, number):
    lab.script("ok ok spin")
    lab.configure(hang_seconds=3600)
    process = lab.start(start_new_session=True)
    worker = lab.worker_pid(2)
    wait_for(lambda: len(lab.records()) == 2)
    os.killpg(process.pid, number)
    assert "precast run lab.yaml --no-report --workers 1" in finish(process, 130)
    assert is_gone(worker)
    lab.run()
    assert (len(lab.records()), lab.calls) == (6, 7)


@pytest.mark.slow
def test_a_killed_study_resumes_to_the_same_results(lab, tmp_path):
    undisturbed = Lab(tmp_path / "undisturbed")
    for each in (lab, undisturbed):
        each.configure(algorithms=[each.scripted, "HIG_VNA", "HGA_LS2"], hang_seconds=3600)
    undisturbed.run("--workers", "2")
    lab.script("ok ok ok sleep")
    process = lab.start()
    worker = lab.worker_pid(3)
    wait_for(lambda: sum(record["algorithm"] == "mine" for record in lab.records()) == 3)
    assert "in use by another" in lab.run(code=2)
    process.kill()
    finish(process, -signal.SIGKILL)
    wait_for(lambda: is_gone(worker))
    with (lab.study / "runs.jsonl").open("a") as file:
        file.write('{"instance":"j8-01","si')
    lab.run()
    assert lab.calls == 7
    assert lab.results() == undisturbed.results() and len(lab.results()) == 18


@pytest.mark.slow
def test_a_full_disk_leaves_the_store_readable(lab):
    lab.configure(repetitions=1)
    lab.run()
    lab.configure(repetitions=20)
    errors = lab.run(code=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)))
    assert "Cannot write results/lab/runs.jsonl" in errors
    assert 2 < len(lab.records()) < 40
    lab.run()
    assert len({record["key"] for record in lab.records()}) == len(lab.records()) == 40


@pytest.mark.slow
def test_a_dead_workers_run_is_retried_a_bounded_number_of_times(lab):
    lab.script("die ok die die die")
    assert "died 3 times, the last with signal 9" in lab.run(code=1)
    assert (len(lab.records()), len(lab.records("failures.jsonl")), lab.calls) == (5, 1, 9)


@pytest.mark.slow
@pytest.mark.parametrize("stop", [{"seconds": 0.05}, {"iterations": 5}])
def test_bad_runs_are_recorded_and_retried_while_the_others_go_on(lab, precast, stop):
    lab.configure(stop=stop, hang_seconds=1)
    lab.script("raise spin sleep twice nothing")
    assert "5 runs failed" in lab.run(code=1)
    causes = [failure["cause"] for failure in lab.records("failures.jsonl")]
    for cause, expected in zip(
        causes, ["RuntimeError: out of cement", "hung", "hung", "twice", "invalid plan"], strict=True
    ):
        assert expected in cause
    report = precast("report", lab.study, "--tables-only").stdout
    assert "5 of 6 runs are missing (mine: 5)" in report and "5 runs failed" in report and "RPD (%)" in report
    lab.run()
    assert (len(lab.records()), lab.records("failures.jsonl"), lab.calls) == (6, [], 11)


@pytest.mark.slow
def test_a_suspended_study_is_not_taken_for_hung(lab):
    lab.configure(algorithms=["HIG_LS2"], repetitions=1, stop={"seconds": 1}, hang_seconds=1.5)
    process = lab.start()
    wait_for(lab.records)
    family = [psutil.Process(process.pid), *psutil.Process(process.pid).children()]
    for member in family:
        member.suspend()
    with pytest.raises(psutil.TimeoutExpired):
        family[0].wait(timeout=4)
    for member in family:
        member.resume()
    finish(process)
    assert len(lab.records()) == 2
