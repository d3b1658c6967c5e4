"""An order's explanation: where it stands, what its time went to, and what would help."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from precast_cli.model.calendar import DAY
from precast_cli.model.plan import Booking, Plan
from precast_cli.outputs.causes import few_words, pool_name
from precast_cli.outputs.cells import Clock, hours, money, shown
from precast_cli.outputs.reasons import reason_text
from precast_cli.outputs.what_if.links import Link, links_of
from precast_cli.outputs.what_if.measures import measure_name
from precast_cli.planning.why.causes import Cause, cause_of, date_missed, longest
from precast_cli.planning.why.findings import Accepted, Inquiry, Rejected
from precast_cli.planning.why.remedies import Trial, closures_on
from precast_cli.support.wording import counted, some_of

MOST_CAUSES, LEAST_SHARE = 3, 0.03  # Of the causes that the summary names.
_NOT_TRIED = "Nothing was tried for it, to save time. Ask for this order alone to see what would help."


class Remedy(NamedTuple):
    """One change that was tried for an order, with the rest of the sequence kept and the quoted dates as promises.

    Attributes
    ----------
    what : str
        The change, in words.
    completion : int or None
        The order's completion with it, in minutes from hour 0. None if a rejected order still finds no place that pays.
    gain : float
        What it adds to the plan's TNR, before any cost of the change itself. It can be negative.
    makes_late : tuple of str
        The other orders that were in time, and no longer are.
    helps : bool
        Whether the order is complete sooner or, if it was rejected, can be put in at a gain.
    """

    what: str
    completion: int | None
    gain: float
    makes_late: tuple[str, ...]
    helps: bool


@dataclass(frozen=True)
class Explanation:
    """Why an order is complete when it is, or why it is rejected. `why` returns these.

    Attributes
    ----------
    order : str
        The order's name.
    status : str
        `late`, `later_than_wished`, `on_time`, `rejected`, or `not_in_plan` if it came into the book after the plan.
    completion, due : int or None
        When it is complete, and its quoted or promised date, in minutes from hour 0. None if it is not made.
    cause : str or None
        The main cause in a few words, if it is late or later than wished.
    summary : tuple of str
        Two or three sentences on where it stands, and why.
    advice : tuple of str
        A sentence or two for each change that helps, and one for all that do not.
    remedies : tuple of Remedy
        The changes that were tried. Those that help come first.
    chain : tuple of Link
        What held it, without a gap from hour 0, or from the moment of the replanning, until its completion. Empty if
        it is not made, or was complete before that moment.
    """

    order: str
    status: Literal["late", "later_than_wished", "on_time", "rejected", "not_in_plan"]
    summary: tuple[str, ...]
    completion: int | None = None
    due: int | None = None
    cause: str | None = None
    advice: tuple[str, ...] = ()
    remedies: tuple[Remedy, ...] = ()
    chain: tuple[Link, ...] = field(default=(), repr=False)


def explanation_of(inquiry: Inquiry, name: str) -> Explanation:
    finding, clock = inquiry.finding(name), Clock.of(inquiry.plan.instance)
    if isinstance(finding, Accepted):
        return _of_accepted(inquiry.plan, finding, clock)
    if isinstance(finding, Rejected):
        return _of_rejected(inquiry.as_decided, finding, clock)
    summary = (
        "It came into the book after the plan was made. 'precast quote' gives its date, and 'precast replan' plans it."
    )
    return Explanation(name, "not_in_plan", (summary,))


def _of_accepted(plan: Plan, finding: Accepted, clock: Clock) -> Explanation:
    booking, date = finding.booking, finding.date
    name, plant = booking.order.name, plan.instance.plant.all_lines[booking.line].plant

    def rank(remedy: Remedy) -> tuple[bool, bool, bool, float, int]:
        is_in_time = remedy.completion is not None and date is not None and remedy.completion <= date
        return not remedy.helps, not is_in_time, bool(remedy.makes_late), -remedy.gain, remedy.completion or 0

    def outcome(completion: int) -> str:
        assert date is not None
        sooner = (
            "in time" if completion <= date else f"{_span(booking.completion - completion)} sooner, but not in time"
        )
        return f"ready {clock.when(completion)}, which is {sooner}"

    remedies = sorted(_remedies(plan, finding.trials or (), booking.line, booking.completion), key=rank)
    helpful = [f"{each.what}: {outcome(each.completion or 0)}. {_effect(each)}" for each in remedies if each.helps]
    return Explanation(
        name,
        "on_time" if date is None else "later_than_wished" if date_missed(booking) is None else "late",
        (_standing(plan, booking, date, clock), _account(plan, finding, clock)),
        booking.completion,
        booking.due,
        few_words(finding.cause, plant) if finding.cause else None,
        (*helpful, *_no_help(remedies)) if finding.trials is not None else (_NOT_TRIED,),
        tuple(remedies),
        links_of(plan, name, finding.chain),
    )


def _of_rejected(plan: Plan, finding: Rejected, clock: Clock) -> Explanation:
    remedies = sorted(_remedies(plan, finding.trials or (), 0, None), key=lambda each: (not each.helps, -each.gain))
    advice = [
        f"{each.what}: it could be put in, and be ready {clock.when(each.completion or 0)}. {_effect(each)}"
        for each in remedies
        if each.helps
    ]
    advice += _no_help(remedies) if finding.trials is not None else [_NOT_TRIED]
    if finding.reason.kind in ("crowds_out", "no_room", "displaces_required", "left_out"):
        advice.append("A new sequence may make room for it. 'precast quote' searches for one, and gives its price.")
    summary = reason_text(plan, finding.reason, clock)
    return Explanation(finding.order.name, "rejected", (summary,), advice=tuple(advice), remedies=tuple(remedies))


def _remedies(plan: Plan, trials: Sequence[Trial], line: int, before: int | None) -> list[Remedy]:
    return [
        Remedy(
            measure_name(each.measure, plan.instance.plant, line),
            each.completion,
            float(each.gain),
            each.harmed,
            each.completion is not None and (before is None or each.completion < before),
        )
        for each in trials
    ]


def _effect(remedy: Remedy) -> str:
    gain = round(remedy.gain, 2)
    tnr = f"The TNR {'rises' if gain > 0 else 'falls'} by {money(abs(gain))}" if gain else "The TNR stays the same"
    late = list(remedy.makes_late)
    names = _listed(late) if len(late) <= 3 else some_of(late, 2)
    return f"{tnr}, and {names} become{'s' * (len(late) == 1)} late." if late else f"{tnr}."


def _listed(parts: Sequence[str], last: str = " and ") -> str:
    return last.join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def _no_help(remedies: Sequence[Remedy]) -> list[str]:
    names = [each.what[0].lower() + each.what[1:] for each in remedies if not each.helps]
    return [f"Tried, and no help: {'; '.join(names)}."] if names else []


def _standing(plan: Plan, booking: Booking, date: int | None, clock: Clock) -> str:
    order, due = booking.order, _when_quoted(booking, clock)
    ready = f"It is ready {clock.when(booking.completion)}"
    if date is None:
        return f"{ready}, in time for its date, {due}."
    if booking.tardiness:
        missed = f"its date, {due}"
    elif date_missed(booking) is None:
        missed = f"the customer's wish, {clock.when_due(date)}, and so is quoted for {due}"
    elif date == order.deadline:
        missed = f"its deadline, {clock.when_due(date)}"
    else:
        ready, missed = (
            f"It leaves the line {clock.when(booking.finish)}",
            f"its make_by date, {clock.when_due(date - booking.lead)}",
        )
    late = booking.completion - date
    time = plan.instance.plant.all_lines[booking.line].plant.times[-1]
    working = time.worked_by(booking.finish) - time.worked_by(date - booking.lead)
    of_work = f" ({_hours(working)} of working time)" * (0 < working < late and date > booking.lead)
    return f"{ready}, {_span(late)}{of_work} after {missed}."


def _when_quoted(booking: Booking, clock: Clock) -> str:
    moment = shown(clock.quoted(booking))
    return moment if clock.plant.start else f"hour {moment}"


def _account(plan: Plan, finding: Accepted, clock: Clock) -> str:
    """What the time goes to. The main cause is always among those that it names."""
    minutes, now = finding.minutes, plan.instance.now
    if not finding.chain:
        return f"It was complete when the plan was made, {clock.when(now)}, so this plan does not say what held it."
    named, total = (
        [finding.cause] if finding.cause and finding.cause in minutes else [],
        finding.booking.completion - now,
    )
    large = {cause for cause in minutes if minutes[cause] >= LEAST_SHARE * total} or {longest(minutes, minutes)}
    while len(named) < MOST_CAUSES and (left := large - set(named)):
        named.append(longest(left, minutes))
    named.sort(key=lambda cause: -minutes[cause])
    since = f"from the replanning ({clock.when(now)}) until then" if now else "from the start of the plan until then"
    parts = [(_span(minutes[cause]), _phrase(plan, finding, cause, clock)) for cause in named]
    if len(minutes) == 1:
        account = f"All the {_span(total)} {since} go to {parts[0][1]}."
    else:
        shares = [f"{time} {'go to' if n == 0 else 'to'} {phrase}" for n, (time, phrase) in enumerate(parts)]
        account = f"Of the {_span(total)} {since}, {_listed(shares, ', and ')}."
    is_paused = any(span.activity == "off_hours" for span in finding.chain)
    return account + " These times include breaks, nights and days off." * is_paused


def _phrase(plan: Plan, finding: Accepted, cause: Cause, clock: Clock) -> str:
    booking = finding.booking
    plant, name = plan.instance.plant.all_lines[booking.line].plant, booking.order.name
    pool, holders, stages = pool_name(plant, cause.pool) if cause.pool else "", Counter[str](), Counter[int]()
    spans = [s for s in finding.chain if cause_of(s, plan.pieces[s.piece].order.name == name) == cause]
    for span in spans:
        holders[plan.pieces[span.piece].order.name] += span.end - span.start
        stages[span.stage] += span.end - span.start
    stage = plant.stages[stages.most_common(1)[0][0]].name
    others = [other for other, _ in holders.most_common() if other != name]
    who = (
        " and ".join(others) if len(others) <= 2 else f"{len(others):,} orders, most of all {others[0]} and {others[1]}"
    )
    held_by = ", and by ".join(filter(None, ["its own pieces" * (name in holders), who]))
    closures = closures_on(spans, plant)  # The chain may meet a closure long after that began.
    first = clock.when(min((each.start for each in closures), default=spans[0].start))
    castings = len({span.piece for span in spans})
    return {
        "work": "its own work" + f" on {counted(booking.order.quantity, 'piece')}" * (booking.order.quantity > 1),
        "release": f"waiting for its release ({clock.when(spans[-1].end)})",
        "lead": "its lead time",
        "window": f"waiting for the next window at {pool} (too little of the day is left"
        + (f" from {first})" if castings == 1 else f" for {castings:,} of its pieces)"),
        "changeover": f"changeovers at {pool}",
        "closure": f"closures (the first from {first})" if len(closures) > 1 else f"a closure (from {first})",
        "holiday": f"holidays (the first from {first})" if len(spans) > 1 else f"a holiday (from {first})",
        "station": f"the queue at {pool} (behind {who})",
        "resource": f"waiting for {pool} (held by {held_by})",
        "ahead": f"waiting for pieces that are ahead in the sequence, above all at {stage}",
        "release_ahead": f"waiting behind {who}, which is released {clock.when(spans[-1].end)}",
    }[cause.kind]


def _hours(minutes: int) -> str:
    return f"{shown(hours(minutes))} h"


def _span(minutes: int) -> str:
    return _hours(minutes) if minutes < 2 * DAY else f"{minutes / DAY:,.1f}".removesuffix(".0") + " days"
