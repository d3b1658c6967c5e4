"""`precast verify`."""

from contextlib import closing
from pathlib import Path

import click

from precast_cli.cli import options
from precast_cli.support.wording import command_line, counted, printable

MAX_SHOWN = 100  # Differences, for each check.


@click.command()
@click.argument("folder", type=options.PATH, metavar="DIR")
@click.option("--sample", type=click.IntRange(0), default=20, metavar="N", help="How many runs to repeat. Default: 20.")
@click.option("--workers", type=click.IntRange(1, 1024), metavar="N", help="Runs at a time. Default: all cores.")
def verify(folder: Path, sample: int, workers: int | None) -> None:
    """Check a study's stored plans, tables and runs. No file is changed.

    It evaluates every stored sequence, rebuilds the tables, and repeats some of the runs that have no time limit.
    The exit code is 1 if anything differs.

    Repeating a run of the author's own algorithm executes the code in DIR. To avoid that, give --sample 0.
    """
    from precast_cli.api.verification import verify_study
    from precast_cli.support.cores import core_count

    total = in_runs = 0
    with closing(verify_study(folder, sample, workers or core_count())) as checks:
        for check in checks:
            count = len(check.differences)
            total += count
            in_runs += 0 if check.is_of_tables else count
            more = [f"... and {count - MAX_SHOWN:,} more."] if count > MAX_SHOWN else []
            click.echo(f"{check.done}: {counted(count, 'difference')}." if count else f"{check.done}.")
            for line in (*check.differences[:MAX_SHOWN], *more, *check.notes):
                click.echo(f"  {printable(line)}")
    click.echo(f"{folder}: {counted(total, 'difference')}." if total else f"{folder}: nothing differs.")
    if total:
        click.echo(_advice(folder, in_runs, total - in_runs))
        raise click.exceptions.Exit(1)


def _advice(folder: Path, in_runs: int, in_tables: int) -> str:
    if not in_runs:
        return (
            "No fault was found in the runs. Tables differ if they were edited, if runs were added after the report "
            "was made, or if another version of precast made it. To write them anew:\n"
            f"  {command_line(['precast', 'report', folder])}"
        )
    tables = " That can also make the tables differ, and a new report would only copy the fault into them."
    return (
        f"The stored runs do not pass the checks.{tables * bool(in_tables)} If a file of the study was changed, "
        "restore it from a copy. Otherwise, delete the faulty lines from runs.jsonl and run the study again, which "
        "repeats only those runs."
    )
