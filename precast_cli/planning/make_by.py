"""What to tell a planner whose `make_by` cannot be kept."""

from dataclasses import replace
from fractions import Fraction

from precast_cli.model.evaluator import book_best, walk
from precast_cli.model.floor import floors_of
from precast_cli.model.instance import Instance
from precast_cli.model.money import without_changeover_costs, without_money
from precast_cli.model.plan import Plan
from precast_cli.planning.replanning.history import shown
from precast_cli.planning.solve import Interrupted, solve
from precast_cli.support.errors import NoPlanError
from precast_cli.support.wording import some_of

SEARCH_SECONDS = 1.0
MOST_SEARCHES = 3


def advice_on_make_by(instance: Instance, names: tuple[str, ...]) -> tuple[str, ...]:
    """A sentence for each of these orders, which no plan holds, that has a `make_by`."""
    floors, plant, searches, advice = floors_of(instance), instance.plant, 0, []
    for index, order in enumerate(instance.orders):
        if order.make_by is None or order.name not in names:
            continue
        first, wish = book_best(instance, floors, index), shown(plant, order.make_by, is_due=True)
        text = f"Order '{order.name}' has the make_by {wish}, which counts as a deadline and makes it required"
        if first.misses_make_by:
            released = f" from its release, {shown(plant, order.release)}" * (order.release > instance.now)
            text += (
                f". Made first{released}, it leaves the last stage at {shown(plant, first.finish)}, so move its "
                "make_by to that, or clear it"
            )
        elif (searches := searches + 1) <= MOST_SEARCHES and (finish := _earliest_finish(instance, index)) is not None:
            text += f". The earliest found that keeps the other required orders in time is {shown(plant, finish)}"
        advice.append(f"{text}.")
    others = [each.name for each in instance.orders if each.make_by is not None and each.name not in names]
    if searches and others:
        advice[-1] += f" A later make_by for {some_of(others)} may make room too."
    return tuple(advice)


def advice_on_missed_make_by(plan: Plan) -> list[str]:
    """The same for a plan that holds such orders all the same, as one that keeps promises does.

    Once a `make_by` is missed, nothing but money makes the order hurry. So the planner needs a date that can be kept.
    """
    instance, plant, advice = plan.instance, plan.instance.plant, []
    late = [each for each in plan.bookings if each.misses_make_by]
    for booking in late[:MOST_SEARCHES]:
        order, index = booking.order, instance.index_of[booking.order.name]
        assert order.make_by is not None
        text = (
            f"Order '{order.name}' leaves the last stage at {shown(plant, booking.finish)}, after its make_by "
            f"{shown(plant, order.make_by, is_due=True)}."
        )
        if instance.open_quantities[index]:
            finish = min(booking.finish, _earliest_finish(instance, index, plan) or booking.finish)
            text += (
                f" The earliest found that costs no other order its promise or deadline is {shown(plant, finish)}. "
                "To hold it to that, move its make_by there, and plan again."
            )
        advice.append(text)
    return advice


def _earliest_finish(instance: Instance, index: int, start: Plan | None = None) -> int | None:
    """Among the required orders, without this one's `make_by`. Only its lateness costs anything.

    The others may do no worse by their deadlines and promises than in `start`.
    """
    order = instance.orders[index]
    urgent = replace(without_money(order), tardiness_cost=Fraction(60), promised=0, make_by=None)
    others = (without_money(each) for each in instance.orders if each.required and each is not order)
    required = replace(instance, orders=(urgent, *others))
    try:
        found = solve(
            replace(required, plant=without_changeover_costs(instance.plant)),
            time_limit=SEARCH_SECONDS,
            start_from=start.open_sequence if start else None,
        )
    except NoPlanError:
        return None
    except Interrupted:
        raise KeyboardInterrupt from None
    plan = walk(required, found.routes)
    if plan.missed or (start and plan.faults > start.faults):
        return None
    return next(each.finish for each in plan.bookings if each.order.name == order.name)
