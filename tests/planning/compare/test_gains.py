"""`compare`, held to brute force on small books."""

import random
import signal
from dataclasses import replace
from datetime import timedelta

import pytest

from precast_cli import (
    Closure,
    InputError,
    Instance,
    Line,
    NoPlanError,
    Resource,
    Scenario,
    compare,
    evaluate,
    generate,
    replan,
)
from precast_cli.outputs.what_if.printing import print_comparison
from precast_cli.planning import capacity
from precast_cli.planning.compare import candidates, cases
from precast_cli.planning.compare.blending import blended
from tests.builders import ONE_MACHINE, best_outcome, optimum, order, random_instance
from tests.planning.mornings import random_morning
from tests.planning.why.test_causes import PLANT, made
from tests.real_plants import working_minutes

pytestmark = pytest.mark.slow


def changed(book, name, **settings):
    return Scenario(name, replace(book, plant=replace(book.plant, **settings)))


def random_scenarios(book, seed, now=0):
    """More of something, and a closure."""
    rng, plant = random.Random(seed), book.plant
    additions = [capacity.one_more(plant, *pool) for pool in candidates.all_pools(book)]
    additions += filter(None, [capacity.an_hour_more(plant), capacity.next_saturday(plant, now)])
    more = [
        Scenario(each.kind, replace(book, plant=each.plant)) for each in rng.sample(additions, min(2, len(additions)))
    ]
    return [*more, changed(book, "closed", closed=(*plant.closed, Closure(now + 60, now + rng.choice([200, 3000]))))]


def test_gains_are_those_of_brute_force():
    signs = set()
    for seed in range(16):
        book = random_morning(seed, 4, shop_floor=seed % 2)[0] if seed % 4 else random_instance(seed, 4)
        scenarios = random_scenarios(book, seed)
        base, *others = (optimum(each) for each in (book, *(scenario.instance for scenario in scenarios)))
        if base is None:
            continue
        result = compare(book, scenarios)
        assert result.base.plan.exact_tnr == base, seed
        assert [each.gain for each in result.scenarios] == [
            None if tnr is None else float(tnr - base) for tnr in others
        ]
        assert all(each.proved for each in (result.base, *result.scenarios)), seed
        signs |= {(tnr > base) - (tnr < base) for tnr in others if tnr is not None}
    assert signs == {-1, 0, 1}


def test_gains_in_a_replanning_are_those_of_brute_force():
    gains = set()
    for seed in range(12):
        book, plan, now = random_morning(seed, 5, shop_floor=seed % 2)
        scenarios = random_scenarios(book, seed, now)
        books = book, *(each.instance for each in scenarios)
        best = [best_outcome(replan(each, plan, now=now / 60, keep_sequence=True).instance) for each in books]
        result = compare(book, scenarios, plan, now=f"{now} min", decimal="comma")
        assert [each.plan.merit for each in (result.base, *result.scenarios)] == best, seed
        assert [each.gain for each in result.scenarios] == [float(each[2] - best[0][2]) for each in best[1:]]
        gains |= {each.gain for each in result.scenarios}
    assert len(gains) > 3


def test_a_short_search_gives_no_gain_or_loss_by_luck():
    book = generate(40)
    book = replace(book, plant=replace(book.plant, resources=(Resource("moulds", 50, 0, 4),)))
    scenarios = [
        Scenario("the same", book),
        changed(book, "moulds that nobody needs", resources=(Resource("moulds", 60, 0, 4),)),
        changed(book, "a closure after the plan", closed=(Closure(900_000, 900_600),)),
        changed(book, "a minute more", open=(Closure(480, 481),)),
    ]
    for seed in (1, 2):
        *idle, minute = compare(book, scenarios, iterations=1, seed=seed).scenarios
        assert [each.gain for each in idle] == [0, 0, 0] and minute.gain >= 0 and not minute.proved


def test_a_better_sequence_on_one_line_is_taken_without_the_worse_on_another():
    plant = replace(ONE_MACHINE, lines=tuple(Line(name, ONE_MACHINE) for name in "ns"))
    book = Instance(plant, tuple(order(name, 1, due=due) for name, due in zip("ABCD", (1, 2, 1, 2), strict=True)))
    ours, theirs = evaluate(book, ["A@n", "B@n", "D@s", "C@s"]), evaluate(book, ["B@n", "A@n", "C@s", "D@s"])
    assert (ours.tnr, theirs.tnr, blended(ours, theirs).tnr) == (399, 399, 400)
    # Here each line's orders differ, so neither line can be taken alone.
    assert blended(ours, evaluate(book, ["B@n", "C@n", "A@s", "D@s"])) is ours


def moulded():
    """Each piece holds the only mould for a day, and all three are wanted after one."""
    plant = replace(PLANT, workdays=frozenset(range(5)), resources=(Resource("moulds", 1, 0, 2),))
    return Instance(plant, tuple(made(name, (1, 1, 20), 24) for name in "ABC"))


