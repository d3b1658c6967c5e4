"""Every link of a chain is true in the plan. The checks go by the plan's times and a calendar of single minutes."""

import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import pairwise

import pandas as pd
import pytest

from precast_cli import Closure, Instance, Kind, Piece, evaluate, replan
from precast_cli.model.instance import Outset
from precast_cli.planning.why.causes import accounts, cause_of
from precast_cli.planning.why.trail import Trail
from tests.builders import ONE_MACHINE, order, random_instance, shuffled
from tests.planning.mornings import random_morning
from tests.real_plants import working_minutes

LONGEST = 25_000  # Minutes. To check longer plans minute by minute is slow.


def random_plans(seed):
    """Each with its book: a first plan, and the same after a breakdown, perhaps with a report from the floor."""
    book, plan, now = random_morning(seed, 9, shop_floor=seed % 4 > 0)
    book = replace(book, orders=tuple(replace(each, deadline=None, required=True) for each in book.orders))
    rng, plan = random.Random(seed), evaluate(book, shuffled(book, seed))
    yield book, plan
    if not plan.bookings:
        return
    stages, start = [stage.name for stage in book.plant.stages], now + rng.randint(0, 600)
    broken = replace(book.plant, closed=(*book.plant.closed, Closure(start, start + 200, rng.choice(stages))))
    row = {"order": [rng.choice(plan.sequence)], "pieces": [1], "done": [rng.choice(["none", *stages[:-1]])]}
    progress = pd.DataFrame(row | {"hours_left": [rng.choice([None, 0.25])]}) if seed % 2 else None
    today = replace(book, plant=broken)
    yield today, replan(today, plan, now=now / 60, progress=progress, keep_sequence=True)


class Checker:
    def __init__(self, plan):
        self.plan, self.now = plan, plan.instance.now
        self.until = max(piece.stage_ends[-1] for piece in plan.pieces)
        self.open = cache(self._open)

    def _open(self, line, stage, without=()):
        plant = self.plan.instance.plant.all_lines[line].plant
        plant = replace(plant, **{key: type(getattr(plant, key))() for key in without})
        return working_minutes(plant, plant.stages[stage], self.until + 3000)

    def check(self, booking, chain):
        if booking.completion <= self.now:
            assert not chain
            return
        assert (chain[0].start, chain[-1].end) == (self.now, booking.completion)
        # Only a piece with no work at the last stage can leave the line as another does.
        own = [piece for piece in self.plan.pieces if piece.order.name == booking.order.name]
        assert self.plan.pieces[chain[-1].piece] in own or not all(piece.minutes[-1] for piece in own)
        for span in chain:
            assert span.start < span.end
            self.check_span(booking, span)
        for before, span in pairwise(chain):
            assert before.end == span.start
            # Where the chain changes pieces, the first has just let something go, or was just released.
            if before.piece != span.piece:
                assert before.piece < span.piece
                assert (
                    before.activity == "release"
                    or before.end == self.plan.pieces[before.piece].stage_ends[before.stage]
                )

    def check_span(self, booking, span):
        piece, stage, minutes = self.plan.pieces[span.piece], span.stage, set(range(span.start, span.end))
        plant = self.plan.instance.plant.all_lines[piece.line].plant
        start, end, working = (
            self.plan.stage_starts(piece)[stage],
            piece.stage_ends[stage],
            self.open(piece.line, stage),
        )
        assert piece.line == booking.line
        if span.activity == "lead":
            assert (span.start, span.end) == (max(self.now, booking.finish), booking.finish + booking.lead)
            return
        if span.activity == "release":
            assert (span.start, span.end) == (self.now, piece.order.release)
            return
        assert (piece.stage_ends[stage - 1] if stage else 0) <= span.start and span.end <= end
        if span.activity in ("work", "changeover"):
            assert start <= span.start
            is_curing = plant.stages[stage].kind is Kind.CURING
            assert span.end <= start + piece.minutes[stage] if is_curing else minutes <= working
            left = len(working.intersection(range(span.start, end)))
            own = piece.minutes[stage] - sum(use.minutes for use in piece.uses if use.stage == stage)
            assert is_curing or (left - len(minutes) >= own if span.activity == "changeover" else left <= own)
        elif span.activity == "window":
            assert plant.stages[stage].kind is Kind.UNINTERRUPTIBLE and minutes <= working and span.end <= start
            assert not working.issuperset(range(span.start, span.start + piece.minutes[stage]))
        elif span.activity == "held":
            assert piece.known_starts and minutes <= working
        else:
            assert working.isdisjoint(minutes)
            self.check_idle(span, piece.line, plant, minutes)
        if span.holds:
            self.check_hold(span, piece, plant)

    def check_idle(self, span, line, plant, minutes):
        usual = self.open(line, span.stage, ("closed", "holidays"))
        closures = [each for each in plant.closed if each.stage in (None, plant.stages[span.stage].name)]
        lost = {any(each.start <= minute < each.end for each in closures) for minute in minutes & usual}
        assert lost == {"off_hours": set(), "holiday": {False}, "closure": {True}}[span.activity]
        assert span.activity == "off_hours" or {span.start, span.end - 1} <= usual

    def check_hold(self, span, piece, plant):
        """A later piece takes that very unit, and starts with no working time lost in which it could have."""
        first, resource = span.holds
        last = first if resource is None else plant.resources[resource].last
        assert first <= span.stage <= last

        def unit(each):
            units = [use.unit for use in each.uses if use[:2] == span.holds]
            return units[0] if units else 0 if resource is None else None

        later = [each for each in self.plan.pieces[span.piece + 1 :] if each.line == piece.line]
        taker = next(
            each for each in later if unit(each) == unit(piece) and each.stage_ends[first] >= piece.stage_ends[last]
        )
        assert unit(piece) is not None
        if not taker.known_starts:
            assert taker.stage_ready[first] == piece.stage_ends[last]


