"""Units in cells and headers are converted, or refused."""

from fractions import Fraction

import pandas as pd
import pytest

from precast_cli import InputError, read_instance
from tests.files.books import BODY, CLEAN, FILES, HEADER, times, with_cell, with_column


@pytest.mark.parametrize(
    "text",
    [
        "150m",
        "150 Min.",
        "2h30",
        "2h 30m",
        "2 hr 30 mins",
        "2 hours, 30 minutes",
        "2 hours and 30 minutes",
        "PT2H30M",
        "PT2,5H",
        "P0DT150M",
        "9000 s",
        "2,5 Std.",
        "2小时30分钟",
        "2時間30分",
        "2:30 h",
        "0 days 02:30:00",
        "0d 2h 30m",
        "２.５ｈ",
    ],
)
def test_durations(read, clean, text):
    assert read(with_cell("finish", text)) == clean


@pytest.mark.parametrize("text", ["1.5 days", "1d 12h", "P1DT12H", "1 day, 12:00:00", "1.5天"])
def test_a_day_of_curing_has_24_hours(read, text):
    assert read(with_cell("cure", text))[0].minutes[3] == 36 * 60


def test_a_day_of_manual_work_is_clear_only_round_the_clock(read):
    book = with_cell("mould", "1 day")
    assert read(book, "shift_hours: 24\novertime_hours: 0")[0].minutes[0] == 24 * 60
    with pytest.raises(InputError, match=r"row 2, column mould: '1 day' counts days, which is ambiguous.*one shift"):
        read(book)


@pytest.mark.parametrize(
    ("column", "header", "factor"),
    [
        *(
            ("mould", f"mould{unit}", 60)
            for unit in (" [Minutes]", "_min", " in minutes", "/min", "（分钟）", "\n(min.)")
        ),
        ("mould", "Mould, sec", 3600),
        *(("mould", header, 60) for header in ("mould-min", "MouldMinutes", "mould (min/pc)")),
        ("profit", "profit ($m)", 1e-6),
        ("mould", "mould hrs", 1),
        ("cure", "cure (days)", 1 / 24),
        ("cure", "cure_d", 1 / 24),
        *(
            ("tardiness_cost", f"tardiness_cost{unit}", 24)
            for unit in ("_per_day", " (€/Tag)", "/day", " per day (EUR)")
        ),
        ("tardiness_cost", "Tardiness cost (USD per week)", 168),
        ("quote_cost", "quote_cost (per day)", 24),
        ("profit", "profit (k€)", 1 / 1000),
        ("profit", "profit（万元）", 1 / 10_000),
        ("profit", "profit PLN", 1),
        ("deadline", "deadline (yyyy-mm-dd)", None),
    ],
)
def test_a_header_gives_the_unit(read, clean, column, header, factor):
    assert read(with_column(column, header, times(factor) if factor else str)) == clean


@pytest.mark.parametrize(
    ("column", "header", "factor"),
    [
        ("mould", "Formwork time (min)", 60),
        ("mould", "Minutes of formwork", 60),
        ("mould", "支模分钟", 60),
        ("tardiness_cost", "PenaltyPerDay", 24),
        ("mould", "Station D", 1),
        ("mould", "Second crew", 1),
        ("cure", "Min. curing", 1),
        ("tardiness_cost", "Penalty per day late", 24),
        ("tardiness_cost", "Penalty A$/day", 24),
        ("cure", "Curing days", 1 / 24),
        ("tardiness_cost", "Daily penalty", 24),
        ("tardiness_cost", "Daily penalty (EUR)", 24),
        ("tardiness_cost", "LD €/week", 168),
        ("profit", "Profit/Loss", 1),
        ("profit", "Margin TEUR", 1 / 1000),
        ("due_min", "Delivery day", None),
    ],
)
def test_a_header_of_ones_own_keeps_its_unit(read, clean, column, header, factor):
    book = with_column(column, header, times(factor) if factor else str)
    assert read(book, f"columns: {{{column}: '{header}'}}") == clean


def test_a_unit_that_is_not_known_in_a_header_of_ones_own_is_named(read, clean, caplog):
    assert read(with_column("mould", "Formwork (AW)"), "columns: {mould: Formwork (AW)}") == clean
    assert "'AW' in the header 'Formwork (AW)' is no known unit" in caplog.text


def test_a_cells_own_unit_goes_before_its_headers(read, clean):
    book = with_cell("mould (min)", "3 h", with_column("mould", "mould (min)", times(60)))
    book = with_column("tardiness_cost", "tardiness_cost (per day)", lambda cost: f"€{int(cost) * 24}", book)
    assert read(with_cell("tardiness_cost (per day)", "€840 per week", book)) == clean


def test_a_row_of_units_gives_them(read, clean):
    units = ["", "min", "h", "h", "h", "h", "h", "EUR", "EUR/day", "EUR/h", "date", "date", "date"]
    _, *body = with_column("mould", "mould", times(60), with_column("tardiness_cost", "", times(24)))
    assert read([HEADER, units, *body]) == clean


@pytest.mark.parametrize("header", ["due_min", "Date min"])
def test_min_is_not_always_minutes(read, header):
    book = with_column("cure", "cure_min", str, [[*HEADER[:10], header, "cure_max"], [*BODY[0][:10], "30", "48"]])
    (order,) = read(book, f"columns: {{due_min: {header}}}")
    assert (order.due_min, order.minutes[3]) == (30 * 60, 12 * 60)


def test_a_label_above_the_header_is_no_unit(read, clean):
    assert read([["Enquiries", "", "", "", "Week", "9"], *CLEAN]) == clean


