from datetime import date, datetime

import pytest

from precast_cli.files.plant.reader import read_plant
from precast_cli.model.plant import Kind, Plant, Stage
from precast_cli.support.errors import InputError

EXPECTED = Plant(
    (Stage("no", Kind.INTERRUPTIBLE), Stage("010", Kind.CURING, overtime=True)),
    shift=450,
    start=datetime(2027, 3, 1, 7, 30),
    workdays=frozenset(range(5)),
    holidays=frozenset({date(2027, 3, 25)}),
)
STAGES = "stages:\n  - {name: no, kind: Interruptible}\n  - {name: 010, kind: curing, overtime: Yes}\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
@pytest.mark.parametrize(
    "text",
    [
        "shift_hours: 7.5\nstart: 2027-03-01 07:30\nworkdays: [mon, tue, wed, thu, fri]\nholidays: [2027-03-25]\n",
        "shift_hours: 7:30\nstart: 01/03/2027 7:30\nworkdays: Monday-Friday\nholidays: 25/03/2027\n",
        "Shift Hours: 7,5\r\nSTART: March 1, 2027 7:30 am\r\nworkdays: mo, tu, we, th, fr\r\n"
        "holidays:\r\n\t- 25.3.27\r\n",
    ],
)
def test_spellings(write, text, encoding):
    assert read_plant(write("plant.yaml", f"# 工厂\n{text}{STAGES}".encode(encoding))) == EXPECTED


@pytest.mark.parametrize(
    "holidays",
    [
        "[{from: 2027-03-25, to: 2027-03-27}]",
        "{from: 25/03/2027, to: 27/03/2027}",
        "[2027-03-25 00:00:00, {From: 2027-03-25, To: 2027-03-26}, {from: 2027-03-26, to: 2027-03-27}]",
        "[25.3.2027 - 27.3.2027]",
        "2027-03-25..2027-03-27",
        "\n  - from: 2027-03-25\n\t\tto: 2027-03-27",
    ],
)
def test_a_range_of_holidays_includes_its_ends(write, holidays):
    plant = read_plant(write("plant.yaml", f"start: 2027-03-01 07:30\nholidays: {holidays}"))
    assert plant.holidays == {date(2027, 3, day) for day in (25, 26, 27)}


def test_every_key_is_optional(write):
    assert read_plant(write("plant.yaml", "# Nothing.\nholidays:\n")) == Plant()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("shift_hour: 8", "Did you mean 'shift_hours'"),
        ("shift_hours: 8\nshift_hours: 9", "line 2: the key 'shift_hours' is repeated"),
        ("shift_hours: 25", "longer than a day"),
        ("due_step_hours: 0", "zero"),
        ("overtime_hours: -1", "negative"),
        ("workdays: [mon]", "need the key 'start'"),
        ("start: 2027-03-01 08:00\nworkdays: []", "no working day"),
        ("start: 2027-03-01 08:00\nworkdays: [mun]", "no day of the week"),
        ("start: 2027-03-01 08:00\nholidays: [2047-01-01]", "ten years"),
        *(
            (f"start: 2027-03-01 08:00\nholidays: [{holiday}]", why)
            for holiday, why in [
                ("{from: 2027-03-05, to: 2027-03-04}", "before it begins"),
                ("{from: 2027-03-05}", "neither a date nor a range"),
                ("{from: 2027-03-05, to: 8999-01-01}", "ten years"),
                ("{from: 2027-03-05 13:00, to: 2027-03-08}", "time of day.*'closed'"),
                ("2027-03-05 12:00-16:00", "time of day.*'closed'"),
            ]
        ),
        ("columns: {proffit: Margin}", "Did you mean 'profit'"),
        ("columns: {Margin: profit}", "name first: {profit: margin}"),
        ("format: 3", "reads formats 1 and 2, not 3"),
        ("start: 03/04/2027 08:00", "--date-order"),
        ("start: 2027-03-01T08:00Z", "time zone"),
        ("stages: [{name: a, kind: cureing}]", r"stages\[1\].kind.*Did you mean 'curing'"),
        ("stages: [{name: Profit, kind: curing}]", "same name as the order book's column 'profit'"),
        ("stages: [{name: a, kind: curing}, {name: A, kind: curing}]", "same name as the stage 'a'"),
        ("stages:\n" + "".join(f"- {{name: s{n}, kind: curing}}\n" for n in range(51)), "limit of 50"),
        ("- a list", "not one list of 'key: value'"),
    ],
)
def test_bad_plants(write, text, message):
    with pytest.raises(InputError, match=f"plant.yaml.*{message}"):
        read_plant(write("plant.yaml", text))


