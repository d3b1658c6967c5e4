"""What a report says of its study: the finding, the article's numbers, and the warning about the budget."""

import pytest

from precast_cli.report.article import SIX
from precast_cli.report.contents import contents_of

FAITHFUL = [{"name": name, "params": {"temperature": 0} if name.startswith("HIG") else {}} for name in SIX]
THREE = ["HIG_VNA", "HIG_LS1", "AUTO"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("algorithms", "stop", "numbered"),
    [
        (FAITHFUL, {"seconds": 1}, {"summary": "Table 4 in brief", "table4": "Table 4"}),
        ([*FAITHFUL, "AUTO"], {"iterations": 1}, {"summary": "Table 4 in brief", "table4": "Table 4"}),
        (FAITHFUL[:5], {"seconds": 1}, {}),
        (list(SIX), {"seconds": 1}, {}),  # By default, the HIGs are annealed.
        (["HIG_VNA", "HIG_ENUM"], {"iterations": 1}, {"table3-summary": "Table 3 in brief", "table3": "Table 3"}),
        (["HIG_VNA", "HIG_ENUM"], {"seconds": 1}, {}),
    ],
)
def test_only_the_articles_experiments_get_its_numbers(made_up, algorithms, stop, numbered):
    tables = contents_of(made_up(algorithms, lambda run: 1, [5], 1, 1, stop)).tables
    assert {table.name: table.number for table in tables if "Table" in table.full_title + table.number} == numbered


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"stop": {"seconds_per_order": 0.6}}, ""),
        ({"stop": {"seconds": 3}}, ""),
        ({"stop": {"seconds_per_order": 0.06}, "time_scale": 10}, ""),
        ({"stop": {"seconds_per_order": 0.06}}, "0.06 s per order, which is 10% of the article's"),
        ({"stop": {"seconds_per_order": 0.6}, "time_scale": 2}, "1.2 s per order, which is 2 times the article's"),
        ({"stop": {"iterations": 1}}, "1 iteration, and in the article after 0.6 s per order"),
    ],
)
def test_any_other_budget_than_the_articles_gets_a_warning(made_up, keys, words):
    warning = contents_of(made_up(["HIG_VNA"], lambda run: 1, [5], 1, 1, **keys)).budget_warning
    assert words in warning and bool(warning) == bool(words)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("algorithms", "count", "losses", "words"),
    [
        (THREE[:1], 1, [0], "On 1 instance, an average run of HIG_VNA earns 0.000% less than the study's best plan."),
        (THREE, 8, [0, 0, 0], "The 3 algorithms tie on 8 instances"),
        (THREE, 8, [1, 0, 0], "HIG_LS1, AUTO share the first place"),
        (THREE, 6, [2, 1, 0], "too few instances to show"),
        (THREE, 8, [2, 1, 0], "against 1.000% for HIG_LS1), and its lead over each of the others is statistically"),
    ],
)
def test_the_finding_claims_no_more_than_the_tests(made_up, algorithms, count, losses, words):
    results = made_up(algorithms, lambda run: 100 - losses[algorithms.index(run.algorithm.name)], [5], count, 1)
    assert words in contents_of(results).finding


def test_the_finding_of_an_unfinished_study_says_so(made_up):
    results = made_up(THREE, lambda run: 1 if run.instance.name == "j5-01" else None, [5], 2, 1)
    assert contents_of(results).finding.startswith("So far: The 3 algorithms tie on 1 instance")


def test_a_lead_from_one_instance_is_not_called_significant(made_up):
    def outcome(run):
        return {"HIG_VNA": 100, "HIG_LS1": 100 - (run.instance.name == "j5-01"), "AUTO": 90}[run.algorithm.name]

    finding = contents_of(made_up(THREE, outcome, [5], 10, 1)).finding
    assert finding.startswith("HIG_VNA does best")
    assert finding.endswith("but its lead over HIG_LS1 is not statistically significant.")


def test_the_articles_budget_stays_out_of_the_tables_of_a_users_own_paper(made_up, precast, tmp_path):
    made_up(["HIG_VNA", "HIG_LS2"], lambda run: 1, [5], 1, 1)
    assert "not the article's budget" in precast("report", ".", "--tables-only").stdout
    warned = {path.name for path in tmp_path.glob("report/*.tex") if "article's budget" in path.read_text()}
    assert warned == {"claims.tex"}


def test_claims_1_and_2_never_appear_without_their_caveat(made_up, precast, tmp_path, blank_figures):
    made_up(["HIG_VNA", "HIG_ENUM"], lambda run: 1, [5], 1, 1, {"iterations": 1}, folder="all/one")
    assert "say little about the article" in precast("report", "all").stdout
    files = [*tmp_path.glob("all/one/report/claims.*"), *tmp_path.glob("all/**/index.html")]
    texts = [precast("report", "all/one", "--tables-only").stdout, *(path.read_text() for path in files)]
    assert [text.count("This says little about the article") for text in texts] == [2] * 6
