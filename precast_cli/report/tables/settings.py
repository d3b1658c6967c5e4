"""The tables of a study with factors or events, and how any other table is given for several settings."""

import math
from collections.abc import Sequence
from dataclasses import replace

from precast_cli.report.measures.breakdown import SIZE, Breakdown
from precast_cli.report.measures.loading import level_text
from precast_cli.report.measures.results import Results
from precast_cli.report.measures.standings import Standings
from precast_cli.report.tables.comparison import rpd_note
from precast_cli.report.tables.table import Heading, Row, Table, lowest
from precast_cli.support.wording import some_of

_MEANINGS = {
    "rpd": "ARPD is from the best plan on the same orders, plant and events.",
    "accepted_share": "Accepted is the share of the orders that a plan accepts.",
    "total_tardiness": "Tardiness is the sum of the hours by which they end after their quoted dates.",
    "mean_quote_delay": "Quote delay is how much later than wished an accepted order's date is, on average.",
    "broken_promises": "Broken promises and missed deadlines count the orders of the last plan that end after their "
    "quoted date, and after their deadline. A plan may be late on purpose, so even hindsight breaks promises.",
    "moved_pieces": "Moved pieces are those that a replanning takes out of their order or off their line, summed over "
    "the replannings.",
}


def over_settings(results: Results) -> str:
    """What to add to the title of anything that pools the settings."""
    return f", averaged over {len(results.settings):,} settings" if results.factors else ""


def pooled(table: Table, results: Results) -> Table:
    if not results.factors:
        return table
    note = f"{table.note} This table pools the settings. For one setting, use 'precast report --where'."
    return replace(table, title=table.title + over_settings(results), note=note)


def stacked(results: Results, tables: Sequence[Table | None]) -> Table | None:
    """The same table of each of `results.by_setting`, as the sections of one."""
    found = [(setting, table) for setting, table in zip(results.by_setting, tables, strict=True) if table]
    if not found or not results.factors:
        return found[0][1] if found else None
    rows = [
        replace(row, values=[words, *row.values], best={column + 1 for column in row.best})
        for setting, table in found
        for words in [setting.levels_in_words(results)]
        for row in table.rows
    ]
    first = found[0][1]
    headings = [Heading("Setting"), *first.headings]
    return replace(first, title=f"{first.title}, in each setting", headings=headings, rows=rows, section_columns=1)


def settings_table(results: Results, standings: Sequence[Standings]) -> Table:
    rows, keys = [], len(results.factors)
    for setting, standing in zip(results.by_setting, standings, strict=True):
        levels = [level_text(setting.settings[0].levels[factor]) for factor in results.factors]
        values: list[str | float] = [*levels, *setting.averages("rpd_mean", None), *_lead(standing)]
        rows.append(Row(values, lowest(values, range(keys, len(values)))))
    headings = [
        *map(Heading, results.factors),
        *(Heading(label, decimals=3) for label in results.labels),
        *map(Heading, ("Best", "Its lead")),
    ]
    note = (
        f"Lower is better. {rpd_note(results)} A lead is significant if the best algorithm beats each of the others in "
        "Wilcoxon's test, with Holm's correction within the setting."
    )
    if any(each.yardsticks for each in standings):
        note += " An algorithm with hindsight is not counted as the best."
    table = Table("settings", "ARPD (%) of the mean in each setting", note, headings, rows, key_columns=keys)
    return table if len(results.labels) > 1 else table.with_columns(range(keys + 1))


def _lead(standings: Standings) -> tuple[str, str]:
    if standings.means.empty or len(standings.candidates) < 2:
        return "", ""
    leader, *others = standings.candidates
    if len(standings.leaders) > 1:
        return some_of(standings.leaders, 2), "a tie"
    if not standings.pairs or (standings.focus not in (None, leader) and others != [standings.focus]):
        return leader, "not tested"
    if not standings.has_enough_instances:
        return leader, "too few instances"
    return leader, "significant" if standings.beaten_by(leader) >= set(others) else "not significant"


def breakdown_table(name: str, title: str, breakdown: Breakdown, results: Results) -> Table:
    policies: dict[str, list[str]] = {each.label: [each.policy] * results.is_dynamic for each in results.algorithms}
    keys = [*breakdown.keys, "Algorithm", *["Policy"] * results.is_dynamic]
    rows = []
    for levels, means in breakdown.means.items():
        bests = [means[each.column].agg(each.best) if each.best else math.nan for each in breakdown.measures]
        for label, values in zip(means.index, means.to_numpy().tolist(), strict=True):
            marked = {len(keys) + n for n, value in enumerate(values) if abs(value - bests[n]) <= 1e-9}
            row = [*levels, label, *policies[label], *values]
            rows.append(Row(row, marked if len(means) > 1 else set(), has_rule=label == means.index[-1]))
    headings = [*map(Heading, keys), *(Heading(each.title, decimals=each.decimals) for each in breakdown.measures)]
    notes = [averaged_over(breakdown, results), *(_MEANINGS.get(each.column) for each in breakdown.measures)]
    if results.is_dynamic and not all(each.events_digest for each in results.settings):
        notes.append("The last three measures leave out the settings without events.")
    if any(each.max_orders for each in results.algorithms):
        notes.append("An algorithm that skips a size is blank.")
    return Table(name, title, " ".join(filter(None, notes)), headings, rows, key_columns=len(keys))


def averaged_over(breakdown: Breakdown, results: Results) -> str:
    sizes = " of every size" * (len(results.sizes) > 1 and SIZE not in breakdown.keys)
    others = [factor for factor in results.factors if factor not in breakdown.keys]
    levels = f", and over all levels of {some_of(others)}" if others else ""
    return f"Each value is the mean over the runs and the instances{sizes}{levels}."