def test_without_scenarios_it_ranks_its_own_and_names_the_bottleneck():
    result = compare(moulded())
    # The pieces are ready at hours 24, 48 and 72. With two moulds, two are ready at 24 and one at 48.
    assert (result.bottleneck, result.longest_wait, result.untried) == ("moulds", "moulds", 0)
    assert [(each.name, each.gain) for each in result.scenarios] == [
        ("One more unit of moulds", 48),
        ("One more station at mould", 0),
        ("One more station at cast", 0),
        ("An hour more a day", 0),
        ("Work on Saturday 2027-03-06, 07:00 to 15:00", 0),
    ]


def test_resources_that_help_equally_are_all_named(capsys):
    resources = tuple(Resource(name, 1, 0, 2, frozenset({name})) for name in ("tables", "trays"))
    orders = (replace(made(f"{each.name} {n}", (1, 1, 20), 30), type=each.name) for each in resources for n in (1, 2))
    result = compare(Instance(replace(PLANT, resources=resources), tuple(orders)))
    assert (result.bottleneck, result.tied_with) == ("tables", ("trays",))
    print_comparison(result)
    assert "one more helps just as much at trays." in capsys.readouterr().out


def test_of_many_resources_it_tries_those_that_are_waited_for():
    book = moulded()
    spare = tuple(Resource(f"spare {n}", 9, 0, 2) for n in range(60))
    result = compare(replace(book, plant=replace(book.plant, resources=(*spare, *book.plant.resources))))
    assert (result.bottleneck, len(result.scenarios), result.untried) == ("moulds", 24 + 2, 63 - 24)


def test_plants_in_which_the_required_orders_do_not_fit():
    book = moulded()
    book = replace(book, orders=tuple(replace(each, required=True, deadline=48 * 60) for each in book.orders))
    result = compare(book)
    best = result.scenarios[0]
    assert (result.base.tnr, result.base.proved, result.base.unplaced) == (None, True, ("A", "B", "C"))
    assert (result.bottleneck, best.accepted, best.gain) == ("moulds", 3, None)
    with pytest.raises(NoPlanError):
        compare(book, [changed(book, "longer shifts", shift=600)])


@pytest.mark.parametrize("searches", [0, 1])
def test_ctrl_c_keeps_the_figures_so_far(monkeypatch, searches):
    book, solve, calls = moulded(), cases.solve, []

    def interrupted(*given, **options):
        if len(calls) == searches:
            signal.default_int_handler(signal.SIGINT, None)
        calls.append(given)
        return solve(*given, **options)

    monkeypatch.setattr(cases, "solve", interrupted)
    with pytest.raises(KeyboardInterrupt) as raised:
        compare(book, [changed(book, "two moulds", resources=(Resource("moulds", 2, 0, 2),))])
    so_far = getattr(raised.value, "comparison", None)
    assert (so_far and (so_far.is_complete, so_far.scenarios[0].gain)) == ((False, 48) if searches else None)


def test_extra_hours_add_working_time_and_move_no_date():
    for seed in range(20):
        plant = random_morning(seed, 2, shop_floor=seed % 2)[0].plant
        for addition in filter(None, [capacity.an_hour_more(plant), capacity.next_saturday(plant, 0)]):
            assert plant.quote != "day_ends" or all(addition.plant.day_end(n) == plant.day_end(n) for n in range(9))
            for old, new in zip(plant.all_lines, addition.plant.all_lines, strict=True):
                for stages in zip(old.plant.stages, new.plant.stages, strict=True):
                    before, after = map(working_minutes, (old.plant, new.plant), stages, [14 * 1440] * 2)
                    assert before <= after, seed
                    assert addition.kind != "hour" or len(after - before) <= 60 * 19, seed


def test_a_scenario_with_another_start_goes_on_from_the_same_moment():
    book, day = moulded(), 24 * 60
    orders = tuple(replace(each, due_min=each.due_min + day, due_max=each.due_max + day) for each in book.orders)
    sooner = Instance(replace(book.plant, start=book.plant.start - timedelta(days=1)), orders)
    (outcome,) = compare(book, [Scenario("from Sunday", sooner)], evaluate(book), now=25).scenarios
    assert (outcome.plan.instance.now, outcome.gain) == (49 * 60, 0)


def test_likely_slips_in_the_arguments_are_named(caplog):
    book = generate(3)
    for scenarios in ("idea.yaml", ["idea.yaml"], {"shift_hours": 9}, [{"shift_hours": 9}]):
        with pytest.raises(InputError, match=r"has a path or a dict\. Give it to read_scenario"):
            compare(book, scenarios)
    compare(book, [Scenario("idea", book)], iterations=1)
    assert not caplog.records
    compare(book, [Scenario("idea", book)] * 2, now=24, iterations=1)
    assert "2 scenarios are called 'idea'" in caplog.text and "nothing counts as made or begun" in caplog.text
