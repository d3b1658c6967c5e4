"""AUTO: a greedy start, a bound, beam searches, rounds of annealing, and a last look at the rejected orders."""

from precast_cli.algorithms.auto.contest import hold_contest
from precast_cli.algorithms.auto.opening import open_search, toolkit_for
from precast_cli.algorithms.auto.rounds import explore, refine, until
from precast_cli.algorithms.auto.toolkit import Annealing, Toolkit
from precast_cli.search.params import Params
from precast_cli.search.state import Search


def prepare(search: Search) -> None:
    tools = toolkit_for(search)
    tools.compile(with_proof=tools.size <= tools.effort.proof_up_to)


def run(search: Search, _: Params) -> None:
    tools = toolkit_for(search)
    open_search(tools, tools.effort.quick_proof_width, tools.effort.quick_proof_share)
    if search.is_over:
        return
    stop, effort = search.stop, tools.effort
    annealer, start = tools.new_annealer(), search.best
    bound_and_prove(tools, annealer)
    end = 1 - effort.fitting_share(stop, tools.size)
    plans = hold_contest(tools, annealer, end)
    rounds = effort.rounds(stop, tools.size, end - (end - stop.share) * tools.lines_share)
    plans += explore(search, annealer, search.best if plans else start, rounds)
    refine(search, annealer, plans, rounds)
    tools.refine_by_lines(end)
    tools.fit_in_rejected()


def bound_and_prove(tools: Toolkit, annealer: Annealing) -> None:
    """The bound, and on a small book a try at a proof."""
    search, stop, effort = tools.search, tools.search.stop, tools.effort
    is_small = tools.size <= effort.proof_up_to
    if is_small:
        annealer.round([search.best], until(stop, effort.warm_up_share(stop, tools.size)), regime=effort.warm_up_regime)
    tools.bound(until=stop.elapsed / stop.time_limit + effort.bound_share(stop))
    if is_small:
        affordable = int(effort.proof_labels_per_second * effort.seconds(stop))
        end = effort.proof_until_share * stop.time_limit
        tools.prove(min(tools.widest(effort.proof_memory_mb), affordable), lambda: stop.elapsed < end)
