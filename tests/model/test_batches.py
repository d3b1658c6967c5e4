from dataclasses import replace

import pytest

from precast_cli import Instance, Line, Plant, evaluate
from tests.builders import order

PLANT = Plant()
ORDERS = tuple(replace(order(name, (1,) * 6, due=900), quantity=2) for name in "AB")


@pytest.mark.parametrize(("sequence", "batches"), [("", 0), ("A", 1), ("AABB", 2), ("ABBA", 3), ("ABAB", 4)])
def test_a_batch_is_a_run_of_one_orders_pieces(sequence, batches):
    assert evaluate(Instance(PLANT, ORDERS), list(sequence)).batches == batches


def test_a_piece_on_another_line_splits_no_batch():
    plant = replace(PLANT, format=2, lines=(Line("north", PLANT), Line("south", PLANT)))
    assert evaluate(Instance(plant, ORDERS), ["A@north", "B@south"] * 2).batches == 2
