"""The published moves against naive scans."""

import numpy as np
import pytest

from precast_cli.algorithms.published import genetic_kernels as genetic
from precast_cli.algorithms.published import move_kernels as moves
from precast_cli.engine import scans
from precast_cli.engine.last_ready import ready_line
from precast_cli.engine.line import enumerating
from precast_cli.engine.scale import Scale
from precast_cli.engine.workspace import RANDOM_STATE, new_workspace
from precast_cli.model.plant import Plant
from precast_cli.study.design.generator import generate
from tests.builders import random_instance, shuffled


class Naive:
    """The local searches as their descriptions read, scoring every candidate from scratch."""

    def __init__(self, line, seed):
        self.line, self.space, self.state = line, new_workspace(line), seed

    def value(self, sequence):
        return scans.score(self.line, self.space, np.array(sequence, np.int32))

    def bits(self):
        self.state = bits = (self.state + 0x9E3779B97F4A7C15) % 2**64
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
        return (bits ^ bits >> 31) >> 32

    def below(self, limit):
        return self.bits() * limit >> 32

    def best_insert(self, rest, index):
        return max(([*rest[:place], index, *rest[place:]] for place in range(len(rest) + 1)), key=self.value)

    def better(self, sequence, candidate):
        return max(sequence, candidate, key=self.value)

    def insert_move(self, sequence, index):
        return self.better(sequence, self.best_insert([other for other in sequence if other != index], index))

    def swap_move(self, sequence, one, other):
        candidate = list(sequence)
        candidate[one], candidate[other] = candidate[other], candidate[one]
        return self.better(sequence, candidate)

    def insert_tail(self, sequence):
        built = sequence[:1]
        for index in sequence[1:]:
            built = self.best_insert(built, index)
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


@pytest.mark.parametrize("move", ["insert_tail", "swap_all", "insert_all", "mixed_moves"])
def test_each_move_takes_what_a_naive_scan_takes(move):
    instances = [random_instance(seed, size=1 + seed % 20) for seed in range(40)] + [generate(130, 1, 5, Plant())]
    for seed, instance in enumerate(instances):
        line = ready_line(instance, Scale.of(instance))
        line = enumerating(line) if seed % 5 == 1 else line
        naive, space, start = Naive(line, seed), new_workspace(line, seed), shuffled(instance, seed)
        arguments = {"insert_tail": [1], "mixed_moves": [naive.value(start), 0.5]}.get(move, [naive.value(start)])
        sequence = np.array(start, np.int32)
        value = getattr(moves, move)(line, space, sequence, *arguments)
        assert sequence.tolist() == getattr(naive, move)(start), seed
        assert value == naive.value(sequence) or len(instance) == 1
        assert space.control[RANDOM_STATE].astype(np.uint64) == naive.state


def test_offspring_are_scored_permutations():
    line = ready_line(instance := generate(20, 1, 5, Plant()), Scale.of(instance))
    naive, rng = Naive(line, 0), np.random.default_rng(0)
    parents = np.array([rng.permutation(20) for _ in range(30)], np.int32)
    values = np.array([naive.value(parent) for parent in parents])
    children, child_values = np.zeros_like(parents), np.zeros_like(values)
    assert genetic.breed(line, new_workspace(line, 1), parents, values, children, child_values, 3, 0.7, 0.3) == 30
    assert (np.sort(children) == np.arange(20)).all()
    assert child_values.tolist() == [naive.value(child) for child in children]
    assert {tuple(child) for child in children} - {tuple(parent) for parent in parents}
