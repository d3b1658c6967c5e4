"""Studies with `vary`."""

import json
import shutil
from collections import Counter

import pytest

from precast_cli import InputError, evaluate, generate, load_study, run_study
from precast_cli.files.plant.reader import read_plant
from precast_cli.files.yaml_file import Document
from precast_cli.study.design.experiment import design_experiment
from precast_cli.study.folder.manifest import read_manifest
from tests.builders import ROOT

BASE = "instances: {sizes: [8], count: 1}\nalgorithms: [HIG_VNA, HGA_LS2]\nstop: {iterations: 1}\n"
TWO = ["HIG_LS2", "HGA_LS2"]


def designed(text, base=BASE):
    return design_experiment(Document(base + text, "study.yaml"), tunes=None)


def test_each_run_is_of_its_setting_and_all_settings_have_the_same_seeds(desk):
    vary = {"instances.quote_cost": [0, 3, 9], "plant.overtime_hours": [0, 4]}
    assert "6 settings, 24 runs, 0 stored, 24 to do" in desk.run("--dry-run", vary=vary, repetitions=2).stdout
    desk.run(vary=vary, repetitions=2)
    lines = desk.lines()
    assert set(Counter(json.dumps(line["setting"]) for line in lines).values()) == {4}
    assert set(Counter((line["instance"], line["repetition"], line["seed"]) for line in lines).values()) == {6}
    for line in lines:
        gamma, overtime = (line["setting"][factor] for factor in vary)
        plant = read_plant(Document(f"overtime_hours: {overtime}", "plant"))
        instance = generate(9, int(line["instance"][-2:]), plant=plant, quote_cost=gamma)
        assert evaluate(instance, line["sequence"]).tnr == line["tnr"]
    manifest = read_manifest(desk.folder / "results/study")
    assert (manifest.format, manifest.factors, len({run.problem for run in manifest.runs})) == (2, vary, 12)


def test_a_new_factor_or_level_runs_only_what_is_new_and_a_dropped_level_is_pruned(desk):
    desk.run(plant={"overtime_hours": 2})
    assert read_manifest(desk.folder / "results/study").format == 1 and desk.lines()[0]["setting"] == {}
    for levels in ([0, 2], [1, 0, 2]):
        errors = desk.run(plant={"overtime_hours": 2}, vary={"plant.overtime_hours": levels}).stderr
        assert len(desk.jobs) == 2 and "outdated" not in errors
    assert Counter(line["setting"]["plant.overtime_hours"] for line in desk.lines()) == {0: 2, 1: 2, 2: 2}
    errors = desk.run("--prune", plant={"overtime_hours": 2}, vary={"plant.overtime_hours": [0, 1]}).stderr
    assert "2 because the setting is no longer in the config ([plant.overtime_hours = 2])" in errors
    assert not desk.jobs and len(desk.lines()) == 4


def test_an_algorithm_that_a_factor_does_not_touch_runs_once_and_is_in_every_setting(desk):
    errors = desk.run(algorithms=TWO, vary={"params.destroy": [1, 3]}).stderr
    assert "8 to do. Some are the same in several settings, which leaves 6 to compute" in errors
    assert Counter(job.params.get("destroy") for job in desk.jobs) == {1: 2, 3: 2, None: 2}
    desk.run(algorithms=TWO, vary={"params.destroy": [2, 1, 3]})
    assert [job.params["destroy"] for job in desk.jobs] == [2, 2]
    desk.run(name="at-once", algorithms=TWO, vary={"params.destroy": [1, 2, 3]})
    assert desk.results() == desk.results("at-once") and len(set(desk.results())) == 12
    assert len({run.problem for run in read_manifest(desk.folder / "results/study").runs}) == 2
    assert "2 because" in desk.run(algorithms=["HGA_LS2", "HIG_LS2"], vary={"params.destroy": [1, 3]}).stderr


