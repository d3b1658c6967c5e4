"""A study's current runs, and the measures taken from them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from precast_cli.algorithms.registry import is_repeatable, revision_of
from precast_cli.report.measures import loading
from precast_cli.study.design.best_known import HALF_A_CENT
from precast_cli.study.folder import store
from precast_cli.study.folder.manifest import Manifest, PlannedRun, Setting, StudiedAlgorithm, describe, read_manifest
from precast_cli.study.folder.outdated import describe_outdated
from precast_cli.study.machine import distinct_models
from precast_cli.support.wording import counted, some_of

_CELL = ["setting", "size", "instance", "algorithm"]
REACHED_WITHIN = 1e-9  # An RPD this small is the best plan's.


def percent_below(best: "pd.Series[float]", value: "pd.Series[float]") -> "pd.Series[float]":
    """`100 * (best - value) / best`. Against a best of 0 it is 0 for a tie, and 100 otherwise."""
    shortfall = (best - value).where(~np.isclose(best, value, rtol=1e-14, atol=0), 0.0)
    return (100 * shortfall / best.abs().where(best != 0)).where(
        best != 0, 100.0 * shortfall.gt(0) - 100.0 * shortfall.lt(0)
    )


def ranking(means: "pd.Series[float]") -> str:
    """The names from the lowest value up, as in `A < B = C`."""
    means = means.dropna().round(9).sort_values(kind="stable")
    signs = ["=" if low == high else "<" for low, high in pairwise(means)]
    return " ".join(f"{name} {sign}" for name, sign in zip(means.index, [*signs, ""], strict=False)).strip()


@dataclass
class Results:
    """The runs of a whole study, of a part that a user chose, or of one setting."""

    manifest: Manifest  # Always the whole study's.
    planned: list[PlannedRun]
    runs: pd.DataFrame
    labels: list[str]  # The algorithms that have runs, in the config's order. A setting has those of its study.
    missing: list[PlannedRun]
    failures: list[store.Record]
    outdated: list[str]
    # By instance. Unless this is empty, RPD is taken from the greater of a run's `known_tnr` and the runs' best.
    best_known: dict[str, float]
    part: str = ""  # In words, which part a user chose.

    @classmethod
    def load(cls, folder: Path) -> "Results":
        manifest = read_manifest(folder)
        records = loading.read_lines(folder / store.RUNS)
        stored = [(run, records.get(run.key)) for run in manifest.runs]
        runs = loading.frame_of(manifest, [(run, record) for run, record in stored if record])
        missing = [run for run, record in stored if not record]
        failed = store.read_records(folder / store.FAILURES).records
        failures = [failed[run.key] for run in missing if run.key in failed]
        present = set(runs["algorithm"])
        labels = [each.label for each in manifest.algorithms if each.label in present]
        outdated, known = describe_outdated(records, manifest.runs), loading.best_known_of(runs)
        return cls(manifest, manifest.runs, runs, labels, missing, failures, outdated, known)

    @cached_property
    def settings(self) -> list[Setting]:
        return list({id(run.setting): run.setting for run in self.planned}.values())

    @cached_property
    def factors(self) -> dict[str, list[Any]]:
        """The factors that have more than one level here, with those levels."""
        factors = {
            factor: [level for level in levels if any(each.levels.get(factor) == level for each in self.settings)]
            for factor, levels in self.manifest.factors.items()
        }
        return {factor: levels for factor, levels in factors.items() if len(levels) > 1}

    @cached_property
    def by_setting(self) -> list["Results"]:
        """Each setting that has runs. Their best plans stay those of the whole."""
        if not self.factors:
            return [self]
        planned = defaultdict(list)
        for run in self.planned:
            planned[id(run.setting)].append(run)
        return [
            replace(self, planned=planned[id(self.manifest.settings[int(str(position))])], runs=runs, missing=[])
            for position, runs in self.runs.groupby("setting")
        ]

    def levels_in_words(self, whole: "Results") -> str:
        """For one setting: its levels of the factors that vary in the whole."""
        return describe({factor: self.settings[0].levels[factor] for factor in whole.factors})

    @cached_property
    def algorithms(self) -> list[StudiedAlgorithm]:
        """Each algorithm as it is in each setting, so a label can occur several times."""
        planned = {id(run.algorithm) for run in self.planned}
        return [each for setting in self.settings for each in setting.algorithms if id(each) in planned]

    @cached_property
    def distinct(self) -> pd.DataFrame:
        """The runs, with work that several settings share only once."""
        return self.runs[~self.runs["work"].duplicated()]

    @cached_property
    def against_own_best(self) -> "Results":
        return replace(self, best_known={}) if self.best_known else self

    @cached_property
    def beats_known_bound(self) -> "pd.Series[bool]":
        """For each run, whether its problem's known bound is wrong by more than a rounding."""
        return self.runs["own_best"] > self.runs["known_bound"] + float(HALF_A_CENT)

    @property
    def is_timed(self) -> bool:
        return bool(self.runs["limit"].notna().all())

    @property
    def counts_evaluations(self) -> bool:
        return bool(self.runs["evaluation_limit"].notna().all())

    @cached_property
    def is_dynamic(self) -> bool:
        return any(setting.events_digest for setting in self.settings)

    @cached_property
    def sizes(self) -> list[int]:
        return sorted(map(int, self.runs["size"].unique()))

    @cached_property
    def scored(self) -> pd.DataFrame:
        """The runs, each with its problem's best TNR and tightest bound, its RPD, and whether it reached the best."""
        runs = self.runs
        best = runs["own_best"].clip(lower=runs["known_tnr"] if self.best_known else None)
        known_bound = runs["known_bound"].clip(lower=runs["own_best"]).mask(self.beats_known_bound)
        rpd, tightest = percent_below(best, runs["tnr"]), np.fmin(runs["least_bound"], known_bound)
        return runs.assign(best=best, tightest=tightest, rpd=rpd, reached=rpd < REACHED_WITHIN)

    @cached_property
    def listed(self) -> pd.DataFrame:
        """The runs as users get them, without their traces."""
        levels = loading.factor_columns(self.manifest, self.runs["setting"])
        runs = self.runs.assign(**levels, rpd=self.scored["rpd"], rpd_own_best=self.against_own_best.scored["rpd"])
        occasional = [name for name in loading.OCCASIONAL if runs[name].notna().any()]
        return runs[[*levels, *loading.NAMES, "tnr", "rpd", "rpd_own_best", *loading.DETAILS, *occasional]]

    @cached_property
    def with_traces(self) -> pd.DataFrame:
        names = loading.TRACES if self.runs["trace_evaluations"].notna().any() else ["trace"]
        return self.listed.join(self.runs[names].map(np.ndarray.tolist, na_action="ignore"))

    @cached_property
    def cells(self) -> pd.DataFrame:
        """A row for each setting, instance and algorithm."""
        of_problem = "mean" if self.is_dynamic else "first"  # Each repetition has its own events.
        cells = self.scored.groupby(_CELL, sort=False).agg(
            own_best=("own_best", of_problem),
            best=("best", of_problem),
            reached_mean=("reached", "mean"),
            reached_max=("reached", "max"),
            tightest=("tightest", "first"),
            tnr_mean=("tnr", "mean"),
            rpd_max=("rpd", "min"),
            rpd_mean=("rpd", "mean"),
            rpd_sd=("rpd", "std"),
        )
        return cells.reset_index().sort_values("size", kind="stable")

    @cached_property
    def _wide(self) -> dict[tuple[str, int | None], pd.DataFrame]:
        return {}

    @cached_property
    def _unstacked(self) -> Any:
        cells = self.cells.drop(columns="setting")
        table = cells.groupby(_CELL[1:]).mean().astype(float).unstack("algorithm")
        return table.reindex(pd.MultiIndex.from_frame(cells[["size", "instance"]].drop_duplicates()))

    def wide(self, measure: str, size: int | None = None) -> pd.DataFrame:
        """Instances down, algorithms across. With several settings, each value is the mean over them."""
        if (measure, size) not in self._wide:
            if size is None:
                table = self._unstacked[measure].reindex(columns=self.labels).droplevel("size")
            else:
                table = self.wide(measure)[self._unstacked.index.get_level_values("size") == size]
            self._wide[measure, size] = table
        return self._wide[measure, size]

    def averages(self, measure: str, size: int | None) -> "pd.Series[float]":
        """By algorithm, at one size or over all. One that lacks a size has no average over all to compare."""
        means = self.wide(measure, size).mean()
        return means if size is not None else means.where(self._has_every_size)

    @cached_property
    def _has_every_size(self) -> "pd.Series[bool]":
        return self.cells.groupby("algorithm")["size"].nunique().reindex(self.labels) == len(self.sizes)

    def by_instance(self, values: "pd.Series[float]") -> pd.DataFrame:
        """The mean of a value that each run has, with instances down and algorithms across."""
        return values.groupby([self.runs["instance"], self.runs["algorithm"]]).mean().unstack()

    @cached_property
    def arpd(self) -> pd.DataFrame:
        cells = self.cells.assign(position=self.cells["algorithm"].map(self.labels.index))
        groups = cells.groupby(["setting", "size", "position", "algorithm"], as_index=False)
        table = groups.agg(arpd_max=("rpd_max", "mean"), arpd_mean=("rpd_mean", "mean"))
        levels = loading.factor_columns(self.manifest, table["setting"])
        return table.assign(**levels)[[*levels, "size", "algorithm", "arpd_max", "arpd_mean"]]

    @cached_property
    def caveats(self) -> list[str]:
        """What a reader must know before trusting the numbers."""
        return [*filter(None, [self.deadline_warning]), *_caveats_on_extent(self), *_caveats_on_runs(self)]

    @cached_property
    def deadline_warning(self) -> str:
        """Empty unless runs missed deadlines, which only events can make them do."""
        if not (self.runs["missed_deadlines"] > 0).any():
            return ""
        late, totals = self.scored[self.scored["missed_deadlines"].fillna(0) > 0], Counter(self.runs["algorithm"])
        counts = [
            f"{label}: {counted(int(missed.sum()), 'deadline')} in {len(missed):,} of {counted(totals[label], 'run')}"
            for label in self.labels
            if len(missed := late.loc[late["algorithm"] == label, "missed_deadlines"])
        ]
        best = int(late["reached"].sum())
        return (
            f"{len(late):,} of {counted(len(self.runs), 'run')} missed deadlines ({some_of(counts)}). "
            "Such a run is infeasible, but its TNR counts like any other, so an algorithm that misses deadlines can "
            "rank above one that meets them all."
        ) + f" In {counted(best, 'case')}, such a run has the best TNR, from which RPD is measured." * bool(best)


def _caveats_on_extent(results: Results) -> Iterator[str]:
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


def _caveats_on_runs(results: Results) -> Iterator[str]:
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
