"""`precast report`."""

from pathlib import Path

import click

from precast_cli.cli import options
from precast_cli.support.errors import InputError


@click.command()
@click.argument("folder", type=options.PATH, metavar="DIR")
@click.option("--tables-only", is_flag=True, help="Skip the figures and the page.")
def report(folder: Path, tables_only: bool) -> None:
    """Print a study's tables, and write them with its figures and page into its report/ folder.

    DIR is one study's folder, or a folder of them, which also gets an index page.
    """
    studies = [path.parent for path in [*folder.glob("study.json")] or sorted(folder.glob("*/study.json"))]
    if not studies:
        cause = "neither it nor a folder in it has a study.json" if folder.is_dir() else "there is no such folder"
        raise InputError(f"{folder}: {cause}. Give the folder that 'precast run' wrote.")

    from precast_cli.report.build import report_study

    problems: list[str] = []
    reports = []
    for study in studies:
        try:
            reports.append(report_study(study, tables_only))
        except InputError as error:
            problems += error.problems
    if reports and studies != [folder] and not tables_only:
        from precast_cli.report.index import write_index

        write_index(folder, reports)
    if problems:
        raise InputError(*problems)
