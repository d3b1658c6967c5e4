"""What stored runs are recognised by must never drift."""

from dataclasses import dataclass, field, fields, replace

import pytest

from precast_cli import Order, Plant, generate, read_instance
from precast_cli.algorithms.registry import revision_of
from precast_cli.study.design.experiment import design_experiment
from precast_cli.study.design.fingerprint import content_digest
from precast_cli.study.folder import store
from precast_cli.study.folder.manifest import read_manifest
from tests.builders import ROOT

STUDIES = sorted(path.parent for top in ("results", "tests/data") for path in (ROOT / top).glob("*/study.json"))


@pytest.mark.parametrize("folder", STUDIES, ids=lambda folder: folder.name)
def test_a_stored_study_finds_its_runs_done(folder):
    """Only a new revision of an algorithm may outdate them."""
    stored, then = store.read_records(folder / store.RUNS).records, read_manifest(folder)
    assert {run.key for run in then.runs} <= stored.keys()
    revised = {each.label for each in then.algorithms if each.revision != revision_of(each.name)}
    now = design_experiment(folder / "config.yaml", tunes=None).manifest
    assert now.instances == then.instances and now.format == then.format
    keys = [[run.key for run in each.runs if run.algorithm.label not in revised] for each in (now, then)]
    assert keys[0] == keys[1]


@pytest.mark.parametrize(
    ("orders", "plant", "released"),
    [
        ("tests/data/released/orders.csv", "tests/data/released/plant.yaml", "833b0257ef5db39a"),
        ("instances/plants/one-20-a.csv", "instances/plants/one-20-a.yaml", "d73403892fb76683"),
        ("instances/plants/three-60-a.csv", "instances/plants/three-60-a.yaml", "35f71764a60c6355"),
    ],
)
def test_an_order_book_has_the_digest_that_version_1_1_gave_it(orders, plant, released):
    assert content_digest(read_instance(ROOT / orders, ROOT / plant)) == released


@dataclass(frozen=True)
class LaterPlant(Plant):
    cranes: frozenset[str] = frozenset()
    remark: str = field(default="", compare=False)


@dataclass(frozen=True)
class LaterOrder(Order):
    weights: dict[str, int] = field(default_factory=dict)


def test_a_later_field_changes_the_digest_only_where_it_is_used():
    instance = generate(3)

    def digest(position=0, weights=(), **plant):
        orders = [LaterOrder(*(getattr(order, each.name) for each in fields(Order))) for order in instance.orders]
        orders[position] = replace(orders[position], weights=dict(weights))
        return content_digest(replace(instance, plant=LaterPlant(**plant), orders=tuple(orders)))

    assert digest() == digest(remark="new roof") == content_digest(instance)
    assert digest(weights={"a": 1, "b": 2}) == digest(weights={"b": 2, "a": 1})
    used = [digest(0, {"a": 1}), digest(0, {"a": 2}), digest(1, {"a": 1}), digest(cranes=frozenset("xy"))]
    assert len({digest(), *used}) == 5
