"""An algorithm of your own: late-acceptance hill climbing on the fast scans."""

from collections import deque

from precast_cli import Scans


def solve(instance, stop, rng, params):
    scans = Scans(instance)
    size = len(instance)
    current = best = sorted(range(size), key=lambda index: instance.orders[index].due_max)
    value = best_value = scans.score(current)
    history = deque([value] * params.get("memory", 50))

    while not stop():  # Each call counts one iteration.
        # Kick with a random swap, then move one of the two orders to its best position.
        candidate = list(current)
        one, other = rng.integers(size, size=2)
        candidate[one], candidate[other] = candidate[other], candidate[one]
        moved = candidate.pop(one)
        scores = scans.inserts(candidate, moved)
        candidate.insert(scores.argmax(), moved)

        if scores.max() >= min(value, history.popleft()):
            current, value = candidate, scores.max()
        history.append(value)
        if value > best_value:
            best, best_value = current, value
            scans.record(best)  # For the convergence curves.
    return best
