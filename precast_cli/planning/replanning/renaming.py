"""Orders that have left the book, and may be back under another name."""

import logging
from collections import Counter
from difflib import get_close_matches

from precast_cli.model.instance import Instance
from precast_cli.model.names import KnownNames
from precast_cli.model.order import Order
from precast_cli.model.records import StoredPlan
from precast_cli.planning.replanning.history import History
from precast_cli.planning.replanning.past import Past
from precast_cli.support.wording import some_of

log = logging.getLogger("precast")

_MOST_COMPARISONS = 20_000  # Of two names, letter by letter.


def with_todays_names(stored: StoredPlan, book: Instance) -> StoredPlan:
    """An order is the same as a new one if neither name is like any other that has left or come."""
    new = KnownNames(order.name for order in _new_orders(stored, book))
    gone = [name for name in (*stored.accepted, *stored.rejected) if name not in book.index_of]
    alike = {name: new.alike(name) for name in gone}
    claims = Counter(other for others in alike.values() for other in others)
    renames = {name: others[0] for name, others in alike.items() if len(others) == 1 == claims[others[0]]}
    for old, name in renames.items():
        if old in stored.accepted:
            log.warning(
                f"Order '{old}' of {stored.place} is taken to be the book's '{name}', and is not made a second time. "
                "If they are two orders, give the new one a name that differs more."
            )
    return stored.renamed(renames)


def warn_of_vanished(stored: StoredPlan, book: Instance, history: History, delivered: set[str]) -> None:
    """Of started orders that have left the book. `delivered` ones are reported as finished."""
    pieces: dict[str, list[Past]] = {}
    for past in (past for pasts in history.pasts for past in pasts if past.order not in book.index_of):
        pieces.setdefault(past.order, []).append(past)
    new, now = _NewOrders(_new_orders(stored, book)), history.now
    for name, pasts in pieces.items():
        if not (begun := sum(past.has_begun(now) for past in pasts)):
            continue
        order, is_finished = stored.accepted[name], name in delivered or all(past.ends[-1] <= now for past in pasts)
        wish = order.wishes.get("due_min")
        twins = new.twins(name, order.type, len(pasts), None if wish is None else wish + history.shift, pasts[-1])
        alike = twins if twins or is_finished else new.similar(name)
        hint = (
            f" The book has a new order that looks like it: {some_of([repr(each) for each in alike], 3)}. "
            "If that is the same order, give it its old name, or it is made a second time."
        ) * bool(alike)
        if not is_finished:
            log.warning(
                f"Order '{name}' has left the book unfinished, with {begun} of its {len(pasts)} pieces begun, and "
                f"counts as cancelled.{hint or ' If it was delivered, or is still wanted, say so with --progress.'}"
            )
        elif alike:
            log.warning(f"Order '{name}' has left the book, and counts as delivered.{hint}")


class _NewOrders:
    def __init__(self, orders: list[Order]) -> None:
        self._names, self._comparisons = [order.name for order in orders], 0
        self._known = KnownNames(self._names)
        self._by_traits: dict[tuple[object, ...], list[str]] = {}
        for order in orders:
            self._by_traits.setdefault((order.type, order.quantity, order.due_min), []).append(order.name)
            self._by_traits.setdefault((order.type, order.quantity, order.minutes), []).append(order.name)

    def twins(self, name: str, kind: str, quantity: int, wish: int | None, piece: Past) -> list[str]:
        """Those whose name means the same, or that have its type, its quantity and its wish, or else its hours."""
        return self._known.alike(name) or self._by_traits.get(
            (kind, quantity, piece.minutes if wish is None else wish), []
        )

    def similar(self, name: str) -> list[str]:
        self._comparisons += len(self._names)
        short = (
            {other[:100].casefold(): other for other in self._names} if self._comparisons <= _MOST_COMPARISONS else {}
        )
        return [short[match] for match in get_close_matches(name[:100].casefold(), short)]


def _new_orders(stored: StoredPlan, book: Instance) -> list[Order]:
    return [order for order in book.orders if order.name not in stored.accepted and order.name not in stored.rejected]
