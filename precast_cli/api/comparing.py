"""`compare`: from a book, its plant and some scenarios to what each is worth."""

import logging
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

from precast_cli.api.replanning import Earlier, Moment, read_floor
from precast_cli.model.instance import Instance, check_solvable
from precast_cli.model.scenario import Scenario
from precast_cli.outputs.what_if.comparison import Comparison, outcome_of
from precast_cli.outputs.what_if.measures import addition_name, pool_on_line
from precast_cli.planning import capacity
from precast_cli.planning.compare import candidates
from precast_cli.planning.compare.cases import Case, Effort, Rivalry
from precast_cli.planning.replanning.situation import Situation, Terms
from precast_cli.planning.solve import check_limits
from precast_cli.support.errors import InputError, wrong_argument
from precast_cli.support.messages import messages_held

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger("precast")


class ComparisonInterrupted(KeyboardInterrupt):
    def __init__(self, comparison: Comparison) -> None:
        super().__init__()
        self.comparison = comparison


def compare(
    instance: Instance,
    scenarios: Iterable[Scenario] | None = None,
    earlier: Earlier = None,
    *,
    now: Moment | None = None,
    progress: "str | PathLike[str] | pd.DataFrame | None" = None,
    break_promises: bool = False,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    workers: int = 1,
    **reading: Any,
) -> Comparison:
    """Find what changes to the plant are worth, by planning the same book with and without each.

    The searches start from each other's plans, so a change that does nothing gains exactly 0, and one under which the
    base's plan is as good as before never loses. Books of up to 12 pieces get the exact solver.

    Parameters
    ----------
    instance : Instance
        The order book and the plant as they stand today.
    scenarios : list of Scenario, optional
        From `read_scenario`, or built by a program. Without any, it tries one more of each resource and station, an
        hour more a day and the next Saturday, ranks them, and names the bottleneck.
    earlier : Plan or path, optional
        The plan that has been followed so far. Each plant is then planned as `replan` would: work that has begun stays,
        and the earlier quotes are promises. Without `earlier`, `now` and `progress`, each is planned as `solve` would.
    now : datetime, str or float, optional
        A date and time, or hours from hour 0. By default, the moment at which the earlier plan was made.
    progress : path or DataFrame, optional
        What really happened to the orders that did not go to plan.
    break_promises : bool, default False
        Let money alone decide whether a promised order waits.
    time_limit : float, optional
        Seconds, for all searches together. By default up to 5 for each plant and 40 in all, or 60 for a small book,
        whose searches end as soon as they have their proofs.
    iterations : int, optional
        A limit for each search in place of `time_limit`, with which the same seed gives the same answer every time.
    seed, workers
        As for `solve`.
    **reading
        The keywords of `read_instance` that settle how `progress` and `now` are read, such as `date_order`.

    Returns
    -------
    Comparison
        An `Outcome` for the base, and one for each scenario.

    Raises
    ------
    InputError
        If an argument or a file is bad, or the earlier plan does not fit one of the plants.
    NoPlanError
        If no plan holds every required order, in the base or in any scenario.
    KeyboardInterrupt
        On Ctrl-C. If the base had a plan by then, the attribute `comparison` has the figures so far.

    Examples
    --------
    >>> from dataclasses import replace
    >>> from precast_cli import Scenario, compare, generate
    >>> book = generate(8)
    >>> longer = Scenario("10 h shifts", replace(book, plant=replace(book.plant, shift=600)), cost=500)
    >>> first, second = compare(book, [longer, Scenario("no change", book)], iterations=10).scenarios
    >>> first.gain > 0, first.proved, second.gain
    (True, True, 0.0)
    """
    check_solvable(instance)
    check_limits(time_limit, iterations, seed, workers)
    given, effort = _checked(scenarios), Effort(time_limit, iterations, seed, workers)

    def case_of(book: Instance, moment: Moment | None) -> Case:
        stored, minute, rows, delivered = read_floor(book, earlier, moment, progress, reading)
        if earlier is None and now is None and progress is None:
            return Case(book)
        kept = Situation(book, stored, minute, rows, Terms(break_promises=break_promises), delivered).kept
        return Case(kept.instance, kept)

    def entry_of(name: str, book: Instance, cost: float = 0.0, pool: str | None = None) -> _Entry:
        """It has the base's moment, which may be the clock's. What there is to say of the earlier plan is said once."""
        has_moved = base.instance.outset and book.plant.start != instance.plant.start
        moment = instance.plant.wall_clock(base.instance.now) if has_moved else None
        try:
            with messages_held():
                return _Entry(name, cost, rivalry.join(case_of(book, moment or f"{base.instance.now} min")), pool)
        except InputError as error:
            raise InputError(*(f"With '{name}': {each}" for each in error.problems)) from None

    base = case_of(instance, now)
    if base.instance.now and earlier is None and progress is None:
        log.warning(
            "With no earlier plan and no progress file, nothing counts as made or begun before --now. "
            "To go on from a plan, add --from."
        )
    pools = [] if given else candidates.all_pools(instance)
    count = min(len(pools), candidates.most_pools(instance))
    rivalry = Rivalry(base, effort, 1 + (len(given) or count + 2))
    entries = [entry_of(each.name, each.instance, float(each.cost)) for each in given]
    extras: dict[str, Any] = {} if given else {"is_ranked": True, "untried": len(pools) - count}
    try:
        rivalry.open()
        if not given:
            plant, waits = instance.plant, candidates.waits_by_pool(base.best) if base.best else {}
            chosen = candidates.most_waited_for(pools, waits, count)
            extras["longest_wait"] = pool_on_line(plant, *chosen[0]) if chosen and waits.get(chosen[0]) else None
            times = capacity.an_hour_more(plant), capacity.next_saturday(plant, base.instance.now)
            for addition in (*(capacity.one_more(plant, *pool) for pool in chosen), *filter(None, times)):
                pool = addition.pool and pool_on_line(plant, addition.line or 0, addition.pool)
                entries.append(entry_of(addition_name(addition), replace(instance, plant=addition.plant), pool=pool))
        rivalry.run()
    except KeyboardInterrupt:
        if base.best is None:
            raise KeyboardInterrupt from None
        raise ComparisonInterrupted(_comparison(rivalry, entries, is_complete=False, **extras)) from None
    comparison = _comparison(rivalry, entries, **extras)
    if base.failure and not any(case.best for case in rivalry.cases):
        raise base.failure
    return comparison


