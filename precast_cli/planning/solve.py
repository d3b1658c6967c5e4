"""`solve`: prepare, start the clock, search, and check the result with the plain evaluator."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from importlib import import_module
from numbers import Real
from typing import Any

from precast_cli.algorithms.registry import (
    ALGORITHMS,
    canonical_name,
    check_counts_evaluations,
    check_installed,
    check_instance_for,
    is_repeatable,
    is_users,
    params_for_run,
)
from precast_cli.engine.compiling.warming import compiling_together
from precast_cli.model.evaluator import walk
from precast_cli.model.instance import Instance, check_solvable
from precast_cli.model.plan import Plan, Run
from precast_cli.model.sequence import Entry, line_named, split_entry
from precast_cli.planning.finishing import Finishing
from precast_cli.planning.required import check_each_alone, rescue
from precast_cli.search import users
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop, stop_on_ctrl_c
from precast_cli.support.errors import InputError, NoPlanError, PrecastError, check_whole, wrong_argument

log = logging.getLogger("precast")

PROOF_SECONDS, LONGEST_USUAL_SECONDS = 60.0, 20.0
SECONDS_PER_ORDER = 0.06
SECONDS_PER_SQUARE = 0.001  # Of the number of pieces: annealing them needs time that grows like that.
MAX_WORKERS = 1024


class Interrupted(KeyboardInterrupt):
    """The `KeyboardInterrupt` that `solve` and `replan` raise when Ctrl-C ends a search.

    Attributes
    ----------
    plan : Plan
        The best that the search had found.
    """

    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self.plan = plan


def default_time_limit(instance: Instance, algorithm: str) -> float:
    if algorithm in ALGORITHMS and ALGORITHMS[algorithm].seeks_proof:
        return PROOF_SECONDS
    size = instance.piece_count
    has_moulds_or_lines = len(instance.plant.all_lines) > 1 or instance.plant.all_lines[0].plant.resources
    seconds = SECONDS_PER_SQUARE * size**2 if has_moulds_or_lines or size > len(instance) else SECONDS_PER_ORDER * size
    return min(max(seconds, 3.0), LONGEST_USUAL_SECONDS)


def solve(
    instance: Instance,
    algorithm: str | users.UsersAlgorithm = "AUTO",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    workers: int = 1,
    params: Mapping[str, Any] | None = None,
    start_from: Iterable[Entry] | None = None,
    evaluations: int | None = None,
    finishing: Finishing | None = None,
) -> Plan:
    """Search for the plan of greatest TNR, within `time_limit` seconds, `iterations` or `evaluations`.

    `algorithm` is a name, or a function of `(instance, stop, rng, params)` that returns a sequence.
    `start_from` is an earlier plan's sequence; its orders that the instance lacks are skipped.
    With `finishing`, the plan is made ready for a planner, and that has a share of the time limit.
    Raises `NoPlanError` if no plan was found that holds every required order, and `Interrupted` on Ctrl-C.
    """
    check_solvable(instance)
    if not isinstance(algorithm, str) and not callable(algorithm):
        raise wrong_argument("algorithm", algorithm, "Give an algorithm's name, or a function.")
    name = canonical_name(algorithm) if isinstance(algorithm, str) else users.name_of(algorithm)
    check_limits(time_limit, iterations, seed, workers, evaluations)
    if evaluations is not None:
        check_counts_evaluations(name)
        if not is_repeatable(name):
            log.warning(f"{name} keeps to a budget in evaluations, but may find another plan on another processor.")
    if not isinstance(params, Mapping | None):
        raise wrong_argument("params", params, "Give a dict, like {'destroy': 6}.")
    if time_limit is None and iterations is None and evaluations is None:
        time_limit = default_time_limit(instance, name)
    if workers > 1 and not (name in ALGORITHMS and ALGORITHMS[name].is_parallel):
        parallel = [other for other, entry in ALGORITHMS.items() if entry.is_parallel]
        log.warning(f"{name} searches on one core. Only {' and '.join(parallel)} use more workers.")
    start = None if start_from is None else routes_still_there(instance, start_from)
    finishing = finishing and finishing.after(name)
    kept_back = finishing.seconds(instance, time_limit or default_time_limit(instance, "AUTO")) if finishing else 0.0
    seconds = time_limit and float(time_limit) - kept_back
    search = Search(
        instance, Stop(seconds, iterations, evaluations=evaluations and int(evaluations)), seed, workers, start
    )
    runs = name if isinstance(algorithm, str) else algorithm
    if finishing is None:
        return run_search(search, runs, params or {})
    finish = partial(finishing.run, search, kept_back)
    return run_search(search, runs, params or {}, finish=finish, prepare_finish=partial(finishing.prepare, search))


def routes_still_there(instance: Instance, sequence: Iterable[Entry]) -> list[int]:
    """An earlier sequence on today's book, without the orders that it lacks, and with today's quantities."""
    is_list = isinstance(sequence, Iterable) and not isinstance(sequence, str | bytes)
    names = list(sequence) if is_list else []
    if not is_list or not all(isinstance(name, Hashable) for name in names):
        raise wrong_argument("start_from", sequence, "Give a list of order names, such as an earlier plan.sequence.")
    known, lines = [], dict[int, int]()
    for order, line, waits in (split_entry(instance, name) for name in names):
        if isinstance(order, str) and (index := instance.index_of.get(order)) is not None:
            number = line_named([each.name or "" for each in instance.plant.lines], str(line))
            known.append((index, waits))
            lines.setdefault(
                index,
                number if number is not None and number in instance.choices[index] else min(instance.choices[index]),
            )
    # An order whose quantity has changed keeps its first pieces, and any new ones follow its last.
    given, placed, pieces = Counter(index for index, _ in known), Counter[int](), []
    for index, waits in known:
        placed[index] += 1
        left = instance.open_quantities[index] - placed[index] + 1
        pieces += [instance.route(index, lines[index], waits)] * (left if placed[index] == given[index] else left > 0)
    return pieces


def run_search(
    search: Search,
    algorithm: str | users.UsersAlgorithm,
    params: Mapping[str, Any],
    on_ready: Callable[[], None] = lambda: None,
    finish: Callable[[], None] = lambda: None,
    prepare_finish: Callable[[], None] = lambda: None,
) -> Plan:
    """`on_ready` is called just before the clock starts.

    `finish` may replace the best plan, once there is one. `prepare_finish` names the kernels that it needs.
    """
    check_each_alone(search)
    name = algorithm if isinstance(algorithm, str) else users.name_of(algorithm)
    with compiling_together():
        if isinstance(algorithm, str):
            run = prepare(search, name, params)
        else:
            run = _prepare_function(search, algorithm, params)
        prepare_finish()
    on_ready()
    stop = search.stop

    def finished_plan() -> Plan:
        finish()
        return _checked_plan(search, name, stop.elapsed)

    with stop_on_ctrl_c(stop):
        stop.start()
        run()
        if search.start is not None:
            search.offer(search.start)
        # The check takes seconds on a huge book, and Ctrl-C must wait for it.
        plan = None if search.scale.misses(search.best_value) > 0 else finished_plan()
    if plan is None:
        if stop.interrupted:
            raise KeyboardInterrupt
        rescue(search)
        with stop_on_ctrl_c(stop):
            plan = finished_plan() if search.scale.misses(search.best_value) <= 0 else _checked_plan(search, name, 0)
    if stop.interrupted:
        raise Interrupted(plan)
    return plan


def prepare(search: Search, name: str, params: Mapping[str, Any]) -> "partial[None]":
    """Check, import and compile everything that a run needs, and return the run."""
    check_installed(name)
    check_instance_for(name, search.instance)
    if is_users(name):
        return _prepare_function(search, users.load(name), params)
    algorithm, checked = ALGORITHMS[name], params_for_run(name, params)
    module = import_module(f"precast_cli.algorithms.{algorithm.module}")
    with compiling_together():
        module.prepare(search)
    return partial(module.run, search, checked, **algorithm.variant)


def _prepare_function(search: Search, function: users.UsersAlgorithm, params: Mapping[str, Any]) -> "partial[None]":
    from precast_cli.algorithms.published import parts
    from precast_cli.search import scans

    users.check_arguments(function, users.name_of(function))
    with compiling_together():
        search.compile(*parts.KERNELS, *scans.KERNELS)
    return partial(users.run, search, function, params)


def check_limits(
    time_limit: float | None, iterations: int | None, seed: int = 1, workers: int = 1, evaluations: int | None = None
) -> None:
    limits = {"a time limit": time_limit, "a number of iterations": iterations, "a number of evaluations": evaluations}
    if len(given := [name for name, value in limits.items() if value is not None]) > 1:
        raise InputError(f"Give {given[0]} or {given[1]}, not both.")
    if evaluations is not None:
        check_whole("evaluations", evaluations, 1)
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < float(time_limit) < math.inf):
        raise InputError(f"The time limit is {time_limit!r:.60}. Give a number of seconds above 0.")
    if iterations is not None:
        check_whole("iterations", iterations, 0)
    if seed is not None:
        check_whole("seed", seed, 0)
    check_whole("workers", workers, 1, MAX_WORKERS)


def _checked_plan(search: Search, name: str, seconds: float) -> Plan:
    scale = search.scale
    plan = walk(search.instance, search.best.tolist())
    if plan.missed:
        raise NoPlanError(tuple(plan.missed), proved=False)
    open_orders = {order.name for order, left in zip(plan.instance.orders, search.quantities, strict=True) if left}
    missed = len(open_orders.intersection(plan.missed_deadlines))  # The kernels leave out what is settled.
    fines = missed * scale.deadline_fine + plan.faults.broken_promises * scale.fine
    claimed, bound = scale.tnr(search.best_value + fines), search.exact_bound
    if plan.exact_tnr != claimed or (bound is not None and bound < claimed):
        raise PrecastError(
            f"Internal error: {name} claims a TNR of {float(claimed)} and a bound of {bound and float(bound)}, but "
            f"the plain evaluator gives {plan.tnr}. Please report this, with the order book and the plant file."
        )
    worst = search.best_value - scale.fine // 2 if scale.fine else -math.inf  # Lower values have more fines.
    bests = [(at, value, count) for at, value, count in search.trace if not scale.misses(value) and value >= worst]
    trace = tuple((at, float(scale.tnr(value + fines))) for at, value, _ in bests)
    counts = tuple(count for *_, count in bests)
    run = Run(name, search.seed, seconds, search.stop.iterations, search.evaluations, trace, search.ruled_out, counts)
    return replace(plan, exact_bound=bound, run=run)
