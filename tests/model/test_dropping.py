"""The evaluator against the rule as it is written, and how its work grows."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest

from precast_cli import Changeover, Instance, evaluate
from precast_cli.model import line_schedule
from precast_cli.model.evaluator import EXACT_DROPS, are_acceptable, booking_of, walk
from precast_cli.model.floor import Floor, floors_of
from precast_cli.model.instance import Outset
from precast_cli.model.line_schedule import LineSchedule
from precast_cli.model.plant import Line, Plant
from precast_cli.support.wording import some_of
from tests.builders import ONE_MACHINE, order, shuffled
from tests.real_plants import random_real_instance, with_lines, with_shop_floor


def by_the_rule(instance, routes):
    """Schedule every piece, drop the failing group whose last piece comes first, and start again."""
    size, drops = len(instance), []
    while True:
        floors = floors_of(instance)
        for index, line, waits in map(instance.split_route, routes):
            floors[line].add(instance.orders[index], instance.choices[index][line], waits)
        pieces = tuple(piece for floor in floors for piece in floor.pieces)
        lasts = {piece.order.name: piece for piece in sorted(pieces, key=lambda piece: piece.stage_ends[-1])}
        groups = [instance.group_of[route % size] for route in routes]
        for group in reversed(dict.fromkeys(reversed(groups))):
            orders = [instance.orders[index] for index in instance.groups[group]]
            bookings = [booking_of(instance.plant, lasts[each.name]) for each in orders if each.name in lasts]
            stays = instance.outset and orders[0].required
            if not stays and (len(bookings) < len(orders) or not are_acceptable(bookings)):
                drops.append(bookings)
                routes = [route for route, own in zip(routes, groups, strict=True) if own != group]
                break
        else:
            firsts = (piece.order.name for piece in pieces if piece.number == 1)
            return pieces, tuple(booking_of(instance.plant, lasts[name]) for name in firsts), drops


def random_case(seed):
    """Perhaps with lines, with started pieces, with an order left out, and with contracts of two or three."""
    rng = random.Random(seed)
    instance = random_real_instance(seed, pieces=rng.choice([8, 25, 45]), required=rng.choice([0, 0, 0.2]))
    orders = [replace(each, together=each.together and f"c{rng.randrange(6)}") for each in instance.orders]
    instance = replace(instance, orders=tuple(orders))
    instance = with_lines(instance, seed) if rng.random() < 0.4 else instance
    instance = with_shop_floor(instance, seed) if seed % 3 == 1 else instance
    if rng.random() < 0.3:
        started = replace(instance.orders[0], required=True)
        piece = Floor(instance.plant.all_lines[0].plant).add(started)
        instance = replace(instance, orders=(started, *instance.orders[1:]), outset=Outset(rng.randrange(99), (piece,)))
    routes = instance.routes(shuffled(instance, seed))
    absent = rng.choice([None, *(route % len(instance) for route in routes[:1])])
    return instance, [route for route in routes if route % len(instance) != absent or instance.orders[absent].required]


def assert_follows_the_rule(instance, routes):
    pieces, bookings, drops = by_the_rule(instance, routes)
    reported = []
    for plan in (walk(instance, routes), walk(instance, routes, reported.append)):
        assert (plan.pieces, plan.bookings) == (pieces, bookings), instance.name
    assert reported[:EXACT_DROPS] == drops[:EXACT_DROPS], instance.name
    for told, exact in zip(reported, drops, strict=True):
        assert all(a.order == b.order and a.completion <= b.completion for a, b in zip(told, exact, strict=True))
    return drops


def counting(monkeypatch, owner, name):
    calls, function = Counter(), getattr(owner, name)

    def counted(*arguments):
        calls[name] += 1
        return function(*arguments)

    monkeypatch.setattr(owner, name, counted)
    return calls


@pytest.mark.slow
@pytest.mark.parametrize("changes_per_pass", [0, line_schedule.CHANGES_PER_PASS])
def test_the_result_is_that_of_starting_again_after_each_drop(monkeypatch, changes_per_pass):
    # With 0, these short sequences use the earliest times as often as long ones do.
    monkeypatch.setattr(line_schedule, "CHANGES_PER_PASS", changes_per_pass)
    passes = counting(monkeypatch, LineSchedule, "_times_without")
    drops = [assert_follows_the_rule(*random_case(seed + 1000 * changes_per_pass)) for seed in range(120)]
    assert sum(map(len, drops)) > 500 and passes.total() > 20


def test_it_is_so_when_many_orders_are_close_to_their_deadlines(monkeypatch):
    monkeypatch.setattr(line_schedule, "CHANGES_PER_PASS", 0)
    for seed in range(40):
        rng = random.Random(seed)
        orders = [order(f"O{n}", rng.randint(1, 2), tardiness=0, deadline=rng.randint(20, 50)) for n in range(20)]
        instance = Instance(ONE_MACHINE, tuple(replace(each, quantity=rng.randint(1, 3)) for each in orders))
        assert_follows_the_rule(instance, shuffled(instance, seed))


def test_it_is_so_on_a_floor_where_a_drop_can_make_another_piece_later():
    # Going straight from type a to type b takes nine hours more.
    changeover = Changeover("type", table={("a", "b"): (540, Fraction(0))})
    plant = replace(ONE_MACHINE, stages=(replace(ONE_MACHINE.stages[0], changeover=changeover),))
    # B is in time behind C, at hour 3. C then fails at its last piece, so that B follows A and ends at hour 11.
    a, b = replace(order("A", 1), type="a"), replace(order("B", 1, deadline=5), type="b")
    c = replace(order("C", 1, deadline=3), quantity=2, type="c")
    assert evaluate(Instance(plant, (a, b, c)), list("ACBC")).sequence == ["A"]
    for seed in range(60):
        rng = random.Random(seed)
        orders = [order(f"O{n}", 1, tardiness=0, deadline=rng.randint(10, 60)) for n in range(12)]
        orders = [replace(each, type=rng.choice("abc"), quantity=rng.randint(1, 3)) for each in orders]
        instance = Instance(plant, tuple(orders))
        assert_follows_the_rule(instance, instance.routes(shuffled(instance, seed)))


def test_an_order_that_gains_from_being_late_is_judged_again():
    # Behind C's first piece, B is an hour late, which earns it 5. Without C it earns nothing.
    b = replace(order("B", 1, profit=0, due=1), tardiness_cost=Fraction(-5))
    c = replace(order("C", 1, deadline=1), quantity=2)
    assert evaluate(Instance(ONE_MACHINE, (b, c)), list("CBC")).sequence == []


def test_a_message_lists_only_drops_whose_times_are_exact():
    assert some_of(["x"] * 99).count("x") <= EXACT_DROPS


def two_pieces_each(count, deadline_of):
    """On the default plant, which makes eight of these pieces a day."""
    orders = (order(f"O{n}", (1, 1, 1, 12, 1, 1), tardiness=0, deadline=deadline_of(n)) for n in range(count))
    return Instance(Plant(), tuple(replace(each, quantity=2) for each in orders))


def early_and_last(count, deadline_of):
    """Every order has one piece in the first half of the sequence, and one in the second."""
    return two_pieces_each(count, deadline_of), [*range(count)] * 2


def contracts_across_the_book(count):
    instance = two_pieces_each(count, lambda n: None if n < count // 2 else 1)
    orders = (replace(each, together=f"c{n % (count // 2)}") for n, each in enumerate(instance.orders))
    return replace(instance, orders=tuple(orders)), None


@pytest.mark.parametrize(
    "shape",
    [
        pytest.param(lambda count: early_and_last(count, lambda n: 1), id="late even alone"),
        pytest.param(lambda count: early_and_last(count, lambda n: 1.5 * (count - n)), id="late behind the others"),
        pytest.param(lambda count: early_and_last(count, lambda n: 1 if n % 2 else None), id="every second is late"),
        pytest.param(contracts_across_the_book, id="contracts"),
    ],
)
@pytest.mark.parametrize("count", [100, 800])
def test_the_work_for_each_piece_does_not_grow_with_the_book(monkeypatch, shape, count):
    # To schedule again after each drop would take up to 200 times the pieces, with 800 orders.
    scheduled, (instance, sequence) = counting(monkeypatch, Floor, "trial"), shape(count)
    assert len(evaluate(instance, sequence).rejected) >= count // 2
    assert scheduled.total() < 20 * instance.piece_count


def test_orders_that_are_made_in_one_go_are_scheduled_once(monkeypatch):
    scheduled = counting(monkeypatch, Floor, "trial")
    assert 20 < len(evaluate(two_pieces_each(100, lambda n: 3 * n)).bookings) < 80
    assert scheduled.total() == 200


def test_a_drop_leaves_the_other_lines_alone(monkeypatch):
    book = two_pieces_each(40, lambda n: 1 if n < 20 else None)
    instance = replace(book, plant=replace(book.plant, lines=(Line("a", book.plant), Line("b", book.plant))))
    on_a, on_b = [(n, "a") for n in range(20)], [(n, "b") for n in range(20, 40)]
    scheduled = counting(monkeypatch, Floor, "trial")
    evaluate(instance, on_a * 2)
    alone = scheduled.total()
    assert len(evaluate(instance, on_a + on_b + on_a).bookings) == 20
    assert scheduled.total() - alone == alone + 40
