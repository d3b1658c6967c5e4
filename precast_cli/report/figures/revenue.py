"""Net revenue against the quoted due date, as the cost of a later quote (gamma) grows."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from precast_cli.model.due_dates import net_revenue
from precast_cli.model.order import Order
from precast_cli.model.plant import QuoteCostFrom
from precast_cli.report.figures.canvas import add_legend, look, new_panels, short
from precast_cli.study.folder.manifest import SampleOrder

FIRST_GAMMAS = (0, 1, 3)  # The last is the article's.
LEAST_TOP_GAMMA = 12
HOURS_IF_FIXED = 24  # Drawn for an order that has only one permitted date.


class Example(NamedTuple):
    """An order that is finished so many hours after its preferred date."""

    sample: SampleOrder
    lateness: float
    name: str

    @property
    def delays(self) -> NDArray[np.float64]:
        """The quotes that are drawn, in hours after the preferred date."""
        return np.linspace(0, _window(self.sample), 41)

    def revenues(self, gamma: float) -> NDArray[np.float64]:
        sample, since = self.sample, QuoteCostFrom(self.sample.quote_cost_from)
        profit, late, quote = map(Fraction, (sample.profit, sample.tardiness_cost, gamma))
        order = Order(sample.label, (), profit, late, quote, round(60 * sample.due_min), round(60 * sample.due_max))
        completion = order.due_min + math.ceil(60 * self.lateness)
        dates = (order.due_min + round(60 * delay) for delay in self.delays)
        return np.array([float(net_revenue(order, completion, due, since)) for due in dates])


def _window(sample: SampleOrder) -> float:
    return sample.due_max - sample.due_min or HOURS_IF_FIXED


def counts_from_start(samples: Sequence[SampleOrder]) -> bool:
    return samples[0].quote_cost_from == QuoteCostFrom.START


def examples_of(samples: Sequence[SampleOrder]) -> list[Example]:
    examples = [
        Example(each, _window(each) / 2, f"{short(each.label)}: lateness costs {each.tardiness_cost:g} an hour")
        for each in samples
    ]
    steepest = max(samples, key=lambda each: each.tardiness_cost)
    # If the preferred date is free, no gamma takes all of an order's revenue until lateness alone has done so.
    if not counts_from_start(samples) and steepest.tardiness_cost > 0 and steepest.profit > 0:
        hours = math.ceil(steepest.profit / steepest.tardiness_cost)
        examples.append(Example(steepest, hours, f"{short(steepest.label)}, finished {hours:,} hours late"))
    return examples


def gammas_of(examples: Sequence[Example]) -> list[float]:
    """Six that grow past every cost of lateness, and past the gamma at which the first order earns nothing."""
    top = max(LEAST_TOP_GAMMA, 1.5 * max(each.sample.tardiness_cost for each in examples))
    higher = (top * 2**doublings for doublings in range(20))
    top = next((gamma for gamma in higher if any(each.revenues(gamma).max() <= 0 for each in examples)), top)
    between = np.geomspace(FIRST_GAMMAS[-1], top, 4)[1:-1]
    return [*FIRST_GAMMAS, *(round(float(f"{gamma:.2g}")) for gamma in between), math.ceil(top)]


def revenue_figure(samples: Sequence[SampleOrder]) -> Figure:
    examples = examples_of(samples)
    gammas, handles = gammas_of(examples), {}
    figure, axes = new_panels(len(gammas), columns=3, height=2.9, sharey=True)
    for panel, gamma in zip(axes, gammas, strict=True):
        panel.axhline(0, color="#777777", linewidth=0.8)
        for number, example in enumerate(examples):
            revenues = example.revenues(gamma).round(6)
            best, style = int(revenues.argmax()), look(number)
            handles[example.name] = panel.plot(example.delays, revenues, **style, markevery=[])[0]
            fill = style["color"] if revenues[best] > 0 else "white"
            panel.plot(example.delays[best], revenues[best], **style | {"markersize": 6, "markerfacecolor": fill})
        panel.set_title(f"\N{GREEK SMALL LETTER GAMMA} = {gamma:,} an hour")
    for panel in axes[3:]:
        panel.set_xlabel("Quote, hours after the preferred date")
    for panel in axes[::3]:
        panel.set_ylabel("Net revenue")
    add_legend(figure, handles, shortens=False)
    return figure
