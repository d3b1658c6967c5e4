"""Each reason is tested by evaluating what it claims."""

import random
from collections import Counter
from dataclasses import replace

import numpy as np

from precast_cli import Instance, Stop, evaluate
from precast_cli.model.evaluator import book_first, walk
from precast_cli.model.plant import Kind, Plant, Resource, Stage
from precast_cli.outputs.view import PlanView
from precast_cli.planning.reasons import rejection_reasons
from precast_cli.search.by_piece import PieceSearch
from precast_cli.study.design.generator import generate
from tests.builders import ONE_MACHINE, optimum, random_instance, shuffled
from tests.builders import order as new_order
from tests.real_plants import random_real_instance, with_lines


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
                search = PieceSearch(instance, Stop(), 0)
                accepted = search.by_time(np.array(plan.routes, np.int32))
                trials = [
                    walk(instance, trial.tolist())
                    for _, trial in search.placings(accepted, instance.group_of[group[0]], 99)
                ]
                best = max(
                    trial.exact_tnr
                    for trial in trials
                    if name in trial.sequence and set(trial.missed) <= set(plan.missed)
                )
                assert best == plan.exact_tnr + reason.earns - reason.cost_to_others, seed
                assert (reason.kind == "crowds_out") == (best <= plan.exact_tnr and not order.required)
    assert len(kinds) >= 6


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
