"""Reading an order book in each format: the time and memory that it takes, and how soon one too long is refused."""

import csv
import io
import time
import tracemalloc
import zipfile
from contextlib import suppress
from datetime import date, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter
import xlwt
from common import print_header, print_row, timed

from precast_cli import InputError, read_instance
from precast_cli.files.book.writer import orders_as_csv
from precast_cli.model.plant import Plant
from precast_cli.study.design.generator import generate

START = datetime(2027, 3, 1, 7, 30)
TOO_MANY = 20_000


def rows_of(size):
    """A generated book with dates in place of hours, repeated if it is to be past the limit."""
    header, *rows = csv.reader(orders_as_csv(generate(min(size, 5000), 1, 7, Plant())).splitlines())
    typed = [[*map(float, row[1:-3]), *((START + timedelta(hours=int(h))).date() for h in row[-3:])] for row in rows]
    return [header, *([f"O{number}", *typed[number % len(typed)]] for number in range(size))]


def write_csv(path, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)


def write_xlsx(path, rows):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def write_xls(path, rows):
    book = xlwt.Workbook()
    sheet, styles = book.add_sheet("Orders"), {date: xlwt.easyxf(num_format_str="yyyy-mm-dd")}
    for number, row in enumerate(rows):
        for position, value in enumerate(row):
            sheet.write(number, position, value, styles.get(type(value), xlwt.Style.default_style))
    book.save(path)


def write_ods(path, rows):
    kinds = {str: '"string"', float: '"float" office:value="{}"', date: '"date" office:date-value="{}"'}
    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    xml = io.StringIO()
    xml.write(
        f'<office:document-content {" ".join(spaces)}><office:body><office:spreadsheet><table:table table:name="A">'
    )
    for row in rows:
        xml.write("<table:table-row>")
        for value in row:
            xml.write(f"<table:table-cell office:value-type={kinds[type(value)].format(value)}>")
            xml.write(f"<text:p>{value}</text:p></table:table-cell>")
        xml.write("</table:table-row>")
    xml.write("</table:table></office:spreadsheet></office:body></office:document-content>")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", xml.getvalue())


def seconds(path, plant):
    started = time.process_time()
    with suppress(InputError):
        read_instance(path, plant)
    return time.process_time() - started


def megabytes(path, plant):
    """The most that reading allocates at once. It must succeed."""
    tracemalloc.start()
    read_instance(path, plant)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main(folder):
    plant = folder / "plant.yaml"
    plant.write_text(f"start: {START}")
    books = [rows_of(size) for size in (500, 5000, TOO_MANY)]
    print_header(
        "Format",
        "500 orders, s",
        "5,000, s",
        "500, MB",
        "5,000, MB",
        "`evaluate`, 5,000, s",
        f"Refusing {TOO_MANY:,}, s",
    )
    for ending, write in {"csv": write_csv, "xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}.items():
        paths = small, large, too_large = [folder / f"{len(rows)}.{ending}" for rows in books]
        for path, rows in zip(paths, books, strict=True):
            write(path, rows)
        times = [min(seconds(path, plant) for _ in range(3)) for path in (small, large)]
        whole, _ = timed("evaluate", large, "--plant", plant, "--json", "--no-reasons")
        memory = (f"{megabytes(path, plant):.1f}" for path in (small, large))
        print_row(
            ending, *(f"{each:.2f}" for each in times), *memory, f"{whole:.2f}", f"{seconds(too_large, plant):.2f}"
        )


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
