"""Promises that no longer go with what the book says the customer wants."""

import logging

from precast_cli.model.calendar import DAY
from precast_cli.model.instance import Instance
from precast_cli.model.order import Order
from precast_cli.model.plant import Plant
from precast_cli.model.records import StoredOrder, StoredPlan
from precast_cli.planning.replanning.history import shown

log = logging.getLogger("precast")


def warn_of_changed_wishes(book: Instance, promised: Instance, stored: StoredPlan, shift: int) -> None:
    """`promised` is the book with the earlier plan's promises filled in."""
    plant = book.plant
    then = stored.calendars[None].given_to(plant, stored.start) if stored.calendars else None
    column = "its column 'promised'" + ", which needs 'format: 2' in the plant file" * (plant.format == 1)
    for given, order in zip(book.orders, promised.orders, strict=True):
        earlier = stored.accepted.get(order.name)
        if earlier is None or order.promised != earlier.due + shift:
            continue
        promise = shown(plant, earlier.due + shift, is_due=True)
        if changed := _changed(order, earlier, plant, then, shift):
            log.warning(
                f"Order '{order.name}': its {' and '.join(changed)} changed, but it stays promised for {promise}. "
                f"To move the promise, write the new date into {column}."
            )
        # The book's reader has warned of a promise that the book itself gives.
        if given.promised is None and order.deadline is not None and earlier.due + shift > order.deadline:
            log.warning(
                f"Order '{order.name}' is promised for {promise}, which is after its deadline, "
                f"{shown(plant, order.deadline, is_due=True)}. Move the deadline, or write an earlier date into "
                f"{column}."
            )


def _changed(order: Order, earlier: StoredOrder, plant: Plant, then: Plant | None, shift: int) -> list[str]:
    """A plan of format 1 records no wishes, but a date that it quoted lay between `due_min` and `due_max`."""
    if not earlier.wishes:
        due = earlier.due + shift
        return [] if order.due_min <= due <= order.due_max else ["due_min or due_max"]
    wishes = ((key, was, getattr(order, key)) for key, was in earlier.wishes.items())
    changed = [key for key, was, wish in wishes if not _is_same(was, wish, plant, then, shift)]
    follows = "due_min" in changed and order.due_max == order.due_min  # An empty `due_max` is the same as `due_min`.
    return [key for key in changed if not (follows and key == "due_max")]


def _is_same(was: int | None, wish: int | None, plant: Plant, then: Plant | None, shift: int) -> bool:
    """A date without a time is the end of that day's work. That moves with the hours, though the wish does not."""
    if was is None or wish is None or was + shift == wish:
        return (was is None) == (wish is None)
    if not plant.start:
        return False
    last = (wish - plant.midnight(0)) // DAY
    days = [day for day in range(last - 2, last + 1) if plant.day_end(day) == wish]
    if not (then and then.start):  # The earlier hours are not recorded, so any time of that day may have been its end.
        return any(plant.midnight(day) < was + shift <= max(wish, plant.midnight(day + 1)) for day in days)
    return any(then.day_end(day + (plant.start.date() - then.start.date()).days) == was for day in days)
