"""`precast report`."""

from pathlib import Path

import click

from precast_cli.cli import options
from precast_cli.support.errors import InputError


@click.command()
@click.argument("folder", type=options.PATH, metavar="DIR")
@click.option("--tables-only", is_flag=True, help="Skip the figures and the page.")
@click.option("--algorithms", multiple=True, metavar="A,B", help="Report only on the algorithms with these labels.")
@click.option(
    "--where",
    multiple=True,
    metavar="KEY=VALUE",
    help="Report only on the runs with this level of a factor, or this size or instance. Can be given several times.",
)
@click.option("--out", type=options.PATH, metavar="DIR", help="Write the report into this folder instead.")
def report(
    folder: Path, tables_only: bool, algorithms: tuple[str, ...], where: tuple[str, ...], out: Path | None
) -> None:
    """Print a study's tables, and write them with its figures and page into its report/ folder.

    DIR is one study's folder, or a folder of studies. For a folder of studies, it prints a line for each and the
    main table of the first, and also writes an index page.

    With --algorithms or --where, the study and its own report stay as they are. The files go into a folder beside
    the study, whose name ends in -parts.
    """
    studies = [path.parent for path in [*folder.glob("study.json")] or sorted(folder.glob("*/study.json"))]
    if not studies:
        cause = "neither it nor a folder in it has a study.json" if folder.is_dir() else "there is no such folder"
        raise InputError(f"{folder}: {cause}. Give the folder that 'precast run' wrote.")

    from precast_cli.report.build import Report, report_study
    from precast_cli.report.index import report_studies

    if studies == [folder]:
        report_study(folder, tables_only, algorithms=algorithms, where=where, out=out)
        return
    if algorithms or where or out:
        raise InputError(
            f"{folder} is a folder of studies, but --algorithms, --where and --out are for one study. "
            f"Give its own folder, such as {studies[0]}."
        )
    problems: list[str] = []
    reports = []
    for study in studies:
        try:
            reports.append(Report.of(study))
        except InputError as error:
            problems += error.problems
    if reports:
        report_studies(folder, reports, tables_only)
    if problems:
        raise InputError(*problems)
