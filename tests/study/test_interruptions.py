"""A command that changes a study's folder is cut short at each of its steps in turn, and then given again."""

import os
import shutil
from itertools import count
from pathlib import Path

import pytest

from precast_cli.study.design.experiment import design_experiment
from precast_cli.study.folder import keeping, store
from precast_cli.study.folder.inputs import read_copies
from precast_cli.study.folder.manifest import read_manifest
from precast_cli.study.folder.merge import merge_studies
from precast_cli.study.runner import open_folder
from tests.builders import WORKED_EXAMPLE

each_way = pytest.mark.parametrize("way", ["ctrl-c", "power cut"])


def cut_short(command, folder, way):
    """Yields once for each step, with the folder as an interruption just before that step leaves it."""
    start, crashed = folder.with_name("start"), folder.with_name("crashed")
    shutil.copytree(folder, start)
    for fatal in count():
        steps = count()

        def interruptible(real, fatal=fatal, steps=steps):
            def step(*arguments, **keywords):
                if next(steps) == fatal:
                    shutil.copytree(folder, crashed)
                    raise KeyboardInterrupt
                return real(*arguments, **keywords)

            return step

        with pytest.MonkeyPatch.context() as patch:
            for name in ("replace", "rename", "fsync", "unlink"):
                patch.setattr(os, name, interruptible(getattr(os, name)))
            try:
                command()
            except KeyboardInterrupt:
                pass
            else:
                assert fatal > 3
                return
        if way == "power cut":  # No clean-up runs.
            shutil.rmtree(folder)
            crashed.rename(folder)
        yield
        shutil.rmtree(crashed, ignore_errors=True)
        shutil.rmtree(folder)
        shutil.copytree(start, folder)


@pytest.fixture
def study(write, tmp_path):
    """A finished study of one book, with made-up runs."""

    def make(name, book, seconds=1):
        write(f"{book}.csv", WORKED_EXAMPLE.replace("1600", str(1600 + len(book))))
        config = write(f"{name}.yaml", f"instances: [{book}.csv]\nalgorithms: [AUTO]\nstop: {{seconds: {seconds}}}")
        folder = tmp_path / "results" / name
        result = {"tnr": 1, "seconds": 1, "iterations": 1, "evaluations": 1, "trace": []}
        folder.mkdir(parents=True, exist_ok=True)
        runs = open_folder(design_experiment(config), folder, write_report)
        lines = {run.key: store.names_of(run) | result | {"key": run.key} for run in runs}
        store.rewrite(folder / store.RUNS, store.Stored(lines))
        return folder

    return make


def write_report(folder, _):
    (folder / "report").mkdir(exist_ok=True)
    (folder / "report/arpd.csv").write_text(str(sorted(counted_runs(folder))))


def counted_runs(folder):
    return {run.key for run in read_manifest(folder).runs} & store.read_records(folder / store.RUNS).records.keys()


def contents(folder):
    return read_manifest(folder), read_copies(folder), store.read_records(folder / store.RUNS)


@pytest.mark.slow
@each_way
@pytest.mark.parametrize("into", ["a new folder", "a part"])
def test_a_merge(study, tmp_path, way, into):
    parts = [study("a", "one"), study("b", "other")]
    out = parts[0] if into == "a part" else tmp_path / "results/joined"
    out.mkdir(exist_ok=True)
    results = []
    for _ in cut_short(lambda: merge_studies(parts, out), out, way):
        merge_studies(parts, out)
        results.append(contents(out))
    assert len(counted_runs(out)) == 2
    assert all(result == contents(out) for result in results)


@each_way
def test_pruning(study, write, way):
    folder = study("a", "one")
    (old,) = counted_runs(folder)
    changed = design_experiment(write("a.yaml", "instances: [one.csv]\nalgorithms: [AUTO]\nstop: {seconds: 2}"))

    def prune():
        open_folder(changed, folder, write_report, prunes=True)

    for _ in cut_short(prune, folder, way):
        assert read_manifest(folder).runs[0].key != old or counted_runs(folder) == {old}
        prune()
        assert not store.read_records(folder / store.RUNS).records
        assert {key for path in folder.glob("pruned-*") for key in keeping.read_pruned(path)} == {old}
        reports = [path for path in folder.glob("report-*") if old in (path / "arpd.csv").read_text()]
        assert any("seconds: 1" in read_copies(path).get("config.yaml", b"").decode() for path in reports)


@each_way
def test_restoring(study, tmp_path, way):
    pruned = keeping.read_pruned(study("b", "one") / store.RUNS)
    folder, experiment = study("a", "one", seconds=2), design_experiment(tmp_path / "b.yaml")

    def restore():
        return open_folder(experiment, folder, write_report, restored=pruned)

    for _ in cut_short(restore, folder, way):
        assert restore() == []
        assert len(store.read_records(folder / store.RUNS).records) == 2


@pytest.mark.slow
@each_way
def test_running_a_folders_own_config_after_an_edit(study, write, way):
    folder = study("a", "one")
    book = write("new.csv", WORKED_EXAMPLE)
    config = folder / "config.yaml"
    config.write_text(config.read_text().replace("one.csv", f"one.csv, '{book}'") + "# My note.\n")

    def run():
        return open_folder(design_experiment(config), folder, write_report)

    for _ in cut_short(run, folder, way):
        assert [each.instance.name for each in run()] == ["new"]
        assert any("My note" in text for text in map(Path.read_text, folder.glob("config*.yaml")))
