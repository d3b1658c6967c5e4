"""The links of an order's chain, in words."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from precast_cli.model.plan import Plan
from precast_cli.outputs.causes import pool_name
from precast_cli.outputs.cells import hours, piece_name, shown
from precast_cli.planning.why.trail import Span

LinkKind: TypeAlias = Literal[
    "work", "release", "station", "resource", "ahead", "changeover", "window",
    "off_hours", "closure", "holiday", "lead", "held",
]  # fmt: skip


class Link(NamedTuple):
    """A stretch of time in which one thing stands between an order and its completion.

    Attributes
    ----------
    start, end : int
        Minutes from hour 0.
    kind : str
        `work`, `release`, `station`, `resource`, `ahead`, `changeover`, `window`, `off_hours`, `closure`, `holiday`,
        `lead` or `held`. The manual's page on what-if questions explains each.
    what : str
        The same in words, with the names of the order, the stage and the resource.
    order : str
        The order whose piece the chain is with. It is often another than the one that is explained.
    piece : int
        Which of that order's pieces, counted from 1.
    stage : str
        The stage at which that piece is, or for which it waits.
    """

    start: int
    end: int
    kind: LinkKind
    what: str
    order: str
    piece: int
    stage: str


def links_of(plan: Plan, name: str, chain: Sequence[Span]) -> tuple[Link, ...]:
    """For the chain of the order with this name."""
    return tuple(_link(plan, name, span) for span in chain)


def _link(plan: Plan, name: str, span: Span) -> Link:
    piece = plan.pieces[span.piece]
    plant = plan.instance.plant.all_lines[piece.line].plant
    stage, who = plant.stages[span.stage].name, piece_name(piece)
    kind: LinkKind = span.activity
    if kind == "work" and span.holds and span.holds[1] is not None:
        kind = "resource"
    elif kind == "work" and piece.order.name != name:
        kind = "station" if span.holds else "ahead"
    if kind == "resource":
        assert span.holds
        what = f"A unit of {pool_name(plant, span.holds)} is held by {who}, which is at {stage}"
    elif kind == "window":
        needs = shown(hours(piece.minutes[span.stage]))
        what = f"Too little working time is left for {stage} of {who}, which needs {needs} h without a break"
    else:
        what = _WORDS[kind].format(stage=stage, who=who, order=piece.order.name)
    return Link(span.start, span.end, kind, what, piece.order.name, piece.number, stage)


_WORDS = {
    "work": "{stage} of {who}",
    "release": "{order} is not yet released",
    "station": "The station at {stage} is taken by {who}",
    "ahead": "{who}, which is ahead in the sequence, is still at {stage}",
    "changeover": "Changeover at {stage} for {who}",
    "off_hours": "{stage} is outside its working hours: a break, a night or a day off",
    "closure": "{stage} is closed",
    "holiday": "{stage} is closed for a holiday",
    "lead": "The lead time of {order}",
    "held": "{who} keeps the time at {stage} that it had before the replanning",
}
