"""What a study found, in a few sentences that claim no more than its tests support."""

from collections import Counter
from collections.abc import Sequence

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
    found = _of_leader(results, standings)
    return found + _of_yardsticks(standings) + _of_focus(standings)


def _of_yardsticks(standings: Standings) -> str:
    labels = [label for label in standings.arpd.index if label in standings.yardsticks]
    if not labels:
        return ""
    verb, knows, whose = ("is", "it knows", "Its") if len(labels) == 1 else ("are", "they know", "Their lowest")
    return (
        f" {some_of(labels)} {verb} left out of this ranking, because {knows} every event in advance, which no plant "
        f"can. {whose} figure is {steady(standings.arpd[labels[0]]):.3f}%."
    )


def _of_leader(results: Results, standings: Standings) -> str:
    arpd, (leader, *others) = standings.arpd, standings.candidates
    instances, algorithms = counted(len(standings.means), "instance"), f"{len(others) + 1} algorithms"
    best = "the best known plan" if results.best_known else "the study's best plan"
    shortfall = f"{steady(arpd[leader]):.3f}% less than {best}"
    if not others:
        return f"On {instances}, an average run of {leader} earns {shortfall}."
    if standings.all_tie:
        return f"The {algorithms} tie on {instances}: an average run earns {shortfall}."
    if len(standings.leaders) > 1:
        return (
            f"{some_of(standings.leaders)} share the first place on {instances}: their average run earns {shortfall}."
        )
    return (
        f"{leader} does best of the {algorithms} on {instances} (its average run earns {shortfall}, "
        f"against {steady(arpd[others[0]]):.3f}% for {others[0]}){_strength_of_lead(leader, others, standings)}."
    )


def _strength_of_lead(leader: str, others: list[str], standings: Standings) -> str:
    if standings.focus is not None:  # Its tests have a sentence of their own.
        return ""
    if not standings.pairs:
        return ", but with so many algorithms its lead is not tested"
    if not standings.has_enough_instances:
        return ", but there are too few instances to show that its lead is more than chance"
    if close := [label for label in others if label not in standings.beaten_by(leader)]:
        return f", but its lead over {some_of(close, 3)} is not statistically significant"
    return f", and its lead{' over each of the others' if len(others) > 1 else ''} is statistically significant"


def _of_focus(standings: Standings) -> str:
    if standings.focus is None or not standings.pairs:
        return ""
    if not standings.has_enough_instances:
        return f" There are too few instances to test {standings.focus} against the others."
    outcomes = {
        "is significantly better than": [test.other for test in standings.pairs if test.winner == test.one],
        "is significantly worse than": [test.other for test in standings.pairs if test.winner == test.other],
        "cannot be told apart from": [test.other for test in standings.pairs if test.winner is None],
    }
    found = (f"{words} {some_of(labels, 5)}" for words, labels in outcomes.items() if labels)
    return f" {standings.focus} {'; it '.join(found)}."


def best_by_setting(results: Results, standings: Sequence[Standings], overall: Standings) -> str:
    """`standings` are those of each setting."""
    judged = [each for each in standings if not each.means.empty]
    if not judged or overall.means.empty:
        return TOO_EARLY
    found = f"Averaged over the {len(results.settings):,} settings: {best_algorithm(results, overall)}"
    if len(overall.candidates) < 2:
        return found
    wins = Counter(each.leaders[0] for each in judged if len(each.leaders) == 1)
    places = [f"{label} does best in {count:,}" for label, count in wins.most_common()]
    if shared := len(judged) - wins.total():
        places.append(f"the first place is shared in {shared:,}")
    return f"Of {counted(len(judged), 'setting')}, {some_of(places, 4)}. {found}"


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
