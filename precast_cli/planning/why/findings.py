"""All that is found out about the orders of a stored plan, before it is put into words."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from precast_cli.model.evaluator import evaluate
from precast_cli.model.instance import Instance
from precast_cli.model.order import Order
from precast_cli.model.plan import Booking, Plan
from precast_cli.model.records import StoredPlan
from precast_cli.planning.reasons import Reason, rejection_reasons
from precast_cli.planning.replanning.history import shift_of
from precast_cli.planning.replanning.situation import Situation, Terms
from precast_cli.planning.why.causes import Cause, accounts, date_missed, main_cause
from precast_cli.planning.why.remedies import Trial, Trials
from precast_cli.planning.why.trail import Span, Trail
from precast_cli.support.errors import InputError
from precast_cli.support.messages import messages_held
from precast_cli.support.wording import some_of

log = logging.getLogger("precast")


class Accepted(NamedTuple):
    """`date` is the one that it misses: its due date, a limit, or else the customer's wish. None if it misses none.

    `trials` is None if there was no time left for them.
    """

    booking: Booking
    chain: Sequence[Span]
    minutes: Mapping[Cause, int]
    date: int | None
    cause: Cause | None
    trials: Sequence[Trial] | None


class Rejected(NamedTuple):
    order: Order
    reason: Reason
    trials: Sequence[Trial] | None


class Inquiry:
    """`plan` is the stored plan's sequence on today's book and plant, from the moment at which it was made."""

    def __init__(self, book: Instance, stored: StoredPlan, now: int) -> None:
        # A replanning would put in every required order. This plan is to hold only those that it accepted.
        known = tuple(order for order in book.orders if order.name in stored.accepted or order.name in stored.rejected)
        if not known:
            raise InputError(f"{stored.place}: none of its orders is in the book. Give the book that it was made from.")
        self._book, self._stored, self._now = replace(book, orders=known), stored, now
        book = replace(book, orders=tuple(_optional(each) if each.name in stored.rejected else each for each in known))
        self.plan = Situation(book, stored, now, [], Terms()).kept
        self._bookings = {booking.order.name: booking for booking in self.plan.bookings}
        self._trail, self._trials = Trail(self.plan), Trials(book, self.plan, self._kept)
        if differing := self._differing():
            log.warning(
                f"The order book or the plant has changed since {stored.place} was made. The answers are for its "
                f"sequence on today's files, which gives other dates for {some_of(differing)}. "
                "To explain the plan itself, give the files that it was made from."
            )

    def troubled(self) -> list[Order]:
        """The orders that are late, the latest first, and then the rejected ones, the most profitable first."""
        late = sorted(
            (each for each in self.plan.bookings if date_missed(each) is not None), key=lambda each: -each.tardiness
        )
        return [*(each.order for each in late), *sorted(self.plan.rejected, key=lambda order: -order.profit)]

    def finding(self, name: str) -> Accepted | Rejected | None:
        """None for an order that has come into the book since the plan was made."""
        if name not in self._book.index_of:
            return None
        order = self._book.orders[self._book.index_of[name]]
        if name in self._bookings:
            return self._accepted(self._bookings[name], order)
        reason = self._reasons[name]
        if reason.kind == "left_out":  # It lacks nothing.
            return Rejected(order, reason, [])
        return Rejected(order, reason, None if self._trials.is_spent else self._trials.for_rejected(order, reason))

    @cached_property
    def as_decided(self) -> Plan:
        """The plan on the terms under which it rejected its orders. Before a replanning, quotes are not promises."""
        if self._now or any(piece.report for piece in self._stored.pieces):
            return self.plan
        plan = evaluate(self._book, self.plan.open_sequence)
        return plan if _dates(plan) == _dates(self.plan) else self.plan

    @cached_property
    def _reasons(self) -> dict[str, Reason]:
        return rejection_reasons(self.as_decided)

    def _accepted(self, booking: Booking, order: Order) -> Accepted:
        chain, (account,) = self._trail.chain(booking), accounts(self._trail, [booking])
        date = date_missed(booking)
        if date is None and order.promised is None and order.due_min < booking.completion:
            date = order.due_min
        cause = None if date is None else main_cause(self._trail, account, date)
        if date is None or booking.finish <= self._now:
            return Accepted(booking, chain, account.minutes, date, cause, [])
        trials = None if self._trials.is_spent else self._trials.for_accepted(booking, chain, date)
        return Accepted(booking, chain, account.minutes, date, cause, trials)

    def _kept(self, book: Instance) -> Plan:
        with messages_held():
            return Situation(book, self._stored, self._now, [], Terms()).kept

    def _differing(self) -> list[str]:
        """The orders whose completions or due dates are not those of the stored plan."""
        stored, shift, finishes = self._stored, shift_of(self._book.plant, self._stored), dict[str, int]()
        for piece in sorted(stored.pieces, key=lambda piece: piece.ends[-1]):
            finishes[piece.order] = piece.ends[-1] + shift
        then = {name: (finishes[name] + each.lead, each.due + shift) for name, each in stored.accepted.items()}
        return [name for name, dates in _dates(self.plan).items() if then.get(name) != dates]


def _optional(order: Order) -> Order:
    return replace(order, required=False, promised=None, make_by=None)


def _dates(plan: Plan) -> dict[str, tuple[int, int]]:
    return {booking.order.name: (booking.completion, booking.due) for booking in plan.bookings}
