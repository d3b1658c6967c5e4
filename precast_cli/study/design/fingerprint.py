"""An instance's digest, which is part of the identity of its stored runs.

It must change with whatever can change a result, and stay the same from one release to the next. So a field that
is added to `Plant`, `Order` or one of their parts joins the digest by itself, but only where it differs from its
default. Give such a field a default that means "as before". Give it `compare=False` if it bears on no plan.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Set
from dataclasses import MISSING, Field, fields, is_dataclass
from functools import cache
from typing import Any

from precast_cli.model.instance import Instance, Order
from precast_cli.model.money import amounts
from precast_cli.model.plant import Closure, Line, Plant, Quoting, Resource, Stage
from precast_cli.study.folder.manifest import StudiedAlgorithm, StudiedInstance, digest

# The fields that `_released_content` accounts for, in its own way. Stored runs depend on it, so never add to these.
_RELEASED: dict[type, str] = {
    Plant: "stages shift overtime due_step start workdays holidays format hours closed quote resources lines",
    Line: "name plant time_factor types",
    Stage: "name kind overtime hours",
    Closure: "start end stage",
    Resource: "name count first last types",
    Order: "name minutes profit tardiness_cost quote_cost due_min due_max deadline required type other_columns "
    "quantity release together promised line line_costs",
}


def content_digest(instance: Instance) -> str:
    plants = [instance.plant, *(line.plant for line in instance.plant.lines)]
    parts = {
        "orders": instance.orders,
        "plants": plants,
        "lines": instance.plant.lines,
        "stages": [stage for plant in plants for stage in plant.stages],
        "closed": [closure for plant in plants for closure in plant.closed],
        "resources": [resource for plant in plants for resource in plant.resources],
    }
    later: dict[str, object] = {name: values for name, items in parts.items() if (values := _later_content(items))}
    if instance.has_changeovers:  # A table is in its changeover's digest, but the book's own columns are in none.
        later["values"] = [[each.value_of(order) for order in instance.orders] for each in instance.plant.changeovers]
    return digest([*_released_content(instance), later] if later else _released_content(instance))


def _released_content(instance: Instance) -> list[object]:
    plant = instance.plant
    first_week = [((plant.start.weekday() if plant.start else 0) + day) % 7 in plant.workdays for day in range(7)]
    stages = [(stage.kind, stage.overtime) for stage in plant.stages]
    orders = [(o.name, o.minutes, amounts(o), o.due_min, o.due_max, o.deadline, o.required) for o in instance.orders]
    calendar = plant.shift, plant.overtime, plant.due_step, first_week, sorted(plant.holiday_numbers)
    if not instance.features:
        return [stages, calendar, orders]
    dates = plant.day_ends if plant.quote is Quoting.DAY_ENDS else None
    pieces = [
        (o.quantity, o.release, group, o.promised) for o, group in zip(instance.orders, instance.group_of, strict=True)
    ]
    lines = [
        (
            [time.stretches for time in line.plant.times],
            [(r.count, r.first, r.last, [r.serves(o.type) for o in instance.orders]) for r in line.plant.resources],
            [(o.minutes_on(line), o.cost_on(line)) for o in instance.orders],
            line.name,
        )
        for line in plant.all_lines
    ]
    return [stages, calendar, orders, dates, pieces, lines]


def _later_content(items: Iterable[object]) -> list[tuple[int, dict[str, object]]]:
    """The position of each item that uses a later field, with the values."""
    return [(position, values) for position, item in enumerate(items) if (values := _given(item, only_later=True))]


def _given(item: object, only_later: bool) -> dict[str, object]:
    kind: type = type(item)
    values = ((name, getattr(item, name), default) for name, default in _defaults(kind, only_later).items())
    return {name: _canonical(value) for name, value, default in values if value != default}


@cache
def _defaults(kind: type, only_later: bool) -> dict[str, object]:
    def default(field: "Field[Any]") -> object:
        return field.default if field.default_factory is MISSING else field.default_factory()

    skipped = {name for base in kind.__mro__ for name in _RELEASED.get(base, "").split()} if only_later else set()
    return {field.name: default(field) for field in fields(kind) if field.compare and field.name not in skipped}


def _canonical(value: object) -> object:
    """The same in every process. The order in which a set is printed is not."""
    if is_dataclass(value):
        return _given(value, only_later=False)
    if isinstance(value, Mapping):
        return sorted(map(_canonical, value.items()), key=str)
    if isinstance(value, Set):
        return sorted(map(_canonical, value), key=str)
    return list(map(_canonical, value)) if isinstance(value, tuple | list) else str(value)


def tell_twins_apart(items: list[StudiedInstance] | list[StudiedAlgorithm]) -> None:
    """The same content under two names gets runs of its own for each."""
    seen: Counter[str] = Counter()
    for item in items:
        seen[item.digest] += 1
        if seen[item.digest] > 1:
            item.digest += f"+{seen[item.digest]}"
