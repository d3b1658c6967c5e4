"""Why an order is late, in a few words."""

from precast_cli.model.plan import Plan
from precast_cli.model.plant import Plant
from precast_cli.model.units import PoolKey
from precast_cli.planning.why.causes import Cause, CauseKind, main_causes

_FEW_WORDS: dict[CauseKind, str] = {
    "work": "Its own work takes too long",
    "release": "Released too late",
    "lead": "Its lead time",
    "window": "{} missed the day's window",
    "changeover": "Changeovers at {}",
    "closure": "A closure",
    "holiday": "A holiday",
    "station": "Queue at {}",
    "resource": "Waits for {}",
    "ahead": "Behind other orders",
    "release_ahead": "Behind an order that is released later",
    "overdue": "Overdue when the plan starts",
    "past": "Made before the replanning",
}


def late_causes(plan: Plan) -> dict[str, str]:
    """By the name of each order that is late, or misses its deadline or its `make_by`: its main cause."""
    lines, causes = plan.instance.plant.all_lines, main_causes(plan)
    late = (booking for booking in plan.bookings if booking.order.name in causes)
    return {each.order.name: few_words(causes[each.order.name], lines[each.line].plant) for each in late}


def few_words(cause: Cause, plant: Plant) -> str:
    """`plant` is the line's own."""
    return _FEW_WORDS[cause.kind].format(pool_name(plant, cause.pool) if cause.pool else "")


def pool_name(plant: Plant, pool: PoolKey) -> str:
    """The name of the resource, or of the stage whose stations these are."""
    stage, resource = pool
    return plant.stages[stage].name if resource is None else plant.resources[resource].name
