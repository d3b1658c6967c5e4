"""Today's book and plant, with what is started and promised: the instance to search, and the sequence to keep."""

import logging
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, takewhile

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
from precast_cli.planning.replanning.resuming import Resumption
from precast_cli.planning.replanning.stock import Stock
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
        self,
        book: Instance,
        stored: StoredPlan | None,
        now: int,
        progress: Sequence[Progress],
        terms: Terms,
        delivered: Collection[str] = (),
    ) -> None:
        """The `delivered` orders have left the book, and are reported as finished."""
        self._book, self.history = book, History(book, stored, now)
        planned = self.history.pasts
        falls = Falls(book, planned, now)
        self.history.pasts = falls.remaining
        started, waiting = split_started(book, self.history, progress)
        started = [[past for past in pasts if past.order in book.index_of] for pasts in started]
        self._check_started(started)
        falls.tell(started)
        resumptions = [
            self._resumed(line, pasts, _gone(book, planned[line], falls.remaining[line], delivered, now))
            for line, pasts in enumerate(started)
        ]
        kept = [self._kept_as_planned(each, pasts) for each, pasts in zip(resumptions, waiting, strict=True)]
        frozen, rest = self._unstarted(started, waiting, terms.freeze, list(map(len, kept)))
        bound = {past.order for pasts in (*started, *frozen) for past in pasts}
        dues = {name: order.due + self.history.shift for name, order in stored.accepted.items()} if stored else {}
        orders = tuple(_promised(order, dues.get(order.name), order.name in bound, terms) for order in book.orders)
        instance = replace(book, orders=orders)
        if stored:
            warn_of_changed_wishes(book, instance, stored, self.history.shift)
        floors = [each.floor for each in resumptions]
        for floor, pasts, pieces in zip(floors, frozen, kept, strict=True):
            self._freeze(floor, pasts, pieces)
        units = {floor.line: floor.known_units for floor in floors if floor.known_units}
        instance = replace(
            instance, outset=Outset(now, tuple(p for floor in floors for p in floor.pieces), units=units)
        )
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
                if too_long := line.plant.too_long(order.longest_minutes(line, line.scaled(order.minutes))):
                    raise InputError(
                        f"Order '{name}' is started on {line.name}, where its '{line.plant.stages[too_long[0]].name}' "
                        "now fits into no window. Shorten it, or give that line longer hours."
                    )

    def _resumed(self, number: int, started: list[Past], gone: list[Past]) -> Resumption:
        """A line's floor with its started pieces."""
        book, history, line = self._book, self.history, self._book.plant.all_lines[number]
        orders, units = {past.order: book.orders[book.index_of[past.order]] for past in started}, None
        # Without these features, it matters to nobody which unit a piece has.
        if book.shop_floor_features or any(past.uses for past in started):
            stock = Stock(history.pools[number], started, gone, orders, history.now)
            started, units = stock.started, stock.units
        earlier = [moment for moment in dict.fromkeys([history.made, 0]) if moment < history.now]
        resumption = Resumption(Floor(line.plant, number, history.now, units=units), started, earlier)
        for past in started:
            history.carry_on(resumption, past, orders[past.order], line.scaled(orders[past.order].minutes))
        _warn_of_overdrawn(resumption.floor, line.name)
        return resumption

    def _kept_as_planned(self, resumption: Resumption, waiting: list[Past]) -> list[Piece]:
        book, line = self._book, resumption.floor.line
        pairs = ((past, book.index_of[past.order]) for past in waiting if past.order in book.index_of)
        here = takewhile(lambda pair: line in book.choices[pair[1]], pairs)
        return resumption.kept_as_planned([(past, book.orders[n], book.choices[n][line]) for past, n in here])

    def _freeze(self, floor: Floor, frozen: list[Past], kept: list[Piece]) -> None:
        """The first of the `frozen` pieces are `kept` just as they were planned."""
        book, line = self._book, self._book.plant.all_lines[floor.line]
        if [piece.order.name for piece in kept] != [past.order for past in frozen[: len(kept)]]:
            kept = []
        for piece in kept:
            floor.fix(piece)
        for past in frozen[len(kept) :]:
            order = book.orders[book.index_of[past.order]]
            floor.fix(floor.trial(order, line.scaled(order.minutes), past.waits and book.has_changeovers))

    def _unstarted(
        self, started: list[list[Past]], waiting: list[list[Past]], freeze: int | None, fewest: list[int]
    ) -> tuple[list[list[Past]], list[tuple[int, Past]]]:
        """By line the frozen pieces, at least the `fewest`. Then each other piece with its line, by earlier start."""
        book, until = self._book, self.history.now + (freeze or 0)
        lines = {past.order: line for line, pasts in enumerate(started) for past in pasts}
        counts = Counter(past.order for pasts in started for past in pasts)
        frozen: list[list[Past]] = [[] for _ in waiting]
        rest: list[tuple[int, int, Past]] = []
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
                if lines.setdefault(past.order, line if line in choices else min(choices)) == line and (
                    number < last or len(frozen[line]) < fewest[line]
                ):
                    frozen[line].append(past)
                else:
                    rest.append((start, lines[past.order], past))
        return frozen, [(line, past) for _, line, past in sorted(rest, key=lambda piece: piece[0])]

    def _kept_routes(self, instance: Instance, rest: list[tuple[int, Past]]) -> list[int]:
        """Extra pieces follow their order's last, and new required orders follow all."""
        size, known = len(instance), self.history.completions
        routes = [instance.route(instance.index_of[past.order], line, past.waits) for line, past in rest]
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


def _gone(
    book: Instance, planned: list[Past], remaining: list[Past], delivered: Collection[str], now: int
) -> list[Past]:
    """A line's pieces that were begun, and have left the plan. The `delivered` ones are finished, whatever it had."""
    staying = {id(past) for past in remaining if past.order in book.index_of}
    gone = (past for past in planned if id(past) not in staying)
    over = (
        past._replace(ends=tuple(min(now, end) for end in past.ends)) if past.order in delivered else past
        for past in gone
    )
    return [past for past in over if past.has_begun(now) or past.order in delivered]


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
