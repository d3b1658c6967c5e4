"""What a cell shows is what it means."""

import io
import random
import shutil
import subprocess
import zipfile
from datetime import date, datetime, timedelta

import openpyxl
import pytest
import xlwt

from precast_cli import InputError
from precast_cli.files.tables.grid import A_ROW_AN_ORDER, as_quantity
from precast_cli.files.tables.workbooks.book import read_workbook
from precast_cli.files.values.amounts import read_amount
from precast_cli.files.values.numbers import Numbers
from tests.files.books import FILES, HEADER, TYPED, as_text, as_xls, as_xlsx, with_cell, with_column

ANOTHER_SHEET = '<sheet name="B" r:id="rId1"/>'


def edited(data, part, *replacements):
    source, result = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            content = source.read(name)
            for old, new in replacements if name.endswith(part) else ():
                assert old.encode() in content
                content = content.replace(old.encode(), new.encode(), 1)
            archive.writestr(name, content)
    return result.getvalue()


def ods(*replacements):
    return edited((FILES / "libreoffice.ods").read_bytes(), "content.xml", *replacements)


def with_built_in(column, number, rows=TYPED):
    """XlsxWriter does not know them all."""
    return edited(as_xlsx(rows, {column: 48}), "styles.xml", ('numFmtId="48"', f'numFmtId="{number}"'))


@pytest.mark.parametrize("number", [*range(14, 18), *range(27, 32), 34, 35, 36, *range(50, 59), 71, 81])
def test_built_in_date_formats(read, clean, number, caplog):
    assert read(with_built_in("due_min", number)) == clean and not caplog.text


@pytest.mark.parametrize("number", [*range(18, 22), *range(32, 36), 45, 46, 47, 52, 53, 55, 56, 76, 79])
def test_built_in_time_formats(read, clean, number):
    assert read(with_built_in("cure", number, with_column("cure", "cure", lambda hours: hours / 24, TYPED))) == clean


@pytest.mark.parametrize(
    ("column", "code", "factor"),
    [
        *(("mould", code, 60) for code in ('0" min"', r"0\ \m\i\n", '#,##0"分钟"', 'General" mins"', "0 min")),
        *(("mould", code, 1) for code in ('0.0" Std."', "0.0 h", "[Blue]0.0;[Red]-0.0", "# ?/?", "0.00E+00", "@")),
        *(("mould", code, 1 / 24) for code in ("[mm]", 'h" h "mm" min"', "[$-F400]h:mm:ss AM/PM")),
        ("cure", '0.0" days"', 1 / 24),
        ("tardiness_cost", '[$€-2] 0"/day"', 24),
        ("tardiness_cost", '"£"0" per week"', 168),
        ("profit", '0.0" k€"', 1 / 1000),
        *(("profit", code, 1) for code in ('0.0," k€"', '0.00,,"M"', '#,##0" Ft"', "[$Lek-41C] 0", '0",-"', 5, 44)),
        ("profit", '_-* #,##0.00\\ "zł"_-;\\-* #,##0.00\\ "zł"_-;_-* "-"??\\ "zł"_-;_-@_-', 1),
    ],
)
def test_a_unit_in_a_format_counts_as_if_typed(read, clean, column, code, factor):
    assert read(as_xlsx(with_column(column, column, lambda value: value * factor, TYPED), {column: code})) == clean


@pytest.mark.parametrize(
    ("formats", "message"),
    [
        ({"mould": '0" days"'}, "'3 days' counts days, which is ambiguous"),
        ({"mould": '0" pcs"'}, "'3 pcs' is in 'pcs', which is no known unit of time"),
        ({"mould": 9}, "'300%'"),
        ({"quote_cost": '0"%"'}, "'3%' is a percentage"),
        ({"profit": "[$CHF] 0", "quote_cost": "0 [$€-407]"}, "in €, but row 2 has profit in CHF"),
        ({"mould": 14}, "is a date, not a duration"),
    ],
)
def test_a_format_that_makes_no_sense_is_refused(read, formats, message):
    with pytest.raises(InputError, match=message):
        read(as_xlsx(TYPED, formats))


