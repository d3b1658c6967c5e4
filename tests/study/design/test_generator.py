from precast_cli.files.instance import read_instance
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
