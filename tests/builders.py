"""Small instances for tests: by hand, at random, and from the reference cases."""

import csv
import json
import random
from collections import defaultdict
from dataclasses import replace
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cache
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import yaml

from precast_cli.files.instance import read_instance
from precast_cli.model.evaluator import are_acceptable, booking_of, last_pieces, meets_deadline
from precast_cli.model.floor import Floor, floors_of
from precast_cli.model.instance import Instance, Order
from precast_cli.model.order import last_to_finish
from precast_cli.model.plant import Kind, Plant, QuoteCostFrom, Stage
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"

WORKED_EXAMPLE = """\
order,type,mould,embed,cast,cure,demould,finish,profit,tardiness_cost,quote_cost,due_min,due_max,deadline
A,2,3.4,4,4,12,2.4,2.5,1600,5,3,24,36,48
B,5,3,3.6,2.4,12,2.4,3,1400,2,3,40,56,72
C,6,3,3.2,3,12,3,1.6,1300,6,3,32,48,56
D,4,0.6,0.8,1,12,0.6,2,500,8,3,40,50,60
"""

ONE_MACHINE = Plant((Stage("work", Kind.INTERRUPTIBLE),), shift=24 * 60, overtime=0)


def order(name, hours, profit=100, tardiness=1, quote=0, due=0, due_max=None, deadline=None, required=False):
    hours = hours if isinstance(hours, tuple) else (hours,)
    money = (Fraction(str(amount)) for amount in (profit, tardiness, quote))
    moments = (None if moment is None else round(moment * 60) for moment in (due, due_max or due, deadline))
    return Order(name, tuple(round(hour * 60) for hour in hours), *money, *moments, required)


def random_plant(rng):
    stages = tuple(
        Stage(f"s{number}", rng.choice([*Kind, Kind.INTERRUPTIBLE]), rng.random() < 0.5)
        for number in range(rng.choice([1, 2, 3, 4, 6, 9]))
    )
    shift, overtime = rng.choice([(480, 240), (480, 0), (450, 95), (1440, 0), (960, 480), (1200, 600), (61, 7)])
    plant = Plant(stages, shift, overtime, due_step=rng.choice([60, 60, 1, 25, 480, 1440]))
    if rng.random() < 0.5:
        return plant
    start = datetime(2027, 3, 1, 7, 30) + timedelta(days=rng.randrange(7))
    holidays = frozenset(date(2027, 3, 1) + timedelta(days=rng.randrange(20)) for _ in range(rng.randrange(4)))
    return replace(
        plant, start=start, workdays=frozenset(rng.sample(range(7), rng.choice([1, 5, 6, 7]))), holidays=holidays
    )


