"""The answers to enquiries, as text and as JSON."""

import json
from typing import TYPE_CHECKING, Any

from precast_cli.outputs.as_text import print_sheet
from precast_cli.outputs.cells import Clock, Column, Sheet, Value, money
from precast_cli.support.console import new_console, plain

if TYPE_CHECKING:
    from precast_cli.planning.quoting import Quote


def quotes_json(quotes: "list[Quote]", clock: Clock) -> str:
    entries = ",".join(f"\n {json.dumps(_entry(quote, clock))}" for quote in quotes)
    return f'{{"quotes": [{entries}\n]}}\n'


def _entry(quote: "Quote", clock: Clock) -> dict[str, Any]:
    delays = [{"order": each.order, "was": each.was, "is": each.now, "loss": each.loss} for each in quote.delays]
    entry = {key: getattr(quote, key) for key in ("order", "earliest", "due", "lowest_profit", "proved")}
    entry |= {"delays": delays, "completion": quote.completion, "profit": quote.profit, "orders": quote.orders}
    for key in ("earliest", "due"):
        if entry[key] is not None and (moment := clock.plant.wall_clock(_minutes(entry[key]))):
            entry[f"{key}_date"] = moment.isoformat(timespec="minutes")
    return entry


def print_quotes(quotes: "list[Quote]", clock: Clock) -> None:
    console = new_console()
    if not quotes:
        console.print("There is no enquiry: the earlier plan holds every order of the book.")
    for quote in quotes:
        console.print(plain(" + ".join(quote.orders), "bold"), soft_wrap=True)
        for sentence in _sentences(quote, clock):
            console.print(plain(f"  {sentence}"), soft_wrap=True)
        console.print()
        columns = [Column("order", "Order", "text"), clock.column("was", "Ready without it")]
        columns += [clock.column("is", "Ready with it"), Column("loss", "Loss", "money")]
        rows: list[list[Value]] = [
            [name, clock.moment(_minutes(was)), "not made" if now is None else clock.moment(_minutes(now)), loss]
            for name, was, now, loss in quote.delays
        ]
        print_sheet(console, "Orders that earn less than in the best plan without it", Sheet(columns, rows))


def _sentences(quote: "Quote", clock: Clock) -> list[str]:
    earliest = (
        "none found that keeps the other promises" if quote.earliest is None else clock.when(_minutes(quote.earliest))
    )
    sentences = [f"Earliest it can be ready: {earliest}."]
    if quote.lowest_profit is None or quote.due is None or quote.completion is None:
        sentences.append("No price pays: no plan was found that meets its deadline and keeps the other promises.")
    else:
        margin = quote.profit - quote.lowest_profit
        outcome = f"take it: the plant gains {money(margin)}" if margin > 0 else f"it is {money(-margin)} short"
        outcome = outcome if abs(margin) >= 0.005 else "the plant neither gains nor loses"
        late = f" The plan would miss it, and be ready {clock.when(_minutes(quote.completion))}."
        sentences.append(f"Date to quote: {clock.when(_minutes(quote.due))}.{late * (quote.completion > quote.due)}")
        sentences.append(f"Lowest profit that pays: {money(quote.lowest_profit)}. At {money(quote.profit)}, {outcome}.")
    proof = "Both plans are proved optimal." if quote.proved else "These are the best figures found, and not proved."
    return [*sentences, proof]


def _minutes(hours: float) -> int:
    return round(hours * 60)
