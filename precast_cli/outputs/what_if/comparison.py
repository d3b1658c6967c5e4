"""The result of `compare`."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from precast_cli.model.plan import Plan

if TYPE_CHECKING:  # It loads the solver, which `why` does without.
    from precast_cli.planning.compare.cases import Case


@dataclass(frozen=True)
class Outcome:
    """What the plant earns as it is, or in one scenario. Its figures are None if no plan holds all required orders.

    Attributes
    ----------
    name : str
        The scenario's, or `base`.
    tnr : float or None
        The total net revenue of the best plan found.
    gain : float or None
        That less the base's. None if either has no plan.
    cost : float
        What the scenario says that it costs.
    gain_less_cost : float or None
        The one less the other.
    accepted, late, missed_deadlines : int or None
        How many orders the plan accepts, how many of them are late, and how many miss a deadline.
    proved : bool
        Whether it is proved that the plan is optimal, or that there is none.
    unplaced : tuple of str
        If there is no plan: the required orders that do not fit.
    plan : Plan or None
        The plan itself.
    """

    name: str
    tnr: float | None
    gain: float | None
    cost: float
    gain_less_cost: float | None
    accepted: int | None
    late: int | None
    missed_deadlines: int | None
    proved: bool
    unplaced: tuple[str, ...] = ()
    plan: Plan | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Comparison:
    """What each change to the plant is worth. `compare` returns one.

    Attributes
    ----------
    base : Outcome
        The plant as it is.
    scenarios : tuple of Outcome
        In the order in which they were given. The changes that `compare` chose itself are ranked, the best first.
    bottleneck : str or None
        If `compare` chose the changes: the station or resource of which one more helps most. None if none helps.
    longest_wait : str or None
        If `compare` chose the changes: the station or resource for which the base's orders wait longest.
    untried : int
        How many stations and resources were left out, because the plant has too many to try them all.
    is_ranked : bool
        Whether `compare` chose the changes.
    is_complete : bool
        False if Ctrl-C ended the searches early.
    tied_with : tuple of str
        The other stations and resources of which one more helps just as much as at the bottleneck.
    """

    base: Outcome
    scenarios: tuple[Outcome, ...]
    bottleneck: str | None = None
    longest_wait: str | None = None
    untried: int = 0
    is_ranked: bool = False
    is_complete: bool = True
    tied_with: tuple[str, ...] = ()


def outcome_of(name: str, cost: float, case: "Case", base: "Case") -> Outcome:
    if not (plan := case.best):
        unplaced, proved = (case.failure.orders, case.failure.proved) if case.failure else ((), False)
        return Outcome(name, None, None, cost, None, None, None, None, proved, unplaced)
    gain = float(plan.exact_tnr - base.best.exact_tnr) if base.best else None
    net = None if gain is None else round(gain - cost, 9)
    counts = len(plan.bookings), sum(each.tardiness > 0 for each in plan.bookings), len(plan.missed_deadlines)
    return Outcome(name, plan.tnr, gain, cost, net, *counts, case.is_proved, plan=plan)
