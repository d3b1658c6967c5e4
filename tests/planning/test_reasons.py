"""Each reason is tested by evaluating what it claims."""

import random
import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pytest

from precast_cli import Instance, Stop, evaluate
from precast_cli.algorithms.construction.placing import by_time, placings
from precast_cli.algorithms.finishing import fitting
from precast_cli.model.changeover import Changeover
from precast_cli.model.evaluator import book_best, book_first, book_next, booking_of, walk
from precast_cli.model.floor import Floor, floors_of
from precast_cli.model.order import last_to_finish
from precast_cli.model.plant import Kind, Line, Plant, Resource, Stage
from precast_cli.outputs.view import PlanView
from precast_cli.planning import places
from precast_cli.planning.reasons import rejection_reasons
from precast_cli.planning.replanning.situation import Situation, Terms
from precast_cli.planning.scarcity import EmptyLines, Scarcity, scarcest_on_line
from precast_cli.search.run import Search
from precast_cli.study.design.generator import generate
from tests.builders import ONE_MACHINE, optimum, random_instance, shuffled
from tests.builders import order as new_order
from tests.planning.mornings import random_morning
from tests.real_plants import random_real_instance, with_lines, with_shop_floor

SEEDS = 150


@pytest.mark.slow
def test_reasons_are_true():
    kinds = Counter()
    instances = [random_instance(seed, size=9, required=0.3 * (seed % 2), overdue=seed % 5 == 0) for seed in range(150)]
    for seed, instance in enumerate([*instances, generate(40, 1, 3, Plant())]):
        plan = evaluate(instance, random.Random(seed).sample(range(len(instance)), len(instance) - 1))
        reasons = rejection_reasons(plan)
        assert reasons.keys() == {order.name for order in plan.rejected}
        for order in plan.rejected:
            reason, accepted = reasons[order.name], plan.sequence
            kinds[reason.kind] += 1
            first = book_first(instance.plant, order)
            is_late = order.deadline is not None and first.completion > order.deadline
            trials = [evaluate(instance, [*accepted[:n], order.name, *accepted[n:]]) for n in range(len(accepted) + 1)]
            taking = [trial for trial in trials if order.name in trial.sequence]
            keeping = [trial for trial in taking if set(trial.missed) <= set(plan.missed)]
            assert (reason.kind == "deadline") == is_late
            if reason.kind == "loss":
                assert first.net_revenue <= 0 and not taking
            elif reason.kind == "displaces_required":
                assert taking and not keeping
            elif reason.kind != "deadline":
                best = max(trial.exact_tnr for trial in keeping)
                assert (
                    trials[reason.position].exact_tnr
                    == best
                    == plan.exact_tnr + reason.booking.net_revenue - reason.cost_to_others
                )
                assert trials[reason.position].bookings[reason.position] == replace(reason.booking, order=order)
                assert (reason.kind == "crowds_out") == (best <= plan.exact_tnr and not order.required)
    assert len(kinds) == 5


