"""What a study's report says, and which tables and figures each section of its page has."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from precast_cli.report import article, finding
from precast_cli.report.claims.article import Claim, judge_claims
from precast_cli.report.claims.tables import budget_claims_table, claims_table, claims_title
from precast_cli.report.measures.breakdown import SIZE, Breakdown
from precast_cli.report.measures.enumeration import rule_against_enumeration
from precast_cli.report.measures.results import Results
from precast_cli.report.measures.standings import Standings
from precast_cli.report.measures.taguchi import Effects, main_effects
from precast_cli.report.measures.traces import at_shares, has_limits
from precast_cli.report.tables import anytime, comparison, tuning
from precast_cli.report.tables.processors import processor_table
from precast_cli.report.tables.settings import breakdown_table, over_settings, pooled, settings_table, stacked
from precast_cli.report.tables.statistics import compare_algorithms, pairs_table
from precast_cli.report.tables.table import Table
from precast_cli.study.folder.manifest import SampleOrder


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
    breakdowns: dict[str, Breakdown] = field(default_factory=dict)  # By the name of their table and figure.
    samples: dict[str, list[SampleOrder]] = field(default_factory=dict)  # By the name of their figure.

    @property
    def tables(self) -> list[Table]:
        return [table for section in self.sections for table in section.tables]

    def warnings(self, results: Results) -> list[str]:
        """Missed deadlines come first, next to the finding that they may undo."""
        warnings = [results.deadline_warning, self.budget_warning, *results.caveats]
        return list(dict.fromkeys(filter(None, warnings)))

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
    chosen = replace(pooled(tuning.chosen_table(effects), results), number=repeats)
    levels, choices = pooled(tuning.effects_table(effects), results), None
    if results.factors:
        of_each = map(main_effects, results.by_setting)
        choices = _by_setting(stacked(results, [tuning.chosen_table(each) if each else None for each in of_each]))
    return Contents(
        finding.chosen_levels(effects) + " The choice is for all the settings together." * bool(results.factors),
        article.budget_warning(results, repeats_table3=False),
        [
            _section("choice", "The choice", chosen, choices),
            _section("levels", "Each level's effect", "effects", levels),
        ],
        main=chosen,
        printed=[levels, chosen],
        repeats=repeats,
        effects=effects,
    )


def _of_comparison(results: Results) -> Contents:
    standings, claims, samples = Standings.of(results), judge_claims(results), _samples_by_objective(results)
    statistics, gaps = compare_algorithms(standings), comparison.gap_table(results)
    summary, *own_summary = comparison.both_ways(lambda each: pooled(comparison.arpd_summary(each), each), results)
    details, *own_details = comparison.both_ways(_in_each_setting(comparison.rpd_table), results)
    repeats = "Table 4" if article.repeats_table4(results) else ""
    if repeats:
        summary, details = _as_in_article(repeats, summary, details)
    main, found, tests = summary, finding.best_algorithm(results, standings), _pooled(results, *statistics.tables)
    due_dates = _due_date_tables(results)
    printed = [due_dates[1] if due_dates else details, summary, *own_summary, *_pooled(results, gaps)]
    overview = None
    if results.factors:
        of_each = list(map(Standings.of, results.by_setting))
        main = overview = settings_table(results, of_each)
        found, printed = finding.best_by_setting(results, of_each, standings), [overview]
        pairs = [pairs_table(each) if each.pairs and len(each.means) > 1 else None for each in of_each]
        tests += filter(None, [_by_setting(stacked(results, pairs))])
    elif due_dates and len(results.labels) == 2 and (paired := rule_against_enumeration(results)) is not None:
        repeats, main, found = due_dates[1].number, due_dates[0], finding.rule_or_enumeration(paired)
    breakdowns, by_level = _breakdowns(results)
    budgets = at_shares(results) if has_limits(results) and not results.is_dynamic else {}
    verdicts = (
        [claims_table(claims, results), None if results.factors else budget_claims_table(budgets)] if claims else []
    )
    in_words = "Averaged over the settings: " * bool(results.factors) + statistics.summary
    has_ranks = len(standings.means) > 1 and len(standings.means.columns) > 2
    sections = [
        _section("by-setting", "Results by setting", overview, _measures_by_setting(results)),
        *by_level,
        _section("due-dates", "Due dates by the rule and by enumeration", *due_dates),
        _section("by-size", "Results by size", summary, "figure4", "figure5", *own_summary, *_pooled(results, gaps)),
        _section("by-instance", "Results by instance", details, *own_details),
        _section("verdicts", "The article's claims", *verdicts),
        _section("in-time", "Progress during a run", *_progress(results, budgets)),
        _section("statistics", "Statistics", "critical-difference" if has_ranks else None, *tests, text=in_words),
        _section("objective", "The objective", *samples),
        _section("speed", "Speed", *_pooled(results, processor_table(results) if results.is_timed else None)),
    ]
    return Contents(
        f"So far: {found}" if results.missing and found != finding.TOO_EARLY else found,
        article.budget_warning(results, repeats_table3=repeats == "Table 3"),
        [section for section in sections if section.items or section.text],
        main=main,
        printed=[*printed, *(table for section in by_level for table in section.tables)],
        repeats=repeats,
        statistics=in_words,
        claims=claims,
        claims_title=claims_title(results),
        breakdowns=breakdowns,
        samples=samples,
    )


def _breakdowns(results: Results) -> tuple[dict[str, Breakdown], list[Section]]:
    """A section for each factor, and one for the events."""
    subjects = {}
    for factor in results.factors:
        name = f"factor-{re.sub(r'[^a-z0-9_]+', '-', factor.lower()).strip('-'):.80}"
        while name in subjects:
            name += "-2"
        subjects[name] = factor, f"The factor {factor}", f"The plans at each level of {factor}"
    if results.is_dynamic:
        subjects["events"] = (
            SIZE,
            "Breakdowns and rush orders",
            "The plans after all the events" + over_settings(results),
        )
    breakdowns = {name: Breakdown.of(results, [key]) for name, (key, _, _) in subjects.items()}
    return breakdowns, [
        Section(f"about-{name}", heading, [breakdown_table(name, title, breakdowns[name], results), name])
        for name, (_, heading, title) in subjects.items()
    ]


def _measures_by_setting(results: Results) -> Table | None:
    """With one factor, that factor's table has them."""
    if len(results.factors) < 2:
        return None
    breakdown = Breakdown.of(results, list(results.factors))
    return breakdown_table("settings-plans", "The plans in each setting", breakdown, results)


