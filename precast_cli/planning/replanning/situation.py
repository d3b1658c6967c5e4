"""Today's book and plant, with what is started and promised: the instance to search, and the sequence to keep."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from precast_cli.model.evaluator import walk
from precast_cli.model.floor import Floor
from precast_cli.model.instance import Instance, Outset
from precast_cli.model.money import fit_amounts
from precast_cli.model.order import Order, Piece
from precast_cli.model.plan import Plan
from precast_cli.model.records import Progress, StoredPlan
from precast_cli.planning.promises import routes_by_due_date
from precast_cli.planning.replanning.history import History
from precast_cli.planning.replanning.past import Past
from precast_cli.planning.replanning.progress import split_started
from precast_cli.planning.replanning.quantities import Falls
from precast_cli.planning.replanning.wishes import warn_of_changed_wishes
from precast_cli.support.errors import InputError

log = logging.getLogger("precast")


@dataclass(frozen=True)
class Terms:
    """What the planner allows."""

    freeze: int | None = None  # Minutes.
    reopen: bool = False
    break_promises: bool = False


class Situation:
    """`kept` is the plan of the kept sequence. Its instance has the outset and the promises."""

    def __init__(
        self, book: Instance, stored: StoredPlan | None, now: int, progress: Sequence[Progress], terms: Terms
    ) -> None:
        self._book, self.history = book, History(book, stored, now)
        falls = Falls(book, self.history.pasts, now)
        self.history.pasts = falls.remaining
        started, waiting = split_started(book, self.history, progress)
        started = [[past for past in pasts if past.order in book.index_of] for pasts in started]
        self._check_started(started)
        falls.tell(started)
        frozen, rest = self._unstarted(started, waiting, terms.freeze)
        bound = {past.order for pasts in (*started, *frozen) for past in pasts}
        dues = {name: order.due + self.history.shift for name, order in stored.accepted.items()} if stored else {}
        orders = tuple(_promised(order, dues.get(order.name), order.name in bound, terms) for order in book.orders)
        instance = replace(book, orders=orders)
        if stored:
            warn_of_changed_wishes(book, instance, stored, self.history.shift)
        instance = replace(instance, outset=Outset(now, self._fixed(instance, started, frozen, now)))
        instance = fit_amounts(instance)[0] if orders else instance
        self.kept: Plan = walk(instance, self._kept_routes(instance, rest))
        if instance.outset and not terms.break_promises:
            promised = (each for each in self.kept.bookings if each.order.promised is not None)
            holds = {each.order.name: max(each.due, each.completion) for each in promised}
            self.kept = replace(self.kept, instance=replace(instance, outset=replace(instance.outset, holds=holds)))

    def _check_started(self, started: list[list[Past]]) -> None:
        book = self._book
        for line, pasts in zip(book.plant.all_lines, started, strict=True):
            for name, count in Counter(past.order for past in pasts).items():
                order = book.orders[book.index_of[name]]
                if count > order.quantity:
                    raise InputError(
                        f"Order '{name}' has a quantity of {order.quantity}, but {count} of its pieces are started. "
                        "Raise the quantity, or say in a progress file which pieces are not. If the book counts only "
                        "the pieces that are not yet shipped, add 'quantity_means: open' to the plant file."
                    )
                if order.line not in ("", line.name):
                    log.warning(
                        f"Order '{name}' is started on {line.name}, and stays there, though its line is {order.line}."
                    )
                if too_long := line.plant.too_long(line.scaled(order.minutes)):
                    raise InputError(
                        f"Order '{name}' is started on {line.name}, where its '{line.plant.stages[too_long[0]].name}' "
                        "now fits into no window. Shorten it, or give that line longer hours."
                    )

    def _unstarted(
        self, started: list[list[Past]], waiting: list[list[Past]], freeze: int | None
    ) -> tuple[list[list[Past]], list[tuple[int, str]]]:
        """By line the frozen pieces, and then each other piece's line and order, by its earlier start."""
        book, until = self._book, self.history.now + (freeze or 0)
        lines = {past.order: line for line, pasts in enumerate(started) for past in pasts}
        counts = Counter(past.order for pasts in started for past in pasts)
        frozen: list[list[Past]] = [[] for _ in waiting]
        rest: list[tuple[int, int, str]] = []
        for line, pasts in enumerate(waiting):
            soon = (n for n, past in enumerate(pasts, 1) if past.first_work is not None and past.first_work <= until)
            last = max(soon, default=0) if freeze else 0
            for number, (past, start) in enumerate(
                zip(pasts, accumulate((p.starts[0] for p in pasts), max), strict=True)
            ):
                counts[past.order] += 1
                if (index := book.index_of.get(past.order)) is None or counts[past.order] > book.orders[index].quantity:
                    continue
                choices = book.choices[index]
                if lines.setdefault(past.order, line if line in choices else min(choices)) == line and number < last:
                    frozen[line].append(past)
                else:
                    rest.append((start, lines[past.order], past.order))
        return frozen, [(line, name) for _, line, name in sorted(rest, key=lambda piece: piece[0])]

    def _fixed(
        self, instance: Instance, started: list[list[Past]], frozen: list[list[Past]], now: int
    ) -> tuple[Piece, ...]:
        pieces = list[Piece]()
        for number, line in enumerate(instance.plant.all_lines):
            today = Floor(line.plant, number, now)
            for past in started[number]:
                order = instance.orders[instance.index_of[past.order]]
                self.history.carry_on(today, past, order, line.scaled(order.minutes))
            _warn_of_overdrawn(today, line.name)
            for past in frozen[number]:
                order = instance.orders[instance.index_of[past.order]]
                today.fix(today.trial(order, line.scaled(order.minutes)))
            pieces += today.pieces
        return tuple(pieces)

    def _kept_routes(self, instance: Instance, rest: list[tuple[int, str]]) -> list[int]:
        """Extra pieces follow their order's last, and new required orders follow all."""
        size, known = len(instance), self.history.completions
        routes = [line * size + instance.index_of[name] for line, name in rest]
        lacking = Counter(dict(enumerate(instance.open_quantities))) - Counter(route % size for route in routes)
        lasts = {route % size: position for position, route in enumerate(routes)}
        fixed = dict.fromkeys(instance.index_of[piece.order.name] for piece in reversed(instance.fixed_pieces))
        first = [n for n in reversed(fixed) if lacking[n] and n not in lasts and instance.orders[n].name in known]
        new = [index for index, order in enumerate(instance.orders) if order.required and order.name not in known]
        extended = (
            [route] * (1 + lacking[route % size] * (lasts[route % size] == n)) for n, route in enumerate(routes)
        )
        return [
            *instance.routes(first),
            *(route for each in extended for route in each),
            *routes_by_due_date(instance, new),
        ]


def _promised(order: Order, quoted: int | None, is_bound: bool, terms: Terms) -> Order:
    if quoted is not None and order.promised is None and (is_bound or not terms.reopen):
        return replace(order, promised=quoted)
    return replace(order, required=True) if is_bound else order


def _warn_of_overdrawn(floor: Floor, line: str | None) -> None:
    for resource in floor.plant.resources:
        users = (piece for piece in floor.pieces if resource.serves(piece.order.type))
        held = sum(
            piece.stage_ends[resource.last] > floor.now
            and (piece.stage_ready[resource.first] < floor.now or _is_reported_at(piece, resource.first))
            for piece in users
        )
        if held > resource.count:
            log.warning(
                f"{held} started pieces hold {resource.name}{f' on {line}' if line else ''}, but the plant file has "
                f"{resource.count}. They keep them, and later pieces wait. Check the count and the progress."
            )


def _is_reported_at(piece: Piece, position: int) -> bool:
    return piece.report is not None and piece.report.stages_done + piece.report.is_under_way > position
