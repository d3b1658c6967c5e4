"""A study's current runs, and the measures taken from them."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from precast_cli.algorithms.registry import revision_of
from precast_cli.study.design.best_known import HALF_A_CENT
from precast_cli.study.folder import store
from precast_cli.study.folder.manifest import Manifest, PlannedRun, StudiedAlgorithm, read_manifest
from precast_cli.study.folder.outdated import describe_outdated
from precast_cli.study.machine import distinct_models
from precast_cli.support.wording import counted, some_of

_NAMES = ["instance", "size", "algorithm", "revision", "repetition", "seed"]
_COUNTS = ["limit", "seconds", "wall_seconds", "iterations", "evaluations"]
_PARTS = ["scored", "ruled_out"]
_STORED = [*_NAMES, "tnr", "status", "bound", *_COUNTS, "cpu", "version", "sequence", *_PARTS, "trace"]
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
    manifest: Manifest
    runs: pd.DataFrame
    missing: list[PlannedRun]
    failures: list[store.Record]
    outdated: list[str]
    best_known: dict[str, float]  # By instance. RPD is taken from the greater of this and the runs' best.

    @classmethod
    def load(cls, folder: Path) -> "Results":
        manifest = read_manifest(folder)
        records = store.read_records(folder / store.RUNS).records
        rows = [
            records[run.key] | store.names_of(run) | {"limit": run.seconds, "revision": run.algorithm.revision}
            for run in manifest.runs
            if run.key in records
        ]
        missing = [run for run in manifest.runs if run.key not in records]
        failed = store.read_records(folder / store.FAILURES).records
        failures = [failed[run.key] for run in missing if run.key in failed]
        runs = pd.DataFrame(rows, columns=_STORED).astype(dict.fromkeys(("limit", "tnr", "bound", "seconds"), float))
        runs = runs.astype(dict.fromkeys(_PARTS, "Int64"))  # Not every run has them.
        known = {each.name: each.best_known for each in manifest.instances if each.best_known is not None}
        return cls(manifest, runs, missing, failures, describe_outdated(records, manifest.runs), known)

    @cached_property
    def against_own_best(self) -> "Results":
        return replace(self, best_known={}) if self.best_known else self

    @cached_property
    def _known_bounds(self) -> dict[str, float]:
        return {each.name: each.upper_bound for each in self.manifest.instances if each.upper_bound is not None}

    @cached_property
    def _beaten(self) -> list[str]:
        """The instances whose known bound is wrong by more than a rounding."""
        own_best = self.runs.groupby("instance")["tnr"].max()
        return [name for name, bound in self._known_bounds.items() if own_best.get(name, bound) > bound + HALF_A_CENT]

    @property
    def is_timed(self) -> bool:
        return bool(self.runs["limit"].notna().all())

    @cached_property
    def labels(self) -> list[str]:
        """The algorithms that have runs, in the config's order."""
        present = set(self.runs["algorithm"])
        return [algorithm.label for algorithm in self.manifest.algorithms if algorithm.label in present]

    @cached_property
    def sizes(self) -> list[int]:
        return sorted(map(int, set(self.runs["size"])))

    def find(self, name: str) -> StudiedAlgorithm | None:
        """A built-in algorithm with runs: the entry labelled with its name, or else its only entry."""
        entries = [each for each in self.manifest.algorithms if each.name == name and each.label in self.labels]
        named = [each for each in entries if each.label == name] or entries
        return named[0] if len(named) == 1 else None

    @cached_property
    def scored(self) -> pd.DataFrame:
        """The runs, each with its instance's best TNRs and tightest bound, its RPD, and whether it reached the best."""
        runs, by_instance = self.runs, self.runs.groupby("instance")
        own_best = by_instance["tnr"].transform("max")
        best = pd.concat([own_best, runs["instance"].map(self.best_known).astype(float)], axis=1).max(axis=1)
        rpd, known_bound = percent_below(best, runs["tnr"]), runs["instance"].map(self._known_bounds).astype(float)
        known_bound = known_bound.clip(lower=own_best).mask(runs["instance"].isin(self._beaten))
        tightest = np.fmin(by_instance["bound"].transform("min"), known_bound)
        return runs.assign(own_best=own_best, best=best, tightest=tightest, rpd=rpd, reached=rpd < REACHED_WITHIN)

    @cached_property
    def listed(self) -> pd.DataFrame:
        """The runs as users get them."""
        runs = self.runs.assign(rpd=self.scored["rpd"], rpd_own_best=self.against_own_best.scored["rpd"])
        return runs[[*_NAMES, "tnr", "rpd", "rpd_own_best", *_STORED[len(_NAMES) + 1 :]]]

    @cached_property
    def cells(self) -> pd.DataFrame:
        """A row for each instance and algorithm."""
        cells = self.scored.groupby(["size", "instance", "algorithm"], sort=False).agg(
            own_best=("own_best", "first"),
            best=("best", "first"),
            reached_mean=("reached", "mean"),
            reached_max=("reached", "max"),
            tightest=("tightest", "first"),
            tnr_max=("tnr", "max"),
            tnr_mean=("tnr", "mean"),
            rpd_max=("rpd", "min"),
            rpd_mean=("rpd", "mean"),
            rpd_sd=("rpd", "std"),
            seconds=("seconds", "mean"),
            runs=("tnr", "size"),
        )
        return cells.reset_index().sort_values("size", kind="stable")

    def wide(self, measure: str, size: int | None = None) -> pd.DataFrame:
        """Instances down, algorithms across."""
        cells = self.cells if size is None else self.cells[self.cells["size"] == size]
        table = cells.pivot(index="instance", columns="algorithm", values=measure).astype(float)
        return table.reindex(index=cells["instance"].unique(), columns=self.labels)

    def averages(self, measure: str, size: int | None) -> "pd.Series[float]":
        """By algorithm, at one size or over all. One that lacks a size has no average over all to compare."""
        means = self.wide(measure, size).mean()
        if size is not None:
            return means
        sizes = self.cells.groupby("algorithm")["size"].nunique().reindex(self.labels)
        return means.where(sizes == len(self.sizes))

    def by_instance(self, values: "pd.Series[float]", size: int) -> pd.DataFrame:
        """The mean of a value that each run has, laid out as `wide` does."""
        runs = self.runs.assign(value=values)
        table = runs[runs["size"] == size].pivot_table("value", "instance", "algorithm")
        return table.reindex(index=self.wide("runs", size).index, columns=self.labels)

    @cached_property
    def arpd(self) -> pd.DataFrame:
        rows = [
            (size, label, self.wide("rpd_max", size)[label].mean(), mean)
            for size in self.sizes
            for label, mean in self.wide("rpd_mean", size).mean().dropna().items()
        ]
        return pd.DataFrame(rows, columns=["size", "algorithm", "arpd_max", "arpd_mean"])

    @cached_property
    def caveats(self) -> list[str]:
        """What a reader must know before trusting the numbers."""
        notes = []
        if self.manifest.time_scale != 1:
            notes.append(f"The config's time limits are scaled by {self.manifest.time_scale:g}.")
        if self.missing:
            counts = Counter(run.algorithm.label for run in self.missing)
            notes.append(
                f"Unfinished: {len(self.missing):,} of {len(self.missing) + len(self.runs):,} runs are missing "
                f"({some_of([f'{label}: {count}' for label, count in counts.items()])}). "
                "The tables use the runs that are there."
            )
        if self.failures:
            causes = sorted({f"{failure['algorithm']}: {failure['cause'][:200]}" for failure in self.failures})
            notes.append(f"{counted(len(self.failures), 'run')} failed. {some_of(causes, 3)}")
        if self.outdated:
            notes.append(f"Outdated runs are left out: {'; '.join(self.outdated)}.")
        if len(late := self.runs[self.runs["seconds"] > 1.1 * self.runs["limit"] + 0.05]):
            names = some_of(sorted(set(late["algorithm"])))
            notes.append(f"{counted(len(late), 'run')} went on over 10% past the time limit ({names}).")
        if old := [each.label for each in self.manifest.algorithms if each.revision < revision_of(each.name)]:
            notes.append(f"These runs are of an earlier revision of {some_of(old)} than today's.")
        if self._beaten:
            notes.append(f"A run beats the known optimum or bound of {some_of(self._beaten)}, so that is left out.")
        timed = self.runs[self.runs["limit"].notna()]
        models = timed.groupby("instance", sort=False)["cpu"].agg(lambda cpus: len(distinct_models(cpus.dropna())))
        if mixed := list(models.index[models > 1]):
            cpus = sorted(set(timed.loc[timed["instance"].isin(mixed), "cpu"].dropna()))
            notes.append(
                f"The timed runs of {counted(len(mixed), 'instance')} ({some_of(mixed)}) come from different CPU "
                f"models ({some_of(cpus)}), so they are not comparable."
            )
        return notes
