"""CPSAT: the mathematical model, solved by OR-Tools CP-SAT on our clock."""

import math
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
from ortools.sat.python import cp_model

from precast_cli.algorithms.construction import greedy
from precast_cli.algorithms.cpsat.formulation import Formulation
from precast_cli.model.evaluator import evaluate
from precast_cli.search.params import Params
from precast_cli.search.run import Search
from precast_cli.support.errors import InputError

WORK_PER_ITERATION = 0.01  # In CP-SAT's deterministic seconds.


class _Offers(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, search: Search, model: Formulation) -> None:
        super().__init__()
        self._search, self._model = search, model

    def on_solution_callback(self) -> None:
        sequence = self._search.completed(self._model.sequence(self.boolean_value))
        self._search.offer(sequence)


def prepare(search: Search) -> None:
    greedy.prepare(search)


def run(search: Search, _: Params) -> None:
    stop = search.stop
    greedy.offer_greedy_plans(search)  # The same start as AUTO's.
    possible = np.flatnonzero(search.is_possible).tolist()
    model = Formulation(search, possible, evaluate(search.instance, search.best.tolist()))
    if not model.build(stop.expired):
        return

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = search.workers
    solver.parameters.random_seed = search.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    solver.parameters.absolute_gap_limit = 0
    # Its portfolio, with the neighbourhood searches that find most plans, would otherwise need many cores.
    solver.parameters.interleave_search = search.workers == 1 or stop.iteration_limit is not None
    if stop.iteration_limit is not None:
        solver.parameters.max_deterministic_time = stop.iteration_limit * WORK_PER_ITERATION
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solver.solve, model.cp, _Offers(search, model))
        while not wait([solving], timeout=0.005).done:
            if stop.expired():
                solver.stop_search()
    status = solving.result()
    stop.iterations = int(solver.deterministic_time / WORK_PER_ITERATION)

    scale = search.scale
    if status == cp_model.MODEL_INVALID:
        raise InputError(f"CP-SAT cannot hold this book's numbers ({solver.solution_info()[:80]}). Use AUTO or EXACT.")
    if status == cp_model.INFEASIBLE:
        search.offer_bound(scale.most_without_a_required_order)
    elif status == cp_model.OPTIMAL:
        search.offer_bound(scale.total_bonus + solver.value(model.objective))
    elif status == cp_model.FEASIBLE:
        limit = solver.best_objective_bound
        search.offer_bound(scale.total_bonus + math.ceil(limit + 1e-12 * abs(limit)))
