"""EXACT's parameters."""

from pydantic import Field

from precast_cli.search.params import Params


class ExactParams(Params):
    memory_mb: int = Field(3000, ge=1)
