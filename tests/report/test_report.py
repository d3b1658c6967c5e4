import csv
import math
import random
import re
import subprocess

import pandas as pd
import pytest

from precast_cli.report.contents import contents_of
from precast_cli.report.measures.enumeration import rule_against_enumeration
from precast_cli.report.measures.taguchi import main_effects
from precast_cli.report.measures.traces import SHARES, tnr_by_share
from precast_cli.report.tables.anytime import budget_table
from precast_cli.report.tables.comparison import arpd_summary, due_date_table, gap_table, rpd_table
from precast_cli.report.tables.processors import processor_table
from tests.browser import need, opened

TWO = ["HIG_VNA", "HIG_LS1"]


def test_table_4_by_hand(made_up):
    # The best on the first instance is 200, so 180 and a mean of 140 are 10% and 30% below it. The second is all 0.
    values = {"HIG_VNA": [200, 190], "HIG_LS1": [180, 100]}
    results = made_up(
        TWO, lambda run: values[run.algorithm.name][run.repetition - 1] * (run.instance.name == "j5-01"), [5], 2, 2
    )
    rows = rpd_table(results).rows
    assert [row.values for row in rows] == [
        [5, "j5-01", 200, 0, 2.5, 10, 30],
        [5, "j5-02", 0, 0, 0, 0, 0],
        [5, "ARPD", math.nan, 0, 1.25, 5, 15],
        ["All", "ARPD", math.nan, 0, 1.25, 5, 15],
    ]
    assert [row.best for row in rows] == [{3, 4}, {3, 4, 5, 6}, {3, 4}, {3, 4}]


def test_an_algorithm_that_skips_a_size_is_not_ranked_over_all_sizes(made_up):
    algorithms = ["HIG_VNA", {"name": "EXACT", "max_orders": 5}]
    results = made_up(algorithms, lambda run: 100 if run.algorithm.name == "EXACT" else 90, [5, 6], 1, 1)
    for table in (arpd_summary(results), rpd_table(results)):
        last = table.rows[-1]
        assert last.values[-4:] == pytest.approx([5, 5, math.nan, math.nan], nan_ok=True)
        assert last.best == {len(last.values) - 4, len(last.values) - 3}
    rankings = [row.values[-1] for row in budget_table(results, {"all": results}).rows]
    assert rankings == ["EXACT < HIG_VNA", "HIG_VNA", "HIG_VNA"]


def test_a_worse_loss_has_a_positive_rpd(made_up):
    results = made_up(TWO, lambda run: -100 if run.algorithm.name == "HIG_VNA" else -150, [5], 1, 1)
    assert results.arpd["arpd_mean"].tolist() == [0, 50]


def test_table_3_by_hand(made_up):
    def outcome(run):
        return (
            {"tnr": 100, "seconds": 4}
            if run.algorithm.name == "HIG_ENUM"
            else {"tnr": 98 + run.repetition, "seconds": 3}
        )

    results = made_up(["HIG_VNA", "HIG_ENUM"], outcome, [5], 1, 2, {"iterations": 1})
    assert due_date_table(rule_against_enumeration(results)).rows[-1].values == [
        5,
        "Mean",
        100,
        99.5,
        3,
        100,
        100,
        4,
        0,
        0.5,
        25,
    ]


def test_processors_by_hand(made_up):
    def outcome(run):
        cpu, evaluations = ("slow", 2e6) if run.instance.name == "j5-03" else ("fast", 6e6)
        counted = evaluations * run.repetition * (run.algorithm.name == "HIG_VNA")
        return {"tnr": 1, "cpu": cpu, "seconds": 2, "wall_seconds": 1 + run.repetition, "evaluations": counted}

    table = processor_table(made_up(TWO, outcome, [5], 3, 2))
    assert [table.texts(row) for row in table.rows] == [
        ["5", "fast", "2", "1.25", "1.50", "4.50", ""],
        ["5", "slow", "1", "1.25", "1.50", "1.50", ""],
    ]


def test_a_run_too_short_for_the_clock_has_no_speed(made_up):
    table = processor_table(
        made_up(TWO, lambda run: {"tnr": 1, "seconds": 0, "wall_seconds": 1, "cpu": None}, [5], 1, 1)
    )
    assert table.texts(table.rows[0]) == ["5", "not known", "1", "", "", "", ""]


