"""A folder of studies: a line for each in the terminal, and one page for all."""

import logging
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from precast_cli.files.atomic import write_files
from precast_cli.report.build import Report
from precast_cli.report.claims.tables import in_brief
from precast_cli.report.tables.terminal import print_table
from precast_cli.report.terms import explained, terms_of
from precast_cli.study.folder.keeping import REPORT
from precast_cli.support.console import new_console, plain
from precast_cli.support.wording import command_line, counted, duration

log = logging.getLogger("precast")

_OURS = b'<meta name="generator" content="precast">'


def report_studies(folder: Path, reports: Sequence[Report], tables_only: bool) -> None:
    """Write each study's report and the index. Print a line for each, and the main table of the first."""
    console, reports = new_console(), sorted(reports, key=_place)
    for report in reports:
        report.write(tables_only, is_quiet=True)
        line = plain(report.folder.name, "bold").append(plain(f" ({_extent(report)}): {report.contents.finding}"))
        console.print(line, soft_wrap=True)
    first = reports[0]
    if first.contents.main:
        console.print()
        console.print(plain(f"From {first.folder.name}:"))
        print_table(console, first.contents.main)
        first.print_warnings(console)
    log.info(f"Wrote each study's report to its {REPORT}/ folder.")
    log.info(f"To print a study's tables, name it: {command_line(['precast', 'report', first.folder])}")
    if not tables_only:
        _write_index(folder, reports)


def _place(report: Report) -> tuple[bool, int, bool, str]:
    """The replication comes first: Table 4 with the article's budget, then Table 3, then the other Tables 4."""
    contents = report.contents
    kind = {"Table 4": 2 if contents.budget_warning else 0, "Table 3": 1}.get(contents.repeats, 3)
    return contents.main is None, kind, bool(report.results.missing), report.folder.name


def _extent(report: Report) -> str:
    """As in "120 of 240 runs, not the article's budget"."""
    results, contents = report.results, report.contents
    runs = counted(len(results.planned), "run")
    parts = [f"{len(results.runs):,} of {runs}" if results.missing else runs]
    parts += ["not the article's budget"] if contents.budget_warning and contents.repeats != "Table 3" else []
    parts += ["some runs missed deadlines"] if results.deadline_warning else []
    parts += [f"{counted(len(results.caveats), 'note')} in its report"] if results.caveats else []
    return ", ".join(parts)


def _write_index(folder: Path, reports: Sequence[Report]) -> None:
    from precast_cli.support.pages import render

    path = folder / "index.html"
    if path.exists() and _OURS not in path.read_bytes():
        log.warning(f"{path} is not precast's, so it is left alone. Rename it to get an index of the studies there.")
        return
    terms = (terms_of(each.results, each.contents, filter(None, [each.contents.main])) for each in reports)
    page = render(
        "index.html",
        studies=[(report, f"{quote(report.folder.name)}/{REPORT}/") for report in reports],
        terms=explained(set().union(*terms)),
        in_brief=in_brief,
        duration=duration,
    )
    write_files({path: page})
    log.info(f"Wrote an index of the studies to {path}")
