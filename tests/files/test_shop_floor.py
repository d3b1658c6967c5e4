"""The keys, columns and tables of the shop floor."""

import shutil
from datetime import date
from fractions import Fraction

import pandas as pd
import pytest
import yaml

from precast_cli import InputError, NoPlanError, evaluate, solve
from precast_cli.files import changeover_table
from precast_cli.files.plant.reader import read_plant
from precast_cli.planning.make_by import advice_on_make_by
from precast_cli.study.design.experiment import design_experiment
from precast_cli.study.design.fingerprint import content_digest
from tests.tables_plant import CHANGEOVER, tables, tables_book, tables_plant

TABLE = "from,to,hours,cost\nflat,ribbed,1.5,1200.5\n,ribbed,1,\n"
PAIRS = {("flat", "ribbed"): (90, Fraction("1200.5")), ("", "ribbed"): (60, 0)}
ROW = {"from": "flat", "to": "ribbed", "hours": 1}


def with_stage(position, **keys):
    kinds = {"mould": "interruptible", "cast": "uninterruptible", "cure": "curing", "demould": "interruptible"}
    stages = [{"name": name, "kind": kind} for name, kind in kinds.items()]
    stages[position] |= keys
    return tables_plant(stages=stages)


def plant_file(folder, table=TABLE, name="rebuilds.csv"):
    if table is not None:
        (folder / name).write_bytes(table if isinstance(table, bytes) else table.encode())
    (path := folder / "plant.yaml").write_text(yaml.safe_dump(tables_plant({"table": name})))
    return path


@pytest.mark.parametrize(
    ("plant", "message"),
    [
        (tables_plant({"by": "shap"}), "the column 'shap' is missing, and a changeover .* 'shape'"),
        (tables_plant({"by": "mould"}), "goes by 'mould', but that column has another meaning"),
        (tables_plant({"by": "type"}), "the column 'type' is missing"),
        (tables_plant({"by": None}), r"resources\[1\]': in its changeover, 'by' is missing"),
        (tables_plant({"hour": 3}), "unknown key 'hour'.*'hours'"),
        (tables_plant({"hours": -1}), "for 'hours', '-1'"),
        (tables_plant({"hours": "1 day"}), "for 'hours', '1 day'"),
        (tables_plant({"cost": -5}), "its 'cost' is -5"),
        (tables_plant({"table": [ROW, ROW]}), "row 2 of its table, the pair from 'flat' to 'ribbed' is in row 1 too"),
        (tables_plant({"table": [ROW | {"to": "flat"}]}), "set for 'flat' needs no changeover to 'flat'"),
        (tables_plant({"table": "absent.csv"}), "absent.csv: there is no such file"),
        (tables_plant({"set_for": ["a", "b", "c"]}), "'set_for' has 3 values, but its count is 2"),
        (tables_plant({"set_for": {"a": "b"}}), "'set_for' takes a value for each unit"),
        (with_stage(0, changeover=CHANGEOVER | {"set_for": ["a", "b"]}), "2 values, but 'mould' has 1 station"),
        (with_stage(0, changeover=3), r"stages\[1\].changeover': write it like"),
        (with_stage(2, changeover=CHANGEOVER), "'cure' is a curing stage, where nobody works"),
        (with_stage(2, stations=2), "'cure' is a curing stage, which takes any number"),
        (with_stage(0, stations=51), "from 1 to the limit of 50"),
        (with_stage(0, stations=0), "from 1 to the limit of 50"),
        (with_stage(1, changeover=CHANGEOVER | {"hours": 7.5}), "'A', with its longest changeover, needs 8.5 h"),
        (
            tables_plant(resources=[{"name": "x", "count": 1, "from": "cure", "to": "cure", "changeover": CHANGEOVER}]),
            "nobody works at a curing stage",
        ),
        (tables_plant(lines=[{"name": "x", "stations": {"embd": 2}}]), "unknown stage 'embd'.*'embed'"),
        (tables_plant(lines=[{"name": "x", "stations": {"cure": 2}}]), "has no stations"),
        (tables_plant(lines=[{"name": "x", "stations": 2}]), "name each stage with its number"),
        (tables_plant(open=[{"from": "2027-03-06 12:00", "to": "2027-03-06 07:00"}]), r"open\[1\]': it ends at"),
        (tables_plant(open=[{"from": "2027-03-06", "to": "2027-03-06"}], start=None), "'open' needs the key 'start'"),
        (tables_plant(holidays=[{"yearly": "25-12"}]), "one month and day, not '25-12'"),
        (tables_plant(lead_hours=-1), "key 'lead_hours'"),
        ({"lead_hours": 24}, "'lead_hours' belongs to format 2"),
        ({"stages": [{"name": "cast", "kind": "interruptible", "stations": 2}]}, "'stations' belongs to format 2"),
    ],
)
def test_a_bad_plant_is_refused_with_its_place_and_cause(plant, message):
    with pytest.raises(InputError, match=message):
        tables(plant=plant)


