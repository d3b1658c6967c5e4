"""The columns of an order book, and those that only look as if they counted."""

import logging
import re
from collections.abc import Mapping

from precast_cli.files.tables.header import split_units
from precast_cli.files.tables.table import Table
from precast_cli.files.text import fold
from precast_cli.model.plant import Plant
from precast_cli.support.errors import nearest, suggest

log = logging.getLogger("precast")

AMOUNTS = ("profit", "tardiness_cost", "quote_cost")
MOMENTS = ("due_min", "due_max", "deadline")
COLUMNS = ("order", "type", *AMOUNTS, *MOMENTS, "required")
OPTIONAL = ("type", "quote_cost", "due_max", "deadline", "required")
# These are optional, and only for a format 2 plant.
PIECE_COLUMNS = ("quantity", "release", "together", "promised", "lead_hours", "make_by")
PIECE_MOMENTS = ("release", "promised", "make_by")

# The columns of format 2, with a pattern for the folded headers that mean the same.
FORMAT_2_COLUMNS = {
    "quantity": r".{0,100}(?:quantit[yéeà]|quantities|qty|menge|数量).{0,100}|"
    r"(?:(?:number|num|no|nr)(?:of)?)?(?:pieces|pcs|units|elements|items)|"
    r"(?:piece|unit)?count|anzahl|stück(?:zahl)?|stk|aantal|cantidad|qté|件数",
    "release": r"release.*|.*release(?:date|time)|earliest(?:start.*|begin.*|date)?|(?:start)?notbefore|"
    r"start(?:date|time|after|from)?|(?:available|ready)(?:from|date)|freigabe.*|frühester(?:start|beginn)|最早开[始工].*",
    "together": r"together|allornothing|allornone",
    "promised": r"promised?(?:date|for|delivery.*)?|(?:confirmed|agreed|committed)(?:due|delivery)?date",
    "lead_hours": r"lead(?:time.*|hours|hrs|days)|(?:transport|transit|shipping)(?:time|hours|days)",
    "make_by": r"(?:make|made|produce|finish)(?:by|before)(?:date)?",
    "line": r"(?:production)?line|factory",
}
_MEANINGS = {name: re.compile(pattern) for name, pattern in FORMAT_2_COLUMNS.items()}
LINE_COST = re.compile(r"cost_(?!cent)\w.*", re.I)


def columns_of(plant_format: int) -> tuple[str, ...]:
    return COLUMNS + PIECE_COLUMNS * (plant_format > 1)


def cost_columns(plant: Plant) -> dict[str, str]:
    """Each with its line's name."""
    return {f"cost_{line.name}": line.name for line in plant.lines if line.name}


def own_headers_of(plant: Plant) -> dict[str, str]:
    """A key of the plant file has lost its letter case and spaces, which a line's name keeps."""
    spellings = {fold(column): column for column in cost_columns(plant)}
    return {spellings.get(fold(name), name): header for name, header in plant.own_headers.items()}


def warn_of_format_2(table: Table, plant: Plant) -> list[str]:
    """Name the columns that look as if they changed the plan, and return the remaining others."""
    rest = []
    used = {changeover.header_among(table.others) for changeover in plant.changeovers}
    for header in (header for header in table.others if header not in used):
        name = _meaning(header, plant.own_headers)
        if not name:
            rest.append(header)
            continue
        ignored = f"column '{header}' has no effect on this plan, and is only carried along."
        naming = f"If it is the {name}, name it '{name}', or add to the plant file: columns: {{{name}: {header}}}"
        if name == "lead_hours" and "day" in fold(header):
            naming = "If it is the lead time, give that in hours, in a column 'lead_hours'."
        if plant.format == 1:
            named = "" if fold(name) == fold(header) else f", under the name '{name}'"
            log.warning(f"{table.place}: {ignored} 'format: 2' in the plant file gives it one{named}.")
        elif name not in PIECE_COLUMNS and not plant.lines:
            log.warning(f"{table.place}: {ignored} The plant file lists no 'lines'.")
        elif name not in FORMAT_2_COLUMNS:
            fix = f"{suggest(header, cost_columns(plant))} If it is another column, give it a name unlike that."
            table.complain(table.header_number, None, f"'{header}' is the cost of no line of the plant. {fix}")
        elif name == "quantity" and name not in table.columns:  # One piece for twelve would be a very wrong plan.
            otherwise = "If it is another column, give it a name unlike that."
            table.complain(
                table.header_number, None, f"'{header}' looks like a number of pieces. {naming}. {otherwise}"
            )
        elif name not in table.columns:
            log.warning(f"{table.place}: {ignored} {naming}")
    return rest


def _meaning(header: str, own_headers: Mapping[str, str]) -> str | None:
    base = fold(re.sub(r"[(\[].*", "", next(split_units(header), (header, ""))[0]))
    for name, pattern in _MEANINGS.items():
        # In `lead_days`, the unit is a part of the name.
        if (
            pattern.fullmatch(base)
            or pattern.fullmatch(fold(header))
            or fold(own_headers.get(name, "")) == fold(header)
        ):
            return name
    return header if LINE_COST.fullmatch(header) else nearest(base, FORMAT_2_COLUMNS, 0.85)
