"""Studies as a whole: running one, and loading what it found."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property, partial
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from precast_cli.files.atomic import check_outputs
from precast_cli.files.yaml_file import Document
from precast_cli.search.users import name_of
from precast_cli.study import runner
from precast_cli.study.config import find_config
from precast_cli.study.design.experiment import Experiment, design_experiment
from precast_cli.study.folder import keeping, store
from precast_cli.study.workers import cluster
from precast_cli.study.workers.local import MAX_WORKERS, run_locally
from precast_cli.support.cores import core_count
from precast_cli.support.errors import InputError, PrecastError, check_whole, wrong_argument
from precast_cli.support.wording import counted

if TYPE_CHECKING:
    import pandas as pd

    from precast_cli.report.measures.results import Results


@dataclass(frozen=True)
class Study:
    """A study's folder, as it was when it was loaded."""

    folder: Path
    _results: "Results" = field(repr=False, compare=False)

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """A row for each run that counts, with the columns of `report/runs.csv` and its `trace`."""
        return self._results.listed

    @cached_property
    def arpd(self) -> "pd.DataFrame":
        """The rows of `report/arpd.csv`."""
        return self._results.arpd


def load_study(folder: str | PathLike[str]) -> Study:
    """Read the folder that `precast run` or `run_study` wrote. It need not be finished or reported."""
    from precast_cli.report.measures.results import Results

    path = _path("folder", folder)
    return Study(path, Results.load(path))


def run_study(
    config: str | PathLike[str] | Mapping[str, Any],
    out: str | PathLike[str] = "results",
    *,
    name: str | None = None,
    workers: int | None = None,
    time_scale: float | None = None,
    scheduler: str | None = None,
    prune: bool = False,
    restore: str | PathLike[str] | None = None,
    report: bool = True,
) -> Study:
    """Run what is missing of a study into `out/<its name>`, and report it, as `precast run` does.

    `config` is a path, a bundled config's name, or a dict of a config's keys. If any run fails, the others are stored
    and `PrecastError` is raised.
    """
    if not isinstance(config, str | PathLike | Mapping):
        raise wrong_argument("config", config, "Give a config's path or name, or a dict of its keys.")
    for argument, value in (("name", name), ("scheduler", scheduler)):
        if not isinstance(value, str | None):
            raise wrong_argument(argument, value, "Give text.")
    if not isinstance(time_scale, Real | None):
        raise wrong_argument("time_scale", time_scale, "Give a number above 0.")
    workers = None if workers is None else check_whole("workers", workers, 1, MAX_WORKERS)
    source = _document(config) if isinstance(config, Mapping) else find_config(os.fsdecode(config))
    experiment = design_experiment(source, None if time_scale is None else float(time_scale), name, tunes=None)
    folder = _path("out", out) / experiment.manifest.name
    pruned = None if restore is None else _path("restore", restore)
    failures = run_experiment(experiment, folder, workers, scheduler, prune, pruned)
    if report:
        _write_report(folder)
    check_no_failures(failures, folder)
    return load_study(folder)


def run_experiment(
    experiment: Experiment, folder: Path, workers: int | None, scheduler: str | None, prune: bool, restore: Path | None
) -> int:
    """Returns how many runs failed."""
    check_outputs([folder / store.RUNS])
    restored = keeping.read_pruned(restore) if restore else None
    with ExitStack() as stack:
        execute: runner.Executor = partial(run_locally, workers=workers or core_count())
        if scheduler:
            execute = stack.enter_context(cluster.connected(scheduler)).run
        stack.enter_context(store.locked(folder))
        waiting = runner.open_folder(experiment, folder, _write_report, prune, restored)
        return runner.do_runs(experiment, waiting, folder, execute)


def check_no_failures(failures: int, folder: Path) -> None:
    if failures:
        causes = folder / store.FAILURES
        raise PrecastError(f"{counted(failures, 'run')} failed; {causes} has the causes. Run again to retry them.")


def _write_report(folder: Path, tables_only: bool = False) -> None:
    from precast_cli.report.build import Report

    Report.of(folder).write(tables_only)


def _path(name: str, value: object) -> Path:
    if not isinstance(value, str | PathLike):
        raise wrong_argument(name, value, "Give a path.")
    return Path(os.fsdecode(value))


def _document(config: Mapping[str, Any]) -> Document:
    """An algorithm may be given as a function, if a worker process can import it."""

    def named(entry: Any) -> Any:
        if isinstance(entry, Mapping) and callable(entry.get("name")):
            return {**entry, "name": named(entry["name"])}
        if not callable(entry):
            return entry
        module, _, function = (name := name_of(entry)).partition(":")
        if module == "__main__" or not function.isidentifier() or not hasattr(entry, "__qualname__"):
            raise InputError(
                f"A study's runs have processes of their own, which cannot import '{name}'. "
                "Put the function at the top level of a module, and import it from there."
            )
        return name

    entries = config.get("algorithms")
    changes = {"algorithms": list(map(named, entries))} if isinstance(entries, list | tuple) else {}
    return Document.of({**config, **changes}, "the config dict")
