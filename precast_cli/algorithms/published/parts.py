"""What HIG and HGA are made of: the starts and the local searches.

A solution is a list of the orders that have pieces to place, each as its route on some line.
"""

from collections.abc import Callable

import numpy as np

from precast_cli.algorithms.published.move_kernels import insert_all, insert_tail, mixed_moves, swap_all
from precast_cli.algorithms.published.params import SWAP_PROBABILITY
from precast_cli.engine import fastest
from precast_cli.engine.arrays import Indices
from precast_cli.engine.tables import DUE
from precast_cli.search.run import Search

KERNELS = (insert_all, swap_all, mixed_moves, insert_tail)

LocalSearch = Callable[[Indices, int], int]  # Improves a solution of this value in place, and returns its new value.


class Parts:
    def __init__(
        self, search: Search, at_end: bool = False, swap_probability: float = SWAP_PROBABILITY, enumerates: bool = False
    ) -> None:
        self.search, self.at_end, self.swap_probability = search, int(at_end), swap_probability
        self.open_orders = np.flatnonzero(search.quantities).astype(np.int32)
        self._by_rule = search.new_scanner(search.control, by_orders=True)
        self.scanner = fastest.enumerating(self._by_rule) if enumerates else self._by_rule

    def score(self, solution: Indices) -> int:
        return fastest.score(*self._by_rule, solution)

    def offer(self, solution: Indices, value: int) -> None:
        if value > self.search.best_value:
            self.search.offer(np.repeat(solution, self.search.quantities[self.search.orders_of(solution)]), value)

    def solution_of(self, pieces: Indices) -> Indices:
        """The orders as their first pieces come, without waits, and then those that are absent."""
        search = self.search
        pieces = search.completed(pieces % (len(search.lines) * len(search.instance)), with_optional=True)
        return pieces[np.sort(np.unique(self.search.orders_of(pieces), return_index=True)[1])]

    def start(self, name: str) -> tuple[Indices, int]:
        """The first solution and its value. In a replanning, that is the kept sequence if it is better."""
        search = self.search
        starts = [{"neh": self.neh, "due_date": self.by_due_date, "random": self.at_random}[name]()]
        if search.instance.outset and search.start is not None:
            starts.append(self.solution_of(search.start))
        solution, value = max(((each, self.score(each)) for each in starts), key=lambda pair: pair[1])
        self.offer(solution, value)
        return solution, value

    def neh(self) -> Indices:
        """Begin with the two shortest orders, then insert the others, longest first, where the TNR is greatest."""
        search = self.search
        totals = (search.minutes.sum(axis=1) * search.quantities)[self.open_orders]
        longest_first = search.first_routes[self.open_orders[np.argsort(-totals, kind="stable")]]
        solution = np.concatenate([longest_first[-2:], longest_first[:-2]])
        # The first order has only one position, but it may have several lines to choose from.
        insert_tail(*self.scanner, solution, int(search.tables.line_count == 1), self.at_end)
        return solution

    def by_due_date(self) -> Indices:
        """The orders take the lines that may make them in turn."""
        orders = self.open_orders[self.search.orders[self.open_orders, DUE].argsort(kind="stable")]
        return self._on_lines(orders, lambda position, count: position % count)

    def at_random(self) -> Indices:
        rng = self.search.rng
        return self._on_lines(rng.permutation(self.open_orders), lambda _, count: int(rng.integers(count)))

    def _on_lines(self, orders: Indices, choose: Callable[[int, int], int]) -> Indices:
        if self.search.tables.line_count == 1:
            return orders
        choices = [list(self.search.instance.choices[index]) for index in orders.tolist()]
        lines = [each[choose(position, len(each))] for position, each in enumerate(choices)]
        return np.array(lines, np.int32) * np.int32(len(self.search.instance)) + orders

    def local_search(self, name: str) -> LocalSearch:
        return {"LS1": self.ls1, "LS2": self.ls2, "LS3": self.ls3, "VNA": self.vna, "none": lambda _, value: value}[
            name
        ]

    def ls1(self, solution: Indices, value: int) -> int:
        return swap_all(*self.scanner, solution, value, self.at_end)

    def ls2(self, solution: Indices, value: int) -> int:
        return insert_all(*self.scanner, solution, value, self.at_end)

    def ls3(self, solution: Indices, value: int) -> int:
        return mixed_moves(*self.scanner, solution, value, self.at_end, self.swap_probability)

    def vna(self, solution: Indices, value: int, record: int | None = None) -> int:
        """Algorithm 3. It ends when both neighbourhoods fail, or at once on beating the best of the whole run."""
        neighbourhoods, record = (self.ls1, self.ls2), self.search.best_value if record is None else record
        k = 0
        while k < len(neighbourhoods) and not self.search.halted:
            before, value = value, neighbourhoods[k](solution, value)
            if value > record:
                break
            k = 0 if value > before else k + 1
        return value
