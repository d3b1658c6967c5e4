"""A study's whole report: the terminal tables and the files in `report/`."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rich.console import Console

from precast_cli.files.atomic import write_files
from precast_cli.report.claims.tables import in_brief
from precast_cli.report.contents import Contents, contents_of
from precast_cli.report.measures.results import Results
from precast_cli.report.measures.taguchi import config_lines
from precast_cli.report.part import default_folder, part_of
from precast_cli.report.tables import formats, latex, terminal
from precast_cli.study.folder import keeping
from precast_cli.support.console import new_console, plain
from precast_cli.support.errors import InputError
from precast_cli.support.wording import counted

log = logging.getLogger("precast")

MAX_PRINTED_ROWS = 120
LISTING = "tables.tex"
ARPD = "arpd.csv"
# Each is removed when the study no longer has it, so that no stale file lies beside the new ones.
FIGURES = ("figure[2-5]", "figure2-*", "anytime", "ecdf", "effects", "critical-difference", "events", "factor-*")


@dataclass(frozen=True)
class Report:
    folder: Path
    results: Results
    contents: Contents
    out: Path  # Where its files go.

    @classmethod
    def of(
        cls, folder: Path, algorithms: Sequence[str] = (), where: Sequence[str] = (), out: Path | None = None
    ) -> "Report":
        """Of the whole study, or of the part that the options of `precast report` choose."""
        results, own = Results.load(folder), folder / keeping.REPORT
        if algorithms or where:
            results = part_of(results, algorithms, where)
            if out and out.resolve() == own.resolve():
                raise InputError(f"--out {out}: that is the report of the whole study. Give a part another folder.")
        if out and out.is_dir() and any(out.iterdir()) and not all((out / name).exists() for name in (LISTING, ARPD)):
            raise InputError(f"--out {out}: it has files that a report could overwrite. Give a new or empty folder.")
        out = out or (default_folder(folder, results) if results.part else own)
        return cls(folder, results, contents_of(results), out)

    @property
    def warnings(self) -> list[str]:
        return self.contents.warnings(self.results)

    def print(self) -> None:
        console, manifest, contents = new_console(), self.results.manifest, self.contents
        console.print(plain(f"Study {manifest.name}: {counted(len(self.results.runs), 'run')}", "bold"), end="\n\n")
        for table in contents.printed:
            if len(table.rows) <= MAX_PRINTED_ROWS:
                terminal.print_table(console, table)
            else:
                where = f"{len(table.rows):,} rows, in {self.out.name}/{table.name}.csv"
                console.print(plain(f"{table.full_title}: {where}"), end="\n\n")
        if contents.claims:
            console.print(plain(contents.claims_title, "bold"))
            for claim in contents.claims:
                console.print(
                    plain(f"{claim.number}. {claim.text}: {in_brief(claim)}. {claim.caveat}".strip()), soft_wrap=True
                )
            console.print()
        if contents.effects:
            console.print(config_lines(contents.effects), soft_wrap=True)
        for line in filter(None, [contents.statistics, contents.finding]):
            console.print(plain(line), soft_wrap=True)
        self.print_warnings(console)
        console.print()

    def print_warnings(self, console: Console) -> None:
        for warning in self.warnings:
            console.print(plain(f"Note: {warning}"), soft_wrap=True)

    def write(self, tables_only: bool = False, is_quiet: bool = False) -> None:
        report, files = self.out, self._tables()
        if not tables_only:
            from precast_cli.report.page import page_and_figures

            files |= page_and_figures(self.results, self.contents)
        stale = [path for path in _written_before(report, tables_only) if path.name not in files]
        # Whatever took the runs away, their tables are all that is left.
        if stale and self.results.runs.empty and report == self.folder / keeping.REPORT:
            kept = keeping.dated(self.folder, keeping.REPORT)
            keeping.keep_report(self.folder, kept)
            log.warning(f"No run counts now, so the last report is kept in {kept}.")
        write_files({report / name: content for name, content in files.items()})
        for path in stale:
            path.unlink(missing_ok=True)
        if not is_quiet:
            log.info(f"Wrote the report to {report if tables_only else report / 'index.html'}")

    def _tables(self) -> dict[str, str | bytes]:
        results, tables = self.results, self.contents.tables
        files: dict[str, str | bytes] = {
            ARPD: formats.frame_csv(results.arpd),
            "runs.csv": formats.frame_csv(results.listed),
            LISTING: latex.latex_document([table.name for table in tables]),
        }
        for table in tables:
            files[f"{table.name}.csv"] = formats.as_csv(table)
            files[f"{table.name}.md"] = formats.as_markdown(table, self.warnings)
            # In a user's own paper, the article's budget matters only to the tables that are about the article.
            notes = self.warnings if table.is_about_article else results.caveats
            files[f"{table.name}.tex"] = latex.as_latex(table, results.manifest.name, notes)
        if self.contents.effects:
            files["params.yaml"] = config_lines(self.contents.effects)
        return files


def report_study(folder: Path, tables_only: bool = False, **choice: Any) -> Report:
    """Print the main tables, and write the report. `choice` is for `Report.of`."""
    report = Report.of(folder, **choice)
    report.print()
    report.write(tables_only)
    return report


def _written_before(report: Path, tables_only: bool) -> list[Path]:
    """The last report's files that a new one may lack. Its LaTeX document lists its tables."""
    listing = report / LISTING
    tables = latex.names_in(listing.read_text("utf-8", "replace")) if listing.exists() else []
    names = ["params.yaml", *(f"{name}.{kind}" for name in tables for kind in ("csv", "md", "tex"))]
    names += [] if tables_only else [f"{name}.{kind}" for name in FIGURES for kind in ("png", "pdf")]
    return [path for name in names for path in report.glob(name) if path.is_file()]
