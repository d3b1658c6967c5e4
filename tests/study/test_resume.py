import json
import shutil

from precast_cli.report.measures.results import Results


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
    lab.run("--prune")
    assert len(lab.records()) == 2


def test_editing_an_algorithm_outdates_its_runs_but_a_comment_does_not(lab):
    lab.configure(repetitions=1)
    lab.run()
    source = lab.folder / "scripted.py"
    source.write_text(source.read_text() + "# A comment.\n")
    assert "0 to do" in lab.run()
    source.write_text(source.read_text().replace("rng.permutation", "range"))
    assert "2 because the algorithm's parameters or code have changed (mine)" in lab.run()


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
