"""Other programs' headers, groups and columns."""

import random
from itertools import pairwise

import pytest

from precast_cli import InputError, read_instance
from tests.files.books import BODY, CLEAN, HEADER, as_text, with_cell, with_column

A, B, C, D, E = BODY


def total(name, rows, columns=range(1, 8)):
    return [name, *(sum(float(row[at]) for row in rows) if at in columns else "" for at in range(1, len(HEADER)))]


@pytest.mark.parametrize(
    "body",
    [
        [A, B, total("School Total", [A, B]), C, D, E, total("Depot Total", [C, D, E]), total("Grand Total", BODY)],
        [total("All", BODY), total("School", [A, B]), A, B, total("Depot", [C, D, E]), C, D, E],
        [A, B, total("", [A, B], [7]), C, D, E, total("", [C, D, E], [7])],
        [total("School", [A, B]), A, B, total("Mill", [C]), C, total("Depot", [D, E]), D, E],
        [A, total("Mill", [A]), B, C, total("School", [B, C]), total("North", [A, B, C]), D, E, total("X", [D, E])],
        [["School"], A, B, total("Total School", [A, B]), ["Customer: Depot"], C, D, E],
        [A, B, total("学校小计", [A, B], [7]), C, D, E, total("Gesamtergebnis", BODY)],
        [A, B, with_cell("cure", 12, [HEADER, total("School total", [A, B])])[1], C, D, E],
        [[*total("School (2)", [A, B])[:8], *A[8:]], A, B, C, D, E],
    ],
)
def test_subtotals_of_every_shape(read, clean, body, caplog):
    assert read([HEADER, *body]) == clean
    assert "skipped as a totals row" in caplog.text


@pytest.mark.slow
def test_random_groups_leave_every_order(read):
    for seed in range(60):
        rng = random.Random(seed)
        orders = [[f"O{number}", *rng.choice(BODY)[1:]] for number in range(rng.randint(4, 30))]
        cuts = [0, *sorted(rng.sample(range(2, len(orders)), rng.randint(1, len(orders) // 3))), len(orders)]
        label, is_above, rows = rng.choice(["Site {}", "Site {} total", ""]), rng.random() < 0.5, []
        for first, end in pairwise(cuts):
            subtotal = total(label.format(first), group := orders[first:end])
            rows += [subtotal, *group] if is_above else [*group, subtotal]
        assert read([HEADER, *rows]) == read([HEADER, *orders]), seed


def test_an_order_with_gaps_is_no_subtotal_of_its_twin(read):
    with pytest.raises(InputError, match="row 3, column due_min: the cell is empty"):
        read([HEADER, A, ["A2", *A[1:10]], B])
    with pytest.raises(InputError, match="row 3, column profit: the cell is empty"):
        read([HEADER, A, ["A2"], B])
    with pytest.raises(InputError, match="row 2, column profit: the cell is empty"):
        read([HEADER, ["D"], A])


def test_a_whole_order_that_adds_up_counts_with_a_warning(read, caplog):
    assert len(read([HEADER, [*total("School", [A, B])[:8], *A[8:]], A, B])) == 3
    assert "row 2 (School): adds up its neighbours" in caplog.text
    assert len(read([HEADER, A, ["Total Energy", *B[1:]], B])) == 3


def test_excels_separator_line_is_no_row(read):
    with pytest.raises(InputError, match="row 2, column profit"):
        read("sep=;\r\n" + as_text(with_cell("profit", "x"), ";"))


def test_the_missing_columns_error_has_a_line_that_works(read, clean):
    book = with_column("profit", "Profit: net")
    with pytest.raises(InputError) as caught:
        read(book)
    assert read(book, str(caught.value).rpartition("(--plant): ")[2]) == clean
    with pytest.raises(InputError, match=r'unused headers are Margin\..*columns: \{profit: "YOUR HEADER"\}'):
        read(with_column("profit", "Margin"))


def test_own_headers(read, clean):
    own = "columns: {Profit: margin, due-max: Date, deadline: Date}"
    book = [[*row[:11], row[12], "1"] for row in with_column("profit", "MARGIN", str, with_column("deadline", "Date"))]
    book[0][-1] = "profit"
    orders = read(book, own)
    assert [(o.profit, o.due_max, o.deadline) for o in orders] == [(o.profit, o.deadline, o.deadline) for o in clean]
    assert list(orders[0].other_columns.values()) == ["1"]
    assert read(CLEAN, own) == clean
    with pytest.raises(InputError, match=r"row 2, column profit \('MARGIN'\)"):
        read(with_cell("MARGIN", "x", book), own)
    with pytest.raises(
        InputError, match=r"'deadline' is missing\. The plant file's 'columns' calls it 'Date'. Is 'Dates'"
    ):
        read(with_column("deadline", "Dates"), own)


def test_own_headers_and_units_hold_for_the_type_table(write):
    plant = write("plant.yaml", "stages: [{name: work, kind: curing}]\ncolumns: {type: Article, work: Oven}")
    types = write("types.csv", "Article,Oven (min)\nwall,90\n")
    book = write("book.csv", "order,Article,profit,tardiness_cost,due_min\nA,wall,5,1,9\n")
    assert read_instance(book, plant, types).orders[0].minutes == (90,)


@pytest.mark.parametrize(
    "header",
    [
        "Qty",
        "Order quantity (pcs)",
        "No. of pieces",
        "Menge",
        "数量",
        "quanity",
        "release",
        "Earliest start",
        "promised",
        "together",
        "line",
    ],
)
def test_a_column_that_would_matter_is_named(read, header, caplog):
    assert read([[*HEADER, header], [*A, "2"]])[0].other_columns == {header: "2"}
    (message,) = caplog.messages
    assert f"'{header}' has no effect" in message and "format: 2" in message


def test_other_columns_are_carried_in_silence(read, caplog):
    others = ["Customer", "Country", "cost_centre", "Notes", "Site"]
    assert list(read([[*HEADER, *others], A])[0].other_columns) == others and not caplog.text
