"""Runs that a study takes from another."""

import pytest

from precast_cli.study import machine
from tests.builders import ROOT


def test_stored_runs_are_copied_under_their_new_names_and_their_study_is_left_alone(desk):
    desk.run(name="first", repetitions=2)
    before = desk.files("first")
    keys = {"algorithms": [{"name": "HIG_LS2", "label": "old"}, "HIG_LS1"], "vary": {"instances.quote_cost": [3, 6]}}
    assert "8 runs, 0 stored, 2 reused, 6 to do" in desk.run("--dry-run", reuse="results/first", **keys).stdout
    assert not (desk.folder / "results/study").exists()
    desk.run(reuse=["results/first"], **keys)
    assert len(desk.jobs) == 6 and desk.files("first") == before
    reused = [line for line in desk.lines() if line.get("reused_from") == "first"]
    assert [(line["algorithm"], line["setting"]) for line in reused] == [("old", {"instances.quote_cost": 3})] * 2
    desk.run(name="afresh", **keys)
    assert desk.results() == desk.results("afresh")
    (desk.folder / "results/first").rename(desk.folder / "gone")
    assert "8 stored, 0 to do" in desk.precast("run", "results/study/config.yaml", "--no-report").stderr


@pytest.mark.parametrize("stop", [{"seconds": 0.002}, {"iterations": 1}])
def test_only_timed_runs_from_another_processor_get_a_warning(desk, monkeypatch, stop):
    desk.run(name="first", stop=stop)
    assert "processor" not in desk.run("--dry-run", reuse=["results/first"], stop=stop).stderr
    monkeypatch.setattr(machine, "cpu_model", lambda: "Z80")
    errors = desk.run("--dry-run", reuse=["results/first"], stop=stop).stderr
    assert ("2 timed runs from another processor" in errors) == ("seconds" in stop)


def test_a_study_with_nothing_to_reuse_says_why(desk):
    desk.run(name="first")
    errors = desk.run("--dry-run", reuse=["results/first"], stop={"iterations": 3}).stderr
    assert "none is reused: 2 because the stop rule or --time-scale has changed (2 iterations is now 3" in errors


def test_runs_of_a_release_get_the_measures_that_they_lack(desk):
    released = str(ROOT / "tests/data/study-format-1")
    desk.run(instances={"sizes": [8], "count": 2}, stop={"iterations": 3}, reuse=[released])
    assert not desk.jobs
    assert [line["accepted_share"] for line in desk.lines()] == [len(line["sequence"]) / 8 for line in desk.lines()]


@pytest.mark.slow
def test_the_guides_example_reuses_every_run_of_the_published_baseline(precast):
    counts = "baseline: 2800 runs, 0 stored, 2400 reused, 400 to do."
    assert counts in precast("run", ROOT / "examples/baseline.yaml", "--dry-run").stdout
    assert counts in (ROOT / "docs/researchers-guide.md").read_text()
