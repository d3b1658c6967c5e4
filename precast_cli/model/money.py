"""How large an instance's sums of money can get, so that 64-bit integers hold them exactly."""

from dataclasses import replace
from fractions import Fraction
from math import lcm

from precast_cli.model.due_dates import costed_minutes, first_date
from precast_cli.model.instance import Instance, Order
from precast_cli.model.order import Piece
from precast_cli.model.plant import Plant
from precast_cli.support.errors import InputError

MAX_DECIMALS = 9
DECIMALS_BEFORE_FINES = 4  # No more are given up to make room for the fines of a replanning.
WIDE_LIMIT = 2**62


def amounts(order: Order) -> tuple[Fraction, Fraction, Fraction]:
    return order.profit, order.tardiness_cost, order.quote_cost


def all_amounts(instance: Instance) -> list[Fraction]:
    return [
        *(amount for order in instance.orders for amount in (*amounts(order), *order.line_costs.values())),
        *(cost for changeover in instance.plant.changeovers for cost in changeover.costs),
        *(use.cost for piece in instance.fixed_pieces for use in piece.uses if use.cost),
    ]


def without_money(order: Order) -> Order:
    return replace(order, profit=Fraction(0), tardiness_cost=Fraction(0), quote_cost=Fraction(0), line_costs={})


def without_changeover_costs(plant: Plant) -> Plant:
    """For a search that ignores money. Evaluate what it finds on the real plant.

    A sequence can have other times there, since costs break ties between units, and say which units a piece waits for.
    """
    return plant.with_changeovers(lambda changeover: changeover.with_costs(lambda _: Fraction(0)))


def most_changeover_cost(instance: Instance) -> Fraction:
    """Of any plan, with that of the fixed pieces."""
    total, lines = (
        sum((piece.changeover_cost for piece in instance.fixed_pieces), Fraction(0)),
        instance.plant.all_lines,
    )
    if instance.has_changeovers:
        for order, quantity, choices in zip(instance.orders, instance.open_quantities, instance.choices, strict=True):
            by_line = (order.worst_changeovers(lines[line], minutes) for line, minutes in choices.items())
            total += quantity * max((sum(cost for _, _, cost in worst) for worst in by_line), default=0)
    return total


def can_be_missed(order: Order) -> bool:
    return order.make_by is not None or (order.required and order.deadline is not None)


def first_date_cost(instance: Instance, order: Order) -> Fraction | int:
    """What even its first permitted date costs. Counted from the start, a date in the past has a negative cost."""
    minutes = costed_minutes(order, first_date(order), instance.plant.quote_cost_from)
    return minutes and order.quote_cost * minutes / 60


def most_revenue(instance: Instance, order: Order) -> Fraction:
    return order.profit - min(0, first_date_cost(instance, order))


def tnr_spread(instance: Instance) -> Fraction:
    """No two plans differ in TNR by more than this. Only required orders and changeovers can lose money."""
    spread = sum((most_revenue(instance, order) for order in instance.orders), most_changeover_cost(instance))
    for order, lead in zip(instance.orders, instance.leads, strict=True):
        if order.required:
            last = instance.horizon + lead
            if order.deadline is not None and not instance.outset:
                last = min(order.deadline, last)
            spread += order.tardiness_cost * max(0, last - first_date(order)) / 60
            spread += max(0, first_date_cost(instance, order)) + max(order.line_costs.values(), default=0)
    return spread


def largest_sum(instance: Instance) -> Fraction:
    """A bound on every amount in a search, where each order that can be lost carries the spread as a bonus."""
    step = instance.plant.due_step
    quoting = max((o.tardiness_cost + o.quote_cost) * (o.due_max - o.due_min + step) for o in instance.orders) / 60
    quoting += max(0, *(first_date_cost(instance, order) for order in instance.orders))
    haulage = sum(max(order.line_costs.values(), default=0) for order in instance.orders)
    # An order of a contract can lose what all the others earn.
    times = (0 if instance.outset else sum(map(can_be_missed, instance.orders))) + max(map(len, instance.groups))
    return times * tnr_spread(instance) + quoting + haulage


def most_fines(instance: Instance) -> int:
    """In a replanning, a broken promise costs one fine, and a missed deadline more than all of those."""
    if not instance.outset:
        return 0
    return (len(instance.outset.holds) + 1) * (sum(map(can_be_missed, instance.orders)) + 1)


def fit_amounts(instance: Instance) -> tuple[Instance, int]:
    """Round amounts to the most decimals that fit, and say how many those are. Cents are never rounded."""
    largest = largest_sum(instance) * 60
    decimals = max(min(_decimals(largest), DECIMALS_BEFORE_FINES), _decimals(largest * (1 + most_fines(instance))))
    scale = 10 ** max(decimals, 0)
    # A cost for each day or week has no end to its decimals for an hour, but is exact in 24ths or 168ths.
    exact = lcm(*{amount.denominator for amount in all_amounts(instance)}) <= scale
    if exact and decimals >= 0:
        return instance, decimals
    if decimals < 2:
        raise InputError("the amounts are too large to add up to the cent. Give profits and costs in thousands.")
    orders = tuple(
        replace(
            order,
            profit=round(order.profit, decimals),
            tardiness_cost=round(order.tardiness_cost, decimals),
            quote_cost=round(order.quote_cost, decimals),
            line_costs={line: round(cost, decimals) for line, cost in order.line_costs.items()},
        )
        for order in instance.orders
    )
    plant = instance.plant.with_changeovers(lambda each: each.with_costs(lambda cost: round(cost, decimals)))
    outset = instance.outset and replace(
        instance.outset, pieces=tuple(_rounded(piece, decimals) for piece in instance.outset.pieces)
    )
    return replace(instance, plant=plant, orders=orders, outset=outset), decimals


def _rounded(piece: Piece, decimals: int) -> Piece:
    return piece._replace(uses=tuple(use._replace(cost=round(use.cost, decimals)) for use in piece.uses))


def _decimals(largest: Fraction) -> int:
    return next((n for n in range(MAX_DECIMALS, -1, -1) if largest * 10**n < WIDE_LIMIT // 2), -1)
