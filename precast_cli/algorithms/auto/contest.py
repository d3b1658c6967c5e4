"""Beam search against annealing: each gets a trial, and the one that pays gets the rest of the time."""

from precast_cli.algorithms.auto.beams import Beams
from precast_cli.algorithms.auto.effort import EFFORT
from precast_cli.algorithms.auto.rounds import AnyAnnealer, anneal_until, thorough_rounds, warmth_for
from precast_cli.algorithms.beam import search as beam
from precast_cli.algorithms.bounds.relaxation import Relaxation

POLISHING_WARMTHS = (0.5, 0.3)


def improve_until(annealer: AnyAnnealer, relaxation: Relaxation | None, end: float) -> None:
    """Until this share of the limit. Beams need the bound's prices."""
    search, stop = annealer.search, annealer.search.stop
    trial = (end - stop.share) * EFFORT.trial_share
    beams = Beams(relaxation) if relaxation and beam.supports(search) and not search.is_over else None
    if beams is None or not (narrow := beams.try_guides(stop.share + trial)):
        return anneal_until(annealer, [], end)
    plans = [max(narrow, key=search.score), *beams.widen(stop.share + trial)]
    built = max(map(search.score, plans))
    plans.append(
        annealer.round([search.best], stop.share + trial, warmth_for(thorough_rounds(annealer, stop.share + trial)))
    )
    beams_gain, annealings_gain = built - search.score(plans[0]), search.best_value - built
    left = end - stop.share
    if annealings_gain <= EFFORT.annealing_lead * beams_gain:
        # If neither gained anything, they share the rest.
        plans += beams.widen(stop.share + left * (EFFORT.widest_beam_share if beams_gain else 0.5))
    if end - stop.share < 2 * left * (1 - EFFORT.widest_beam_share):  # Too little for whole rounds.
        for done, warmth in enumerate(POLISHING_WARMTHS):
            best_two = sorted([search.best, *plans], key=search.score, reverse=True)[:2]
            annealer.round(best_two, stop.share + (end - stop.share) / (len(POLISHING_WARMTHS) - done), warmth)
        return None
    return anneal_until(annealer, plans, end)