def test_a_name_is_what_its_cell_shows(read):
    assert read(as_xlsx(with_cell("order", 7, TYPED), {"order": '"PO-"0000'}))[0].name == "PO-0007"


def test_the_1904_calendar(read, clean):
    assert read(as_xlsx(TYPED, date_1904=True)) == clean


def test_only_a_calculated_formula_has_a_value(read, clean):
    def formula(result):
        return as_xlsx(TYPED, edit=lambda _, sheet: sheet.write_formula("J2", "=1+2", None, result))

    assert read(formula(3)) == clean
    assert read(edited(formula(0), "workbook.xml", (' fullCalcOnLoad="1"', "")))[0].quote_cost == 0
    array = as_xlsx(TYPED, edit=lambda _, sheet: sheet.write_array_formula("J2:J3", "{=I2:I3}", None, 3))
    cell = '<table:table-cell office:value-type="float" office:value="3"><text:p>3</text:p></table:table-cell>'
    in_ods = ods((cell, '<table:table-cell table:formula="of:=1+2" office:value-type="float" office:value="0"/>'))
    for content in (formula(0), array, as_xls(with_cell("deadline", xlwt.Formula("L2+1"), TYPED)), in_ods):
        with pytest.raises(InputError, match="no stored value"):
            read(content)


@pytest.mark.parametrize("column", ["order", "quote_cost", "deadline"])
@pytest.mark.parametrize("error", ["#N/A", "#NV", "#REF!", "#¿NOMBRE?", "#####", "Err:502"])
def test_an_error_is_an_error_in_csv_too(read, column, error):
    with pytest.raises(InputError, match=f"row 2, column {column}: .*formula"):
        read(as_text(with_cell(column, error)))


def test_a_row_of_errors_is_no_note(read):
    with pytest.raises(InputError, match="row 7, column order: '#REF!'"):
        read(as_xlsx([*TYPED, ["#REF!"] * len(HEADER)]))


def test_a_header_in_two_rows_and_orders_two_rows_high(read, clean, caplog):
    def merge(_, sheet):
        sheet.merge_range("B1:C1", "Formwork (minutes)")
        for column, name in enumerate(HEADER):
            if name not in ("mould", "embed"):
                sheet.merge_range(0, column, 1, column, name)
        for column, value in enumerate(rows[-1]):
            sheet.merge_range(6, column, 7, column, "")
            sheet.write(6, column, value)

    rows = with_column("mould", "mould", lambda hours: hours * 60, with_column("embed", "embed", (60.0).__mul__, TYPED))
    assert read(as_xlsx([[], *rows], edit=merge)) == clean
    assert "the unit above the header was applied to mould, embed" in caplog.text


def test_a_column_two_cells_wide(read, clean):
    def merge(_, sheet):
        for number, row in enumerate(TYPED):
            sheet.merge_range(number, 0, number, 1, row[0])

    assert read(as_xlsx([["", *row] for row in TYPED], edit=merge)) == clean


def test_struck_text_and_struck_values(read, clean, caplog):
    def strike(book, sheet):
        struck = book.add_format({"font_strikeout": True})
        sheet.write_rich_string("A2", struck, "A", struck, " ")
        sheet.write("H3", 1400, struck)

    assert read(as_xlsx(TYPED, edit=strike), skip_hidden=True) == clean[1:]
    assert "row 3 (B): a value is struck through, but counted" in caplog.text


def test_a_total_of_the_visible_rows(read, clean):
    book = as_xlsx([*TYPED, ["Shown", *[""] * 6, 4900]], edit=lambda _, sheet: sheet.set_row(2, options={"hidden": 1}))
    assert read(book) == clean


