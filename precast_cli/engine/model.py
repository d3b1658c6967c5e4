"""Everything that the engine knows of an instance."""

import weakref
from typing import NamedTuple

from precast_cli.engine.pools import LinePools
from precast_cli.engine.scale import Scale
from precast_cli.engine.simd.tables import Packed, packed_tables
from precast_cli.engine.tables import Tables, tables_of
from precast_cli.model.floor import floors_of
from precast_cli.model.instance import Instance


class CompiledModel(NamedTuple):
    scale: Scale
    lines: list[LinePools]
    tables: Tables
    packed: Packed | None  # None if vectors cannot take this plant.


# The last one, while its instance lives. A search is often followed by another on the same, such as for the reasons.
_last: list[tuple["weakref.ref[Instance]", CompiledModel]] = []


def compiled_model(instance: Instance) -> CompiledModel:
    for reference, model in list(_last):
        if reference() is instance:
            return model
    scale, lines = Scale.of(instance), [LinePools(instance, floor) for floor in floors_of(instance)]
    tables = tables_of(instance, scale, lines)
    model = CompiledModel(scale, lines, tables, packed_tables(instance, scale, tables))
    _last[:] = [(weakref.ref(instance, lambda _: _last.clear()), model)]
    return model
