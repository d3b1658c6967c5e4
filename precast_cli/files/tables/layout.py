"""Where a grid has its header, its columns and its body."""

import logging
import re
from collections.abc import Collection
from typing import NamedTuple

from precast_cli.files.tables.grid import HEADER_WITHIN, Grid, Row, as_text, is_error, is_formula
from precast_cli.files.tables.header import EXACT, OWN, Match, Names, split_units, strange_unit, unit_alone
from precast_cli.files.text import fold
from precast_cli.files.values.currencies import is_currency
from precast_cli.files.values.dates import is_date
from precast_cli.files.values.units import minutes_in
from precast_cli.support.wording import some_of

log = logging.getLogger("precast")


class Column(NamedTuple):
    """`name` is a known column's, or else the header. `unit` is that of its plain numbers, if it gives one."""

    name: str
    position: int
    header: str
    unit: str = ""


class Layout:
    """`problems` has a row's number and a message for each. Only `numeric` columns have units."""

    def __init__(self, grid: Grid, names: Names, known: Collection[str], numeric: Collection[str]) -> None:
        self._grid, self._numeric = grid, numeric
        self.problems: list[tuple[int, str]] = []
        at = max(range(min(len(grid.rows), HEADER_WITHIN)), key=lambda index: names.score(grid.rows[index].cells))
        self.header = header = grid.rows[at]
        self._above = grid.rows[at - 1] if at and grid.rows[at - 1].number == header.number - 1 else Row(0, [])
        self.body = [row for row in grid.rows[at + 1 :] if row.cells != header.cells and not self._is_banner(row)]
        self._units = self.body.pop(0) if self.body and self._has_only_units(self.body[0], names) else Row(0, [])
        self.columns = self._columns(names, known) if names.score(header.cells) else []

    def _is_banner(self, row: Row) -> bool:
        """One text that is merged across the table."""
        cells = [cell for cell in row.cells if cell != ""]
        text = cells[0] if len(cells) > 2 and cells.count(cells[0]) == len(cells) else None
        if self._grid.separator is not None or not isinstance(text, str) or is_error(text) or is_formula(text):
            return False
        if is_banner := any(map(str.isalpha, text)) and unit_alone(text) is None:
            log.warning(f"{self._grid.place}, {self._grid.row_name(row.number)}: skipped as a note.")
        return is_banner

    def _has_only_units(self, row: Row, names: Names) -> bool:
        """A header that is merged down into this row shows here too. In the column of names, `D` is no unit."""
        for position, cell in enumerate(row.cells):
            header, unit = self.header.at(position), unit_alone(cell)
            is_text = any(match.name not in self._numeric for match in names.matches(header))
            if cell != header and (unit is None or (unit and is_text)):
                return False
        return True

    def _columns(self, names: Names, known: Collection[str]) -> list[Column]:
        width = max(len(row.cells) for row in [self.header, *self.body])
        positions = [position for position in range(width) if not self._repeats_the_one_before(position)]
        best: dict[str, tuple[int, Match]] = {}
        for position in positions:
            for match in names.matches(self.header.at(position)):
                if match.name not in best or match.fit < best[match.name][1].fit:
                    best[match.name] = position, match
                elif match.fit == best[match.name][1].fit:
                    self._complain(self.header, f"the column '{match.name}' is there twice. Remove or rename one.")
        columns = [self._known_column(position, match) for position, match in best.values()]
        used, taken = {column.position for column in columns}, set(known)
        for position in (position for position in positions if position not in used):
            header = as_text(self.header.at(position))
            if name := header or self._name_for_unnamed(position):
                columns.append(Column(f"{name} ({position + 1})" if name in taken else name, position, header))
                taken.add(name)
            for match in names.matches(header):
                if best[match.name][1].fit < match.fit != EXACT:
                    instead = as_text(self.header.at(best[match.name][0]))
                    log.warning(
                        f"{self._grid.place}: column '{header}' is only carried along, since '{instead}' is there."
                    )
        if converted := [each.name for each in columns if each.unit and each.unit == self._unit_above(each.position)]:
            log.warning(f"{self._grid.place}: the unit above the header was applied to {some_of(converted)}.")
        return sorted(columns, key=lambda column: column.position)

    def _repeats_the_one_before(self, position: int) -> bool:
        """As the second cell of a merged header does."""
        header = self.header.at(position)
        is_alike = self._grid.separator is None and position > 0 and header == self.header.at(position - 1) != ""
        return is_alike and all(row.at(position) in ("", row.at(position - 1)) for row in self.body)

    def _known_column(self, position: int, match: Match) -> Column:
        header = as_text(self.header.at(position))
        if match.name not in self._numeric:
            return Column(match.name, position, header)
        unit, below = self._unit_in_header(position, match), unit_alone(self._units.at(position))
        if below and (not unit or is_currency(unit)):
            unit = below
        return Column(match.name, position, header, unit or self._unit_above(position))

    def _unit_in_header(self, position: int, match: Match) -> str:
        header, place = as_text(self.header.at(position)), self._grid.place
        if match.unit.lower() == "min":
            pair = fold(re.sub(r"(?i)min(?=\W*$)", "max", header))
            is_bare = header.lower().rstrip(".").endswith("min")
            is_beside_maximum = any(fold(as_text(cell)) == pair for cell in self.header.cells)
            if is_beside_maximum or (is_bare and match.fit == OWN and match.name.endswith("_min")):
                return ""  # It is a minimum.
            if is_bare:
                log.warning(f"{place}: 'min' in the header '{header}' was taken for minutes.")
        strange = not match.unit and match.fit == OWN and strange_unit(header)
        if strange and not any(is_date(as_text(row.at(position))) for row in self.body):
            outcome = "its numbers count as hours or as plain money"
            log.warning(f"{place}: '{strange[1]}' in the header '{header}' is no known unit, so {outcome}.")
        return match.unit

    def _unit_above(self, position: int) -> str:
        """A heading over some of the columns, such as `Work (days)` or `Minutes`. A title starts at the edge."""
        cell = self._above.at(position)
        first = next(at for at, header in enumerate(self.header.cells) if header != "")
        if cell == self._above.at(first) or cell == self.header.at(position):
            return ""
        text = as_text(cell)
        unit = unit_alone(cell) or next((unit for _, unit in split_units(text)), "")
        # A bare `Week` or `Min` is more often a label than a unit.
        is_clear = text.endswith((")", "]")) or (minutes_in(unit) == 1 and len(unit) > len("min."))
        return unit if is_clear and minutes_in(unit) not in (None, 60) else ""

    def _name_for_unnamed(self, position: int) -> str:
        filled = [row for row in self.body if row.at(position) != ""]
        if self._grid.separator is not None and not any(self.header.cells[position:]):
            for row in filled:
                fix = "Put quotes around a cell that holds the separator, or name the column."
                self._complain(row, f"cell {position + 1} has no column in the header. {fix}")
        return f"column {position + 1}" if filled else ""

    def _complain(self, row: Row, message: str) -> None:
        self.problems.append((row.number, message))
