"""What each tuning field of AUTO buys: the same generated books with the field as it is, and with it switched off."""

import time
from dataclasses import fields, replace
from statistics import mean, stdev

import click
import numpy as np
from common import print_header, print_row
from families import flow_shop, with_changeovers, with_lines, with_moulds

from precast_cli import Closure, Instance, Stop, generate, replan, solve
from precast_cli.algorithms.annealing.cooling import CURVE
from precast_cli.algorithms.auto.effort import EFFORT
from precast_cli.planning.solve import run_search
from precast_cli.search.run import Search


def after_a_breakdown(number):
    book = with_moulds(number, 30)
    earlier = solve(replace(book, orders=book.orders[4:]), iterations=150)
    today = replace(book, plant=replace(book.plant, closed=(Closure(24 * 60, 72 * 60, "cast"),)))
    return replan(today, earlier, now=24, keep_sequence=True)


# By family: how to make its books, and the seconds of a run.
FAMILIES = {
    "10 orders": (lambda n: generate(10, n, 9), 1.0),
    "18 orders": (lambda n: generate(18, n, 9), 1.2),
    "60 orders": (lambda n: generate(60, n, 9), 1.0),
    "300 orders": (lambda n: generate(300, n, 9), 1.0),
    "moulds": (lambda n: with_moulds(n, 25), 1.0),
    "lines": (lambda n: with_lines(n, 36), 1.5),
    "changeovers": (with_changeovers, 4.0),
    "factories": (lambda n: flow_shop(n, 60, 5, 3), 0.7),
    "many factories": (lambda n: flow_shop(n, 200, 10, 4), 5.0),
    "many stages": (lambda n: flow_shop(n, 150, 30), 2.0),
    "replanning": (after_a_breakdown, 1.0),
}
# By field: the value that switches it off, and the family that it is for.
OFF = {
    "quick_proof_size": (0, "10 orders"),
    "proof_size": (0, "18 orders"),
    "proof_share": (0, "18 orders"),
    "mending_share": (0, "replanning"),
    "bound_share": (0, "300 orders"),
    "bound_seconds": (0, "60 orders"),
    "trial_share": (0, "60 orders"),
    "beams_entry": (0, "many stages"),
    "widest_beam_share": (0.5, "60 orders"),
    "knockout_share": (0, "changeovers"),
    "lines_share": (0, "lines"),
    "fitting_share": (0, "300 orders"),
    "temperature": ((0.01, 0.01), "moulds"),
    "roomy_temperature": ((1e9, 1e9), "factories"),
    "quench_from": (1, "many factories"),
    "late_price": ((3, 3), "moulds"),
    "changeover_temperature": ((0.3, 0.01), "changeovers"),
    "part_charge": ((4, 4), "moulds"),
    "drop_at": (1, "moulds"),
    "whole_from": (1, "moulds"),
    "split_charge": ((6, 6), "lines"),
    "gathered_from": (0.8, "lines"),
    "most_weight": (1, "moulds"),
    "exchanges": (0, "moulds"),
    "roomy_exchanges": (0.32, "factories"),
    "crossings": (0, "lines"),
    "reach": (200, "moulds"),
    "profit_bias": (0, "moulds"),
    "relief": (1e9, "moulds"),
}


def outcomes(books, seconds):
    """By book: the TNR, the bound's gap in percent, the seconds, and the broken promises and missed deadlines."""
    rows = []
    for book in books:
        instance, start = (book, None) if isinstance(book, Instance) else (book.instance, book.routes)
        plan = run_search(Search(instance, Stop(seconds, clock=time.process_time), 1, start=start), "AUTO", {})
        loss = float(sum(order.profit for order in instance.orders)) - plan.tnr
        rows.append(
            (
                -loss if not plan.rejected else plan.tnr,
                100 * (plan.bound / plan.tnr - 1),
                plan.run.seconds,
                sum(plan.faults),
            )
        )
    return np.array(rows)


@click.command(help=__doc__)
@click.argument("names", nargs=-1)
@click.option("--books", default=12, show_default=True)
def main(names, books):
    owners = {field.name: each for each in (EFFORT, CURVE) for field in fields(each)}
    print("Changes when a field is switched off. With room for every order, the TNR's is a share of the loss.\n")
    print_header("Field", "Books", "TNR, % (standard error)", "Bound's gap, points", "Seconds", "Faults")
    known = {}
    for name in names or owners:
        (off, family), owner = OFF[name], owners[name]
        make, seconds = FAMILIES[family]
        if family not in known:
            made = [make(number) for number in range(1, books + 1)]
            known[family] = made, outcomes(made, seconds)
        (made, usual), value = known[family], getattr(owner, name)
        object.__setattr__(owner, name, off)
        change = outcomes(made, seconds) - usual
        object.__setattr__(owner, name, value)
        shares = (100 * change[:, 0] / np.maximum(abs(usual[:, 0]), 1)).tolist()
        tnr = f"{mean(shares):+.2f} ({stdev(shares) / books**0.5:.2f})"
        print_row(f"`{name}`", family, tnr, *(f"{each:+.2f}" for each in change[:, 1:].mean(axis=0)))


if __name__ == "__main__":
    main()