@pytest.mark.parametrize(
    "table",
    [
        TABLE,
        "Rebuilds 2027\n\nTo;FROM;Cost (€);Hours (min)\nribbed;flat;1.200,50;90\nribbed;-;n/a;60\nflat;flat;0;0\n",
        "from\tto\thours\tcost\n flat \tribbed\t1:30\t€1200.50\n"
        "\tribbed\t1 h\t0\nflat\tflat\t\t\nTotal\t\t2.5\t1200.5\n".encode("utf-16"),
    ],
)
def test_a_table_is_read_as_tolerantly_as_a_book(tmp_path, table):
    assert read_plant(plant_file(tmp_path, table)).changeovers[0].table == PAIRS


def test_a_workbook_and_a_list_give_the_same_table(tmp_path):
    rows = [ROW | {"hours": 1.5, "cost": 1200.5}, {"from": None, "to": "ribbed", "hours": 1}]
    pd.DataFrame(rows).to_excel(tmp_path / "rebuilds.xlsx", index=False)
    listed = tables(plant=tables_plant({"table": rows})).plant
    assert listed == read_plant(plant_file(tmp_path, None, "rebuilds.xlsx")) != tables().plant
    assert listed.changeovers[0].table == PAIRS


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (TABLE + "flat,ribbed,2,0\n", "rebuilds.csv, row 4: the pair from 'flat' to 'ribbed' is in row 2 too"),
        (TABLE + "ribbed,,2,0\n", "row 4, column to: the cell is empty"),
        (TABLE + "ribbed,flat,,5\n", "row 4, column hours: the cell is empty"),
        (TABLE + "ribbed,flat,soon,5\n", "row 4, column hours: 'soon'"),
        (TABLE + "ribbed,flat,1,$5\na,b,1,€5\n", "Use one currency"),
        (TABLE + "flat,flat,1,0\n", "row 4: a unit that is set for 'flat' needs no changeover"),
        ("from,to,cost\na,b,1\n", "the column 'hours' is missing"),
        ("from,to,hours,costs\na,b,1,5\n", "'costs' looks like a misspelling of 'cost'"),
        (TABLE + "a,b,1,1\nb,c,1,1\nc,d,1,1\n", "5 rows are past the limit of 4"),
    ],
)
def test_a_bad_table_is_refused_with_its_row(tmp_path, monkeypatch, table, message):
    monkeypatch.setattr(changeover_table, "MAX_CHANGEOVER_ROWS", 4)
    with pytest.raises(InputError, match=message):
        read_plant(plant_file(tmp_path, table))


def test_values_that_are_nearly_the_same_get_a_warning(caplog):
    tables({"A": "flat", "B": "Flat", "C": "U 1"}, tables_plant({"set_for": ["U1"]}))
    assert "'Flat' and 'flat'" in caplog.text and "'U 1' and 'U1'" in caplog.text


def test_a_column_is_found_in_any_spelling_and_a_dash_is_no_value(caplog):
    instance = tables({"A": "flat", "B": "-", "C": "N/A"}, tables_plant({"by": "SHAPE"}))
    assert list(map(instance.plant.changeovers[0].value_of, instance.orders)) == ["flat", "", ""] and not caplog.text
    own = tables(plant=tables_plant({"by": "Shape"}, columns={"type": "shape"}))
    assert list(map(own.plant.changeovers[0].value_of, own.orders)) == ["flat", "ribbed"]


