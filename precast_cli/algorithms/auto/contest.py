"""Beam search against annealing: each gets a try, and the one that pays gets the rest of the time."""

from precast_cli.algorithms.auto.rounds import until
from precast_cli.algorithms.auto.toolkit import Annealing, Toolkit
from precast_cli.engine.line import Indices


def hold_contest(tools: Toolkit, annealer: Annealing, end: float) -> list[Indices]:
    """Returns the plans that were found. What time it leaves until the share `end` is for annealing."""
    search, stop, effort = tools.search, tools.search.stop, tools.effort
    beams = None if search.is_over else tools.new_beams()
    span = end - stop.share
    if beams is None or not (narrow := beams.try_guides(stop.share + span * effort.guide_share)):
        return []
    plans = [max(narrow, key=search.score)]
    plans += beams.widen(stop.share + span * effort.beam_try_share)
    built = max(map(search.score, plans))
    rounds = effort.rounds(stop, tools.size, try_end := stop.share + span * effort.annealing_try_share)
    plans.append(annealer.round([search.best], until(stop, try_end), rounds.warmth, rounds.blocks))
    beams_gain, annealings_gain = built - search.score(plans[0]), search.best_value - built
    if annealings_gain > effort.annealing_lead * beams_gain:
        return plans
    left = end - stop.share
    plans += beams.widen(stop.share + left * (effort.widest_beam_share if beams_gain else effort.stalled_beam_share))
    if end - stop.share < 2 * left * (1 - effort.widest_beam_share):  # Too little for whole rounds.
        _polish(tools, annealer, plans, end)
    return plans


def _polish(tools: Toolkit, annealer: Annealing, plans: list[Indices], end: float) -> None:
    search, stop, warmths = tools.search, tools.search.stop, tools.effort.polishing_warmths
    for done, warmth in enumerate(warmths):
        elite = sorted([search.best, *plans], key=search.score, reverse=True)[: tools.effort.least_elite]
        annealer.round(elite, until(stop, stop.share + (end - stop.share) / (len(warmths) - done)), warmth)
