"""Format 2 plants and books: their spellings, and what can be wrong with them."""

import json

import pytest

from precast_cli import InputError, evaluate, generate, read_instance
from precast_cli.files.plant.reader import read_plant

HEAD = "format: 2\nstart: 2027-03-04 07:00\n"
PLANT = f"""{HEAD}hours:
  mon-thu: [07:00-12:00, 12:30-16:00]
  fri: [07:00-13:00]
overtime_hours: 2
quote: day_ends
resources: [{{name: wall moulds, count: 1, from: mould, to: demould, types: [wall]}}]
"""
BOOK = """\
order,type,quantity,mould,embed,cast,cure,demould,finish,profit,tardiness_cost,quote_cost,release,due_min,due_max
W,wall,2,2,2,2,12,1,1,3000,10,2,,2027-03-05,2027-03-10
S,slab,,3,2,1,12,1,2,900,5,,2027-03-04 10:00,2027-03-05,
"""


@pytest.fixture
def read(write):
    return lambda book=BOOK, plant=PLANT: read_instance(write("orders.csv", book), write("plant.yaml", plant))


def test_the_worked_example_through_the_command_line(precast, read):
    assert [evaluate(read(), list(sequence)).tnr for sequence in ("WSW", "WWS")] == [3750, 3285]
    plan = json.loads(precast("solve", "orders.csv", "--plant", "plant.yaml", "--json", "--out", "plan").stdout)
    assert [plan[key] for key in ("format", "status", "tnr", "sequence")] == [2, "optimal", 3750, ["W", "S"]]
    assert plan["pieces"][0] == {
        "order": "W",
        "line": None,
        "stage_starts": [0, 2, 4, 6, 24, 25],
        "stage_ends": [2, 4, 6, 24, 25, 26],
    }
    assert [plan["orders"][0][key] for key in ("quantity", "line", "due", "stage_ends")] == [
        2,
        None,
        105,
        plan["pieces"][2]["stage_ends"],
    ]
    again = "solve", "orders.csv", "--plant", "plant.yaml", "--start-from", "plan/plan.json"
    assert "Pieces in sequence: W,S,W" in precast(*again).stdout


@pytest.mark.parametrize(
    "changes",
    [
        {
            "mon-thu": "Monday to Thursday",
            "07:00-12:00": "7:00 – 12:00",
            "[07:00-13:00]": "7am-1pm\n  sat: off\n  sun:",
        },
        {
            "mon-thu": "mon, tue, wed-thu",
            "[07:00-12:00, 12:30-16:00]": "07.00-12.00; 12.30-16.00",
            "day_ends": "Day ends",
        },
        {"from: mould": "From: Mould", "types: [wall]": "types: wall", "count: 1": "count: '1'"},
    ],
)
def test_plant_spellings(read, changes):
    text = PLANT
    for old, new in changes.items():
        text = text.replace(old, new)
    assert read(plant=text).plant == read().plant


def test_book_spellings(read):
    typed = BOOK.replace("quantity", "Quantity (pcs)").replace("wall,2", "WALL,2.0").replace("slab,", "slab,1 pc")
    assert evaluate(read(typed), list("WSW")).tnr == 3750
    assert read(BOOK.replace("quantity", "Qty"), PLANT + "columns: {quantity: Qty}").orders == read().orders


def test_what_a_date_with_no_time_means(read):
    book = "order,mould,embed,cast,cure,demould,finish,profit,tardiness_cost,release,due_min,deadline,promised\n"
    closed = "closed: [{from: 2027-03-08, to: 2027-03-09}]"
    instance = read(book + "A,1,1,1,1,1,1,5,1,2027-03-05,,2027-03-06,2027-03-05", PLANT + closed)
    (each,), (closure,) = instance.orders, instance.plant.closed
    # Hour 0 is Thursday 07:00. Friday begins at hour 17 and its work ends at hour 30. Saturday is off, and ends at 65.
    assert [minutes / 60 for minutes in (each.release, each.promised, each.due_min, each.deadline)] == [17, 30, 30, 65]
    assert (closure.start / 60, closure.end / 60, each.required) == (89, 137, True)


