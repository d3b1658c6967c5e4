"""A plan's files."""

import csv
import hashlib
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from precast_cli.files.atomic import remove_leftovers, write_files
from precast_cli.files.locks import locked
from precast_cli.outputs.view import PlanView
from precast_cli.support.errors import PrecastError

NAMES = ("plan.json", "plan.csv", "plan.xlsx", "plan.html", "progress.csv", "pieces.csv", "day-sheets.html")

# The next replanning reads these two, so they are replaced last. A crash then leaves the old plan with its report or,
# between the two, the new plan with the report that it was made from. It never leaves the old plan without its report.
_LAST = ("plan.json", "progress.csv")
_WAIT_SECONDS = 30  # The lock is held only while files that are ready go to disk.


def plan_digest(folder: Path) -> bytes:
    """Tells whether the folder still holds the same plan."""
    with suppress(OSError), (folder / "plan.json").open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()
    return b""


def write_plan(view: PlanView, folder: Path, replaces: bytes | None = None) -> tuple[list[str], Path | None]:
    """Returns the names written, and where the folder's earlier plan has gone if it was kept.

    It is kept by a replanning, and whenever it knows of the floor: if it was replanned, or its progress is filled in.
    `replaces` is the folder's `plan_digest` from before this plan was begun. If another plan has come since, that one
    stays, and this one is set aside in a folder of its own.
    """
    files = _contents(view)
    with locked(folder, "another precast command", _WAIT_SECONDS):
        if replaces not in (None, plan_digest(folder)):
            aside = _dated("set-aside", view, folder)
            _write({aside / name: content for name, content in files.items()}, aside)
            raise PrecastError(
                f"Another plan was saved to {folder} while this one was being made. That plan stays, and this one is "
                f"in {aside}. To take the other plan into account, run the command again."
            )
        old = [path for path in (*(folder / name for name in NAMES), *folder.glob("line-*.html")) if path.is_file()]
        kept = _dated("before", view, folder) if old and (view.is_replanned or _knows_of_the_floor(folder)) else None
        copies = {kept / path.name: path.read_bytes() for path in old} if kept else {}
        in_order = [*(name for name in files if name not in _LAST), *_LAST]
        _write(copies | {folder / name: files[name] for name in in_order}, kept)
        _tidy(folder, [path for path in old if path.name not in files])
    return list(files), kept


def _contents(view: PlanView) -> dict[str, str | bytes]:
    from precast_cli.outputs.as_csv import pieces_csv, plan_csv, progress_csv
    from precast_cli.outputs.as_json import plan_json
    from precast_cli.outputs.as_xlsx import plan_xlsx
    from precast_cli.outputs.page.day_sheets import day_sheets_page
    from precast_cli.outputs.page.pages import Pages

    line_files = _line_files(view)
    pages = Pages(view, line_files)
    contents: list[str | bytes] = [plan_json(view), plan_csv(view), plan_xlsx(view), pages.plan(), progress_csv(view)]
    files = dict(zip(NAMES, contents + ([pieces_csv(view)] if view.has_pieces else []), strict=False))
    files |= {"day-sheets.html": day_sheets_page(view)} if view.day_sheets else {}
    return files | {name: pages.line(number) for number, name in enumerate(line_files)}


def _write(files: Mapping[Path, str | bytes], new_folder: Path | None) -> None:
    try:
        write_files(files)
    finally:
        if new_folder:
            with suppress(OSError):  # It is empty only if nothing could be written.
                new_folder.rmdir()


def _tidy(folder: Path, unused: list[Path]) -> None:
    """Remove the pages that this plan does not have, and what a killed process has left."""
    for path in unused:
        with suppress(OSError):
            if path.suffix == ".html" and b'content="precast"' in path.read_bytes():
                path.unlink()
    remove_leftovers(folder)
    for dated in (*folder.glob("before-*"), *folder.glob("set-aside-*")):
        with suppress(OSError):
            remove_leftovers(dated)
            dated.rmdir()  # Only if it is empty.


def _line_files(view: PlanView) -> list[str]:
    """By number if names would clash as file names."""
    names = [re.sub(r"[^\w-]+", "-", line.name or "").strip("-")[:40] for line in view.lines if view.has_lines]
    are_apart = all(names) and len({name.casefold() for name in names}) == len(names)
    return [f"line-{name if are_apart else number}.html" for number, name in enumerate(names, 1)]


def _dated(prefix: str, view: PlanView, folder: Path) -> Path:
    instance = view.plan.instance
    moment = (view.is_replanned and instance.plant.wall_clock(instance.now)) or datetime.now()
    paths = (folder / f"{prefix}-{moment:%Y-%m-%d-%H%M}{f'-{number}' * (number > 1)}" for number in count(1))
    return next(path for path in paths if not path.exists())


def _knows_of_the_floor(folder: Path) -> bool:
    plan = folder / "plan.json"
    return is_filled_in(folder / "progress.csv") or (plan.is_file() and b'"kept_sequence_tnr":' in plan.read_bytes())


def is_filled_in(progress: Path) -> bool:
    """Anything but our own layout with its three columns empty."""
    if not progress.is_file():
        return False
    try:
        header, *rows = csv.reader(progress.read_text("utf-8-sig").splitlines())
    except (ValueError, csv.Error):
        return True
    return header[2:5] != ["done", "since", "hours_left"] or any(any(row[2:5]) for row in rows)