def test_gaps_tell_proofs_from_bounds(made_up):
    def outcome(run):
        return {"tnr": 100, "bound": 100 if run.instance.size == 5 else 125} if run.algorithm.name == "AUTO" else 90

    rows = gap_table(made_up(["AUTO", "HIG_VNA"], outcome, [5, 9], 1, 1)).rows
    assert [row.values for row in rows] == [[5, "proved optimum", 1, 0, 10], [9, "upper bound", 1, 20, 28]]


def test_traces_are_read_as_steps(made_up):
    results = made_up(TWO[:1], lambda run: {"tnr": 9, "trace": [[0.004, 5], [1.0, 9]]}, [5], 1, 1, {"seconds": 2})
    for share, value in zip(SHARES, tnr_by_share(results.runs)[0], strict=True):
        assert str(value) == ("nan" if share < 0.002 else "5.0" if share < 0.5 else "9.0")


def test_main_effects_find_a_planted_optimum(made_up):
    def outcome(run):
        return 1000 - abs(run.algorithm.params["destroy"] - 4) - 10 * run.algorithm.params["temperature"]

    algorithm = {"name": "HIG_VNA", "levels": {"destroy": [2, 4, 8], "temperature": [0.3, 0.2, 0.1]}}
    (effects,) = main_effects(made_up([algorithm], outcome, [5], 2, 1))
    assert effects.chosen == {"destroy": 4, "temperature": 0.1} and effects.at_edge == ["temperature"]
    assert effects.levels["mean_rpd"].tolist() == pytest.approx([100 * loss / 999 for loss in (3, 1, 5, 4, 3, 2)])


def test_a_fixed_parameter_is_not_shown_as_tuned(made_up):
    algorithm = {"name": "HIG_VNA", "params": {"temperature": 0}, "levels": {"destroy": [2, 4, 8]}}
    contents = contents_of(made_up([algorithm], lambda run: 1000 - run.algorithm.params["destroy"], [5], 1, 1))
    cells = dict(zip((heading.title for heading in contents.main.headings), contents.main.rows[0].values, strict=True))
    assert (cells["Chosen by tuning"], cells["Fixed, not tuned"]) == ("destroy 2", "temperature 0")
    assert contents.effects[0].chosen == {"temperature": 0, "destroy": 2}
    assert "outside the range that was tried for destroy of HIG_VNA" in contents.finding and not contents.repeats


def test_different_cpus_are_a_caveat_only_for_timed_runs(made_up):
    for stop, expected in (({"seconds": 1}, True), ({"iterations": 1}, False)):
        results = made_up(TWO, lambda run: {"tnr": 1, "cpu": f"cpu {run.repetition}"}, [5], 1, stop=stop)
        assert any("different CPU models" in caveat for caveat in results.caveats) == expected


def test_instances_may_each_have_a_cpu_of_their_own(made_up):
    assert not made_up(TWO, lambda run: {"tnr": 1, "cpu": run.instance.name}, [5], 3).caveats


def test_a_report_has_both_rpds_and_only_the_runs_that_count(made_up, precast, write, tmp_path):
    write("known.csv", "Orders;TNR\nj5-01.csv;250,0\nj5-02;50\nelse.csv;1\n")
    made_up(TWO, lambda run: 200 if run.algorithm.name == "HIG_VNA" else 100, [5], 2, 1, best_known="known.csv")
    lines = (tmp_path / "runs.jsonl").read_text()
    write("runs.jsonl", lines + lines.replace('"key": "', '"key": "outdated'))
    (tmp_path / "known.csv").unlink()
    precast("report", ".", "--tables-only")
    assert pd.read_csv(tmp_path / "report/arpd.csv")["arpd_mean"].tolist() == [10, 55]
    assert pd.read_csv(tmp_path / "report/table4-own-best.csv")["HIG_LS1 mean"].tolist() == [50] * 4
    assert pd.read_csv(tmp_path / "report/table4.csv")["Best known"].tolist()[:2] == [250, 200]
    runs = pd.read_csv(tmp_path / "report/runs.csv")
    assert runs[["scored", "ruled_out"]].isna().all(axis=None)
    assert runs[["rpd", "rpd_own_best"]].to_numpy().tolist() == [[20, 0], [60, 50], [0, 0], [50, 50]]