@pytest.mark.parametrize(
    ("factor", "levels"), [("params.destroy", [1, 3]), ("stop.iterations", [1, 2]), ("instances.tightness", [2, 1])]
)
def test_parts_with_other_levels_merge_into_the_whole(desk, factor, levels):
    keys = {"algorithms": TWO} | ({"stop": None} if factor.startswith("stop.") else {})
    for name, own in (("a", levels[:1]), ("b", levels[1:]), ("whole", levels)):
        desk.run(name=name, vary={factor: own}, **keys)
    desk.precast("merge", "results/a", "results/b", "--out", "results/joined", "--no-report")
    assert desk.results("joined") == desk.results("whole")
    errors = desk.precast("run", "results/joined/config.yaml", "--no-report").stderr
    assert "2 settings, 8 runs, 8 stored" in errors and "outdated" not in errors


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ({"vary": None}, "the factors under 'vary'"),
        ({"plant": {"shift_hours": 9}}, "the key 'plant' or its file"),
        ({"instances": {"sizes": [9], "count": 1, "tightness": 2}}, "the key 'instances.tightness' (1 and 2.0)"),
        ({"algorithms": [{"name": "HIG_LS2", "params": {"temperature": 0}}]}, "revision of 'HIG_LS2'"),
        ({"stop": {"iterations": 1}}, "the limits of 'HIG_LS2'"),
    ],
)
def test_parts_that_differ_in_more_than_their_levels_are_refused(desk, other, message):
    desk.run(name="a", vary={"params.destroy": [1]})
    desk.run(name="b", **{"vary": {"params.destroy": [2]}} | other)
    assert message in desk.precast("merge", "results/a", "results/b", "--out", "c", code=2).stderr


def test_a_folder_with_factors_on_a_plant_file_reruns_without_its_sources(desk, write, example):
    plant = write("plant.yaml", "# Größe\r\nShift Hours: 9\r\n".encode("cp1252"))
    desk.run(instances=["orders.csv"], plant="plant.yaml", vary={"plant.overtime-hours": ["0:30", 2.0]})
    assert {line["setting"]["plant.overtime_hours"] for line in desk.lines()} == {"0:30", 2}
    assert plant.read_bytes() == (desk.folder / "results/study/inputs/plant.yaml").read_bytes()
    plant.unlink()
    example.unlink()
    shutil.move(desk.folder / "results/study", "moved")
    desk.precast("run", "moved/config.yaml", "--name", "again", "--no-report")
    shutil.move("moved", desk.folder / "results/study")
    assert desk.results("again") == desk.results()


@pytest.mark.slow
def test_tuning_and_python_take_settings(desk):
    tuned = [{"name": "HIG_LS2", "levels": {"destroy": [1, 3]}}]
    desk.run(command="tune", algorithms=tuned, vary={"params.temperature": [0, 0.5]})
    assert len({(job.params["destroy"], job.params["temperature"]) for job in desk.jobs}) == 4
    assert read_manifest(desk.folder / "results/study").tuning[0].fixed == {}
    assert "destroy" in desk.precast("report", "results/study", "--tables-only").stdout
    config = {
        "instances": {"sizes": [6], "count": 1},
        "algorithms": TWO,
        "vary": {"stop.evaluations": range(500, 1500, 500)},
    }
    study = run_study(config | {"name": "python"})
    assert len(load_study(study.folder).runs) == 4 and (study.folder / "report/index.html").exists()
    assert sorted(job.evaluations for job in desk.jobs[-4:]) == [500, 500, 1000, 1000]


def test_a_factor_reaches_into_a_named_entry_of_the_plant():
    files = ROOT / "examples/two-factories"
    base = f"instances: ['{files / 'orders.csv'}']\nplant: '{files / 'plant.yaml'}'\nalgorithms: [AUTO]\n"
    experiment = designed("vary: {plant.lines.south.resources.Wall moulds.count: [1, 7], stop.seconds: [1]}", base)
    lines = [experiment.instance(run).plant.lines for run in experiment.manifest.runs]
    assert [[line.plant.resources[0].count for line in each] for each in lines] == [[2, 1], [2, 7]]


def test_a_users_parameter_keeps_its_spelling(write, monkeypatch):
    monkeypatch.syspath_prepend(write("spelled.py", "def solve(instance, stop, rng, params): ...").parent)
    base = BASE.replace("HIG_VNA", "{name: 'spelled:solve', params: {maxAge: 1, other: 2}}")
    runs = designed("vary: {params.maxAge: [0.5, none]}", base).manifest.runs
    assert [run.algorithm.params for run in runs[::2]] == [{"maxAge": age, "other": 2} for age in (0.5, "none")]
    assert runs[0].setting.levels == {"params.maxAge": 0.5}


def test_a_plant_that_is_whole_only_with_its_factor_still_gives_all_settings_one_seed():
    runs = designed("plant: {shift_hours: 2, overtime_hours: 0}\nvary: {plant.overtime_hours: [2, 3]}").manifest.runs
    assert len({run.seed for run in runs}) == 1 and len({run.key for run in runs}) == 4


