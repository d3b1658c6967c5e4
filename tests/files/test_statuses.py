"""An export's finished and cancelled rows."""

import pandas as pd
import pytest
import yaml

from precast_cli import InputError, read_instance

PLANT = {"format": 2, "stages": [{"name": "work", "kind": "interruptible"}]}
BOOK = pd.DataFrame({"order": list("ABCD"), "work": 1, "profit": [5, 7, 20, 90], "tardiness_cost": 0, "due_min": 5})


def names(book, **keys):
    return "".join(order.name for order in read_instance(book, PLANT | keys).orders)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Status", ["Done", "CANCELLED", "Open", "not done"]),
        ("Order state", ["90 - Closed", "Canceled by customer", "Delivered in part", "to be shipped"]),
        ("Auftragsstatus", ["erledigt", "Storniert", "offen", None]),
        ("状态", ["已完成", "已取消", "未完成", "生产中"]),
        ("Flag", ["shipped", "void", "open", "in progress"]),
        ("Cancelled?", ["x", "Yes", "no", None]),
    ],
)
def test_closed_rows_are_pointed_out_with_the_key_that_leaves_them_out(header, cells, caplog):
    book = BOOK.assign(**{header: cells})
    assert names(book) == "ABCD" and "planned like any other: A, B." in caplog.text
    advice = yaml.safe_load(caplog.text.partition("in the plant file: ")[2])
    caplog.clear()
    assert names(book, **advice) == "CD" and "WARNING" not in caplog.text


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Surface", ["finished", "rough", "finished", "finished"]),
        ("Note", ["delivered by crane", "call first", "gate 2", "steel"]),
        ("Shipped", [1, 0, 0, 2]),
        ("Status", ["Open", "New", "On hold", None]),
    ],
)
def test_other_columns_get_no_warning(header, cells, caplog):
    assert names(BOOK.assign(**{header: cells})) == "ABCD" and not caplog.text


@pytest.mark.parametrize(
    ("skipped", "left"),
    [
        ({"ORDER STATUS": ["done", "CANCELLED"]}, "CD"),
        ({"order_status": "Done, Cancelled"}, "CD"),
        ({"Order Status": "Done", "Code": [90]}, "BD"),
        ({"Order Status": ["Done", "Cancelled", ""]}, "C"),
        ({"Kind": ["sample"]}, "ABC"),
    ],
)
def test_the_spellings_of_skip_rows(skipped, left):
    more = {"Order Status": ["Done", "Cancelled", "Open", None], "Code": ["1", "2", "090", "3"]}
    book = BOOK.assign(**more, Kind=["wall", "wall", "wall", "Sample"])
    assert names(book, skip_rows=skipped, columns={"type": "Kind"}) == left


def test_a_skipped_row_may_hold_anything_and_format_1_may_skip():
    book = BOOK.assign(order=list("AACD"), work=["?", 1, 1, 1], Status=["Done", "Open", "Open", "Open"])
    assert names(book, format=1, skip_rows={"Status": ["Done"]}) == "ACD"


def test_what_skip_rows_misses_is_pointed_out(caplog):
    book = BOOK.assign(Status=["Done", "Canceled", "Open", "Open"])
    assert names(book, skip_rows={"Status": ["Done", "Cancelled"]}) == "BCD" and '"Canceled"]' in caplog.text
    assert names(book, skip_rows={"Staus": ["Done"]}) == "ABCD" and "Is 'Status' meant?" in caplog.text


def test_an_order_with_no_open_pieces_is_left_out():
    assert names(BOOK.assign(quantity=[0, 1, "0 pcs", 2]), quantity_means="Open") == "BD"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"skip_rows": ["Done"]}, "name the column and its values"),
        ({"skip_rows": {"Status": None}}, "list the values of 'status'"),
        ({"skip_rows": {"Status": ["Done"]}}, "every row is finished or cancelled"),
        ({"quantity_means": "opne"}, "Did you mean 'open'"),
        ({"quantity_means": "open", "format": 1}, "Add the line 'format: 2'"),
    ],
)
def test_bad_keys_name_their_fix(keys, message):
    with pytest.raises(InputError, match=message):
        names(BOOK.assign(Status="Done"), **keys)


def test_a_promised_order_without_a_wish_is_no_subtotal():
    assert names(BOOK.assign(work=[1, 1, 2, 1], profit=[5, 7, 12, 90], due_min=[5, 5, None, 5], promised=9)) == "ABCD"
