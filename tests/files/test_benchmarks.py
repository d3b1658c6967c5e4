import csv
import json
import random
import re
from dataclasses import replace
from itertools import permutations, product
from pathlib import Path

import pytest
import yaml

from precast_cli import evaluate, read_instance
from precast_cli.files.benchmarks.problem import Problem, safe_profit
from tests.builders import SHARED

TAILLARD = "4 3\n5 9 2 7\n3 1 8 4\n6 6 2 9\n"
BY_JOB = [[5, 3, 6], [9, 1, 6], [2, 8, 2], [7, 4, 9]]
CAPTION = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
ORIGINAL = f"{CAPTION}     4     3   873654221     40     38\nprocessing times :\n{TAILLARD[4:]}"
PAIRS = "\t0\t5\t1\t3\t2\t6\n\t0\t9\t1\t1\t2\t6\n\t0\t2\t1\t8\t2\t2\n\t0\t7\t1\t4\t2\t9\n"
FACTORIES = f"4  3\n2\n{PAIRS}Duedate\n14\n20\n12\n25"
ORLIB = "4 2 6 3\n1 5 2 2\n3 4 9 0\n7 7 1 2\n3 1 1 9\n8 0 5 6\n"
VALLADA = "4\n3\n14\t20\t12\t25\t\n5\t3\t6\t\n9\t1\t6\t\n2\t8\t2\t\n7\t4\t9\t"
CESARET = "0,3,0,0\n0,4,2,0\n0,9,5,9\n0,12,7,12\n0,17,6,0\n0,5.6667,3,0\n0,1,2,0\n0,0,5,0\n0,3,0,0\n0,0,0,0\n"


