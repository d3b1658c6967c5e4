"""`replan` and `quote`: from a program's arguments or the command line's, by way of the files, to the answer."""

import logging
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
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
from precast_cli.model.names import KnownNames
from precast_cli.model.plan import Plan
from precast_cli.model.records import Progress, StoredPlan
from precast_cli.model.sequence import Entry
from precast_cli.planning.replanning.changes import changes_of, missed_before, quoted_before
from precast_cli.planning.replanning.history import shift_of
from precast_cli.planning.replanning.renamed_units import with_todays_units
from precast_cli.planning.replanning.renaming import warn_of_vanished, with_todays_names
from precast_cli.planning.replanning.situation import Situation, Terms
from precast_cli.search.users import UsersAlgorithm
from precast_cli.support.errors import InputError, suggest, wrong_argument
from precast_cli.support.wording import some_of

if TYPE_CHECKING:
    import pandas as pd

    from precast_cli.planning.quoting import Quote

Earlier: TypeAlias = Plan | str | PathLike[str] | None
Moment: TypeAlias = datetime | str | float

log = logging.getLogger("precast")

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
    evaluations: int | None = None,
    min_gain: float | None = None,
    **reading: Any,
) -> Plan:
    """Plan again from the state of the floor. Work that has begun stays, and the earlier quotes are promises.

    The best plan misses the fewest deadlines, then breaks the fewest promises, then earns the most. So there is always
    a plan. If it misses a deadline, its `status` is `infeasible`.

    Parameters
    ----------
    instance : Instance
        The order book and the plant as they stand today. A rush order is a new row, and a breakdown is a closure.
    earlier : Plan or path, optional
        The plan that has been followed so far, or its `plan.json`, or that file's folder.
    now : datetime, str or float
        The moment from which to plan: a date and time, or hours from hour 0.
    progress : path or DataFrame, optional
        What really happened to the orders that did not go to plan. Give `earlier`, `progress` or both.
    keep_sequence : bool, default False
        Do not search, but show what happens if the sequence stays as it is.
    freeze : float, optional
        Keep the line and the position of the pieces that were to begin within so many hours.
    reopen : bool, default False
        The earlier quotes were never sent, so decide afresh on the orders that are not started.
    break_promises : bool, default False
        Let money alone decide whether a promised order waits. Deadlines still come first.
    algorithm, time_limit, iterations, seed, workers, params, start_from, evaluations
        As for `solve`.
    min_gain : float, optional
        The earlier pieces of a line change their order or their line only if that saves a deadline or a promise, or
        gains more than this much money. By default, 0.1% of the profit of the orders on that line.
    **reading
        The keywords of `read_instance` that settle how `progress` and `now` are read, such as `date_order`.

    Returns
    -------
    Plan
        Its `changes` say how it differs from the earlier plan.

    Raises
    ------
    InputError
        If an argument or a file is bad, or the earlier plan is from another plant.
    Interrupted
        On Ctrl-C during the search. It has the best plan so far.

    Examples
    --------
    The plant stands still for the whole shift of its second day:

    >>> from dataclasses import replace
    >>> from precast_cli import Closure, evaluate, generate, replan
    >>> book = generate(8)
    >>> earlier = evaluate(book)
    >>> today = replace(book, plant=replace(book.plant, closed=(Closure(24 * 60, 36 * 60),)))
    >>> plan = replan(today, earlier, now=24, keep_sequence=True)
    >>> plan.sequence == earlier.sequence, plan.tnr < earlier.tnr
    (True, True)
    >>> plan.changes[0].kind
    'late'
    """
    if earlier is None and progress is None:
        raise InputError("A replanning needs the earlier plan (--from), a progress file (--progress), or both.")
    if freeze is not None and keep_sequence:
        raise InputError("Give --keep-sequence or --freeze, not both: the kept sequence freezes every piece.")
    if freeze is not None and not (isinstance(freeze, Real) and 0 <= freeze <= MAX_HOURS):
        raise wrong_argument("freeze", freeze, f"Give hours, from 0 to {MAX_HOURS:,}.")
    is_amount = isinstance(min_gain, Real | Decimal) and not isinstance(min_gain, bool)
    if min_gain is not None and not (is_amount and 0 <= float(min_gain) < math.inf):
        raise wrong_argument("min_gain", min_gain, "Give an amount of money, 0 or more.")
    stored, moment, rows, delivered = read_floor(instance, earlier, now, progress, reading)
    terms = Terms(None if freeze is None else round(freeze * 60), reopen, break_promises)
    situation = Situation(instance, stored, moment, rows, terms, delivered)

    if stored:
        warn_of_vanished(stored, instance, situation.history, delivered)

    def described(plan: Plan) -> Plan:
        kept = set(situation.kept.sequence)
        return replace(
            plan,
            changes=changes_of(plan, stored, situation.history, delivered),
            missed_before=missed_before(plan, stored, situation.history),
            quoted_before=quoted_before(stored, situation.history),
            kept_sequence_tnr=situation.kept.tnr,
            new_orders_tnr=float(sum(each.net_revenue for each in plan.bookings if each.order.name not in kept)),
        )

    if keep_sequence:
        return described(situation.kept)
    from precast_cli.planning.replanning.replan import improved
    from precast_cli.planning.solve import Interrupted

    options: dict[str, Any] = {"seed": seed, "workers": workers, "params": params, "evaluations": evaluations}
    options |= {"time_limit": time_limit, "iterations": iterations}
    plan, least = None, None if min_gain is None else Fraction(str(min_gain))
    try:
        plan = improved(situation.kept, algorithm, start_from, situation.history.completions, least, **options)
        return described(plan)
    except KeyboardInterrupt as interruption:
        if best := interruption.plan if isinstance(interruption, Interrupted) else plan:
            raise Interrupted(described(best)) from None
        raise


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
    algorithm: str | UsersAlgorithm = "AUTO",
    params: Mapping[str, Any] | None = None,
    **reading: Any,
) -> "list[Quote]":
    """Answer enquiries: how soon can an order be ready, and from what profit does it pay?

    Each enquiry is judged on its own, by comparing the best plan that holds it with the best plan without any enquiry.

    Parameters
    ----------
    instance : Instance
        The order book, with a row for each enquiry, and the plant as they stand today.
    earlier : Plan or path, optional
        The plan that has been followed so far, or its `plan.json`, or that file's folder.
    orders : str or list of str, optional
        The enquiries' names. By default, every order that the earlier plan did not accept and the book does not
        promise. Without `earlier` they must be given. The orders of a contract are one enquiry.
    now : datetime, str or float, optional
        A date and time, or hours from hour 0. By default, the moment at which the earlier plan was made.
    progress : path or DataFrame, optional
        What really happened to the orders that did not go to plan.
    break_promises : bool, default False
        Let promised orders wait for the enquiry, within their deadlines.
    time_limit : float, optional
        Seconds, for all enquiries together. By default 6.5, and 2 more for each further enquiry, up to 60.
    seed, workers, algorithm, params
        As for `solve`.
    **reading
        The keywords of `read_instance` that settle how `progress` and `now` are read, such as `date_order`.

    Returns
    -------
    list of Quote
        One for each enquiry. Their times are hours from hour 0.

    Raises
    ------
    InputError
        If an argument or a file is bad, or an enquiry is started already.

    Examples
    --------
    >>> from precast_cli import evaluate, generate, quote
    >>> book = generate(4)
    >>> earlier = evaluate(book, ["O01", "O02", "O03"])
    >>> (answer,) = quote(book, earlier, time_limit=60)
    >>> answer.order, answer.proved, answer.lowest_profit < answer.profit
    ('O04', True, True)
    """
    from precast_cli.planning.quoting import quotes_for
    from precast_cli.planning.solve import check_limits

    if not isinstance(orders, str | Iterable | None):
        raise wrong_argument("orders", orders, "Give a list of order names.")
    names = [orders] if isinstance(orders, str) else list(orders or ())
    if earlier is None and not names:
        raise InputError("Say which orders to quote (--order), or give the earlier plan (--from).")
    check_limits(time_limit, None, seed, workers)
    stored, moment, rows, delivered = read_floor(instance, earlier, now, progress, reading)
    groups = _enquiries(instance, names, stored, rows)
    asked = {index for group in groups for index in instance.groups[group]}
    book = replace(instance, orders=tuple(order for index, order in enumerate(instance.orders) if index not in asked))
    situation = Situation(
        book,
        stored,
        moment,
        [row for row in rows if row.order in book.index_of],
        Terms(break_promises=break_promises),
        delivered,
    )
    if stored:
        warn_of_vanished(stored, instance, situation.history, delivered)
    begun = {past.order for pasts in situation.history.pasts for past in pasts if past.has_begun(situation.history.now)}
    begun = begun - {row.order for row in rows} | {row.order for row in rows if row.has_work}
    if started := [name for name in begun if name in instance.index_of and instance.index_of[name] in asked]:
        raise InputError(f"Order '{min(started)}' is started already, so it is no enquiry. See replan for its date.")
    firm = (order for order in book.orders if order.required and order.promised is None and order.name not in begun)
    if stored and (unagreed := [order.name for order in firm if order.name not in stored.accepted]):
        log.warning(
            f"The quotes take these orders as firm, though {stored.place} does not hold them: {some_of(unagreed)}. "
            "The book marks them as required, or gives them a make_by. If they are only enquiries too, leave them "
            "out of the book, or quote them in the same command."
        )
    enquiries = [tuple(instance.orders[index] for index in instance.groups[group]) for group in groups]
    usual = min(MOST_QUOTE_SECONDS, QUOTE_SECONDS + SECONDS_PER_FURTHER_ENQUIRY * (len(groups) - 1))
    options = {"seed": seed, "workers": workers, "algorithm": algorithm, "params": params}
    return quotes_for(situation.kept, enquiries, time_limit or usual, **options) if enquiries else []


