"""Random format 2 instances, and a minute-by-minute reading of their calendars."""

import random
from dataclasses import replace
from datetime import date, datetime, timedelta
from fractions import Fraction

import numpy as np

from precast_cli.model.changeover import Changeover
from precast_cli.model.floor import Floor
from precast_cli.model.instance import Instance, Order
from precast_cli.model.plant import Closure, Kind, Line, Plant, Quoting, Resource, Stage
from tests.builders import random_instance, shuffled

DAYS = [
    (),
    ((420, 720), (750, 960)),
    ((420, 780),),
    ((360, 840), (840, 1320)),
    ((1200, 1500), (1530, 1740)),
    ((0, 1440),),
    ((600, 661),),
]


def random_hours(rng):
    usual = rng.choice(DAYS[1:])
    return (usual, *(rng.choice([usual, usual, usual, (), DAYS[2]]) for _ in range(6)))


def random_real_plant(rng):
    stages = tuple(
        Stage(
            f"s{n}",
            rng.choice([*Kind, Kind.INTERRUPTIBLE]),
            rng.random() < 0.4,
            rng.choice([None] * 4 + [random_hours(rng)]),
        )
        for n in range(rng.choice([1, 2, 3, 4, 6]))
    )
    closures = [(rng.randint(-500, 15_000), rng.choice([30, 300, 3000])) for _ in range(rng.randrange(4))]
    spans = [sorted(rng.choices(range(len(stages)), k=2)) for _ in range(rng.randrange(4))]
    return Plant(
        stages,
        overtime=rng.choice([0, 120, 900]),
        due_step=rng.choice([60, 25, 1440]),
        start=datetime(2027, 3, 1) + timedelta(days=rng.randrange(7), minutes=rng.choice([0, 30, 420, 620, 1300])),
        holidays=frozenset(date(2027, 2, 27) + timedelta(days=rng.randrange(20)) for _ in range(rng.randrange(4))),
        format=2,
        hours=rng.choice([None, random_hours(rng), random_hours(rng)]),
        closed=tuple(Closure(at, at + long, rng.choice([None, rng.choice(stages).name])) for at, long in closures),
        quote=rng.choice(list(Quoting)),
        resources=tuple(
            Resource(f"r{n}", rng.randint(1, 3), *span, frozenset(rng.sample("ab", rng.randrange(2))))
            for n, span in enumerate(spans)
        ),
    )


