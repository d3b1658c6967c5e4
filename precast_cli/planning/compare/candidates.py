"""What `compare` tries when it is given no scenario."""

from collections import Counter
from collections.abc import Mapping

from precast_cli.model.instance import Instance
from precast_cli.model.plan import Plan
from precast_cli.model.units import PoolKey
from precast_cli.planning import capacity
from precast_cli.planning.why.trail import Handover, Trail

# Each pool that is tried costs a search, and several plans. A large book gets fewer.
MOST_POOLS, FEWEST_POOLS, MOST_OPERATIONS = 24, 3, 120_000

LinePool = tuple[int, PoolKey]


def all_pools(book: Instance) -> list[LinePool]:
    """The stations and the resources that some order of the book can need."""
    pools = []
    for number, line in enumerate(book.plant.all_lines):
        made = [(order, own[number]) for order, own in zip(book.orders, book.choices, strict=True) if number in own]
        types = {order.type for order, _ in made}
        for stage, resource in capacity.pools_to_add_to(line.plant):
            if (
                any(minutes[stage] for _, minutes in made)
                if resource is None
                else any(map(line.plant.resources[resource].serves, types))
            ):
                pools.append((number, (stage, resource)))
    return pools


def most_pools(book: Instance) -> int:
    return max(FEWEST_POOLS, min(MOST_POOLS, MOST_OPERATIONS // max(1, book.piece_count * len(book.plant.stages))))


def waits_by_pool(plan: Plan) -> Counter[LinePool]:
    """The minutes on the orders' chains that go to waiting for each. Where chains meet, the time counts once."""
    trail, seen, waits = Trail(plan), set[Handover](), Counter[LinePool]()
    for booking in plan.bookings:
        handover: Handover | None = trail.end_of(booking)
        while handover and handover not in seen:
            seen.add(handover)
            spans, handover = trail.leg(handover)
            for span in spans:
                if span.holds:
                    waits[booking.line, span.holds] += span.end - span.start
    return waits


def most_waited_for(pools: list[LinePool], waits: Mapping[LinePool, int], count: int) -> list[LinePool]:
    return sorted(pools, key=lambda pool: -waits.get(pool, 0))[:count]