def test_known_optima_and_bounds_give_gaps_unless_a_run_beats_them(made_up, write):
    rows = "j5-01,250,Ja,\nj5-02,200,no,500\nj5-02,100,,400\nj5-03,150,yes,\nj5-04,200,no,\nj5-05,199.996,yes,"
    write("known.csv", f"orders,tnr,Proved,upper bound\n{rows}")
    results = made_up(
        TWO, lambda run: 200 if run.algorithm.name == "HIG_VNA" else 100, [5], 5, 1, best_known="known.csv"
    )
    assert [row.values for row in gap_table(results).rows] == [
        [5, "upper bound", 1, 50, 75],
        [5, "proved optimum", 2, 10, 55],
    ]
    assert results.caveats == ["A run beats the known optimum or bound of j5-03, so that is left out."]


def test_a_report_of_no_runs_keeps_the_last_one(made_up, precast, tmp_path):
    made_up(TWO, lambda run: 100, [5], 1, 1)
    precast("report", ".", "--tables-only")
    table = (tmp_path / "report/table4.csv").read_text()
    (tmp_path / "runs.jsonl").unlink()
    assert "is kept in" in precast("report", ".", "--tables-only").stderr
    assert [path.read_text() for path in tmp_path.glob("report*/table4.csv")] == [table]


def test_overruns_are_a_caveat(made_up):
    results = made_up(TWO, lambda run: {"tnr": 1, "seconds": 1 + TWO.index(run.algorithm.name)}, [5], 1)
    assert results.caveats == ["3 runs went on over 10% past the time limit (HIG_LS1)."]


@pytest.mark.slow
@pytest.mark.parametrize("finished", [0, 1])
def test_a_study_that_has_barely_begun_gets_a_page(made_up, precast, tmp_path, finished):
    left = iter([5] * finished)
    made_up([*TWO, "HIG_LS2", "HGA_VNA"], lambda run: next(left, None), [5, 20], 2, 1)
    assert f"{16 - finished} of 16 runs are missing" in precast("report", ".").stdout
    assert "Missing: HIG_LS1 on j5-01" in (tmp_path / "report/index.html").read_text()


@pytest.mark.slow
def test_awkward_labels_stay_text_everywhere(made_up, precast, tmp_path):
    labels = ["HIG_VNA", "a&b", "_$x^$ 50% #1 \\end{table}", "<b>[red]|", "=1+1", "算法", "NA", "007"]
    rng = random.Random(1)
    algorithms, title = [{"name": "HIG_VNA", "label": label} for label in labels], "<script>alert(1)</script> & co"
    made_up(algorithms, lambda run: rng.randint(90, 100), [5], 3, title=title, description=title)
    printed = precast("report", ".").stdout
    assert all(label in printed for label in labels)
    report = tmp_path / "report"
    rows = csv.DictReader((report / "arpd.csv").read_text("utf-8-sig").splitlines())
    assert [row["algorithm"].lstrip("'") for row in rows] == labels
    assert r"\<b\>\[red\]\| max" in (report / "table4.md").read_text()
    assert all((report / f"figure{n}.{kind}").stat().st_size > 5000 for n in range(2, 6) for kind in ("png", "pdf"))
    with opened(report / "index.html") as page:
        assert page.title() == page.inner_text("h1") == page.inner_text(".description") == title
        assert page.locator("#table4 th.group").all_inner_texts()[1:] == labels
        assert page.eval_on_selector_all("img", "images => images.filter(image => image.naturalWidth).length") == 7
        assert page.locator("#table4 tbody tr:has(b)").count() == 5
    latex = subprocess.run(
        [need("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "tables.tex"], cwd=report, capture_output=True
    )
    assert latex.returncode == 0, latex.stdout[-1500:]
    labels = re.findall(r"\\newlabel\{(.*?)\}", (report / "tables.aux").read_text())
    assert "tab:made-up:table4" in labels and len(set(labels)) == len(labels)
