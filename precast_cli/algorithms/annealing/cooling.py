"""How the temperature, the prices and the charges change during a round of annealing."""

from dataclasses import dataclass

import numpy as np

from precast_cli.algorithms.annealing.anneal_kernels import AnnealingStep
from precast_cli.algorithms.annealing.scales import Scales, between
from precast_cli.search.run import Search

USUAL_LINE, MOST_CROWDING = 30, 3.0  # Pieces, and times as many. On a long line, more orders wait for each piece.
WAIT_CHANGES = 0.08  # The share of moves.
PROHIBITIVE = 1000.0  # A charge that no move can pay.


@dataclass(frozen=True)
class Curve:
    """A pair is a value at progress 0 and at 1. `benchmarks/tuning.py` shows what each field buys."""

    temperature: tuple[float, float] = 0.3, 0.01  # In a piece's profits.
    changeover_temperature: tuple[float, float] = 0.45, 0.05  # The same, where a move can cost several changeovers.
    roomy_temperature: tuple[float, float] = 2.5, 0.15  # At most, in delay costs, if there is room for every order.
    quench_from: float = 0.9  # From here on, the temperature falls twenty times further.
    late_price: tuple[float, float] = 0.1, 3.0  # Of a late minute, in what a minute at the busiest stage earns.
    part_charge: tuple[float, float] = 0.08, 4.0  # For an order that is held in part.
    drop_at: float = 0.65  # Groups that are unfinished or late go, while there is heat to fill their place.
    whole_from: float = 0.8  # And here for the last time.
    split_charge: tuple[float, float] = 0.3, 6.0  # For an order on two lines, which has the moulds of both.
    gathered_from: float = 0.5  # Each order then goes to one line.
    most_weight: float = 50.0  # What stays late or unfinished weighs more and more, up to this.
    exchanges: float = 0.32  # The share of moves that take pieces in or out.
    roomy_exchanges: float = 0.02
    crossings: float = 0.3  # The share that send pieces to another line.
    patience: float = 2.0  # See `AnnealingStep`.
    roomy_patience: float = 5.0
    relief: float = 0.5  # In a piece's profits. See `AnnealingStep`.


CURVE = Curve()


class Cooling:
    """The curve on one book's scale."""

    def __init__(self, search: Search) -> None:
        scales, pieces = Scales.of(search), max(1, search.instance.piece_count)
        self.curve = CURVE
        self._temperature = CURVE.changeover_temperature if search.has_changeovers else CURVE.temperature
        self._may_wait = search.may_wait
        # Where orders must be made whatever they earn, a piece's delay is what is at stake.
        self._worth = max(1.0, scales.profits.sum() / pieces, float((scales.delay_costs * search.required).mean()))
        self._minute_worth = self._worth / scales.piece_minutes
        costs = scales.delay_costs[scales.delay_costs > 0]
        crowding = min(MOST_CROWDING, max(1.0, pieces / len(search.lines) / USUAL_LINE))
        self._delay_cost = crowding * (float(costs.mean()) if len(costs) else self._worth)
        self.order_worth = np.maximum(scales.profits, self._worth * search.quantities * search.required)

    def step(self, progress: float, is_roomy: bool, crosses: bool) -> AnnealingStep:
        curve = self.curve
        temperature = usual = self._worth * between(*self._temperature, progress)
        if is_roomy:
            temperature = min(usual, self._delay_cost * between(*curve.roomy_temperature, progress))
        scale = temperature / usual  # Charges and prices work against the heat, so they fall with it.
        quenched = (progress - curve.quench_from) / (1 - curve.quench_from) if progress > curve.quench_from else 0

        def charge(ends: tuple[float, float], until: float) -> float:
            return scale * between(*ends, progress / until) if progress < until else PROHIBITIVE

        return AnnealingStep(
            temperature=temperature * between(1, 0.05, quenched),
            price=scale * self._minute_worth * between(*curve.late_price, progress),
            part_charge=charge(curve.part_charge, curve.whole_from),
            split_charge=charge(curve.split_charge, curve.gathered_from),
            exchanges=curve.roomy_exchanges if is_roomy else curve.exchanges,
            crossings=curve.crossings * crosses,
            wait_changes=WAIT_CHANGES * self._may_wait,
            patience=curve.roomy_patience if is_roomy else curve.patience,
            relief=curve.relief * self._worth,
        )
