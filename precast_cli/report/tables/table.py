"""A report's table, before it is given a format."""

import math
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple


class Heading(NamedTuple):
    title: str
    group: str = ""
    decimals: int | None = None  # None for text.

    @property
    def full(self) -> str:
        return f"{self.group} {self.title}".strip()


@dataclass
class Row:
    values: list[str | float]
    best: set[int] = field(default_factory=set)  # Columns to mark.
    is_summary: bool = False
    has_rule: bool = False  # Below it. A summary has one too.


@dataclass
class Table:
    name: str
    title: str
    note: str
    headings: list[Heading]
    rows: list[Row]
    section_columns: int = 0  # Leading columns that a reader sees once, as a line above the rows that share them.

    def sections(self) -> tuple["Table", dict[int, str]]:
        """The table without those columns, and the line that goes above each section's first row."""
        count = self.section_columns
        if not count:
            return self, {}
        titles = [". ".join(self.texts(row)[:count]) for row in self.rows]
        rows = [replace(row, values=row.values[count:], best={n - count for n in row.best}) for row in self.rows]
        starts = {n: title for n, title in enumerate(titles) if n == 0 or title != titles[n - 1]}
        return replace(self, headings=self.headings[count:], rows=rows, section_columns=0), starts

    def texts(self, row: Row) -> list[str]:
        return [_text(value, heading.decimals) for value, heading in zip(row.values, self.headings, strict=True)]

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Each run of columns under one group, or nothing if no column has a group."""
        runs = [(group, len(list(run))) for group, run in groupby(heading.group for heading in self.headings)]
        return runs if any(group for group, _ in runs) else []

    def split(self, most_groups: int) -> list["Table"]:
        """Narrower tables, each with the leading columns that have no group."""
        if sum(1 for group, _ in self.groups if group) <= most_groups:
            return [self]
        groups = list(dict.fromkeys(heading.group for heading in self.headings if heading.group))
        parts = []
        for first in range(0, len(groups), most_groups):
            wanted = {"", *groups[first : first + most_groups]}
            columns = [number for number, heading in enumerate(self.headings) if heading.group in wanted]
            rows = [
                replace(
                    row,
                    values=[row.values[n] for n in columns],
                    best={k for k, n in enumerate(columns) if n in row.best},
                )
                for row in self.rows
            ]
            parts.append(Table(self.name, self.title, self.note, [self.headings[n] for n in columns], rows))
        return parts


def lowest(values: list[str | float], columns: range) -> set[int]:
    numbers = {column: value for column in columns if not isinstance(value := values[column], str) and value == value}
    least = min(numbers.values(), default=0)
    return {column for column, value in numbers.items() if value <= least + 1e-9}


def steady(value: float) -> float:
    """Without the last bits, which depend on how a library sums and would decide which way a half is rounded."""
    return float(f"{value:.12g}") if isinstance(value, float) else value


def _text(value: str | float, decimals: int | None) -> str:
    if isinstance(value, str):
        return str(value)
    return "" if math.isnan(value) else f"{steady(value):z.{decimals or 0}f}"
