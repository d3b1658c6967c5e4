"""A scenario gives the plant that a copy of the plant file with the same edits would."""

import logging
import re

import pytest

from precast_cli import InputError, read_instance, read_scenario
from tests.tables_plant import tables_book

BOOK = tables_book()
BEDS = {"name": "beds", "count": 2, "from": "mould", "to": "demould"}
RACKS = {"name": "racks", "count": 5, "from": "cure", "to": "cure"}
SERVICE, SATURDAY = ({"from": f"2027-03-0{day} 07:00", "to": f"2027-03-0{day} 12:00"} for day in (2, 6))
ONE = {"format": 2, "start": "2027-03-01 07:00", "hours": {"mon-fri": "07:00-15:00"}, "resources": [BEDS, RACKS]}
ONE |= {"closed": [SERVICE], "holidays": ["2027-03-10"]}
TWO = ONE | {"lines": ["north", {"name": "south", "stations": {"cast": 2}, "resources": [BEDS | {"name": "tables"}]}]}
SOUTH = TWO["lines"][1]


@pytest.fixture(autouse=True)
def only_warnings(caplog):
    caplog.set_level(logging.WARNING, "precast")


@pytest.mark.parametrize(
    ("plant", "scenario", "edits"),
    [
        (ONE, {}, {}),
        (ONE, ONE, {}),
        (TWO, TWO, {}),
        (ONE, {"resources": [{"name": "Beds", "count": 3}]}, {"resources": [BEDS | {"count": 3}, RACKS]}),
        (ONE, {"resources": BEDS | {"name": "cranes"}}, {"resources": [BEDS, RACKS, BEDS | {"name": "cranes"}]}),
        (ONE, {"closed": SATURDAY, "open": [SATURDAY]}, {"closed": [SATURDAY, SERVICE], "open": [SATURDAY]}),
        (ONE, {"holidays": "2027-03-11"}, {"holidays": ["2027-03-10", "2027-03-11"]}),
        (ONE, {"hours": {"mon-sat": "06:00-18:00"}}, {"hours": {"mon-sat": "06:00-18:00"}}),
        (ONE, {"shift_hours": 9, "workdays": "mon-sat"}, {"hours": None, "shift_hours": 9, "workdays": "mon-sat"}),
        (
            TWO,
            {"lines": [{"name": "north", "resources": [{"name": "racks", "count": 6}]}]},
            {"lines": [{"name": "north", "resources": [BEDS, RACKS | {"count": 6}]}, SOUTH]},
        ),
        (
            TWO,
            {"lines": [{"name": "south", "stations": {"embed": 3}, "open": SATURDAY}]},
            {"lines": ["north", SOUTH | {"stations": {"cast": 2, "embed": 3}, "open": [SATURDAY]}]},
        ),
        (  # Only a line has it.
            TWO,
            {"resources": [{"name": "tables", "count": 4}]},
            {"lines": ["north", SOUTH | {"resources": [BEDS | {"name": "tables", "count": 4}]}]},
        ),
    ],
)
def test_keys_merge(plant, scenario, edits, caplog):
    assert read_scenario(scenario, BOOK, plant).instance == read_instance(BOOK, plant | edits)
    assert ["changes nothing" in message for message in caplog.messages] == ([] if edits else [True])


def test_a_format_1_plant_takes_any_key_and_its_book_means_the_same(caplog):
    instance = read_scenario({"stages": [{"name": "cast", "stations": 2}]}, BOOK.assign(due_min=30)).instance
    assert [stage.stations for stage in instance.plant.stages] == [1, 1, 2, 1, 1, 1] and not caplog.text
    assert instance.orders == read_instance(BOOK.assign(due_min=30)).orders and instance.orders[0].quantity == 1