@pytest.mark.parametrize(
    ("holiday", "days", "is_warned_of"),
    [
        ("{from: 2027-03-25 00:00:00, to: 2027-03-26 00:00:00}", [25], True),
        ("{from: 2027-03-25, to: 27.3.2027 0:00}", [25, 26], True),
        ("{from: 3/25/2027 12:00 AM, to: 3/26/2027 12:00 AM}", [25], True),
        ("2027-03-25T00:00/2027-03-26T00:00", [25], True),
        ("2027-03-25 00:00 - 2027-03-26 00:00", [25], True),
        ("{from: 2027-03-25 00:00, to: 2027-03-25 00:00}", [25], False),
        ("{from: 2027-03-25 00:00, to: 2027-03-26}", [25, 26], False),
        ("{from: 2027-03-25 00:00, to: 2027-03-26 23:59:59}", [25, 26], False),
        ("{from: 2027-03-24 24:00, to: 2027-03-25 24:00}", [25], False),
        *((f"2027-03-25 00:00-{end}", [25], False) for end in ("24:00", "23:59", "00:00")),
    ],
)
def test_a_holiday_from_midnight_to_midnight(write, caplog, holiday, days, is_warned_of):
    plant = read_plant(write("plant.yaml", f"start: 2027-03-01 07:30\nholidays: [{holiday}]"))
    assert plant.holidays == {date(2027, 3, day) for day in days}
    assert ("is not part of it" in caplog.text) == is_warned_of


def test_keys_are_merged_as_yaml_says(write):
    text = """stages:
      - &a {name: a, kind: curing}
      - &b {name: b, kind: interruptible, overtime: true}
      - {<<: [*a, *b], name: "\\ud83e\\uddf1"}
      - {name: d, <<: *b}
    """
    assert read_plant(write("plant.yaml", text)).stages[2:] == (
        Stage("🧱", Kind.CURING, overtime=True),
        Stage("d", Kind.INTERRUPTIBLE, overtime=True),
    )


DOUBLING = "".join(f"k{level}: &k{level} [*k{level - 1}, *k{level - 1}]\n" for level in range(1, 29))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"k0: &k0 x\n{DOUBLING}", "too large"),
        ("? [&k0 x, " + ", ".join(f"&k{n} [{f'*k{n - 1}, ' * 9}]" for n in range(1, 10)) + "]\n: 1", "too large"),
        ("k0: &k0 {a: b}\n" + DOUBLING.replace("[", "{<<: [").replace("]", "]}"), "too large"),
        (f"a: &a {'x' * 20_000}\nb: [{'*a, ' * 300}]", "too large"),
        ("a: &a [*a]", "too large"),
        ("&a {*a : 1}", "too large"),
        ("a: " + "[" * 1000, "nested too deeply"),
        ("[a, b]: 1", "line 1: a list or .* stands where a key should"),
        ("stages: [{<<: [mould], name: a}]", "line 1: '<<' takes keys from elsewhere"),
    ],
    ids=lambda value: value[:20],
)
def test_yaml_that_stands_for_too_much_or_for_nothing(write, text, message):
    with pytest.raises(InputError, match=message):
        read_plant(write("plant.yaml", text))
