import shutil

import pytest

from precast_cli import load_study, run_study

CONFIG = {"name": "parts", "algorithms": ["HIG_LS1"], "repetitions": 2, "stop": {"iterations": 2}}


def run(out, **changes):
    config = CONFIG | {"instances": {"sizes": [5], "count": 2}} | changes
    return run_study(config, out, workers=1, report=False).folder


def results(folder):
    return sorted(load_study(folder).runs[["instance", "algorithm", "repetition", "tnr"]].to_numpy().tolist())


@pytest.mark.slow
def test_the_halves_of_one_config_make_the_whole(precast, tmp_path):
    whole = run(tmp_path / "whole")
    lines = (whole / "runs.jsonl").read_text().splitlines(keepends=True)
    for name, part in (("a", lines[:3]), ("b", lines[2:])):
        (shutil.copytree(whole, tmp_path / name) / "runs.jsonl").write_text("".join(part))
    assert "4 of the study's 4 runs" in precast("merge", "a", "b", "--out", "c", "--no-report").stderr
    assert results(tmp_path / "c") == results(whole)
    assert (tmp_path / "a/runs.jsonl").read_text() == "".join(lines[:3])
    precast("merge", "a", "b", "--out", "a", "--no-report")
    assert results(tmp_path / "a") == results(whole)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["generated", "files"])
def test_parts_with_other_instances_and_algorithms_join_into_a_folder_that_reruns(precast, example, write, kind):
    other = write("other.csv", example.read_text().replace("1600", "1700"))
    first, second = (
        ({"sizes": [5], "count": 1}, {"sizes": [6], "count": 1}) if kind == "generated" else (example, other)
    )
    a, b = run("a", instances=first), run("b", instances=second, algorithms=["hig_ls1", "HIG_LS3"], repetitions=1)
    example.unlink()
    precast("merge", a, b, "--out", "joined", "--no-report")
    assert results("joined") == sorted(results(a) + results(b))
    errors = precast("run", "joined/config.yaml", "--out", ".", "--dry-run", "--workers", 1)
    assert "6 runs, 4 stored, 2 to do" in errors.stdout and "outdated" not in errors.stderr


@pytest.mark.slow
def test_different_studies_are_refused(precast, tmp_path):
    a, b = run("a"), run("b", seed=1, algorithms=[{"name": "HIG_LS1", "params": {"destroy": 1}}])
    errors = precast("merge", a, b, "--out", "c", code=2).stderr
    assert "differ in the seed (2022 and 1)" in errors and "revision of 'HIG_LS1'" in errors
    assert "no such folder" in precast("merge", a, "absent", "--out", "c", code=2).stderr
    assert not (tmp_path / "c").exists()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["runs.jsonl", "config.yaml", "inputs/plant.yaml"])
def test_a_users_own_file_is_never_overwritten(precast, write, name):
    mine = write(f"joined/{name}", "mine: yes")
    assert "Choose another --out" in precast("merge", run("a"), "--out", "joined", code=2).stderr
    assert mine.read_text() == "mine: yes"


def test_a_folder_that_is_no_study_cannot_be_merged_into_itself(precast):
    assert "no such folder" in precast("merge", "a", "--out", "a", code=2).stderr
