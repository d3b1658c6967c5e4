"""What the steps of AUTO and EXACT do on each kind of kernels."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Protocol

from precast_cli.algorithms.auto.effort import Effort
from precast_cli.engine.line import Indices
from precast_cli.search.state import Search


class Annealing(Protocol):
    def round(
        self,
        starts: list[Indices],
        progress: Callable[[], float],
        warmth: float = ...,
        blocks: int = ...,
        regime: int = ...,
    ) -> Indices: ...


class Construction(Protocol):
    """Each works until a share of the limit, offers its plans and returns them."""

    def try_guides(self, end: float) -> list[Indices]: ...

    def widen(self, end: float) -> list[Indices]: ...


class Toolkit(ABC):
    search: Search
    effort: Effort

    @property
    def size(self) -> int:
        return self.search.instance.piece_count

    @abstractmethod
    def compile(self, with_proof: bool) -> None: ...

    @abstractmethod
    def start(self) -> None:
        """Offer the simplest bound and some greedy plans."""

    @abstractmethod
    def bound(self, until: float) -> None:
        """Tighten the bound until this share of the time limit is used."""

    @abstractmethod
    def widest(self, memory_mb: float) -> int:
        """How many of the line's states a proof can hold."""

    @abstractmethod
    def prove(self, width: int, goes_on: Callable[[], bool]) -> None: ...

    @abstractmethod
    def new_annealer(self) -> Annealing: ...

    def new_beams(self) -> Construction | None:
        """After `bound`, whose prices guide them."""
        return None

    @property
    def lines_share(self) -> float:
        """Of the time for annealing, what `refine_by_lines` gets."""
        return 0.0

    def refine_by_lines(self, end: float) -> None:  # noqa: B027
        """Anneal a few lines at a time, until this share of the limit."""

    def mend(self) -> None:  # noqa: B027
        """Try to save the deadlines and promises that a replanning's best plan breaks."""

    @abstractmethod
    def fit_in_rejected(self) -> None: ...
