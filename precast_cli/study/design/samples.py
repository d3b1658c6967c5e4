"""The orders that a report draws as examples."""

from itertools import combinations

from precast_cli.model.instance import Instance, Order
from precast_cli.study.folder.manifest import SampleOrder

SAMPLES_AMONG = 20


def samples_of(instance: Instance) -> list[SampleOrder]:
    """Up to three orders for Figure 2, of different types if it can be, and far apart in both profit and cost."""

    def spread(orders: tuple[Order, ...]) -> tuple[int, float]:
        pairs = list(combinations(orders, 2))
        profit_gap = min((abs(float(one.profit - other.profit)) for one, other in pairs), default=0)
        cost_gap = min((abs(float(one.tardiness_cost - other.tardiness_cost)) for one, other in pairs), default=0)
        return len({order.type or order.name for order in orders}), profit_gap * cost_gap

    chosen = max(combinations(instance.orders[:SAMPLES_AMONG], min(3, len(instance))), key=spread)
    return [
        SampleOrder(
            label=f"Type {order.type}" if order.type else f"Order {order.name}",
            profit=float(order.profit),
            tardiness_cost=float(order.tardiness_cost),
            due_min=order.due_min / 60,
            due_max=order.due_max / 60,
            quote_cost_from=instance.plant.quote_cost_from,
        )
        for order in sorted(chosen, key=lambda order: -order.profit)
    ]
