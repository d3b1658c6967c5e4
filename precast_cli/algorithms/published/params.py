"""The published algorithms' parameters."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from precast_cli.search.params import Params

Probability = Annotated[float, Field(ge=0, le=1)]


class HigParams(Params):
    destroy: int = Field(4, ge=1)
    temperature: float = Field(0.02, ge=0)  # As a share of the mean profit of an order.


class MixedHigParams(HigParams):
    swap_probability: Probability = 0.8


class HgaParams(Params):
    population: int = Field(40, ge=2, le=10_000)
    crossover_rate: Probability = 0.4
    mutation_rate: Probability = 0.6
    tournament: int = Field(2, ge=1, le=10_000)
    elite: int = Field(1, ge=1)

    @model_validator(mode="after")
    def _leave_room_for_offspring(self) -> Self:
        if self.elite >= self.population:
            raise ValueError(f"elite ({self.elite}) leaves no room for offspring. Set it below the population")
        return self
