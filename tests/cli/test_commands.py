import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from precast_cli import solve
from precast_cli.algorithms.registry import ALGORITHMS
from precast_cli.files.instance import read_instance
from precast_cli.planning import solve as solving
from precast_cli.support.wording import command_line
from tests.builders import ROOT, WORKED_EXAMPLE
from tests.processes import PRECAST, finish, wait_for


def test_evaluate_prints_the_plan_format(precast, example):
    plan = json.loads(precast("evaluate", example, "--json").stdout)
    assert [plan[key] for key in ("format", "status", "tnr", "bound", "sequence")] == [
        1,
        "feasible",
        4168.2,
        None,
        ["A", "B", "C"],
    ]
    first = {"order": "A", "accepted": True, "stage_ends": [3.4, 7.4, 11.4, 24, 26.4, 28.9], "completion": 28.9}
    assert plan["orders"][0] == first | {"due": 29, "tardiness": 0, "net_revenue": 1585, "type": "2"}
    assert "run" not in plan and plan["orders"][3]["accepted"] is False
    assert json.loads(precast("evaluate", example, "--json", "--sequence", "C, A").stdout)["sequence"] == ["C"]


def test_solve_proves_the_worked_example(precast, example):
    plan = json.loads(precast("solve", example, "--json").stdout)
    assert (plan["status"], plan["tnr"], plan["bound"], plan["run"]["algorithm"]) == ("optimal", 4665.7, 4665.7, "AUTO")
    assert "Proved optimal" in precast("solve", example).stdout
    assert "% below the best possible" in precast("solve", ROOT / "instances/j50-01.csv", "--iterations", 20).stdout


def test_replanning_from_a_stored_plan(precast, example, write):
    stored = ROOT / "tests/data/plan-format-1.json"
    changed = write("changed.csv", WORKED_EXAMPLE.replace("B,", "E,"))
    result = precast(
        "solve", changed, "--start-from", stored, "--algorithm", "hig_ls2", "--param", "destroy=2", "--iterations", 0
    )
    assert "no longer in the order book: B" in result.stderr and "4,665.70" in result.stdout


