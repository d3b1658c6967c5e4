"""The time that a dynamic run spends outside its searches, for each event, at J = 50."""

import pickle
import time

from common import print_header, print_row

from precast_cli import generate
from precast_cli.study.workers.job import Job
from precast_cli.study.workers.worker import result_of

EVENTS = {"rush_orders": 0.3, "breakdowns": {"every_hours": 60, "hours": [2, 8]}}
INSTANCES, EVALUATIONS = 5, 100_000


def outside_the_search(algorithm, policy, factories, number):
    """One run's CPU milliseconds that no search counted, and its number of replannings."""
    instance = pickle.dumps(generate(50, number, factories=factories))
    job = Job(instance, algorithm, {}, number, None, None, evaluations=EVALUATIONS, events=EVENTS, policy=policy)
    started = time.process_time()
    line = result_of(job)
    return 1000 * (time.process_time() - started - line["seconds"]), len(line["plans"]) - 1


if __name__ == "__main__":
    print_header("Algorithm", "Policy", "Factories", "Events a run", "ms an event", "In the slowest run")
    for algorithm, policy in (("HIG_VNA", "replan"), ("AUTO", "replan"), ("HIG_VNA", "keep")):
        for factories in (1, 2, 3):
            outside_the_search(algorithm, policy, factories, INSTANCES + 1)  # It compiles.
            runs = [outside_the_search(algorithm, policy, factories, number) for number in range(1, INSTANCES + 1)]
            spent, events = map(sum, zip(*runs, strict=True))
            slowest = max(milliseconds / count for milliseconds, count in runs)
            print_row(
                algorithm, policy, factories, round(events / INSTANCES), f"{spent / events:.1f}", f"{slowest:.1f}"
            )
