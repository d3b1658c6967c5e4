"""The verdicts as tables, and in a line each."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import repeat

from precast_cli.report.article import entries_of, is_annealed
from precast_cli.report.claims.article import Claim, judge_comparisons
from precast_cli.report.claims.rules import Verdict, rules_of
from precast_cli.report.measures.entries import READINGS
from precast_cli.report.measures.loading import level_text
from precast_cli.report.measures.results import Results
from precast_cli.report.measures.traces import limit_name
from precast_cli.report.tables.table import Heading, Row, Table
from precast_cli.study.folder.manifest import describe

_LEAD = [Heading("No."), Heading("Claim"), Heading("J")]
_MOST_NAMED = 6  # Findings whose settings a line names. With more, it counts them.


def claims_title(results: Results) -> str:
    title = "Verdicts on the article's claims" + ", for each setting" * bool(results.factors)
    title += ", with events that it does not have" * results.is_dynamic
    is_named = "params.temperature" in results.factors
    return title + ", with annealed HIGs in place of its own" * (is_annealed(results) and not is_named)


def claims_table(claims: list[Claim], results: Results) -> Table:
    rows = []
    for claim in claims:
        text = f"{claim.text}. {claim.caveat}" if claim.caveat else claim.text
        for finding, levels in zip(claim.findings, claim.settings or repeat({}), strict=False):
            rows.append(Row([claim.number, text, *map(level_text, levels.values()), *finding]))
    headings = list(map(Heading, ("No.", "Claim", *results.factors, "J", "Article", "Ours", "Verdict")))
    note = "\n".join([rules_of({claim.number[0] for claim in claims}), *_departures(results)])
    keys = 1 + len(results.factors)
    return Table("claims", claims_title(results), note, headings, rows, 2, keys, is_about_article=True)


def _departures(results: Results) -> Iterator[str]:
    """Where the entries are not simply the article's algorithms under their own names."""
    entries, varied = entries_of(results), results.manifest.factors
    if labels := [*{f"{entry.label} stands for {name}": 0 for name, entry in entries if entry.label != name}]:
        yield f"Here {', '.join(labels)}."
    readings = {
        f"{entry.label} has {key}: {entry.params[key]}": 0
        for _, entry in entries
        for key in READINGS
        if key in entry.params and f"params.{key}" not in varied
    }
    if readings:
        yield f"The article is read in another way than by default: {', '.join(readings)}."
    if results.factors:
        yield "Each setting is judged by itself, with no correction for the number of settings."


def budget_claims_table(budgets: Mapping[str, Results]) -> Table | None:
    columns = [judge_comparisons(results) for results in budgets.values()]
    rows = [
        Row([claims[0].number, claims[0].text, findings[0].size, *(finding.verdict for finding in findings)])
        for claims in zip(*columns, strict=True)
        for findings in zip(*(claim.findings for claim in claims), strict=True)
    ]
    if all(value == Verdict.NONE for row in rows for value in row.values[len(_LEAD) :]):
        return None
    limit = limit_name(budgets["all"])
    headings = [*_LEAD, *(Heading(name, f"Share of the {limit}") for name in budgets)]
    note = (
        f"The claims are judged by the same rules, as if every run had stopped at that share of this study's {limit}."
    )
    title = "The verdicts at smaller budgets"
    return Table("claims-by-budget", title, note, headings, rows, section_columns=2, is_about_article=True)


def in_brief(claim: Claim) -> str:
    """As in "holds at J = 30, 50; cannot be told apart at J = 20"."""
    sizes: dict[Verdict, list[str]] = defaultdict(list)
    for finding in claim.findings:
        sizes[finding.verdict].append(finding.size)
    if list(sizes) == [Verdict.NONE]:
        return f"no verdict ({Verdict.NONE})"
    if claim.settings:
        return _in_brief_by_setting(claim)
    return "; ".join(f"{verdict} {_where(sizes[verdict])}" for verdict in Verdict if verdict in sizes)


def _in_brief_by_setting(claim: Claim) -> str:
    has_sizes = len({finding.size for finding in claim.findings}) > 1
    if len(claim.findings) <= _MOST_NAMED:
        return "; ".join(
            f"{finding.verdict} at {describe(levels)}" + f", J = {finding.size}" * has_sizes
            for finding, levels in zip(claim.findings, claim.settings, strict=True)
        )
    counts = Counter(finding.verdict for finding in claim.findings)
    cases = "pairs of a setting and a size" if has_sizes else "settings"
    if len(counts) == 1:
        return f"{claim.findings[0].verdict} in all {len(claim.findings):,} {cases}"
    found = ", ".join(f"{verdict} in {counts[verdict]:,}" for verdict in Verdict if verdict in counts)
    return f"{found} of the {len(claim.findings):,} {cases}"


def _where(sizes: list[str]) -> str:
    single = ", ".join(size for size in sizes if size.isdecimal())
    growth = [f"for the growth from J = {size}" for size in sizes if not size.isdecimal()]
    return ", and ".join([f"at J = {single}", *growth] if single else growth)
