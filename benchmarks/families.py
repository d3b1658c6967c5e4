"""Families of generated books. AUTO is tuned on these, and never on a named book."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from common import ROOT

from precast_cli import Instance, Kind, Line, Order, Plant, Stage, generate, read_instance


def plant(name):
    return read_instance(ROOT / f"instances/plants/{name}.csv", ROOT / f"instances/plants/{name}.yaml").plant


def shop(stages, lines=1):
    """Stages that work around the clock."""
    one = Plant(tuple(Stage(f"s{n}", Kind.INTERRUPTIBLE) for n in range(stages)), 1440, 0)
    return replace(one, lines=tuple(Line(f"f{n}", one) for n in range(lines))) if lines > 1 else one


def flow_shop(number, size, stages, lines=1, dues=(0.0, 0.8)):
    """Total tardiness, with room for every order. Due dates lie between two shares of a plan's rough length."""
    rng, length = np.random.default_rng(number), 55 * (size / lines + 1.5 * (stages - 1))
    minutes, dates = (
        rng.integers(1, 100, (size, stages)).tolist(),
        (length * rng.uniform(*dues, size)).astype(int).tolist(),
    )
    money = Fraction(10**6), Fraction(60), Fraction(0)
    orders = (Order(f"O{n}", tuple(minutes[n]), *money, dates[n], dates[n]) for n in range(size))
    return Instance(shop(stages, lines), tuple(orders))


def with_changeovers(number, size=20):
    rng, book = np.random.default_rng(number), generate(size, number, 23, plant("floor-20-a"))
    colours = ["grey"] * 13 + ["white"] * 5 + ["red"] * 2
    columns = [{"shape": f"{o.type}-{rng.integers(2)}", "colour": str(rng.choice(colours))} for o in book.orders]
    return replace(book, orders=tuple(replace(o, other_columns=c) for o, c in zip(book.orders, columns, strict=True)))


def with_orders(book, change):
    """`change` gives an order's new fields."""
    return replace(book, orders=tuple(replace(order, **change(order)) for order in book.orders))


def with_dates_times(book, factor):
    def scaled(order):
        dates = {name: getattr(order, name) for name in ("due_min", "due_max", "deadline")}
        return {name: int(date * factor) for name, date in dates.items() if date is not None}

    return with_orders(book, scaled)


def all_required(book):
    return with_orders(book, lambda _: {"required": True, "deadline": None})


def with_skewed_profits(book, number):
    rng = np.random.default_rng(number)
    return with_orders(book, lambda order: {"profit": Fraction(round(order.profit * rng.lognormal(0, 1.5)) + 1)})


def with_steep_penalties(book):
    return with_orders(
        book, lambda order: {"tardiness_cost": 30 * order.tardiness_cost, "quote_cost": 10 * order.quote_cost}
    )


def with_rejections(book, number):
    """A flow shop whose orders are worth about as much as their lateness can cost."""
    rng, scale = np.random.default_rng(number), 8 * (len(book) + 2 * len(book.plant.stages))
    return with_orders(book, lambda _: {"profit": Fraction(int(scale * rng.uniform(0.2, 2)))})


def simple(number, size=100):
    return generate(size, number, 9)


def with_moulds(number, size=40):
    return generate(size, number, 9, plant("one-60-a"))


def with_lines(number, size=60):
    return generate(size, number, 9, plant("three-60-a"))


# By name: how to make the book with a given number.
UNLIKE = {
    "1 stage, 150 orders": lambda n: flow_shop(n, 150, 1),
    "5 stages, 200 orders": lambda n: flow_shop(n, 200, 5),
    "30 stages, 250 orders, loose dates": lambda n: flow_shop(n, 250, 30, dues=(0.3, 0.9)),
    "50 stages, 150 orders, tight dates": lambda n: flow_shop(n, 150, 50, dues=(0.1, 0.7)),
    "30 stages, 150 orders, overfull": lambda n: with_rejections(flow_shop(n, 150, 30), n),
    "10 stages, 120 orders, 4 lines": lambda n: flow_shop(n, 120, 10, 4),
    "Simple, roomy": lambda n: with_dates_times(simple(n), 1.8),
    "Simple, overfull": lambda n: with_dates_times(simple(n, 200), 0.4),
    "Simple, all required": lambda n: all_required(simple(n)),
    "Simple, skewed profits": lambda n: with_skewed_profits(simple(n), n),
    "Simple, steep penalties": lambda n: with_steep_penalties(simple(n)),
    "Simple, 3 factories": lambda n: generate(50, n, 9, factories=3),
    "Moulds, roomy": lambda n: with_dates_times(with_moulds(n), 2),
    "Moulds, overfull": lambda n: with_dates_times(with_moulds(n, 80), 0.5),
    "Moulds, all required": lambda n: all_required(with_moulds(n)),
    "Moulds, skewed profits": lambda n: with_skewed_profits(with_moulds(n), n),
    "Moulds, steep penalties": lambda n: with_steep_penalties(with_moulds(n)),
    "Lines": with_lines,
    "Lines, all required": lambda n: all_required(with_lines(n)),
    "Changeovers": lambda n: with_changeovers(n, 30),
    "Changeovers, all required": lambda n: all_required(with_changeovers(n, 30)),
}
