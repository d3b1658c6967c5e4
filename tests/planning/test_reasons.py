"""Each reason is tested by evaluating what it claims."""

import random
from collections import Counter
from dataclasses import replace

from precast_cli import evaluate
from precast_cli.model.evaluator import book_first
from precast_cli.model.plant import Plant
from precast_cli.planning.reasons import rejection_reasons
from precast_cli.study.design.generator import generate
from tests.builders import random_instance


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
