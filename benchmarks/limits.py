"""precast at its stated limits: how the evaluator's work grows, the phases of `solve`, and what Ctrl-C keeps.

The target is that `solve` takes at most its time limit and 20 s more, and that Ctrl-C keeps the search's best plan.
The exit code is 1 if either is missed.
"""

import json
import os
import random
import signal
import subprocess
import sys
import time
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import click
from common import print_header, print_row, timed
from limit_books import SHAPES, write_book

from precast_cli import Instance, Order, Plant, evaluate
from precast_cli.model.floor import Floor

SPARE_SECONDS = 20
PHASES = ("read", "prepare", "search", "check", "reasons", "write", "print")
# When Ctrl-C is sent: a phase, and the share of the time limit that has passed since it began.
MOMENTS = (
    ("search", 0.5),
    ("search", 0.95),
    ("check", 0),
    ("reasons", 0.1),
    ("write", 0),
    ("write", 0.3),
    ("print", 0),
)
HOURS_A_PIECE = 3  # The default plant makes eight of the pieces below in a day.


def early_pieces(count, deadline_of):
    """Orders of two pieces, and a sequence with every order's first piece before any order's second."""
    rng, money = random.Random(count), (Fraction(100), Fraction(0), Fraction(0))
    order = Order("", (60, 60, 60, 720, 60, 60), *money, 0, 0, quantity=2)
    deadlines = (round(60 * HOURS_A_PIECE * deadline_of(count, number, rng)) for number in range(count))
    orders = tuple(replace(order, name=f"O{n}", deadline=deadline) for n, deadline in enumerate(deadlines))
    return Instance(Plant(), orders), [*range(count)] * 2


# Each gives an order's deadline, as the number of pieces that the plant can make by then.
DEADLINES = {
    "Each is late even alone": lambda count, number, rng: 1,
    "Each is late behind the others": lambda count, number, rng: (count - number) / 2,
    "Deadlines at random": lambda count, number, rng: rng.uniform(0, 2 * count),
    "One deadline, which a quarter just meet": lambda count, number, rng: count / 2,
}


def print_growth(sizes):
    print_header("`evaluate`: each order has an early piece", "Orders", "Accepted", "Pieces scheduled", "CPU seconds")
    for name, deadline_of in DEADLINES.items():
        for count in sizes:
            print_row(name, f"{count:,}", *measured_evaluation(*early_pieces(count, deadline_of)))
    print()


def measured_evaluation(instance, sequence):
    scheduled, trial = 0, Floor.trial

    def counted(*arguments):
        nonlocal scheduled
        scheduled += 1
        return trial(*arguments)

    with patch.object(Floor, "trial", counted):
        started = time.process_time()
        plan = evaluate(instance, sequence)
        return f"{len(plan.bookings):,}", f"{scheduled:,}", f"{time.process_time() - started:.2f}"


class Command:
    """`precast solve --out` on a book, in a process of its own."""

    def __init__(self, book, seconds, options):
        orders, plant = book
        self._folder = TemporaryDirectory()
        self._notes, self._out = Path(self._folder.name, "notes"), Path(self._folder.name, "plan")
        self._notes.touch()
        script = Path(__file__).with_name("marked_command.py")
        arguments = "solve", orders, "--plant", plant, "--time-limit", seconds, "--out", self._out, *options
        self.started = time.time()
        self.process = subprocess.Popen(
            [sys.executable, script, self._notes, *map(str, arguments)],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )

    @property
    def notes(self):
        """By phase, in their order. A line that is still being written is left out."""
        return {note["phase"]: note for note in map(json.loads, self._notes.read_text().split("\n")[:-1])}

    def wait_for(self, phase):
        while phase not in self.notes and self.process.poll() is None:
            time.sleep(0.005)

    @property
    def saved_tnr(self):
        path = self._out / "plan.json"
        return json.loads(path.read_text())["tnr"] if path.exists() else None


def print_phases(name, book, seconds, options):
    """Returns whether the command met its target."""
    command = Command(book, seconds, options)
    _, status, usage = os.wait4(command.process.pid, 0)
    whole, notes = time.time() - command.started, command.notes
    if status:
        raise SystemExit(f"precast solve failed on '{name}'")
    took = {note["phase"]: after["cpu"] - note["cpu"] for note, after in pairwise(notes.values())}
    is_met = whole <= seconds + SPARE_SECONDS
    totals = f"{usage.ru_utime + usage.ru_stime:.1f}", f"{whole:.1f}", f"{usage.ru_maxrss / 1024:,.0f}"
    print_row(name, *(f"{took[phase]:.1f}" for phase in PHASES), *totals, "yes" if is_met else "NO")
    return is_met


def print_interruption(book, seconds, options, phase, share):
    """Returns whether the search's best plan was saved."""
    command = Command(book, seconds, options)
    command.wait_for(phase)
    time.sleep(share * seconds)
    sent, reached = time.time(), list(command.notes)[-1]
    command.process.send_signal(signal.SIGINT)
    code = command.process.wait()
    best, saved = command.notes.get("reasons", {}).get("tnr"), command.saved_tnr
    is_kept = best is not None and saved is not None and saved >= best
    amounts = ("none" if tnr is None else f"{tnr:,.0f}" for tnr in (best, saved))
    outcome = code, f"{time.time() - sent:.1f}", *amounts, "yes" if is_kept else "NO"
    print_row(f"{share * seconds:g} s into {phase}", reached, *outcome)
    return is_kept


@click.command(help=__doc__)
@click.option("--sizes", default="200,2000", show_default=True, help="Orders, for the evaluator. Empty for none.")
@click.option("--shapes", default=",".join(SHAPES), show_default=True, help="Books to time. Empty for none.")
@click.option("--interrupt", default="all", show_default=True, help="The book for Ctrl-C. Empty for none.")
@click.option("--seconds", default=5.0, show_default=True, help="The time limit of each search.")
@click.option("--seed", default=1, show_default=True)
@click.option("--no-reasons", is_flag=True, help="Pass this option to each command.")
def main(sizes, shapes, interrupt, seconds, seed, no_reasons):
    names, options, results = list(filter(None, shapes.split(","))), ["--no-reasons"] * no_reasons, []
    if unknown := {*names, interrupt} - {*SHAPES, ""}:
        raise click.UsageError(f"There is no book '{min(unknown)}'. Choose from {', '.join(SHAPES)}.")
    if sizes:
        print_growth([int(size) for size in sizes.split(",")])
    with TemporaryDirectory() as scratch:
        # A smaller book of the same kind compiles the kernels, which the target leaves out.
        orders, plant = write_book(replace(SHAPES["long-closure"], orders=400), seed, Path(scratch, "first"))
        timed("solve", orders, "--plant", plant, "--time-limit", 1)
        books = {name: write_book(SHAPES[name], seed, Path(scratch, name)) for name in {*names, interrupt} - {""}}
        if names:
            print_header("`solve --out`, CPU seconds", *PHASES, "All", "Wall seconds", "MB", "In time")
            results += [print_phases(name, books[name], seconds, options) for name in names]
            print()
        if interrupt:
            print_header(f"Ctrl-C on '{interrupt}'", "Phase", "Exit code", "Seconds to exit", "Best", "Saved", "Kept")
            results += [print_interruption(books[interrupt], seconds, options, *moment) for moment in MOMENTS]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
