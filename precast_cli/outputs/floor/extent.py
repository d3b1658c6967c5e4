"""How much of a very large plan the lists and the chart show. The CSV files and `plan.json` have all of it."""

from precast_cli.model.order import Piece
from precast_cli.model.plan import Plan

# A row of a work list is one piece at one stage, or on one resource.
MAX_ROWS = 40_000
ROWS_WHEN_SHORTENED = 10_000
MAX_SHEETS = 500  # Of work lists, in a workbook.
MAX_DAY_SHEETS = 200  # In a workbook. Their page has them all.


def shown_until(plan: Plan) -> int | None:
    """Only the work that begins before this moment is shown. None if all is."""
    pieces = [piece for piece in plan.pieces if piece.stage_ends[-1] > plan.instance.now]
    if sum(map(_rows, pieces)) <= MAX_ROWS:
        return None
    left = ROWS_WHEN_SHORTENED
    for start, rows in sorted((_start(plan, piece), _rows(piece)) for piece in pieces):
        left -= rows
        if left < 0 and start > plan.instance.now:
            return start
    return None


def _rows(piece: Piece) -> int:
    return len(piece.minutes) + sum(use.resource is not None for use in piece.uses)


def _start(plan: Plan, piece: Piece) -> int:
    if piece.known_starts:
        return piece.known_starts[0]
    return plan.instance.plant.all_lines[piece.line].plant.begin(0, piece.stage_ready[0], piece.minutes[0])