def test_a_yearly_holiday_comes_every_year():
    holidays = tables(plant=tables_plant(holidays=[{"yearly": "02-29"}, {"yearly": "25 Dec"}])).plant.holidays
    assert {day for day in holidays if day.month == 2} == {date(year, 2, 29) for year in (2028, 2032, 2036)}
    assert {day.year for day in holidays if (day.month, day.day) == (12, 25)} == set(range(2026, 2037))


def test_an_orders_lead_time_wins_and_a_make_by_makes_it_required():
    instance = tables(lead_hours=["2 days", None], make_by=[None, "2027-03-03"])
    assert instance.leads == [48 * 60, 24 * 60]
    assert [(each.make_by, each.required) for each in instance.orders] == [(None, False), (56 * 60, True)]
    assert evaluate(instance, list("AABB")).missed == ["B"]


def test_a_make_by_that_cannot_be_kept_is_answered_with_one_that_can():
    with pytest.raises(NoPlanError, match=r"'B' has the make_by 2027-03-01 15:00.*last stage at 2027-03-02 10:00"):
        solve(tables(make_by=[None, "2027-03-01"]), iterations=1)
    assert evaluate(tables(make_by=[None, "2027-03-02 10:00"]), list("BA")).missed == []


def test_every_new_key_and_column_is_part_of_a_runs_identity():
    saturday = [{"from": "2027-03-06 05:00", "to": "2027-03-06 06:00"}]
    changes = [{"hours": 2}, {"cost": 1}, {"table": [ROW]}, {"table": [ROW | {"hours": 2}]}, {"set_for": ["flat"]}]
    plants = [*map(tables_plant, changes), tables_plant(open=saturday), tables_plant(lead_hours=1)]
    plants += [with_stage(0), with_stage(0, stations=2)]
    books = [tables(), tables({"A": "flat", "B": "flat"}), tables(lead_hours=2), tables(make_by=99)]
    digests = [content_digest(each) for each in (*books, *(tables(plant=plant) for plant in plants))]
    assert len(set(digests)) == len(digests) and content_digest(tables(customer="Li")) == digests[0]


@pytest.mark.parametrize("keys", [{}, {"vary": {"plant.lead_hours": [0, 24]}}, {"plant": "inline"}])
def test_a_studys_folder_keeps_the_tables(tmp_path, keys):
    (home := tmp_path / "home/plants").mkdir(parents=True)
    plant_file(home, name="../rebuilds.csv")
    tables_book().to_csv(home / "book.csv", index=False)
    config = {"instances": ["plants/book.csv"], "plant": "plants/plant.yaml", "algorithms": ["AUTO"]} | keys
    config |= {"plant": tables_plant({"table": "rebuilds.csv"})} if "plant" in keys else {}
    (home.parent / "study.yaml").write_text(yaml.safe_dump(config | {"stop": {"iterations": 1}}))
    first = design_experiment(home.parent / "study.yaml")
    shutil.rmtree(home.parent)
    for place, content in first.copies.items():
        (tmp_path / place).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / place).write_bytes(content)
    again = design_experiment(tmp_path / "config.yaml")
    assert again.instances.keys() == first.instances.keys() and again.copies.keys() == first.copies.keys()
    assert all(each.plant.changeovers[0].table == PAIRS for each in again.instances.values())


def test_of_two_make_by_dates_in_conflict_each_gets_the_earliest_that_can_be_kept():
    with pytest.raises(NoPlanError, match=r"'B' has the make_by .* other required orders in time is 2027-03-02 10:00"):
        solve(tables(quantity=1, make_by="2027-03-02 09:00"), iterations=1)


def test_the_advice_on_a_make_by_names_the_other_orders_that_have_one():
    instance = tables(quantity=1, make_by="2027-03-02 09:00")
    assert advice_on_make_by(instance, ("B",))[-1].endswith("A later make_by for A may make room too.")
    with pytest.raises(NoPlanError, match="Move a deadline or a make_by date"):
        solve(instance, iterations=1)
