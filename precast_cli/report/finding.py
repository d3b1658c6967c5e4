"""What a study found, in one sentence that claims no more than its tests support."""

import pandas as pd

from precast_cli.report.measures.results import Results
from precast_cli.report.measures.standings import Standings
from precast_cli.report.measures.taguchi import Effects
from precast_cli.report.tables.table import steady
from precast_cli.support.wording import counted, some_of

TOO_EARLY = "Too few runs are finished for a finding."


def best_algorithm(results: Results, standings: Standings) -> str:
    if standings.means.empty:
        return TOO_EARLY
    arpd = standings.means.mean().round(9).sort_values(kind="stable")
    (leader, *others), instances = arpd.index, counted(len(standings.means), "instance")
    best = "the best known plan" if results.best_known else "the study's best plan"
    shortfall = f"{steady(arpd[leader]):.3f}% less than {best}"
    if not others:
        return f"On {instances}, an average run of {leader} earns {shortfall}."
    if standings.all_tie:
        return f"The {len(arpd)} algorithms tie on {instances}: an average run earns {shortfall}."
    if len(leaders := list(arpd.index[arpd == arpd[leader]])) > 1:
        return f"{some_of(leaders)} share the first place on {instances}: their average run earns {shortfall}."
    return (
        f"{leader} does best of the {len(arpd)} algorithms on {instances} (its average run earns {shortfall}, "
        f"against {steady(arpd[others[0]]):.3f}% for {others[0]}), {_strength_of_lead(leader, others, standings)}."
    )


def _strength_of_lead(leader: str, others: list[str], standings: Standings) -> str:
    if not standings.pairs:
        return "but with so many algorithms its lead is not tested"
    if not standings.has_enough_instances:
        return "but there are too few instances to show that its lead is more than chance"
    beaten = {label for test in standings.pairs if test.winner == leader for label in (test.one, test.other)}
    if close := [label for label in others if label not in beaten]:
        return f"but its lead over {some_of(close, 3)} is not statistically significant"
    return f"and its lead{' over each of the others' if len(others) > 1 else ''} is statistically significant"


def rule_or_enumeration(paired: pd.DataFrame) -> str:
    deviation = float(paired[["max_deviation", "mean_deviation"]].abs().max().max())
    revenue = "the same revenue as" if deviation == 0 else f"a revenue within {deviation:.3f}% of that from"
    savings = paired.groupby("size")["saved"].mean().round()
    least, most = savings.min(), savings.max()
    saving = f"{least:z.0f}%" if least == most else f"{least:z.0f}% to {most:z.0f}%"
    return (
        f"On {counted(len(paired), 'instance')}, the rule for due dates gives {revenue} trying every date and saves "
        f"{saving} of the time, but both results follow from our reconstruction and say little about the article."
    )


def chosen_levels(effects: list[Effects]) -> str:
    chosen = f"The Taguchi method chose the levels of {counted(sum(len(each.tuned) for each in effects), 'parameter')}"
    chosen += f" for {effects[0].tuning.label if len(effects) == 1 else counted(len(effects), 'algorithm')}"
    if edges := [f"{name} of {each.tuning.label}" for each in effects for name in each.at_edge]:
        return f"{chosen}, but a better level may lie outside the range that was tried for {some_of(edges, 3)}."
    return f"{chosen}."