@pytest.mark.slow
def test_every_link_is_true_in_the_plan():
    seen = Counter()
    for seed in range(70):
        for _, plan in random_plans(seed):
            if not 0 < max((each.finish for each in plan.bookings), default=0) < LONGEST:
                continue
            trail, checker = Trail(plan), Checker(plan)
            for booking in plan.bookings:
                chain = trail.chain(booking)
                checker.check(booking, chain)
                seen.update(span.activity for span in chain)
                seen.update("station" if span.holds[1] is None else "resource" for span in chain if span.holds)
    kinds = "work changeover window release lead off_hours holiday closure station resource"
    assert seen.keys() >= set(kinds.split())


def test_the_running_totals_are_those_of_each_chain():
    plans = [plan for seed in range(25) for _, plan in random_plans(seed)]
    for plan in [*plans, *(evaluate(random_instance(seed, 8)) for seed in range(20))]:
        trail = Trail(plan)
        found = {booking.order.name: minutes for booking, minutes, _ in accounts(trail, plan.bookings)}
        for booking in plan.bookings:
            expected = Counter()
            for span in trail.chain(booking):
                expected[cause_of(span, plan.pieces[span.piece].order.name == booking.order.name)] += (
                    span.end - span.start
                )
            assert found[booking.order.name] == expected


def test_the_finishes_without_closures_are_those_of_a_replanning_without_them():
    sooner = 0
    for seed in range(40):
        book, _, now = random_morning(seed, 9)
        closed = (Closure(now + 1, now + 700),)
        book = replace(book, plant=replace(book.plant, closed=()))
        plan = evaluate(book, shuffled(book, seed))
        held_up = replan(
            replace(book, plant=replace(book.plant, closed=closed)), plan, now=now / 60, keep_sequence=True
        )
        unclosed = replan(book, held_up, now=now / 60, keep_sequence=True)
        finishes = list(map(Trail(held_up).finish_without_closures, held_up.bookings))
        assert finishes == [each.finish for each in unclosed.bookings], seed
        sooner += finishes != [each.finish for each in held_up.bookings]
    assert sooner > 10


def test_a_fixed_piece_that_starts_later_than_it_could_is_held():
    book = Instance(ONE_MACHINE, (order("A", 1, required=True),))
    piece = Piece(book.orders[0], 1, 0, (60,), (180,), (240,), known_starts=(180,))
    plan = evaluate(replace(book, outset=Outset(30, (piece,))), [])
    assert [span[:3] for span in Trail(plan).chain(plan.bookings[0])] == [(30, 180, "held"), (180, 240, "work")]
