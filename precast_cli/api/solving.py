"""The public `solve`: a search for the most money, or one that puts promises first."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from precast_cli.model.instance import Instance, check_solvable
from precast_cli.model.plan import Plan
from precast_cli.model.sequence import Entry
from precast_cli.outputs.reasons import late_promises_text
from precast_cli.planning import solve as searching
from precast_cli.planning.finishing import Finishing
from precast_cli.planning.make_by import advice_on_make_by
from precast_cli.planning.promises import late_promises
from precast_cli.planning.replanning.replan import improved
from precast_cli.planning.replanning.situation import Situation, Terms
from precast_cli.search.users import UsersAlgorithm
from precast_cli.support.errors import NoPlanError, wrong_argument

log = logging.getLogger("precast")


def solve(
    instance: Instance,
    algorithm: str | UsersAlgorithm = "AUTO",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    workers: int = 1,
    params: Mapping[str, Any] | None = None,
    start_from: Iterable[Entry] | None = None,
    keep_promises: bool = False,
    evaluations: int | None = None,
) -> Plan:
    """Search for the plan with the greatest total net revenue (TNR).

    Among plans that earn the same, it prefers one with fewer batches. The plan of `AUTO`, `EXACT` or `CPSAT` rejects no
    order that could simply be put in at a gain, unless the book has more than 2,000 pieces.

    Parameters
    ----------
    instance : Instance
        The orders and their plant, from `read_instance` or `generate`.
    algorithm : str or callable, default "AUTO"
        An algorithm's name, or your own function of `(instance, stop, rng, params)` that returns a sequence.
    time_limit : float, optional
        Seconds to search for. By default from 3 to 20, by the size of the book, and 60 for `EXACT` and `CPSAT`.
    iterations : int, optional
        A limit in place of `time_limit`, with which the same seed gives the same plan every time.
    seed : int, default 1
        For the algorithm's random numbers.
    workers : int, default 1
        How many cores to search on.
    params : dict, optional
        The algorithm's own parameters, such as `{"destroy": 6}`.
    start_from : list of str, optional
        A sequence that the plan must not be worse than, such as an earlier plan's `piece_sequence`. Its orders that
        the instance lacks are skipped.
    keep_promises : bool, default False
        By default, a promised order waits for another if that earns more, and a warning says so. With True, the plan
        misses as few deadlines as it can, then breaks as few promises, and only then looks at money. There is then
        always a plan, and its `status` is `infeasible` if it misses a deadline.
    evaluations : int, optional
        A limit in place of `time_limit`, on the number of candidate sequences that are scored or ruled out. With it,
        the article's algorithms give the same plan for the same seed on every machine.

    Returns
    -------
    Plan
        The best plan found. Its `status` is `optimal` only if that is proved.

    Raises
    ------
    InputError
        If an argument is bad, or the algorithm cannot plan this kind of plant.
    NoPlanError
        If no plan was found in which every required order meets its deadline.
    Interrupted
        On Ctrl-C during the search. It has the best plan so far.

    Examples
    --------
    >>> from precast_cli import evaluate, generate, solve
    >>> book = generate(12)
    >>> plan = solve(book, "HIG_LS2", iterations=20)
    >>> plan.tnr > evaluate(book).tnr
    True
    >>> evaluate(book, plan.sequence).tnr == plan.tnr
    True
    """
    check_solvable(instance)
    if not isinstance(keep_promises, bool):
        raise wrong_argument("keep_promises", keep_promises, "Give True or False.")
    options: dict[str, Any] = {"time_limit": time_limit, "iterations": iterations, "start_from": start_from}
    options |= {"seed": seed, "workers": workers, "params": params, "evaluations": evaluations}
    if instance.outset:  # It belongs to a replanned plan, and has its own rules on promises.
        return searching.solve(instance, algorithm, finishing=Finishing(), **options)
    if keep_promises and any(order.required for order in instance.orders):
        return improved(Situation(instance, None, 0, [], Terms()).kept, algorithm, **options)
    try:
        plan = searching.solve(instance, algorithm, finishing=Finishing(), **options)
    except NoPlanError as error:
        error.advice = advice_on_make_by(instance, error.orders)
        raise
    try:
        plan = replace(plan, late_promises=late_promises(plan))
    except KeyboardInterrupt:
        raise searching.Interrupted(plan) from None
    if plan.late_promises:
        log.warning(late_promises_text(plan))
    return plan
