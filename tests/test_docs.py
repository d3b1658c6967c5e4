"""The manual, held against the project."""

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
