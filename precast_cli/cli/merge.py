"""`precast merge`."""

from pathlib import Path

import click

from precast_cli.cli import options


@click.command()
@click.argument("folders", nargs=-1, required=True, type=options.PATH, metavar="DIR...")
@click.option("--out", type=options.PATH, required=True, metavar="DIR", help="The folder of the joined study.")
@click.option("--no-report", is_flag=True, help="Only join the runs.")
def merge(folders: tuple[Path, ...], out: Path, no_report: bool) -> None:
    """Join parts of one study that ran on different machines, and report the whole.

    The parts may differ in their instances, algorithms, repetitions and levels of factors. They are left as they are.
    """
    from precast_cli.study.folder.merge import merge_studies

    merge_studies(folders, out)
    if not no_report:
        from precast_cli.report.build import report_study

        report_study(out)