def test_days_from_hour_0(read):
    book = [[*row[:10], due] for row, due in zip(CLEAN, ["due_min (days)", *"12345"], strict=True)]
    assert [order.due_min // 1440 for order in read(book)] == [1, 2, 3, 4, 5]


def test_a_daily_rate_stays_exact(read):
    assert read(with_cell("tardiness_cost", "100/day"))[0].tardiness_cost == Fraction(100, 24)


def test_the_plain_name_goes_before_one_with_a_unit(read, clean, caplog):
    orders = read([["mould (min)", *HEADER], *(["1", *row] for row in BODY)])
    assert [order.minutes for order in orders] == [order.minutes for order in clean]
    assert "'mould (min)' is only carried along" in caplog.text


def test_a_dataframe_has_own_headers_and_units_too(clean):
    header, *body = with_column("order", "No.", str, with_column("mould", "Formwork (min)", times(60)))
    frame = pd.DataFrame(body, columns=header).astype({"Formwork (min)": float, "due_min": "datetime64[ns]"})
    plant = {"start": "2027-03-01 07:00", "workdays": "mon-fri", "columns": {"order": "No.", "mould": "Formwork"}}
    instance = read_instance(frame, plant)
    assert instance.orders == read_instance(frame, instance.plant).orders == clean
    assert instance.plant == read_instance(FILES / "clean.csv", FILES / "plant.yaml").plant


@pytest.mark.parametrize(
    "texts", [("€1600", "1400 EUR"), ("$1600", "CAD 1400"), ("1600 kr.", "NOK1400"), ("¥1600", "1400元")]
)
def test_one_currency_under_two_names(read, clean, texts):
    assert read(with_cell("profit", texts[0], with_cell("profit", texts[1], row=2))) == clean


@pytest.mark.parametrize(
    ("book", "message"),
    [
        (with_column("mould", "mould (days)"), r"^[^\n]*row 1, column mould \('mould \(days\)'\).*ambiguous[^\n]*$"),
        (with_column("mould", "mould (shifts)"), "'shifts', which has no fixed length"),
        (with_column("cure", "cure (working days)"), "no fixed length"),
        (with_column("cast", "cast (m3)"), "'m3' is not understood. If that is a unit, convert"),
        (with_column("mould", "mold (min)"), r"Rename 'mold \(min\)' to 'mould \(min\)'"),
        (with_column("tardiness_cost", "daily tardiness_cost"), r"to 'tardiness_cost \(daily\)'"),
        (with_column("quote_cost", "quote_cost (ct)"), "'ct' is not understood. If that is a unit, convert"),
        (with_column("quote_cost", "quote_cost per month"), "for each 'month', which has no fixed length"),
        (with_column("quote_cost", "quote_cost (%)"), "the column is a percentage"),
        (with_column("quote_cost", "quote_cost (% per day)"), "the column is a percentage"),
        (with_column("profit", "profit (€/piece)"), "Give the total"),
        (with_column("mould", "mould (min)", lambda _: "90:00"), "could be hours and minutes, or minutes and seconds"),
        (with_cell("tardiness_cost", "0.5%"), "is a percentage"),
        (with_cell("profit", "3 h"), "Give the total"),
        (with_cell("mould", "€3"), "no known unit of time"),
        *((with_cell("mould", text), "not a number") for text in ("30m 2h", "P1M", "2-3 h", "3 pcs", "P")),
        (with_cell("mould", "-1h 30m"), "negative"),
        (
            with_cell("profit", "USD 1600", with_cell("profit", "1400 EUR", row=2)),
            "in EUR, but row 2 has profit in USD",
        ),
        (with_cell("profit", "A$1600", with_cell("quote_cost", "US$3")), "Use one currency"),
        (with_column("profit", "profit (GBP)", str, with_column("quote_cost", "quote_cost (€/h)")), "one currency"),
        ([[*row, cell] for row, cell in zip(CLEAN, ["Currency", *["EUR"] * 4, "CHF"], strict=True)], "row 6.*in CHF"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_converted_is_refused(read, book, message):
    with pytest.raises(InputError, match=message):
        read(book)


@pytest.mark.parametrize(
    "text",
    [
        *(
            "1d 2:30",
            "1d2:30",
            "1D 02:30:00",
            "1 d, 2:30 h",
            "1d + 2:30",
            "1 Tag 2:30 Std.",
            "1天2:30",
            "1 day(s) 2:30",
        ),
        *("1d 2h30", "1 day and 2:30", "0w 1d 2:30", "0,5d 14:30", "1d  2:30", "1 day, 2:30:00", "1 days 02:30:00"),
        *("1.02:30:00", "1-02:30:00", "1:02:30:00", "+01 02:30:00.000000"),
    ],
)
def test_days_and_a_clock_time(read, text):
    assert read(with_cell("cure", text))[0].minutes[3] == 26 * 60 + 30


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("-1 day, 23:00:00", -60), ("-1 days +23:00:00", -60), ("-1.02:30:00", -1590), ("-1d 2:30", -1590)],
)
def test_days_before_hour_0(read, text, minutes):
    assert read(with_cell("due_min", text))[0].due_min == minutes


@pytest.mark.parametrize(
    ("column", "text", "message"),
    [
        *(("cure", text, "is not a number") for text in ("1h 2:30", "1d 2:75", "1d 2", "2:30 1d", "1d 2:30 min")),
        ("mould", "1d 2:30", "ambiguous for manual work"),
    ],
)
def test_days_and_a_clock_time_that_make_no_sense(read, column, text, message):
    with pytest.raises(InputError, match=message):
        read(with_cell(column, text))
