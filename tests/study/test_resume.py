import errno
import json
import shutil
from itertools import groupby

import pandas as pd
import pytest

from precast_cli import __version__
from precast_cli.report.measures.results import Results
from tests.builders import ROOT
from tests.processes import Lab


@pytest.mark.slow
def test_growing_and_reordering_a_config_keeps_every_run(lab):
    lab.run()
    before = lab.records()
    assert [record["repetition"] for record in before] != [1, 2, 3, 1, 2, 3]
    renamed = lab.scripted | {"label": "renamed"}
    lab.configure(algorithms=["HIG_LS1", renamed], instances={"sizes": [5, 8], "count": 2}, repetitions=4)
    assert "outdated" not in lab.run()
    assert lab.calls == 16
    assert lab.records()[:6] == [record | {"algorithm": "renamed"} for record in before]
    assert "0 to do" in lab.run()
    assert (len(lab.records()), lab.calls) == (32, 16)


@pytest.mark.slow
def test_outdated_runs_are_named_kept_and_never_mixed_in(lab, example):
    (lab.folder / "other.csv").write_text(example.read_text().replace("1400", "1500"))
    lab.configure(instances=["orders.csv", "oth*.csv"], repetitions=1, stop={"seconds": 0.02})
    lab.run()
    original = example.read_text()
    example.write_text(original.replace("1600", "9600"))
    assert "1 because the instance or its plant has changed (orders)" in lab.run()
    assert "--time-scale has changed (0.02 s is now 0.01 s)" in lab.run("--time-scale", "0.5")
    results = Results.load(lab.study)
    assert results.runs["limit"].tolist() == [0.01, 0.01]
    assert any("scaled by 0.5" in caveat for caveat in results.caveats)
    stored = len(lab.records())
    example.write_text(original)
    assert "0 to do" in lab.run()
    assert len(lab.records()) == stored
    assert "They stay" not in lab.run("--prune")
    assert len(lab.records()) == 2
    (pruned,) = lab.study.glob("pruned-*.jsonl")
    assert "restored runs count in no table" in lab.run("--restore", str(pruned))


@pytest.mark.slow
def test_a_forgotten_time_scale_costs_nothing(lab):
    lab.configure(repetitions=1, stop={"seconds": 0.2})
    lab.run("--time-scale", "0.1")
    finished = lab.records()
    assert "give --time-scale 0.1, as before" in lab.run("--dry-run")
    errors = lab.run("--prune")
    assert errors.index("give --time-scale 0.1, as before") < errors.index("2 to do")
    (kept,), (pruned,) = lab.study.glob("report-20*"), lab.study.glob("pruned-20*.jsonl")
    assert (
        "scaled by 0.1" in (kept / "table4.md").read_text() and "time_scale: 0.1" in (kept / "config.yaml").read_text()
    )
    assert lab.records(pruned.name) == finished and f"--restore {pruned.relative_to(lab.folder)}" in errors
    assert "0 to do" in lab.run("--time-scale", "0.1", "--restore", str(pruned))
    assert lab.calls == len(lab.records()) == 4


@pytest.mark.slow
def test_an_instances_runs_go_together_in_shuffled_order(lab):
    lab.configure(repetitions=8, instances={"sizes": [5, 8], "count": 2})
    lab.run()
    blocks = [
        [record["repetition"] for record in group] for _, group in groupby(lab.records(), lambda r: r["instance"])
    ]
    assert [sorted(block) for block in blocks] == [list(range(1, 9))] * 4
    assert len({tuple(block) for block in blocks}) == 4


@pytest.mark.slow
def test_a_folder_reruns_anywhere_without_its_sources(lab, tmp_path_factory, example):
    text = example.read_text()
    for name, content in (("a/book.csv", text), ("b/book.csv", text.replace("1600", "1700")), ("a/~$book.csv", "junk")):
        (lab.folder / name).parent.mkdir(exist_ok=True)
        (lab.folder / name).write_text(content)
    (lab.folder / "plant.yaml").write_text("shift_hours: 9")
    (lab.folder / "known.csv").write_text("orders,tnr\norders.csv,9000\n")
    (lab.folder / "own.py").write_text("def solve(instance, stop, rng, params):\n    return rng.permutation(4)\n")
    files = {"instances": ["[ab]/*.csv", "orders.csv"], "plant": "plant.yaml", "best_known": "known.csv"}
    lab.configure(**files, algorithms=["own:solve"], stop={"seconds": 1})
    lab.run("--time-scale", "0.5")
    before, elsewhere = lab.results(), Lab(tmp_path_factory.mktemp("elsewhere"))
    shutil.move(lab.study, elsewhere.folder / "moved")
    shutil.rmtree(lab.folder)
    assert "0 to do" in elsewhere.run("--out", ".", "--name", "moved", config="moved/config.yaml")
    assert "9 to do" in elsewhere.run("--name", "lab", config="moved/config.yaml")
    assert elsewhere.results() == before
    assert Results.load(elsewhere.study).best_known == {"orders": 9000}