def _due_date_tables(results: Results) -> list[Table]:
    paired = list(map(rule_against_enumeration, results.by_setting))
    summary, whole = (
        stacked(results, [None if each is None else table_of(each) for each in paired])
        for table_of in (comparison.due_date_summary, comparison.due_date_table)
    )
    if not summary or not whole:
        return []
    return [*_as_in_article("Table 3", summary, whole)] if article.has_its_design(results) else [summary, whole]


def _progress(results: Results, budgets: dict[str, Results]) -> list[Table | str]:
    if results.is_dynamic:  # Such a run is many searches, so it has no one course.
        return []
    tables = [anytime.budget_table(results, budgets) if budgets else None, anytime.target_table(results)]
    return ["figure3", "anytime", "ecdf", *_pooled(results, *tables)]


def _samples_by_objective(results: Results) -> dict[str, list[SampleOrder]]:
    samples: dict[str, list[SampleOrder]] = {}
    for setting in results.settings:
        samples.setdefault(setting.samples[0].quote_cost_from, setting.samples)
    return {f"figure2-{name}" if number else "figure2": each for number, (name, each) in enumerate(samples.items())}


def _in_each_setting(table_of: Callable[[Results], Table]) -> Callable[[Results], Table]:
    return lambda results: stacked(results, list(map(table_of, results.by_setting))) or table_of(results)


def _by_setting(table: Table | None) -> Table | None:
    """Under a name of its own, since the report has the pooled table too."""
    return table and replace(table, name=f"{table.name}-by-setting")


def _pooled(results: Results, *tables: Table | None) -> list[Table]:
    return [pooled(table, results) for table in tables if table]


def _section(anchor: str, title: str, *items: Table | str | None, text: str = "") -> Section:
    return Section(anchor, title, [item for item in items if item], text)


def _as_in_article(number: str, summary: Table, whole: Table) -> tuple[Table, Table]:
    origin = f"This repeats {number} of Xiong and Chu (2022), whose objective and instances had to be reconstructed."
    return (
        replace(summary, number=f"{number} in brief", is_about_article=True),
        replace(whole, number=number, note=f"{whole.note} {origin}", is_about_article=True),
    )