def test_repeats_in_an_ods_file_cost_nothing_and_keep_the_row_numbers(read):
    empty = '<table:table-row table:number-rows-repeated="{}"><table:table-cell table:number-columns-repeated="16384"/>'
    gap, end = (empty.format(rows) + "</table:table-row>" for rows in (40, 1_000_000))
    book = ods(("</table:table-row>", f"</table:table-row>{gap}"), ("</table:table>", f"{end}</table:table>"))
    with pytest.raises(InputError, match="row 42, column profit"):
        read(edited(book, "content.xml", ('office:value="1600"', 'office:value="-1"')))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ods(("<table:table-row>", '<table:table-row table:number-rows-repeated="999999999">')), "5,000"),
        (lambda: ods(("<table:table-cell ", '<table:table-cell table:number-columns-repeated="999999999" ')), "1,000"),
        (lambda: ods(("<table:table-row>", f"<!--{' ' * 51_000_000}--><table:table-row>")), "unpacks to 51 MB"),
        (lambda: as_xls([["order"]] * (A_ROW_AN_ORDER.rows + 50)), "limit of 5,000"),
        (lambda: as_xls(TYPED)[:1500], "not a readable workbook"),
        (lambda: edited(as_xlsx(TYPED), "sheet1.xml", ("</worksheet>", "")), "not a readable workbook"),
        (lambda: edited(as_xlsx(TYPED), "sheet1.xml", ("?>", '?><!DOCTYPE x [<!ENTITY a "b">]>')), "entities"),
        (lambda: as_xlsx([["x" * 30_000] * 20] * 100), "more than 50 MB of text"),
        (lambda: edited(as_xlsx(TYPED), "workbook.xml", ("<sheets>", "<sheets>" + ANOTHER_SHEET * 500)), "too many"),
        (lambda: ods(("</table:table>", "</table:table>" + "<table:table />" * 10_000)), "more than 10,000 sheets"),
        (lambda: "<html><table><tr><td>order</td></tr></table></html>", "web page"),
    ],
)
def test_workbooks_that_are_damaged_or_past_the_limits(read, make, message):
    with pytest.raises(InputError, match=message):
        read(make())


def test_cells_are_those_that_openpyxl_wrote(tmp_path):
    rng = random.Random(1)
    values = [
        "",
        "text",
        "a & <b>",
        "楼板",
        0.1,
        7.0,
        date(2027, 3, 4),
        datetime(2027, 3, 4, 5, 6),
        timedelta(hours=30),
    ]
    for has_iso_dates in (False, True):
        rows = [[*rng.choices(values, k=9), "end"] for _ in range(40)]
        book, data = openpyxl.Workbook(iso_dates=has_iso_dates), io.BytesIO()
        for row in rows:
            book.active.append(row)
        book.save(data)
        assert [row.cells for row in read_workbook(data.getvalue(), tmp_path, None, len, A_ROW_AN_ORDER).rows] == rows


SCALING_FORMATS = [
    *('0"."0000"（万元）"', '0"·"0000"万"', '0"."0000"w"', '0"."00"百元"', '0.0,," mil €"'),
    *('0"."0000"万元"', r'0\.0000"万"', "0!.0000万元", r'0\.0,"万元"', '"¥"#"."####"萬"', '0"."00,,"亿元"', '0"."0000'),
    *(
        '0"万"0000"元"',
        r'0\.00,"Lakh"',
        '0"."000" k€"',
        '0","000" T€"',
        r'#\.##0" €"',
        '0,.00" k€"',
        '$0.0,,"m"',
        "#,##0,",
    ),
    *('0.000,,," bn €"', '0,"M"', '0.0,," Mio. €"', '#,##0," тыс. руб."', r"[>=100000]##\,##\,##0;##,##0"),
    *('[>=10000]0"."0000"万元";0"元"', '[<1000]0" €";[<1000000]0.0," k€";0.0,," M€"', '[>999999]0,,"M";[>999]0,"K";0'),
]


@pytest.mark.parametrize("code", SCALING_FORMATS)
def test_a_format_that_only_shows_money_smaller_leaves_the_amount(read, clean, code):
    assert read(as_xlsx(TYPED, {"profit": code})) == clean


