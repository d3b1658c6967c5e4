"""The manual, held against the project."""

import csv
import re

import pytest

from precast_cli.cli import main
from precast_cli.study.config import Config
from tests.builders import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
OPTIONS_OF_OTHER_PROGRAMS = {"--constraint", "--editable", "--host", "--no-deps", "--nthreads"}
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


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
    assert named - OPTIONS_OF_OTHER_PROGRAMS == set().union(*map(options_of, main.list_commands(None)))


def test_the_manual_has_every_key_of_a_config():
    section = (ROOT / "docs/studies.md").read_text().partition("## Configs")[2].partition("###")[0]
    first_cells = " ".join(re.findall(r"^\| (`.*?) \|", section, re.M))
    assert set(re.findall(r"`(\w+)`", first_cells)) == set(Config.model_fields)


@pytest.mark.parametrize("page", ["README.md", "docs/replication.md"])
def test_every_quoted_interval_is_in_a_committed_report(page):
    reports = "".join(path.read_text() for path in ROOT.glob("results/*/report/claims.md"))
    quoted = re.findall(r"[\d.]+ \(-?[\d.]+ to [\d.]+\)", (ROOT / page).read_text())
    assert quoted and [each for each in quoted if each not in reports] == []


def test_the_replication_has_the_reports_arpd():
    section = (ROOT / "docs/replication.md").read_text().partition("## The comparison")[2].partition("\n## ")[0]
    (_, *labels), *rows = (re.findall(r"[\w.]+", line) for line in re.findall(r"^\| \w+ \|.*", section, re.M))
    summary = (ROOT / "results/table4-published/report/summary.csv").read_text("utf-8-sig").splitlines()
    assert rows == [
        [row["J"], *(f"{float(row[f'{label} mean']):.3f}" for label in labels)] for row in csv.DictReader(summary)
    ]
