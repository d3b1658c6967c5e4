"""How long a planner waits: replanning and quoting 60 orders, writing day sheets, and opening a large page."""

import shutil
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from common import print_header, print_row, print_timing, timed
from plants import PLANT, PLANTS, book_of
from playwright.sync_api import sync_playwright


def commands(folder):
    orders = folder / "orders.csv"
    header, first, *rest = (PLANTS / "one-60-a.csv").read_text().splitlines()
    orders.write_text("\n".join([header, *rest]))
    timed("solve", orders, "--plant", PLANT, "--time-limit", 3, "--out", folder / "plan")
    orders.write_text("\n".join([header, *rest, first]))
    today = orders, "--plant", PLANT, "--from", folder / "plan", "--now", 50
    print_header("Command, on 60 orders", "Seconds", "MB")
    print_timing("`replan --keep-sequence --out`", *timed("replan", *today, "--keep-sequence", "--out", folder / "new"))
    print_timing("`replan --time-limit 5 --out`", *timed("replan", *today, "--time-limit", 5, "--out", folder / "new"))
    print_timing("`quote`, one enquiry", *timed("quote", *today, "--order", first.split(",")[0]))


def day_sheets(folder):
    export = Path(__file__).parent.parent / "examples/export"
    book = export / "orders.xlsx"
    files = book, "--plant", export / "plant.yaml", "--types", book, "--sheet", "Open orders", "--out", folder / "days"
    for days in (0, 5):
        print_timing(f"`evaluate --out --days {days}`, the export", *timed("evaluate", *files, "--days", days))


def page(folder):
    path, pieces = book_of(2000, folder, is_patient=True)
    timed("evaluate", path, "--plant", PLANT, "--out", folder / "large")
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        started = time.perf_counter()
        tab.goto((folder / "large/plan.html").as_uri())
        tab.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        print_row(f"Opening the page of {pieces:,} pieces in Chromium", f"{time.perf_counter() - started:.2f}", "")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        commands(Path(scratch))
        day_sheets(Path(scratch))
        page(Path(scratch))
