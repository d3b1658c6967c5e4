from dataclasses import replace

import pytest

from precast_cli import InputError
from precast_cli.files.instance import read_instance
from precast_cli.files.plant.reader import read_plant
from precast_cli.model.plant import Plant
from precast_cli.study.design.generator import generate
from tests.builders import ROOT


def test_shipped_instances_are_the_generators(precast, tmp_path):
    precast("gen-instances", "--sizes", "70,20", "--count", 3)
    assert len(list((tmp_path / "instances").iterdir())) == 6
    for path in (tmp_path / "instances").iterdir():
        assert path.read_bytes() == (ROOT / "instances" / path.name).read_bytes()
    for size in (20, 30, 50, 70):
        for number in range(1, 11):
            assert read_instance(ROOT / f"instances/j{size}-{number:02}.csv") == generate(size, number, 2022, Plant())
    assert "holds other orders" in precast("gen-instances", "--seed", 1, code=2).stderr


def test_generated_values_lie_in_their_ranges():
    orders = generate(400, 1, 1, Plant()).orders
    load = 3 * max(sum(order.minutes[stage] for order in orders) for stage in (0, 1, 4, 5))
    for order in orders:
        assert 0.699 < order.profit / (100 * (sum(order.minutes) - 720) / 60) < 1.301
        assert 0 <= (order.due_min - 32 * 60) / load < 0.501
        assert 0.099 < (order.due_max - order.due_min) / load < 0.251
        assert 0.049 < (order.deadline - order.due_max) / load < 0.201
    assert {order.tardiness_cost for order in orders} == set(range(1, 11))


def test_a_type_named_like_a_formula_stays_text(precast, write, tmp_path):
    write("types.csv", "type,mould,embed,cast,cure,demould,finish\n@SUM(A1),1,1,1,1,1,1\n")
    precast("gen-instances", "--sizes", 1, "--count", 1, "--types", "types.csv")
    assert "O01,'@SUM(A1),1," in (tmp_path / "instances/j1-01.csv").read_text()


@pytest.mark.parametrize("format", [1, 2])
def test_the_conditions_change_no_random_draw(format):
    plant = Plant(format=format)
    usual = generate(30, plant=plant)
    dearer, tighter, twice = (generate(30, plant=plant, **{key: 2}) for key in ("quote_cost", "tightness", "factories"))
    assert dearer.orders == tuple(replace(order, quote_cost=order.quote_cost * 2 / 3) for order in usual.orders)
    assert tighter.orders == twice.orders and [line.name for line in twice.plant.lines] == ["f1", "f2"]
    assert twice.features == ["lines", *usual.features]
    for was, now in zip(usual.orders, tighter.orders, strict=True):
        assert replace(now, due_min=was.due_min, due_max=was.due_max, deadline=was.deadline, release=was.release) == was
        assert abs((now.due_min - 32 * 60) - (was.due_min - 32 * 60) / 2) <= 45  # Each is rounded to an hour.


@pytest.mark.parametrize("given", [[], ["--plant", "mine.yaml"]])
def test_written_instances_with_conditions_are_the_generated_ones(precast, write, tmp_path, given):
    plant = read_plant(write("mine.yaml", "overtime_hours: 1,5\nstart: 2027-03-01 07:30") if given else None)
    options = "--sizes", 9, "--count", 1, "--quote-cost", 1 / 3, "--tightness", "1,5", "--factories", 3
    assert "plant-3-factories.yaml" in precast("gen-instances", *options, *given).stdout
    book = tmp_path / "instances/j9-01.csv"
    generated = generate(9, plant=plant, quote_cost=1 / 3, tightness=1.5, factories=3)
    assert read_instance(book, book.with_name("plant-3-factories.yaml")) == generated
    assert "quantity" not in book.read_text()


@pytest.mark.parametrize(("key", "value"), [("quote_cost", -1), ("tightness", float("nan")), ("factories", 21)])
def test_a_bad_condition_is_named(precast, key, value):
    with pytest.raises(InputError, match=f"The argument '{key}'"):
        generate(5, **{key: value})
    option = f"--{key.replace('_', '-')}"
    assert f"option '{option}'" in precast("gen-instances", option, value, code=2).stderr


CHANGEOVERS = """format: 2
resources:
  - {name: tables, count: 2, from: mould, to: demould, changeover: {by: shape, hours: 1, table: tables/shapes.csv}}
  - {name: frames, count: 2, from: mould, to: demould, changeover: {by: Shape, hours: 1}}
  - {name: pallets, count: 2, from: mould, to: demould, changeover: {by: type, hours: 1}}
"""


@pytest.mark.parametrize("factories", [1, 2])
def test_books_for_a_plant_with_changeovers_can_be_read_with_it(precast, write, tmp_path, factories):
    write("own/tables/shapes.csv", "from,to,hours\nflat,ribbed,3\n")
    path = write("own/plant.yaml", CHANGEOVERS)
    precast("gen-instances", "--sizes", 9, "--count", 1, "--plant", path, "--factories", factories)
    book = tmp_path / "instances/j9-01.csv"
    read = read_instance(book, path if factories == 1 else book.with_name("plant-2-factories.yaml"))
    generated = generate(9, plant=read_plant(path), factories=factories)
    assert read.plant == generated.plant
    assert read.orders == generated.orders
    assert {cell for order in read.orders for cell in order.other_columns.items()} == {
        ("shape", value) for value in ("flat", "ribbed", "shape 1")
    }


def test_a_changeovers_column_is_filled_and_changes_no_other_draw(write):
    def drawn(changeover):
        stages = f"format: 2\nstages: [{{name: cast, kind: uninterruptible, {changeover}}}]"
        return generate(30, plant=read_plant(write("plant.yaml", stages))).orders

    coloured = drawn("changeover: {by: colour, hours: 1}")
    assert {order.other_columns["colour"] for order in coloured} == {"colour 1", "colour 2", "colour 3"}
    assert tuple(replace(order, other_columns={}) for order in coloured) == drawn("")
    assert drawn("changeover: {by: type, hours: 1}") == drawn("")
