"""Beam search against annealing: each gets a try, and the one that pays gets the rest of the time."""

from precast_cli.algorithms.auto.rounds import until
from precast_cli.algorithms.auto.toolkit import Annealing, Toolkit
from precast_cli.kernels.line import Indices


def hold_contest(tools: Toolkit, annealer: Annealing, end: float) -> list[Indices]:
    """Returns the plans that were found. What time it leaves until the share `end` is for annealing."""
    search, stop, effort = tools.search, tools.search.stop, tools.effort
    beams = None if search.is_over else tools.new_beams()
    if beams is None or not (narrow := beams.try_guides(stop.share + effort.guide_share)):
        return []
    plans = [max(narrow, key=search.score)]
    plans += beams.widen(stop.share + effort.beam_try_share)
    built = max(map(search.score, plans))
    rounds = effort.rounds(stop, tools.size, try_end := stop.share + effort.annealing_try_share)
    plans.append(annealer.round([search.best], until(stop, try_end), rounds.warmth, rounds.blocks))
    if search.best_value - built > effort.annealing_lead * (built - search.score(plans[0])):
        return plans
    beams_end = stop.share + (end - stop.share) * effort.widest_beam_share
    plans += beams.widen(beams_end)
    if end - stop.share < 2 * (end - beams_end):  # Otherwise memory set the limit, and there is time for whole rounds.
        for left, warmth in zip(range(len(effort.polishing_warmths), 0, -1), effort.polishing_warmths, strict=True):
            elite = sorted([search.best, *plans], key=search.score, reverse=True)[: effort.least_elite]
            plans.append(annealer.round(elite, until(stop, stop.share + (end - stop.share) / left), warmth))
    return plans
