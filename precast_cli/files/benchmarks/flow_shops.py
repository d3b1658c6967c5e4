"""Flow shops: Taillard's, Vallada's with due dates, and those with due dates and several factories."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from precast_cli.files.benchmarks.problem import Problem
from precast_cli.files.benchmarks.rows import (
    DUE_DATE,
    FACTORIES,
    HOURS,
    JOBS,
    MACHINES,
    MAX_INSTANCES,
    Field,
    Row,
    Source,
)
from precast_cli.support.wording import counted

CAPTION = re.compile("number of jobs|processing times", re.IGNORECASE)
DUE_DATES = re.compile("due[ _]?dates?:?", re.IGNORECASE)
HEADER_LENGTHS = (2, 3, 5)  # Jobs and machines, then perhaps a seed, then perhaps two bounds on the makespan.


def read_taillard(source: Source) -> list[Problem]:
    rows = (row for row in source.rows() if not CAPTION.match(" ".join(row.words[:3])))
    problems: list[Problem] = []
    for header in rows:
        if len(header.words) not in HEADER_LENGTHS:
            fix = "Remove the line, or correct the header before it" if problems else "Correct the line, or --kind"
            raise header.error(
                "an instance should start here, with its numbers of jobs and machines and perhaps a seed and bounds, "
                f"but the line has {counted(len(header.words), 'value')}. {fix}."
            )
        if len(problems) == MAX_INSTANCES:
            raise header.error(f"the instances go on past the limit of {MAX_INSTANCES:,}. Split the file.")
        jobs, machines = header.number(header.words[0], JOBS), header.number(header.words[1], MACHINES)
        hours = _hours(source, rows, jobs, machines)
        problems.append(Problem(header.place, hours, [1] * jobs, [0] * jobs))
    if not problems or CAPTION.match(source.text.rpartition("\n")[2].strip()):
        raise source.cut_short(f"before the numbers of instance {len(problems) + 1}", "remove this line")
    return problems


def read_factories(source: Source) -> list[Problem]:
    rows = source.rows()
    header = _take(source, rows, (JOBS, MACHINES, FACTORIES), "numbers of jobs, machines and factories")
    jobs, machines, factories = header
    hours = _hours_by_job(source, rows, jobs, machines)
    if not (row := next(rows, None)):
        raise source.cut_short("before the word 'Duedate'", "add it, with a due date for each job")
    text = " ".join(row.words)
    if not (word := DUE_DATES.match(text)):
        raise row.error(
            f"the word 'Duedate' should follow the {counted(jobs, 'job')}. Add it, or correct the number of jobs."
        )
    rows = chain([Row(row.place, text[word.end() :].split())], rows)
    due_dates = _take(source, rows, (DUE_DATE,) * jobs, "due dates")
    if surplus := next(rows, None):
        raise surplus.error(f"the file goes on after its {counted(jobs, 'due date')}. Remove the rest.")
    return [Problem(next(source.rows()).place, hours, [1] * jobs, due_dates, factories)]


def read_vallada(source: Source) -> list[Problem]:
    rows = source.rows()
    jobs, machines = _take(source, rows, (JOBS, MACHINES), "numbers of jobs and machines")
    due_dates, hours = _take(source, rows, (DUE_DATE,) * jobs, "due dates"), list[list[int]]()
    for number, row in enumerate(rows, 1):
        if number > jobs:
            raise row.error(f"the file goes on after the hours of its {counted(jobs, 'job')}. Remove the rest.")
        if len(row.words) != machines:
            raise row.error(
                f"job {number} has {counted(len(row.words), 'value')} for {counted(machines, 'machine')}. "
                "Give each job one line, with its hours on every machine."
            )
        hours.append([row.number(word, HOURS) for word in row.words])
    if len(hours) < jobs:
        raise source.cut_short(f"after {len(hours):,} of {counted(jobs, 'job')}")
    return [Problem(next(source.rows()).place, hours, [1] * jobs, due_dates)]


def is_vallada(source: Source) -> bool:
    """By a header on two lines or, if it is on one, by a row of due dates and then rows as long as the machines."""
    first, *others = (row.words for row in islice(source.rows(), 4))
    lengths = list(map(len, others))
    if len(first) == 1:
        return lengths[:1] == [1] and max(lengths) > 1
    if len(first) != 2 or len(lengths) < 2 or list(map(str, lengths)) != [first[0], *first[1:] * (len(lengths) - 1)]:
        return False
    # With as many jobs as machines, only the one row more tells it from Taillard's.
    return lengths[0] != lengths[1] or sum(1 for _ in islice(source.rows(), lengths[0] + 3)) == lengths[0] + 2


def _take(source: Source, rows: Iterator[Row], fields: tuple[Field, ...], what: str) -> list[int]:
    """Numbers on as many lines as they need, the last of which has no others."""
    values: list[int] = []
    for row in rows:
        if len(row.words) > (left := len(fields) - len(values)):
            raise row.error(
                f"the line has {counted(len(row.words), 'value')}, but the {what} need only {left:,} more. "
                "Remove the others, or add what is missing before them."
            )
        values += map(row.number, row.words, fields[len(values) :])
        if len(values) == len(fields):
            return values
    raise source.cut_short(f"after {len(values):,} of the {len(fields):,} {what}")


def _hours(source: Source, rows: Iterator[Row], jobs: int, machines: int) -> list[list[int]]:
    """Taillard has a row for each machine. Many copies have a row of pairs for each job instead."""
    first = list(islice(rows, min(jobs, machines)))
    rows = chain(first, rows)
    # With twice as many jobs as machines, the rows have one length either way, and a few hours can look like indices.
    is_telling = jobs != 2 * machines or machines > 2
    if first and is_telling and all(_has_pairs(row, machines) for row in first):
        return _hours_by_job(source, rows, jobs, machines)
    by_machine = []
    for number, row in enumerate(islice(rows, machines), 1):
        if len(row.words) != jobs:
            raise row.error(
                f"machine {number} has {counted(len(row.words), 'value')} for {counted(jobs, 'job')}. "
                "Give each machine one line, with the hours of every job."
            )
        by_machine.append([row.number(word, HOURS) for word in row.words])
    if len(by_machine) < machines:
        raise source.cut_short(f"after {len(by_machine)} of {counted(machines, 'machine')}")
    return [list(job) for job in zip(*by_machine, strict=True)]


def _has_pairs(row: Row, machines: int) -> bool:
    indices = set(row.words[::2])
    is_each_once = any(indices == set(map(str, range(first, first + machines))) for first in (0, 1))
    return len(row.words) == 2 * machines and is_each_once


def _hours_by_job(source: Source, rows: Iterator[Row], jobs: int, machines: int) -> list[list[int]]:
    index_field, hours = Field("a machine's index", 0, machines), []
    indices = range(0)
    for number, row in enumerate(islice(rows, jobs), 1):
        if DUE_DATES.match(" ".join(row.words[:2])):
            raise row.error(
                f"the due dates start after {number - 1:,} of {counted(jobs, 'job')}. "
                "Add the others, or correct the number of jobs."
            )
        if len(row.words) != 2 * machines:
            raise row.error(
                f"job {number} has {counted(len(row.words), 'value')}, not {2 * machines}. "
                f"Give each job one line, with an index and hours for each of {counted(machines, 'machine')}."
            )
        pairs = zip(row.words[::2], row.words[1::2], strict=True)
        on = {row.number(index, index_field): row.number(time, HOURS) for index, time in pairs}
        # The first job settles whether the machines count from 0 or from 1.
        indices = indices or (range(machines) if 0 in on else range(1, machines + 1))
        if absent := [index for index in indices if index not in on]:
            raise row.error(
                f"job {number} has no hours for machine {absent[0]}. Name each of {indices[0]} to {indices[-1]} once."
            )
        hours.append([on[index] for index in indices])
    if len(hours) < jobs:
        raise source.cut_short(f"after {len(hours):,} of {counted(jobs, 'job')}")
    return hours
