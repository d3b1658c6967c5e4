"""Slips and edits of a planner's week. Each folder's `case.json` has commands, and what the last of them must give."""

import json
import shlex
import shutil

import pytest
from click.testing import CliRunner

from precast_cli.cli import main
from tests.builders import ROOT

CASES = sorted((ROOT / "tests/data/week").iterdir())


def test_no_case_is_lost():
    assert len(CASES) == 19


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_the_case_holds(folder, precast, tmp_path):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    case = json.loads((folder / "case.json").read_text("utf-8"))
    *earlier, last = map(shlex.split, case["steps"])
    for step in earlier:
        precast(*step)
    result = CliRunner().invoke(main, [*last, "--json"], catch_exceptions=False)
    assert case.get("must_say", "").casefold() in result.stderr.casefold()
    if result.exit_code == 2 and case.get("may_refuse"):
        assert result.stderr.startswith("Error: ")
        return
    assert result.exit_code == 0, result.stderr
    plan = json.loads(result.stdout)
    completions = {each["order"]: each["completion"] for each in plan["orders"]}
    assert completions.items() >= case.get("completion", {}).items() and plan["tnr"] == case.get("tnr", plan["tnr"])
    if "must_print" in case:
        printed = precast(*last).stdout
        assert case["must_print"] in printed and case["must_not_print"] not in printed