def test_best_known_plans_count_only_where_no_level_changes_the_instance(caplog):
    text = f"best_known: '{ROOT / 'instances/best_known.csv'}'\nvary: {{instances.quote_cost: [0, 3]}}"
    settings = designed(text, BASE.replace("[8]", "[20]")).manifest.settings
    assert [setting.instances[0].best_known for setting in settings] == [None, 19076.6]
    assert "not used in the 1 of 2 settings that change them" in caplog.text


def test_a_files_warning_is_given_once_for_all_settings(caplog):
    designed("plant: {start: 2027-03-01}\nvary: {plant.overtime_hours: [1, 2, 3]}")
    assert caplog.text.count("'start' has no time of day") == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "vary: {plant.overtim_hours: [1]}",
            "unknown factor 'plant.overtim_hours'. Did you mean 'plant.overtime_hours'",
        ),
        ("vary: {quote_cost: [1]}", "Did you mean 'instances.quote_cost'"),
        ("vary: {plant: {overtime_hours: [1]}}", "Did you mean 'plant.overtime_hours'"),
        ("vary: {gamma: [0, 3]}", "Did you mean 'instances.quote_cost'"),
        ("vary: {instances.gamma: [0, 3]}", "Did you mean 'instances.quote_cost'"),
        ("vary: {params.gamma: [0, 3]}", "Did you mean 'instances.quote_cost'"),
        ("vary: {instances.load: [1]}", "keys of 'instances' are: quote_cost, tightness, factories, sizes, count"),
        ("vary: {repetitions: [1]}", "Name one as instances.KEY"),
        ("vary: {plant.overtime_hours: [0, 30], stop.seconds: [1, 2]}", "at plant.overtime_hours = 30: .* at most 24"),
        ("vary: {instances.quote_cost: [1, -2]}", "at instances.quote_cost = -2: .* greater than or equal to 0"),
        ("vary: {params.population: [1, 5]}", r"at params.population = 1: key 'algorithms\[2\]'"),
        ("vary: {params.destory: [1]}", "no algorithm .* parameter 'destory'.* Did you mean 'destroy'"),
        ("vary: {params.destroy: 3}", "'params.destroy' has no list of levels"),
        ("vary: {params.destroy: []}", "'params.destroy' has no list of levels"),
        ("vary: {params.destroy: [1, ~]}", "a level of 'params.destroy' is empty"),
        ("vary: {params.destroy: [3, 3.0]}", "a level of 'params.destroy' is repeated"),
        ("vary: {stop.seconds: [1], stop.iterations: [1]}", "two budgets"),
        ("vary: {plant.hours: [a], plant.hours.mon: [b]}", "set the same key"),
        ("vary: {instances.count.x: [1]}", "has no key 'x'"),
        ("plant: {format: 2, lines: [north]}\nvary: {plant.lines.nort.time_factor: [2]}", "Did you mean 'north'"),
        ("plant: {shift_hours: 0}\nvary: {instances.seed: [1, 2]}", "^study.yaml: in 'plant': key 'shift_hours'"),
        (f"vary: {{instances.seed: {[*range(40)]}, instances.quote_cost: {[*range(40)]}}}", "limit of 1,000 settings"),
        (f"repetitions: 100000\nvary: {{instances.seed: {[*range(6)]}}}", "1,200,000 runs are more than the limit"),
        (f"vary: {{instances.sizes: [5000], instances.seed: {[*range(201)]}}}", "limit of 1,000,000. Give fewer"),
    ],
)
def test_a_bad_factor_gets_one_message(text, message):
    with pytest.raises(InputError, match=message) as caught:
        designed(text)
    assert len(caught.value.problems) == 1


@pytest.mark.parametrize(
    ("old", "new", "factor", "message"),
    [
        ("{sizes: [8], count: 1}", "[a.csv]", "instances.tightness", "the instances are files"),
        ("HIG_VNA, HGA_LS2", "{name: AUTO, stop: {seconds: 1}}", "stop.seconds", "a 'stop' of its own"),
        ("HIG_VNA", "{name: HIG_VNA, levels: {destroy: [1, 2]}}", "params.destroy", "under both 'vary' and"),
    ],
)
def test_a_factor_that_could_have_no_effect_is_refused(old, new, factor, message):
    with pytest.raises(InputError, match=message):
        designed(f"vary: {{{factor}: [1, 2]}}", BASE.replace(old, new))