@pytest.mark.parametrize(
    ("header", "code", "factor"),
    [
        ("profit (k€)", "#,##0.0,", 1),
        ("profit (万元)", '0"."0000', 1),
        ("profit (k€)", '0.000," M€"', 1e-3),
        ("profit (k€)", '0.000,"M"', 1e-3),
        *(("profit", code, 1e-4) for code in ('0.00"万元"', '0.00"만원"')),
        *(("profit", code, 1e-6) for code in ('0.0000"百万円"', '0.0000" mln zł"')),
        ("profit", '0.000000"亿元"', 1e-8),
        ("profit", '0.00" lakh"', 1e-5),
        *((f"profit ({unit})", "General", 1e-3) for unit in ("K€", "T€", "K$")),
        *((f"profit ({unit})", "General", 1e-6) for unit in ("M€", "M$")),
    ],
)
def test_a_scale_speaks_of_the_number_that_is_shown(read, clean, header, code, factor):
    rows = with_column("profit", header, lambda value: value * factor, TYPED)
    assert read(as_xlsx(rows, {header: code})) == clean


@pytest.mark.parametrize(
    ("code", "number", "minutes"),
    [
        *(('[<10]0" days";0" h"', number, minutes) for number, minutes in ((2, 2880), (12, 720))),
        *(('[>=60]0" min";[>0]0.0" h";"-"', number, minutes) for number, minutes in ((90, 90), (1.5, 90), (0, 0))),
        ('0" min";[=2]0" days";0', 3, 3),
        ('[=1]"one day";0" days"', 1, 1440),
        ('[=0]"";[h]:mm', 0.5, 720),
        ("[Red][<1]h:mm;[h]:mm", 1.5, 2160),
        ('[>100]0" min"', 12, 720),
        *((code, 1230, 750) for code in ('0":"00', r"00\:00", '0"h"00', '0" h "00" min"')),
        ('0":"00', 45, 45),
    ],
)
def test_a_number_takes_the_section_that_shows_it(read, code, number, minutes):
    assert read(as_xlsx(with_cell("cure", number, TYPED[:2]), {"cure": code}))[0].minutes[3] == minutes


@pytest.mark.parametrize("code", ['[=0]"";yyyy-mm-dd', "yyyy-mm-dd;;", '[>0]d mmm yy;"-"'])
def test_a_date_that_is_shown_as_nothing_is_none(read, clean, code):
    first, *rest = read(as_xlsx(with_cell("deadline", 0, TYPED), {"deadline": code}))
    assert first.deadline is None and tuple(rest) == clean[1:]


@pytest.mark.parametrize("formats", [{"profit": '0"."00" €"'}, {"cure": r'0\.0" h"'}])
def test_a_scale_that_nothing_explains_is_refused(read, formats):
    with pytest.raises(InputError, match=r"its number format shows (16|1.2)\. Format the cell"):
        read(as_xlsx(TYPED, formats))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_formats_mean_the_same_after_libreoffice_has_saved_them(write, tmp_path):
    def dress(book, sheet):
        for row, code in enumerate([*codes, '[<1000]0" k€";0" €"']):
            sheet.write_row(row, 0, amounts, book.add_format({"num_format": code}))

    codes = [code for code in SCALING_FORMATS if "!" not in code]  # Only East Asian programs know that sign.
    amounts = [0, 7, 1600, 23_000, 4_500_000]
    source = write("source.xlsx", as_xlsx([], edit=dress))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for ending in ("ods", "xls"):
        subprocess.run(["soffice", profile, "--headless", "--convert-to", ending, source], cwd=tmp_path, check=True)
        grid = read_workbook(source.with_suffix(f".{ending}").read_bytes(), source, None, len, A_ROW_AN_ORDER)
        read = [[read_amount(as_quantity(cell), Numbers(), False) for cell in row.cells] for row in grid.rows]
        assert read == [amounts] * len(codes) + [[0, 7000, *amounts[2:]]]


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        *(
            (spelling, "A🧱")
            for spelling in ("A_xD83E__xDDF1_", "A_xd83e__xddf1_", "A&#55358;&#56817;", "A&#xD83E;&#xDDF1;")
        ),
        ("A_xD83E_", "A\ufffd"),
        ("A_x005F_xD83E_", "A_xD83E_"),
    ],
)
def test_a_letter_in_two_halves_is_one_letter(read, spelling, name):
    book = edited(as_xlsx(TYPED), "sharedStrings.xml", ("<t>A</t>", f"<t>{spelling}</t>"))
    assert read(edited(book, "workbook.xml", ("Sheet1", spelling)), sheet=name)[0].name == name
