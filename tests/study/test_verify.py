"""`precast verify`, on studies that are as they were run, and on altered ones."""

import json
import re
import shutil

import pytest

from precast_cli.study.verification.tables import check_tables
from tests.builders import ROOT


@pytest.fixture
def study(desk):
    desk.run(algorithms=["HIG_LS2", "HIG_LS1"], stop={"evaluations": 3000}, vary={"instances.tightness": [1, 2]})
    return desk.folder / "results/study"


@pytest.fixture
def reported(desk):
    desk.run(algorithms=["HIG_LS2", "HIG_LS1"])
    desk.precast("report", "results/study", "--tables-only")
    return desk.folder / "results/study"


def alter(folder, change):
    first, *rest = (folder / "runs.jsonl").read_text().splitlines()
    line = json.loads(first)
    (folder / "runs.jsonl").write_text("\n".join([json.dumps(line | change(line)), *rest, ""]))
    return f"{line['algorithm']} on {line['instance']}, repetition 1"


def test_a_sound_study_passes_and_is_not_changed(desk, study):
    before, desk.jobs = desk.files(), []
    output = desk.precast("verify", study, "--sample", 2).stdout
    assert "Evaluated 8 stored sequences" in output and "Repeated 2 of the 8 runs" in output
    assert {job.algorithm for job in desk.jobs} == {"HIG_LS1", "HIG_LS2"}
    assert output.endswith("nothing differs.\n") and desk.files() == before


def test_a_study_whose_generated_orders_had_no_values_for_changeovers_still_passes(desk, monkeypatch):
    plant = {"format": 2, "stages": [{"name": "mould", "kind": "interruptible"}]}
    plant["stages"][0]["changeover"] = {"by": "shape", "hours": 1}
    with monkeypatch.context() as patch:
        patch.setattr("precast_cli.study.design.generator._changeover_values", lambda plant: {})
        desk.run(plant=plant)
    assert desk.precast("verify", "results/study").stdout.endswith("nothing differs.\n")
    desk.run(plant=plant)
    assert len(desk.jobs) == 2 and desk.precast("verify", "results/study").stdout.endswith("nothing differs.\n")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda line: {"tnr": line["tnr"] + 0.01}, "its stored tnr is"),
        (lambda line: {"sequence": line["sequence"][::-1]}, "but its sequence earns"),
        (lambda line: {"sequence": [*line["sequence"], "O99"]}, "unknown order 'O99'"),
        (lambda line: {"sequence": None}, "its 'sequence' is missing or damaged"),
        (lambda line: {"tnr": "high"}, "its 'tnr' is missing or damaged"),
        (lambda line: {"trace": [[0]]}, "its 'trace' is missing or damaged"),
        (lambda line: {"trace": [[0, 1e9], *line["trace"]]}, "its trace does not rise to its tnr"),
        (lambda line: {"total_tardiness": -1}, "does not give its stored total_tardiness"),
        (lambda line: {"status": "optimal"}, "called optimal"),
        (lambda line: {"setting": {"instances.tightness": 3}}, "its 'setting' is"),
        (lambda line: {"evaluations": 1}, "when repeated, it gives evaluations"),
        (lambda line: {"trace_evaluations": []}, "when repeated, it gives another trace"),
    ],
)
def test_an_altered_run_is_named(desk, study, change, message):
    run = alter(study, change)
    assert re.search(f"{run}, at instances.tightness = .*{message}", desk.precast("verify", study, code=1).stdout)


def test_a_faulty_run_comes_after_a_line_for_each_table_and_gets_its_own_advice(desk, reported):
    run = alter(reported, lambda line: {"tnr": line["tnr"] + 500})
    output = desk.precast("verify", reported, "--sample", 0, code=1).stdout
    files = re.findall(r"^  report/(\S+),", output, re.M)
    assert len(files) == len(set(files)) > 3 and "more in this file" in output
    assert output.rindex("  report/") < output.index(run) < output.index("delete the faulty lines from runs.jsonl")
    assert "precast report" not in output
    runs = reported / "runs.jsonl"
    runs.write_text(runs.read_text().partition("\n")[2])
    desk.run(algorithms=["HIG_LS2", "HIG_LS1"])
    assert len(desk.jobs) == 1
    desk.precast("report", reported, "--tables-only")
    desk.precast("verify", reported, "--sample", 0)


