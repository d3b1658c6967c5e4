"""Cesaret, Oguz and Salman's order acceptance on one machine, with releases, deadlines and set-up times."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain, islice

from precast_cli.files.benchmarks.problem import Acceptance, Problem
from precast_cli.files.benchmarks.rows import DUE_DATE, HOURS, WEIGHT, Field, Row, Source
from precast_cli.model.limits import MAX_AMOUNT, MAX_HOURS
from precast_cli.support.wording import counted

MAX_JOBS = 500  # Each job has a row in the changeover table for the first set-up, and one for each other job.
ROWS_BEFORE_MATRIX = 6

RELEASE = Field("a release date", 0, MAX_HOURS)
DEADLINE = Field("a deadline", 0, MAX_HOURS)
REVENUE = Field("a revenue", 0, MAX_AMOUNT)
SETUP = Field("a set-up time", 0, MAX_HOURS)
WORK = HOURS._replace(least=1)  # A piece with no work would need no set-up either, which is another problem.

_AMOUNT = re.compile(r"[0-9]{0,20}\.?[0-9]{1,20}\.?(?:e[+-]?[0-9]{1,2})?", re.IGNORECASE)


def is_cesaret(source: Source) -> bool:
    """By its separators or, with only spaces, by its shape: six rows and a square, after a dummy order's 0."""
    first = next(source.rows())
    if re.match(r"[0-9.]+ ?[,;]", " ".join(first.words[:2])):
        return bool(first.words[0].startswith("0"))
    length = len(first.words)
    return first.words[0] == "0" and length > 2 and _has_shape(source, length)


def _has_shape(source: Source, length: int) -> bool:
    rows = list(islice(source.rows(), ROWS_BEFORE_MATRIX + min(length, MAX_JOBS + 2) + 1))
    is_whole = [len(row.words) for row in rows] == [length] * (ROWS_BEFORE_MATRIX + length)
    return is_whole and rows[1].words[0] == rows[1].words[-1] == "0"


def read_cesaret(source: Source) -> list[Problem]:
    rows = _split(source)
    first = next(rows, None)
    if first is None or len(first.words) < 3:
        raise (first or next(source.rows())).error(
            "the line should have a release date for each order, and for a dummy order at each end. "
            "Correct the line, or --kind."
        )
    jobs = len(first.words) - 2
    if jobs > MAX_JOBS:
        raise first.error(f"{jobs:,} orders with set-up times are past the limit of {MAX_JOBS:,}. Give fewer.")
    releases, hours, due_dates, deadlines, revenues, weights, *matrix = _all_rows(source, chain([first], rows), jobs)
    if hours.number(hours.words[0], HOURS) or hours.number(hours.words[-1], HOURS):
        raise hours.error(
            "the first and the last order should be dummies, with a processing time of 0. "
            "Add them to every line, or correct --kind."
        )
    due, last = _whole(due_dates, DUE_DATE), _whole(deadlines, DEADLINE)
    if early := [number for number in range(jobs) if last[number] < due[number]]:
        raise deadlines.error(
            f"the deadline of order {early[0] + 1} is before its due date. Give the due dates first, then deadlines."
        )
    # The matrix ends with the last dummy's row, which no order follows.
    setups = [_whole(row, SETUP) for row in matrix[:-1]]
    terms = Acceptance(source.path.stem, _amounts(revenues, REVENUE), _whole(releases, RELEASE), last, setups)
    return [Problem(first.place, [[each] for each in _whole(hours, WORK)], _amounts(weights, WEIGHT), due, 1, terms)]


def _split(source: Source) -> Iterator[Row]:
    """A spreadsheet that writes decimal commas puts semicolons or tabs between the cells."""
    for row in source.rows():
        text = " ".join(row.words)
        if ";" in text or (len(row.words) > 1 and "," not in row.words[0] + row.words[1][:1]):
            text = text.replace(",", ".")
        if text := text.rstrip(",; "):
            yield Row(row.place, re.split(" ?[,;] ?| ", text))


def _all_rows(source: Source, rows: Iterator[Row], jobs: int) -> list[Row]:
    needed, found = ROWS_BEFORE_MATRIX + jobs + 2, list[Row]()
    for row in rows:
        if len(found) == needed:
            raise row.error(
                f"the file goes on after the set-up times of its {counted(jobs, 'order')}. Remove the rest."
            )
        if len(row.words) != jobs + 2:
            raise row.error(
                f"the line has {counted(len(row.words), 'value')}, but the first line has {jobs + 2}. "
                "Give every line a value for each order, and for the two dummy orders."
            )
        found.append(row)
    if len(found) < needed:
        where = f"after {len(found)} of the {needed} lines for {counted(jobs, 'order')}"
        raise source.cut_short(where, "correct --kind")
    return found


def _whole(row: Row, field: Field) -> list[int]:
    return [row.number(word, field) for word in row.words[1:-1]]


def _amounts(row: Row, field: Field) -> list[Decimal]:
    for word in row.words[1:-1]:
        if not _AMOUNT.fullmatch(word) or word.count(".") > 1 or Decimal(word) > field.most:
            raise row.error(f"{field.name} is '{word:.40}'. Give a number from 0 to {field.most:,}.")
    return [Decimal(word) for word in row.words[1:-1]]
