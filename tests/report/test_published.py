"""The published studies in `results/`, and the parts of their reports that are committed."""

import re
import shutil
import subprocess
from functools import cache

import pytest

from precast_cli.study.config import read_config
from precast_cli.study.folder.manifest import read_manifest
from tests.browser import linked_files
from tests.builders import ROOT

RESULTS = ROOT / "results"
STUDIES = re.findall(r"^!/results/([\w-]+)/$", (ROOT / ".gitignore").read_text(), re.M)
WITH_A_PAGE = ["table3-published", "table4-published"]


@cache
def committed_reports():
    if not (ROOT / ".git").exists():
        pytest.skip("needs a git checkout")
    listed = subprocess.check_output(["git", "ls-files", "results/*/report/*"], cwd=ROOT, text=True)
    return {ROOT / line for line in listed.splitlines()}


def without_pictures(path):
    return re.sub(r"base64,[^\"]*", "", path.read_text("utf-8"))


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_committed_tables_and_pages_come_from_the_committed_runs(precast, tmp_path, name, blank_figures):
    """If this fails after a change to the report, run `precast report results/` and commit what it changes."""
    shutil.copytree(RESULTS / name, tmp_path / name, ignore=shutil.ignore_patterns("report"))
    assert "missing" not in precast("report", name).stdout
    texts = [path for path in committed_reports() if path.parts[-3] == name and path.suffix not in (".png", ".pdf")]
    assert texts
    for path in texts:
        assert without_pictures(path) == without_pictures(tmp_path / path.relative_to(RESULTS)), path


def test_git_keeps_just_what_the_two_pages_and_the_manual_link():
    linked = set().union(*(linked_files(RESULTS / name / "report/index.html") for name in WITH_A_PAGE))
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), RESULTS / "README.md"]:
        paths = re.findall(r"\]\(([^)#]*/report/[^)#]*)", page.read_text())
        linked |= {(page.parent / path).resolve() for path in paths}
    assert {path.resolve() for path in committed_reports()} == {path.resolve() for path in linked}


@pytest.mark.parametrize("name", STUDIES)
def test_a_published_study_has_its_configs_title_and_description(name):
    config, manifest = read_config(ROOT / f"configs/{name.rpartition('-')[0]}.yaml"), read_manifest(RESULTS / name)
    assert config.title and (config.title, config.description) == (manifest.title, manifest.description)


@pytest.mark.slow
def test_runs_of_the_published_baseline_give_the_same_plans_on_this_machine(precast, tmp_path):
    """Others set their algorithms against these runs, so a change to a plan needs a new revision."""
    name = "table4-evaluations-published"
    shutil.copytree(RESULTS / name, tmp_path / name, ignore=shutil.ignore_patterns("report"))
    printed = precast("verify", name, "--sample", 6, "--workers", 1).stdout
    assert "Repeated 6 of the 2,400 runs" in printed and printed.endswith("nothing differs.\n")
