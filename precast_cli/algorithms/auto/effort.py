"""How AUTO and EXACT share out their limit. `benchmarks/tuning.py` shows what each field buys."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    """Shares are of the run's limit, and sizes are those of `proof_size`."""

    quick_proof_size: float = 13  # Up to here, a narrow pass with no prices is often a proof, and saves all the rest.
    proof_size: float = 24  # Beyond this, a proof hardly ever fits into a usual limit.
    proof_share: float = 0.5  # If the proof fails, the rest is left for the plan.
    mending_share: float = 0.4  # In a replanning, deadlines rank above money, so saving them may take this much.
    # The bound improves no plan, so it gets little of a long run. A short one gives it the time that it needs.
    bound_share: float = 0.08
    bound_seconds: float = 0.4
    trial_share: float = 0.1  # For narrow beams, for a wider one, and for annealing to be set against them.
    beams_entry: float = 0.7  # On a roomy book, the first beams must gain this share of what annealing gains.
    widest_beam_share: float = 0.75  # Of the time after the trials, if widening pays most.
    knockout_share: float = 0.5  # Of the time for annealing: for cooler rounds from the best plans of the others.
    lines_share: float = 0.65  # Of the same: for short rounds on one or two lines, if orders compete for several.
    fitting_share: float = 0.01  # For a last look at the rejected orders.


EFFORT = Effort()