@pytest.mark.slow
def test_a_released_folder_reports_as_it_did_and_keeps_its_unchanged_runs(precast, tmp_path):
    released = ROOT / "tests/data/study-format-1"
    folder = shutil.copytree(released, tmp_path / "results/released-study", ignore=shutil.ignore_patterns("report"))
    assert "earlier revision of HGA_LS2, HGA_VNA" in precast("report", folder, "--tables-only").stdout
    assert (folder / "report/arpd.csv").read_bytes() == (released / "report/arpd.csv").read_bytes()
    then, now = (pd.read_csv(each / "report/table4.csv", dtype={"J": str}) for each in (released, folder))
    assert now[then.columns][:-1].equals(then)

    errors = precast("run", released / "config.yaml", "--workers", 1, "--no-report").stderr
    assert "16 because another revision of the algorithm made them (HGA_LS2, HGA_VNA)" in errors
    assert "16 stored, 16 to do" in errors
    runs = Results.load(folder).runs
    assert runs.groupby("algorithm")["version"].agg(set).to_dict() == {
        **{name: {"1.0.0"} for name in ("HIG_VNA", "HIG_LS2")},
        **{name: {__version__} for name in ("HGA_VNA", "HGA_LS2")},
    }
    assert len(list(folder.glob("report-20*/table4.csv"))) == 1


@pytest.mark.slow
def test_a_file_system_without_locks_takes_a_study(lab, precast, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", refuse)
    assert "without locks" in precast("run", "lab.yaml", "--no-report", "--workers", 1).stderr
    assert len(lab.records()) == 6


@pytest.mark.slow
def test_editing_an_algorithm_outdates_its_runs_but_a_comment_does_not(lab):
    lab.configure(repetitions=1)
    lab.run()
    source = lab.folder / "scripted.py"
    source.write_text(source.read_text() + "# A comment.\n")
    assert "0 to do" in lab.run()
    source.write_text(source.read_text().replace("rng.permutation", "range"))
    assert "2 because the algorithm's parameters or code have changed (mine)" in lab.run()


@pytest.mark.slow
def test_the_folder_alone_is_enough_for_a_report(lab, precast, tmp_path):
    lab.configure(algorithms=["HIG_VNA", "HIG_ENUM"], repetitions=2)
    lab.run()
    wanted = {"instance", "size", "algorithm", "repetition", "seed", "tnr", "sequence", "seconds", "wall_seconds"}
    assert wanted | {"iterations", "evaluations", "trace", "cpu"} <= lab.records()[0].keys()
    assert {"format", "config", "versions", "commit", "cpu"} <= json.loads(
        (lab.study / "study.json").read_text()
    ).keys()
    shutil.move(lab.study, tmp_path / "elsewhere/moved")
    (lab.folder / "lab.yaml").unlink()
    assert "Table 3" in precast("report", "elsewhere", "--tables-only").stdout
    assert (
        (tmp_path / "elsewhere/moved/report/arpd.csv")
        .read_text()
        .startswith("size,algorithm,arpd_max,arpd_mean\n8,HIG_VNA,")
    )


@pytest.mark.slow
def test_tuning_runs_its_array_and_writes_config_lines(lab, precast):
    lab.configure(
        algorithms=[{"name": "HIG_LS2", "levels": {"destroy": [1, 3], "temperature": [0, 0.5]}}], repetitions=1
    )
    assert "Use 'precast tune'" in precast("run", "lab.yaml", code=2).stderr
    assert "Main effects" in precast("tune", "lab.yaml", "--workers", 1).stdout
    assert len(lab.records()) == 8 and (lab.study / "report/effects.png").exists()
    rest = "instances: {sizes: [8], count: 1}\nstop: {seconds: 1}\n"
    (lab.folder / "tuned.yaml").write_text((lab.study / "report/params.yaml").read_text() + rest)
    assert "1 runs" in precast("run", "tuned.yaml", "--dry-run").stdout
