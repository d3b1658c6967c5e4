"""Reports from the floor that repeat what is known, or undo what was reported."""

import pandas as pd
import pytest

from precast_cli import evaluate, read_instance, replan
from tests.planning.mornings import BOOK, PLANT, first_plan, hours, random_morning, stored, times

WALLS = read_instance(BOOK[:1].assign(quantity=8, type="any", due_max=None), PLANT)


def report(*rows):
    return pd.DataFrame(
        [dict(zip(("order", "pieces", "done", "since", "hours_left"), row, strict=False)) for row in rows]
    )


@pytest.mark.slow
def test_a_report_of_what_the_plan_had_done_changes_nothing(tmp_path):
    reported = 0
    for seed in range(80):
        book, plan, now = random_morning(seed, 10)
        expected = replan(book, plan, now=now / 60, keep_sequence=True)
        rows = {}
        for piece in expected.pieces:
            done = sum(end <= now for end in piece.stage_ends)
            if piece.known_starts:  # Without a stage done, a piece can be reported only by its hours left.
                rows.setdefault(piece.order.name, []).append(done * any(piece.minutes[:done]))
        rows = [(name, 1, f"s{n - 1}") for name, counts in rows.items() if all(counts) for n in counts]
        if rows:
            again = replan(book, plan, now=now / 60, progress=report(*rows), keep_sequence=True)
            later = replan(book, stored(again, tmp_path), now=now / 60 + 5, keep_sequence=True)
            assert times(again) == times(expected) == times(later), seed
            reported += 1
    assert reported > 30


def test_a_report_of_less_keeps_the_times_of_what_is_done():
    book = read_instance(BOOK, PLANT)
    plan = replan(book, first_plan(), now=26, progress=report(("W", 1, "cast"), ("S", 1, "mould")), keep_sequence=True)
    assert hours(plan, 0)[:5] == [(0, 2), (2, 4), (4, 6), (6, 26), (26, 27)]
    assert hours(plan, 1)[:2] == [(3, 6.5), (26, 28)]


def test_a_report_of_more_or_with_a_time_goes_by_that():
    book = read_instance(BOOK, PLANT)
    for row, cast in ((("W", 1, "cast"), 5), (("W", 1, "cast", "2027-03-04 11:30"), 4.5)):
        assert hours(replan(book, first_plan(), now=5, progress=report(row), keep_sequence=True), 0)[2] == (cast, cast)


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ([(5, "all")], [(3, "all")], "had 5 pieces finished, and this one has 3, so 2 will be made again"),
        ([(2, "all")], [(1, "mould")], "had 2 pieces finished, and this one has 0, so 2 will be made again"),
        ([(2, "finish")], [(None, "none")], "so 2 will be made again"),
        ([(1, "all"), (3, "cast")], [(2, "all")], "had 2 unfinished pieces further on"),
        ([(2, "all"), (1, "cast")], [(1, "all"), (1, "cure"), (2, "all")], None),
    ],
)
@pytest.mark.parametrize("now", [1, 300], ids=["ahead of the plan", "as planned"])
def test_a_report_that_undoes_the_last_is_pointed_out(first, second, message, now, tmp_path, caplog):
    plan = evaluate(WALLS)
    for rows in (first, None, second):  # A replanning without a report comes between them.
        assert not caplog.text
        progress = rows and report(*(("W", *row) for row in rows))
        plan = replan(WALLS, stored(plan, tmp_path), now=now, progress=progress, keep_sequence=True)
    assert "Order 'W'" in caplog.text and message in caplog.text if message else not caplog.text


def test_a_first_report_of_less_than_the_plan_assumed_is_no_undoing(caplog):
    plan = replan(WALLS, evaluate(WALLS), now=300, keep_sequence=True)
    assert replan(WALLS, plan, now=301, progress=report(("W", 1, "all")), keep_sequence=True) and not caplog.text
