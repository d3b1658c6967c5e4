"""Files that are small or within the limits, but built to make a reader slow. Each must be read or refused quickly."""

import io
import logging
import sys
import time
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter
from common import print_header, print_row

from precast_cli import InputError, read_instance, replan

HEADER = "order,mould,embed,cast,cure,demould,finish,profit,tardiness_cost,due_min"
ROW = ",1,1,1,12,1,1,1000,5,48"
BOOK = f"{HEADER}\nA{ROW}\n"
FULL_BOOK = HEADER + "".join(f"\nOrder {number}{ROW}" for number in range(5000))
ODS_ROOT = '<office:document-content xmlns:office="o" xmlns:table="t" xmlns:text="x">'


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def xlsx(**endings):
    """The small book, with more XML before the closing tags that are named."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(BOOK.splitlines()):
            sheet.write_row(number, 0, line.split(","))
    source = zipfile.ZipFile(data)
    parts = {name: source.read(name).decode() for name in source.namelist()}
    for tag, more in endings.items():
        parts = {name: text.replace(f"</{tag}>", f"{more}</{tag}>") for name, text in parts.items()}
    return zipped(parts)


def ods(body):
    return zipped({"content.xml": f"{ODS_ROOT}{body}</office:document-content>"})


def ods_row(cells, repeats):
    row = f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'
    return ods(f'<table:table table:name="A">{row}</table:table>')


def aliases():
    return ", ".join(["&k0 x", *(f"&k{level} [{f'*k{level - 1}, ' * 9}]" for level in range(1, 10))])


def nested_units(row):
    return ",".join(f"profit {row}x{column}{' h(h)' * 38}" for column in range(200))


# Each gives the files that differ from the small book on the default plant.
CASES = {
    "YAML aliases in a key": lambda: {"plant": f"? [{aliases()}]\n: 1"},
    "A YAML line with 900,000 spaces": lambda: {"plant": f"shift_hours:{' ' * 900_000}8"},
    "Aliases of a long YAML text": lambda: {"plant": f"a: &a {'é ' * 200_000}\nb: [{'*a,' * 40_000}]"},
    "Deep YAML brackets, many times": lambda: {"plant": "a: [" + ("[" * 200 + "]" * 200 + ",") * 2000 + "]"},
    "500,000 YAML values": lambda: {"plant": f"a: [{'b,' * 499_000}]"},
    "60,000 unknown YAML keys": lambda: {"plant": "".join(f"shift{number}: 1\n" for number in range(60_000))},
    "A header with 100,000 spaces": lambda: {"orders": f"{HEADER},a{' ' * 100_000}b\nA{ROW},1"},
    "Headers full of units": lambda: {"orders": "\n".join(map(nested_units, range(50))) + f"\n{BOOK}"},
    "A name with 100,000 accents": lambda: {"orders": f"{HEADER}\nA" + "\u0301\u0316" * 50_000 + ROW},
    "1,000 columns, none of them known": lambda: {
        "orders": "order" + "".join(f",note {number}" for number in range(999)) + "\nA" * 10_000
    },
    "5,000 totals rows and 5,000 notes": lambda: {
        "orders": f"{HEADER},x" + "".join(f"\nTotal,,,,,,,,,,{'w' * 2000}\nword{number}" for number in range(5000))
    },
    "20,000 unknown orders in a progress file": lambda: {
        "orders": FULL_BOOK,
        "progress": "order,done" + "".join(f"\nOrdre {number},all" for number in range(20_000)),
    },
    "One long text in 10,000 cells": lambda: {
        "orders": xlsx(
            sst=f"<si><t>{'é ' * 10**6}</t></si>", sheetData=("<row>" + '<c t="s"><v>16</v></c>' * 2 + "</row>") * 5000
        )
    },
    "10,000 array formulas": lambda: {
        "orders": xlsx(
            sheetData='<row><c><f t="array" ref="Z1:Z99999"/><v>1</v></c></row>' * 10_000 + "<row/>" * 40_000
        )
    },
    "One sheet listed 50,000 times": lambda: {
        "orders": xlsx(sheets='<sheet name="B" r:id="rId1"/>' * 50_000, sheetData="<row/>" * 100_000)
    },
    "A tag of 40 MB": lambda: {"orders": xlsx(sheetData=f'<row x="{"y" * 40_000_000}"/>')},
    "Merged ranges beside 1,000 columns": lambda: {
        "orders": xlsx(
            sheetData='<row><c r="ALL1"><v>1</v></c></row>' * 2500, worksheet='<mergeCell ref="A1:A9999"/>' * 2000
        )
    },
    "ODS tables inside each other": lambda: {"orders": ods('<table:table a="b">' * 200_000 + "</table:table>")},
    "A long ODS cell, repeated": lambda: {
        "orders": ods_row(
            '<table:table-cell table:number-columns-repeated="1000">'
            f"<text:p>{'é ' * 10**6}</text:p></table:table-cell>",
            1,
        )
    },
    "ODS merged ranges, repeated": lambda: {
        "orders": ods_row(
            '<table:table-cell office:value-type="x"/>' + '<table:table-cell table:number-rows-spanned="2"/>' * 50,
            10**9,
        )
    },
}


def outcome(paths):
    try:
        instance = read_instance(paths["orders"], paths.get("plant"))
        if "progress" in paths:
            replan(instance, now=1, progress=paths["progress"], keep_sequence=True)
    except InputError:
        return "refused"
    return "read"


def main(folder, wanted):
    logging.disable(logging.WARNING)
    print_header("File", "Size, kB", "Outcome", "CPU, s")
    for name, make in CASES.items():
        if wanted and not any(word in name for word in wanted):
            continue
        paths = {}
        for role, content in ({"orders": BOOK} | make()).items():
            paths[role] = folder / role
            paths[role].write_bytes(content.encode() if isinstance(content, str) else content)
        size, started = sum(path.stat().st_size for path in paths.values()), time.process_time()
        print_row(name, f"{size / 1000:,.1f}", outcome(paths), f"{time.process_time() - started:.2f}")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch), sys.argv[1:])
