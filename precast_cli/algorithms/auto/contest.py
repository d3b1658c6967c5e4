"""Beam search against annealing: each gets a short trial and then a longer one, and what pays gets the rest."""

from precast_cli.algorithms.auto.beams import FIRST_WEIGHTS, TRIALS, Beams
from precast_cli.algorithms.auto.effort import EFFORT
from precast_cli.algorithms.auto.rounds import AnyAnnealer, anneal_until, thorough_rounds, warmth_for
from precast_cli.algorithms.beam import search as beam
from precast_cli.algorithms.bounds.relaxation import Relaxation
from precast_cli.engine.arrays import Indices

POLISHING_WARMTHS = (0.5, 0.3)


def improve_until(annealer: AnyAnnealer, relaxation: Relaxation | None, end: float) -> None:
    """Until this share of the limit. Beams need the bound's prices."""
    search, stop = annealer.search, annealer.search.stop
    if relaxation is None or not beam.supports(search) or search.is_over:
        return anneal_until(annealer, [], end)
    trial, beams, start, score = (end - stop.share) * EFFORT.trial_share, Beams(relaxation), search.best, search.score

    def annealed_afresh(share: float) -> Indices:
        return annealer.round([start], stop.share + share, warmth_for(thorough_rounds(annealer, stop.share + share)))

    built, annealed = beams.try_guides(trial / TRIALS, len(FIRST_WEIGHTS)), annealed_afresh(trial / TRIALS)
    # Where orders compete for room, a beam is very sensitive to its guide, so the first two say too little.
    is_roomy = search.has_room_for_all(annealed)
    least = score(start) + EFFORT.beams_entry * (score(annealed) - score(start))
    if not built or (is_roomy and max(map(score, built)) < least):
        return anneal_until(annealer, [annealed], end)
    narrow = max(built + beams.try_guides(trial / TRIALS, TRIALS - len(FIRST_WEIGHTS)), key=score)
    wider = max([narrow, *beams.widen(stop.share + trial)], key=score)
    polished = max(wider, annealer.round([wider], stop.share + trial / 3, min(POLISHING_WARMTHS)), key=score)
    plans = [polished, annealed_afresh(trial / 2)]
    only_polishing_pays = score(polished) > score(wider) == score(narrow)
    if only_polishing_pays or max(score(annealed), score(plans[1])) > score(polished):
        return anneal_until(annealer, plans, end)
    # Unless widening has paid more than polishing, annealing keeps enough of the time for whole rounds.
    widening_pays = score(wider) - score(narrow) > score(polished) - score(wider)
    left = end - stop.share
    plans += beams.widen(stop.share + left * (EFFORT.widest_beam_share if widening_pays else 0.5))
    if score(plans[-1]) <= score(polished) and end - stop.share > left / 3:
        anneal_until(annealer, plans, end - (end - stop.share) / 3)
    for done, warmth in enumerate(POLISHING_WARMTHS):
        best_two = sorted([search.best, *plans], key=score, reverse=True)[:2]
        annealer.round(best_two, stop.share + (end - stop.share) / (len(POLISHING_WARMTHS) - done), warmth)
    return None