def test_a_true_plan_that_the_run_did_not_find_is_caught_by_repeating_it(desk, study):
    alter(study, lambda _: {"sequence": [], "tnr": 0, "trace": [], "accepted_share": 0, "total_tardiness": 0})
    alter(study, lambda _: {"mean_quote_delay": None})
    desk.precast("verify", study, "--sample", 0)
    assert "another sequence" in desk.precast("verify", study, code=1).stdout


def test_a_damaged_line_and_altered_inputs_are_named(desk, study):
    with (study / "runs.jsonl").open("a") as file:
        file.write("junk\n")
    (study / "config.yaml").write_text((study / "config.yaml").read_text() + "plant: {shift_hours: 9}\n")
    output = desk.precast("verify", study, code=1).stdout
    assert "damaged line" in output and "do not give the instances that the runs were made on: j9-01, j9-02" in output


@pytest.mark.parametrize("name", ["arpd.csv", "runs.csv", "summary.csv", "summary.md", "summary.tex"])
def test_an_altered_cell_is_named(desk, reported, name):
    path = reported / "report" / name
    rows = path.read_text().splitlines()
    last = max(number for number, row in enumerate(rows) if re.search(r"[,|&].*\d\.\d", row) and "9" in row)
    rows[last] = re.sub(r"(\d\.\d+)", r"7\1", rows[last], count=1)
    path.write_text("\n".join(rows))
    output = desk.precast("verify", reported, "--sample", 0, code=1).stdout
    assert re.search(rf"report/{name}, row \d+, column .*: it has '.*7\d", output) and "1 difference." in output
    assert output.splitlines()[-1].startswith("  precast report ")


def test_a_missing_table_or_other_line_endings_are_no_difference_but_a_missing_row_is(desk, reported):
    (reported / "report/summary.csv").unlink()
    for path in (reported / "report").iterdir():
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    desk.precast("verify", reported)
    header, _, *rest = (reported / "report/runs.csv").read_bytes().splitlines(keepends=True)
    (reported / "report/runs.csv").write_bytes(b"".join([header, *rest]))
    assert "runs.csv, before row 2: it lacks the row" in desk.precast("verify", reported, code=1).stdout


def test_only_an_older_releases_statistics_are_excused(desk, reported):
    def raise_a_number(name):
        path = reported / "report" / name
        path.write_text(re.sub(r"(\n.*,)(\d)", r"\g<1>7\2", path.read_text(), count=1))

    raise_a_number("intervals.csv")
    assert "report/intervals.csv, row 2" in desk.precast("verify", reported, "--sample", 0, code=1).stdout
    listing = reported / "report/tables.tex"
    listing.write_text(listing.read_text().partition("\n")[2])  # An older report names no revision of its statistics.
    assert "Not checked: intervals.csv. Another version" in desk.precast("verify", reported, "--sample", 0).stdout
    raise_a_number("arpd.csv")
    assert "report/arpd.csv, row 2" in desk.precast("verify", reported, "--sample", 0, code=1).stdout


def test_timed_runs_are_evaluated_but_not_repeated(desk):
    desk.run(stop={"seconds": 0.002})
    assert "2 runs cannot be repeated, because a time limit" in desk.precast("verify", "results/study").stdout


def test_a_folder_of_the_first_release_passes(desk):
    output = desk.precast("verify", ROOT / "tests/data/study-format-1").stdout
    assert "Evaluated 32" in output and "Compared 2" in output and "Repeated 16" in output
    assert "no such folder" in desk.precast("verify", "absent", code=2).stderr


@pytest.mark.slow
def test_a_users_algorithm_is_repeated_from_the_folders_own_copy(precast, tmp_path):
    source = shutil.copy(ROOT / "examples/late_acceptance.py", tmp_path / "published_with_it.py")
    text = "instances: {sizes: [9], count: 1}\nalgorithms: ['published_with_it:solve']\nstop: {evaluations: 500}"
    (tmp_path / "own.yaml").write_text(text)
    precast("run", "own.yaml", "--no-report")
    source.unlink()
    before = sorted(tmp_path.glob("results/**/*"))
    assert "Repeated 1 of the 1 run" in precast("verify", "results/own").stdout
    assert sorted(tmp_path.glob("results/**/*")) == before


def test_a_heading_that_breaks_in_another_place_is_no_difference(tmp_path, write):
    write("stored/a.tex", r"J & Best TNR \\")
    for heading, count in ((r"\shortstack[r]{Best\\TNR}", 0), (r"\shortstack[r]{Mean\\TNR}", 1)):
        write("rebuilt/a.tex", rf"J & {heading} \\")
        assert len(check_tables(tmp_path / "stored", tmp_path / "rebuilt", is_older=False).differences) == count
