"""The verdicts as tables, and in a line each."""

from collections import defaultdict
from collections.abc import Mapping

from precast_cli.report.article import is_annealed
from precast_cli.report.claims.article import Claim, judge_comparisons
from precast_cli.report.claims.rules import Verdict, rules_of
from precast_cli.report.measures.results import Results
from precast_cli.report.tables.table import Heading, Row, Table

_LEAD = [Heading("No."), Heading("Claim"), Heading("J")]


def claims_title(results: Results) -> str:
    return "Verdicts on the article's claims" + ", with annealed HIGs in place of its own" * is_annealed(results)


def claims_table(claims: list[Claim], results: Results) -> Table:
    rows = [
        Row([claim.number, f"{claim.text}. {claim.caveat}" if claim.caveat else claim.text, *finding])
        for claim in claims
        for finding in claim.findings
    ]
    headings = [*_LEAD, *map(Heading, ("Article", "Ours", "Verdict"))]
    note = rules_of({claim.number[0] for claim in claims})
    return Table("claims", claims_title(results), note, headings, rows, section_columns=2, is_about_article=True)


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
    note = (
        "The claims are judged by the same rules, as if every run had stopped at that share of this study's time limit."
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
    return "; ".join(f"{verdict} {_where(sizes[verdict])}" for verdict in Verdict if verdict in sizes)


def _where(sizes: list[str]) -> str:
    single = ", ".join(size for size in sizes if size.isdecimal())
    growth = [f"for the growth from J = {size}" for size in sizes if not size.isdecimal()]
    return ", and ".join([f"at J = {single}", *growth] if single else growth)
