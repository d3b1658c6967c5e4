"""The model page's example: two tables that must be rebuilt for another shape."""

import pandas as pd

from precast_cli import read_instance

CHANGEOVER = {"by": "shape", "hours": 3, "cost": 150}


def tables_plant(changeover=None, count=2, **keys):
    tables = {"name": "tables", "count": count, "from": "mould", "to": "demould"}
    usual = {"format": 2, "start": "2027-03-01 07:00", "overtime_hours": 0, "lead_hours": 24}
    return usual | {"resources": [tables | {"changeover": CHANGEOVER | (changeover or {})}]} | keys


def tables_book(shapes=None, **columns):
    """`shapes` has each order's, by its name."""
    shapes = shapes or {"A": "flat", "B": "ribbed"}
    hours = {"mould": 1, "embed": 1, "cast": 1, "cure": 12, "demould": 1, "finish": 1}
    usual = {"quantity": 2, "profit": 1000, "tardiness_cost": 2, "due_min": "2027-03-04 15:00"}
    return pd.DataFrame({"order": list(shapes), "shape": list(shapes.values()), **hours, **usual, **columns})


def tables(shapes=None, plant=None, **columns):
    return read_instance(tables_book(shapes, **columns), plant or tables_plant())


def changeovers(plan):
    return [
        (piece.order.name, use.unit, use.was_set_for, use.set_for)
        for piece in plan.pieces
        for use in piece.uses
        if use.is_changeover
    ]
