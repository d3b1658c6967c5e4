from types import SimpleNamespace

import pytest

from precast_cli.study import progress
from precast_cli.study.design.experiment import design_experiment


@pytest.mark.parametrize(
    ("stop", "used", "left"),
    [
        ("seconds: 100", [100, 100, 100], "11:40"),
        ("seconds: 100", [20, 20, 20], "11:40"),
        ("seconds: 100", [0, 0, 100], "11:40"),
        ("iterations: 5", [20, 20, 20], "02:20"),
    ],
)
def test_the_time_left_is_not_shortened_by_runs_that_ended_early(write, monkeypatch, capsys, stop, used, left):
    text = f"instances: {{sizes: [50], count: 1}}\nalgorithms: [AUTO]\nrepetitions: 10\nstop: {{{stop}}}\n"
    runs = design_experiment(write("study.yaml", text)).manifest.runs
    now = 0
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: now))
    shown = progress.Progress(runs)
    for run, seconds in zip(runs, used, strict=False):
        now += seconds
        shown.advance(run, seconds)
    assert capsys.readouterr().err.splitlines()[-1] == f"3 of 10 runs, {left} left"
