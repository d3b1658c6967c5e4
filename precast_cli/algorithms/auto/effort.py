"""How AUTO shares out its limit."""

import math
from dataclasses import dataclass

from precast_cli.search.stop import Stop


@dataclass(frozen=True)
class Effort:
    """Shares are of the run's limit, and sizes are numbers of pieces."""

    # A run that counts iterations is planned as if each took this long.
    seconds_per_iteration: float = 0.001

    # Up to this size, a narrow pass with no bound is often a proof, and saves all the rest.
    quick_proof_up_to: int = 12
    quick_proof_width: int = 2000
    quick_proof_share: float = 0.2

    # Up to this size, EXACT is likely to end in a proof, so its first plan gets little time.
    sure_proof_up_to: int = 22

    # In a replanning, deadlines rank above money, so saving them may take this much.
    mending_share: float = 0.4

    # Beyond this size, a proof hardly ever fits into a usual limit.
    proof_up_to: int = 24
    # A proof prunes by the best plan, so a brief anneal first pays for itself. That anneal must not crowd it out.
    warm_up_seconds_per_order: float = 0.01
    most_warm_up_share: float = 0.15
    warm_up_regime: int = 1  # Stricter on deadlines than the first, as suits a single short round.
    # A pass that cannot finish is wasted, so its width follows the time. The memory suits a planner's laptop.
    proof_labels_per_second: int = 20_000
    proof_memory_mb: int = 200
    proof_until_share: float = 0.5  # If it fails, half the time is still left for the plan.

    # The bound of a usual book converges in about this long, which a short run should afford it.
    bound_seconds: float = 0.4
    # It improves no plan, so it gets little of a long run, and never much of a short one.
    least_bound_share: float = 0.08
    most_bound_share: float = 0.25
    # A small book's bound gains little after so many steps.
    least_bound_steps: int = 700
    bound_steps_per_second: int = 50
    most_bound_steps: int = 3000

    # Beam search and annealing each get a try: narrow beams, a wider one, and a round from the best of them.
    # These shares are of the time for the two.
    guide_share: float = 0.1
    beam_try_share: float = 0.13
    annealing_try_share: float = 0.09
    # Annealing's gain would also come on top of a wider beam, so it must be this many times the last widening's.
    annealing_lead: float = 3.0
    # If it is not, the widest beam gets this share of the rest, and cool rounds polish its plan.
    widest_beam_share: float = 0.82
    stalled_beam_share: float = 0.45  # If neither gained anything, whole rounds of annealing get the rest.
    beam_memory_mb: int = 150
    polishing_warmths: tuple[float, ...] = (0.5, 0.3)

    # A thorough round takes this long at this size. The need grows with the square of the size.
    round_seconds: float = 2.0
    round_size: int = 70
    # With time to spare, longer rounds beat more of them: their number grows with the root of the time.
    rounds_growth: float = 2.0
    # Time to spare also buys more chains: a block of them for each so many thorough rounds, within reason.
    rounds_per_block: int = 2
    most_blocks: int = 8
    # Too little time cannot undo a melting, so a hurried round starts part of the way down its cooling curve.
    warmth_of_one_round: float = 1.4
    warmth_per_log_rounds: float = 0.1
    least_warmth: float = 0.4

    # Refining must keep the plans' outline, so it starts about halfway down, each time at another point.
    refining_warmths: tuple[float, ...] = (0.55, 0.7, 0.45)
    # The more rounds there were, the more is to gain from letting their plans compete.
    rounds_per_refining: int = 3
    least_elite: int = 2
    refining_from_rounds: float = 0.5  # With less time than this, the one round needs it all.
    refining_share: float = 0.1
    share_per_refining: float = 0.05

    # With several lines, this share goes to rounds on one line or, this often, on a pair.
    lines_share: float = 0.65
    pair_share: float = 0.5
    seconds_per_piece: float = 0.003
    most_lines_share: float = 0.1
    lines_warmths: tuple[float, ...] = (0.6, 0.75, 0.9)

    # Fitting in the rejected orders takes an insert scan for each, which grows with the square of the size.
    fitting_seconds_per_square: float = 1e-7
    least_fitting_share: float = 0.002
    most_fitting_share: float = 0.03

    def seconds(self, stop: Stop) -> float:
        iterations = stop.iteration_limit
        return stop.time_limit if iterations is None else (iterations + 1) * self.seconds_per_iteration

    def warm_up_share(self, stop: Stop, size: int) -> float:
        return min(self.most_warm_up_share, self.warm_up_seconds_per_order * size / self.seconds(stop))

    def bound_share(self, stop: Stop) -> float:
        return max(self.least_bound_share, min(self.most_bound_share, self.bound_seconds / stop.time_limit))

    def bound_steps(self, stop: Stop) -> int:
        steps = min(self.most_bound_steps, self.bound_steps_per_second * self.seconds(stop))
        return max(self.least_bound_steps, int(steps))

    def fitting_share(self, stop: Stop, size: int) -> float:
        needed = self.fitting_seconds_per_square * size**2 / self.seconds(stop)
        return min(self.most_fitting_share, needed + self.least_fitting_share)

    def rounds(self, stop: Stop, size: int, end: float) -> "Rounds":
        """The annealing that fits between now and the share `end`."""
        begin = stop.share
        thorough = self.seconds(stop) * max(0.0, end - begin) / (self.round_seconds * (size / self.round_size) ** 2)
        count = max(1, min(round(thorough), round(self.rounds_growth * (1 + math.sqrt(thorough)))))
        warmth = self.warmth_of_one_round + self.warmth_per_log_rounds * math.log(thorough + 1e-9)
        refinings = math.ceil(count / self.rounds_per_refining) if thorough > self.refining_from_rounds else 0
        warmths = self.refining_warmths[:refinings]
        middle = end - (end - begin) * (self.refining_share + self.share_per_refining * len(warmths) if warmths else 0)
        return Rounds(
            ends=_evenly(begin, middle, count),
            warmth=min(1.0, max(self.least_warmth, warmth)),
            blocks=max(1, min(self.most_blocks, int(thorough / count / self.rounds_per_block))),
            refinings=list(zip(_evenly(middle, end, len(warmths)), warmths, strict=True)),
            elite=self.least_elite + count // self.rounds_per_refining,
        )


@dataclass(frozen=True)
class Rounds:
    """One run's annealing. Each round ends at a share of the limit."""

    ends: list[float]
    warmth: float
    blocks: int
    refinings: list[tuple[float, float]]  # The end and the warmth of each.
    elite: int  # How many of the best plans a refining round starts from.


def _evenly(begin: float, end: float, count: int) -> list[float]:
    return [begin + (end - begin) * (number + 1) / count for number in range(count)]
