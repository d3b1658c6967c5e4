"""The study's random instances."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import chain, count, cycle

from pydantic import ValidationError

from precast_cli.files.types import Types, misfit
from precast_cli.model.calendar import WEEK
from precast_cli.model.instance import Instance, Order
from precast_cli.model.limits import MAX_HOURS, MAX_ORDERS, MAX_PIECES
from precast_cli.model.plant import DEFAULT_STAGES, Kind, Line, Plant
from precast_cli.study.config import Conditions
from precast_cli.support.errors import InputError, check_whole, wrong_argument
from precast_cli.support.validation import problems_of

# Minutes in each stage of the default plant.
DEFAULT_TYPES = {
    "1": (120, 96, 144, 720, 150, 60),
    "2": (204, 240, 240, 720, 144, 150),
    "3": (48, 60, 72, 720, 48, 102),
    "4": (36, 48, 60, 720, 36, 120),
    "5": (180, 216, 144, 720, 144, 180),
    "6": (180, 192, 180, 720, 180, 96),
    "7": (78, 54, 144, 720, 114, 108),
    "8": (102, 84, 66, 720, 54, 42),
    "9": (132, 108, 72, 720, 138, 42),
    "10": (96, 192, 138, 720, 126, 162),
}
USUAL = Conditions()
QUOTE_COST_DECIMALS = 4  # Any book can hold so many, so its file gives the same instance again.
# For a format 2 plant.
QUANTITIES = (1, 1, 1, 2, 2, 3, 4, 6, 8, 12)
COST_PER_PIECE = Fraction(1, 5)  # Of a single order's costs. A real calendar has far more hours for each one worked.
RELEASED_LATER = 0.3  # The share of orders, each at up to half of its due_min.
FEWEST_VALUES = 3  # In a column of the user's own that a changeover goes by.


def generate(
    size: int,
    number: int = 1,
    seed: int = 2022,
    plant: Plant | None = None,
    *,
    quote_cost: float = 3,
    tightness: float = 1,
    factories: int = 1,
) -> Instance:
    """Make a random instance, the same one that `precast gen-instances` writes.

    The same arguments give the same instance on every machine.

    Parameters
    ----------
    size : int
        The number of orders, from 1 to 5,000.
    number : int, default 1
        Which instance of that size to make, counted from 1.
    seed : int, default 2022
        The seed of the random draws. The default gives the instances of our replication.
    plant : Plant, optional
        The plant, such as another instance's `plant`. By default it is the article's. For a format 2 plant, the
        orders also get quantities, release dates, and values in the columns that its changeovers go by.
    quote_cost : float, default 3
        What an order loses for each hour that its quoted due date is later than wished. The article calls it gamma.
    tightness : float, default 1
        Above 1, all the orders' dates come sooner, so fewer orders can be made in time. Below 1 they come later.
    factories : int, default 1
        How many identical lines the plant has, named `f1`, `f2` and so on. The dates come sooner in proportion.
        None of these last three arguments changes a random draw.

    Returns
    -------
    Instance
        It is named after its size and number, as in `j20-01`.

    Raises
    ------
    InputError
        If an argument is out of range, or if the plant cannot make the built-in types of order.

    Examples
    --------
    >>> from precast_cli import generate
    >>> instance = generate(20, number=3)
    >>> instance.name, len(instance)
    ('j20-03', 20)
    >>> tighter = generate(20, number=3, tightness=2)
    >>> tighter.orders[0].profit == instance.orders[0].profit
    True
    >>> tighter.orders[0].deadline < instance.orders[0].deadline
    True
    """
    if not isinstance(plant, Plant | None):
        raise wrong_argument("plant", plant, "Give another instance's plant, or none for the default.")
    checked = check_whole("size", size, 1, MAX_ORDERS), check_whole("number", number, 1), check_whole("seed", seed)
    try:
        conditions = Conditions(quote_cost=quote_cost, tightness=tightness, factories=factories)
    except ValidationError as error:
        raise InputError(*problems_of(error, Conditions, "The argument")) from None
    return draw_instance(*checked, plant or Plant(), checked_types(plant or Plant()), conditions)


def factory_names(factories: int) -> list[str]:
    return [f"f{number}" for number in range(1, factories + 1)]


def _with_factories(plant: Plant, factories: int) -> Plant:
    if factories == 1:
        return plant
    if plant.lines:
        raise InputError("the plant lists 'lines' of its own, so 'factories' cannot add any. Keep one of the two.")
    line = replace(plant, format=2)
    return replace(line, lines=tuple(Line(name, line) for name in factory_names(factories)))


def checked_types(plant: Plant, types: Types | None = None) -> Types:
    """The types to draw from, by default the built-in hours under the names that the plant's resources use.

    The plant must be able to make them all."""
    if types is None:
        columns = [stage.name for stage in DEFAULT_STAGES]
        if unknown := [stage.name for stage in plant.stages if stage.name not in columns]:
            raise InputError(f"the built-in types have no hours for the stage '{unknown[0]}'. Give a table of types.")
        types = {name: tuple(row[columns.index(s.name)] for s in plant.stages) for name, row in DEFAULT_TYPES.items()}
        listed = [each.types for line in plant.all_lines for each in line.plant.resources]
        listed += [line.types for line in plant.lines]
        if named := list(dict.fromkeys(name for names in listed for name in sorted(names))):
            types = dict(zip(named, cycle(types.values())))
    problems = []
    for name, row in types.items():
        takers = [(line.plant, line.scaled(row)) for line in plant.all_lines if line.takes(name)]
        if not takers:
            problems.append(f"no line takes the type '{name}'. Add it to a line's 'types', or leave it out.")
        elif all(line.too_long(minutes) for line, minutes in takers):
            line, minutes = takers[0]
            problems += [misfit(f"type '{name}'", line, position, minutes) for position in line.too_long(minutes)]
    if problems:
        raise InputError(*problems)
    return types


def draw_instance(
    size: int, number: int, seed: int, plant: Plant, types: Types, conditions: Conditions = USUAL
) -> Instance:
    """Instance `number` of `size` orders. It depends on no other instance."""
    # Python promises the same `random()` stream for the same seed in every version; NumPy's distributions do not.
    share = random.Random(f"{seed}/{size}/{number}").random
    names = list(types)
    drawn = [names[int(share() * len(names))] for _ in range(size)]
    has_pieces = plant.format > 1
    quantities = [QUANTITIES[int(share() * len(QUANTITIES))] if has_pieces else 1 for _ in drawn]
    if sum(quantities) > MAX_PIECES:
        raise InputError(f"{size} orders would have more than the limit of {MAX_PIECES:,} pieces. Use a smaller size.")
    rows = [types[name] for name in drawn]
    loads = [_busiest_clock_hours(line.plant, list(map(line.scaled, rows)), quantities) for line in plant.all_lines]
    load = loads[0] if len(loads) == 1 or not all(loads) else 1 / sum(1 / each for each in loads)
    load /= conditions.tightness * conditions.factories
    quote_cost = round(Fraction(conditions.quote_cost), QUOTE_COST_DECIMALS)
    orders = []
    for position, (name, quantity) in enumerate(zip(drawn, quantities, strict=True), 1):
        worked = sum(m for m, stage in zip(types[name], plant.stages, strict=True) if stage.kind is not Kind.CURING)
        profit = round(100 * worked / 60 * (0.7 + 0.6 * share()) * quantity)
        tardiness_cost = 1 + int(share() * 10)
        due_min = round(32 + load * 0.5 * share())
        due_max = round(due_min + load * (0.1 + 0.15 * share()))
        deadline = round(due_max + load * (0.05 + 0.15 * share()))
        if deadline > MAX_HOURS:
            fix = "Use a smaller size" + (", or a greater tightness" if conditions.tightness < 1 else "")
            raise InputError(f"{size} orders of these types would need dates over ten years ahead. {fix}.")
        release = round(due_min * 0.5 * share()) if has_pieces and share() < RELEASED_LATER else 0
        weight = quantity * COST_PER_PIECE if has_pieces else Fraction(1)
        money = Fraction(profit), tardiness_cost * weight, quote_cost * weight
        dates = due_min * 60, due_max * 60, deadline * 60
        label = f"O{position:0{max(2, len(str(size)))}}"
        orders.append(Order(label, types[name], *money, *dates, type=name, quantity=quantity, release=release * 60))
    if columns := _changeover_values(plant):
        share = random.Random(f"{seed}/{size}/{number}/changeovers").random  # Changeovers change no other draw.
        cells = [{by: values[int(share() * len(values))] for by, values in columns.items()} for _ in orders]
        orders = [replace(order, other_columns=own) for order, own in zip(orders, cells, strict=True)]
    return Instance(_with_factories(plant, conditions.factories), tuple(orders), f"j{size}-{number:02}")


def _changeover_values(plant: Plant) -> dict[str, list[str]]:
    """By each column of the user's own that a changeover goes by: the values to draw from.

    They are those that the plant names, and made-up ones if it names too few."""
    named: dict[str, set[str]] = {}
    for changeover in plant.changeovers:
        if not changeover.header_among(["type", "order"]):
            values = named.setdefault(changeover.header_among(named) or changeover.by, set())
            values.update(filter(None, chain(changeover.set_for, *changeover.table)))
    for by, values in named.items():
        made_up = (f"{by} {number}" for number in count(1))
        while len(values) < FEWEST_VALUES:
            values.add(next(made_up))
    return {by: sorted(values) for by, values in named.items()}


def _busiest_clock_hours(plant: Plant, orders: list[tuple[int, ...]], quantities: list[int]) -> float:
    """In format 1, days off are not counted."""
    loads = {}
    for stage, time, column in zip(plant.stages, plant.times, zip(*orders, strict=True), strict=True):
        total = sum(minutes * quantity for minutes, quantity in zip(column, quantities, strict=True))
        loads[stage] = total * 24 / plant.shift if plant.format == 1 else total * WEEK / time.per_week / 60
    manual = [load for stage, load in loads.items() if stage.kind is Kind.INTERRUPTIBLE]
    return max(manual or loads.values())
