"""How the temperature, the prices and the charges change during a round of annealing pieces."""

from dataclasses import dataclass

from precast_cli.algorithms.auto.pieces.anneal_kernels import Climate
from precast_cli.algorithms.auto.pieces.stakes import Stakes


@dataclass(frozen=True)
class Curve:
    """What changes during a round. Each pair is a first and a last value, with a constant factor between."""

    temperature: tuple[float, float] = 0.3, 0.01  # Shares of a piece's profit.
    # If there is room for every order, only delays count, and the temperature is at most these shares of one.
    roomy_temperature: tuple[float, float] = 2.5, 0.15
    quench: tuple[float, float] = 0.9, 0.05  # From here on, the temperature falls to this share of the curve's.
    price: tuple[float, float] = 0.1, 3.0  # Of a late minute, in what a minute on the busiest stage earns.
    replanning_price: float = 10.0  # Times that. Promises leave so little slack that lateness must not spread.
    rigidity: tuple[float, float] = 0.08, 4.0
    greed: float = 0.3
    # Groups that are still unfinished or late are dropped at each of these, while there is heat to fill their place.
    drops: tuple[float, ...] = (0.65,)
    whole_from: float = 0.8  # And here for the last time.
    # A split order has the moulds of two lines, which is worth much. So its charge is higher, and it is gathered early.
    split_rigidity: tuple[float, float] = 0.3, 6.0
    gathered_from: float = 0.5
    # What stays late, or unfinished, weighs e times more with each such share of the curve, up to a limit.
    pressing: tuple[float, float] = 0.07, 0.3
    most_weight: float = 50.0
    last_rigidity: float = 1000.0
    # Shares of the moves: those that take pieces in or out, the same if there is room for all, and those between lines.
    exchanges: float = 0.32
    roomy_exchanges: float = 0.02
    crossings: float = 0.3
    patience: float = 2.0  # See `Climate`.
    roomy_patience: float = 5.0
    relief: float = 0.5  # Of a piece's profit. See `Climate`.

    def climate(self, stage: float, stakes: Stakes, is_roomy: bool, crosses: bool, is_replanning: bool) -> Climate:
        """`stage` goes from 0 to 1."""
        temperature = usual = stakes.worth * _between(self.temperature, stage)
        if is_roomy:
            temperature = min(usual, stakes.delay * _between(self.roomy_temperature, stage))
        scale = temperature / usual  # Charges and prices work against the heat, so they fall with it.
        quench_from, last_share = self.quench
        strictness = self.replanning_price if is_replanning else 1.0

        def rigidity(ends: tuple[float, float], until: float) -> float:
            return scale * _between(ends, stage / until) if stage < until else self.last_rigidity

        return Climate(
            temperature=temperature * _between((1, last_share), max(0.0, stage - quench_from) / (1 - quench_from)),
            price=scale * stakes.minute_worth * _between(self.price, stage) * strictness,
            greed=self.greed * max(0.0, 1 - stage / self.whole_from),
            rigidity=rigidity(self.rigidity, self.whole_from),
            split_rigidity=rigidity(self.split_rigidity, self.gathered_from),
            exchanges=self.roomy_exchanges if is_roomy else self.exchanges,
            crossings=self.crossings * crosses,
            patience=self.roomy_patience if is_roomy else self.patience,
            relief=self.relief * stakes.worth,
        )


def _between(ends: tuple[float, float], progress: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** progress)
