"""Several lines in plant files, order books and sequences."""

import pandas as pd
import pytest

from precast_cli import InputError, evaluate, generate, read_instance, solve

STAGES = [{"name": "cast", "kind": "uninterruptible"}, {"name": "cure", "kind": "curing"}]
LINES = [{"name": "North"}, {"name": "south", "time_factor": "1,25", "types": ["wall"], "shift_hours": 12}]
ORDER = {"order": "A", "type": "wall", "cast": 0.1, "cure": 1, "profit": 100, "tardiness_cost": 1, "due_min": 9}


def book(lines=LINES, plant=None, **columns):
    return read_instance(
        pd.DataFrame([ORDER | columns]), {"format": 2, "stages": STAGES, "lines": lines} | (plant or {})
    )


def test_a_line_has_its_own_speed_cost_and_windows():
    for instance in (book(**{"Cost South": "€30"}), book(plant={"columns": {"cost_south": "Haulage"}}, Haulage=30)):
        plan = evaluate(instance, ["A@SOUTH"])
        assert (plan.pieces[0].stage_ends, plan.tnr, plan.piece_sequence) == ((8, 68), 70, ["A@south"])
    assert evaluate(book()).piece_sequence == ["A@North"]
    assert evaluate(book(cast=9)).piece_sequence == evaluate(book(line="South")).piece_sequence == ["A@south"]
    assert evaluate(book(order="a@b"), ["a@b@south"]).piece_sequence == ["a@b@south"]
    assert [line.name for line in book(["x", "y"]).plant.lines] == ["x", "y"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lines": [{"name": "a"}, {"name": "A"}]}, "the line 'A' is there twice"),
        ({"lines": [{"name": "a", "time_factor": 0}]}, r"lines\[1\].time_factor': it is 0"),
        ({"lines": [{"name": "a", "speed": 2}]}, r"unknown key 'lines\[1\].speed'"),
        ({"lines": [{"name": "a", "hours": {"mon": "07:00-12:00"}}]}, "need the key 'start'"),
        (
            {"lines": [{"name": "a", "resources": [{"name": "r", "count": 1, "from": "x", "to": "cast"}]}]},
            "unknown stage 'x'",
        ),
        ({"lines": [{"name": str(n)} for n in range(21)]}, "21 are past the limit of 20"),
        ({"plant": {"format": 1}}, "Add the line 'format: 2'"),
        ({"line": "suth"}, "column line: 'suth' is no line of the plant. Did you mean 'south'"),
        ({"cost_west": 1}, "'cost_west' is the cost of no line"),
        ({"line": "south", "type": "beam"}, "no line may make order 'A': it is tied to south"),
        ({"cast": 11}, "on south, order 'A' needs 13.75 h of 'cast'"),
    ],
)
def test_bad_input_names_its_cause(changes, message):
    with pytest.raises(InputError, match=message):
        book(**changes)


@pytest.mark.parametrize(
    ("sequence", "message"),
    [
        (["A@west"], "unknown line 'west'"),
        (["A@south"], "may not make it. Use North"),
        (["B@south"], "unknown order 'B'"),
    ],
)
def test_a_bad_sequence_names_its_cause(sequence, message):
    with pytest.raises(InputError, match=message):
        evaluate(book(type="beam"), sequence)
    with pytest.raises(InputError, match="on two lines"):
        evaluate(book(quantity=2), ["A@south", "A@north"])


def test_a_start_keeps_its_lines_and_workers_share_the_search():
    instance = generate(
        20, plant=read_instance(pd.DataFrame([ORDER]), {"format": 2, "stages": STAGES, "lines": ["a", "b"]}).plant
    )
    plan = solve(instance, iterations=30, workers=2)
    assert {piece.line for piece in plan.pieces} == {0, 1}
    assert solve(instance, time_limit=0.001, start_from=plan.piece_sequence).tnr >= plan.tnr


def test_workdays_alone_warn_that_the_line_loses_the_plants_hours(caplog):
    plant = {"start": "2027-03-01 07:00", "hours": {"mon-fri": "07:00-17:00"}}
    book([{"name": "a", "workdays": "mon-wed", "shift_hours": 9}], plant)
    assert not caplog.text
    book([{"name": "a", "workdays": "mon-wed"}], plant)
    assert "Line 'a' has 'workdays', so it works one shift of 8 hours" in caplog.text
