"""Which of a study's entries stands for one of the article's algorithms."""

from collections.abc import Callable, Container

from precast_cli.report.measures.results import Results
from precast_cli.study.folder.manifest import StudiedAlgorithm

READINGS = ("rejected", "searches")  # An entry's parameters have these only where they are not our reading.


def find(results: Results, name: str) -> StudiedAlgorithm | None:
    """In one setting. Of several entries it is the plainest, and None if they are equally plain."""
    entries = [
        each
        for each in results.algorithms
        if each.label in results.labels and _case_of(each) == name and _is_whole(each, results.manifest.factors)
    ]
    preferences: list[Callable[[StudiedAlgorithm], bool]] = [
        lambda each: each.label == name,
        lambda each: each.params.keys().isdisjoint(READINGS),
        lambda each: each.name == name,
    ]
    for is_preferred in preferences:
        entries = list(filter(is_preferred, entries)) or entries
    return entries[0] if len(entries) == 1 else None


def _case_of(entry: StudiedAlgorithm) -> str:
    return f"{entry.name}_{entry.params['local_search']}" if entry.name in ("HIG", "HGA") else entry.name


def _is_whole(entry: StudiedAlgorithm, factors: Container[str]) -> bool:
    """Whether it has all the article's parts. What a factor takes away does not count, since the setting names it."""
    has_part = {"start": entry.params.get("start", "neh") == "neh", "destroy": entry.params.get("destroy") != 0}
    return entry.policy == "replan" and all(has or f"params.{part}" in factors for part, has in has_part.items())
