"""An algorithm of your own, made of the article's parts: iterated local search from its NEH start."""

from precast_cli import Moves, Scans


def solve(instance, stop, rng, params):
    moves, scans = Moves(instance), Scans(instance)
    best = moves.vna(moves.neh())
    best_value = scans.score(best)
    scans.record(best)  # For the convergence curves.

    while not stop():  # Each call counts one iteration.
        # Kick the best sequence with a few random swaps, then let two of the article's local searches repair it.
        candidate = list(best)
        for one, other in rng.integers(len(candidate), size=(params.get("kicks", 2), 2)):
            candidate[one], candidate[other] = candidate[other], candidate[one]
        candidate = moves.ls1(moves.ls2(candidate))

        if (value := scans.score(candidate)) >= best_value:
            best, best_value = candidate, value
            scans.record(best)
    return best
