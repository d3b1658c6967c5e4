"""The public API, as a program or a notebook uses it."""

import re
import subprocess
import sys
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import partial

import numpy as np
import pandas as pd
import pytest

import precast_cli
from precast_cli import (
    InputError,
    Order,
    Plant,
    PrecastError,
    Scans,
    compare,
    evaluate,
    generate,
    load_study,
    read_instance,
    read_scenario,
    run_study,
    solve,
    why,
)
from tests.builders import ROOT

BOOK = generate(8)
FRAME = pd.read_csv(ROOT / "instances/j20-01.csv")
STUDY = {"instances": {"sizes": [5], "count": 2}, "algorithms": ["HIG_LS1"], "stop": {"iterations": 2}}


def test_the_public_names():
    released = "InputError Instance Interrupted NoPlanError Plan PrecastError Scans Stop __version__ evaluate"
    names = f"{released} read_instance solve Order Plant Study generate load_study run_study Quote quote replan".split()
    names += ["Closure", "Kind", "Line", "QuantityMeans", "Quoting", "Resource", "Stage"]  # What a Plant hands out.
    names += ["Booking", "Change", "Faults", "LatePromise", "Piece", "Price", "Report", "Run", "Delay", "LateDate"]
    names += ["Changeover", "Moves", "QuoteCostFrom", "UnitUse", "write_plan"]
    names += ["why", "Explanation", "Link", "Remedy", "compare", "read_scenario", "Scenario", "Comparison", "Outcome"]
    assert sorted(precast_cli.__all__) == sorted(names) and set(names) <= set(dir(precast_cli))
    assert all(hasattr(precast_cli, name) for name in names)
    assert isinstance(BOOK.orders[0], Order) and isinstance(BOOK.plant, Plant)


def test_generate_gives_what_gen_instances_writes():
    assert generate(30, 4) == read_instance(ROOT / "instances/j30-04.csv") != generate(30, 4, seed=1)


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.astype(str),
        FRAME.convert_dtypes(),
        FRAME.set_index("order"),
        FRAME.astype({"mould": "float32", "type": "category"}).rename(columns=str.upper),
        FRAME.assign(cast=pd.to_timedelta((FRAME["cast"] * 60).round(), "min"), required=False),
    ],
)
def test_a_frame_reads_as_its_file_does(frame):
    assert read_instance(frame).orders == generate(20).orders


def test_a_dict_reads_as_its_file_does(write):
    path = write("plant.yaml", "start: 2027-03-01 07:30\nshift_hours: 7.5\nworkdays: mon-tue\nholidays: [2027-03-09]")
    keys = {"start": datetime(2027, 3, 1, 7, 30), "workdays": ("mon", "tue"), "holidays": [date(2027, 3, 9)]}
    dated = FRAME.assign(deadline=pd.Timestamp("2027-04-01 09:30"))
    dated.loc[2, "deadline"] = pd.NaT
    for shift in (7.5, np.float32(7.5), "7:30", timedelta(minutes=450)):
        instance = read_instance(dated, keys | {"shift_hours": shift})
        assert instance.plant == read_instance(FRAME, path).plant
    assert (instance.orders[0].deadline, instance.orders[2].deadline) == ((31 * 24 + 2) * 60, None)


def test_a_function_is_an_algorithm():
    def backwards(instance, stop, rng, params, step=1):
        return [order.name for order in instance.orders][:: -step * params.get("step", 1)]

    assert solve(BOOK, backwards).sequence == evaluate(BOOK, range(7, -1, -1)).sequence
    assert solve(BOOK, backwards).run.algorithm.endswith("backwards")
    expected = evaluate(BOOK, [7, 5, 3, 1]).sequence
    assert (
        solve(BOOK, partial(backwards, step=2)).sequence
        == solve(BOOK, backwards, params={"step": 2}).sequence
        == expected
    )


@pytest.mark.parametrize("plant", ["", "start: 2027-03-01 07:30"])
def test_a_plans_frame_is_its_csv(precast, example, write, plant):
    path = write("plant.yaml", plant)
    precast("evaluate", example, "--plant", path, "--out", "plan")
    frame, written = evaluate(read_instance(example, path)).to_frame(), pd.read_csv("plan/plan.csv")
    assert list(frame.columns) == list(written.columns) and frame["order"].tolist() == list("ABCD")
    assert frame["accepted"].tolist() == [True, True, True, False]
    assert frame["net_revenue"].sum() == pytest.approx(4168.2) and frame["reason"][3] == written["reason"][3]
    assert frame["completion"][0] == (pd.Timestamp("2027-03-02 12:24") if plant else 28.9)
    assert pd.isna(frame["completion"][3])


