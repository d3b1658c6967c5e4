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
    """The results of a study, as they were when it was loaded. `run_study` and `load_study` return one.

    Attributes
    ----------
    folder : pathlib.Path
        The study's folder, which holds `runs.jsonl` and the report.
    runs : pandas.DataFrame
        A row for each finished run of the study's present config. The main columns are `instance`, `size`,
        `algorithm` (its label), `repetition`, `seed`, `tnr` (the total net revenue), `rpd` (how many percent that is
        below the best known), `seconds`, `iterations`, `evaluations` and `sequence`. `trace` has the seconds and the
        TNR of each new best plan. Apart from the traces, these are the columns of `report/runs.csv`.
        A study with `vary` has a column for each factor, named by its key, such as `instances.quote_cost`. A level
        that is a list or a mapping is given as JSON text. If the runs have them, there are also `accepted_share`,
        `total_tardiness`, `mean_quote_delay` and `trace_evaluations` (the evaluations at each entry of `trace`), and
        in a study with events, `events` (how many), `broken_promises`, `missed_deadlines` and `moved_pieces`.
    arpd : pandas.DataFrame
        The average RPD, with a row for each `size` and `algorithm`. `arpd_max` averages the RPD of the best run on
        each instance, and `arpd_mean` that of all the runs. These are the rows of `report/arpd.csv`.
        A study with `vary` has these rows for each setting, and a column for each factor.
    """

    folder: Path
    _results: "Results" = field(repr=False, compare=False)

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """A row for each run that counts, with the columns of `report/runs.csv` and its `trace`."""
        return self._results.with_traces

    @cached_property
    def arpd(self) -> "pd.DataFrame":
        """The rows of `report/arpd.csv`."""
        return self._results.arpd


def load_study(folder: str | PathLike[str]) -> Study:
    """Read the results in a study's folder, without running or changing anything.

    Parameters
    ----------
    folder : str or path
        A folder that `precast run` or `run_study` wrote, such as `results/quick`. The study need not be finished,
        and need not have a report.

    Returns
    -------
    Study
        The runs that are stored there now.

    Raises
    ------
    InputError
        If the folder holds no study, if its `study.json` is damaged, or if a newer precast wrote it.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from precast_cli import load_study, run_study
    >>> config = {"instances": {"sizes": [8], "count": 2}, "algorithms": ["HIG_LS2"], "stop": {"iterations": 5}}
    >>> with TemporaryDirectory() as out:
    ...     folder = run_study(config, out, workers=1, report=False).folder
    ...     study = load_study(folder)
    >>> study.runs["instance"].tolist()
    ['j8-01', 'j8-02']
    """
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
    """Run a study and write its report, as `precast run` and `precast tune` do.

    Each run is stored as soon as it ends. A second call with the same config does only the runs that are missing.

    Parameters
    ----------
    config : str, path or dict
        The path of a config file, the name of a bundled config such as `"quick"`, or a dict of a config's keys.
        Paths in a dict are relative to the current folder. In a dict, an algorithm may also be a function of your
        own, if it is defined at the top level of a module that can be imported. A factor's levels under `vary` may
        be a list, a range or a NumPy array.
    out : str or path, default "results"
        The folder in which the study gets a folder of its own.
    name : str, optional
        The name of the study's folder. By default it is the config's `name`, else the config file's name, else
        `"study"`.
    workers : int, optional
        How many runs go at once. By default, one for each core.
    time_scale : float, optional
        A number by which every time limit is multiplied. It replaces the config's `time_scale`.
    scheduler : str, optional
        The address of a Dask scheduler. The runs are then done on its cluster.
    prune : bool, default False
        Whether to move stored runs that the config no longer describes into a dated file in the study's folder.
    restore : str or path, optional
        A file that `prune` wrote. Its runs are taken back into the study.
    report : bool, default True
        Whether to write the tables, figures and page into `report/` in the study's folder.

    Returns
    -------
    Study
        The results of all the study's runs, those of earlier calls included.

    Raises
    ------
    InputError
        If an argument, the config or a file that it names is wrong, or if another process is using the study's
        folder. No run has been started.
    PrecastError
        If a run failed, or the results could not be written. The other runs are stored, and the next call tries the
        failed ones again.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from precast_cli import run_study
    >>> config = {
    ...     "instances": {"sizes": [8], "count": 2},
    ...     "algorithms": ["HIG_LS1", "HIG_LS2"],
    ...     "repetitions": 3,
    ...     "stop": {"iterations": 5},
    ... }
    >>> with TemporaryDirectory() as out:
    ...     study = run_study(config, out, workers=1, report=False)
    >>> len(study.runs)
    12
    >>> study.arpd["algorithm"].tolist()
    ['HIG_LS1', 'HIG_LS2']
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
        write_report(folder)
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
        waiting = runner.open_folder(experiment, folder, write_report, prune, restored)
        return runner.do_runs(experiment, waiting, folder, execute)


def check_no_failures(failures: int, folder: Path) -> None:
    if failures:
        causes = folder / store.FAILURES
        raise PrecastError(f"{counted(failures, 'run')} failed; {causes} has the causes. Run again to retry them.")


def write_report(folder: Path, tables_only: bool = False) -> None:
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
