"""Steady plans and rejections, judged by the plain evaluator. No test depends on which good plan a search finds."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import groupby, product

import numpy as np
import pytest

from precast_cli import (
    Closure,
    InputError,
    Instance,
    Line,
    NoPlanError,
    evaluate,
    generate,
    read_instance,
    replan,
    solve,
)
from precast_cli.algorithms.finishing.lines import Earlier, Effort, with_line
from precast_cli.algorithms.finishing.steadying import Steadying
from precast_cli.engine import tables
from precast_cli.model.evaluator import walk
from precast_cli.planning.finishing import Finishing
from precast_cli.planning.reasons import rejection_reasons
from precast_cli.planning.solve import solve as search_only
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop
from tests.builders import ONE_MACHINE, ROOT, order, random_instance, shuffled
from tests.planning.mornings import random_morning, stored, times
from tests.real_plants import random_real_instance, with_lines, with_shop_floor

MACHINE = replace(ONE_MACHINE, format=2)
HALLS = replace(MACHINE, lines=(Line("north", MACHINE), Line("south", MACHINE)))


def pieces(name, quantity, line="", **more):
    """Of an hour each."""
    return replace(order(name, 1, **{"due": 500, **more}), quantity=quantity, line=line)


def names(plan, line=0, among=None):
    return [each.order.name for each in plan.pieces if each.line == line and (not among or each.order.name in among)]


def given(sequence):
    """An algorithm that finds just this sequence."""
    return lambda instance, stop, rng, params: list(sequence)


def any_sequence(instance, stop, rng, params):
    """An algorithm that scatters all the pieces, whatever that earns."""
    lines = instance.plant.all_lines
    chosen = [lines[rng.choice(list(choices))].name for choices in instance.choices]
    entries = [(n, chosen[n]) for n, quantity in enumerate(instance.open_quantities) for _ in range(quantity)]
    return [entries[n] for n in rng.permutation(len(entries))]


def random_book(seed, size, required=0.0):
    book = random_real_instance(seed, size, required)
    book = with_lines(book, seed // 3, 2) if seed % 3 == 0 else book
    return with_shop_floor(book, seed) if seed % 2 else book


def joins(plan):
    """Each sequence in which a batch is moved next to another of its order."""
    size = len(plan.instance)
    batches = [list(run) for _, run in groupby(plan.routes, lambda route: route % size)]
    for number, batch in enumerate(batches):
        rest = batches[:number] + batches[number + 1 :]
        for other, side in product(range(len(rest)), (0, 1)):
            if rest[other][0] % size == batch[0] % size:
                yield [route for each in (*rest[: other + side], batch, *rest[other + side :]) for route in each]


def insertions(plan):
    """Each plan with a lone rejected order put in whole, in which every other order stays."""
    instance, routes = plan.instance, plan.routes
    for index in (instance.index_of[each.name] for each in plan.rejected if not each.together):
        for line, waits, position in product(instance.choices[index], (False, True), range(len(routes) + 1)):
            if instance.has_changeovers or not waits:
                own = [instance.route(index, line, waits)] * instance.open_quantities[index]
                trial = walk(instance, routes[:position] + own + routes[position:])
                if len(trial.bookings) > len(plan.bookings):
                    yield trial


def assert_no_order_gains(plan):
    assert all(trial.merit <= plan.merit for trial in insertions(plan))
    assert all(reason.kind != "left_out" for reason in rejection_reasons(plan).values())


@pytest.mark.slow
def test_a_finished_plan_has_no_batch_to_join_and_no_order_to_put_in():
    splits = gains = 0
    for seed in range(70):
        book = random_book(seed, 14, required=0.05) if seed % 7 else random_instance(seed, 9)
        rough = evaluate(book, shuffled(book, seed))
        if rough.missed:
            continue
        plan = Finishing(anneals=seed % 4 > 0).of(rough)
        assert plan.merit >= rough.merit, seed
        assert all(walk(book, routes).merit < plan.merit for routes in joins(plan)), seed
        assert_no_order_gains(plan)
        splits, gains = splits + (plan.batches > len(plan.bookings)), gains + (len(plan.bookings) > len(rough.bookings))
    assert splits >= 3 and gains >= 10


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["AUTO", "EXACT"])
def test_a_search_with_no_time_at_all_still_gives_a_finished_plan(algorithm):
    for seed in range(12):
        book = random_book(seed, 16)
        try:
            plan = solve(book, algorithm, time_limit=1e-6)
        except NoPlanError:
            continue
        assert all(walk(book, routes).merit < plan.merit for routes in joins(plan)), seed
        assert_no_order_gains(plan)


def test_a_scattered_plan_is_gathered_where_single_joins_would_not_do():
    book = Instance(MACHINE, tuple(pieces(f"O{n}", 8, due=8 * 12) for n in range(12)))
    sequence = random.Random(1).sample([each.name for each in book.orders] * 8, 96)
    plan = Finishing().of(evaluate(book, sequence))
    assert (plan.tnr, plan.batches) == (1200, 12)


@pytest.mark.slow
def test_the_exports_carousel_has_few_batches_at_no_loss():
    folder = ROOT / "examples/export"
    book = read_instance(
        folder / "orders.xlsx", folder / "plant.yaml", types=folder / "orders.xlsx", sheet="Open orders"
    )
    rng, entries = random.Random(1), [each.name for each in book.orders for _ in range(each.quantity)]
    due = {each.name: each.due_min for each in book.orders}
    scattered = evaluate(book, sorted(entries, key=lambda name: due[name] + rng.randint(0, 6000)))
    plan = Finishing().of(scattered, seconds=0.25)
    carousel = [each.order.name for each in plan.pieces if each.line == 0]
    assert scattered.batches > 300 and plan.tnr >= scattered.tnr
    assert len(list(groupby(carousel))) <= 1.5 * len(set(carousel))


@pytest.mark.slow
@pytest.mark.parametrize("cells_per_piece", [64, 2])
def test_a_line_judges_its_places_and_its_moves_as_the_evaluator_does(monkeypatch, cells_per_piece):
    """With few cells to a piece, a line's state is saved only now and then."""
    monkeypatch.setattr(tables, "CELLS_PER_PIECE", cells_per_piece)
    places = 0
    for seed in range(1, 60):
        book = random_book(seed, 14)
        book = replace(
            book, orders=tuple(replace(each, together="", make_by=None, required=False) for each in book.orders)
        )
        plan, search = evaluate(book, shuffled(book, seed)), Search(book, Stop(), seed)
        routes, steadying = np.array(plan.routes, np.int32), Steadying(search, Earlier.of(search), Effort(0))
        line = steadying.line(routes, 0)
        for index in (
            book.index_of[each.name] for each in plan.rejected if 0 in book.choices[book.index_of[each.name]]
        ):
            own = [index] * book.orders[index].quantity
            trials = (
                walk(book, [*plan.routes[:n], *own, *plan.routes[n:]]) for n in range(len(line.space.sequence) + 1)
            )
            gains = [each.exact_tnr - plan.exact_tnr for each in trials if len(each.bookings) > len(plan.bookings)]
            place = line.best_place(np.array(own, np.int32), Effort(0), None)
            assert (place and place.gain * search.scale.unit) == max(gains, default=None), seed
            places += bool(place)
        if len(line.space.sequence) > 1:
            loss, best = line.loss, steadying._anneal(line, 20_000, seeks_money=True)
            annealed = walk(book, with_line(search, routes, 0, best).tolist())
            assert annealed.exact_tnr - plan.exact_tnr == (loss - line.loss) * search.scale.unit >= 0, seed
    assert places > 20


