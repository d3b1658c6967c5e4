"""The kernels' whole numbers for money, and the way back."""

from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from precast_cli.model.evaluator import booking_of, last_pieces
from precast_cli.model.instance import Instance, Order
from precast_cli.model.money import WIDE_LIMIT, can_be_missed, largest_sum, most_fines, most_revenue, tnr_spread
from precast_cli.support.errors import InputError


@dataclass(frozen=True)
class Scale:
    """Money is counted in the largest unit that makes every amount a whole number."""

    unit: Fraction
    bonus: int  # Added to the profit of a required order that has a deadline. It outweighs any difference in TNR.
    total_bonus: int
    total_profit: int
    largest: int  # No value in a search is further from 0.
    # In a replanning: what a broken promise and a missed deadline cost, and what the fixed orders earn.
    fine: int = 0
    deadline_fine: int = 0
    settled: Fraction = Fraction(0)

    @classmethod
    def of(cls, instance: Instance) -> "Scale":
        orders = instance.orders
        amounts = {amount for order in orders for amount in (order.profit, *order.line_costs.values())}
        changeovers = instance.plant.changeovers
        amounts |= {cost for each in changeovers for cost in (each.cost, *(row[3] for row in each.pairs()))}
        amounts |= {cost / 60 for order in orders for cost in (order.tardiness_cost, order.quote_cost)}
        unit = Fraction(gcd(*(a.numerator for a in amounts)) or 1, lcm(*(a.denominator for a in amounts)))
        largest = int(largest_sum(instance) / unit) + len(instance) + 1
        if largest >= WIDE_LIMIT:
            raise InputError(f"{instance.name}: the amounts have too many digits to add up exactly. Round them.")
        profits = [most_revenue(instance, order) for order in orders]
        bonus, total_profit = int(tnr_spread(instance) / unit) + 1, int(sum(profits) / unit)
        if not instance.outset:
            return cls(unit, bonus, bonus * sum(map(can_be_missed, orders)), total_profit, largest)
        # Only on a huge book is there no room for the whole spread, and even then a fine is far above any real gain.
        fine = max(1, min(bonus, (WIDE_LIMIT - largest) // (2 * most_fines(instance))))
        finished = (last for index, last in last_pieces(instance).items() if not instance.open_quantities[index])
        settled = sum((booking_of(instance.plant, last).net_revenue for last in finished), Fraction(0))
        settled -= sum(piece.changeover_cost for piece in instance.fixed_pieces)
        open_profit = sum(profit for profit, left in zip(profits, instance.open_quantities, strict=True) if left)
        return cls(unit, 0, 0, int(open_profit / unit), largest, fine, fine * (len(instance.outset.holds) + 1), settled)

    def units(self, amount: Fraction | int) -> int:
        return amount.numerator * self.unit.denominator // (amount.denominator * self.unit.numerator)

    def per_minute(self, cost_per_hour: Fraction) -> int:
        return self.units(cost_per_hour) // 60

    def bonus_of(self, order: Order) -> int:
        return self.bonus * can_be_missed(order)

    def tnr(self, value: int) -> Fraction:
        """The TNR of a sequence that holds every required order, and has no fines."""
        return (value - self.total_bonus) * self.unit + self.settled

    @property
    def most_without_a_required_order(self) -> int:
        return self.total_bonus + self.total_profit - self.bonus if self.bonus else -WIDE_LIMIT

    def misses(self, value: int) -> int:
        """How many required orders a sequence of this value lacks."""
        return (self.total_bonus + self.total_profit - value) // self.bonus if self.bonus else 0
