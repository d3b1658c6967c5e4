"""When each order would be finished if its pieces came first, with the changeovers that they would then need."""

from __future__ import annotations

from precast_cli.engine.arrays import Integers
from precast_cli.engine.compiling.jit import entry
from precast_cli.engine.scans import make_pieces
from precast_cli.engine.state import copy_state
from precast_cli.engine.tables import IS_ALLOWED, LINE, QUANTITY, Tables


@entry
def fill_first_finishes(tables: Tables, state: Integers, finishes: Integers) -> None:
    """By route. `state` is scratch memory. Unlike `fill_when_first`, this spares no changeover, so it is no bound."""
    for route in range(len(finishes)):
        order = tables.routes[route]
        copy_state(tables.start_states[order[LINE]], state)
        finishes[route] = make_pieces(tables, route, state, order[QUANTITY] * order[IS_ALLOWED])[0]
