"""A study's whole report: the terminal tables and the files in `report/`."""

import logging
from base64 import b64encode
from dataclasses import dataclass, field
from pathlib import Path

from precast_cli.console import new_console, plain
from precast_cli.files.atomic import write_files
from precast_cli.report.claims import claims_table, judge_claims
from precast_cli.report.measures.results import Results
from precast_cli.report.measures.taguchi import Effects, config_lines, main_effects
from precast_cli.report.tables import comparison, formats
from precast_cli.report.tables.statistics import compare_algorithms
from precast_cli.report.tables.table import Heading, Row, Table
from precast_cli.wording import counted, duration

log = logging.getLogger("precast")

MAX_PRINTED_ROWS = 120
# Each is removed when the study no longer has it, so that no stale table lies beside the new ones.
OPTIONAL_FILES = ("table[234].*", "gaps.*", "claims.*", "intervals.*", "wilcoxon.*", "effects.*", "params.yaml")
PAGE_FILES = ("index.html", "figure[2-5].*", "anytime.*")


@dataclass
class Contents:
    """The tables by section of the page."""

    findings: list[Table] = field(default_factory=list)
    details: list[Table] = field(default_factory=list)
    statistics: list[Table] = field(default_factory=list)
    summary: str = ""
    effects: list[Effects] = field(default_factory=list)


def report_study(folder: Path, tables_only: bool = False) -> None:
    """Print the main tables, and write the report."""
    results = Results.load(folder)
    contents = _contents(results)
    _print(results, contents)
    _write(folder, results, contents, tables_only)


def write_report(folder: Path) -> None:
    results = Results.load(folder)
    _write(folder, results, _contents(results), tables_only=False)


def _write(folder: Path, results: Results, contents: Contents, tables_only: bool) -> None:
    saved = [table for table in (*contents.findings, *contents.details, *contents.statistics) if table.name != "arpd"]
    files: dict[str, str | bytes] = {"arpd.csv": _arpd_csv(results)}
    for table in saved:
        files[f"{table.name}.csv"] = formats.as_csv(table)
        files[f"{table.name}.md"] = formats.as_markdown(table, results.caveats)
        files[f"{table.name}.tex"] = formats.as_latex(table, results.caveats)
    files["tables.tex"] = formats.latex_document([table.name for table in saved])
    if contents.effects:
        files["params.yaml"] = config_lines(contents.effects)
    if not tables_only:
        files |= _page_and_figures(results, contents)
    report = folder / "report"
    write_files({report / name: content for name, content in files.items()})
    for path in [path for pattern in (*OPTIONAL_FILES, *PAGE_FILES) for path in report.glob(pattern)]:
        is_ours = path.suffix in (".csv", ".md", ".tex", ".png", ".pdf", ".html", ".yaml")
        if is_ours and path.name not in files and not (tables_only and path.suffix in (".png", ".pdf", ".html")):
            path.unlink()
    log.info(f"Wrote the report to {report if tables_only else report / 'index.html'}")


def _contents(results: Results) -> Contents:
    if results.runs.empty:
        return Contents()
    if results.manifest.tuning:
        effects = main_effects(results)
        return (
            Contents([comparison.table2(effects)], [comparison.effects_table(effects)], effects=effects)
            if effects
            else Contents()
        )
    claims, paired = judge_claims(results), comparison.rule_against_enumeration(results)
    statistics = compare_algorithms(results)
    findings = [
        comparison.arpd_summary(results),
        comparison.gap_table(results),
        claims_table(claims) if claims else None,
    ]
    details = [None if paired is None else comparison.table3(paired), comparison.table4(results)]
    return Contents(list(filter(None, findings)), list(filter(None, details)), statistics.tables, statistics.summary)


def _arpd_csv(results: Results) -> str:
    rows = [Row(list(values)) for values in results.arpd.itertuples(index=False)]
    return formats.as_csv(Table("arpd", "", "", list(map(Heading, results.arpd.columns)), rows))


def _print(results: Results, contents: Contents) -> None:
    console = new_console()
    console.print(plain(f"Study {results.manifest.name}: {counted(len(results.runs), 'run')}", "bold"), end="\n\n")
    for table in (*contents.details[:1], *contents.findings):
        if table.name == "claims":
            console.print(plain(table.title, "bold"))
            for number, text, *_, verdict in (table.texts(row) for row in table.rows):
                console.print(plain(f"{number}. {text}: {verdict}"), soft_wrap=True)
            console.print()
        elif len(table.rows) <= MAX_PRINTED_ROWS:
            formats.print_table(console, table)
        else:
            console.print(plain(f"{table.title}: {len(table.rows):,} rows, in report/{table.name}.csv"), end="\n\n")
    if contents.effects:
        console.print(config_lines(contents.effects), soft_wrap=True)
    for line in filter(None, [contents.summary, *(f"Note: {caveat}" for caveat in results.caveats)]):
        console.print(plain(line), soft_wrap=True)
    console.print()


def _page_and_figures(results: Results, contents: Contents) -> dict[str, str | bytes]:
    from precast_cli.pages import render
    from precast_cli.report import figures

    pictures = [figures.effects_picture(contents.effects)] if contents.effects else []
    if not results.manifest.tuning and not results.runs.empty:
        pictures = list(figures.study_pictures(results))
    page = render(
        "report.html",
        results=results,
        contents=contents,
        pictures=[(picture.caption, b64encode(picture.png).decode()) for picture in pictures],
        cpu_time=duration(results.runs["seconds"].sum()),
        cpus=sorted(set(results.runs["cpu"].dropna())) or [results.manifest.cpu],
        config_lines=config_lines(contents.effects) if contents.effects else "",
    )
    images = {f"{each.name}.{kind}": data for each in pictures for kind, data in (("png", each.png), ("pdf", each.pdf))}
    return {"index.html": page, **images}