def lines_of(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def column(path, name):
    return [int(row[name]) for row in csv.DictReader(Path(path).read_text().splitlines())]


def hours_in(path):
    return [list(job) for job in zip(*(column(path, f"m{number}") for number in (1, 2, 3)), strict=True)]


def cost(problem, sequence):
    free, total = [0] * len(problem.hours[0]), 0
    for job in sequence:
        end = 0
        for machine, hours in enumerate(problem.hours[job]):
            free[machine] = end = max(end, free[machine]) + hours
        total += problem.weights[job] * max(0, end - problem.due_dates[job])
    return total


def draw(rng, jobs, machines, factories=1):
    hours = [[rng.choice([0, 1, 2, 5, 9, 40]) for _ in range(machines)] for _ in range(jobs)]
    return Problem("", hours, rng.choices(range(10), k=jobs), rng.choices(range(-3, 40), k=jobs), factories)


@pytest.mark.parametrize(("kind", "seed"), list(product(["taillard", "orlib"], range(8))))
def test_the_optimum_is_that_of_the_raw_problem(precast, write, kind, seed):
    rng, jobs = random.Random(seed), 1 + seed % 5
    problem = draw(rng, jobs, 1 if kind == "orlib" else rng.randint(1, 4))
    by_machine = list(zip(*problem.hours, strict=True))
    if kind == "orlib":
        write("raw.txt", lines_of([*by_machine, problem.weights, problem.due_dates]))
    else:
        problem = Problem("", problem.hours, [1] * jobs, [0] * jobs)
        write("raw.txt", lines_of([[jobs, len(by_machine)], *by_machine]))
    output = precast("import", "raw.txt", "--out", "b", "--kind", kind).stdout
    total = int(re.search(r"= ([\d,]+) - TNR", output)[1].replace(",", ""))
    instance = read_instance("b/raw.csv", f"b/plant-{len(by_machine)}.yaml")
    costs = {sequence: cost(problem, sequence) for sequence in permutations(range(jobs))}
    assert costs == {sequence: total - evaluate(instance, sequence).tnr for sequence in costs}
    plan = json.loads(precast(*output.splitlines()[-1].split()[1:], "--json").stdout)
    assert (total - plan["tnr"], len(plan["sequence"])) == (min(costs.values()), jobs)


@pytest.mark.parametrize("seed", range(30))
def test_every_plan_gains_by_adding_a_rejected_order(seed):
    rng = random.Random(seed)
    problem = draw(rng, 4, rng.randint(1, 4), rng.randint(1, 3))
    profit, factories = safe_profit(problem), range(problem.factories)
    for (*made, last), places in product(permutations(range(4)), product([*factories, None], repeat=3)):
        lines = [[job for job, place in zip(made, places, strict=True) if place == line] for line in factories]
        assert min(cost(problem, [*line, last]) - cost(problem, line) for line in lines) < profit


@pytest.mark.parametrize(
    "content",
    [
        TAILLARD,
        ORIGINAL,
        "\ufeff" + ORIGINAL.replace("\n", " \r\n\r\n") + "\x1a",
        TAILLARD.replace(" ", "\t").replace("\n", "\r"),
        TAILLARD.encode("utf-16"),
        TAILLARD.replace("4 3", "4 3 873654221 40 38"),
        f"# {CAPTION}{TAILLARD}",
        f"4 3\n{PAIRS}",
    ],
)
def test_flow_shops_as_they_are_distributed(precast, write, content):
    write("ta.txt", content)
    assert "ta.csv: 4 orders on plant-3.yaml, total flow time =" in precast("import", "ta.txt", "--out", "b").stdout
    assert hours_in("b/ta.csv") == BY_JOB


def test_a_file_of_ten_gives_ten_books_or_the_chosen_one(precast, write):
    write("tai4_3.txt", "".join(ORIGINAL.replace("5 9", f"{number} 9") for number in range(1, 11)))
    assert "10 books and 1 plant" in precast("import", "tai4_3.txt", "--out", "all").stdout
    assert [column(path, "m1")[0] for path in sorted(Path("all").glob("*.csv"))] == list(range(1, 11))
    precast("import", "tai4_3.txt", "--out", "one", "--instance", 7)
    assert sorted(path.name for path in Path("one").iterdir()) == ["plant-3.yaml", "tai4_3-07.csv"]
    assert "has 10 instances" in precast("import", "tai4_3.txt", "--out", "one", "--instance", 11, code=2).stderr


@pytest.mark.parametrize(
    "content",
    [
        FACTORIES,
        "4 3 2\r\n3 6 1 5 2 3\r\n1 9 2 1 3 6\r\n2 8 3 2 1 2\r\n3 9 2 4 1 7\r\nDUEDATE: 14 20\r\n12 25\r\n",
    ],
)
def test_factories_become_lines(precast, write, content):
    write("f.txt", content)
    output = precast("import", "f.txt", "--out", "b").stdout
    assert f"total tardiness = {sum(column('b/f.csv', 'profit'))} - TNR" in output
    assert (hours_in("b/f.csv"), column("b/f.csv", "due_min")) == (BY_JOB, [14, 20, 12, 25])
    assert yaml.safe_load(Path("b/plant-3x2.yaml").read_text()) == {
        "format": 2,
        "shift_hours": 24,
        "overtime_hours": 0,
        "due_step_hours": 1,
        "stages": [{"name": name, "kind": "interruptible"} for name in ("m1", "m2", "m3")],
        "lines": [{"name": "f1"}, {"name": "f2"}],
    }


@pytest.mark.parametrize("content", [VALLADA, VALLADA.replace("4\n3", "4 3").replace("\n", "\r\n")])
def test_valladas_flow_shops_have_due_dates(precast, write, content):
    write("v.txt", content)
    output = precast("import", "v.txt", "--out", "b").stdout
    assert f"plant-3.yaml, total tardiness = {sum(column('b/v.csv', 'profit'))} - TNR" in output
    assert (hours_in("b/v.csv"), column("b/v.csv", "due_min")) == (BY_JOB, [14, 20, 12, 25])


def test_a_square_flow_shop_is_told_by_its_number_of_rows(precast, write):
    write("t.txt", lines_of([[3, 3], *BY_JOB[:3]]))
    write("v.txt", lines_of([[3, 3], *BY_JOB]))
    first, second, *_ = precast("import", "t.txt", "v.txt", "--out", "b").stdout.splitlines()
    assert "total flow time" in first and "total tardiness" in second and hours_in("b/v.csv") == BY_JOB[1:]


@pytest.mark.parametrize(
    "content",
    [
        CESARET,
        "\ufeff" + CESARET.replace("\n", ",\r\n") + ",,,,\r\n",
        CESARET.replace(",", ", "),
        CESARET.replace(",", "\t"),
        CESARET.replace(",", "\t").replace(".", ","),
        CESARET.replace(",", ";").replace(".", ","),
        CESARET.replace("5.6667", "5.6667e+00").encode("utf-16"),
    ],
)
def test_cesarets_files_become_a_book_a_plant_and_a_table(precast, write, content):
    write("oas: #1.txt", content)
    output = precast("import", "oas: #1.txt", "--out", "b").stdout
    assert "2 orders on oas: #1.yaml, total net revenue = TNR" in output and "never pays" not in output
    book = "order,m1,profit,tardiness_cost,due_min,release,deadline\nJ1,4,17,5.6667,9,3,12\nJ2,2,6,3,5,0,7\n"
    assert Path("b/oas: #1.csv").read_text() == book
    (stage,) = yaml.safe_load(Path("b/oas: #1.yaml").read_text())["stages"]
    assert Path("b", stage["changeover"]["table"]).read_text() == "from,to,hours\n,J1,1\n,J2,2\nJ1,J2,5\nJ2,J1,3\n"


def revenue(rows, sequence):
    """By the rules of Cesaret's problem, where an order that would earn nothing is left out."""
    releases, hours, due_dates, deadlines, revenues, weights, *setups = rows
    free = before = total = 0
    for job in sequence:
        end = max(free, releases[job]) + setups[before][job] + hours[job]
        if end <= deadlines[job] and (earns := revenues[job] - weights[job] * max(0, end - due_dates[job])) > 0:
            free, before, total = end, job, total + earns
    return total


@pytest.mark.parametrize("seed", range(4))
def test_every_sequence_earns_what_it_does_in_cesarets_problem(precast, write, seed):
    rng = random.Random(seed)
    ranges = [range(12), range(1, 9), range(10, 25), range(25, 40), range(1, 20), [0.25, 1, 1.5], *[range(1, 9)] * 6]
    rows = [[0, *rng.choices(values, k=4), 0] for values in ranges]
    write("oas.txt", lines_of(rows).replace(" ", ","))
    precast("import", "oas.txt", "--out", "b")
    instance = read_instance("b/oas.csv", "b/oas.yaml")
    for sequence in permutations(range(1, 5)):
        assert evaluate(instance, [f"J{job}" for job in sequence]).tnr == revenue(rows, sequence)


@pytest.mark.skipif(not (SHARED / "public/setups").is_dir(), reason="needs the public benchmark books")
@pytest.mark.slow
def test_cesarets_books_are_the_same_after_a_trip_through_the_raw_layout(precast, write):
    paths = sorted((SHARED / "public/setups").glob("oas-[25]*.yaml"))
    for path in paths:
        orders = list(csv.DictReader(path.with_suffix(".csv").read_text().splitlines()))
        _, *table = csv.reader(path.with_name(f"{path.stem}-setups.csv").read_text().splitlines())
        setups, names = {(old, new): hours for old, new, hours in table}, [each["order"] for each in orders]
        rows = [
            [each[key] for each in orders]
            for key in ("release", "m1", "due_min", "deadline", "profit", "tardiness_cost")
        ]
        rows += [[setups.get((old, new), 0) for new in names] for old in ("", *names, "last")]
        write(f"{path.stem}.txt", lines_of([0, *row, 0] for row in rows).replace(" ", ","))
        precast("import", f"{path.stem}.txt", "--out", "b")
        ours, theirs = (read_instance(each.with_suffix(".csv"), each) for each in (Path("b", path.name), path))
        assert (ours.plant, ours.orders) == (theirs.plant, theirs.orders)
    assert paths


@pytest.mark.skipif(not (SHARED / "public/tardiness").is_dir(), reason="needs the public benchmark files")
@pytest.mark.slow
def test_valladas_raw_files_are_the_books_beside_them(precast):
    folder = SHARED / "public/tardiness"
    rows = list(csv.DictReader((folder / "reference.csv").read_text().splitlines()))
    precast("import", *folder.glob("*.txt"), "--out", "b")
    for row in rows:
        ours, theirs = (read_instance(each / row["orders"], each / row["plant"]) for each in (Path("b"), folder))
        assert ours.plant == theirs.plant
        assert [replace(each, profit=0) for each in ours.orders] == [replace(each, profit=0) for each in theirs.orders]
    assert rows


@pytest.mark.parametrize(
    ("name", "content", "options", "books", "jobs"),
    [
        ("wt4.txt", ORLIB, [], 2, 4),
        ("wt4.txt", ORLIB, ["--jobs", 2], 4, 2),
        ("x.txt", ORLIB.replace("\n", " "), ["--jobs", 4], 2, 4),
        ("x.txt", ORLIB[:24], [], 1, 4),
        ("x.txt", "1 " * 21, [], 1, 7),
        ("x.txt", "2 2\n1 2\n3 4\n", ["--kind", "orlib"], 1, 2),
        ("x.txt", ("    7" * 20 + "\n") * 750, [], 125, 40),
    ],
    ids=range(7),
)
def test_the_number_of_jobs_is_worked_out(precast, write, name, content, options, books, jobs):
    write(name, content)
    output = precast("import", name, "--out", "b", *options).stdout
    assert output.count(f"{jobs} orders on plant-1.yaml, total weighted tardiness") == books


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("x", " \n", "line 1: the file has no numbers"),
        ("x", "<!DOCTYPE html>", "line 1: no benchmark file starts with"),
        ("x", "2 2\n1 2\n3 4\n", "line 1: the file's numbers fit both"),
        ("x", "4 3\n", "line 1: the file's numbers are no whole benchmark"),
        ("x", TAILLARD[:20], "line 3: the file ends after 2 of 3 machines"),
        ("x", TAILLARD.replace("8 4", "8"), "line 3: machine 2 has 3 values for 4 jobs"),
        ("x", "4 3\n" + lines_of(BY_JOB), "line 2: machine 1 has 3 values for 4 jobs"),
        ("x", "4\n5 9 2 7\n", "line 1: an instance should start here"),
        ("x", "4\n1\n5 9 2 7\n", "line 3: the file ends after 0 of 4 jobs"),
        ("x", VALLADA.replace("\t25", ""), "line 4: the line has 3 values, but the due dates need only 1 more"),
        ("x", VALLADA.replace("9\t1", "9"), "line 5: job 2 has 2 values for 3 machines"),
        ("x", VALLADA + "\n1 2 3", "line 8: the file goes on after the hours of its 4 jobs"),
        ("x", "0,0\n", "line 1: the line should have a release date for each order"),
        ("x", "0," * 503, "line 1: 501 orders with set-up times are past the limit of 500"),
        ("x", CESARET[:-8], "line 9: the file ends after 9 of the 10 lines for 2 orders"),
        ("x", CESARET + "0,0,0,0", "line 11: the file goes on after the set-up times of its 2 orders"),
        ("x", CESARET.replace("5.6667", "5,6667"), "line 6: the line has 5 values, but the first line has 4"),
        ("x", CESARET.replace("5.6667", "Inf"), "line 6: a weight is 'Inf'. Give a number from 0 to"),
        ("x", CESARET.replace("0,4,2,0", "0,4,2,1"), "line 2: the first and the last order should be dummies"),
        ("x", CESARET.replace("0,4,2,0", "0,4,0,0"), "line 2: a processing time is 0. Give 1 or more"),
        ("x", CESARET.replace("12,7", "12,4"), "line 4: the deadline of order 2 is before its due date"),
        ("x", CESARET.replace("0,0,5", "0,0,"), "line 8: a set-up time is ''. Give a whole number"),
        ("x", TAILLARD + "1 2 3 4\n", "line 5: an instance should start here"),
        ("x", TAILLARD.replace("8", "8.5"), "line 3: a processing time is '8.5'. Give a whole number"),
        ("x", TAILLARD.replace("8", "-8"), "line 3: a processing time is -8. Give 0 or more"),
        ("x", TAILLARD.replace("8", "9" * 5000), "line 3: a processing time is '999"),
        ("x", TAILLARD.replace("8", "87673"), "line 3: a processing time is 87,673, past the limit of 87,672"),
        ("x", TAILLARD.replace("4 3", "999999999 3"), "line 1: the number of jobs is 999,999,999, past the limit"),
        ("x", TAILLARD.replace("4 3", "4 51"), "line 1: the number of machines is 51, past the limit of 50"),
        ("x", ORIGINAL + CAPTION, "line 7: the file ends before the numbers of instance 2"),
        ("x", TAILLARD * 1001, "line 4001: the instances go on past the limit of 1,000"),
        ("x", FACTORIES.replace("\n2\n", "\n21\n"), "line 2: the number of factories is 21, past the limit of 20"),
        ("x", FACTORIES.replace("\n2\n", "\n"), "line 2: the line has 6 values, but the numbers of jobs"),
        ("x", FACTORIES[:33], "line 4: the file ends after 2 of 4 jobs"),
        ("x", FACTORIES.partition("Due")[0], "line 6: the file ends before the word 'Duedate'"),
        ("x", FACTORIES[:-3], "line 10: the file ends after 3 of the 4 due dates"),
        ("x", FACTORIES + "\n9", "line 12: the file goes on after its 4 due dates"),
        ("x", FACTORIES.replace("4  3", "5 3"), "line 7: the due dates start after 4 of 5 jobs"),
        ("x", FACTORIES.replace("4  3", "3 3"), "line 6: the word 'Duedate' should follow the 3 jobs"),
        ("x", FACTORIES.replace("1\t8", "0\t8"), "line 5: job 3 has no hours for machine 1"),
        ("x", FACTORIES.replace("0\t9", "3\t9"), "line 4: job 2 has no hours for machine 0"),
        ("x", FACTORIES.replace("\t1\t8", ""), "line 5: job 3 has 4 values, not 6"),
        ("x", ORLIB, "line 1: the file does not state its number of jobs"),
        ("x", ORLIB[:-2], "line 6: the file ends after 23 numbers"),
        ("wt4", ORLIB[:-2], "line 6: the file ends in instance 2, after 11 of the 12 numbers for 4 jobs"),
        ("wt4", ORLIB.replace("7 7", "next 7 7"), "line 4: 'next' is no number"),
        ("wt4", ORLIB.replace("1 9", f"1 {10**13}"), "line 4: this instance needs a profit of"),
    ],
    ids=lambda value: value[:40],
)
def test_a_bad_file_is_named_with_its_line(precast, write, name, content, message):
    write("good.txt", TAILLARD)
    write(name, content)
    assert f"{name}, {message}" in precast("import", "good.txt", name, "--out", "b", code=2).stderr
    assert not Path("b").exists()


