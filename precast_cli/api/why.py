"""`why`: from a book, its plant and a plan to an explanation for each order."""

import logging
from collections.abc import Iterable
from os import PathLike

from precast_cli.api.replanning import read_floor
from precast_cli.model.instance import Instance
from precast_cli.model.names import KnownNames
from precast_cli.model.plan import Plan
from precast_cli.model.records import StoredPlan
from precast_cli.outputs.what_if.explanation import Explanation, explanation_of
from precast_cli.planning.why.findings import Inquiry
from precast_cli.support.errors import InputError, suggest, wrong_argument

log = logging.getLogger("precast")

# A chain can pass every piece of the plan. If no order is named, as many are explained as keep all chains within this.
MOST_PIECES_IN_CHAINS = 100_000


def why(
    instance: Instance, plan: Plan | str | PathLike[str], orders: str | Iterable[str] | None = None
) -> list[Explanation]:
    """Explain why orders are complete when they are, or why they are rejected, and try what would help.

    From an order's completion, the plan is followed back through whatever each piece waited for last: a release, a
    station or a mould, a night, a closure. Then a few changes are tried, one at a time. Nothing is searched.

    Parameters
    ----------
    instance : Instance
        The order book and the plant that the plan was made from, as `read_instance` returns them. If they have changed
        since, the answers are for the plan's sequence on today's, and a warning says so.
    plan : Plan or path
        The plan, or its `plan.json`, or that file's folder.
    orders : str or list of str, optional
        The names of the orders to explain. By default, those that are late, and then those that are rejected.

    Returns
    -------
    list of Explanation
        One for each order.

    Raises
    ------
    InputError
        If an argument or a file is bad, an order is not in the book, or the plan is from another plant.

    Examples
    --------
    >>> from precast_cli import evaluate, generate, why
    >>> book = generate(8)
    >>> plan = evaluate(book)
    >>> (answer,) = why(book, plan, plan.sequence[-1])
    >>> answer.chain[0].start, answer.chain[-1].end == plan.bookings[-1].completion
    (0, True)
    >>> answer.chain[0].what
    'The station at mould is taken by O01'
    """
    if not isinstance(plan, Plan | str | PathLike):
        raise wrong_argument("plan", plan, "Give a Plan, or the path of a plan.json.")
    if not isinstance(orders, str | Iterable | None):
        raise wrong_argument("orders", orders, "Give a list of order names.")
    stored, now, *_ = read_floor(instance, plan, None, None, {})
    assert stored
    names = _known(instance, stored, [orders] if isinstance(orders, str) else orders or ())
    inquiry = Inquiry(instance, stored, now)
    if orders is None:
        names, most = [order.name for order in inquiry.troubled()], MOST_PIECES_IN_CHAINS // (len(stored.pieces) + 1)
        if len(names) > most:
            log.warning(
                f"{len(names):,} orders are late or rejected. These are the first {most:,}. Name others with --order."
            )
            del names[most:]
    return [explanation_of(inquiry, name) for name in names]


def _known(instance: Instance, stored: StoredPlan, names: Iterable[str]) -> list[str]:
    """As the book spells them, and each only once."""
    known, found = KnownNames(instance.index_of), dict[str, None]()
    for name in names:
        if isinstance(name, str) and len(matches := known.matches(name)) == 1:
            found[matches[0]] = None
        elif isinstance(name, str) and (name in stored.accepted or name in stored.rejected):
            raise InputError(
                f"--order: '{name}' is in the plan, but no longer in the order book. Give the book that has it."
            )
        else:
            raise InputError(f"--order: '{name}' is not in the order book. {suggest(str(name), instance.index_of)}")
    return list(found)