def test_a_night_belongs_to_the_day_on_which_it_starts(write):
    plant = read_plant(write("plant.yaml", f"{HEAD}hours: {{thu: [20:00-01:00, 01:30-05:00]}}"))
    assert list(plant.regular_time.windows(0, 2000)) == [(780, 1080), (1110, 1320)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLANT.replace("format: 2\n", ""), "'hours' belongs to format 2. Add the line 'format: 2'"),
        (PLANT.replace("format: 2", "format: 3"), "reads formats 1 and 2, not 3"),
        (PLANT + "shift_hours: 8", "takes the place of 'shift_hours'"),
        (PLANT.replace("start:", "#"), "need the key 'start'"),
        (PLANT.replace("12:30-16", "11:30-16"), "key 'hours': for mon-thu, the window 11:30-16:00 overlaps"),
        (
            PLANT.replace("12:30-16:00", "12:30-06:00").replace("[07:00-13", "[05:00-13"),
            "thu's last window .* overlaps fri's",
        ),
        (PLANT.replace("fri:", "thu-fri:"), "thu is there twice"),
        (PLANT.replace("07:00-13:00", "07:00-25:00"), "no clock shows"),
        (PLANT.replace("07:00-13:00", "morning"), "'morning' is no window"),
        (HEAD + "hours: {mon: []}", "the week has no working time"),
        (HEAD + "stages: [{name: a, kind: curing, hours: {}}]", r"stages\[1\].hours.*no working time"),
        (HEAD + "closed: [{from: 2027-03-10 12:00, to: 2027-03-10 07:00}]", r"closed\[1\].*not after it begins"),
        (
            HEAD + "closed: [{from: 2027-03-10, to: 2027-03-10, stage: casting}]",
            "unknown stage 'casting'. Did you mean 'cast'",
        ),
        (HEAD + "closed: [{from: 2027-03-10}]", "'to' is missing"),
        (HEAD + "closed: [{from: 2027-03-10, to: 2027-03-10, line: a}]", "move it into the line's entry under 'lines'"),
        (HEAD + "open: [{from: 2027-03-13 07:00, to: 2027-03-13 12:00, line: a}]", "move it into the line's entry"),
        (PLANT.replace("types:", "lines:"), "unknown key 'lines'. To limit it to one line"),
        (HEAD + "closed: [{from: 2027-03-10, to: 2047-03-10}]", "ten years"),
        (PLANT.replace("from: mould, to: demould", "from: demould, to: mould"), "'to', mould, comes before its 'from'"),
        (PLANT.replace("count: 1", "count: 1.5"), "its count is '1.5'"),
        (PLANT.replace("types:", "type:"), "unknown key 'type'. Did you mean 'types'"),
        (PLANT.replace("day_ends", "day_end"), "Did you mean 'day_ends'"),
        (HEAD + f"resources: [{'a, ' * 201}]", "limit of 200"),
        (HEAD + f"closed: [{'a, ' * 10_001}]", "limit of 10,000"),
    ],
    ids=lambda value: value if len(value) < 70 else "plant",
)
def test_bad_plants(read, text, message):
    with pytest.raises(InputError, match=f"plant.yaml.*{message}"):
        read(plant=text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("wall,2", "wall,2.5", "row 2, column quantity: '2.5' is not a whole number"),
        ("quantity", "qty", "'qty' looks like a number of pieces.*columns: {quantity: qty}"),
        ("wall,2", "wall,0", "from 1 up"),
        ("wall,2", "wall,2 t", "not in pieces"),
        ("wall,2", "wall,20000", "20,001 pieces are past the limit of 20,000"),
        (
            "2,2,2,2,12",
            "2,2,2,11.5,12",
            "row 2, column cast: order 'W' needs 11.5 h of 'cast' .* longest window is 11 h",
        ),
    ],
)
def test_bad_books(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(BOOK.replace(old, new))


def test_near_misses_are_warned_of(read, caplog):
    read(BOOK.replace("wall,2", "walls,2").replace("release", "earliest start"))
    assert "no order has the type 'wall' of the resource 'wall moulds', but some have 'walls'" in caplog.text
    assert "columns: {release: earliest start}" in caplog.text


def test_generated_books_have_quantities_and_read_back(precast, read):
    plant = read().plant
    precast("gen-instances", "--plant", "plant.yaml", "--sizes", 30, "--count", 1)
    book = read_instance("instances/j30-01.csv", plant)
    assert book == generate(30, plant=plant) and {"quantity", "release"} <= set(book.features)
