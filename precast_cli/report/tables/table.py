"""A report's table, before it is given a format."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, groupby, pairwise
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
    key_columns: int = 1  # Of the others, the leading ones that say what a row is about. Every part repeats them.
    number: str = ""  # As in "Table 4", and only if it repeats the article's table of that number.
    is_about_article: bool = False

    @property
    def full_title(self) -> str:
        return f"{self.number}: {self.title}" if self.number else self.title

    def sections(self) -> tuple["Table", dict[int, str]]:
        """The table without those columns, and the line that goes above each section's first row."""
        count = self.section_columns
        if not count:
            return self, {}
        titles = [". ".join(self.texts(row)[:count]) for row in self.rows]
        starts = {n: title for n, title in enumerate(titles) if n == 0 or title != titles[n - 1]}
        return replace(self.with_columns(range(count, len(self.headings))), section_columns=0), starts

    def texts(self, row: Row) -> list[str]:
        return [_text(value, heading.decimals) for value, heading in zip(row.values, self.headings, strict=True)]

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Each run of columns under one group, or nothing if no column has a group."""
        runs = [(group, len(list(run))) for group, run in groupby(heading.group for heading in self.headings)]
        return runs if any(group for group, _ in runs) else []

    @property
    def blocks(self) -> list[tuple[str, list[int]]]:
        """The columns that stay together: those of one group, with its name, and each other column alone."""
        runs = groupby(range(len(self.headings)), key=lambda n: self.headings[n].group or n)
        return [(key if isinstance(key, str) else "", list(columns)) for key, columns in runs]

    def split(self, count: int) -> list["Table"]:
        """Up to that many narrower tables, which share the blocks after the key columns evenly."""
        blocks = [columns for _, columns in self.blocks if columns[0] >= self.key_columns]
        count = max(1, min(count, len(blocks)))
        ends = [math.ceil(part * len(blocks) / count) for part in range(count + 1)]
        keys = range(self.key_columns)
        return [self.with_columns([*keys, *chain(*blocks[first:last])]) for first, last in pairwise(ends)]

    def with_columns(self, columns: Sequence[int]) -> "Table":
        rows = [
            replace(
                row, values=[row.values[n] for n in columns], best={k for k, n in enumerate(columns) if n in row.best}
            )
            for row in self.rows
        ]
        return replace(self, headings=[self.headings[n] for n in columns], rows=rows)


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
