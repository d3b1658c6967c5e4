"""The manual, held against the project."""

import csv
import re
import subprocess
import sys
from itertools import groupby

import pytest

from precast_cli import load_study
from precast_cli.cli import main
from precast_cli.report.claims.article import judge_claims
from precast_cli.report.measures.results import Results
from precast_cli.report.measures.traces import BUDGETS
from precast_cli.study.config import Config
from tests.builders import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "results/README.md"]
OPTIONS_OF_OTHER_PROGRAMS = {"--constraint", "--editable", "--host", "--no-deps", "--nthreads"}
OPTIONS_OF_BENCHMARKS = {"--figures", "--optima", "--program"}
each_page = pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def options_of(name):
    words = (word for param in main.get_command(None, name).params for word in param.opts)
    return {"--help", *(word for word in words if word.startswith("--"))}


@each_page
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)(?:#([^)]*))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (path, anchor)


@each_page
def test_every_named_file_of_the_project_exists(page):
    folders = "benchmarks|configs|examples|instances|precast_cli|tests"
    for path in re.findall(rf"(?<![\w/])(?:{folders})/[\w/.-]*[\w/]", page.read_text()):
        assert (ROOT / path).exists(), path


@each_page
def test_every_command_has_the_options_that_it_is_given(page):
    for name, rest in re.findall(r"(?:`|^    (?:\$ )?)precast ([a-z-]+)([^`#\n]*)", page.read_text(), re.M):
        assert name in main.list_commands(None)
        assert set(re.findall(r"--[a-z-]+", rest)) <= options_of(name), rest


def test_the_manual_names_every_option_and_no_other():
    named = {option for page in PAGES for option in re.findall(r"--[a-z][a-z-]*", page.read_text())}
    assert named - OPTIONS_OF_OTHER_PROGRAMS - OPTIONS_OF_BENCHMARKS == set().union(
        *map(options_of, main.list_commands(None))
    )


def test_the_manual_has_every_key_of_a_config():
    section = (ROOT / "docs/studies.md").read_text().partition("## Configs")[2].partition("###")[0]
    first_cells = " ".join(re.findall(r"^\| (`.*?) \|", section, re.M))
    assert set(re.findall(r"`(\w+)`", first_cells)) == set(Config.model_fields)


def test_the_readmes_first_screen_has_the_three_commands_and_both_tables():
    screen = "\n".join((ROOT / "README.md").read_text().splitlines()[:35])
    commands = ["precast gen-instances", "precast run configs/table4.yaml", "precast report results/"]
    others = ["make demo", "make test", "report/table3.md", "report/table4.md", "our reconstruction"]
    assert [each for each in commands + others if each not in screen] == []


def test_every_quoted_interval_is_in_a_committed_report():
    reports = "".join(path.read_text() for path in ROOT.glob("results/*/report/claims.md"))
    quoted = re.findall(r"[\d.]+ \(-?[\d.]+ to [\d.]+\)", (ROOT / "docs/replication.md").read_text())
    assert quoted and [each for each in quoted if each not in reports] == []


def reported(study, table):
    return list(csv.DictReader((ROOT / f"results/{study}/report/{table}.csv").read_text("utf-8-sig").splitlines()))


def quoted_table(page, first_heading):
    """The algorithms that head its columns, and the figures in each row."""
    table = re.search(rf"^\| {first_heading} \|.*\n(?:\|.*\n)+", (ROOT / page).read_text(), re.M)[0]
    header, _, *rows = table.splitlines()
    return re.findall(r"`(\w+)`", header), [re.findall(r"\d\.\d{3}", row) for row in rows]


def means(row, labels):
    return [f"{float(row[f'{label} mean']):.3f}" for label in labels]


def test_the_manual_has_the_reports_arpd():
    summary = reported("table4-published", "summary")
    labels, (*rows, limits) = quoted_table("docs/replication.md", "J")
    assert rows == [means(row, labels) for row in summary]
    intervals = {row["Algorithm"]: row for row in reported("table4-published", "intervals")}
    assert limits == [f"{float(intervals[label][end]):.3f}" for label in labels for end in ("95% from", "to")]
    labels, rows = quoted_table("README.md", r"Orders \(J\)")
    assert rows == [means(row, labels) for row in summary]


def test_the_replication_has_the_arpd_of_the_study_by_evaluations():
    arpd = load_study(ROOT / "results/table4-evaluations-published").arpd
    by_size = arpd.pivot_table("arpd_mean", "size", "algorithm")
    labels, rows = quoted_table("docs/replication.md", r"Orders \(J\)")
    assert rows == [[f"{row[label]:.3f}" for label in labels] for row in [*by_size.to_dict("records"), by_size.mean()]]


@pytest.mark.slow
def test_the_page_on_future_work_has_the_tables_that_its_script_prints():
    printed = subprocess.check_output([sys.executable, ROOT / "benchmarks/future_work.py"], text=True)
    page = (ROOT / "docs/future-work.md").read_text()
    assert re.findall(r"^\| .*", page, re.M) == re.findall(r"^\| .*", printed, re.M) != []


def test_the_replication_has_the_reports_gaps_to_the_optimum():
    proved = [row for row in reported("table4-published", "gaps") if row["Gap to"] == "proved optimum"]
    labels, rows = quoted_table("docs/replication.md", r"J \| Instances")
    assert rows == [means(row, labels) for row in proved]


def test_the_replication_has_the_reports_effect_of_the_acceptance_rule():
    arpd = load_study(ROOT / "results/acceptance-published").arpd
    summary = {f"{row.algorithm} mean": row.arpd_mean for row in arpd.itertuples()}
    labels, rows = quoted_table("docs/replication.md", "Rule")
    assert rows == [means(summary, labels), means(summary, [f"{label[4:]}-annealed" for label in labels])]


def verdicts_in_words(rows, column):
    """A cell for each claim, as in "Holds at J = 50 and 70"."""
    cells = []
    for _, group in groupby(rows, key=lambda row: row["No."]):
        found = [(row["J"], row[column]) for row in group]
        sizes = {each: [size for size, verdict in found if verdict == each] for each in ("holds", "does not hold")}
        listed = {each: " and ".join(", ".join(at).rsplit(", ", 1)) for each, at in sizes.items() if at}
        cells.append("; ".join(f"{each.capitalize()} at J = {at}" for each, at in listed.items()) or "Undecided")
    return cells


@pytest.mark.slow
def test_the_replication_has_the_reports_verdicts_at_each_budget():
    by_budget = reported("table4-published", "claims-by-budget")
    claims = judge_claims(Results.load(ROOT / "results/table4-annealed-tenth"))
    annealed = [
        {"No.": claim.number, "J": each.size, "is": each.verdict} for claim in claims for each in claim.findings
    ]
    columns = [verdicts_in_words(by_budget, f"Share of the time limit {share}") for share in reversed(BUDGETS)]
    page = (ROOT / "docs/replication.md").read_text()
    for cells in zip(*columns, verdicts_in_words(annealed, "is"), strict=True):
        assert f" | {' | '.join(cells)} |\n" in page
