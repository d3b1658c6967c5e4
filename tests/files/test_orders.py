"""Order books as people save them."""

import csv
import io
import random
import zipfile
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import partial

import openpyxl
import pytest

from precast_cli import InputError, read_instance
from precast_cli.model.plant import Plant
from precast_cli.study.design.generator import generate
from tests.builders import SHARED, WORKED_EXAMPLE
from tests.files import books
from tests.files.books import as_text

START = datetime(2027, 3, 1, 7, 30)
ROWS = [line.split(",") for line in WORKED_EXAMPLE.splitlines()]


@pytest.fixture
def read(read):
    return partial(read, plant=f"start: {START}")


def as_workbook(formats=None, **sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell, code in (formats or {}).items():
            sheet[cell].number_format = code
    book.save(data)
    return data.getvalue()


def with_cell(column, value, rows=ROWS):
    return books.with_cell(column, value, rows)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("楼板一", encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "gbk")),
        *((name, "gbk") for name in ("柱", "A栋-3", "梁B2", "墙1")),
        *((name, "cp1252") for name in ("Müller", "Größe 2", "Fundação", "Café €", "ÅS-1", "N° 5", "Süd–Ost")),
    ],
)
def test_encodings(read, name, encoding):
    assert read(as_text(with_cell("order", name)).encode(encoding))[0].name == name


def test_a_guessed_encoding_is_shown(read, caplog):
    read(as_text(with_cell("order", "楼板")).encode("gbk"))
    assert "read as gb18030, as in '楼板'" in caplog.text


def test_a_row_of_units_and_a_footnote_are_no_orders(read):
    units = ["", "-", *["h"] * 6, "EUR", "€/h", "€/h", "date", "date", "date"]
    assert read(as_text([ROWS[0], units, *ROWS[1:], [], ["Prices exclude transport"]])) == read(WORKED_EXAMPLE)


@pytest.mark.parametrize("name", ["Плита", "Пара"])
def test_an_encoding_that_cannot_be_told_needs_the_option(read, name):
    content = as_text(with_cell("order", name)).encode("cp1251")
    with pytest.raises(InputError, match=r"line 2.*--encoding"):
        read(content)
    assert read(content, encoding="cp1251")[0].name == name


def spelled(instance, rng):
    """The book's bytes in a random mix of spellings."""
    has_comma, is_workbook = rng.random() < 0.5, rng.random() < 0.3
    separator = rng.choice(";\t" if has_comma else ",;\t")
    currency, group = rng.choice(["{}", "€{}", "{} €", "$ {}", "EUR {}"]), rng.choice(["", ",", " ", "\xa0", "'"])
    date_format = rng.choice(
        [
            "%Y-%m-%d %H:%M",
            "%Y-%m-%dT%H:%M:%S",
            "%d.%m.%Y %H:%M",
            "%d %b %Y %H:%M",
            "%B %d, %Y %I:%M %p",
            "%Y/%m/%d %H:%M",
        ]
    )

    def localised(text):
        return text.translate(str.maketrans(",.", ".,")) if has_comma else text

    def duration(minutes):
        if is_workbook:
            return rng.choice([minutes / 60, timedelta(minutes=minutes)])
        return rng.choice([localised(f"{minutes / 60:g}"), f"{minutes // 60}:{minutes % 60:02}", f"{minutes} min"])

    def amount(value):
        return float(value) if is_workbook else currency.format(localised(f"{float(value):,.2f}".replace(",", group)))

    def moment(minutes):
        when = START + timedelta(minutes=minutes)
        return rng.choice([minutes // 60, when if is_workbook else when.strftime(date_format)])

    heading = rng.choice([str, str.upper, lambda name: f" {name.replace('_', ' ').title()} "])
    rows = [list(map(heading, ROWS[0]))]
    for order in instance.orders:
        money = map(amount, (order.profit, order.tardiness_cost, order.quote_cost))
        dates = map(moment, (order.due_min, order.due_max, order.deadline))
        rows.append([f" {order.name} ", order.type, *map(duration, order.minutes), *money, *dates])
    if rng.random() < 0.5:
        rows.append(["Total", *[""] * 7, amount(sum(order.profit for order in instance.orders)), *[""] * 5])
    columns = rng.sample(range(len(ROWS[0])), len(ROWS[0]))
    rows = [["", *(row[column] for column in columns), ""] for row in rows]
    rows.insert(rng.randrange(len(rows)), [])
    rows = [["Enquiries, week 9; draft"], [], *rows][rng.randrange(3) :]
    if is_workbook:
        return as_workbook(Notes=[["nothing here"]], Orders=rows)
    return as_text(rows, separator, rng.choice(["\n", "\r\n", "\r"])).encode(
        rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    )


@pytest.mark.slow
def test_random_books_survive_random_spellings(read):
    for seed in range(200):
        instance = generate(1 + seed % 9, seed + 1, 1, Plant())
        assert read(spelled(instance, random.Random(seed))) == instance.orders, seed


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-25",
        "25/03/2027",
        "3/25/27",
        "25.3.2027",
        "Thu 25 March 2027",
        "25-Mar-27",
        "Mar 25th, 2027",
        "2027年3月25日",
        "20270325",
    ],
)
def test_a_date_with_no_time_is_the_end_of_its_shift(read, text):
    assert read(as_text(with_cell("deadline", text)))[0].deadline == (24 * 24 + 8) * 60


