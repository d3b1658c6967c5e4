"""A report's stored tables, held against rebuilt ones. Cells count; captions, notes and line endings do not."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterator
from difflib import SequenceMatcher
from itertools import zip_longest
from pathlib import Path

from precast_cli.study.verification.check import Check
from precast_cli.support.wording import counted, some_of

Rows = list[list[str]]

_LONGEST_CELL = 2**31 - 1  # A sequence of 20,000 pieces is longer than the csv module expects.
_STATISTICS = ("intervals", "wilcoxon", "claims")  # How the names of the tables with intervals and tests begin.


def _csv_rows(text: str) -> Rows:
    csv.field_size_limit(_LONGEST_CELL)
    return [row for row in csv.reader(io.StringIO(text, newline=None)) if row]


def _markdown_rows(text: str) -> Rows:
    return [re.split(r"(?<!\\)\|", line)[1:-1] for line in text.splitlines() if re.match(r"\|.*[^-:| ]", line)]


def _latex_rows(text: str) -> Rows:
    rows = (re.split(r"(?<!\\)&", line.rstrip().removesuffix("\\\\")) for line in text.splitlines())
    return [list(map(_unstacked, row)) for row in rows if len(row) > 1]


def _unstacked(cell: str) -> str:
    """A heading is the same on one line as on two."""
    stack = re.fullmatch(r"\\shortstack\[\w\]\{(.*)\}", cell.strip())
    return stack[1].replace("\\\\", " ") if stack else cell


_READERS: dict[str, Callable[[str], Rows]] = {
    ".csv": _csv_rows,
    ".md": _markdown_rows,
    ".tex": _latex_rows,
    ".yaml": lambda text: [[line] for line in text.splitlines()],
}


def check_tables(stored: Path, rebuilt: Path, is_older: bool, has_old_methods: bool = False) -> Check:
    """A table that is not stored is no difference. Nor is a row or a column that an older precast did not write."""
    files = sorted(path for path in stored.glob("*") if path.suffix in _READERS and path.is_file())
    compared = [path for path in files if (rebuilt / path.name).exists()]
    is_older |= has_old_methods
    differences, excused, notes = [], [], []
    for path in compared:
        found = list(_differences(_rows(path), _rows(rebuilt / path.name), path.suffix == ".csv", is_older))
        if found and has_old_methods and path.name.startswith(_STATISTICS):
            excused.append(path.name)
        elif found:  # One wrong run can change hundreds of cells.
            more = f" (and {len(found) - 1:,} more in this file)" * (len(found) > 1)
            differences.append(f"{stored.name}/{path.name}, {found[0]}{more}.")
    if excused:
        notes.append(
            f"Not checked: {', '.join(excused)}. Another version of precast wrote this report, with other methods "
            "for its intervals and tests. That is no fault of the study. 'precast report' writes the tables anew."
        )
    if others := [path.name for path in files if path not in compared]:
        notes.append(f"Not compared, since the report of these runs has no such file: {some_of(others)}.")
    count = len(compared) - len(excused)
    return Check(
        f"Compared {counted(count, 'stored table file')} with rebuilt ones", differences, notes, is_of_tables=True
    )


def _rows(path: Path) -> Rows:
    rows = _READERS[path.suffix](path.read_bytes().decode("utf-8-sig", "replace"))
    return [[cell.strip() for cell in row] for row in rows]


def _differences(stored: Rows, rebuilt: Rows, has_header: bool, is_older: bool) -> Iterator[str]:
    header = stored[0] if has_header and stored and rebuilt else []
    if header and header != rebuilt[0]:
        if unknown := [name for name in header if name not in rebuilt[0]]:
            yield f"row 1: the rebuilt table has no column '{unknown[0]:.60}'"
            return
        if not is_older and (lacking := [name for name in rebuilt[0] if name not in header]):
            yield f"row 1: it lacks the column '{lacking[0]}'"
        positions = list(map(rebuilt[0].index, header))
        rebuilt = [[row[position] for position in positions] for row in rebuilt]
    for number, was, now in _paired(stored, rebuilt):
        if was is None:
            if not is_older:
                yield f"before row {number}: it lacks the row '{', '.join(now or ()):.60}'"
        elif now is None:
            yield f"row {number}: the rebuilt table has no such row"
        else:
            for column, (one, other) in enumerate(zip_longest(was, now, fillvalue="")):
                if not _is_same(one, other):
                    name = f"'{header[column]}'" if column < len(header) else column + 1
                    yield f"row {number}, column {name}: it has '{one:.60}', but the runs give '{other:.60}'"


def _paired(stored: Rows, rebuilt: Rows) -> Iterator[tuple[int, list[str] | None, list[str] | None]]:
    """The rows that are not equal, each with its number in the stored table. None stands for no partner."""
    blocks = [("replace", 0, len(stored), 0, len(rebuilt))]
    if len(stored) != len(rebuilt):
        blocks = list(SequenceMatcher(None, list(map(tuple, stored)), list(map(tuple, rebuilt))).get_opcodes())
    for _, first, last, start, end in blocks:
        for offset, (was, now) in enumerate(zip_longest(stored[first:last], rebuilt[start:end])):
            if was != now:
                yield min(first + offset, last) + 1, was, now


def _is_same(one: str, other: str) -> bool:
    """The last digits of a number that is written in full can depend on the processor."""
    try:
        return one == other or ("." in one + other and math.isclose(float(one), float(other), rel_tol=1e-12))
    except ValueError:
        return False
