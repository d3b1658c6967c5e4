"""The verdicts as tables, and in a line each."""

from collections import defaultdict
from collections.abc import Mapping

from precast_cli.report.claims.article import SIX, Claim, judge_comparisons
from precast_cli.report.claims.rules import RULES, Verdict
from precast_cli.report.measures.results import Results
from precast_cli.report.tables.table import Heading, Row, Table

_LEAD = [Heading("No."), Heading("Claim"), Heading("J")]


def claims_table(claims: list[Claim], results: Results) -> Table:
    rows = [Row([claim.number, claim.text, *finding]) for claim in claims for finding in claim.findings]
    headings = [*_LEAD, *map(Heading, ("Article", "Ours", "Verdict"))]
    is_annealed = any(entry.params.get("temperature") for entry in map(results.find, SIX) if entry)
    title = "The article's claims" + ", on HIGs that accept worse plans, unlike its own" * is_annealed
    return Table("claims", title, RULES, headings, rows, section_columns=2)


def budget_claims_table(budgets: Mapping[str, Results]) -> Table | None:
    columns = [judge_comparisons(results) for results in budgets.values()]
    rows = [
        Row([claims[0].number, claims[0].text, findings[0].size, *(finding.verdict for finding in findings)])
        for claims in zip(*columns, strict=True)
        for findings in zip(*(claim.findings for claim in claims), strict=True)
    ]
    if all(value == Verdict.NONE for row in rows for value in row.values[len(_LEAD) :]):
        return None
    headings = [*_LEAD, *(Heading(name, "Share of the time limit") for name in budgets)]
    note = "The same rules, as if every run had stopped at that share of this study's time limit."
    return Table("claims-by-budget", "The verdicts at smaller budgets", note, headings, rows, section_columns=2)


def in_brief(claim: Claim) -> str:
    """As in "holds at J = 30, 50; cannot be told apart at J = 20"."""
    sizes: dict[Verdict, list[str]] = defaultdict(list)
    for finding in claim.findings:
        sizes[finding.verdict].append(finding.size)
    if list(sizes) == [Verdict.NONE]:
        return f"no verdict ({Verdict.NONE})"
    return "; ".join(f"{verdict} at J = {', '.join(sizes[verdict])}" for verdict in Verdict if verdict in sizes)
