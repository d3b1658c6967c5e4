"""Resources and changeover values that today's files call by other names than the earlier plan did."""

import logging
from collections import Counter
from collections.abc import Iterable, Mapping

from precast_cli.model.instance import Instance
from precast_cli.model.names import KnownNames
from precast_cli.model.plant import Plant, Resource
from precast_cli.model.records import StoredPlan, StoredPool
from precast_cli.model.sequence import line_named

log = logging.getLogger("precast")


def with_todays_units(stored: StoredPlan, book: Instance) -> StoredPlan:
    """A renamed resource keeps its settings and its past costs, and a respelled value needs no changeover."""
    notices: dict[str, None] = {}
    for line, pools in stored.pools.items():
        number = 0 if line is None else line_named([each.name or "" for each in book.plant.all_lines], line)
        if number is None:
            continue  # The plan is refused for that later, if it has pieces there.
        plant = book.plant.all_lines[number].plant
        for pool, resource in _renamed_resources(stored, line, plant).items():
            stored = stored.with_pool_renamed(line, pool, resource.name, {})
            notices[
                f"The resource '{pool.resource}' of {stored.place} is taken to be the plant's '{resource.name}'. "
                "Its units stay as they are set."
            ] = None
        for pool in stored.pools[line] if any(pool.by for pool in pools) else ():
            values = _respelled_values(stored, line, pool, plant, book)
            stored = stored.with_pool_renamed(line, pool, pool.resource, values) if values else stored
            for old, new in values.items():
                notices[
                    f"The {pool.by} '{old}' of {stored.place} is taken to be the book's '{new}', so a unit that is set "
                    "for it needs no changeover. If they differ, give the new one a name that differs more."
                ] = None
    for notice in notices:
        log.warning(notice)
    return stored


def _renamed_resources(stored: StoredPlan, line: str | None, plant: Plant) -> dict[StoredPool, Resource]:
    """One that has left the plant is the same as a new one if that alone could have taken its place."""
    pools = [pool for pool in stored.pools[line] if pool.resource is not None]
    old_names = {str(pool.resource).casefold() for pool in pools}
    new = [each for each in plant.resources if each.name.casefold() not in old_names]
    gone = [pool for pool in pools if line_named([each.name for each in plant.resources], str(pool.resource)) is None]

    def could_replace(resource: Resource, pool: StoredPool) -> bool:
        """It is taken at the same stage, by the same pieces."""
        pieces = (piece for piece in stored.pieces if piece.line == line)
        return resource.first == pool.stage and all(
            resource.serves(stored.accepted[piece.order].type) == any(name == pool.resource for name, _ in piece.uses)
            for piece in pieces
        )

    alike = {pool: [each for each in new if could_replace(each, pool)] for pool in gone}
    for pool, fitting in alike.items():  # Between several, the column of the changeover decides.
        alike[pool] = [each for each in fitting if len(fitting) == 1 or _goes_by(each, pool.by)]
    claims = Counter(each.name for fitting in alike.values() for each in fitting)
    return {pool: fitting[0] for pool, fitting in alike.items() if len(fitting) == 1 == claims[fitting[0].name]}


def _goes_by(resource: Resource, column: str | None) -> bool:
    return bool(resource.changeover.header_among([column or ""])) if resource.changeover else column is None


def _respelled_values(
    stored: StoredPlan, line: str | None, pool: StoredPool, plant: Plant, book: Instance
) -> Mapping[str, str]:
    """A value that has left the book is the same as the only one there that is alike, unless the table has both."""
    if pool.resource is None:
        changeover = plant.stages[pool.stage].changeover if pool.stage < len(plant.stages) else None
    else:
        number = line_named([each.name for each in plant.resources], pool.resource)
        changeover = None if number is None else plant.resources[number].changeover
    if not changeover or not pool.by or pool.by == "order" or not changeover.header_among([pool.by]):
        return {}
    in_book = dict.fromkeys(filter(None, map(changeover.value_of, book.orders)))
    old = {value for value in _values_of(stored, line, pool) if value and value not in in_book}
    in_table, known = {value for pair in changeover.table for value in pair} if old else set(), KnownNames(in_book)
    alike = {value: known.alike(value) for value in sorted(old) if not {value, *known.alike(value)} <= in_table}
    return {value: others[0] for value, others in alike.items() if len(others) == 1}


def _values_of(stored: StoredPlan, line: str | None, pool: StoredPool) -> Iterable[str]:
    yield from (unit.set_for for unit in pool.units)
    for piece in (piece for piece in stored.pieces if piece.line == line):
        yield from (use.set_for for name, use in piece.uses if (use.stage, name) == pool[:2])
