from collections import Counter
from itertools import combinations

import pytest

from precast_cli.algorithms.registry import resolve_params
from precast_cli.errors import InputError
from precast_cli.files.instance import read_instance
from precast_cli.model.plant import Plant
from precast_cli.report.results import Results
from precast_cli.report.taguchi import main_effects
from precast_cli.study.arrays import orthogonal_array
from precast_cli.study.config import find_config
from precast_cli.study.generator import generate
from precast_cli.study.study import load_study
from tests.builders import ROOT

GOOD = "instances: {sizes: [5], count: 1}\nalgorithms: [HIG_VNA]\nstop: {seconds: 1}\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOD + "repetition: 3", "unknown key 'repetition'. Did you mean 'repetitions'"),
        (GOOD + "stop: {seconds: 2}", "line 4: the key 'stop' is repeated"),
        (GOOD.replace("HIG_VNA", "HIG_VAN"), "unknown algorithm 'HIG_VAN'. Did you mean 'HIG_VNA'"),
        (GOOD.replace("HIG_VNA", "{name: HIG_VNA, params: {destory: 3}}"), "Did you mean 'destroy'"),
        (GOOD.replace("HIG_VNA", "{name: HIG_VNA, params: {destroy: 0}}"), "greater than or equal to 1"),
        (GOOD.replace("HIG_VNA", "{name: HGA_VNA, params: {population: 5, elite: 5}}"), "no room for offspring"),
        (GOOD.replace("HIG_VNA", "{name: HIG_VNA, lable: x}"), "Did you mean 'label'"),
        (GOOD.replace("HIG_VNA", "HIG_VNA, hig_vna"), "'HIG_VNA' is there twice"),
        (GOOD.replace("HIG_VNA", "'nowhere:solve'"), "cannot import 'nowhere'"),
        (GOOD.replace("HIG_VNA", "'json:load_s'"), "no function 'load_s'. Did you mean 'loads'"),
        (GOOD.replace("HIG_VNA", "'json:loads'"), r"must take \(instance, stop, rng, params\)"),
        (GOOD.replace("seconds: 1", "seconds: 1, iterations: 2"), "exactly one"),
        (GOOD.replace("seconds: 1", "seconds: .nan"), "not a finite number"),
        (GOOD.replace("[5]", "[5001]"), "less than or equal to 5000"),
        (GOOD.replace("{sizes: [5], count: 1}", "[none*.csv]"), "no file matches"),
        (GOOD.replace("[5]", "[501]").replace("HIG_VNA", "CPSAT"), "CPSAT has a limit of 500 orders"),
        (GOOD + "name: ../up", "cannot name a folder"),
        (GOOD + "plant: absent.yaml", "absent.yaml: there is no such file"),
        ("a: &a [*a]", "nested too deeply"),
        ("stop: {seconds: 1", "not valid YAML"),
        ("", "'instances' is missing"),
    ],
)
def test_bad_configs(write, text, message):
    with pytest.raises(InputError, match=message):
        load_study(write("study.yaml", text))


def test_a_config_as_people_save_it_names_the_same_runs(write):
    def keys(content):
        return [run.key for run in load_study(write("study.yaml", content)).manifest.runs()]

    clean = keys(GOOD.replace("1}\n", "1, seed: 10}\n", 1).replace("seconds: 1", "seconds: 0.5"))
    typed = "# Größe\r\nInstances:\r\n\tsizes: 5\r\n\tcount: 1\r\n\tseed: 010\r\n"
    typed += "algorithms: hig_vna\r\nStop:\r\n  seconds: 0,5 \r\n"
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        assert keys(typed.encode(encoding)) == clean


def test_dry_run_of_the_full_protocol(precast, tmp_path):
    output = precast("run", "table4", "--dry-run", "--workers", 2).stdout
    assert "2400 runs" in output and "17 CPU-hours" in output and "8.5 h" in output
    assert not list(tmp_path.iterdir())


def test_configs_and_defaults_are_what_the_tuning_chose():
    chosen = {each.tuning.name: each.chosen for each in main_effects(Results.load(ROOT / "results/tuning-published"))}
    chosen["HIG_ENUM"] = chosen["HIG_VNA"]
    for config in ("table3", "table4"):
        for algorithm in load_study(find_config(config)).manifest.algorithms:
            assert (
                algorithm.params
                == resolve_params(algorithm.name, chosen[algorithm.name])
                == resolve_params(algorithm.name, {})
            )


def test_shipped_instances_are_the_generators(precast, tmp_path):
    precast("gen-instances", "--sizes", "70,20", "--count", 3)
    assert len(list((tmp_path / "instances").iterdir())) == 6
    for path in (tmp_path / "instances").iterdir():
        assert path.read_bytes() == (ROOT / "instances" / path.name).read_bytes()
    for size in (20, 30, 50, 70):
        for number in range(1, 11):
            assert read_instance(ROOT / f"instances/j{size}-{number:02}.csv") == generate(size, number, 2022, Plant())
    assert "holds other orders" in precast("gen-instances", "--seed", 1, code=2).stderr


def test_generated_values_lie_in_their_ranges():
    orders = generate(400, 1, 1, Plant()).orders
    load = 3 * max(sum(order.minutes[stage] for order in orders) for stage in (0, 1, 4, 5))
    for order in orders:
        assert 0.699 < order.profit / (100 * (sum(order.minutes) - 720) / 60) < 1.301
        assert 0 <= (order.due_min - 32 * 60) / load < 0.501
        assert 0.099 < (order.due_max - order.due_min) / load < 0.251
        assert 0.049 < (order.deadline - order.due_max) / load < 0.201
    assert {order.tardiness_cost for order in orders} == set(range(1, 11))


@pytest.mark.parametrize(
    ("levels", "rows"),
    [
        ([3], 3),
        ([2] * 3, 4),
        ([2] * 7, 8),
        ([3] * 4, 9),
        ([4] * 5, 16),
        ([2, 4, 4], 16),
        ([3, 2, 3, 3, 3, 3, 3, 3], 18),
        ([5] * 6, 25),
        ([3] * 13, 27),
        ([2, 3], 6),
        ([6, 2, 5], 60),
    ],
)
def test_arrays_are_orthogonal(levels, rows):
    array = orthogonal_array(levels)
    assert len(array) == rows
    assert [len(set(column)) for column in zip(*array, strict=True)] == levels
    for one, other in combinations(range(len(levels)), 2):
        counts = Counter((row[one], row[other]) for row in array)
        assert set(counts.values()) == {rows // (levels[one] * levels[other])}


def test_an_ambiguous_book_is_settled_in_the_config(write):
    write("book.csv", "order;work;profit;tardiness_cost;due_min\nA;1;1,600;1;5\n")
    write("plant.yaml", "stages: [{name: work, kind: curing}]")
    text = GOOD.replace("{sizes: [5], count: 1}", "[book.csv]") + "plant: plant.yaml\n"
    with pytest.raises(InputError, match="go under the key 'read'"):
        load_study(write("study.yaml", text))
    assert load_study(write("study.yaml", text + "read: {decimal: point}")).manifest.samples[0].profit == 1600
