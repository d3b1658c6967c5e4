"""The scales of a book: what a piece is worth to the search, and what a delay costs."""

from dataclasses import dataclass

import numpy as np

from precast_cli.engine.line import Reals
from precast_cli.engine.pieces.tables import PROFIT, TARDINESS_COST
from precast_cli.model.calendar import WEEK
from precast_cli.model.plant import Kind
from precast_cli.search.by_piece import PieceSearch

USUAL_LINE, MOST_CROWDING = 30, 3.0  # Pieces, and times as many.


@dataclass(frozen=True)
class Stakes:
    worth: float  # Of a piece.
    minute_worth: float  # What a minute on the busiest stage earns.
    delay: float  # What it costs a late order to wait for one more piece. On a long line, more orders wait.
    by_order: Reals

    @classmethod
    def of(cls, search: PieceSearch) -> "Stakes":
        instance, orders = search.instance, search.orders
        plant, pieces = instance.plant.all_lines[0].plant, max(1, instance.piece_count)
        work, pace = 1.0, 1.0  # The busiest stage's working minutes for a piece, and its clock minutes.
        for stage, time, total in zip(plant.stages, plant.times, search.quantities @ search.minutes, strict=True):
            if stage.kind is not Kind.CURING and (clock := total / pieces * WEEK / time.per_week) > pace:
                work, pace = total / pieces, clock
        profits = np.maximum(search.routes_by_line[:, :, PROFIT].max(axis=0), 0)
        delays = orders[:, TARDINESS_COST] * pace
        # Where orders must be made whatever they earn, a piece's delay is what is at stake.
        worth = max(1.0, float(profits.sum()) / pieces, float((delays * search.required).mean()))
        delay = float(delays[delays > 0].mean()) if delays.any() else worth
        delay *= min(MOST_CROWDING, max(1.0, pieces / len(search.line.outsets) / USUAL_LINE))
        return cls(worth, worth / work, delay, np.maximum(profits, worth * search.quantities * search.required))
