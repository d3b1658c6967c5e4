"""Which tables a study has, by section of its page."""

from dataclasses import dataclass, field

from precast_cli.report.claims.article import Claim, judge_claims
from precast_cli.report.claims.tables import budget_claims_table, claims_table
from precast_cli.report.measures.enumeration import rule_against_enumeration
from precast_cli.report.measures.results import Results
from precast_cli.report.measures.standings import Standings
from precast_cli.report.measures.taguchi import Effects, main_effects
from precast_cli.report.measures.traces import BUDGETS, at_share
from precast_cli.report.tables import anytime, comparison, tuning
from precast_cli.report.tables.processors import processor_table
from precast_cli.report.tables.statistics import compare_algorithms
from precast_cli.report.tables.table import Table


@dataclass
class Contents:
    findings: list[Table] = field(default_factory=list)
    verdicts: list[Table] = field(default_factory=list)
    anytime: list[Table] = field(default_factory=list)
    statistics: list[Table] = field(default_factory=list)
    details: list[Table] = field(default_factory=list)
    machines: list[Table] = field(default_factory=list)
    summary: str = ""
    claims: list[Claim] = field(default_factory=list)
    effects: list[Effects] = field(default_factory=list)

    @property
    def tables(self) -> list[Table]:
        return [*self.findings, *self.verdicts, *self.anytime, *self.statistics, *self.details, *self.machines]


def contents_of(results: Results) -> Contents:
    if results.runs.empty:
        return Contents()
    if results.manifest.tuning:
        if not (effects := main_effects(results)):
            return Contents()
        return Contents([tuning.table2(effects)], details=[tuning.effects_table(effects)], effects=effects)
    claims, paired, statistics = (
        judge_claims(results),
        rule_against_enumeration(results),
        compare_algorithms(Standings.of(results)),
    )
    budgets = {name: at_share(results, share) for name, share in BUDGETS.items()} if results.is_timed else {}
    return Contents(
        findings=_present(*comparison.both_ways(comparison.arpd_summary, results), comparison.gap_table(results)),
        verdicts=_present(claims_table(claims, results), budget_claims_table(budgets)) if claims else [],
        anytime=_present(anytime.budget_table(results, budgets) if budgets else None, anytime.target_table(results)),
        statistics=statistics.tables,
        details=_present(
            None if paired is None else comparison.table3(paired), *comparison.both_ways(comparison.table4, results)
        ),
        machines=[processor_table(results)] if results.is_timed else [],
        summary=statistics.summary,
        claims=claims,
    )


def _present(*tables: Table | None) -> list[Table]:
    return [table for table in tables if table]
