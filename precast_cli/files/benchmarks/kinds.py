"""Which kind of benchmark a file holds."""

from itertools import islice

from precast_cli.files.benchmarks.flow_shops import (
    CAPTION,
    DUE_DATES,
    HEADER_LENGTHS,
    is_vallada,
    read_factories,
    read_taillard,
    read_vallada,
)
from precast_cli.files.benchmarks.problem import Problem
from precast_cli.files.benchmarks.rows import Source
from precast_cli.files.benchmarks.setups import is_cesaret, read_cesaret
from precast_cli.files.benchmarks.tardiness import jobs_in_name, read_tardiness
from precast_cli.support.errors import InputError

OBJECTIVES = {
    "taillard": "total flow time",
    "orlib": "total weighted tardiness",
    "factories": "total tardiness",
    "vallada": "total tardiness",
    "cesaret": "total net revenue",
}
_READERS = {"taillard": read_taillard, "factories": read_factories, "vallada": read_vallada, "cesaret": read_cesaret}


def read_problems(source: Source, kind: str, jobs: int | None) -> list[Problem]:
    return read_tardiness(source, jobs) if kind == "orlib" else _READERS[kind](source)


def detect_kind(source: Source, jobs: int | None) -> str:
    """By its words, its name, or the shape of its first lines, so that a damaged file gets its own kind's errors."""
    first, *others = islice(source.rows(), 4)
    if CAPTION.match(" ".join(first.words[:3])):
        return "taillard"
    if not first.words[0].lstrip("+-")[:1].isdecimal():
        raise first.error(
            f"no benchmark file starts with '{first.words[0]:.40}'. Remove the line, or give the raw text file."
        )
    if DUE_DATES.search(source.text):
        return "factories"
    if is_cesaret(source):
        return "cesaret"
    if not jobs_in_name(source) and is_vallada(source):
        return "vallada"
    length, lengths = len(first.words), [len(row.words) for row in others]
    has_jobs = bool(jobs or jobs_in_name(source))
    if length > max(HEADER_LENGTHS) or (has_jobs and length not in HEADER_LENGTHS):
        return "orlib"
    # Only a header is shorter than the lines below it: OR-Library's first line is always full.
    if length < max(lengths, default=0):
        is_for_factories = length == 3 and first.words[0] != str(lengths[0])
        return "factories" if is_for_factories or (length, lengths[0]) == (2, 1) else "taillard"
    if has_jobs or length not in HEADER_LENGTHS:
        return "orlib"
    is_taillard, is_in_threes = _is_taillard(source), len(source.text.split()) % 3 == 0
    if is_taillard != is_in_threes:
        return "taillard" if is_taillard else "orlib"
    cause = "fit both a flow shop and weighted tardiness" if is_taillard else "are no whole benchmark of any kind"
    raise first.error(f"the file's numbers {cause}. Say what it is with --kind: {', '.join(OBJECTIVES)}.")


def _is_taillard(source: Source) -> bool:
    try:
        return bool(read_taillard(source))
    except InputError:
        return False