@pytest.mark.parametrize(("name", "limit"), [("wt5001", "5,000"), ("wt1", "1,000")])
def test_too_many_jobs_or_instances_are_refused(precast, write, name, limit):
    write(name, "1 " * 3 * 5001)
    assert f"past the limit of {limit}" in precast("import", name, "--out", "b", code=2).stderr


def test_no_other_file_is_lost(precast, write):
    write("ta.txt", TAILLARD)
    write("other/TA.txt", TAILLARD)
    write("b/raw.csv", TAILLARD)
    for _ in range(2):
        precast("import", "ta.txt", "--out", "b")
    write("ta.txt", TAILLARD.replace("5 9", "1 9"))
    assert "--force" in precast("import", "ta.txt", "--out", "b", code=2).stderr
    assert hours_in("b/ta.csv") == BY_JOB
    precast("import", "ta.txt", "--out", "b", "--force")
    assert column("b/ta.csv", "m1")[0] == 1
    assert "is an input" in precast("import", "b/raw.csv", "--out", "b", "--force", code=2).stderr
    assert "would both become" in precast("import", "ta.txt", "other/TA.txt", "--out", "c", code=2).stderr
    write("ta-setups.txt", TAILLARD)
    write("other/ta.txt", CESARET)
    assert "would both become" in precast("import", "ta-setups.txt", "other/ta.txt", "--out", "c", code=2).stderr
    assert "states 4 jobs" in precast("import", "ta.txt", "--out", "c", "--jobs", 5, code=2).stderr
