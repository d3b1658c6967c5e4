import pytest

from precast_cli.algorithms.registry import resolve_params
from precast_cli.report.measures.results import Results
from precast_cli.report.measures.taguchi import main_effects
from precast_cli.study.config import find_config
from precast_cli.study.design.experiment import design_experiment
from precast_cli.support.errors import InputError
from tests.builders import ROOT

GOOD = "instances: {sizes: [5], count: 1}\nalgorithms: [HIG_VNA]\nstop: {seconds: 1}\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOD + "repetition: 3", "unknown key 'repetition'. Did you mean 'repetitions'"),
        (GOOD + "stop: {seconds: 2}", "line 4: the key 'stop' is repeated"),
        (GOOD.replace("HIG_VNA", "HIG_VAN"), "unknown algorithm 'HIG_VAN'. Did you mean 'HIG_VNA'"),
        (GOOD.replace("HIG_VNA", "{name: HIG_VNA, params: {destory: 3}}"), "Did you mean 'destroy'"),
        (GOOD.replace("HIG_VNA", "{name: HIG_VNA, params: {destroy: -1}}"), "greater than or equal to 0"),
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
        (GOOD.replace("seconds: 1", "evaluations: 0"), "'stop.evaluations' is '0'. It should be greater"),
        (GOOD.replace("seconds", "evaluations").replace("HIG_VNA", "CPSAT"), "CPSAT does not count evaluations"),
        (GOOD.replace("seconds", "evaluations") + "time_scale: 2", "counts evaluations, so there is no time to scale"),
        (GOOD.replace("count: 1", "tightness: 0"), "'instances.tightness' is '0'"),
        (GOOD.replace("count: 1", "factories: 2") + "plant: {format: 2, lines: [a]}", "'lines' of its own"),
        (GOOD + "plant: {overtim_hours: 2}", "in 'plant': unknown key 'overtim_hours'. Did you mean 'overtime_hours'"),
        (GOOD + "plant: [a.yaml, b.yaml]", "the path of one plant file, or its keys"),
        (GOOD + "focus: HIG_VAN", "key 'focus': no algorithm .* 'HIG_VAN'. Did you mean 'HIG_VNA'"),
        (GOOD + "focus: HIG_VNA", "no other algorithm to test 'HIG_VNA' against"),
        (GOOD + "reuse: [absent]", "key 'reuse': .*absent: there is no such folder"),
        (GOOD + "name: ../up", "cannot name a folder"),
        (GOOD + "plant: absent.yaml", "absent.yaml: there is no such file"),
        ("a: &a [*a]", "nested too deeply"),
        ("stop: {seconds: 1", "not valid YAML"),
        ("", "'instances' is missing"),
    ],
)
def test_bad_configs(write, text, message):
    with pytest.raises(InputError, match=message):
        design_experiment(write("study.yaml", text))


@pytest.mark.parametrize(
    "name", ["aux", "NUL", "Con.txt", "nul .a.b", "COM1", "lpt²", "CONOUT$", "end.", "end ", "..", "a:b", "😀" * 70]
)
def test_a_name_that_some_system_cannot_give_a_folder_is_refused(write, name):
    with pytest.raises(InputError, match="cannot name a folder"):
        design_experiment(write("study.yaml", GOOD), name=name)


@pytest.mark.parametrize("name", ["auxiliary", "com10", "null", "v1.2", "a.nul", "Größe 3"])
def test_a_name_that_only_looks_like_a_device_is_taken(write, name):
    assert design_experiment(write("study.yaml", GOOD), name=name).manifest.name == name


def test_a_config_as_people_save_it_names_the_same_runs(write):
    def keys(content):
        return [run.key for run in design_experiment(write("study.yaml", content)).manifest.runs]

    clean = keys(GOOD.replace("1}\n", "1, seed: 10}\n", 1).replace("seconds: 1", "seconds: 0.5"))
    typed = "# Größe\r\nInstances:\r\n\tsizes: 5\r\n\tcount: 1\r\n\tseed: 010\r\n"
    typed += "algorithms: hig_vna\r\nStop:\r\n  seconds: 0,5 \r\n"
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        assert keys(typed.encode(encoding)) == clean


def test_dry_run_of_the_full_protocol(precast, tmp_path):
    output = precast("run", "table4", "--dry-run", "--workers", 2).stdout
    assert "2400 runs" in output and "17 CPU-hours" in output and "8.5 h" in output
    assert not list(tmp_path.iterdir())


def test_a_bundled_config_is_found_by_its_path_in_the_checkout(precast):
    result = precast("run", "configs/table4.yaml", "--dry-run")
    assert "2400 runs" in result.stdout and "the bundled config 'table4' is used" in result.stderr
    assert "no such file" in precast("run", "mine/table4.yaml", code=2).stderr


