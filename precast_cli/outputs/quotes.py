"""The answers to enquiries, as text and as JSON."""

import json
from typing import TYPE_CHECKING, Any

from precast_cli.model.instance import Instance
from precast_cli.outputs.as_text import print_sheet
from precast_cli.outputs.cells import Clock, Column, Sheet, Value, money, shown
from precast_cli.support.console import new_console, plain
from precast_cli.support.wording import counted

if TYPE_CHECKING:
    from precast_cli.planning.quoting import LateDate, Quote


def quotes_json(quotes: "list[Quote]", clock: Clock) -> str:
    entries = ",".join(f"\n {json.dumps(_entry(quote, clock))}" for quote in quotes)
    return f'{{"quotes": [{entries}\n]}}\n'


def _entry(quote: "Quote", clock: Clock) -> dict[str, Any]:
    delays = [{"order": each.order, "was": each.was, "is": each.now, "loss": each.loss} for each in quote.delays]
    entry = {key: getattr(quote, key) for key in ("order", "earliest", "due", "lowest_profit", "proved")}
    entry |= {"delays": delays, "completion": quote.completion, "profit": quote.profit, "orders": quote.orders}
    entry["late"] = [each._asdict() for each in quote.late]
    if clock.plant.changeovers:
        added = ("added_changeovers", "added_changeover_hours", "added_changeover_cost")
        entry |= {key: None if quote.lowest_profit is None else getattr(quote, key) for key in added}
    for key in ("earliest", "due"):
        if entry[key] is not None and (moment := clock.plant.wall_clock(_minutes(entry[key]))):
            entry[f"{key}_date"] = moment.isoformat(timespec="minutes")
    return entry


def print_quotes(quotes: "list[Quote]", instance: Instance) -> None:
    console, clock = new_console(), Clock.of(instance)
    leads = {order.name: lead for order, lead in zip(instance.orders, instance.leads, strict=True)}
    dated = {order.name for order in instance.orders if order.make_by is not None}
    if not quotes:
        console.print("There is no enquiry: the earlier plan holds every order of the book.")
    for quote in quotes:
        console.print(plain(" + ".join(quote.orders), "bold"), soft_wrap=True)
        for sentence in _sentences(quote, clock, not dated.isdisjoint(quote.orders), leads[quote.order]):
            console.print(plain(f"  {sentence}"), soft_wrap=True)
        console.print()
        columns = [Column("order", "Order", "text"), clock.column("was", "Ready without it")]
        columns += [clock.column("is", "Ready with it"), Column("loss", "Loss", "money")]
        rows: list[list[Value]] = [
            [name, clock.moment(_minutes(was)), "not made" if now is None else clock.moment(_minutes(now)), loss]
            for name, was, now, loss in quote.delays
        ]
        print_sheet(console, "Orders that earn less than in the best plan without it", Sheet(columns, rows))


def _sentences(quote: "Quote", clock: Clock, has_make_by: bool, lead: int) -> list[str]:
    earliest = (
        "none found that keeps the other promises" if quote.earliest is None else clock.when(_minutes(quote.earliest))
    )
    sentences = [f"Earliest it can be ready{', lead time included' * clock.has_leads}: {earliest}."]
    if has_make_by and lead and quote.earliest is not None and len(quote.orders) == 1:
        sentences.append(f"The earliest make_by that it can keep is {clock.when(_minutes(quote.earliest) - lead)}.")
    if quote.lowest_profit is None or quote.due is None:
        limits = "its make_by date and any deadline," if has_make_by else "its deadline"
        sentences.append(f"No price pays: no plan was found that meets {limits} and keeps the other promises.")
    else:
        dates = [sentence for late in quote.late for sentence in _of_late(quote, late, clock)]
        sentences += dates or [f"Date to quote: {clock.when_due(_minutes(quote.due))}."]
        sentences += [_of_changeovers(quote)] if clock.plant.changeovers else []
        sentences.append(_of_price(quote, quote.lowest_profit, bool(clock.plant.changeovers)))
    proof = "Both plans are proved optimal." if quote.proved else "These are the best figures found, and not proved."
    return [*sentences, proof]


def _of_late(quote: "Quote", late: "LateDate", clock: Clock) -> list[str]:
    due, latest, possible = (clock.when_due(_minutes(each)) for each in (late.due, late.latest, late.possible))
    which = f" for {late.order}" if len(quote.orders) > 1 else ""
    # `earliest` is that of a contract's last order, so it says nothing of the others.
    soonest = quote.earliest if len(quote.orders) == 1 else None
    if soonest is not None and soonest > late.latest:
        cause = f"The customer's latest date, {latest}, cannot be made."
    elif late.completion > late.latest:
        cause = f"The plan that earns most does not make the customer's latest date{which}, {latest}."
    else:
        cause = f"By the book's costs, it is cheapest to quote {due}{which}, and be late."
    ready = f" It is ready {clock.when(_minutes(late.completion))}." * (late.completion != late.possible)
    return [cause, f"Date that can be made{which}: {possible}.{ready}"]


def _of_changeovers(quote: "Quote") -> str:
    count, hours, cost = quote.added_changeovers, quote.added_changeover_hours, quote.added_changeover_cost
    if not (count or hours or cost):
        return "It adds no changeover to the plan."
    if count > 0 and hours >= 0 and cost >= 0:
        return f"It adds {counted(count, 'changeover')} to the plan, for {shown(hours)} h and a cost of {money(cost)}."
    number = f"{abs(count)} {'more' if count > 0 else 'fewer'}" if count else "as many"
    amounts = f"{shown(abs(hours))} h {_more_or_less(hours)}, and cost {money(abs(cost))} {_more_or_less(cost)}"
    return f"The plan with it has {number} changeover{'s' * (abs(count) != 1)}. In all they take {amounts}."


def _more_or_less(difference: float) -> str:
    return "less" if difference < 0 else "more"


def _of_price(quote: "Quote", lowest: float, has_changeovers: bool) -> str:
    costs = " and of ".join(["being late"] * bool(quote.late) + ["any changeovers"] * has_changeovers)
    margin, counts = quote.profit - lowest, costs and f", with the cost of {costs}"
    advice = "if the customer accepts that date, " if quote.late else "take it: "
    outcome = f"{advice}the plant gains {money(margin)}" if margin > 0 else f"it is {money(-margin)} short"
    outcome = outcome if abs(margin) >= 0.005 else "the plant neither gains nor loses"
    return f"Lowest profit that pays{counts}: {money(lowest)}. At {money(quote.profit)}, {outcome}."


def _minutes(hours: float) -> int:
    return round(hours * 60)
