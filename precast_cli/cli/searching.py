"""The options of a search, and running it to the end, for `solve` and `replan`."""

import logging
import signal
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from precast_cli.cli import options
from precast_cli.support.errors import InputError, PrecastError
from precast_cli.support.wording import some_of

if TYPE_CHECKING:
    from precast_cli.cli.delivery import Delivery
    from precast_cli.model.instance import Instance
    from precast_cli.model.plan import Plan

_KEYS = ("algorithm", "params", "time_limit", "iterations", "evaluations", "seed", "workers", "start_from")
_MOST_WORKERS = 256


class _AlgorithmOption(click.Option):
    """Imports the registry only when help is asked for."""

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        from precast_cli.algorithms.registry import ALGORITHMS

        self.help = f"{', '.join(ALGORITHMS)}, or your own module:function. Default: {self.default}."
        return super().get_help_record(ctx)


seed = click.option("--seed", type=click.IntRange(0), default=1, metavar="N", help="Default: 1.")
workers = click.option(
    "--workers",
    type=click.IntRange(1, _MOST_WORKERS),
    metavar="N",
    help="Cores to search on. Default: all, unless the limit is a count.",
)
algorithm_options = options.together(
    click.option("--algorithm", cls=_AlgorithmOption, default="AUTO", metavar="NAME"),
    click.option(
        "--param", "params", multiple=True, metavar="KEY=VALUE", help="Set one of the algorithm's parameters."
    ),
)
search_options = options.together(
    algorithm_options,
    click.option(
        "--time-limit", type=float, metavar="SECONDS", help="Default: 3 to 20 by size; 60 for EXACT and CPSAT."
    ),
    click.option(
        "--iterations", type=click.IntRange(0), metavar="N", help="A limit that gives the same plan every time."
    ),
    click.option(
        "--evaluations", type=click.IntRange(1), metavar="N", help="A limit on the candidates that are scored."
    ),
    seed,
    workers,
    click.option(
        "--start-from", type=options.PATH, metavar="PLAN.json", help="Never do worse than this plan's sequence."
    ),
)


def take_search_options(given: dict[str, Any], keys: tuple[str, ...] = _KEYS) -> dict[str, Any]:
    """Remove them from a command's options, and check them before any file is read."""
    from precast_cli.algorithms.registry import canonical_name
    from precast_cli.files.yaml_file import typed

    signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell starts background jobs with it ignored.
    search = {key: given.pop(key) for key in keys}
    sys.path.append(str(Path.cwd()))  # A user's algorithm may lie there.
    name = canonical_name(search["algorithm"])
    if malformed := [param for param in search["params"] if "=" not in param]:
        raise InputError(f"--param is '{malformed[0]}'. Write it as KEY=VALUE, like destroy=6.")
    pairs = (param.partition("=") for param in search["params"])
    params = {key.strip(): typed(value.strip()) for key, _, value in pairs}
    return search | {"algorithm": name, "params": params, "workers": workers_for(search, name)}


def workers_for(search: dict[str, Any], algorithm: str) -> int:
    """A counted limit keeps one by default, because its plan must not depend on the machine's number of cores."""
    from precast_cli.algorithms.registry import ALGORITHMS
    from precast_cli.support.cores import core_count

    is_counted = any(search.get(limit) is not None for limit in ("iterations", "evaluations"))
    is_parallel = algorithm in ALGORITHMS and ALGORITHMS[algorithm].is_parallel
    return search["workers"] or (min(core_count(), _MOST_WORKERS) if is_parallel and not is_counted else 1)


def search_and_deliver(
    find: "Callable[..., Plan]", instance: "Instance", search: dict[str, Any], delivery: "Delivery"
) -> None:
    from precast_cli.files.plan import read_sequence

    path = search["start_from"]
    start = read_sequence(path) if path else None
    if gone := [name for name in dict.fromkeys(entry[0] for entry in start or ()) if name not in instance.index_of]:
        logging.getLogger("precast").warning(f"{path}: no longer in the order book: {some_of(gone)}.")
    try:
        with redirect_stdout(sys.stderr):  # A user's algorithm may print.
            plan = find(instance, **search | {"start_from": start})
    except KeyboardInterrupt as interruption:
        if best_so_far := getattr(interruption, "plan", None):
            delivery.deliver(best_so_far)
        raise
    # What follows a search that was not timed must not be timed either.
    iterations = plan.run.iterations if plan.run and search["evaluations"] else search["iterations"]
    delivery.deliver(plan, (search["time_limit"], iterations))
    if plan.missed_deadlines:
        raise PrecastError(_missed_dates(plan))


def _missed_dates(plan: "Plan") -> str:
    """A deadline is agreed with a customer, and a `make_by` is the planner's own."""
    from precast_cli.outputs.attention import is_past_deadline

    late = [booking.order.name for booking in plan.bookings if is_past_deadline(booking)]
    sentences = [f"The plan misses the deadlines of {some_of(late)}. Agree on new ones."] if late else []
    if unmade := [booking.order.name for booking in plan.bookings if booking.misses_make_by]:
        from precast_cli.planning.make_by import advice_on_missed_make_by

        sentences += [f"The plan misses the make_by dates of {some_of(unmade)}.", *advice_on_missed_make_by(plan)]
    return "\n".join(sentences)
