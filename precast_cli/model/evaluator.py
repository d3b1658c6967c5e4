"""The plain evaluator. It makes every plan that users see, and checks the kernels."""

from collections.abc import Iterable

from precast_cli.model.due_dates import due_by_rule, net_revenue
from precast_cli.model.instance import Instance, Order, check_instance
from precast_cli.model.plan import Booking, Plan
from precast_cli.model.plant import Kind, Plant


def book(plant: Plant, order: Order, previous: Booking | None) -> Booking:
    """Make `order` next after `previous`, and quote its best due date."""
    ready, ends = [], []
    moment = 0
    for position, stage in enumerate(plant.stages):
        if previous and stage.kind is not Kind.CURING:
            moment = max(moment, previous.stage_ends[position])
        ready.append(moment)
        moment = plant.leave(stage, moment, order.minutes[position])
        ends.append(moment)
    due = due_by_rule(order, moment, plant.due_step)
    return Booking(order, tuple(ready), tuple(ends), due, net_revenue(order, moment, due))


def meets_deadline(booking: Booking) -> bool:
    return booking.order.deadline is None or booking.completion <= booking.order.deadline


def is_acceptable(booking: Booking) -> bool:
    return meets_deadline(booking) and (booking.order.required or booking.net_revenue > 0)


def evaluate(instance: Instance, sequence: Iterable[str | int] | None = None) -> Plan:
    """Algorithm 1: walk a sequence of order names or indices (default: file order), accepting what pays.

    Orders left out are rejected.
    """
    check_instance(instance)
    bookings: list[Booking] = []
    for index in range(len(instance)) if sequence is None else instance.indices(sequence):
        booking = book(instance.plant, instance.orders[index], bookings[-1] if bookings else None)
        if is_acceptable(booking):
            bookings.append(booking)
    return Plan(instance, tuple(bookings))