@pytest.mark.slow
def test_a_study_from_a_dict(tmp_path, monkeypatch, capsys):
    monkeypatch.syspath_prepend(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    import late_acceptance

    study = run_study(STUDY | {"algorithms": ["HIG_LS1", {"name": late_acceptance.solve, "label": "007"}]}, workers=1)
    assert study.folder.resolve() == tmp_path / "results/study" and not capsys.readouterr().out
    loaded = load_study("results/study")
    assert len(loaded.runs) == 4 and loaded.runs.equals(study.runs)
    assert (study.runs["scored"] + study.runs["ruled_out"]).tolist() == study.runs["evaluations"].tolist()
    written = pd.read_csv(study.folder / "report/arpd.csv", dtype={"algorithm": str})
    pd.testing.assert_frame_equal(loaded.arpd, written, check_dtype=False, atol=1e-6)


@pytest.mark.slow
def test_a_failed_run_is_an_error(tmp_path):
    (tmp_path / "failing.py").write_text("def solve(instance, stop, rng, params):\n    return 1 / 0\n")
    (tmp_path / "failing.yaml").write_text(str(STUDY | {"algorithms": ["failing:solve"]}))
    with pytest.raises(PrecastError, match="2 runs failed"):
        run_study(tmp_path / "failing.yaml", tmp_path, workers=1, report=False)


WRONG = {
    "solve('orders.csv')": "'instance' is 'orders.csv'. Give an Instance",
    "solve(FRAME)": "'instance' is of type DataFrame",
    "evaluate(None)": "'instance' is None",
    "Scans('orders.csv')": "Give an Instance",
    "evaluate(BOOK, ['O01', 'O99'])": "unknown order 'O99'",
    "evaluate(BOOK, 'O01')": "a list of order names",
    "evaluate(BOOK, [np.arange(2)])": "Use order names",
    "Scans(BOOK).score(None)": "a list of order names",
    "Scans(BOOK).score([[0], [1, 2]])": "Use order names",
    "Scans(BOOK).inserts([0], 'O99')": "unknown order 'O99'",
    "Scans(BOOK).swaps([0, 1], 'O01')": "outside the sequence",
    "solve(BOOK, time_limit=-1)": "above 0",
    "solve(BOOK, time_limit='5')": "above 0",
    "solve(BOOK, iterations=1.5)": "whole number from 0",
    "solve(BOOK, workers=0)": "whole number from 1",
    "solve(BOOK, 5)": "'algorithm' is 5",
    "solve(BOOK, lambda instance: [])": "It must take (instance, stop, rng, params)",
    "solve(BOOK, lambda *_: ['O99'])": "unknown order 'O99'",
    "solve(BOOK, params=[1])": "Give a dict",
    "solve(BOOK, start_from='O01')": "list of order names",
    "solve(replace(BOOK, orders=()))": "at least one order",
    "solve(replace(BOOK, orders=(replace(BOOK.orders[0], minutes=(1,)),)))": "each of the 6 stages",
    "solve(replace(BOOK, orders=(replace(BOOK.orders[0], profit=0.1),)))": "as a Fraction",
    "generate(0)": "'size' is 0",
    "generate('20')": "'size' is '20'",
    "generate(20, -1)": "'number' is -1",
    "read_instance([1])": "a path or a pandas DataFrame",
    "read_instance(FRAME, 8)": "'plant' is 8",
    "read_instance(FRAME, decimal=',')": "'point' or 'comma'",
    "read_instance(FRAME, {'shift_hour': 8})": "the plant dict: unknown key 'shift_hour'. Did you mean 'shift_hours'",
    "read_instance(FRAME, {'start': print})": "key 'start'",
    "read_instance(FRAME.drop(columns='profit'))": "the column 'profit' is missing",
    "read_instance(FRAME[3:].assign(profit=-1))": "the orders DataFrame, index 3, column profit: '-1' is negative",
    "read_instance(FRAME.assign(profit=np.inf))": "not a finite number",
    "read_instance(FRAME[:0])": "no orders",
    "why(BOOK, None)": "'plan' is None",
    "why(evaluate(BOOK), 'O01')": "Give an Instance",
    "why(BOOK, evaluate(BOOK), 5)": "'orders' is 5",
    "why(BOOK, evaluate(BOOK), [5])": "not in the order book",
    "compare(BOOK, ['more.yaml'])": "Give it to read_scenario() first",
    "compare(BOOK, [5])": "Give a list of Scenarios",
    "compare(BOOK, time_limit=0)": "above 0",
    "read_scenario(5, FRAME)": "'scenario' is 5",
    "read_scenario({}, FRAME, BOOK.plant)": "Give the path of a plant file",
    "run_study(5)": "'config' is 5",
    "run_study(STUDY | {'repetition': 2})": "the config dict: unknown key 'repetition'",
    "run_study(STUDY, workers=-1)": "'workers' is -1",
    "run_study(STUDY, time_scale='0.1')": "'time_scale'",
    "run_study(STUDY, out=None)": "'out' is None",
    "run_study(STUDY | {'algorithms': [lambda *_: []]})": "top level of a module",
    "load_study('absent')": "there is no such folder",
    "load_study(STUDY)": "Give a path",
}


@pytest.mark.parametrize("call", WRONG)
def test_a_wrong_argument_names_its_cause(call):
    with pytest.raises(InputError, match=re.escape(WRONG[call])):
        eval(call, globals() | {each.__name__: each for each in (Scans, replace, why, compare, read_scenario)})


@pytest.mark.slow
def test_the_examples_in_the_manual_run(tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)
    (tmp_path / "examples.py").write_text("\n".join(blocks))
    result = subprocess.run([sys.executable, "examples.py"], cwd=tmp_path, text=True, capture_output=True)
    assert result.returncode == 0, result.stderr
    assert "4665.7 optimal" in result.stdout and (tmp_path / "runs.png").stat().st_size > 5000
