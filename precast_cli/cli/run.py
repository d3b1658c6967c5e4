"""`precast run` and `precast tune`."""

import shlex
import signal
import sys
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from precast_cli.cli import options
from precast_cli.errors import PrecastError
from precast_cli.wording import counted, duration

if TYPE_CHECKING:
    from precast_cli.study.design.experiment import Experiment

study_options = options.together(
    click.argument("config"),
    click.option("--out", type=options.PATH, default="results", metavar="DIR", help="Default: results/"),
    click.option("--name", metavar="NAME", help="The study's folder in DIR. Default: the config's name."),
    click.option("--workers", type=click.IntRange(1, 1024), metavar="N", help="Runs at a time. Default: all cores."),
    click.option("--time-scale", type=float, default=1.0, metavar="X", help="Multiply every time limit."),
    click.option("--dry-run", is_flag=True, help="Only say how many runs there are and how long they will take."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    click.option("--prune", is_flag=True, help="Delete the stored runs that the config no longer describes."),
    click.option("--no-report", is_flag=True, help="Stop after the runs."),
    options.encoding,
)


@click.command()
@study_options
def run(**given: Any) -> None:
    """Run a study, or what is missing of it, and report it.

    CONFIG is a YAML file, or a bundled config: quick, table3, table4 or solvers.
    """
    _run(tunes=False, **given)


@click.command()
@study_options
def tune(**given: Any) -> None:
    """Choose parameters by the Taguchi method.

    CONFIG is a study whose algorithms list 'levels' for their parameters, such as the bundled config: tuning.
    """
    _run(tunes=True, **given)


def _run(
    config: str,
    out: Path,
    name: str | None,
    workers: int | None,
    time_scale: float,
    dry_run: bool,
    scheduler: str | None,
    prune: bool,
    no_report: bool,
    encoding: str | None,
    tunes: bool,
) -> None:
    # A shell starts background jobs with Ctrl-C ignored, so it is set here too.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    try:
        from precast_cli.files.atomic import check_outputs
        from precast_cli.study.config import find_config
        from precast_cli.study.design.experiment import design_experiment
        from precast_cli.study.machine import core_count

        study = design_experiment(find_config(config), time_scale, name, tunes, encoding)
        folder = out / study.manifest.name
        if dry_run:
            _estimate(study, folder, workers or core_count())
            return
        check_outputs([folder / "runs.jsonl"])
        failures = _run_missing(study, folder, workers or core_count(), scheduler, prune)
        if not no_report:
            from precast_cli.report.build import report_study

            report_study(folder)
    except KeyboardInterrupt:
        click.echo(
            f"\nStopped. Finished runs are kept. To go on:\n  {shlex.join(['precast', *sys.argv[1:]])}", err=True
        )
        raise click.exceptions.Exit(130) from None
    if failures:
        causes = folder / "failures.jsonl"
        raise PrecastError(f"{counted(failures, 'run')} failed; {causes} has the causes. Run again to retry them.")


def _estimate(study: "Experiment", folder: Path, workers: int) -> None:
    from precast_cli.study.folder import store
    from precast_cli.study.runner import estimate_seconds, missing_runs
    from precast_cli.study.workers.local import run_locally

    total = sum(1 for _ in study.manifest.runs())
    waiting = missing_runs(study, store.read_records(folder / store.RUNS))
    seconds = estimate_seconds(study, waiting, partial(run_locally, workers=workers))
    basis = " (from short trials)" if any(each.seconds is None for each in waiting) else ""
    click.echo(f"{study.manifest.name}: {total} runs, {total - len(waiting)} stored, {len(waiting)} to do.")
    click.echo(
        f"They take {seconds / 3600:.3g} CPU-hours{basis}: "
        f"about {duration(seconds / workers)} on {counted(workers, 'worker')}."
    )


def _run_missing(study: "Experiment", folder: Path, workers: int, scheduler: str | None, prune: bool) -> int:
    from precast_cli.study.folder import store
    from precast_cli.study.runner import Executor, run_study
    from precast_cli.study.workers import cluster
    from precast_cli.study.workers.local import run_locally

    with ExitStack() as stack:
        execute: Executor = partial(run_locally, workers=workers)
        if scheduler:
            client = cluster.connect(scheduler)
            stack.callback(cluster.disconnect, client)
            execute = partial(cluster.run_on_cluster, client=client)
        stack.enter_context(store.locked(folder))
        return run_study(study, folder, execute, prune)
