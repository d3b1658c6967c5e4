"""`precast why` and `precast compare`."""

import json
import shutil
from itertools import pairwise

import pytest

from tests.builders import ROOT

FILES = "orders.csv", "--plant", "plant.yaml"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("folder", "name"),
    [("released", "plan.json"), ("released-format-2", "plan.json"), ("released-format-2", "replanned.json")],
)
def test_why_explains_the_plans_of_earlier_releases(precast, tmp_path, folder, name):
    shutil.copytree(ROOT / "tests/data" / folder, tmp_path, dirs_exist_ok=True)
    plan = json.loads((tmp_path / name).read_text())
    asked = [word for each in plan["orders"] for word in ("--order", each["order"])]
    result = precast("why", *FILES, "--from", name, *asked, "--json")
    assert "has changed" not in result.stderr
    for entry, answer in zip(plan["orders"], json.loads(result.stdout)["orders"], strict=True):
        assert (answer["order"], answer["status"] != "rejected") == (entry["order"], entry["accepted"])
        if entry["accepted"] and entry["completion"] > plan.get("now", 0):
            moments = [plan.get("now", 0), *(link["to"] for link in answer["chain"])]
            assert [(link["from"], link["to"]) for link in answer["chain"]] == list(pairwise(moments))
            assert moments[-1] == entry["completion"] and all(link["kind"] and link["what"] for link in answer["chain"])


@pytest.mark.slow
def test_why_takes_the_late_and_the_rejected_by_default(precast, example):
    precast("evaluate", example, "--out", "plan")
    text = precast("why", example, "--from", "plan").stdout
    assert [line.split(".")[0] for line in text.splitlines() if line[:1].strip()] == [
        "B is late",
        "C is late",
        "D is rejected",
    ]
    assert "'Z' is not in the order book" in precast("why", example, "--from", "plan", "--order", "Z", code=2).stderr


@pytest.mark.slow
def test_compare_without_a_plant_file(precast, example, write):
    write("long.yaml", "name: '[b]10 h'\ncost: 100\nshift_hours: 10")
    write("same.yaml", "shift_hours: 8")
    result = json.loads(precast("compare", example, "long.yaml", "same.yaml", "--json").stdout)
    tnr = json.loads(precast("solve", example, "--plant", write("p.yaml", "shift_hours: 10"), "--json").stdout)["tnr"]
    longer, same = ([each[key] for key in ("name", "tnr", "gain", "cost")] for each in result["scenarios"])
    assert result["base"]["tnr"] == 4665.7 and same == ["same", 4665.7, 0, 0]
    assert longer == ["[b]10 h", tnr, pytest.approx(tnr - 4665.7), 100]
    text = precast("compare", example, "long.yaml").stdout
    assert f"{tnr - 4765.7:,.2f}" in text and "[b]10 h" in text and "These figures are exact" in text
    assert "The bottleneck is" in precast("compare", example).stdout
    assert "absent.yaml: there is no such file" in precast("compare", example, "absent.yaml", code=2).stderr


@pytest.mark.slow
def test_compare_goes_on_from_a_plan(precast, write, tmp_path):
    precast("init", ".")
    precast("solve", *FILES, "--iterations", 5, "--out", "plan")
    write("shut.yaml", "closed: [{from: 2027-03-04, to: 2027-03-12}]")
    write("same.yaml", "name: Nothing")
    terms = "--from", "plan", "--now", "2027-03-03 07:00", "--iterations", 2, "--json"
    result = json.loads(precast("compare", *FILES, "shut.yaml", "same.yaml", *terms).stdout)
    shut, same = result["scenarios"]
    assert shut["gain"] < 0 == same["gain"] and shut["late"] > same["late"]
    assert shut["accepted"] >= len(json.loads((tmp_path / "plan/plan.json").read_text())["sequence"])
