"""A config's table of the best plans known."""

import logging
from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path, PurePosixPath

from precast_cli.files.options import ReadOptions
from precast_cli.files.tables.grid import Cell, as_text
from precast_cli.files.tables.table import Record, Table
from precast_cli.model.evaluator import evaluate
from precast_cli.model.instance import Instance
from precast_cli.study.config import bundled
from precast_cli.study.folder.manifest import Known
from precast_cli.support.errors import InputError
from precast_cli.support.wording import counted, some_of

log = logging.getLogger("precast")

HALF_A_CENT = Fraction(1, 200)


def find_best_known(home: Path, name: str) -> Path:
    """A copy of a bundled config still finds the bundled table."""
    path, ours = home / name, bundled("instances") / "best_known.csv"
    if path.exists() or Path(name).parts[-2:] != ours.parts[-2:]:
        return path
    log.info(f"There is no file {path}, so the bundled best known plans are used.")
    return ours


def read_best_known(
    path: Path, instances: Sequence[Instance], books: Mapping[str, Path], options: ReadOptions
) -> dict[str, Known]:
    """By instance. A row with a sequence is checked, since another instance can have the same name."""
    table = Table(path, options, ["orders", "tnr", "sequence", "proved", "upper_bound"], ["tnr", "upper_bound"])
    table.require(["orders", "tnr"])
    table.finish()

    def amount(cell: Cell) -> Fraction:
        return Fraction(as_text(cell)) if isinstance(cell, float) else table.numbers.amount(as_text(cell))

    by_name = {instance.name: instance for instance in instances}
    by_file = {file.resolve(): by_name[name] for name, file in books.items()}
    known: dict[str, Known] = {}
    for record in table.records:
        book = PurePosixPath(as_text(record.cells.get("orders", "")).replace("\\", "/"))
        names = (str(book), "/".join(book.parts[-2:]), book.stem)
        instance = by_file.get((path.parent / book).resolve()) or next(filter(None, map(by_name.get, names)), None)
        if instance and (tnr := table.read(record, "tnr", amount)) is not None:
            value = _confirmed(table, record, instance, tnr)
            bound = table.read(record, "upper_bound", amount) if "upper_bound" in record.cells else None
            if bound is not None and bound < value - HALF_A_CENT:
                table.complain(
                    record.number, "upper_bound", "it is below the row's 'tnr'. Correct it, or leave it empty."
                )
            if "proved" in record.cells and table.read(record, "proved", table.flag):
                bound = value
            row = Known(float(value), None if bound is None else float(max(bound, value)))
            known[instance.name] = known.get(instance.name, Known()).joined(row)
    table.finish()
    if lacking := [name for name in by_name if name not in known]:
        log.warning(
            f"{path} has no row for {counted(len(lacking), 'instance')} ({some_of(lacking)}). "
            "Their RPD is taken from the study's own best."
        )
    return known


def _confirmed(table: Table, record: Record, instance: Instance, tnr: Fraction) -> Fraction:
    """The exact value of the row's sequence, of which `tnr` may be a rounding."""
    if "sequence" not in record.cells:
        if tnr > (total := sum(order.profit for order in instance.orders)) + HALF_A_CENT:
            log.warning(
                f"{table.place}, {table.row_name(record.number)}: no plan of '{instance.name}' earns {float(tnr)}, "
                f"since its profits add up to {float(total)}. Correct the row, or its RPD will be too high."
            )
        return tnr
    text = as_text(record.cells["sequence"])
    names = [name.strip() for name in text.split(",")] if "," in text or text in instance.index_of else text.split()
    try:
        plan = evaluate(instance, names)
    except InputError as error:
        cause = str(error)
    else:
        if abs(plan.exact_tnr - tnr) <= HALF_A_CENT and not plan.missed:
            return plan.exact_tnr
        cause = f"Its sequence {'lacks a required order' if plan.missed else f'earns {plan.tnr}, not {float(tnr)}'}."
    fix = "If the instances or the plant are your own, take 'best_known' out of the config."
    table.complain(record.number, None, f"this is no plan of this study's '{instance.name}'. {cause} {fix}")
    return tnr
