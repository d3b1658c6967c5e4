"""`precast run` and `precast tune`."""

import logging
import signal
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from precast_cli.cli import options
from precast_cli.support.wording import command_line, counted, duration

if TYPE_CHECKING:
    from precast_cli.study.design.experiment import Experiment

log = logging.getLogger("precast")

study_options = options.together(
    click.argument("config"),
    click.option("--out", type=options.PATH, default="results", metavar="DIR", help="Default: results/"),
    click.option("--name", metavar="NAME", help="The study's folder in DIR. Default: the config's name."),
    click.option("--workers", type=click.IntRange(1, 1024), metavar="N", help="Runs at a time. Default: all cores."),
    click.option("--time-scale", type=float, metavar="X", help="Multiply every time limit."),
    click.option("--dry-run", is_flag=True, help="Only count the settings and runs, and say how long they take."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    click.option("--prune", is_flag=True, help="Move the runs that the config no longer describes to a dated file."),
    click.option("--restore", type=options.PATH, metavar="FILE", help="Take back the runs that --prune moved there."),
    click.option("--no-report", is_flag=True, help="Stop after the runs."),
    options.encoding,
)


@click.command()
@study_options
def run(**given: Any) -> None:
    """Run a study, or what is missing of it, and report it.

    CONFIG is a YAML file, or the name of a bundled config, such as quick, table3, table4 or table4-evaluations.
    """
    _until_stopped(tunes=False, **given)


@click.command()
@study_options
def tune(**given: Any) -> None:
    """Choose parameters by the Taguchi method.

    CONFIG is a study whose algorithms list 'levels' for their parameters, such as the bundled config: tuning.
    """
    _until_stopped(tunes=True, **given)


def _until_stopped(**given: Any) -> None:
    # A shell starts background jobs with Ctrl-C ignored, so it is set here too. SIGBREAK is Windows' Ctrl-Break.
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]

    def stop(*_: object) -> None:
        for number in numbers:  # A second signal must not break into the clean-up, which is brief.
            signal.signal(number, lambda *_: None)
        raise KeyboardInterrupt

    for number in numbers:
        signal.signal(number, stop)
    try:
        _run(**given)
    except KeyboardInterrupt:
        command = command_line(["precast", *sys.argv[1:]])
        click.echo(f"\nStopped. Finished runs are kept. To go on:\n  {command}", err=True)
        raise click.exceptions.Exit(130) from None


def _run(
    config: str,
    out: Path,
    name: str | None,
    workers: int | None,
    time_scale: float | None,
    dry_run: bool,
    scheduler: str | None,
    prune: bool,
    restore: Path | None,
    no_report: bool,
    encoding: str | None,
    tunes: bool,
) -> None:
    from precast_cli.api.studies import check_no_failures, run_experiment
    from precast_cli.study.config import find_config
    from precast_cli.study.design.experiment import design_experiment

    path = find_config(config)
    experiment = design_experiment(path, time_scale, name, tunes, encoding)
    folder = out / experiment.manifest.name
    if path.with_name("study.json").exists() and (home := path.resolve().parent) != folder.resolve():
        place = command_line(["--out", home.parent, "--name", home.name])
        log.info(f"These runs go to {folder}. To go on in the config's own folder instead, give: {place}")
    if dry_run:
        _estimate(experiment, folder, workers)
        return
    failures = run_experiment(experiment, folder, workers, scheduler, prune, restore)
    if not no_report:
        from precast_cli.report.build import report_study

        report_study(folder)
    check_no_failures(failures, folder)


def _estimate(experiment: "Experiment", folder: Path, workers: int | None) -> None:
    from precast_cli.study.folder import store
    from precast_cli.study.folder.backlog import backlog_of
    from precast_cli.study.folder.opening import warn_of_outdated
    from precast_cli.study.runner import estimate_seconds
    from precast_cli.study.workers.local import run_locally
    from precast_cli.support.cores import core_count

    manifest, stored, workers = experiment.manifest, store.read_records(folder / store.RUNS), workers or core_count()
    warn_of_outdated(manifest, folder, stored)
    backlog = backlog_of(manifest, stored, experiment.reuse)
    seconds = estimate_seconds(experiment, backlog.waiting, partial(run_locally, workers=workers))
    basis = " (from short trials)" if any(each.seconds is None for each in backlog.waiting) else ""
    click.echo(backlog.summary("{}"))
    if backlog.waiting:
        wait = _waiting_time(seconds / workers)
        click.echo(f"They take {_cpu_time(seconds)}{basis}: {wait} on {counted(workers, 'worker')}.")


def _cpu_time(seconds: float) -> str:
    if 0 < seconds < 1:
        return "less than 1 CPU-second"
    unit, length = ("hour", 3600) if seconds >= 3600 else ("minute", 60) if seconds >= 60 else ("second", 1)
    count = seconds / length
    number = f"{count:,.0f}" if count >= 100 else f"{round(count, 1):g}"
    return f"{number} CPU-{unit}{'s' * (number != '1')}"


def _waiting_time(seconds: float) -> str:
    if seconds < 1:
        return "less than 1 s"
    days = seconds / (24 * 3600)
    return f"about {days:,.0f} days" if days >= 3 else f"about {duration(seconds)}"