def random_real_instance(seed, pieces=6, required=0.0):
    """With zero times, contracts, releases, promises, dates in the past, and dates that make some orders late."""
    rng = random.Random(seed)
    plant, orders = random_real_plant(rng), []
    while pieces:
        quantity = min(pieces, rng.choice([1, 1, 2, 3]))
        minutes = []
        for stage, time in zip(plant.stages, plant.times, strict=True):
            longest = time.longest_window() if stage.kind is Kind.UNINTERRUPTIBLE else None
            chosen = rng.choice([0, 60, 300, rng.randint(1, 300), rng.randint(1, 2000)])
            minutes.append(min(chosen, longest or chosen))
        money = (
            rng.choice([0, 40, 500, rng.randint(1, 3000)]),
            rng.choice([0, 1, 3, 8]),
            rng.choice([0, Fraction(1, 2), 3]),
        )
        more = {"type": rng.choice("abc"), "quantity": quantity, "together": rng.choice(["", "", "", "x", "y"])}
        orders.append(Order(f"O{len(orders)}", tuple(minutes), *map(Fraction, money), 0, 0, **more))
        pieces -= quantity
    floor = Floor(plant)
    span = max(floor.add(each).stage_ends[-1] for each in orders for _ in range(each.quantity)) + 60
    for number, each in enumerate(orders):
        due_min = rng.randint(-span // 8, span * 2 // 3)
        due_max = due_min + rng.choice([0, rng.randint(0, span // 2)])
        orders[number] = replace(
            each,
            due_min=due_min,
            due_max=due_max,
            deadline=rng.choice([None, due_max + rng.randint(0, span), due_max + rng.randint(0, span // 2)]),
            required=rng.random() < required,
            release=rng.choice([0, 0, rng.randint(0, span // 3)]),
            promised=rng.randint(-100, span) if rng.random() < required / 2 else None,
        )
    return Instance(plant, tuple(orders), f"real-{seed}")


def with_lines(instance, seed, count=None):
    """The plant itself as a first line, and its twins or lines that differ in calendar, speed, types and costs."""
    rng, plant = random.Random(seed), instance.plant
    lines = [Line("l0", plant)]
    for number in range(1, count or rng.choice([2, 2, 3])):
        own = rng.choice(
            [plant, replace(plant, hours=random_hours(rng)), replace(plant, resources=plant.resources[1:])]
        )
        factor, types = rng.choice([Fraction(1), Fraction(4, 5), Fraction(5, 4)]), rng.choice(["", "", "ab"])
        lines.append(Line(f"l{number}", *((plant,) if seed % 3 == 0 else (own, factor, frozenset(types)))))
    orders = [
        replace(
            each,
            line=rng.choice(["", "", "", "l0"]),
            line_costs={rng.choice(lines).name: Fraction(rng.choice([0, 30]))},
        )
        for each in instance.orders
    ]
    return replace(
        instance, plant=replace(plant, lines=tuple(lines)), orders=tuple(orders) if seed % 3 else instance.orders
    )


SHAPES = ("flat", "ribbed", "curved")


def random_changeover(rng, units, names, longest):
    """Its table may break the triangle inequality, and may charge for a unit that is set for nothing."""
    by = rng.choice(["shape", "shape", "shape", "type", "order"])
    values = {"shape": SHAPES, "type": "abc", "order": names}[by]

    def drawn():
        minutes = min(longest, rng.choice([0, 15, 60, 180, rng.randint(1, 700)]))
        return minutes, rng.choice([Fraction(0), Fraction(0), Fraction(20), Fraction(150), Fraction(75, 2)])

    share = rng.choice([0, 0.3, 0.8])
    table = {(old, new): drawn() for old in ("", *values) for new in values if old != new and rng.random() < share}
    return Changeover(by, *drawn(), table, tuple(rng.choices([*values, "other"], k=rng.randint(0, units))))


def with_shop_floor(instance, seed):
    """A random mix of stations, changeovers, extra hours, yearly holidays, lead times and dates to make by."""
    rng, plant, names = random.Random(seed), instance.plant, [each.name for each in instance.orders]
    plant = plant if plant.start else replace(plant, start=datetime(2027, 3, 1, 7))
    has = {name: rng.random() < 0.5 for name in ("stations", "open", "lead", "make_by")}
    has |= {"changeovers": rng.random() < 0.75, "yearly": rng.random() < 0.04}  # Ten years of calendar are slow.
    # By uninterruptible stage: the minutes that changeovers may take, so that each order still fits where it did.
    room = {}
    for number, line in enumerate(plant.all_lines):
        for n, window in line.plant.longest_times.items():
            work = max((choices[number][n] for choices in instance.choices if number in choices), default=0)
            room[n] = min(room.get(n, window), window - work)

    def changeover(position, units):
        if not has["changeovers"] or plant.stages[position].kind is Kind.CURING or rng.random() < 0.45:
            return None
        return random_changeover(rng, units, names, room.get(position, 10**6) // (1 + len(plant.resources)))

    def stations(stage):
        return rng.choice([1, 2, 2, 3]) if has["stations"] and stage.kind is not Kind.CURING else 1

    def extra_hours():
        spans = [(rng.randint(-300, 9000), rng.choice([45, 300, 900])) for _ in range(has["open"] * rng.randint(1, 3))]
        return tuple(Closure(at, at + long, rng.choice([None, rng.choice(plant.stages).name])) for at, long in spans)

    stages = [replace(stage, stations=stations(stage)) for stage in plant.stages]
    stages = tuple(replace(stage, changeover=changeover(n, stage.stations)) for n, stage in enumerate(stages))
    resources = {each: replace(each, changeover=changeover(each.first, each.count)) for each in plant.resources}
    day = plant.start.date() + timedelta(days=rng.randrange(6))
    holidays = {date(day.year + n, day.month, min(day.day, 28)) for n in range(10 * has["yearly"])}
    opened, lead = extra_hours(), has["lead"] * rng.choice([0, 90, 1440])

    def furnished(own, differs=False):
        return replace(
            own,
            format=2,
            stages=tuple(replace(each, stations=stations(each)) for each in stages) if differs else stages,
            resources=tuple(resources.get(each, each) for each in own.resources),
            holidays=own.holidays | holidays,
            open=opened + (extra_hours() if differs else ()),
            lead=lead,
            lines=(),
        )

    def changed(each):
        make_by = max(0, each.due_max) + rng.randint(0, 4000) if has["make_by"] and rng.random() < 0.25 else None
        own_lead = rng.choice([None, None, 0, 45, 600]) if has["lead"] else None
        later = lead if own_lead is None else own_lead  # The dates move too, or few orders would be in time.
        return replace(
            each,
            other_columns={"shape": rng.choice([*SHAPES, *SHAPES[:2], ""])},
            lead=own_lead,
            make_by=make_by,
            due_max=each.due_max + later,
            deadline=None if each.deadline is None else each.deadline + later,
        )

    lines = tuple(replace(line, plant=furnished(line.plant, rng.random() < 0.3), own={}) for line in plant.lines)
    return replace(instance, plant=replace(furnished(plant), lines=lines), orders=tuple(map(changed, instance.orders)))


def working_minutes(plant, stage, until):
    """The minutes, each named by its start, in which a stage works. This goes by the clock, not by `WorkingTime`."""
    minutes, hours = set(), stage.hours or plant.hours
    for number in range(-3 if hours else 0, until // 1440 + 2):
        day = plant.start.date() + timedelta(days=number)
        midnight = (datetime.combine(day, datetime.min.time()) - plant.start) // timedelta(minutes=1)
        windows = [(number * 1440, number * 1440 + plant.shift)]
        if hours:
            windows = [(midnight + start, midnight + end) for start, end in hours[day.weekday()]]
        if windows and stage.overtime:
            windows = [(windows[0][0], windows[-1][1] + plant.overtime)]
        for start, end in [] if day in plant.holidays else windows:
            minutes.update(range(max(0, start), end))
    for extra in plant.open:
        if extra.stage in (None, stage.name):
            minutes.update(range(max(0, extra.start), extra.end))
    for closure in plant.closed:
        if closure.stage in (None, stage.name):
            minutes.difference_update(range(closure.start, closure.end))
    return minutes


def random_floor(seed, pieces, required=0.0):
    if seed % 4 == 0:
        return with_shop_floor(random_instance(seed, pieces, required), seed)
    instance = random_real_instance(seed, pieces, required)
    return with_shop_floor(with_lines(instance, seed // 4, 2) if seed % 4 == 3 else instance, seed)


def random_routes(search, seed):
    routes = np.array(search.instance.routes(shuffled(search.instance, seed)), np.int32)
    waits = np.random.default_rng(seed).random(len(routes)) < 0.4
    return routes % (len(search.lines) * len(search.instance)) + (waits * search.tables.manner_offset).astype(np.int32)
