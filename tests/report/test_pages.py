"""The index and each kind of study's page, as files and in a browser."""

import shutil

import pytest

from precast_cli.report.article import SIX
from tests.browser import linked_files, opened
from tests.builders import ROOT

pytestmark = pytest.mark.slow

LONG_NAME = "a_label_without_any_space_" * 3
HEADINGS_STAY_IN_VIEW = """() => {
    document.querySelector("#table4 tbody tr:last-child").scrollIntoView({block: "end"});
    const box = document.querySelector("#table4 thead").getBoundingClientRect();
    const first_row = document.querySelector("#table4 tbody tr").getBoundingClientRect();
    return first_row.top < box.top && box.top > -1 && box.bottom < innerHeight;
}"""


@pytest.fixture
def studies(made_up, precast, tmp_path, blank_figures):
    """A folder with a study of each kind, and what `report` printed for it."""
    six = [{"name": name, "params": {"temperature": 0} if name.startswith("HIG") else {}} for name in SIX]
    words = {"title": "The replication", "description": "Is it so?", "stop": {"seconds_per_order": 0.6}}
    made_up(six, lambda run: 100 - SIX.index(run.algorithm.name), [5], 45, 1, folder="all/z", **words)
    made_up(["HIG_VNA", "HIG_ENUM"], lambda run: 1, [5], 1, 1, {"iterations": 1}, folder="all/y")
    made_up([{"name": "HIG_VNA", "levels": {"destroy": [2, 4]}}], lambda run: 1, [5], 1, 1, folder="all/tuning")
    design = {"vary": {"instances.quote_cost": [0, 9], "stop.seconds": [1, 2]}, "events": {"rush_orders": 0.3}}
    made_up(six[:3], lambda run: 1, [5], 2, 1, folder="all/varied", **design)
    made_up([{"name": "AUTO", "label": LONG_NAME}], lambda run: None, [5], 1, 1, folder="all/0-empty", title=LONG_NAME)
    shutil.copytree(ROOT / "tests/data/study-format-1", tmp_path / "all/a #1 & b")
    return tmp_path / "all", precast("report", "all").stdout


def test_a_folder_gets_a_line_for_each_study_and_one_table(studies):
    lines, _, table = studies[1].partition("\n\n")
    assert [line.partition(" (")[0] for line in lines.splitlines()] == [
        "z",
        "y",
        "a #1 & b",
        "tuning",
        "varied",
        "0-empty",
    ]
    assert lines.startswith("z (270 runs): HIG_VNA does best") and "(0 of 1 run, not the article's budget" in lines
    assert table.startswith("From z:\nTable 4 in brief") and len(table.splitlines()) < 10


def test_every_link_leads_somewhere_and_every_table_and_figure_has_one(studies):
    folder, _ = studies
    written = {path for path in folder.glob("*/report/*") if path.suffix != ".md"}
    assert linked_files(folder / "index.html") == {folder / "index.html", *written}


def test_the_pages_in_a_browser(studies):
    folder, _ = studies
    with opened(folder / "index.html") as page:
        titles = page.locator("#studies td:first-child a")
        assert titles.all_inner_texts() == ["The replication", "y", "a #1 & b", "tuning", "varied", LONG_NAME]
        assert page.inner_text(".description") == "Is it so?"
        assert titles.nth(2).evaluate("a => a.href") == (folder / "a #1 & b/report/index.html").as_uri()
        page = page.context.browser.new_page()
        for width in (1300, 320):
            page.set_viewport_size({"width": width, "height": 700})
            for path in sorted(folder.glob("**/index.html")):
                page.goto(path.as_uri())
                assert page.evaluate("document.documentElement.scrollWidth") <= width, path
                assert all(words in page.inner_text("body") for words in ("Xiong Fuli", "our reconstruction")), path
            assert page.locator("h1 + .finding + nav").count() == 1
            assert {"TNR", "RPD", "ARPD", "HIG", "HGA", "LS3", "VNA"} <= set(page.locator("dt").all_inner_texts())
            assert page.evaluate(HEADINGS_STAY_IN_VIEW)
            assert page.locator("#table4 .hint").is_visible() == (width == 320)


def test_a_damaged_study_does_not_keep_the_others_from_their_reports(made_up, precast, write, tmp_path, blank_figures):
    made_up(["HIG_VNA"], lambda run: 1, [5], 1, 1, folder="all/good")
    write("all/bad/study.json", "{")
    assert "damaged" in precast("report", "all", code=2).stderr
    assert tmp_path / "all/good/report/index.html" in linked_files(tmp_path / "all/index.html")
