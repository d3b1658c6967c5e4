"""Explanations and comparisons in the terminal."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from precast_cli.outputs.as_text import print_sheet
from precast_cli.outputs.cells import Column, Sheet, money
from precast_cli.outputs.what_if.comparison import Comparison, Outcome
from precast_cli.outputs.what_if.explanation import Explanation
from precast_cli.support.console import new_console, plain
from precast_cli.support.wording import some_of

_STATUS = {
    "late": "is late",
    "later_than_wished": "is later than wished",
    "on_time": "is on time",
    "rejected": "is rejected",
    "not_in_plan": "is not in the plan",
}


def print_explanations(explanations: Sequence[Explanation]) -> None:
    console = new_console()
    if not explanations:
        console.print("No order of this plan is late or rejected. To ask about another, name it with --order.")
    for number, each in enumerate(explanations):
        heading = f"{each.order} {_STATUS[each.status]}." + (f" Main cause: {each.cause}." if each.cause else "")
        console.print(plain(heading, "bold"), soft_wrap=True)
        lines = [*each.summary, *["What would help, each on its own:"] * any(remedy.helps for remedy in each.remedies)]
        helpful = sum(remedy.helps for remedy in each.remedies)
        lines += [f"- {advice}" if n < helpful else advice for n, advice in enumerate(each.advice)]
        for line in lines:
            console.print(plain(f"  {line}"), soft_wrap=True)
        if number + 1 < len(explanations):
            console.print()


def print_comparison(comparison: Comparison) -> None:
    console, outcomes = new_console(), [replace(comparison.base, name="The plant as it is"), *comparison.scenarios]
    columns = [Column("name", "Scenario", "text"), Column("tnr", "TNR", "money"), Column("gain", "Gain", "money")]
    if not comparison.is_ranked:  # Nobody has said what those changes cost.
        columns += [Column("cost", "Cost", "money"), Column("gain_less_cost", "Gain less cost", "money")]
    columns += [Column("accepted", "Orders accepted", "count"), Column("late", "Orders late", "count")]
    if any(each.missed_deadlines for each in outcomes):
        columns.append(Column("missed_deadlines", "Deadlines missed", "count"))
    cells = [vars(each) | ({"tnr": "no plan"} if each.tnr is None else {}) for each in outcomes]
    cells[0] |= dict.fromkeys(("gain", "cost", "gain_less_cost"))
    rows = [[each[column.key] for column in columns] for each in cells]
    print_sheet(console, "What each change is worth", Sheet(columns, rows))
    for sentence in _notes(comparison, outcomes):
        console.print(plain(sentence), soft_wrap=True)


def _notes(comparison: Comparison, outcomes: Sequence[Outcome]) -> Iterator[str]:
    if comparison.tied_with:
        others = some_of(list(comparison.tied_with))
        yield f"The bottleneck is {comparison.bottleneck}, but not alone: one more helps just as much at {others}."
    elif comparison.bottleneck:
        yield f"The bottleneck is {comparison.bottleneck}: of all stations and resources, one more helps most there."
    elif comparison.is_ranked and comparison.is_complete:
        wait = f" Orders wait longest for {comparison.longest_wait}." * bool(comparison.longest_wait)
        yield f"There is no single bottleneck: one more of any one station or resource gained nothing.{wait}"
    if comparison.untried:
        yield f"{comparison.untried:,} more stations and resources were not tried. Orders wait less for those."
    for each in outcomes:
        if each.tnr is None and each.unplaced:
            verdict = "no plan holds" if each.proved else "no plan was found that holds"
            yield f"{each.name}: {verdict} all the required orders in time ({some_of(list(each.unplaced))})."
    if not comparison.is_complete:
        yield "The searches were interrupted. A scenario that was not yet searched has only the other plants' plans."
    elif all(each.proved for each in outcomes):
        yield "These figures are exact: every plan is proved optimal."
    else:
        yield "These are the best plans found, and not all are proved. A longer --time-limit may change the gains."
        if (plan := comparison.base.plan) and plan.bound is not None and plan.bound > plan.tnr:
            yield f"With a better plan alone, the plant as it is could gain at most {money(plan.bound - plan.tnr)}."