@pytest.mark.slow
def test_reasons_are_true_for_pieces():
    kinds = Counter()
    for seed in range(150):
        instance = random_real_instance(seed, pieces=10, required=0.25 * (seed % 2))
        instance = with_lines(instance, seed // 3) if seed % 3 == 0 else instance
        entries = shuffled(instance, seed)
        plan = evaluate(instance, [entry for entry in entries if entry != entries[0]])
        reasons = rejection_reasons(plan)
        assert reasons.keys() == {order.name for order in plan.rejected}
        for name, reason in reasons.items():
            kinds[reason.kind] += 1
            order, group = reason.booking.order, instance.groups[instance.group_of[instance.index_of[name]]]
            assert PlanView(plan, reasons).reason(order).endswith(".")
            if reason.kind in ("deadline", "together", "loss"):
                own = replace(instance, orders=tuple(instance.orders[index] for index in group))
                assert not optimum(own) if reason.kind == "loss" else optimum(own) in (None, 0), seed
            elif reason.kind in ("crowds_out", "left_out"):
                search = Search(instance, Stop(), 0)
                accepted = by_time(search, np.array(plan.routes, np.int32))
                trials = [
                    walk(instance, trial.tolist())
                    for _, trial in placings(search, accepted, instance.group_of[group[0]], 99)
                ]
                best = max(
                    trial.exact_tnr
                    for trial in trials
                    if name in trial.sequence and set(trial.missed) <= set(plan.missed)
                )
                assert best == plan.exact_tnr + reason.earns - reason.cost_to_others, seed
                assert (reason.kind == "crowds_out") == (best <= plan.exact_tnr and not order.required)
    assert len(kinds) >= 6


def every_plan(instance):
    """Of every sequence of every choice of orders, on any lines, with any pieces waiting."""
    for lines in product(*([None, *choices] for choices in instance.choices)):
        pieces = [n for n, line in enumerate(lines) if line is not None for _ in range(instance.orders[n].quantity)]
        for sequence in set(permutations(pieces)):
            for waits in product(range(1 + instance.has_changeovers), repeat=len(pieces)):
                yield walk(instance, [instance.route(n, lines[n], w) for n, w in zip(sequence, waits, strict=True)])


def on_a_shop_floor(seed, pieces):
    """Many orders have a deadline that they only just miss when they are made first."""
    instance = random_real_instance(seed, pieces=pieces, required=0.2 * (seed % 2))
    instance = with_shop_floor(with_lines(instance, seed, 2) if seed % 5 == 0 else instance, seed)
    rng, orders = random.Random(seed), list(instance.orders)
    for number, each in enumerate(orders):
        if rng.random() < 0.35:
            orders[number] = replace(each, deadline=book_first(instance.plant, each).completion - 1)
    instance = replace(instance, orders=tuple(orders))
    entries = shuffled(instance, seed)
    first = entries[0] if isinstance(entries[0], int) else entries[0][0]
    return evaluate(instance, [each for each in entries if (each if isinstance(each, int) else each[0]) != first])


@pytest.mark.slow
def test_no_plan_holds_an_order_that_fails_even_when_made_first():
    kinds = Counter()
    for seed in range(SEEDS):
        plan = on_a_shop_floor(seed, pieces=3)
        reasons = rejection_reasons(plan)
        hopeless = {name for name, reason in reasons.items() if reason.kind in ("deadline", "together", "loss")}
        assert not hopeless or all(hopeless.isdisjoint(each.sequence) for each in every_plan(plan.instance)), seed
        for name in hopeless:
            reason, order = reasons[name], reasons[name].booking.order
            text, late = PlanView(plan, reasons).reason(order), reason.partner or reason.booking
            kinds[reason.kind, reason.omits_changeovers] += 1
            assert reason.omits_changeovers or reason.booking == book_first(plan.instance.plant, order)
            if reason.kind != "loss":
                is_past = late.order.deadline is not None and late.completion > late.order.deadline
                assert ("deadline" in text, "make_by" in text) == (is_past, not is_past), text
            for scarce in reason.scarce:
                plant = plan.instance.plant.all_lines[scarce.line].plant
                more = [replace(r, count=r.count + order.quantity * (r.name == scarce.name)) for r in plant.resources]
                minutes = plan.instance.choices[plan.instance.index_of[name]][scarce.line]
                last = last_to_finish(
                    Floor(replace(plant, resources=tuple(more))).trials(order, minutes, order.quantity)
                )
                assert not booking_of(plan.instance.plant, last._replace(line=scarce.line)).misses_deadline, seed
    assert len(kinds) >= 5


@pytest.mark.slow
def test_the_amounts_at_the_best_place_are_those_of_a_real_plan():
    kinds = Counter()
    for seed in range(SEEDS):
        plan = on_a_shop_floor(seed, pieces=7)
        instance, reasons = plan.instance, rejection_reasons(plan)
        for name, reason in reasons.items():
            if reason.kind in ("deadline", "together", "loss"):
                continue
            kinds[reason.kind] += 1
            search, group = Search(instance, Stop(), 0), instance.group_of[instance.index_of[name]]
            places = placings(search, by_time(search, np.array(plan.routes, np.int32)), group, 99)
            taking = [trial for _, routes in places if name in (trial := walk(instance, routes.tolist())).sequence]
            keeping = [trial for trial in taking if len(trial.missed) <= len(plan.missed)]
            if reason.kind == "no_room":
                assert not taking, seed
            elif reason.kind == "displaces_required":
                assert taking and all(set(plan.sequence) - set(trial.sequence) for trial in taking), seed
            else:
                text = PlanView(plan, reasons).reason(reason.booking.order).replace(",", "")
                earns, verb, amount = re.search(r"earn (-?[\d.]+) and (cost|gain)\D*?(-?[\d.]*\d)", text).groups()
                gain = float(earns) + float(amount) * (1 if verb == "gain" else -1)
                assert any(abs(trial.tnr - plan.tnr - gain) < 0.011 for trial in keeping), (seed, text)
                assert (reason.kind == "left_out") == (
                    reason.earns > reason.cost_to_others or reason.booking.order.required
                )
    assert len(kinds) == 4


def test_an_order_that_is_in_time_only_after_another_is_not_called_hopeless():
    # From nothing to B takes 9 hours, but by way of A none.
    table = {("", "B"): (9 * 60, Fraction(0))}
    plant = replace(
        ONE_MACHINE, format=2, stages=(replace(ONE_MACHINE.stages[0], changeover=Changeover("order", table=table)),)
    )
    instance = Instance(plant, (new_order("A", 1, tardiness=0), new_order("B", 1, tardiness=0, deadline=2)))
    assert rejection_reasons(evaluate(instance, ["A"]))["B"].kind == "left_out"
    plan = evaluate(instance, [])
    assert "it fails only because of its changeovers" in PlanView(plan, rejection_reasons(plan)).reason(
        instance.orders[1]
    )


def test_a_reason_names_the_scarce_thing():
    # With one mould, a wall takes 10 hours, but the station needs only 1 of them.
    stages = Stage("work", Kind.INTERRUPTIBLE), Stage("cure", Kind.CURING)
    plant = Plant(stages, 1440, 0, format=2, resources=(Resource("wall moulds", 1, 0, 1, frozenset({"wall"})),))

    def why(*orders):
        plan = evaluate(Instance(plant, orders))
        return PlanView(plan, rejection_reasons(plan)).reason(orders[-1])

    walls = replace(new_order("A", (1, 9), tardiness=0, deadline=30), type="Wall", quantity=3)
    assert why(replace(walls, quantity=4)).endswith("With more wall moulds it could be in time.")
    assert "Scarce: wall moulds, needed for 133% of" in why(walls, replace(walls, name="B", quantity=1))
    slabs = new_order("A", (20, 1), tardiness=0, deadline=30)
    assert "Scarce: the stage work, needed for 133% of" in why(slabs, replace(slabs, name="B"))


def test_a_contract_whose_orders_fit_only_one_at_a_time_has_no_room():
    orders = tuple(replace(new_order(name, 4, deadline=5), together="x") for name in "AB")
    assert [reason.kind for reason in rejection_reasons(evaluate(Instance(ONE_MACHINE, orders))).values()] == [
        "no_room"
    ] * 2


def book_on_lines(seed, count=None):
    """Its orders are large enough to run short of units, and many have a deadline that they can only just meet."""
    rng, instance = random.Random(seed), with_lines(random_real_instance(seed, pieces=12), seed, count)
    orders = [replace(each, quantity=rng.choice([1, 3, 5])) for each in instance.orders]
    firsts = [book_first(instance.plant, each).completion for each in orders]
    deadlines = [rng.choice([None, first - 1, first + rng.randrange(3000)]) for first in firsts]
    return replace(instance, orders=tuple(replace(o, deadline=d) for o, d in zip(orders, deadlines, strict=True)))


@pytest.mark.slow
def test_the_best_line_is_the_best_of_all():
    for seed in range(100):
        instance = book_on_lines(seed, count=5)
        for index, choices in enumerate(instance.choices):
            floors = floors_of(instance)
            bookings = [book_next(instance, floors[line], index) for line in choices]
            in_time = [booking for booking in bookings if not booking.misses_deadline]
            best = max(in_time, key=lambda booking: booking.net_revenue, default=None)
            assert book_best(instance, floors, index) == (best or min(bookings, key=lambda each: each.completion)), seed


@pytest.mark.slow
def test_the_engine_finds_the_same_best_lines():
    def outcome(booking):
        return booking.line, booking.completion, booking.due, booking.net_revenue

    for seed in range(60):
        instance = book_on_lines(seed, count=5)
        if seed % 2:
            book, _, now = random_morning(3 * seed, 12)
            instance = Situation(book, None, now, [], Terms()).kept.instance
        floors = floors_of(instance)
        for index, finishes in enumerate(places.finishes_when_first(instance)):
            fast, plain = book_best(instance, floors, index, finishes), book_best(instance, floors, index)
            assert outcome(fast) == outcome(plain), seed


@pytest.mark.slow
def test_a_place_that_is_found_in_a_hurry_earns_and_costs_what_it_says(monkeypatch):
    monkeypatch.setattr(fitting, "MOST_WORK", 0)
    monkeypatch.setattr(fitting, "THOROUGH_UP_TO", 0)
    checked = 0
    for seed in range(80):
        instance = book_on_lines(seed, count=2)
        instance = replace(instance, orders=tuple(replace(order, together="") for order in instance.orders))
        plan = evaluate(instance, range(1, len(instance)))
        for name, reason in rejection_reasons(plan).items():
            assert reason.kind != "no_room", seed
            if reason.kind in ("crowds_out", "left_out"):
                index, routes = instance.index_of[name], list(plan.routes)
                at = sum(piece.line < reason.line for piece in plan.pieces) + reason.position
                routes[at:at] = [instance.route(index, reason.line, False)] * instance.orders[index].quantity
                assert walk(instance, routes).exact_tnr - plan.exact_tnr == reason.earns - reason.cost_to_others, seed
                checked += 1
    assert checked > 10


@pytest.mark.slow
def test_in_a_hurry_a_contract_on_two_lines_still_counts(monkeypatch):
    monkeypatch.setattr(fitting, "MOST_WORK", 0)
    monkeypatch.setattr(fitting, "THOROUGH_UP_TO", 0)
    plant = replace(ONE_MACHINE, format=2)
    plant = replace(plant, lines=(Line("north", plant), Line("south", plant)))
    contract = (replace(new_order(name, 4, deadline=4), together="x", line=name) for name in ("north", "south"))
    orders = (*contract, replace(new_order("C", 4, deadline=4, due=4), line="north"))
    plan = evaluate(Instance(plant, orders), ["north", "south"])
    reason = rejection_reasons(plan)["C"]
    assert (reason.kind, reason.position, reason.cost_to_others) == ("crowds_out", 0, plan.exact_tnr)


@pytest.mark.slow
def test_a_resource_is_blamed_just_when_more_units_would_put_the_order_in_time():
    blamed = 0
    for seed in range(100):
        instance = book_on_lines(seed)
        for order, choices in zip(instance.orders, instance.choices, strict=True):
            if not book_first(instance.plant, order).misses_deadline:
                continue
            helping = []
            for line, minutes in choices.items():
                plant = instance.plant.all_lines[line].plant
                for resource in plant.resources:
                    floor = Floor(replace(plant, resources=tuple(r for r in plant.resources if r != resource)))
                    if max(floor.add(order, minutes).stage_ends[-1] for _ in range(order.quantity)) <= order.deadline:
                        helping.append(Scarcity("resource", resource.name, line))
            assert EmptyLines(instance).holding_up(order, 0) == tuple(helping[:1]), seed
            blamed += bool(helping)
    assert blamed > 10


def needs_of(plan, order, line):
    """What the plan and the order need of each station and resource on a line, summed piece by piece."""
    plant, lead = plan.instance.plant.all_lines[line].plant, plan.instance.leads[plan.instance.index_of[order.name]]
    limits = [
        each for each in (order.make_by, None if order.deadline is None else order.deadline - lead) if each is not None
    ]
    until = min(limits, default=order.due_max - lead)
    alone = Floor(plant.with_changeovers(lambda _: None), line).add(
        order, plan.instance.choices[plan.instance.index_of[order.name]][line]
    )
    working = (n for n, stage in enumerate(plant.stages) if stage.kind is not Kind.CURING and alone.minutes[n])
    things = [("stage", Resource(plant.stages[n].name, plant.stages[n].stations, n, n)) for n in working]
    things += [("resource", each) for each in plant.resources if each.serves(order.type)]
    for kind, each in things if until > order.release else ():
        worked = plant.times[each.first].worked_by
        needed = order.quantity * (worked(alone.stage_ends[each.last]) - worked(plan.stage_starts(alone)[each.first]))
        for piece in plan.pieces:
            if piece.line == line and each.serves(piece.order.type):
                start, end = max(plan.stage_starts(piece)[each.first], order.release), piece.stage_ends[each.last]
                needed += max(0, worked(min(end, until)) - worked(start))
        percent = 100 * needed // max(1, each.count * (worked(until) - worked(order.release)))
        yield Scarcity(kind, each.name, line, percent, until)


@pytest.mark.slow
def test_the_scarcest_thing_is_the_fullest():
    kinds = Counter()
    for seed in range(100):
        instance = with_shop_floor(book_on_lines(seed), seed) if seed % 2 else book_on_lines(seed)
        plan = evaluate(instance, shuffled(instance, seed))
        for line in range(len(instance.plant.lines)):
            orders = [each for each in plan.rejected if line in instance.choices[instance.index_of[each.name]]]
            fullest = {o.name: max(needs_of(plan, o, line), key=lambda n: n.percent, default=None) for o in orders}
            expected = {name: need for name, need in fullest.items() if need and need.percent >= 85}
            assert scarcest_on_line(plan, line, orders) == expected, seed
            kinds.update(need.kind for need in expected.values())
    assert min(kinds["stage"], kinds["resource"]) > 10


@pytest.mark.parametrize(("lines", "named"), [(5, 5), (6, 1)])
def test_with_many_lines_only_that_of_the_best_place_is_named(lines, named):
    plant = replace(ONE_MACHINE, format=2)
    plant = replace(plant, lines=tuple(Line(f"l{n}", plant) for n in range(lines)))
    orders = tuple(new_order(f"O{n}", 4, tardiness=0, deadline=4) for n in range(lines + 1))
    (reason,) = rejection_reasons(evaluate(Instance(plant, orders), [(n, n) for n in range(lines)])).values()
    assert len(reason.scarce) == named and reason.line in [each.line for each in reason.scarce]
