"""Tables and figures with many algorithms, measured as LaTeX and Matplotlib set them."""

import random
import re
import subprocess
from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from precast_cli.report.article import SIX
from precast_cli.report.figures.canvas import as_png_and_pdf
from precast_cli.report.figures.deviation import arpd_figure
from precast_cli.report.tables.table import Heading, Row, Table
from tests.browser import need

MORE = [{"name": "AUTO", "label": label} for label in ("LAHC", "my_tabu_search", "SA", "A long label of an algorithm")]


def study(made_up, algorithms, count):
    rng = random.Random(1)
    return made_up([*SIX, *MORE][:algorithms], lambda run: 50_000 - 300 * rng.random(), [20, 30], count, 2)


@pytest.mark.parametrize(("groups", "count", "shares"), [(7, 2, [4, 3]), (10, 3, [4, 3, 3]), (2, 5, [1, 1])])
def test_a_table_is_split_evenly_and_keeps_its_keys_and_marks(groups, count, shares):
    headings = [Heading("J"), *(Heading(title, f"g{n}", 0) for n in range(groups) for title in ("max", "mean"))]
    parts = Table("t", "", "", headings, [Row(["key", *range(2 * groups)], {2 * groups})]).split(count)
    assert [len(part.groups) - 1 for part in parts] == shares
    assert [value for part in parts for value in part.rows[0].values[1:]] == list(range(2 * groups))
    assert {part.rows[0].values[0] for part in parts} == {"key"}
    assert [part.rows[0].values[column] for part in parts for column in part.rows[0].best] == [2 * groups - 1]


@pytest.mark.slow
@pytest.mark.parametrize(("algorithms", "count", "floats"), [(7, 10, 1), (10, 30, 4)])
def test_every_table_fits_a_paper_of_one_column_and_of_two(made_up, precast, tmp_path, algorithms, count, floats):
    study(made_up, algorithms, count)
    precast("report", ".", "--tables-only")
    report = tmp_path / "report"
    body = (report / "tables.tex").read_text().partition("{geometry}")[2]
    for columns in ("onecolumn", "twocolumn"):
        (report / "paper.tex").write_text(rf"\documentclass[{columns}]{{article}}{body}")
        command = [need("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "paper.tex"]
        latex = subprocess.run(command, cwd=report, capture_output=True, text=True)
        assert latex.returncode == 0 and not re.findall("Overfull.*|.*too large.*|.*multiply.*", latex.stdout)
    assert (report / "paper.aux").read_text().count(r"\newlabel{tab:made-up:table4") == floats


@pytest.mark.slow
@pytest.mark.parametrize("algorithms", [7, 10])
def test_no_two_labels_of_the_arpd_figure_collide(made_up, algorithms):
    results, boxes = study(made_up, algorithms, 1), []

    def draw():  # In here, the figure has the report's type sizes.
        figure = arpd_figure(results)
        FigureCanvasAgg(figure).draw()
        boxes.extend(
            text.get_window_extent() for each in figure.axes for text in (*each.texts, *each.get_yticklabels())
        )
        return figure

    as_png_and_pdf(draw)
    assert len(boxes) == 2 * 3 * algorithms and not any(one.overlaps(other) for one, other in combinations(boxes, 2))