def random_instance(seed, size=None, required=0.0, huge=False, overdue=False):
    """Any kind of plant, with zero times, zero costs, ties, and dates that make some orders late."""
    rng = random.Random(seed)
    plant, size = random_plant(rng), size or rng.randint(1, 7)
    window = min(plant.shift, 600)
    orders = []
    for number in range(size):
        minutes = []
        for stage in plant.stages:
            longest = plant.working_time(stage).longest_window() if stage.kind is Kind.UNINTERRUPTIBLE else None
            chosen = rng.choice([0, window, window // 2, rng.randint(1, window), rng.randint(1, 3 * window)])
            minutes.append(min(chosen, longest or chosen))
        profit = Fraction(rng.choice([0, 40, 500, 500, rng.randint(1, 3000)])) + rng.choice([0, 0, Fraction(1, 2)])
        costs = [Fraction(rng.choice([0, 1, 3, 3, 8])) / rng.choice([1, 1, 2]) for _ in range(2)]
        if huge:
            profit, costs[0] = rng.choice([profit, Fraction(10**9)]), rng.choice([costs[0], Fraction(1, 100)])
        orders.append(Order(f"O{number}", tuple(minutes), profit, *costs, 0, 0))
    floor = Floor(plant)
    span = [floor.add(each) for each in orders][-1].stage_ends[-1] + 60
    for number, each in enumerate(orders):
        due_min = rng.randint(0, span * 2 // 3)
        due_max = due_min + rng.choice([0, rng.randint(0, min(span // 2, 300 * plant.due_step))])
        deadline = rng.choice([None, due_max + rng.randint(0, span), due_max + rng.randint(0, span // 2)])
        orders[number] = replace(
            each, due_min=due_min, due_max=due_max, deadline=deadline, required=rng.random() < required
        )
    orders = [_moved_back(each, rng) for each in orders] if overdue else orders
    plant = replace(plant, quote_cost_from=QuoteCostFrom.START) if seed % 11 == 6 else plant
    return Instance(plant, tuple(orders), f"random-{seed}")


def _moved_back(each, rng):
    """Perhaps overdue: by a minute, by days or by years, and perhaps past its deadline too."""
    back = rng.choice([0, each.due_min + 1, each.due_min + rng.randint(1, 3000), 5_000_000])
    deadline = rng.choice([each.deadline, each.deadline, each.deadline and each.deadline - back])
    return replace(each, due_min=each.due_min - back, due_max=each.due_max - back, deadline=deadline)


def started(instance):
    """A search that has scored the book's own order."""
    search = Search(instance, Stop(), seed=1)
    search.offer(search.completed([], with_optional=True))
    return search


def optimum(instance):
    """The greatest TNR by trying every list of pieces, or None if no list holds all the required orders."""
    best = best_outcome(instance)
    return best and best[2]


def best_outcome(instance):
    """The fewest missed deadlines, then broken promises, then the greatest TNR. The first two are negated."""
    floors, holds = floors_of(instance), instance.outset.holds if instance.outset else {}
    left, lasts = list(instance.open_quantities), last_pieces(instance)
    bookings = {index: booking_of(instance.plant, last) for index, last in lasts.items() if not left[index]}

    def outcome_if_whole():
        for members in instance.groups:
            is_due = instance.orders[members[0]].required or any(index in bookings for index in members)
            if is_due and not all(index in bookings for index in members):
                return None
            if (
                is_due
                and not instance.orders[members[0]].required
                and not are_acceptable([bookings[n] for n in members])
            ):
                return None
        made = bookings.values()
        broken = sum(each.completion > holds.get(each.order.name, each.completion) for each in made)
        costs = sum(use.cost for floor in floors for piece in floor.pieces for use in piece.uses if use.cost)
        return -sum(each.misses_deadline for each in made), -broken, sum(each.net_revenue for each in made) - costs

    def ways_to_go(floor, each, minutes):
        """Without waiting, and with it if the piece then takes other units."""
        differs = instance.has_changeovers and floor.trial(each, minutes).uses != floor.trial(each, minutes, True).uses
        return (False, True) if differs else (False,)

    def best_from_here(line):
        floor, outcomes = floors[line], []
        if all(count in (0, whole) for count, whole in zip(left, instance.open_quantities, strict=True)):
            outcomes.append(best_from_here(line + 1) if line + 1 < len(floors) else outcome_if_whole())
        for index, each in enumerate(instance.orders):
            if not left[index] or line not in instance.choices[index]:
                continue
            for waits in ways_to_go(floor, each, instance.choices[index][line]):
                before, piece = lasts.get(index), floor.add(each, instance.choices[index][line], waits)
                lasts[index] = last_to_finish([before, piece]) if before else piece
                booking = booking_of(instance.plant, lasts[index])
                left[index] -= 1
                if not left[index]:
                    bookings[index] = booking
                stays = instance.outset and each.required
                if stays or (meets_deadline(booking) and (each.together or are_acceptable([booking]))):
                    outcomes.append(best_from_here(line))
                bookings.pop(index, None)
                lasts[index] = before
                left[index] += 1
                floor.keep(len(floor.pieces) - 1)
        return max(filter(None, outcomes), default=None)

    return best_from_here(0)


@cache
def reference_cases(name="reference"):
    """Each case with its instance, which goes through the file readers."""
    cases = [json.loads(line) for line in (ROOT / f"tests/data/{name}.jsonl").read_text().splitlines()]
    with TemporaryDirectory() as folder:
        orders, plant = Path(folder, "orders.csv"), Path(folder, "plant.yaml")
        for case in cases:
            plant.write_text(yaml.safe_dump(case["plant"]))
            with orders.open("w", newline="") as file:
                writer = csv.DictWriter(file, list(dict.fromkeys(key for each in case["orders"] for key in each)))
                writer.writeheader()
                writer.writerows(case["orders"])
            case["instance"], case["frame"] = read_instance(orders, plant), pd.DataFrame(case["orders"])
    return cases


def assert_as_expected(plan, case):
    """Piece by piece, and order by order."""
    expected, names = case["expected"], [line.name or "" for line in plan.instance.plant.all_lines]
    pieces = [[p.order.name, names[p.line], list(plan.stage_starts(p)), list(p.stage_ends)] for p in plan.pieces]
    assert pieces == [list(piece.values()) for piece in expected["pieces"]], case["name"]
    assert {each.order.name: [names[each.line], each.completion, each.due] for each in plan.bookings} == {
        name: [each["line"], each["completion_minute"], each["due_minute"]]
        for name, each in expected["accepted"].items()
    }, case["name"]
    assert abs(plan.tnr - expected["tnr"]) < 1e-4, case["name"]
    assert abs(plan.changeover_cost - expected.get("changeover_cost", 0)) < 1e-4, case["name"]
    assert plan.changeover_minutes == expected.get("changeover_minutes", 0), case["name"]


def shuffled(instance, seed):
    """All the pieces, in random order. On a plant with lines, each order goes to a random one. Some may wait."""
    rng, pieces = random.Random(seed), instance.indices(range(len(instance)))
    pieces = rng.sample(pieces, len(pieces))
    lines = [rng.choice(list(choices)) for choices in instance.choices]
    if instance.has_changeovers:
        return [(index, lines[index], *["wait"] * (rng.random() < 0.4)) for index in pieces]
    return [(index, lines[index]) for index in pieces] if instance.plant.lines else pieces


def with_releases(instance, seed, share=0.5):
    """Some orders get a release: on the stroke of a day or an hour, or at any minute."""
    rng = random.Random(seed)

    def released(each):
        step = rng.choice([1, 1, 60, 1440])
        return replace(each, release=rng.randint(0, max(0, each.due_min) // 2) // step * step)

    return replace(instance, orders=tuple(released(o) if rng.random() < share else o for o in instance.orders))


def assert_no_unit_holds_two_pieces(plan):
    """Returns each unit's uses, in order."""
    held = defaultdict(list)
    for piece in plan.pieces:
        plant, starts = plan.instance.plant.all_lines[piece.line].plant, plan.stage_starts(piece)
        uses = {use[:2]: use for use in piece.uses}
        for n, stage in enumerate(plant.stages):
            if stage.kind is not Kind.CURING:
                assert piece.station(n) < stage.stations
                held[piece.line, n, None, piece.station(n)].append(
                    (starts[n], piece.stage_ends[n], uses.get((n, None)))
                )
        for n, resource in enumerate(plant.resources):
            if resource.serves(piece.order.type):
                use = uses[resource.first, n]
                assert use.unit < resource.count
                held[piece.line, *use[:3]].append((starts[resource.first], piece.stage_ends[resource.last], use))
    for spans in held.values():
        assert all(first[1] <= second[0] for first, second in pairwise(spans)), plan.instance.name
    return {unit: [use for _, _, use in spans if use] for unit, spans in held.items()}
