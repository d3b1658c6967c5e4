"""What goes to a worker, and what comes back.

A cluster's workers may run on another system, where a pickled `Path` does not load. So these hold only plain data.
"""

from dataclasses import dataclass
from typing import Any

from precast_cli.study.config import Policy
from precast_cli.version import __version__


@dataclass(frozen=True)
class UsersCode:
    folders: tuple[str, ...]  # Where the sender has it. A worker on another machine lacks them.
    sources: dict[str, bytes]
    digest: str | None  # None if an old study did not record it.


@dataclass(frozen=True)
class Job:
    instance: bytes  # Pickled once for all of its runs.
    algorithm: str
    params: dict[str, Any]
    seed: int
    seconds: float | None
    iterations: int | None
    hang_seconds: float | None = None
    code: UsersCode | None = None
    evaluations: int | None = None
    events: dict[str, Any] | None = None  # The config's key. The worker draws them from the seed.
    policy: Policy = "replan"
    version: str = __version__


@dataclass(frozen=True)
class Outcome:
    """A finished run's measurements, or why it failed."""

    result: dict[str, Any] | None = None
    cause: str = ""
    details: str = ""
