"""A benchmark file as rows of whole numbers, each of which knows its line."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from precast_cli.files.text import decode, read_bytes
from precast_cli.model.limits import MAX_AMOUNT, MAX_HOURS, MAX_LINES, MAX_ORDERS, MAX_STAGES
from precast_cli.support.errors import InputError

MAX_BYTES = 10_000_000  # Several times the largest instance within the other limits.
MAX_INSTANCES = 1_000

_WHOLE = re.compile(r"([+-]?)([0-9]+)(?:\.0*)?")


class Field(NamedTuple):
    name: str
    least: int
    most: int


JOBS = Field("the number of jobs", 1, MAX_ORDERS)
MACHINES = Field("the number of machines", 1, MAX_STAGES)
FACTORIES = Field("the number of factories", 1, MAX_LINES)
HOURS = Field("a processing time", 0, MAX_HOURS)
WEIGHT = Field("a weight", 0, MAX_AMOUNT)
DUE_DATE = Field("a due date", -MAX_HOURS, MAX_HOURS)


class Row(NamedTuple):
    place: str
    words: list[str]

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def number(self, word: str, field: Field) -> int:
        if len(word) > 40 or not (match := _WHOLE.fullmatch(word)):
            raise self.error(f"{field.name} is '{word:.40}'. Give a whole number.")
        value = int(match[1] + match[2])
        if value < field.least:
            raise self.error(f"{field.name} is {value:,}. Give {field.least:,} or more.")
        if value > field.most:
            raise self.error(f"{field.name} is {value:,}, past the limit of {field.most:,}. Correct or reduce it.")
        return value


@dataclass(frozen=True)
class Source:
    path: Path
    text: str

    @classmethod
    def read(cls, path: Path, encoding: str | None) -> "Source":
        text = decode(read_bytes(path, MAX_BYTES), path, encoding).replace("\r\n", "\n").replace("\r", "\n")
        # Files that were joined with `cat` have a byte-order mark each.
        source = cls(path, re.sub("#.*", "", text.replace("\ufeff", "")).rstrip())
        if not source.text:
            raise InputError(f"{path}, line 1: the file has no numbers. Fetch it again.")
        return source

    def rows(self) -> Iterator[Row]:
        """One at a time, so that a bad header is refused before the rest is split."""
        line, position = 1, 0
        for match in re.finditer(r"\S.*", self.text):
            line, position = line + self.text.count("\n", position, match.start()), match.start()
            yield Row(f"{self.path}, line {line}", match[0].split())

    def cut_short(self, where: str, fix: str = "correct the numbers in its header") -> InputError:
        line = self.text.count("\n") + 1
        return InputError(f"{self.path}, line {line}: the file ends {where}. Fetch the whole file, or {fix}.")
