"""`replan` and `quote`: from a program's arguments or the command line's, by way of the files, to the answer."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from precast_cli.files.instance import table_source
from precast_cli.files.moments import read_now
from precast_cli.files.options import ReadOptions
from precast_cli.files.plan import read_plan
from precast_cli.files.progress import read_progress
from precast_cli.files.tables.grid import A_ROW_A_PIECE
from precast_cli.model.instance import Instance, check_solvable
from precast_cli.model.limits import MAX_HOURS
from precast_cli.model.plan import Plan
from precast_cli.model.records import Progress, StoredPlan
from precast_cli.model.sequence import Entry
from precast_cli.planning.replanning.changes import changes_of
from precast_cli.planning.replanning.history import shift_of
from precast_cli.planning.replanning.situation import Situation, Terms
from precast_cli.search.users import UsersAlgorithm
from precast_cli.support.errors import InputError, suggest, wrong_argument

if TYPE_CHECKING:
    import pandas as pd

    from precast_cli.planning.quoting import Quote

Earlier: TypeAlias = Plan | str | PathLike[str] | None
Moment: TypeAlias = datetime | str | float

QUOTE_SECONDS, SECONDS_PER_FURTHER_ENQUIRY, MOST_QUOTE_SECONDS = 6.5, 2.0, 60.0


def replan(
    instance: Instance,
    earlier: Earlier = None,
    *,
    now: Moment,
    progress: "str | PathLike[str] | pd.DataFrame | None" = None,
    keep_sequence: bool = False,
    freeze: float | None = None,
    reopen: bool = False,
    break_promises: bool = False,
    algorithm: str | UsersAlgorithm = "AUTO",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    workers: int = 1,
    params: Mapping[str, Any] | None = None,
    start_from: Iterable[Entry] | None = None,
    **reading: Any,
) -> Plan:
    """Plan again from `now`, a date and time or hours, with the past fixed and the earlier quotes as promises.

    `instance` is the book and the plant as they stand today. `earlier` is a plan, or the path of its `plan.json`.
    `progress` is a path or a DataFrame, and `reading` has the keywords of `read_instance` for it. `freeze` is in hours.
    There is always a plan: if it misses a deadline, its status is `infeasible`.
    """
    if earlier is None and progress is None:
        raise InputError("A replanning needs the earlier plan (--from), a progress file (--progress), or both.")
    if freeze is not None and keep_sequence:
        raise InputError("Give --keep-sequence or --freeze, not both: the kept sequence freezes every piece.")
    if freeze is not None and not (isinstance(freeze, Real) and 0 <= freeze <= MAX_HOURS):
        raise wrong_argument("freeze", freeze, f"Give hours, from 0 to {MAX_HOURS:,}.")
    stored, moment, rows, delivered = _read(instance, earlier, now, progress, reading)
    terms = Terms(None if freeze is None else round(freeze * 60), reopen, break_promises)
    situation = Situation(instance, stored, moment, rows, terms)

    def described(plan: Plan) -> Plan:
        return replace(
            plan, changes=changes_of(plan, stored, situation.history, delivered), kept_sequence_tnr=situation.kept.tnr
        )

    if keep_sequence:
        return described(situation.kept)
    from precast_cli.planning.replanning.replan import improved
    from precast_cli.planning.solve import Interrupted

    options: dict[str, Any] = {"seed": seed, "workers": workers, "params": params}
    try:
        return described(improved(situation.kept, algorithm, time_limit, iterations, start_from, **options))
    except Interrupted as interruption:
        raise Interrupted(described(interruption.plan)) from None


def quote(
    instance: Instance,
    earlier: Earlier = None,
    *,
    orders: str | Iterable[str] | None = None,
    now: Moment | None = None,
    progress: "str | PathLike[str] | pd.DataFrame | None" = None,
    break_promises: bool = False,
    time_limit: float | None = None,
    seed: int = 1,
    workers: int = 1,
    **reading: Any,
) -> "list[Quote]":
    """The earliest date and the lowest profit that pays, for each enquiry on its own.

    The enquiries are `orders`, or else all that the earlier plan did not accept. `now` is by default the earlier
    plan's. `time_limit` is for all of them together. The rest is as for `replan`.
    """
    from precast_cli.planning.quoting import quotes_for
    from precast_cli.planning.solve import check_limits

    if not isinstance(orders, str | Iterable | None):
        raise wrong_argument("orders", orders, "Give a list of order names.")
    names = [orders] if isinstance(orders, str) else list(orders or ())
    if earlier is None and not names:
        raise InputError("Say which orders to quote (--order), or give the earlier plan (--from).")
    check_limits(time_limit, None, seed, workers)
    stored, moment, rows, _ = _read(instance, earlier, now, progress, reading)
    groups = _enquiries(instance, names, stored, rows)
    asked = {index for group in groups for index in instance.groups[group]}
    book = replace(instance, orders=tuple(order for index, order in enumerate(instance.orders) if index not in asked))
    situation = Situation(
        book, stored, moment, [row for row in rows if row.order in book.index_of], Terms(break_promises=break_promises)
    )
    begun = {past.order for pasts in situation.history.pasts for past in pasts if past.has_begun(situation.history.now)}
    begun = begun - {row.order for row in rows} | {row.order for row in rows if row.has_work}
    if started := [name for name in begun if name in instance.index_of and instance.index_of[name] in asked]:
        raise InputError(f"Order '{min(started)}' is started already, so it is no enquiry. See replan for its date.")
    enquiries = [tuple(instance.orders[index] for index in instance.groups[group]) for group in groups]
    usual = min(MOST_QUOTE_SECONDS, QUOTE_SECONDS + SECONDS_PER_FURTHER_ENQUIRY * (len(groups) - 1))
    return quotes_for(situation.kept, enquiries, time_limit or usual, seed, workers) if enquiries else []


def _read(
    instance: Instance, earlier: Earlier, now: Moment | None, progress: object, reading: dict[str, Any]
) -> tuple[StoredPlan | None, int, list[Progress], set[str]]:
    check_solvable(instance)
    if instance.outset:
        raise InputError("This instance belongs to a replanned plan. Give the book as read_instance() returns it.")
    if not isinstance(earlier, Plan | str | PathLike | None):
        raise wrong_argument("earlier", earlier, "Give a Plan, or the path of a plan.json.")
    options, stored = ReadOptions(**reading), None
    if earlier is not None:
        stored = StoredPlan.of(earlier) if isinstance(earlier, Plan) else read_plan(Path(os.fsdecode(earlier)))
    usual = max(0, stored.now + shift_of(instance.plant, stored)) if stored else 0
    moment = usual if now is None else read_now(now, instance.plant, options)
    gone = set(stored.dues) - instance.index_of.keys() if stored else set()
    if progress is None:
        return stored, moment, [], set()
    source = table_source(progress, "progress", A_ROW_A_PIECE)
    return stored, moment, *read_progress(source, instance, moment, options, gone)


def _enquiries(instance: Instance, names: list[str], stored: StoredPlan | None, rows: list[Progress]) -> list[int]:
    """Their groups. An order that is promised, or joins a contract which is in hand, is no enquiry."""
    for name in names:
        if not isinstance(name, str) or name not in instance.index_of:
            raise InputError(f"--order: '{name}' is not in the order book. {suggest(str(name), instance.index_of)}")
    if names:
        return list(dict.fromkeys(instance.group_of[instance.index_of[name]] for name in names))
    held = {*(stored.dues if stored else ()), *(row.order for row in rows if row.has_work)}
    held |= {order.name for order in instance.orders if order.promised is not None}
    return [n for n, members in enumerate(instance.groups) if held.isdisjoint(instance.orders[m].name for m in members)]
