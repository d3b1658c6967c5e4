"""An export's finished and cancelled rows: leaving them out as the plant file says, or pointing them out."""

import json
import logging
import re
from collections import Counter

from precast_cli.files.tables.grid import as_text
from precast_cli.files.tables.table import Record, Table
from precast_cli.files.text import fold
from precast_cli.files.values.flags import read_flag
from precast_cli.model.names import KnownNames
from precast_cli.model.plant import Plant, QuantityMeans
from precast_cli.support.errors import InputError, nearest
from precast_cli.support.wording import counted, some_of

log = logging.getLogger("precast")

_OVER = (
    r"done|finished|completed?|closed|shipped|delivered|dispatched|despatched|invoiced|fulfilled|archived|"
    r"cancell?ed|cancel|void(?:ed)?|deleted|lost|rejected|withdrawn|"
    r"erledigt|fertig|abgeschlossen|(?:aus)?geliefert|storniert|storno|"
    r"terminée?|livrée?|annulée?|clôturée?|terminad[oa]|entregad[oa]|cancelad[oa]|anulad[oa]|cerrad[oa]|"
    r"completat[oa]|consegnat[oa]|annullat[oa]|gereed|geleverd|geannuleerd|已?(?:完成|完工|发货|交付|关闭|取消)|作废"
)
# After a code such as `90 - `, and before a remark such as ` by the customer`. So `not done` is none.
_IS_OVER = re.compile(rf"[\W\d]{{0,12}}(?:fully )?(?:{_OVER})\b", re.I)
_IN_PART = re.compile(r"part|teil|\bnot\b|%", re.I)
_IS_OPEN = re.compile(r"open|new|active|planned|released|confirmed|pending|in pro\w+|wip|on hold|offen", re.I)
_STATUS_HEADER = re.compile(r"status|statut|state$|phase|progress|zustand|stand$|[ée]tat|estado|stato|状态|狀態")


def open_rows(table: Table, records: list[Record], plant: Plant) -> list[Record]:
    """Without the rows that `skip_rows` names, and those that have no open pieces."""
    skipped: set[int] = set()
    for header, values in plant.skip_rows.items():
        if column := _column_named(table, header):
            listed = KnownNames(values)
            texts = {text for text in _texts(records, column) if listed.matches(text)}
            skipped |= {each.number for each in records if as_text(each.cells.get(column, "")) in texts}
    if plant.quantity_means is QuantityMeans.OPEN and plant.format > 1:
        zeros = {text for text in _texts(records, "quantity") if re.fullmatch(r"0(?:[.,]0+)?(?: ?[^\W\d]+\.?)?", text)}
        skipped |= {each.number for each in records if as_text(each.cells.get("quantity", "")) in zeros}
    kept = [record for record in records if record.number not in skipped]
    if skipped and not kept:
        raise InputError(f"{table.place}: every row is finished or cancelled, by what the plant file says. Check both.")
    if skipped:
        log.info(f"{table.place}: {counted(len(skipped), 'row')} left out, as finished or cancelled.")
    for column in table.others:
        _warn_of_closed_rows(table, kept, column, plant)
    return kept


def _texts(records: list[Record], column: str) -> Counter[str]:
    return Counter(as_text(record.cells.get(column, "")) for record in records)


def _column_named(table: Table, header: str) -> str | None:
    """By the book's own header, or by our name for it."""
    names = {fold(name): name for name in table.columns}
    names |= {fold(column.header): name for name, column in table.columns.items()}
    if fold(header) not in names:
        similar = nearest(header, [column.header for column in table.columns.values()])
        fix = f"Is '{similar}' meant?" if similar else "Check the plant file."
        log.warning(f"{table.place}: there is no column '{header}', so 'skip_rows' leaves out no row for it. {fix}")
    return names.get(fold(header))


def _warn_of_closed_rows(table: Table, records: list[Record], column: str, plant: Plant) -> None:
    values = _closed_values(column, _texts(records, column))
    if not values:
        return
    closed = (each for each in records if as_text(each.cells.get(column, "")) in values)
    names = [as_text(each.cells.get("order", "")) for each in closed]
    listed = next((given for header, given in plant.skip_rows.items() if fold(header) == fold(column)), ())
    entry = json.dumps({column: [*listed, *list(values)[:8]]}, ensure_ascii=False)
    log.warning(
        f"{table.place}: by the column '{column}', these orders look finished or cancelled, but are planned like any "
        f"other: {some_of(names)}. To leave them out, write in the plant file: skip_rows: {entry}"
    )


def _closed_values(header: str, texts: Counter[str]) -> dict[str, None]:
    """Those of a column of statuses, or the yeses of a column such as `Cancelled`."""
    if re.fullmatch(rf"(?:is|order)?(?:{_OVER})", fold(header)):
        return dict.fromkeys(text for text in texts if _is_yes(text))
    closed = dict.fromkeys(text for text in texts if _IS_OVER.match(text) and not _IN_PART.search(text))
    if _STATUS_HEADER.search(fold(header)):
        return closed
    # Under any other header, most cells must be statuses. A surface may be `finished`, and a shape `closed` or `open`.
    known = sum(count for text, count in texts.items() if text in closed or _IS_OPEN.fullmatch(text))
    is_telling = any(fold(text) not in ("finished", "closed") for text in closed)
    return closed if is_telling and 2 * known > texts.total() - texts[""] else {}


def _is_yes(text: str) -> bool:
    """A count of 1 under `Shipped` may be one piece of many."""
    try:
        return read_flag(text) and not text[0].isdigit()
    except ValueError:
        return False
