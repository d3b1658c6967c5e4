"""`precast report --algorithms` and `--where`."""

import pandas as pd
import pytest

TNRS = {"HIG_VNA": 100, "HIG_LS1": 80, "HIG_LS2": 40}
VARY = {"instances.quote_cost": [0, 3], "instances.sizes": [[5], [5, 6]]}


@pytest.fixture
def study(made_up, tmp_path):
    made_up(list(TNRS), lambda run: TNRS[run.algorithm.name], [5], 1, 1, folder="mine", vary=VARY)
    return tmp_path / "mine"


def test_a_part_keeps_its_rpds_and_leaves_the_study_alone(study, precast, tmp_path):
    precast("report", "mine", "--tables-only")
    before = {path: path.is_file() and path.read_bytes() for path in study.rglob("*")}
    choice = ["--algorithms", "hig_ls1, HIG_LS2", "--where", "quote_cost=3.0", "--where", "instances.sizes=[5,6]"]
    assert "This is a part of the study" in precast("report", "mine", "--tables-only", *choice).stdout
    assert {path: path.is_file() and path.read_bytes() for path in study.rglob("*")} == before
    (part,) = (tmp_path / "mine-parts").iterdir()
    runs = pd.read_csv(part / "runs.csv")[["instances.quote_cost", "size", "rpd", "rpd_own_best"]]
    assert runs.to_numpy().tolist() == [[3, 5, 20, 0], [3, 5, 60, 50], [3, 6, 20, 0], [3, 6, 60, 50]]
    assert (part / "summary-own-best.csv").exists() and not (part / "settings.csv").exists()


def test_values_of_one_key_are_alternatives(study, precast, tmp_path):
    precast("report", "mine", "--tables-only", "--where", "J=6", "--where", "quote_cost=0,3", "--out", "paper")
    assert pd.read_csv(tmp_path / "paper/settings.csv")["instances.quote_cost"].tolist() == [0, 3]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["mine", "--algorithms", "HIG_VNS"], "Did you mean 'HIG_VNA'?"),
        (["mine", "--where", "quote_cost"], "Write KEY=VALUE"),
        (["mine", "--where", "instances.quote_cots=3"], "Did you mean 'instances.quote_cost'?"),
        (["mine", "--where", "quote_cost=4"], "Use one of: 0, 3."),
        (["mine", "--where", "sizes=[5"], "Use one of: [5], [5, 6]."),
        (["mine", "--where", "sizes=[5]", "--where", "size=6"], "Leave out one of these conditions."),
        (["mine", "--where", "size=6", "--out", "mine/report"], "the report of the whole study"),
        (["mine", "--out", "mine"], "Give a new or empty folder."),
        ([".", "--where", "size=6"], "is a folder of studies"),
    ],
)
def test_a_wrong_choice_is_explained_and_writes_nothing(study, precast, tmp_path, arguments, words):
    before = set(tmp_path.rglob("*"))
    assert words in " ".join(precast("report", *arguments, code=2).stderr.split())
    assert set(tmp_path.rglob("*")) == before