def test_excels_own_cells(read):
    rows = with_cell(
        "order", 7, with_cell("mould", time(3, 24), with_cell("cure", 1.5, with_cell("deadline", date(2027, 3, 25))))
    )
    first = read(as_workbook({"A2": "000", "F2": "h:mm"}, Orders=rows))[0]
    assert (first.name, first.minutes[0], first.minutes[3], first.deadline) == ("007", 204, 36 * 60, (24 * 24 + 8) * 60)


def test_ambiguous_dates_and_numbers_name_the_option(read):
    dates = as_text(with_cell("deadline", "03/04/2027"))
    with pytest.raises(InputError, match=r"row 2, column deadline.*--date-order"):
        read(dates)
    assert [read(dates, date_order=order)[0].deadline // 1440 for order in ("dmy", "mdy")] == [33, 3]
    assert read(dates.replace(",72", ",13/04/2027"))[0].deadline // 1440 == 33

    whole = [[cell.split(".")[0] for cell in row] for row in ROWS]
    numbers = as_text(with_cell("profit", "1,600", whole))
    with pytest.raises(InputError, match=r"row 2, column profit.*1600 or 1.6.*--decimal"):
        read(numbers)
    assert [read(numbers, decimal=mark)[0].profit for mark in ("point", "comma")] == [1600, Fraction("1.6")]
    assert read(as_text(with_cell("profit", "1,600")))[0].profit == 1600


@pytest.mark.parametrize(
    "totals",
    [
        "Total,,,,,,,,4800,,,,,",
        ",,10,11.6,10.4,48,8.4,9.1,4800,,,,,",
        "合计,,10,11.6,10.4,48,8.4,9.1,4800,21,12,136,190,236",
        "All four,,10,11.6,10.4,48,8.4,9.1,4800,21,12,136,190,236",
        "Total (4 orders),,,,,,,,4800,,,,,",
        "SUM:,,,,,,,,=SUM(I2:I5),,,,,",
    ],
)
def test_a_totals_row_is_no_order(read, totals, caplog):
    assert read(WORKED_EXAMPLE + totals) == read(WORKED_EXAMPLE)
    assert "row 6: skipped as a totals row" in caplog.text


def test_an_order_may_have_total_in_its_name(read):
    assert read(WORKED_EXAMPLE.replace("D,", "Total Energy,"))[3].name == "Total Energy"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (WORKED_EXAMPLE.replace("profit", "proffit"), "row 1: the column 'profit' is missing. Rename 'proffit'"),
        (WORKED_EXAMPLE.replace("deadline", "dedline"), "'dedline' looks like a misspelling of 'deadline'"),
        (WORKED_EXAMPLE.replace("type", "Profit"), "'profit' is there twice"),
        (WORKED_EXAMPLE.replace("B,", "A,"), "row 3, column order: 'A' is in row 2 too"),
        (WORKED_EXAMPLE.replace("3.4", "3,4"), "row 2: cell 15 has no column"),
        (WORKED_EXAMPLE.replace(",56\n", ',"56\n'), "row 4: .*never closed"),
        (WORKED_EXAMPLE.replace("1600", "$1600").replace("1400", "€1400"), "Use one currency"),
        (WORKED_EXAMPLE.replace("D,", "Total,"), "does not add up"),
        *(
            (as_text(with_cell("profit", bad)), why)
            for bad, why in [
                ("-5", "negative"),
                ("(5)", "negative"),
                ("inf", "finite"),
                ("NaN", "finite"),
                ("1e999", "limit"),
                ("", "empty"),
                ("1.2.3", "not a number"),
            ]
        ),
        (as_text(with_cell("due_max", "23")), r"column due_max: 23 is before due_min \(24\)"),
        (as_text(with_cell("deadline", "0")), "column deadline: 0 is before due_max"),
        (as_text(with_cell("deadline", "90000")), "ten years"),
        (as_text(with_cell("deadline", "2040-01-01")), "ten years"),
        (as_text(with_cell("deadline", "2027-02-30")), "no day in the calendar"),
        (as_text(with_cell("due_min", "2007-02-28")), "ten years"),
        (as_text(with_cell("cast", "12.5")), "order 'A' needs 12.5 h of 'cast' without a break"),
        (as_text([ROWS[0], *([f"O{n}", *ROWS[1][1:]] for n in range(5001))]), "limit of 5,000"),
        (as_text(ROWS[:1]), "no orders"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "text"),
        (b"PK\x03\x04broken", "not a readable workbook"),
        (as_workbook(Orders=with_cell("deadline", "=M2+12")), "row 2, column deadline: .*no stored value"),
        (as_workbook(March=ROWS, April=ROWS), "'March', 'April' could all be meant. Name one with --sheet"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 70 else "book",
)
def test_bad_books(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_all_errors_come_at_once_by_the_rows_that_the_user_sees(read):
    with pytest.raises(InputError) as caught:
        read("Title\n\n" + WORKED_EXAMPLE.replace("1600", "x").replace("\nC", "\n\nC").replace(",500", ",-1"))
    assert [problem.split(":")[0].partition(", ")[2] for problem in caught.value.problems] == [
        "row 4, column profit",
        "row 8, column profit",
    ]


def test_a_workbook_that_unpacks_to_an_absurd_size_is_refused(read):
    data = io.BytesIO(as_workbook(Orders=ROWS))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", bytes(60_000_000))
    with pytest.raises(InputError, match="unpacks to 60 MB"):
        read(data.getvalue())


def test_sheets_are_chosen_by_name(read):
    book = as_workbook(March=ROWS, April=ROWS[:2])
    assert len(read(book, sheet="april")) == 1
    with pytest.raises(InputError, match="Did you mean 'April'"):
        read(book, sheet="Apirl")


def test_optional_columns_text_and_rounding(write, caplog):
    plant = write("plant.yaml", "stages: [{name: work, kind: interruptible}]")
    text = "order,work,profit,tardiness_cost,due_min,Site,required\n007,1.001,5,1,3,NA,Yes\nNA,0.333333,5,1,3.004,,\n"
    first, second = read_instance(write("orders.csv", text), plant).orders
    assert (first.name, first.due_max, first.deadline, first.quote_cost, first.required) == ("007", 180, None, 0, True)
    assert (first.other_columns, second.name, second.minutes, second.required) == ({"Site": "NA"}, "NA", (20,), False)
    assert caplog.text.count("rounded") == 1


def test_absent_hours_come_from_the_type(write, example):
    types = write(
        "types.csv", as_text([row[1:8] for row in ROWS], ";").replace(".", ",").replace("\n2;", "\n2,0;").upper()
    )
    short = [[*row[:3], *row[8:]] for row in with_cell("mould", "1")]
    first, *rest = read_instance(example).orders
    expected = (replace(first, minutes=(60, *first.minutes[1:])), *rest)
    assert read_instance(write("short.csv", as_text(short)), types=types).orders == expected
    with pytest.raises(InputError, match="row 2, column type: '99' is not in the type table"):
        read_instance(write("short.csv", as_text(with_cell("type", "99", short))), types=types)


@pytest.mark.skipif(not (SHARED / "public").is_dir(), reason="needs the public benchmark books")
def test_public_books_load():
    rows = list(csv.DictReader((SHARED / "public/reference.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        instance = read_instance(SHARED / "public" / row["orders"], SHARED / "public" / row["plant"])
        total = float(sum(order.profit for order in instance.orders))
        assert total == pytest.approx(float(row["reference_tnr"]) + float(row["reference_loss"]))
