"""The size of a progress file, which has a row for each piece."""

import pandas as pd
import pytest

from precast_cli import InputError, read_instance, replan
from precast_cli.files.tables.grid import A_ROW_A_PIECE
from precast_cli.model.limits import MAX_PIECES

PLANT = {"format": 2, "stages": [{"name": "work", "kind": "interruptible"}]}
BOOK = {"order": ["A", "B"], "work": 1, "profit": 10, "tardiness_cost": 0, "due_min": 5}


def as_file(save):
    def write(frame, path):
        getattr(frame, save)(path, index=False)
        return path

    return write


@pytest.mark.parametrize("given_as", [lambda frame, _: frame, as_file("to_csv"), as_file("to_excel")])
def test_the_largest_plan_can_be_reported_on(given_as, tmp_path):
    instance = read_instance(pd.DataFrame(BOOK), PLANT)
    rows = pd.DataFrame({"order": ["A"] * (MAX_PIECES - 1) + ["B"], "pieces": 1, "done": None})
    rows.loc[MAX_PIECES - 1, "done"] = "all"
    plan = replan(instance, now=3, progress=given_as(rows, tmp_path / "progress.xlsx"), keep_sequence=True)
    assert [(booking.order.name, booking.completion) for booking in plan.bookings] == [("B", 180)]


def test_a_longer_one_is_refused():
    rows = pd.DataFrame({"order": ["A"] * (A_ROW_A_PIECE.rows + 1), "done": None})
    with pytest.raises(InputError, match="limit of 20,000 pieces"):
        replan(read_instance(pd.DataFrame(BOOK), PLANT), now=3, progress=rows)
