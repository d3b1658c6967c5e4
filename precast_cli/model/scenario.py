"""A change to the plant that is to be compared with the plant as it is."""

from dataclasses import dataclass, field

from precast_cli.model.instance import Instance


@dataclass(frozen=True)
class Scenario:
    """One what-if for `compare`. `read_scenario` makes one from a file or a dict.

    Attributes
    ----------
    name : str
        What the comparison calls it.
    instance : Instance
        The order book with the changed plant. A program can make it with `dataclasses.replace`.
    cost : float
        What the change costs over the time of this plan, in the book's currency. A saving is negative.
    """

    name: str
    instance: Instance = field(repr=False)
    cost: float = 0.0