def test_required_orders_that_conflict_exit_with_1(precast, write):
    write("plant.yaml", "stages: [{name: work, kind: interruptible}]")
    write(
        "orders.csv", "order,work,profit,tardiness_cost,due_min,deadline,required\nA,5,1,1,0,6,yes\nB,3,1,1,0,7,yes\n"
    )
    assert "(proved): required orders A, B" in precast("solve", "orders.csv", "--plant", "plant.yaml", code=1).stderr
    assert "left out or late: B" in precast("evaluate", "orders.csv", "--plant", "plant.yaml", code=1).stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve ordrs.csv", "Did you mean 'orders.csv'"),
        ("solve orders.csv --algorithm HUG", "unknown algorithm 'HUG'"),
        ("solve orders.csv --time-limit 1 --iterations 1", "not both"),
        ("solve orders.csv --time-limit nan", "above 0"),
        ("solve orders.csv --param x=1", "unknown AUTO parameter 'x'"),
        ("solve orders.csv --start-from orders.csv", "a plan cannot be read back from this"),
        ("solve orders.csv --out orders.csv", "is a file"),
        ("solve plan.csv --out .", "is an input"),
        ("solve .", "cannot be read"),
        ("evaluate orders.csv --sequence A,Z", "unknown order 'Z'"),
        ("gen-instances --sizes 20,x", "--sizes"),
        ("gen-instances --sizes 5001", "limit of 5,000"),
        ("run tabel4", "Did you mean 'table4'"),
        ("run table3 --time-scale 0.1", "no time to scale"),
        ("report .", "study.json"),
        ("init .", "would be overwritten"),
    ],
)
def test_bad_input_exits_with_2_and_loses_nothing(precast, example, write, arguments, message):
    copy = write("plan.csv", WORKED_EXAMPLE)
    result = precast(*arguments.split(), code=2)
    assert message in result.stderr and not result.stdout
    assert example.read_text() == copy.read_text() == WORKED_EXAMPLE


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["AUTO", "HIG_VNA", "CPSAT"])
def test_ctrl_c_prints_and_saves_the_best_plan_so_far(tmp_path, algorithm):
    book = ROOT / "instances/j70-01.csv"
    solve(read_instance(book), algorithm, time_limit=0.01)  # With the cache warm, a busy process is a searching one.
    command = [*PRECAST, "solve", book, "--algorithm", algorithm, "--time-limit", "1000", "--json", "--out", tmp_path]
    process = subprocess.Popen(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    wait_for(lambda: psutil.Process(process.pid).cpu_times().user > 5)
    process.send_signal(signal.SIGINT)
    finish(process, 130)
    assert json.loads(process.output)["tnr"] == json.loads((tmp_path / "plan.json").read_text())["tnr"] > 0


def test_help_imports_nothing_heavy():
    code = "import sys, precast_cli.cli; print({'numpy', 'numba', 'pandas', 'pydantic', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_help_names_every_algorithm(precast):
    assert set(ALGORITHMS) <= set(re.findall(r"\w+", precast("solve", "--help").stdout))


def test_an_order_past_its_deadline_is_rejected_for_that(precast, write, tmp_path):
    write("plant.yaml", "start: 2027-03-01 07:00\nstages: [{name: work, kind: interruptible}]")
    write(
        "orders.csv", "order,work,profit,tardiness_cost,due_min,deadline\nA,1,99,1,2027-02-26,\nB,1,9,1,-30,2027-02-28"
    )
    result = precast("solve", "orders.csv", "--plant", "plant.yaml", "--json", "--out", "plan")
    late, gone = json.loads(result.stdout)["orders"]
    assert (late["due_date"], late["tardiness"], gone["reason_kind"]) == ("2027-02-26T15:00", 65, "deadline")
    assert gone["reason"] == "Its deadline, Sun 2027-02-28 15:00, had passed before the plan starts."
    assert gone["reason"] in (tmp_path / "plan/plan.html").read_text()


@pytest.mark.parametrize(
    ("words", "line"),
    [
        (["precast", "solve", "C:\\plans\\a.csv", "my book.csv"], 'precast solve C:\\plans\\a.csv "my book.csv"'),
        (["precast", "my plans\\", "Bob's $.csv"], "precast \"my plans\\.\" 'Bob''s $.csv'"),
        (["C:\\Program Files\\python.exe", "-m"], '& "C:\\Program Files\\python.exe" -m'),
    ],
)
def test_commands_are_quoted_for_windows(monkeypatch, words, line):
    monkeypatch.setattr(sys, "platform", "win32")
    assert command_line(words) == line


@pytest.mark.parametrize(
    ("sequence", "warning"),
    [
        ("B301,W101", "W101 (the contract lacks S102)"),
        ("B301,T502", "T502 (T502 would miss its deadline: ready "),
        ("B301,M901", "M901 (the net revenue would be -"),
        ("B301", None),
    ],
)
def test_evaluate_says_why_it_rejects_an_order_that_the_sequence_has(precast, sequence, warning):
    precast("init", ".")
    result = precast("evaluate", "orders.csv", "--plant", "plant.yaml", "--sequence", sequence, "--no-reasons")
    assert f"but rejected there: {warning}" in result.stderr if warning else result.stderr == ""


def test_the_example_rebuilds_a_mould_and_the_keys_in_its_comments_work(precast, write):
    precast("init", ".")
    arguments = "evaluate", "orders.csv", "--plant", "plant.yaml", "--sequence", "B301,L801", "--no-reasons"
    assert "300.00 for 2 changeovers, which take 6 h" in precast(*arguments).stdout
    plant = re.sub(r"# (open|lead_hours|table):", r"\1:", Path("plant.yaml").read_text())
    write(
        "plant.yaml",
        plant.replace("holidays: [", "holidays: [{yearly: 12-25}, ").replace("embed,", "embed, stations: 2,"),
    )
    write("rebuilds.csv", "from,to,hours,cost\nflat,ribbed,1,40\n")
    features = read_instance("orders.csv", "plant.yaml").shop_floor_features
    assert features == ["stations", "changeover", "open", "lead_hours"]
    assert "80.00 for 2 changeovers, which take 2 h" in precast(*arguments).stdout


@pytest.mark.parametrize(
    ("options", "workers"),
    [
        ([], 3),
        (["--time-limit", 1], 3),
        (["--workers", 2], 2),
        (["--iterations", 0], 1),
        (["--evaluations", 50], 1),
        (["--iterations", 1, "--workers", 2], 2),
        (["--algorithm", "HIG_LS2", "--time-limit", 0.1], 1),
    ],
)
def test_only_a_timed_search_takes_all_cores_by_default(precast, example, monkeypatch, options, workers):
    counts = count_workers(monkeypatch)
    assert "one core" not in precast("solve", example, *options, "--json").stderr
    assert counts[0] == workers


def test_replan_quote_and_compare_take_all_cores_and_python_takes_one(precast, example, write, monkeypatch):
    precast("evaluate", example, "--sequence", "A", "--out", "plan", "--no-reasons")
    counts, scenario = count_workers(monkeypatch), write("more.yaml", "overtime_hours: 6")
    for command, *options in ["replan", "--now", 1], ["quote", "--order", "B"], ["compare", scenario]:
        counts.clear()
        precast(command, example, "--from", "plan/plan.json", *options, "--time-limit", 2)
        assert max(counts) == 3, command
    counts.clear()
    solve(read_instance(example))
    assert counts == [1]


def count_workers(monkeypatch):
    """Pretend to have three cores. The list gets each search's number of workers."""
    counts, real = [], solving.run_search
    monkeypatch.setattr("precast_cli.support.cores.core_count", lambda: 3)

    def counted(search, *rest, **keywords):
        counts.append(search.workers)
        return real(search, *rest, **keywords)

    monkeypatch.setattr(solving, "run_search", counted)
    return counts
