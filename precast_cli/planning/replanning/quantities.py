"""Orders whose quantity has fallen since the earlier plan: the customer wants fewer, or some pieces were shipped."""

import logging
from collections import Counter

from precast_cli.model.instance import Instance
from precast_cli.model.plant import Kind, QuantityMeans
from precast_cli.planning.replanning.past import Past, count_started
from precast_cli.support.wording import counted

log = logging.getLogger("precast")


class Falls:
    """`pasts` are each line's pieces at `now`, and `remaining` the same without those that count as shipped."""

    def __init__(self, book: Instance, pasts: list[list[Past]], now: int) -> None:
        self._book, self._now = book, now
        self._pieces: dict[str, list[Past]] = {}
        for past in (past for line in pasts for past in line if past.order in book.index_of):
            self._pieces.setdefault(past.order, []).append(past)
        self._started = {id(past) for line in pasts for past in line[: count_started(line, now)]}
        self._fallen = [order for order in book.orders if order.quantity < len(self._pieces.get(order.name, ()))]
        is_open = book.plant.quantity_means is QuantityMeans.OPEN
        self._shipped = {order.name: self._shipped_of(order.name, order.quantity) for order in self._fallen if is_open}
        gone = {id(past) for pieces in self._shipped.values() for past in pieces}
        self.remaining = [[past for past in line if id(past) not in gone] for line in pasts]

    def _shipped_of(self, name: str, quantity: int) -> list[Past]:
        """The finished pieces go first, then the unstarted ones, and last those in between."""
        now, stages = self._now, self._book.plant.stages
        pieces = sorted(self._pieces[name], key=lambda past: (-past.stages_done(now), not past.has_begun(now)))
        fall, done = len(pieces) - quantity, [past.stages_done(now) for past in pieces]
        # If all that fall are cast already, a floor that is a little ahead of its plan is likelier than a cancellation.
        curing = max((n for n, stage in enumerate(stages) if stage.kind is Kind.CURING), default=len(stages))
        if done[fall - 1] >= curing and pieces[fall - 1].has_begun(now):
            return pieces[:fall]
        return pieces[: max(done.count(len(stages)), fall - sum(id(past) not in self._started for past in pieces))]

    def tell(self, started: list[list[Past]]) -> None:
        """`started` has each line's started pieces, after any reports."""
        begun = Counter(past.order for line in started for past in line)
        made = Counter(past.order for line in started for past in line if past.ends[-1] <= self._now)
        for order in (order for order in self._fallen if begun[order.name] or self._shipped.get(order.name)):
            name, was = order.name, len(self._pieces[order.name])
            fall = f"Order '{name}': its quantity fell from {was} to {order.quantity}."
            state = (
                f"Of the {order.quantity}, made: {made[name]}; still to be made: {order.quantity - made[name]}, "
                f"of which {begun[name] - made[name]} begun."
            )
            if name not in self._shipped:
                log.warning(
                    f"{fall} {state} If the book counts only the pieces that are not yet shipped, add "
                    "'quantity_means: open' to the plant file, or too few will be made."
                )
                continue
            shipped = self._shipped[name]
            finished = sum(past.ends[-1] <= self._now for past in shipped)
            if finished == was - order.quantity:
                log.info(f"{fall} Shipped: {finished}. {state}")
                continue
            log.warning(
                f"{fall} By 'quantity_means: open' that many are shipped, but the earlier plan had only "
                f"{counted(finished, 'piece')} finished. Taken as shipped: {len(shipped)}; as cancelled: "
                f"{was - order.quantity - len(shipped)}. {state} If that is wrong, say what is done with --progress."
            )