def test_each_file_names_its_tables_from_its_own_folder(write):
    write("plant/times.csv", "from,to,hours\nflat,ribbed,1\n")
    write("ideas/times.csv", "from,to,hours\nflat,ribbed,2\n")
    held = "count: 1, from: mould, to: demould, changeover: {by: shape, cost: 7, table: times.csv}"
    text = "format: 2\nstart: 2027-03-01 07:00\nresources:" + "".join(f"\n- {{name: {x}, {held}}}" for x in "abc")
    change = "cost: 1.200,50 €\nresources: [{name: b, changeover: {table: times.csv}}, {name: c, changeover: }]"
    scenario = read_scenario(write("ideas/quick moulds.yaml", change), BOOK, write("plant/plant.yaml", text))
    first, second, third = (each.changeover for each in scenario.instance.plant.resources)
    assert (first.between("flat", "ribbed")[0], second.between("flat", "ribbed")[0]) == (60, 120)
    assert (second.cost, third, scenario.name, scenario.cost) == (7, None, "quick moulds", 1200.5)


@pytest.mark.parametrize(
    ("plant", "scenario", "message"),
    [
        (ONE, "costs: 5", "unknown key 'costs'. Did you mean 'cost'?"),
        (ONE, "cost: a lot", "key 'cost': 'a lot'"),
        (ONE, "cost: [1, 2]", "key 'cost' is not one amount"),
        (ONE, "name: [a]", "key 'name' is not text"),
        (ONE, "- a", "not one list of 'key: value' lines"),
        (ONE, "format: 3", "reads formats 1 and 2"),
        (ONE, "resources: [{name: bed, count: 3}]", "the plant has no resource 'bed'. Did you mean 'beds'?"),
        (TWO, "resources: [{name: table, count: 3}]", "Did you mean 'tables'?"),
        (ONE, "resources: {beds: 3}", "key 'resources[1]' has no name"),
        (ONE, "resources: [{name: racks, count: 0}]", "key 'resources[racks]': its count is '0'"),
        (ONE, "resources: [{name: beds, count: 3}, {name: BEDS}]", "'BEDS' is there twice"),
        (ONE, "stages: [{name: casting, stations: 2}]", "no stage 'casting'. Did you mean 'cast'?"),
        (ONE, "stages: [{name: cast, station: 2}]", "unknown key 'stages[cast].station'"),
        (TWO, "lines: [{name: south, resources: [{name: tables, to: x}]}]", "key 'lines[south].resources[tables]'"),
        (ONE, "closed: [{from: 2027-03-09}]", "key 'closed[1]': 'to' is missing"),
        (ONE, "shift_hours: 10", "the plant has 'hours', so 'shift_hours' alone cannot change them"),
        (ONE, "stages: [{name: paint, kind: interruptible}]", "the column 'paint' is missing"),
        (
            ONE,
            "stages: [{name: cast, changeover: {by: shape, table: absent.csv}}]",
            "absent.csv: there is no such file",
        ),
    ],
)
def test_a_bad_scenario_names_the_place_and_the_fix(write, plant, scenario, message):
    with pytest.raises(InputError, match=re.escape(message)) as raised:
        read_scenario(write("idea.yaml", scenario), BOOK, plant)
    assert "idea.yaml" in str(raised.value) or "absent" in scenario


@pytest.mark.parametrize(
    ("plant", "scenario", "warning"),
    [
        (ONE, {"hours": {"sat": "07:00-12:00"}}, "there is no work on mon, tue, wed, thu, fri"),
        (ONE, {"lines": ["south"]}, "To add a line, list the old one too"),
        (TWO, {"lines": ["sout"]}, "has no line 'sout', so this scenario adds one. Did you mean 'south'?"),
        (ONE, {"name": "idea", "cost": 5}, "this scenario changes nothing"),
        (TWO, {"lines": [{"name": "south"}]}, "this scenario changes nothing"),
        (ONE | {"lines": [SOUTH]}, {"resources": [{"name": "beds", "count": 9}]}, "the plant's 'beds' has no effect"),
    ],
)
def test_a_likely_slip_gets_a_warning(plant, scenario, warning, caplog):
    read_scenario(scenario, BOOK, plant)
    assert len(caplog.records) == 1 and warning in caplog.text
