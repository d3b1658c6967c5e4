"""How events are drawn, and the course of a run through them."""

import itertools
import random
from dataclasses import replace
from fractions import Fraction
from statistics import mean

import pytest

from precast_cli import evaluate, generate, replan
from precast_cli.model.instance import Instance
from precast_cli.model.plant import Plant, Resource
from precast_cli.study.config import Events
from precast_cli.study.dynamic.course import course_of, moved_pieces, plans_through
from precast_cli.study.dynamic.events import Arrival, Breakdown, draw_events, knowing
from precast_cli.study.workers.job import Job
from precast_cli.study.workers.worker import JobPlanner

BREAKDOWNS = {"every_hours": 20, "hours": [2, 8]}
BOTH = Events(rush_orders=0.4, breakdowns=BREAKDOWNS)
MOULDS = Plant(format=2, resources=(Resource("moulds", 3, 0, 4),))
BOOKS = [generate(12), generate(12, 2, factories=2), generate(6, 3, plant=MOULDS, factories=2)]


def plans_of(book, events, policy="replan", algorithm="HIG_LS2"):
    planner = JobPlanner(Job(b"", algorithm, {}, 1, None, 2), lambda _: None)
    return list(plans_through(book, events, policy, planner))


def with_orders(book, **changes):
    return replace(book, orders=tuple(replace(order, **changes.get(order.name, {})) for order in book.orders))


@pytest.mark.parametrize(("size", "share", "count"), [(10, 0.25, 3), (50, 0.29, 15), (10, 0.04, 0), (7, 1, 7)])
def test_the_number_of_rush_orders_is_rounded_half_up(size, share, count):
    assert len({event.order for event in draw_events(generate(size), Events(rush_orders=share), 1)}) == count


def test_any_order_arrives_at_any_minute_up_to_its_latest():
    book = with_orders(generate(2), O01={"due_min": 5}, O02={"due_min": 3})
    seen = {event for seed in range(200) for event in draw_events(book, Events(rush_orders=0.5), seed)}
    assert seen == {*(Arrival(at, "O01") for at in range(4)), *(Arrival(at, "O02") for at in range(2))}


def test_a_contract_arrives_whole_and_a_required_order_is_known():
    book = with_orders(generate(4), O01={"together": "c"}, O02={"together": "c"}, O03={"required": True})
    arrivals = {event.order: event.at for event in draw_events(book, Events(rush_orders=1), 1)}
    assert sorted(arrivals) == ["O01", "O02", "O04"] and arrivals["O01"] == arrivals["O02"]


def test_a_level_of_one_kind_leaves_the_other_events_as_they_were():
    fewer = [BOTH.model_copy(update={"rush_orders": 0.2}), Events(rush_orders=0.4), Events(breakdowns=BREAKDOWNS)]
    assert all(set(draw_events(BOOKS[0], each, 5)) < set(draw_events(BOOKS[0], BOTH, 5)) for each in fewer)


def test_breakdowns_come_at_their_rate_in_working_time_on_any_station():
    book, names = BOOKS[1], [stage.name for stage in BOOKS[1].plant.stages]
    events = [event for seed in range(500) for event in draw_events(book, Events(breakdowns=BREAKDOWNS), seed)]
    assert len(events) / 500 == pytest.approx(max(order.due_max for order in book.orders) / 60 / 20, rel=0.08)
    assert {(e.stage, e.line) for e in events} == set(itertools.product(set(names) - {"cure"}, ["f1", "f2"]))
    assert all(book.plant.times[names.index(e.stage)].covers(e.at, e.at + 1) for e in events)
    lengths = [event.until - event.at for event in events]
    assert 120 <= min(lengths) < 125 < 475 < max(lengths) <= 480 and mean(lengths) == pytest.approx(300, rel=0.03)