def test_every_shipped_instance_has_a_best_known_plan_that_earns_its_value():
    assert [each.best_known > 0 for each in design_experiment(find_config("table4")).manifest.instances] == [True] * 40


def test_a_best_known_plan_of_another_instance_is_refused(write):
    text = GOOD.replace("[5]", "[20], seed: 1") + f"best_known: {ROOT / 'instances/best_known.csv'}"
    with pytest.raises(InputError, match=r"row 2: this is no plan of this study's 'j20-01'\. Its sequence earns"):
        design_experiment(write("study.yaml", text))


def test_a_best_known_value_that_no_plan_can_earn_gets_a_warning(write, example, caplog):
    config = write("study.yaml", GOOD.replace("{sizes: [5], count: 1}", "[orders.csv]") + "best_known: known.csv")
    for tnr in (4800, 4801):
        write("known.csv", f"orders,tnr\norders.csv,{tnr}\n")
        design_experiment(config)
        assert ("row 2: no plan of 'orders' earns" in caplog.text) == (tnr > 4800)


def test_a_bound_below_its_own_plan_is_refused(write, example):
    config = write("study.yaml", GOOD.replace("{sizes: [5], count: 1}", "[orders.csv]") + "best_known: known.csv")
    write("known.csv", "orders,tnr,upper_bound\norders.csv,4000,3999\n")
    with pytest.raises(InputError, match="row 2, column upper_bound: it is below the row's 'tnr'"):
        design_experiment(config)


def test_a_folder_in_the_wrong_place_gets_the_right_path(precast, write):
    write("results/mine/study.json", "{}")
    assert "config.yaml" in precast("run", "results/mine", code=2).stderr
    assert "mine" in precast("merge", "results", "--out", "joined", code=2).stderr


@pytest.mark.slow
def test_the_configs_have_what_the_tuning_chose():
    effects = main_effects(Results.load(ROOT / "results/tuning-published"))
    chosen = {each.tuning.name: each.chosen for each in effects}
    chosen["HIG_ENUM"] = chosen["HIG_VNA"]
    assert not any(each.at_edge for each in effects)
    for config in ("table3", "table4", "table4-evaluations", "quick"):
        for algorithm in design_experiment(find_config(config)).manifest.algorithms:
            assert algorithm.params == resolve_params(algorithm.name, chosen[algorithm.name])
    for algorithm in design_experiment(find_config("table4-annealed")).manifest.algorithms:
        assert algorithm.params == resolve_params(algorithm.name, {})


def test_an_ambiguous_book_is_settled_in_the_config(write):
    write("book.csv", "order;work;profit;tardiness_cost;due_min\nA;1;1,600;1;5\n")
    write("plant.yaml", "stages: [{name: work, kind: curing}]")
    text = GOOD.replace("{sizes: [5], count: 1}", "[book.csv]") + "plant: plant.yaml\n"
    with pytest.raises(InputError, match="go under the key 'read'"):
        design_experiment(write("study.yaml", text))
    assert design_experiment(write("study.yaml", text + "read: {decimal: point}")).manifest.samples[0].profit == 1600


def test_a_config_can_skip_hidden_rows(write):
    files = ROOT / "tests/data/files"
    text = GOOD.replace("{sizes: [5], count: 1}", f"[{files / 'hidden-row.xlsx'}]") + f"plant: {files / 'plant.yaml'}\n"
    sizes = [
        design_experiment(write("study.yaml", text + more)).manifest.instances[0].size
        for more in ("", "read: {skip_hidden: yes}")
    ]
    assert sizes == [5, 4]


def test_the_focus_is_stored_as_a_label(write):
    config = write("study.yaml", GOOD.replace("HIG_VNA", "HIG_VNA, HIG_LS1") + "focus: hig-ls1")
    assert design_experiment(config).manifest.focus == "HIG_LS1"


def test_an_inline_plant_names_the_same_runs_as_its_file(write):
    keys = "{overtime_hours: '2:30', start: 2027-03-01 07:30, workdays: [mon, tue], holidays: [2027-03-02]}"
    write("plant.yaml", keys)
    inline, file, default = (
        design_experiment(write("study.yaml", f"{GOOD}plant: {plant}")) for plant in (keys, "plant.yaml", "")
    )
    copy = design_experiment(write("copy.yaml", inline.copies["config.yaml"]))
    assert len({each.manifest.runs[0].key for each in (inline, file, copy)}) == 1
    assert inline.manifest.runs[0].key != default.manifest.runs[0].key
