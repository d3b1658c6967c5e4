"""The study's random instances."""

import random
from fractions import Fraction

from precast_cli.errors import InputError, check_whole, wrong_argument
from precast_cli.files.types import Types, longest_times, misfit
from precast_cli.model.instance import Instance, Order
from precast_cli.model.limits import MAX_HOURS, MAX_ORDERS
from precast_cli.model.plant import DEFAULT_STAGES, Kind, Plant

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
QUOTE_COST = 3


def generate(size: int, number: int = 1, seed: int = 2022, plant: Plant | None = None) -> Instance:
    """The instance of `size` orders that `precast gen-instances` writes as its `number`."""
    if not isinstance(plant, Plant | None):
        raise wrong_argument("plant", plant, "Give another instance's plant, or none for the default.")
    checked = check_whole("size", size, 1, MAX_ORDERS), check_whole("number", number, 1), check_whole("seed", seed)
    return draw_instance(*checked, plant or Plant(), checked_types(plant or Plant()))


def checked_types(plant: Plant, types: Types | None = None) -> Types:
    """The types to draw from, by default the built-in ones. The plant must be able to make them all."""
    if types is None:
        columns = [stage.name for stage in DEFAULT_STAGES]
        if unknown := [stage.name for stage in plant.stages if stage.name not in columns]:
            raise InputError(f"the built-in types have no hours for the stage '{unknown[0]}'. Give a table of types.")
        types = {name: tuple(row[columns.index(s.name)] for s in plant.stages) for name, row in DEFAULT_TYPES.items()}
    problems = [
        misfit(f"type '{name}'", stage, minutes, window)
        for stage, window in longest_times(plant).items()
        for name, row in types.items()
        if (minutes := row[plant.stages.index(stage)]) > window
    ]
    if problems:
        raise InputError(*problems)
    return types


def draw_instance(size: int, number: int, seed: int, plant: Plant, types: Types) -> Instance:
    """Instance `number` of `size` orders. It depends on no other instance."""
    # Python promises the same `random()` stream for the same seed in every version; NumPy's distributions do not.
    share = random.Random(f"{seed}/{size}/{number}").random
    names = list(types)
    drawn = [names[int(share() * len(names))] for _ in range(size)]
    load = _busiest_clock_hours(plant, [types[name] for name in drawn])
    orders = []
    for position, name in enumerate(drawn, 1):
        worked = sum(m for m, stage in zip(types[name], plant.stages, strict=True) if stage.kind is not Kind.CURING)
        profit = round(100 * worked / 60 * (0.7 + 0.6 * share()))
        tardiness_cost = 1 + int(share() * 10)
        due_min = round(32 + load * 0.5 * share())
        due_max = round(due_min + load * (0.1 + 0.15 * share()))
        deadline = round(due_max + load * (0.05 + 0.15 * share()))
        if deadline > MAX_HOURS:
            raise InputError(f"{size} orders of these types would need dates over ten years ahead. Use a smaller size.")
        money = Fraction(profit), Fraction(tardiness_cost), Fraction(QUOTE_COST)
        dates = due_min * 60, due_max * 60, deadline * 60
        orders.append(Order(f"O{position:0{max(2, len(str(size)))}}", types[name], *money, *dates, type=name))
    return Instance(plant, tuple(orders), f"j{size}-{number:02}")


def _busiest_clock_hours(plant: Plant, orders: list[tuple[int, ...]]) -> float:
    totals = list(zip(plant.stages, map(sum, zip(*orders, strict=True)), strict=True))
    manual = [total for stage, total in totals if stage.kind is Kind.INTERRUPTIBLE]
    return float(max(manual or [total for _, total in totals]) * 24 / plant.shift)