def read_floor(
    instance: Instance, earlier: Earlier, now: Moment | None, progress: object, reading: dict[str, Any]
) -> tuple[StoredPlan | None, int, list[Progress], set[str]]:
    """The earlier plan, now, the rows of the progress file, and the orders that it reports as delivered."""
    check_solvable(instance)
    if instance.outset:
        raise InputError("This instance belongs to a replanned plan. Give the book as read_instance() returns it.")
    if not isinstance(earlier, Plan | str | PathLike | None):
        raise wrong_argument("earlier", earlier, "Give a Plan, or the path of a plan.json.")
    options, stored = ReadOptions(**reading), None
    if earlier is not None:
        stored = StoredPlan.of(earlier) if isinstance(earlier, Plan) else read_plan(Path(os.fsdecode(earlier)))
        stored = with_todays_units(with_todays_names(stored, instance), instance)
    usual = max(0, stored.now + shift_of(instance.plant, stored)) if stored else 0
    moment = usual if now is None else read_now(now, instance.plant, options)
    gone = stored.accepted.keys() - instance.index_of.keys() if stored else set()
    if progress is None:
        return stored, moment, [], set()
    source = table_source(progress, "progress", A_ROW_A_PIECE)
    return stored, moment, *read_progress(source, instance, moment, options, gone)


def _enquiries(instance: Instance, names: list[str], stored: StoredPlan | None, rows: list[Progress]) -> list[int]:
    """Their groups. An order that is promised, or joins a contract which is in hand, is no enquiry."""
    known = KnownNames(instance.index_of if names else ())
    for name in names:
        if not isinstance(name, str) or len(known.matches(name)) != 1:
            raise InputError(f"--order: '{name}' is not in the order book. {suggest(str(name), instance.index_of)}")
    if names:
        return list(dict.fromkeys(instance.group_of[instance.index_of[known.matches(name)[0]]] for name in names))
    held = {*(stored.accepted if stored else ()), *(row.order for row in rows if row.has_work)}
    held |= {order.name for order in instance.orders if order.promised is not None}
    return [n for n, members in enumerate(instance.groups) if held.isdisjoint(instance.orders[m].name for m in members)]