class _Entry(NamedTuple):
    name: str
    cost: float
    case: Case
    pool: str | None = None  # The station or the resource of which it has one more.


def _checked(scenarios: Iterable[Scenario] | None) -> list[Scenario]:
    is_list = isinstance(scenarios, Iterable) and not isinstance(scenarios, str | Mapping)
    given: list[Any] = [] if scenarios is None else list(scenarios) if is_list else [scenarios]
    for each in given:
        if isinstance(each, str | PathLike | Mapping):
            raise InputError(
                "The argument 'scenarios' has a path or a dict. Give it to read_scenario() first, with the book and "
                "the plant, and then give a list of what that returns."
            )
        if not isinstance(each, Scenario) or not isinstance(each.name, str) or not isinstance(each.cost, Real):
            raise wrong_argument("scenarios", scenarios, "Give a list of Scenarios, as read_scenario() returns them.")
        check_solvable(each.instance)
    for name, count in Counter(each.name for each in given).items():
        if count > 1:
            log.warning(f"{count} scenarios are called '{name}'. Give each its own 'name', to tell their rows apart.")
    return given


def _comparison(rivalry: Rivalry, entries: list[_Entry], **extras: Any) -> Comparison:
    rivalry.share()
    base, best = rivalry.base, list[str]()

    def merit(case: Case) -> tuple[object, ...]:
        """More room can mean fewer promises that are late anyway, so only missed deadlines come before money."""
        return (-len(case.best.missed_deadlines), case.best.exact_tnr) if case.best else ()

    if extras.get("is_ranked"):
        entries = sorted(entries, key=lambda entry: merit(entry.case), reverse=True)
        helping = [(each.pool, merit(each.case)) for each in entries if each.pool and merit(each.case) > merit(base)]
        best = [pool for pool, worth in helping if worth == helping[0][1]]
    outcomes = tuple(outcome_of(name, cost, case, base) for name, cost, case, _ in entries)
    bottleneck, tied_with = best[0] if best else None, tuple(best[1:])
    return Comparison(outcome_of("base", 0.0, base, base), outcomes, bottleneck, tied_with=tied_with, **extras)
