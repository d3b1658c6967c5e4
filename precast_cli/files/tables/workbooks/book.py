"""From a workbook of any format to the grid of one of its sheets."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from precast_cli.files.tables.grid import HEADER_WITHIN, Grid, HeaderScore, Row, RowLimit, within_limits
from precast_cli.files.tables.workbooks.archive import Archive
from precast_cli.files.tables.workbooks.sheet import MAX_CELLS, Range, Sheet, TooManyCellsError, UnreadableError
from precast_cli.files.text import MAX_BYTES, fold
from precast_cli.support.errors import AmbiguousInputError, InputError, suggest

_MOST_SEARCHED = 500  # Sheets.
_MOST_MERGES = MAX_CELLS // 2


def read_workbook(data: bytes, path: Path, wanted: str | None, header_score: HeaderScore, limit: RowLimit) -> Grid:
    place = str(path)
    try:
        sheets = _sheets(data, limit)
        sheet = _likeliest(sheets, path, header_score, limit) if wanted is None else _named(sheets, path, wanted)
        place = f"{path}, sheet '{sheet.name}'" if len(sheets) > 1 else place
        merges: list[Range] = []
        rows = _filled(list(within_limits(_counted(sheet, merges), place, limit)), merges)
        _check_text(rows)
        return Grid(place, rows, None)
    except InputError:
        raise
    except UnreadableError as error:
        raise InputError(f"{place}: {error}") from None
    except Exception as error:  # A damaged workbook can raise nearly anything.
        raise InputError(f"{path}: not a readable workbook ({error}). Save it again as .xlsx or CSV.") from None


def _sheets(data: bytes, limit: RowLimit) -> list[Sheet]:
    if not data.startswith(b"PK"):
        from precast_cli.files.tables.workbooks.xls import xls_sheets

        return xls_sheets(data, limit.rows)
    archive = Archive(data)
    if "content.xml" in archive:
        from precast_cli.files.tables.workbooks.ods import ods_sheets

        return ods_sheets(archive)
    from precast_cli.files.tables.workbooks.xlsx import xlsx_sheets

    return xlsx_sheets(archive)


def _named(sheets: list[Sheet], path: Path, wanted: str) -> Sheet:
    found = [sheet for sheet in sheets if sheet.name == wanted]
    found = found or [sheet for sheet in sheets if fold(sheet.name) == fold(wanted)]
    if not found and wanted.isdecimal() and 1 <= int(wanted) <= len(sheets):
        found = [sheets[int(wanted) - 1]]
    if not found:
        raise InputError(f"{path}: there is no sheet '{wanted}'. {suggest(wanted, (sheet.name for sheet in sheets))}")
    return found[0]


def _likeliest(sheets: list[Sheet], path: Path, header_score: HeaderScore, limit: RowLimit) -> Sheet:
    if not sheets:
        raise UnreadableError("it holds no sheet. Give a spreadsheet.")
    visible = [sheet for sheet in sheets if sheet.is_visible] or sheets
    if len(visible) == 1:
        return visible[0]
    if len(visible) > _MOST_SEARCHED:
        raise AmbiguousInputError(f"{path}: it has {len(visible):,} sheets, too many to search. Name one with --sheet.")
    heads = (islice(within_limits(_counted(sheet, []), str(path), limit), HEADER_WITHIN) for sheet in visible)
    scores = [max((header_score(row.cells) for row in head), default=0) for head in heads]
    rivals = [sheet for sheet, score in zip(visible, scores, strict=True) if score > 0.7 * max(scores)] or visible[:1]
    if len(rivals) > 1:
        names = ", ".join(repr(sheet.name) for sheet in rivals)
        raise AmbiguousInputError(f"{path}: the sheets {names} could all be meant. Name one with --sheet.")
    return rivals[0]


def _counted(sheet: Sheet, merges: list[Range]) -> Iterator[Row]:
    cells = 0
    for row in sheet.rows(merges):
        cells += len(row.cells)
        if cells > MAX_CELLS or len(merges) > _MOST_MERGES:
            raise TooManyCellsError
        yield row


def _check_text(rows: list[Row]) -> None:
    """A workbook stores a text once, however many cells show it."""
    if sum(len(cell) for row in rows for cell in row.cells if isinstance(cell, str)) > MAX_BYTES:
        raise UnreadableError(f"its cells hold more than {MAX_BYTES // 10**6} MB of text. Remove the long texts.")


def _filled(rows: list[Row], merges: list[Range]) -> list[Row]:
    """Give a merged range's value to each of its cells. A row with nothing of its own stays out of the grid."""
    numbers, width = [row.number for row in rows], max((len(row.cells) for row in rows), default=0)
    cells_left = MAX_CELLS
    grid = [list(row.cells) for row in rows]
    for top, left, bottom, right in merges:
        first, end = bisect_left(numbers, top), bisect_right(numbers, bottom)
        value = grid[first][left] if first < end and numbers[first] == top and left < len(grid[first]) else ""
        span = min(right + 1, width) - left
        if span <= 0:
            continue
        if (cells_left := cells_left - span * max(0, end - first)) < 0:
            raise TooManyCellsError
        for cells in grid[first:end]:
            cells += [""] * (left - len(cells))
            cells[left : left + span] = [value] * span
    return [row._replace(cells=cells) for row, cells in zip(rows, grid, strict=True)]
