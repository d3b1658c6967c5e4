"""OR-Library's weighted tardiness files: each instance's hours, weights and due dates in turn, with no header."""

import re
from itertools import islice
from math import isqrt

from precast_cli.files.benchmarks.problem import Problem
from precast_cli.files.benchmarks.rows import DUE_DATE, HOURS, JOBS, MAX_INSTANCES, WEIGHT, Source
from precast_cli.support.errors import InputError
from precast_cli.support.wording import counted

_NAME = re.compile(r"wt[-_]?([1-9][0-9]{0,8})(?![0-9])", re.IGNORECASE)
_PUBLISHED = {3 * 125 * jobs: jobs for jobs in (40, 50, 100)}  # By the count of numbers in the library's three files.


def jobs_in_name(source: Source) -> int | None:
    return int(match[1]) if (match := _NAME.match(source.path.name)) else None


def read_tardiness(source: Source, jobs: int | None) -> list[Problem]:
    if stray := re.search(r"[^-+.0-9\s]\S*", source.text):  # Before the count, which it would spoil.
        line = source.text.count("\n", 0, stray.start()) + 1
        raise InputError(f"{source.path}, line {line}: '{stray[0]:.40}' is no number. Remove it, or correct --kind.")
    count = len(source.text.split())
    jobs = jobs or jobs_in_name(source) or _jobs_by_count(source, count)
    if jobs > JOBS.most:
        raise InputError(f"{source.path}: {jobs:,} jobs are past the limit of {JOBS.most:,}. Give the right --jobs.")
    instances, rest = divmod(count, 3 * jobs)
    if instances > MAX_INSTANCES:
        raise InputError(
            f"{source.path}: {instances:,} instances of {counted(jobs, 'job')} are past the limit of "
            f"{MAX_INSTANCES:,}. Correct --jobs, or split the file."
        )
    if rest:
        where = f"in instance {instances + 1}, after {rest:,} of the {3 * jobs:,} numbers for {counted(jobs, 'job')}"
        raise source.cut_short(where, "give the right --jobs")
    words = ((row, word) for row in source.rows() for word in row.words)
    problems = []
    for _ in range(instances):
        parts = [list(islice(words, jobs)) for _ in range(3)]
        hours, weights, due_dates = (
            [row.number(word, field) for row, word in part]
            for part, field in zip(parts, (HOURS, WEIGHT, DUE_DATE), strict=True)
        )
        problems.append(Problem(parts[0][0][0].place, [[each] for each in hours], weights, due_dates))
    return problems


def _jobs_by_count(source: Source, count: int) -> int:
    if count in _PUBLISHED:
        return _PUBLISHED[count]
    jobs, rest = divmod(count, 3)
    if rest:
        raise source.cut_short(f"after {counted(count, 'number')}, which are not three for each job", "correct --kind")
    has_a_line_each = [len(row.words) for row in islice(source.rows(), 4)] == [jobs] * 3
    if has_a_line_each or all(jobs % factor for factor in range(2, isqrt(jobs) + 1)):
        return jobs
    raise next(source.rows()).error(
        f"the file does not state its number of jobs, and its {count:,} numbers fit several. Give it with --jobs."
    )
