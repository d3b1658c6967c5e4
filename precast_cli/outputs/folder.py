"""A plan's files."""

import csv
import re
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from precast_cli.files.atomic import write_files
from precast_cli.outputs.view import PlanView

NAMES = ("plan.json", "plan.csv", "plan.xlsx", "plan.html", "progress.csv", "pieces.csv")


def write_plan(view: PlanView, folder: Path) -> tuple[list[str], Path | None]:
    """Returns the names written, and where the folder's earlier plan has gone if it was kept.

    It is kept by a replanning, and whenever it knows of the floor: if it was replanned, or its progress is filled in.
    """
    from precast_cli.outputs.as_csv import pieces_csv, plan_csv, progress_csv
    from precast_cli.outputs.as_json import plan_json
    from precast_cli.outputs.as_xlsx import plan_xlsx
    from precast_cli.outputs.page.pages import Pages

    line_files = _line_files(view)
    pages = Pages(view, line_files)
    contents: list[str | bytes] = [plan_json(view), plan_csv(view), plan_xlsx(view), pages.plan(), progress_csv(view)]
    files = dict(zip(NAMES, contents + ([pieces_csv(view)] if view.has_pieces else []), strict=False))
    files |= {name: pages.line(number) for number, name in enumerate(line_files)}
    old = [path for path in (*(folder / name for name in NAMES), *folder.glob("line-*.html")) if path.is_file()]
    kept = _dated(view, folder) if old and (view.is_replanned or _knows_of_the_floor(folder)) else None
    copies = {kept / path.name: path.read_bytes() for path in old} if kept else {}
    try:
        write_files(copies | {folder / name: content for name, content in files.items()})
    finally:
        if kept:
            with suppress(OSError):  # It is empty only if nothing could be written.
                kept.rmdir()
    for path in old:  # Such as the page of a line that is gone.
        with suppress(OSError):
            if path.name not in files and path.suffix == ".html" and b'content="precast"' in path.read_bytes():
                path.unlink()
    return list(files), kept


def _line_files(view: PlanView) -> list[str]:
    """By number if names would clash as file names."""
    names = [re.sub(r"[^\w-]+", "-", line.name or "").strip("-")[:40] for line in view.lines if view.has_lines]
    are_apart = all(names) and len({name.casefold() for name in names}) == len(names)
    return [f"line-{name if are_apart else number}.html" for number, name in enumerate(names, 1)]


def _dated(view: PlanView, folder: Path) -> Path:
    instance = view.plan.instance
    moment = (view.is_replanned and instance.plant.wall_clock(instance.now)) or datetime.now()
    paths = (folder / f"before-{moment:%Y-%m-%d-%H%M}{f'-{number}' * (number > 1)}" for number in count(1))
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
