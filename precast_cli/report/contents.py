"""What a study's report says, and which tables and figures each section of its page has."""

from dataclasses import dataclass, field, replace

from precast_cli.report import article, finding
from precast_cli.report.claims.article import Claim, judge_claims
from precast_cli.report.claims.tables import budget_claims_table, claims_table, claims_title
from precast_cli.report.measures.enumeration import rule_against_enumeration
from precast_cli.report.measures.results import Results
from precast_cli.report.measures.standings import Standings
from precast_cli.report.measures.taguchi import Effects, main_effects
from precast_cli.report.measures.traces import BUDGETS, at_share
from precast_cli.report.tables import anytime, comparison, tuning
from precast_cli.report.tables.processors import processor_table
from precast_cli.report.tables.statistics import compare_algorithms
from precast_cli.report.tables.table import Table


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    items: list[Table | str]  # Tables, and the names of figures.
    text: str = ""

    @property
    def tables(self) -> list[Table]:
        return [item for item in self.items if isinstance(item, Table)]


@dataclass
class Contents:
    finding: str
    budget_warning: str
    sections: list[Section] = field(default_factory=list)
    main: Table | None = None  # The one table that stands for the study in an index.
    printed: list[Table] = field(default_factory=list)
    repeats: str = ""  # The article's table that the study is about, as in "Table 4".
    statistics: str = ""
    claims: list[Claim] = field(default_factory=list)
    claims_title: str = ""
    effects: list[Effects] = field(default_factory=list)

    @property
    def tables(self) -> list[Table]:
        return [table for section in self.sections for table in section.tables]

    @property
    def figures(self) -> list[str]:
        return [item for section in self.sections for item in section.items if isinstance(item, str)]


def contents_of(results: Results) -> Contents:
    if results.manifest.tuning and not results.runs.empty and (effects := main_effects(results)):
        return _of_tuning(results, effects)
    if results.manifest.tuning or results.runs.empty:
        return Contents(finding.TOO_EARLY, article.budget_warning(results, repeats_table3=False))
    return _of_comparison(results)


def _of_tuning(results: Results, effects: list[Effects]) -> Contents:
    repeats = "Table 2" if article.repeats_table2(results) else ""
    chosen, levels = replace(tuning.chosen_table(effects), number=repeats), tuning.effects_table(effects)
    return Contents(
        finding.chosen_levels(effects),
        article.budget_warning(results, repeats_table3=False),
        [Section("choice", "The choice", [chosen]), Section("levels", "Each level's effect", ["effects", levels])],
        main=chosen,
        printed=[levels, chosen],
        repeats=repeats,
        effects=effects,
    )


def _of_comparison(results: Results) -> Contents:
    standings, claims, paired = Standings.of(results), judge_claims(results), rule_against_enumeration(results)
    budgets = {name: at_share(results, share) for name, share in BUDGETS.items()} if results.is_timed else {}
    statistics, gaps = compare_algorithms(standings), comparison.gap_table(results)
    summary, *own_summary = comparison.both_ways(comparison.arpd_summary, results)
    details, *own_details = comparison.both_ways(comparison.rpd_table, results)
    repeats = "Table 4" if article.repeats_table4(results) else ""
    if repeats:
        summary, details = _as_in_article(repeats, summary, details)
    main, found = summary, finding.best_algorithm(results, standings)
    due_dates: list[Table] = []
    if paired is not None:
        due_dates = [*_as_in_article("Table 3", comparison.due_date_summary(paired), comparison.due_date_table(paired))]
        if len(results.labels) == 2:
            repeats, main, found = "Table 3", due_dates[0], finding.rule_or_enumeration(paired)
    verdicts = [claims_table(claims, results), budget_claims_table(budgets)] if claims else []
    in_time = [anytime.budget_table(results, budgets) if budgets else None, anytime.target_table(results)]
    sections = [
        _section("due-dates", "Due dates by the rule and by enumeration", *due_dates),
        _section("by-size", "Results by size", summary, "figure4", "figure5", *own_summary, gaps),
        _section("by-instance", "Results by instance", details, *own_details),
        _section("verdicts", "The article's claims", *verdicts),
        _section("in-time", "Progress during a run", "figure3", "anytime", "ecdf", *in_time),
        _section("statistics", "Statistics", *statistics.tables, text=statistics.summary),
        _section("objective", "The objective", "figure2"),
        _section("speed", "Speed", processor_table(results) if results.is_timed else None),
    ]
    return Contents(
        f"So far: {found}" if results.missing and found != finding.TOO_EARLY else found,
        article.budget_warning(results, repeats_table3=repeats == "Table 3"),
        [section for section in sections if section.items or section.text],
        main=main,
        printed=[due_dates[1] if due_dates else details, summary, *own_summary, *filter(None, [gaps])],
        repeats=repeats,
        statistics=statistics.summary,
        claims=claims,
        claims_title=claims_title(results),
    )


def _section(anchor: str, title: str, *items: Table | str | None, text: str = "") -> Section:
    return Section(anchor, title, [item for item in items if item], text)


def _as_in_article(number: str, summary: Table, whole: Table) -> tuple[Table, Table]:
    origin = f"This repeats {number} of Xiong and Chu (2022), whose objective and instances had to be reconstructed."
    return (
        replace(summary, number=f"{number} in brief", is_about_article=True),
        replace(whole, number=number, note=f"{whole.note} {origin}", is_about_article=True),
    )