def test_a_split_that_pays_stays():
    """B is released at hour 1 and due at hour 2, and A is due at hour 3."""
    book = Instance(MACHINE, (pieces("A", 2, due=3), replace(pieces("B", 1, due=2), release=60)))
    assert names(solve(book, iterations=50)) == ["A", "B", "A"]


@pytest.mark.slow
def test_a_run_by_iterations_repeats():
    book = random_book(3, 40)
    assert solve(book, iterations=3).piece_sequence == solve(book, iterations=3).piece_sequence


@pytest.mark.slow
def test_the_articles_algorithms_and_a_users_keep_their_plans():
    book = generate(20)
    for name in ("HIG_LS2", "HGA_LS2"):
        assert solve(book, name, iterations=2).sequence == search_only(book, name, iterations=2).sequence
    book = Instance(MACHINE, (pieces("A", 2), pieces("B", 2)))
    assert names(solve(book, given("ABAB"), iterations=1)) == list("ABAB")


def earlier_lines(plan, earlier):
    return [names(plan, line, set(earlier.sequence)) for line in range(len(plan.instance.plant.all_lines))]


@pytest.mark.slow
def test_earlier_pieces_move_only_for_a_gain_and_no_rejected_order_gains():
    moved = stayed = 0
    for seed in range(70):
        book, earlier, now = random_morning(seed, 12, shop_floor=seed % 2)
        if earlier.missed or not earlier.bookings:
            continue
        terms = {"now": now // 2 / 60, "break_promises": seed % 4 == 0}
        kept = replan(book, earlier, keep_sequence=True, **terms)
        for min_gain in (0, 10**9):
            algorithm = any_sequence if seed % 5 == 0 else "AUTO"
            plan = replan(book, earlier, min_gain=min_gain, algorithm=algorithm, iterations=2, **terms)
            assert plan.merit >= kept.merit, seed
            if earlier_lines(plan, earlier) == earlier_lines(kept, earlier):
                stayed += 1
            else:
                assert plan.faults < kept.faults or plan.exact_tnr > kept.exact_tnr + min_gain, seed
                moved += 1
            assert_no_order_gains(plan)
    assert moved >= 5 and stayed >= 40


@pytest.mark.slow
def test_replanning_with_nothing_changed_changes_nothing(tmp_path):
    for seed in range(24):
        book = random_book(seed, 7)
        if any(each.make_by is not None or not any(each.minutes) for each in book.orders):
            continue
        first = solve(book, "EXACT", time_limit=60)
        assert first.status == "optimal"
        for algorithm in ("AUTO", any_sequence):
            plan = replan(book, stored(first, tmp_path), now=0, algorithm=algorithm, iterations=3, seed=seed)
            assert (times(plan), plan.changes) == (times(first), ()), seed


def two_halls(south_cost):
    """In each hall, the second order is the urgent one. To put S2 first would save it 2 hours at `south_cost`."""
    orders = [pieces("N1", 2, "north", profit=5000), pieces("N2", 2, "north", profit=5000, due=4, tardiness=50)]
    orders += [pieces("S1", 2, "south", profit=5000), pieces("S2", 2, "south", profit=5000, tardiness=south_cost)]
    book = Instance(HALLS, (*orders[:3], replace(orders[3], promised=120)))
    broken = replace(HALLS, lines=(Line("north", replace(MACHINE, closed=(Closure(0, 120),))), HALLS.lines[1]))
    return evaluate(book), replace(book, plant=broken)


@pytest.mark.parametrize(
    ("south_cost", "min_gain", "reshuffled"),
    [(0, None, "N"), (5, None, "N"), (5.5, None, "NS"), (5, 0, "NS"), (0, 0, "N"), (5, 99.5, "N"), (5, 100, "")],
)
def test_a_breakdown_in_one_hall_leaves_the_other_alone_unless_that_gains_enough(south_cost, min_gain, reshuffled):
    """North gains 100. The usual minimum gain is 10 for each hall."""
    earlier, today = two_halls(south_cost)
    plan = replan(today, earlier, now=0, min_gain=min_gain, algorithm=given(["N2", "N1", "S2", "S1"]), iterations=1)
    for line, hall in enumerate("NS"):
        assert names(plan, line) == [hall + number for number in ("2211" if hall in reshuffled else "1122")]
    assert not plan.run.trace or plan.run.trace[-1][1] == plan.tnr


def test_a_deadline_is_saved_whatever_the_minimum_gain():
    book = Instance(MACHINE, (pieces("A", 2), pieces("B", 2, due=4, deadline=4, tardiness=0)))
    today = replace(book, plant=replace(MACHINE, closed=(Closure(0, 60),)))
    plan = replan(today, evaluate(book), now=0, min_gain=10**9, iterations=20)
    assert not plan.missed_deadlines and plan.batches == 2


def test_orders_that_trade_lines_for_nothing_go_back():
    book = Instance(HALLS, (pieces("A", 3, due=3), pieces("B", 3, due=3)))
    earlier, today = evaluate(book, ["A@north", "B@south"]), replace(book, orders=(*book.orders, pieces("X", 2)))
    plan = replan(today, earlier, now=0, algorithm=given(["A@south", "B@north", "X@south"]), iterations=1)
    assert [change.kind for change in plan.changes] == ["accepted"]


@pytest.mark.parametrize("seed", range(4))
def test_new_orders_are_appended_and_earlier_pieces_do_not_move_to_join(seed):
    book = Instance(MACHINE, tuple(pieces(name, 3) for name in "ABC"))
    today = replace(book, orders=(pieces("X", 4), *book.orders, pieces("Y", 2)))
    algorithm = any_sequence if seed else "AUTO"
    plan = replan(today, evaluate(book, list("ABCABCABC")), now=1.5, algorithm=algorithm, iterations=5, seed=seed)
    assert "".join(names(plan)) in ("ABCABCABCXXXXYY", "ABCABCABCYYXXXX")
    assert [change.kind for change in plan.changes] == ["accepted"] * 2


def test_an_urgent_order_goes_in_whole_and_as_late_as_earns_the_same():
    book = Instance(MACHINE, tuple(pieces(name, 3) for name in "ABCD"))
    today = replace(book, orders=(*book.orders, pieces("X", 2, due=10)))
    plan = replan(today, evaluate(book), now=0, algorithm=given("XDADXBCABCDABC"), iterations=1)
    assert "".join(names(plan)) == "AAABBBXXCCCDDD"


def test_a_new_order_goes_to_the_line_where_it_delays_nobody():
    book = Instance(HALLS, (pieces("A", 6), pieces("B", 1)))
    earlier, today = evaluate(book, ["A@north", "B@south"]), replace(book, orders=(*book.orders, pieces("X", 2, due=3)))
    plan = replan(today, earlier, now=0, algorithm=given(["X@north", "A@north", "B@south"]), iterations=1)
    assert names(plan, 1) == ["B", "X", "X"]


def test_a_reshuffled_line_keeps_what_need_not_move():
    book = Instance(MACHINE, (*(pieces(name, 2) for name in "ABCD"), pieces("E", 2, due=10, tardiness=40)))
    today = replace(book, plant=replace(MACHINE, closed=(Closure(0, 120),)))
    plan = replan(today, evaluate(book), now=0, algorithm=given("EDCBAEABCD"), iterations=1)
    assert "".join(names(plan)) == "AABBCCEEDD"


@pytest.mark.parametrize("min_gain", [-1, float("nan"), float("inf"), "5", True])
def test_a_minimum_gain_is_an_amount(min_gain):
    earlier, today = two_halls(0)
    with pytest.raises(InputError, match="min_gain"):
        replan(today, earlier, now=0, min_gain=min_gain)
    assert replan(today, earlier, now=0, min_gain=Fraction(1, 3), keep_sequence=True).tnr == 19_900


def test_the_command_takes_a_minimum_gain(precast, write):
    write("plant.yaml", "format: 2\nshift_hours: 24\novertime_hours: 0\nstages: [{name: work, kind: interruptible}]\n")
    header = "order,work,profit,tardiness_cost,quote_cost,due_min,due_max\n"
    write("orders.csv", header + "A,2,100,1,0,50,50\nB,2,100,10,0,2,2\n")
    files = ("orders.csv", "--plant", "plant.yaml")
    precast("evaluate", *files, "--out", "first")
    again = ("replan", *files, "--from", "first", "--now", 0, "--iterations", 5, "--json", "--min-gain")
    assert '"earlier"' in precast(*again, 19).stdout and '"earlier"' not in precast(*again, 20).stdout
