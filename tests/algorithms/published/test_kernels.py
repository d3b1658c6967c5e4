"""The published moves against naive scans."""

import numpy as np
import pytest

from precast_cli.algorithms.published import genetic_kernels as genetic
from precast_cli.algorithms.published import move_kernels as moves
from precast_cli.algorithms.published.parts import Parts
from precast_cli.engine import fastest
from precast_cli.engine.control import RANDOM_STATE, new_control
from precast_cli.model.plant import Plant
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop
from precast_cli.study.design.generator import generate
from tests.builders import random_instance, shuffled
from tests.real_plants import random_real_instance, with_lines


class Naive:
    """The local searches as their descriptions read, scoring every candidate from scratch."""

    def __init__(self, search, seed, at_end=False):
        self.search, self.state, self.at_end = search, seed, at_end

    def pieces(self, sequence):
        routes = np.array(sequence, np.int32)
        return np.repeat(routes, self.search.quantities[self.search.orders_of(routes)])

    def value(self, sequence):
        return self.search.score(self.pieces(sequence))

    def kept(self, sequence):
        self.search.completions_of(self.pieces(sequence))
        is_accepted = self.search.is_accepted
        moved = sorted(sequence, key=lambda route: not is_accepted[route % len(is_accepted)])
        return moved if self.at_end and self.value(moved) == self.value(sequence) else sequence

    def bits(self):
        self.state = bits = (self.state + 0x9E3779B97F4A7C15) % 2**64
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
        return (bits ^ bits >> 31) >> 32

    def below(self, limit):
        return self.bits() * limit >> 32

    def best_insert(self, rest, route):
        size, choices = len(self.search.instance), self.search.instance.choices
        routes = [line * size + route % size for line in choices[route % size]]
        places = range(len(rest) + 1)
        return max(([*rest[:place], each, *rest[place:]] for each in routes for place in places), key=self.value)

    def better(self, sequence, candidate):
        return self.kept(candidate) if self.value(candidate) > self.value(sequence) else sequence

    def insert_move(self, sequence, route):
        return self.better(sequence, self.best_insert([other for other in sequence if other != route], route))

    def swap_move(self, sequence, one, other):
        size, choices = len(self.search.instance), self.search.instance.choices
        candidate, ((line, index), (other_line, other_index)) = (
            list(sequence),
            (divmod(sequence[n], size) for n in (one, other)),
        )
        if line not in choices[other_index] or other_line not in choices[index]:
            line, other_line = other_line, line
        candidate[one], candidate[other] = line * size + other_index, other_line * size + index
        return self.better(sequence, candidate)

    def insert_tail(self, sequence):
        built = sequence[:1]
        for route in sequence[1:]:
            built = self.kept(self.best_insert(built, route))
        return built

    def swap_all(self, sequence):
        for one in range(len(sequence)):
            for other in range(one + 1, len(sequence)):
                sequence = self.swap_move(sequence, one, other)
        return sequence

    def insert_all(self, sequence):
        waiting = list(sequence)
        for done in range(len(waiting)):
            pick = done + self.below(len(waiting) - done)
            waiting[done], waiting[pick] = waiting[pick], waiting[done]
            sequence = self.insert_move(sequence, waiting[done])
        return sequence

    def mixed_moves(self, sequence):
        size = len(sequence)
        for _ in range(size):
            if self.bits() < 2**31:
                one = self.below(size)
                sequence = self.swap_move(sequence, one, (one + 1 + self.below(size - 1)) % size)
            else:
                sequence = self.insert_move(sequence, sequence[self.below(size)])
        return sequence


@pytest.mark.slow
@pytest.mark.parametrize("move", ["insert_tail", "swap_all", "insert_all", "mixed_moves"])
def test_each_move_takes_what_a_naive_scan_takes(move):
    instances = [random_instance(seed, size=1 + seed % 20) for seed in range(40)] + [generate(130, 1, 5, Plant())]
    real = (random_real_instance(seed, pieces=2 + seed, required=0.1 * (seed % 3 == 0)) for seed in range(30))
    instances += [with_lines(each, number) if number % 2 else each for number, each in enumerate(real)]
    for seed, instance in enumerate(instances):
        search, at_end = Search(instance, Stop(), 0), seed % 3 == 2
        scanner = search.new_scanner(new_control(seed), by_orders=True)
        scanner = fastest.enumerating(scanner) if seed % 5 == 1 else scanner
        naive, start = Naive(search, seed, at_end), list(dict.fromkeys(instance.routes(shuffled(instance, seed))))
        first = 1 if move == "insert_tail" else naive.value(start)
        sequence = np.array(start, np.int32)
        value = getattr(moves, move)(*scanner, sequence, first, int(at_end), *[0.5] * (move == "mixed_moves"))
        assert sequence.tolist() == getattr(naive, move)(start), seed
        assert value == naive.value(sequence) or len(instance) == 1
        assert scanner.space.control[RANDOM_STATE].astype(np.uint64) == naive.state


@pytest.mark.slow
@pytest.mark.parametrize("instance", [generate(20, 1, 5), with_lines(random_real_instance(4, pieces=30), 4)])
def test_offspring_are_scored_and_have_each_order_once(instance):
    search = Search(instance, Stop(), 0)
    naive, parts = Naive(search, 0), Parts(search)
    parents = np.array([parts.at_random() for _ in range(30)], np.int32)
    values = np.array([naive.value(parent) for parent in parents])
    children, child_values = np.zeros_like(parents), np.zeros_like(values)
    assert genetic.breed(*parts.scanner, parents, values, children, child_values, 0, 3, 0.7, 0.3) == 30
    assert (np.sort(search.orders_of(children)) == np.arange(len(instance))).all()
    assert child_values.tolist() == [naive.value(child) for child in children]
    assert {tuple(child) for child in children} - {tuple(parent) for parent in parents}
