"""What a reader must know before trusting a report's numbers."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from precast_cli.algorithms.registry import is_repeatable, revision_of
from precast_cli.study.machine import distinct_models
from precast_cli.support.wording import counted, some_of

if TYPE_CHECKING:
    from precast_cli.report.measures.results import Results


def caveats_of(results: "Results") -> list[str]:
    return [*_of_extent(results), *_of_runs(results)]


def _of_extent(results: "Results") -> Iterator[str]:
    if results.part:
        yield f"This is a part of the study: {results.part}. The whole study's best plans count as known ones."
    if results.manifest.time_scale != 1:
        yield f"The config's time limits are scaled by {results.manifest.time_scale:g}."
    if results.missing:
        counts = Counter(run.algorithm.label for run in results.missing)
        yield (
            f"Unfinished: {len(results.missing):,} of {len(results.planned):,} runs are missing "
            f"({some_of([f'{label}: {count}' for label, count in counts.items()])}). "
            "The tables use the runs that are there."
        )
    if results.failures:
        causes = sorted({f"{failure['algorithm']}: {failure['cause'][:200]}" for failure in results.failures})
        yield f"{counted(len(results.failures), 'run')} failed. {some_of(causes, 3)}"
    if results.outdated:
        yield f"Outdated runs are left out: {'; '.join(results.outdated)}."


def _of_runs(results: "Results") -> Iterator[str]:
    runs, algorithms = results.distinct, results.algorithms
    searches = 1 + runs["events"].fillna(0).astype(int)  # Each replanning has the whole limit.
    if len(late := runs[runs["seconds"] > searches * (1.1 * runs["limit"] + 0.05)]):
        names = some_of(sorted(set(late["algorithm"])))
        yield f"{counted(len(late), 'run')} went on over 10% past the time limit ({names})."
    if old := [*{each.label: 0 for each in algorithms if each.revision < revision_of(each.name)}]:
        yield f"These runs are of an earlier revision of {some_of(old)} than today's."
    if free := [
        *{each.label: 0 for each in algorithms if each.stop.counts_evaluations and not is_repeatable(each.name)}
    ]:
        yield f"With the same seed and evaluations, {some_of(free)} may give other plans on another machine."
    if beaten := list(results.runs.loc[results.beats_known_bound, "instance"].unique()):
        yield f"A run beats the known optimum or bound of {some_of(beaten)}, so that is left out."
    timed = runs[runs["limit"].notna()]
    models = timed.groupby("instance", sort=False)["cpu"].agg(lambda cpus: len(distinct_models(cpus.dropna().unique())))
    if mixed := list(models.index[models > 1]):
        cpus = sorted(set(timed.loc[timed["instance"].isin(mixed), "cpu"].dropna()))
        yield (
            f"The timed runs of {counted(len(mixed), 'instance')} ({some_of(mixed)}) come from different CPU "
            f"models ({some_of(cpus)}), so they are not comparable."
        )
