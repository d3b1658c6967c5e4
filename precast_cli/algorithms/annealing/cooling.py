"""How the temperature, the prices and the charges change during a round of annealing."""

from dataclasses import dataclass

import numpy as np

from precast_cli.algorithms.annealing import move_kernels as moves
from precast_cli.algorithms.annealing.chain_kernels import DRAWS, AnnealingStep
from precast_cli.algorithms.annealing.scales import Scales, between
from precast_cli.engine.arrays import Integers
from precast_cli.search.run import Search

USUAL_LINE, MOST_CROWDING = 30, 3.0  # Pieces, and times as many. On a long line, more orders wait for each piece.
# Pieces times stages, and times as hot. A move on a long line of many stages stirs more, so a round must start hotter.
USUAL_AREA, MOST_STIRRING = 3000, 3.0
USUAL_ORDER = 3.5  # Pieces. Smaller orders need less heat to come and go.
WAIT_CHANGES = 0.07  # The share of batches.
ROOMY_REACH = 200
_STEPS = (np.arange(DRAWS) + 0.5) / DRAWS
PROHIBITIVE = 1000.0  # A charge that no move can pay.


@dataclass(frozen=True)
class Curve:
    """A pair is a value at progress 0 and at 1. `benchmarks/tuning.py` shows what each field buys."""

    temperature: tuple[float, float] = 0.18, 0.011  # In a piece's profits.
    changeover_temperature: tuple[float, float] = 0.3, 0.028  # The same, where a move can cost several changeovers.
    roomy_temperature: tuple[float, float] = 2.5, 0.15  # At most, in delay costs, if there is room for every order.
    quench_from: float = 0.95  # From here on, the temperature falls twenty times further.
    late_price: tuple[float, float] = 0.04, 1.0  # Of a late minute, in what a minute at the busiest stage earns.
    part_charge: tuple[float, float] = 0.06, 1.3  # For an order that is held in part.
    drop_at: float = 0.85  # Groups that are unfinished or late go, while there is heat to fill their place.
    whole_from: float = 0.91  # And here for the last time.
    split_charge: tuple[float, float] = 0.3, 5.0  # For an order on two lines, which has the moulds of both.
    gathered_from: float = 0.64  # Each order then goes to one line.
    most_weight: float = 50.0  # What stays late or unfinished weighs more and more, up to this.
    exchanges: float = 0.5  # The share of batches that take pieces in or out.
    roomy_exchanges: float = 0.03
    crossings: float = 0.15  # The share that send pieces to another line.
    reach: float = 22  # The farthest that a move takes a piece, unless there is room for every order.
    profit_bias: float = 0.2  # At first. Random moves drop a piece far more easily than they find room for one.
    relief: float = 0.25  # In a piece's profits. See `AnnealingStep`.


CURVE = Curve()


class Cooling:
    """The curve on one book's scale."""

    def __init__(self, search: Search) -> None:
        scales, pieces = Scales.of(search), max(1, search.instance.piece_count)
        self.curve = CURVE
        hot, cold = CURVE.changeover_temperature if search.has_changeovers else CURVE.temperature
        size = min(1.0, pieces / len(search.instance) / USUAL_ORDER)
        self._temperature = hot * size, cold * size
        self.piece_minutes = scales.piece_minutes
        self._may_wait, self._line_length = search.may_wait, pieces / len(search.lines)
        # Where orders must be made whatever they earn, a piece's delay is what is at stake.
        self._worth = max(1.0, scales.profits.sum() / pieces, float((scales.delay_costs * search.required).mean()))
        self._minute_worth = self._worth / scales.piece_minutes
        costs = scales.delay_costs[scales.delay_costs > 0]
        crowding = min(MOST_CROWDING, max(1.0, self._line_length / USUAL_LINE))
        delay_cost = crowding * (float(costs.mean()) if len(costs) else self._worth)
        stirring = min(MOST_STIRRING, max(1.0, self._line_length * search.tables.stage_count / USUAL_AREA))
        hot, cold = CURVE.roomy_temperature
        self._roomy_temperature = delay_cost * hot * stirring, delay_cost * cold
        self.order_worth = np.maximum(scales.profits, self._worth * search.quantities * search.required)

    def kinds(self, is_roomy: bool, crosses: bool) -> Integers:
        """The kinds of batch to draw from."""
        curve = self.curve
        exchanges, crossings = curve.roomy_exchanges if is_roomy else curve.exchanges, curve.crossings * crosses
        groups = (
            (moves.ROOMY_REORDERINGS if is_roomy else moves.REORDERINGS, (1 - exchanges) * (1 - crossings)),
            (moves.EXCHANGES, exchanges * (1 - crossings)),
            (moves.ROOMY_CROSSINGS if is_roomy else moves.CROSSINGS, crossings),
            ({moves.WAITS: 1.0}, WAIT_CHANGES * self._may_wait),
        )
        shares = {kind: share * part for kinds, share in groups for kind, part in kinds.items()}
        ends = np.cumsum(list(shares.values()))
        return np.asarray(np.take(list(shares), np.searchsorted(ends, _STEPS * ends[-1])))

    def distances(self, is_roomy: bool) -> Integers:
        """Those to draw from. Short ones are likelier."""
        reach = min(ROOMY_REACH if is_roomy else self.curve.reach, self._line_length)
        return np.asarray(max(2, reach) ** _STEPS, np.int64)

    def step(self, progress: float, is_roomy: bool) -> AnnealingStep:
        curve = self.curve
        temperature = usual = self._worth * between(*self._temperature, progress)
        if is_roomy:
            temperature = min(usual, between(*self._roomy_temperature, progress))
        scale = temperature / usual  # Charges and prices work against the heat, so they fall with it.
        quenched = (progress - curve.quench_from) / (1 - curve.quench_from) if progress > curve.quench_from else 0

        def charge(ends: tuple[float, float], until: float) -> float:
            return scale * between(*ends, progress / until) if progress < until else PROHIBITIVE

        return AnnealingStep(
            temperature=temperature * between(1, 0.05, quenched),
            price=scale * self._minute_worth * between(*curve.late_price, progress),
            part_charge=charge(curve.part_charge, curve.whole_from),
            split_charge=charge(curve.split_charge, curve.gathered_from),
            profit_bias=curve.profit_bias * max(0.0, 1 - progress / curve.whole_from),
            relief=curve.relief * self._worth,
        )