@pytest.mark.parametrize("policy", ["replan", "keep"])
@pytest.mark.parametrize("book", BOOKS)
def test_no_event_is_used_before_it_is_known(book, policy):
    """If the future is another, every plan until then is the same."""
    events = draw_events(book, BOTH, 3)
    plans, moments = plans_of(book, events, policy), sorted({event.at for event in events})
    assert len(plans) == 1 + len(moments) > 3
    for count in (0, len(moments) // 2):
        past, future = [e for e in events if e.at < moments[count]], [e for e in events if e.at >= moments[count]]
        later = [Arrival(moments[-1] + 1, event.order) for event in future if isinstance(event, Arrival)]
        other = with_orders(book, **{event.order: {"profit": Fraction(10**5)} for event in later})
        assert [(p.instance, p.pieces) for p in plans_of(other, past + later, policy)[: count + 1]] == [
            (p.instance, p.pieces) for p in plans[: count + 1]
        ]


@pytest.mark.parametrize("policy", ["replan", "keep", "hindsight"])
@pytest.mark.parametrize("book", BOOKS)
def test_the_past_stays_promises_stand_and_no_closed_stage_works(book, policy):
    events = draw_events(book, BOTH, 4)
    plans, real = plans_of(book, events, policy), knowing(book, events)
    for earlier, later in itertools.pairwise(plans):
        now = later.instance.now
        dues = [{each.order.name: each.due for each in plan.bookings} for plan in (earlier, later)]
        arrived = {event.order for event in events if isinstance(event, Arrival) and event.at == now}
        assert dues[0].items() <= dues[1].items() and dues[1].keys() - dues[0].keys() <= arrived
        done = [
            {(p.order.name, p.number, p.line, end) for p in plan.pieces for end in p.stage_ends if end < now}
            for plan in (earlier, later)
        ]
        assert done[0] == done[1]
    for piece in plans[-1].pieces:
        starts, times = plans[-1].stage_starts(piece), real.plant.all_lines[piece.line].plant.times
        assert starts[0] >= real.orders[real.index_of[piece.order.name]].release
        for position in (0, 1, 2, 4, 5):
            worked = times[position].worked_by(piece.stage_ends[position]) - times[position].worked_by(starts[position])
            assert worked == piece.minutes[position]
    assert policy == "replan" or course_of(events, plans)["moved_pieces"] == 0


def test_a_run_is_what_the_public_replan_gives():
    book, events = BOOKS[0], [Breakdown(200, 1700, "mould", None)]
    first, second = plans_of(book, events)
    today = knowing(Instance(book.plant, tuple(o for o in book.orders if o.name in first.sequence)), events)
    public = replan(today, first, now=200 / 60, algorithm="HIG_LS2", iterations=2, seed=2)
    assert public.pieces == second.pieces and public.tnr == second.tnr > public.kept_sequence_tnr


def test_keep_puts_a_rush_order_at_the_end_of_the_line_where_it_earns_most_if_it_pays():
    book = with_orders(generate(4, factories=2), O03={"line_costs": {"f1": Fraction(50)}}, O04={"profit": Fraction(0)})
    first, last = plans_of(book, [Arrival(10, "O03"), Arrival(10, "O04")], "keep")
    assert last.piece_sequence == [*first.piece_sequence, "O03@f2"]


def test_every_order_may_be_a_rush_order_and_events_at_one_moment_share_a_plan():
    events = [Arrival(0, "O01"), Arrival(30, "O02"), Breakdown(30, 90, "cast", None), Arrival(30, "O03")]
    assert [len(plan.sequence) for plan in plans_of(generate(3, tightness=0.1), events)] == [0, 1, 3]


def test_moved_pieces_are_the_fewest_that_must_go():
    def kept(one, other):
        for size in range(len(one), -1, -1):
            if set(itertools.combinations(one, size)) & set(itertools.combinations(other, size)):
                return size

    wanted = {"required": True, "deadline": None, "quantity": 2}
    book, rng = (
        with_orders(generate(4, factories=2), **dict.fromkeys(["O01", "O02", "O03", "O04"], wanted)),
        random.Random(1),
    )
    for _ in range(30):
        lines = [[rng.random() < 0.3 for _ in range(4)] for _ in range(2)]
        pieces = [[(n, int(own[n])) for n in range(count)] * 2 for count, own in zip((3, 4), lines, strict=True)]
        earlier, later = (evaluate(book, rng.sample(each, len(each))) for each in pieces)
        assert moved_pieces(earlier, later) == 6 - kept(earlier.piece_sequence, later.piece_sequence)
