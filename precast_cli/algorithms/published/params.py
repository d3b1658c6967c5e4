"""The published algorithms' parameters. `HIG` and `HGA` have them all; the article's six fix the local search."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from precast_cli.search.params import Params

SWAP_PROBABILITY = 0.8


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _local_search_name(value: Any) -> Any:
    if value is None or _lower(value) == "none":
        return "none"
    return value.strip().upper() if isinstance(value, str) else value


Probability = Annotated[float, Field(ge=0, le=1)]


class _Shared(Params):
    start: Annotated[Literal["neh", "due_date", "random"], BeforeValidator(_lower)] = "neh"
    rejected: Annotated[Literal["in_place", "at_end"], BeforeValidator(_lower)] = "in_place"


class _FreeLocalSearch(Params):
    local_search: Annotated[Literal["LS1", "LS2", "LS3", "VNA", "none"], BeforeValidator(_local_search_name)] = "VNA"
    swap_probability: Probability = SWAP_PROBABILITY


class HigParams(_Shared):
    destroy: int = Field(4, ge=0)
    temperature: float = Field(0.02, ge=0)  # As a share of the mean profit of an order.


class MixedHigParams(HigParams):
    swap_probability: Probability = SWAP_PROBABILITY


class AnyHigParams(_FreeLocalSearch, HigParams):
    pass


class HgaParams(_Shared):
    population: int = Field(40, ge=2, le=10_000)
    crossover_rate: Probability = 0.4
    mutation_rate: Probability = 0.6
    tournament: int = Field(2, ge=1, le=10_000)
    elite: int = Field(1, ge=1)
    searches: Annotated[Literal["unsearched", "best"], BeforeValidator(_lower)] = "unsearched"

    @model_validator(mode="after")
    def _leave_room_for_offspring(self) -> Self:
        if self.elite >= self.population:
            raise ValueError(f"elite ({self.elite}) leaves no room for offspring. Set it below the population")
        return self


class AnyHgaParams(_FreeLocalSearch, HgaParams):
    pass
