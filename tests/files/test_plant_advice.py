"""Slips in a plant file that a planner made on a first try."""

import pytest

from precast_cli import InputError
from precast_cli.files.plant.reader import read_plant

START = "format: 2\nstart: 2027-03-01 07:00\n"


@pytest.mark.parametrize(
    ("text", "is_warned"),
    [
        ("open: [{from: 2027-03-06, to: 2027-03-06}]", True),
        ("lines: [{name: a, open: [{from: 2027-03-06 07:00, to: 2027-03-06}]}]", True),
        ("open: [{from: 2027-03-06 00:00, to: 2027-03-07 00:00}]", False),
        ("closed: [{from: 2027-03-06, to: 2027-03-06}]", False),
    ],
)
def test_extra_hours_without_a_time_get_a_warning(write, caplog, text, is_warned):
    read_plant(write("plant.yaml", START + text))
    assert ("day and night" in caplog.text) == is_warned


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("open: [2027-03-06]", "to: 2027-03-10 12:00}"),
        ("columns: {shape: Form}", "write its header, 'Form'"),
        ("columns: {make_bye: Form}", "Did you mean 'make_by'"),
        ("stages: [{name: a, kind: interruptible, changeover: {by: type, table: no.csv}}]", "changeover's 'table'"),
        ("resources: [{name: racks, count: 1, from: cure, to: cure, changeover: {by: type}}]", "of 'racks'"),
    ],
)
def test_an_error_names_the_entry_and_a_fix_that_works(write, text, said):
    with pytest.raises(InputError, match=said):
        read_plant(write("plant.yaml", START + text))
